"""The menu bar."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QInputDialog, QMenu, QMessageBox

from ppgui import __version__
from ppgui.analysis.portrait import tabulated
from ppgui.analysis.tables import trajectory_rows
from ppgui.figures.description import Panel
from ppgui.figures.formats import SHORT, TALL
from ppgui.figures.saving import Result, rows_of
from ppgui.gui.filing import ask
from ppgui.gui.help import show_help
from ppgui.gui.sweep_study import source_of
from ppgui.language import LANGUAGES, language, later, tr
from ppgui.model.project import LAYERS

if TYPE_CHECKING:
    from ppgui.gui.main_window import MainWindow

_Key = QKeySequence.StandardKey
_LAYER_NAMES = {
    "field": later("Direction field"),
    "nullclines": later("Nullclines"),
    "equilibria": later("Equilibria"),
    "cycles": later("Cycles"),
    "manifolds": later("Manifolds"),
    "legend": later("Legend"),
}


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._document = window, window.document
        self.actions: dict[str, QAction] = {}
        self._layers: dict[str, QAction] = {}
        bar = window.menuBar()
        self._file(bar.addMenu(tr("&File")))
        self._edit(bar.addMenu(tr("&Edit")))
        self._model(bar.addMenu(tr("&Model")))
        self._view(bar.addMenu(tr("&View")))
        self._help(bar.addMenu(tr("&Help")))
        self._document.changed_at_leisure.connect(self._follow)
        self._document.history.indexChanged.connect(self._follow)

    def _add(self, menu: QMenu, text: str, act: Callable[[], object], *keys: _Key | str) -> QAction:
        def run() -> None:
            self._window.finish_typing()
            act()

        action = menu.addAction(tr(text), run)
        sequences = [
            each
            for key in keys
            for each in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
        ]
        action.setShortcuts(list({sequence.toString(): sequence for sequence in sequences}.values()))
        self.actions[text.replace("&", "").rstrip("…")] = action
        return action

    def _file(self, menu: QMenu) -> None:
        window, filing = self._window, self._window.filing
        self._add(menu, later("&New"), lambda: window.show_editor() if filing.new() else None, _Key.New)
        self._add(menu, later("&Open…"), filing.choose_and_open, _Key.Open)
        self.recent = menu.addMenu(tr("Open &recent"))
        self.recent.aboutToShow.connect(partial(filing.fill_recent_menu, self.recent))
        self._add(menu, later("&Save"), filing.save, _Key.Save)
        self._add(menu, later("Save &as…"), filing.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(
            menu,
            later("Export a r&eport…"),
            lambda: window.exporter.report(window.study.pinned(), window.document.parsed is not None),
            "Ctrl+E",
        )
        pictures, numbers = menu.addMenu(tr("Export a &picture")), menu.addMenu(tr("Export n&umbers"))
        self.picture_menu, self.numbers_menu = pictures, numbers
        phase, series, export = window.phase.canvas.shown, window.series.canvas.shown, window.exporter.picture
        self._add(pictures, later("Phase portrait…"), lambda: export("phase", [(phase(), TALL)]), "Ctrl+Shift+E")
        self._add(pictures, later("Time series…"), lambda: export("time", [(series(), 1.3 * SHORT)]))
        self._add(
            pictures,
            later("Portrait and time series…"),
            lambda: export("portrait", [(phase(), TALL), (series(), SHORT)]),
        )
        upper, lower = (plot.canvas.shown for plot in window.sweep_view.plots)
        self._add(pictures, later("Bifurcations, upper picture…"), lambda: self._export_sweep([(upper(), 0.85 * TALL)]))
        self._add(pictures, later("Bifurcations, lower picture…"), lambda: self._export_sweep([(lower(), 0.85 * TALL)]))
        self._add(
            pictures,
            later("Bifurcations, both…"),
            lambda: self._export_sweep([(upper(), 0.75 * TALL), (lower(), SHORT)]),
        )
        self._add(
            pictures,
            later("Map of regimes…"),
            lambda: self._export_sweep([(window.map_view.canvas.shown(), TALL)], "regimes"),
        )
        steady, path = window.harvest_view.steady, window.harvest_view.path
        self._add(
            pictures, later("Yield and profit…"), lambda: export("harvest", [(each, SHORT) for each in steady.panels])
        )
        self._add(
            pictures,
            later("Effort over time…"),
            lambda: export("effort", [(each, 0.7 * SHORT) for each in path.panels]),
        )
        self._add(pictures, later("Scenarios side by side…"), lambda: window.exporter.scenarios(self._document.project))
        self._add(
            menu,
            later("Export a s&cript…"),
            lambda: window.exporter.script(window.study.portrait, window.study.run_index),
        )
        self._add(numbers, later("Trajectories…"), self._export_trajectories)
        for title, name in (
            (later("Table of equilibria…"), "equilibria"),
            (later("Limit cycles…"), "cycles"),
            (later("Manifolds of saddles…"), "manifolds"),
            (later("Grid of basins…"), "basins"),
        ):
            self._add(numbers, title, partial(self._export_part, name))
        numbers.addSeparator()
        for title, name in (
            (later("Bifurcation points…"), "points"),
            (later("Branches…"), "branches"),
            (later("Orbit diagram…"), "orbits"),
            (later("Compared time series…"), "compare"),
        ):
            self._add(numbers, title, partial(self._export_swept, name))
        numbers.addSeparator()
        self._add(numbers, later("Grid of regimes…"), lambda: self._export_result("regimes", window.maps.regimes))
        self._add(numbers, later("Curves of the map…"), lambda: self._export_result("curves", window.maps.diagram))
        self._add(numbers, later("Points of the map…"), lambda: self._export_result("points", window.maps.diagram))
        numbers.addSeparator()
        for title, name, source in (
            (later("Harvest along the branches…"), "harvest", "steady"),
            (later("Steady states of the harvest…"), "points", "steady"),
            (later("Harvest over time…"), "effort", "path"),
            (later("Table of harvests…"), "harvests", "table"),
        ):
            self._add(numbers, title, partial(self._export_harvest, name, source))
        menu.addSeparator()
        self._add(menu, later("&Quit"), window.close, "Ctrl+Q")

    def _export_trajectories(self) -> None:
        window, portrait = self._window, self._window.study.portrait
        if portrait is None or not portrait.runs:
            window.exporter.numbers("", None)
            return
        every, time = window.table.interval(portrait), portrait.model.time_name
        window.exporter.numbers(
            "trajectories", lambda cancel: trajectory_rows(tabulated(portrait, portrait.runs, every, cancel), time)
        )

    def _export_result(self, name: str, result: Result | None) -> None:
        self._window.exporter.numbers(name, (lambda cancel: rows_of(result, name)) if result else None)

    def _export_part(self, name: str) -> None:
        self._export_result(name, getattr(self._window.study.portrait, name, None))

    def _export_harvest(self, name: str, source: str) -> None:
        self._export_result(name, self._window.harvests.results.get(source))

    def _export_swept(self, name: str) -> None:
        self._export_result(name, self._window.sweeps.results.get(source_of(name)))

    def _export_sweep(self, panels: list[tuple[Panel | None, float]], tag: str = "bifurcations") -> None:
        self._window.exporter.picture(tag, [(panel, height) for panel, height in panels if panel and panel.layers])

    def _edit(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, later("&Undo"), self._document.history.undo, _Key.Undo)
        self._add(menu, later("&Redo"), self._document.history.redo, _Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z")
        menu.addSeparator()
        self._add(menu, later("&Add a trajectory"), window.results.starts.add, "Ctrl+T")
        self._add(menu, later("&Fill the view with trajectories"), window.phase.fill)
        self._add(menu, later("&Delete the picked trajectory"), window.results.delete_picked, _Key.Delete)
        self._add(menu, later("&Clear the trajectories"), window.results.clear_button.click)

    def _model(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, later("&Edit the equations"), window.show_editor, "Ctrl+M")
        self._add(menu, later("&Keep as a scenario…"), self._keep_scenario)
        self._add(menu, later("&Delete this scenario"), self._delete_scenario)
        menu.addSeparator()
        self._add(menu, later("Compute &again"), window.refresh, "F5")
        self._add(menu, later("&Cancel"), window.activity.cancel, "Esc")

    def _keep_scenario(self) -> None:
        prompt = tr("A name for these parameters, starts and view:")
        name, is_accepted = QInputDialog.getText(
            self._window, tr("Keep as a scenario"), prompt, text=self._document.scenario.name
        )
        if is_accepted and name.strip():
            self._window.filing.keep_scenario(name.strip())

    def _delete_scenario(self) -> None:
        project = self._document.project
        others = tuple(each for each in project.scenarios if each.name != project.current.name)
        self._document.change(
            replace(project, scenarios=others).with_current(name="", note=""), tr("Delete a scenario")
        )

    def _view(self, menu: QMenu) -> None:
        phase = self._window.phase
        self._add(menu, later("&Fit"), phase.fit, "Ctrl+0")
        self._add(menu, later("Zoom &in"), partial(phase.canvas.zoom, 0.8), _Key.ZoomIn, "Ctrl+=")
        self._add(menu, later("Zoom &out"), partial(phase.canvas.zoom, 1.25), _Key.ZoomOut)
        self._add(menu, later("&Ranges…"), phase.ask_ranges)
        menu.addSeparator()
        for layer in LAYERS:
            self._layers[layer] = self._add(menu, _LAYER_NAMES[layer], partial(self._toggle, layer))
            self._layers[layer].setCheckable(True)
        basins = self._add(menu, later("Basins of attraction"), self._toggle_basins, "Ctrl+B")
        basins.setCheckable(True)
        menu.addSeparator()
        languages = menu.addMenu(tr("Language"))
        for code, name in LANGUAGES.items():
            action = self._add(languages, name, partial(self._window.change_language, code))
            action.setCheckable(True)
            action.setChecked(code == language())
        phase.offer_layers([*self._layers.values(), basins])

    def _toggle_basins(self) -> None:
        is_wanted, portrait = not self._document.scenario.basins, self._window.study.portrait
        # Basins need a plane to lie in.
        flat = (
            {"axes": tuple(portrait.model.variables[axis] for axis in portrait.axes[:2])}
            if portrait and is_wanted
            else {}
        )
        self._document.adjust(tr("Show or hide the basins"), basins=is_wanted, **flat)

    def _toggle(self, layer: str) -> None:
        hidden = set(self._document.scenario.hidden) ^ {layer}
        self._document.adjust(tr("Show or hide a layer"), hidden=tuple(each for each in LAYERS if each in hidden))

    def _help(self, menu: QMenu) -> None:
        about = tr("ppgui {version}\nPhase-plane analysis. Free software, under the MIT licence.", version=__version__)
        self._add(menu, later("&How to use ppgui"), partial(show_help, self._window), "F1")
        self._add(menu, later("&About ppgui"), partial(ask, self._window, QMessageBox.Icon.Information, about))

    def _follow(self) -> None:
        history, scenario = self._document.history, self._document.scenario
        # Undo stays enabled, since it may have to apply typing first.
        self.actions["Undo"].setText(
            tr("&Undo: {history}", history=history.undoText()) if history.canUndo() else tr("&Undo")
        )
        self.actions["Redo"].setText(
            tr("&Redo: {history}", history=history.redoText()) if history.canRedo() else tr("&Redo")
        )
        self.actions["Redo"].setEnabled(history.canRedo())
        self.actions["Delete this scenario"].setEnabled(
            any(each.name == scenario.name for each in self._document.project.scenarios)
        )
        self.actions["Basins of attraction"].setChecked(scenario.basins)
        for layer, action in self._layers.items():
            action.setChecked(layer not in scenario.hidden)
