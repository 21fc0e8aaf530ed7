"""The measures of a printed report, which its formats share."""

from __future__ import annotations

from core.document.columns import ColumnFormat, TablePart, fitted, needed_widths
from core.document.table import Table

# In mm.
A4, MARGIN = (210, 297), 18
TEXT_WIDTH = A4[0] - 2 * MARGIN
COLUMN_GAP = 3
# For a table that would otherwise split. The margins of a cell in Word take as much.
_NARROWEST_GAP = 1.8
# In points, of Times.
BODY_SIZE, SMALL_SIZE, REFERENCE_SIZE = 10.5, 9, 8
# As a share of the size. It is fixed, so that a page holds as much in any font.
LINE_HEIGHT = 1.16

# In mm, at the small size, with a little to spare.
_NARROW, _USUAL, _WIDE = 1.05, 1.7, 2.4
# How much wider bold letters are, in the fonts that stand in for Times too.
_BOLD = 1.17


def _letter_width(letter: str) -> float:
    if letter in "fijlrt ,.:;’()\u00a0\u2008":
        return _NARROW
    return _WIDE if letter.isupper() or letter in "mw%<≤−" else _USUAL


def _estimated_width(text: str) -> float:
    return sum(map(_letter_width, text))


def table_parts(table: Table, columns: list[ColumnFormat]) -> list[TablePart]:
    """For a format that cannot measure its own text."""

    def parts(gap: float) -> list[TablePart]:
        needs = needed_widths(table, columns, _estimated_width, gap, _BOLD)
        return fitted(table, needs, TEXT_WIDTH, gap)

    return min(parts(COLUMN_GAP), parts(_NARROWEST_GAP), key=len)
