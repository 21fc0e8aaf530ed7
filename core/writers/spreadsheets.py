"""A table for a spreadsheet or the clipboard. Text stays text, and numbers numbers."""

from __future__ import annotations

import csv
import io
import re

from core.document.table import Cell, Table
from core.errors import InputError
from core.text import printable

_EXCEL_ROWS = 1_048_576


def _inert(text: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    text = printable(text).strip()
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def _value(cell: Cell) -> str:
    return _inert(cell.text) if cell.value is None else repr(cell.value)


def table_csv(table: Table) -> bytes:
    """A plain rectangle, in which the heading above a row becomes its first cell."""
    grouped, group = any(row.heading for row in table.rows), ""
    text = io.StringIO()
    write = csv.writer(text).writerow
    write(["Group"] * grouped + list(map(_inert, table.columns)))
    for row in table.rows:
        if row.heading:
            group = _inert(row.cells[0].text)
        else:
            write([group] * grouped + list(map(_value, row.cells)))
    # The mark tells Excel that this is UTF-8.
    return text.getvalue().encode("utf-8-sig")


def table_tsv(table: Table) -> str:
    lines = [list(map(_inert, table.columns))]
    lines += [[_inert(c.text) if c.value is None else c.text for c in r.cells] for r in table.rows]
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(lines)
    return text.getvalue()


def _number_format(cell: Cell) -> str:
    """As on screen, except that a tiny p-value shows itself instead of rounding to 0."""
    if cell.text.startswith("<"):
        return "0.0E+00"
    digits = re.fullmatch(r"[≤† ]*-?[0-9]+\.([0-9]+)", cell.text)
    return f"0.{'0' * len(digits[1])}" if digits else "General"


def table_xlsx(table: Table) -> bytes:
    import xlsxwriter

    if len(table.rows) + len(table.notes) + 3 > _EXCEL_ROWS:
        raise InputError("The table has more rows than a worksheet; save it as CSV.")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet, formats = book.add_worksheet("Table"), {}
        bold, italic = (
            book.add_format({"bold": True, "bottom": 1}),
            book.add_format({"italic": True}),
        )
        for column, name in enumerate(table.columns):
            sheet.write_string(0, column, printable(name), bold)
            texts = (row.cells[column].shown for row in table.rows[:500] if not row.heading)
            sheet.set_column(column, column, min(60, 3 + max(map(len, (name, *texts)))))
        for number, row in enumerate(table.rows, 1):
            for column, cell in enumerate(row.cells):
                if cell.value is None and cell.text:
                    sheet.write_string(
                        number, column, printable(cell.text), italic if row.heading else None
                    )
                elif cell.value is not None:
                    style = _number_format(cell) + (f'" {"*" * cell.stars}"' if cell.stars else "")
                    if style not in formats:
                        formats[style] = book.add_format({"num_format": style})
                    sheet.write_number(number, column, cell.value, formats[style])
        for number, note in enumerate(table.notes, len(table.rows) + 2):
            sheet.write_string(number, 0, printable(note), italic)
        sheet.freeze_panes(1, 0)
    return content.getvalue()
