"""Pictures, numbers, reports and scripts into files, written in the background."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from ppgui.analysis.portrait import Portrait
from ppgui.analysis.table_files import TABLE_FORMATS, write_table
from ppgui.cancel import Cancel, Progress
from ppgui.figures.description import Panel
from ppgui.figures.formats import PICTURE_FORMATS
from ppgui.figures.scenarios import scenario_panels
from ppgui.figures.style import Panels, Style
from ppgui.gui.choosing import ReportDialog, ScenariosDialog
from ppgui.gui.fields import button
from ppgui.gui.filing import Filing, complain
from ppgui.gui.picture_dialog import PictureDialog
from ppgui.gui.worker import Worker
from ppgui.language import tr
from ppgui.model.project import Project
from ppgui.report.saving import saved_report
from ppgui.report.scripts import SCRIPT_FORMATS, write_script
from ppgui.report.sections import REPORT_FORMATS

_Write = Callable[[Path, Cancel], Iterable[Progress] | None]


class Exporter(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, filing: Filing) -> None:
        super().__init__(window)
        self._window, self._filing, self._style = window, filing, Style()
        self.worker = Worker(self)
        self._written = Path()
        self.open_button = button(tr("Open"), tr("Open the exported file in its usual program"), self._open_written)
        self.open_button.hide()
        self.worker.failed.connect(lambda message: complain(window, message))

    def picture(self, tag: str, panels: Sequence[tuple[Panel | None, float]]) -> None:
        drawn = [(panel, height) for panel, height in panels if panel and panel.layers]
        if self._may_start(drawn):
            self._picture(tag, lambda cancel: drawn, 1)

    def scenarios(self, project: Project) -> None:
        if len(project.scenarios) < 2:
            complain(self._window, tr("Choose 2 to 12 scenarios to compare. Model > Keep as a scenario makes one."))
        elif self._may_start(True) and (dialog := ScenariosDialog(project, self._window)).exec():
            chosen, figure = (
                [each for each in project.scenarios if each.name in dialog.ticked],
                str(dialog.figure.value),
            )
            self._picture("scenarios", lambda cancel: scenario_panels(project, chosen, figure, cancel), 2)

    def _picture(self, tag: str, panels: Callable[[Cancel], Panels], columns: int) -> None:
        dialog = PictureDialog(
            panels, replace(self._style, title="", x_label="", y_label="", columns=columns), self._window
        )
        is_accepted, style, drawn = dialog.exec(), dialog.chosen, dialog.panels
        dialog.worker.close()
        dialog.deleteLater()
        self._style = style

        def write(path: Path, cancel: Cancel) -> None:
            from ppgui.figures.export import export

            export(drawn or panels(cancel), path, style)

        if is_accepted:
            self._export(tag, PICTURE_FORMATS, write)

    def numbers(self, tag: str, rows: Callable[[Cancel], Sequence[Sequence[object]]] | None) -> None:
        if self._may_start(rows) and rows:
            self._export(tag, TABLE_FORMATS, lambda path, cancel: write_table(rows(cancel), path))

    def report(self, project: Project, is_valid: bool) -> None:
        if self._may_start(is_valid) and (dialog := ReportDialog(project, self._window)).exec():
            suffix, choices = (
                str(dialog.kind.value),
                (str(dialog.language.value), dialog.ticked, bool(dialog.scenarios.value)),
            )
            self._export(
                tr("report"),
                {suffix: REPORT_FORMATS[suffix]} | REPORT_FORMATS,
                lambda path, cancel: saved_report(project, project.model(flag_undeclared=True), path, *choices, cancel),
            )

    def script(self, portrait: Portrait | None, run: int) -> None:
        if self._may_start(portrait and portrait.runs) and portrait:
            model = replace(portrait.model, starts=tuple(portrait.named(portrait.runs[run].start).items()))
            self._export(
                "script",
                SCRIPT_FORMATS,
                lambda path, cancel: write_script(model, path, until=portrait.until, title=portrait.project.title),
            )

    def _may_start(self, content: object) -> bool:
        if not content:
            complain(self._window, tr("There is nothing of this kind to export. Show it in the window first."))
        elif self.worker.is_busy:
            complain(self._window, tr("Wait for the last export to finish."))
        return bool(content) and not self.worker.is_busy

    def _export(self, tag: str, kinds: Mapping[str, str], write: _Write) -> None:
        if path := self._filing.choose_target(
            tr("Export"), f"_{tag}", {suffix: tr(words) for suffix, words in kinds.items()}
        ):

            def job(cancel: Cancel) -> Iterator[Path | Progress]:
                yield from write(path, cancel) or ()
                yield path

            self.worker.submit(job, self._announce, tr("Writing {name}", name=path.name))

    def _announce(self, path: Path) -> None:
        self._written = path
        self.said.emit(tr("Wrote {path}", path=path))
        self.open_button.setText(tr("Open {name}", name=path.name[:60].replace("&", "&&")))
        self.open_button.setVisible(path.suffix.lower() not in SCRIPT_FORMATS)  # opening a script may run it

    def _open_written(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(self._written)):
            complain(self._window, tr("No program was found that opens {path}.", path=self._written))
