"""Rows into CSV and Excel files. No cell ever becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ppgui.errors import InputError
from ppgui.files import write_atomically
from ppgui.language import has_decimal_comma, later, tr

TABLE_FORMATS = {".csv": later("CSV table"), ".xlsx": later("Excel workbook")}
_MOST_EXCEL_ROWS = 1_048_576


def inert(text: str) -> str:
    """A spreadsheet would run text that starts like a formula. A negative number is safe."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"-[\d.,]+(e-?\d+)?", text)
    return "'" * is_formula + text


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    """With decimal commas, semicolons part the cells, as Excel then expects."""
    stream, has_comma = io.StringIO(), has_decimal_comma()

    def shown(cell: object) -> object:
        return (
            inert(cell)
            if isinstance(cell, str)
            else str(cell).replace(".", ",")
            if has_comma and isinstance(cell, float)
            else cell
        )

    csv.writer(stream, lineterminator="\n", delimiter=";" if has_comma else ",").writerows(
        map(shown, row) for row in rows
    )
    return stream.getvalue()


def _workbook(rows: Sequence[Sequence[object]]) -> bytes:
    from xlsxwriter import Workbook

    if len(rows) > _MOST_EXCEL_ROWS:
        raise InputError(tr("These are too many rows for Excel. Export them as CSV."))
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, max(map(len, rows), default=1) - 1, 15)
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
                    sheet.write_number(number, place, cell)
                elif cell is not None:
                    # XlsxWriter would take text between these tags for markup of its own.
                    sheet.write_string(number, place, re.sub("^<r>", " <r>", str(cell)), None if number else bold)
    return stream.getvalue()


def write_table(rows: Sequence[Sequence[object]], path: Path) -> None:
    if path.suffix.lower() == ".xlsx":
        write_atomically(path, _workbook(rows))
        return
    text = as_csv(rows)
    # Excel takes a file for UTF-8 only if it starts with a byte-order mark.
    write_atomically(path, text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace"))
