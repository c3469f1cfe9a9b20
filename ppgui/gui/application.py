"""Starts the window."""

import os
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from ppgui.algebra.child import warm_up
from ppgui.errors import ComputationError
from ppgui.language import tr
from ppgui.model.library import find_project, library_names

_NO_DISPLAY = "there is no display to open the window on. The commands need none: see ppgui --help."


def open_window(source: str | None = None) -> int:
    if source:
        find_project(source)  # a mistyped command is better reported as that than as a missing display
    needs_server = sys.platform not in ("win32", "darwin") and os.environ.get("QT_QPA_PLATFORM", "xcb").startswith(
        ("xcb", "wayland")
    )
    if needs_server and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise ComputationError(_NO_DISPLAY)
    warm_up()
    try:
        return _run(source or library_names()[0])
    except ImportError as error:
        raise ComputationError(f"the window cannot open, because a library is missing: {error}") from error


def _run(source: str) -> int:
    from PySide6.QtCore import QSettings, QtMsgType, qInstallMessageHandler
    from PySide6.QtGui import QIcon
    from PySide6.QtWidgets import QApplication

    from ppgui.language import RESOURCES

    complaints: list[str] = []

    def report(kind: QtMsgType, context: object, message: str) -> None:
        """Qt aborts with a page of text if it cannot reach the display."""
        complaints.append(message)
        if kind == QtMsgType.QtFatalMsg:
            print(f"ppgui: {_NO_DISPLAY} Qt says: {complaints[0].splitlines()[0]}", file=sys.stderr, flush=True)
            os._exit(1)

    qInstallMessageHandler(report)
    application = QApplication(["ppgui"])
    qInstallMessageHandler(None)
    application.setStyle("Fusion")  # it follows the system's dark theme on Windows 10 too
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "ppgui.svg")))
    from ppgui.gui.filing import complain, origin_of
    from ppgui.gui.main_window import MainWindow
    from ppgui.gui.translating import adopt_language

    # Painting gives up the GIL at every call, and would wait 5 ms each time to get it back from the worker.
    sys.setswitchinterval(0.0005)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    settings = QSettings("ppgui", "ppgui")
    adopt_language(settings)
    origin = origin_of(source)
    window = MainWindow(origin, settings)

    def keep(present: MainWindow) -> None:
        nonlocal window
        window = present
        window.succeeded.connect(keep)

    keep(window)
    if not origin.library_name:
        window.filing.remember(Path(source))
    reported: set[str] = set()

    def on_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        traceback.print_exception(error)
        if (message := f"{kind.__name__}: {error}") not in reported:
            reported.add(message)
            complain(
                window, tr("ppgui has a fault. Your work is still here; save it now.\n\n{message}", message=message)
            )

    sys.excepthook = on_fault
    window.show()
    return application.exec()
