"""Tables onto the clipboard, in forms that Word and Excel both read."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QMimeData, QStringListModel
from PySide6.QtGui import QGuiApplication

from ppgui.analysis.table_files import inert


def _blank_data() -> QMimeData:
    """Made by Qt, because the clipboard can outlive Python, and deleting one made in Python would then crash."""
    maker = QStringListModel([""])
    data = maker.mimeData([maker.index(0)])
    data.clear()
    return data


def copy_rows(rows: Sequence[Sequence[str]]) -> None:
    cells = [[inert(" ".join(cell.split())) for cell in row] for row in rows]
    lines = "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in cells)
    data = _blank_data()
    data.setText("".join("\t".join(row) + "\n" for row in cells))
    data.setHtml(f'<meta charset="utf-8"><table border="1" cellspacing="0" cellpadding="3">{lines}</table>')
    QGuiApplication.clipboard().setMimeData(data)
