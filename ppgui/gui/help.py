"""The help page."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from ppgui.files import read_text
from ppgui.gui.fields import column
from ppgui.language import RESOURCES, language, tr


def show_help(parent: QWidget) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(tr("How to use ppgui"))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    page = QTextBrowser(openLinks=False)
    page.setMarkdown(read_text(RESOURCES / f"help.{language()}.md"))
    column(dialog, page)
    dialog.resize(680, 600)
    dialog.show()
