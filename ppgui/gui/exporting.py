"""Pictures and numbers into files, written in the background."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from ppgui.analysis.tables import write_csv
from ppgui.cancel import Cancel
from ppgui.figures.description import Panel
from ppgui.gui.filing import Filing, complain
from ppgui.gui.worker import Worker

_PICTURES = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF document"}
_Write = Callable[[Path, Cancel], None]


class Exporter(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, filing: Filing) -> None:
        super().__init__(window)
        self._window, self._filing = window, filing
        self.worker = Worker(self)
        self.worker.failed.connect(lambda message: complain(window, message))

    def picture(self, tag: str, panels: Sequence[tuple[Panel | None, float]]) -> None:
        drawn = [(panel, height) for panel, height in panels if panel]

        def write(path: Path, cancel: Cancel) -> None:
            from ppgui.figures.export import export

            export(drawn, path)

        self._export(tag, _PICTURES, write if drawn else None)

    def numbers(self, tag: str, rows: Callable[[Cancel], Sequence[Sequence[object]]] | None) -> None:
        def write(path: Path, cancel: Cancel) -> None:
            assert rows
            write_csv(rows(cancel), path)

        self._export(tag, {".csv": "CSV table"}, write if rows else None)

    def _export(self, tag: str, kinds: dict[str, str], write: _Write | None) -> None:
        if write is None or self.worker.is_busy:
            complain(
                self._window,
                "Wait for the last export to finish."
                if write
                else "There is nothing of this kind to export. Show it in the window first.",
            )
        elif path := self._filing.choose_target("Export", f"-{tag}", kinds):

            def job(cancel: Cancel) -> Iterator[str]:
                write(path, cancel)
                yield f"Wrote {path}"

            self.worker.submit(job, self.said.emit, f"Writing {path.name}")
