"""The right side of the window: the equilibria, the trajectories, and the details of whichever is picked."""

from functools import cache

import numpy as np
from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QHeaderView, QSplitter, QTextBrowser, QTreeWidget, QTreeWidgetItem, QWidget

from ppgui import numerals
from ppgui.analysis.equilibria import describe, summary
from ppgui.figures.description import Markers, Shape
from ppgui.figures.drawing import draw_markers
from ppgui.figures.phase import MARKS, mark_of, run_colour
from ppgui.gui import details, theme
from ppgui.gui.fields import button, column, heading, named, plain_label, row, tip
from ppgui.gui.painter import QtPainter, blank_image
from ppgui.gui.starts_table import StartsTable
from ppgui.gui.study import Study
from ppgui.model.names import display


@cache
def _icon(shape: Shape, colour: str, fill: str, is_dark: bool) -> QIcon:
    image = blank_image(16, 16, 2)
    with QPainter(image) as painter:
        draw_markers(Markers(np.empty(0), shape, colour, fill), np.array([[8.0, 8.0]]), QtPainter(painter))
    return QIcon(QPixmap.fromImage(image))


def marker_icon(shape: Shape, colour: str, fill: str) -> QIcon:
    return _icon(shape, colour, fill, theme.is_dark())


class ResultsPanel(QSplitter):
    fill_wanted = Signal()

    def __init__(self, study: Study) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.setMinimumWidth(250)
        self._study, self._html = study, ""
        self.summary = heading("Equilibria")
        self.notes = plain_label(wraps=True)
        self.equilibria = named(QTreeWidget(columnCount=3), "Equilibria")
        self.equilibria.setHeaderHidden(True)
        self.equilibria.setRootIsDecorated(False)
        self.equilibria.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.starts = StartsTable(study)
        self.details = named(QTextBrowser(openLinks=False), "Details")
        self.add_button = button("Add", "Add a trajectory, and type its start", self.starts.add)
        self.fill_button = button("Fill", "Fill the view with trajectories", self.fill_wanted.emit)
        self.delete_button = button("Delete", "Delete the picked trajectory (Del)", self.delete_picked)
        self.clear_button = button(
            "Clear", "Delete every trajectory", lambda: study.set_starts((), "Clear the trajectories")
        )
        tools = row(heading("Starts"), None, self.add_button, self.fill_button, self.delete_button, self.clear_button)
        sections = [QWidget() for _ in range(3)]
        column(sections[0], self.summary, self.notes, self.equilibria).setStretch(2, 1)
        column(sections[1], tools, self.starts)
        column(
            sections[2],
            row(
                heading("Details"),
                None,
                button("About the model", "Its source, notes and names", lambda: study.choose(None)),
            ),
            self.details,
        )
        for section in sections:
            self.addWidget(section)
        self.setSizes([200, 170, 330])
        self.equilibria.itemSelectionChanged.connect(self._pick)
        study.pictured.connect(self._present)
        study.picked.connect(self._present_pick)

    def delete_picked(self) -> None:
        if self._study.pick and self._study.pick[0] == "run":
            self._study.delete_start(self._study.pick[1])

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and "details" in vars(self):
            self._present()

    def _pick(self) -> None:
        if chosen := self.equilibria.selectedItems():
            self._study.choose(("equilibrium", self.equilibria.indexOfTopLevelItem(chosen[0])))

    def _present(self) -> None:
        portrait = self._study.portrait
        found = portrait.equilibria if portrait else None
        has_any = portrait is not None and portrait.model.is_autonomous
        self.summary.setText(f"Equilibria: {summary(found)}" if found is not None and has_any else "Equilibria")
        notes = [] if found is None else [*map(describe, found.continua[:4]), *found.notes]
        self.notes.setText(" ".join(notes))
        self.notes.setVisible(bool(notes))
        points = found.points if found is not None else ()
        with QSignalBlocker(self.equilibria):
            while self.equilibria.topLevelItemCount() > len(points):
                self.equilibria.takeTopLevelItem(len(points))
            for index, point in enumerate(points):
                item = self.equilibria.topLevelItem(index) or QTreeWidgetItem(self.equilibria)
                shape, fill = MARKS[mark_of(point)]
                item.setIcon(0, marker_icon(shape, "ink", fill))
                for place, text in enumerate((display(point.label), point.kind, numerals.point(point.vector[:8], 4))):
                    item.setText(place, text)
                    item.setToolTip(place, tip(", ".join(filter(None, (point.species, point.detail)))))
        count = len(portrait.runs) if portrait else 0
        colours = [run_colour(index, count) for index in range(count)]
        self.starts.present([marker_icon("circle", colour, colour) for colour in colours])
        self.clear_button.setEnabled(count > 0)
        self._present_pick()

    def _present_pick(self) -> None:
        portrait, (kind, index) = self._study.portrait, self._study.pick or ("", 0)
        if portrait and kind == "equilibrium" and index < len(portrait.equilibria):
            html = details.about_equilibrium(portrait.equilibria[index], portrait.equilibria.complete)
        elif portrait and kind == "run" and index < len(portrait.runs):
            html = details.about_run(portrait, index)
        else:
            html = details.about_project(self._study.document.project)
        if html != self._html:
            self._html = html
            self.details.setHtml(html)
        with QSignalBlocker(self.equilibria):
            self.equilibria.clearSelection()
            if kind == "equilibrium" and (item := self.equilibria.topLevelItem(index)):
                self.equilibria.setCurrentItem(item)
        self.starts.mark(index if kind == "run" else None)
        self.delete_button.setEnabled(kind == "run")
