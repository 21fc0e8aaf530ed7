"""A table fitted to a width: digits line up, words wrap, and a wide table splits into parts."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

from core.document.table import Cell, Row, Table
from core.text import NO_BREAK_SPACE, printable

# The width of a text, in any unit.
Measure = Callable[[str], float]
# The width of each of its columns, by that column's index in the table.
TablePart = dict[int, float]

# Spaces as wide as a digit or a star, and as a decimal point.
_DIGIT, _POINT = "\u2007", "\u2008"
_WHOLE_PART = re.compile(r"[^\d]*[\d,]*")
# Of a column's texts, only the longest few are measured.
_MEASURED = 4
# In digits: the most that one word may claim, and the least at which long texts wrap.
_LONGEST_WORD, _NARROWEST_TEXT = 24, 14
# The most room that is added between columns, in gaps.
_WIDEST_GAP = 2.5


class ColumnFormat(NamedTuple):
    """How a column is set."""

    is_numeric: bool
    # The most characters that follow the whole part of a number, and the most stars.
    decimals: int = 0
    stars: int = 0
    # Whether any number is in brackets, the last of which is about as wide as a point.
    has_brackets: bool = False
    # Words that follow numbers are set to the right too, or else the two would touch.
    follows_numbers: bool = False

    @property
    def is_to_the_right(self) -> bool:
        return self.is_numeric or self.follows_numbers

    def text(self, cell: Cell) -> str:
        """Padded, so that the decimal points line up if it is set to the right."""
        text = printable(cell.text)
        if not (self.is_numeric and text and cell.value is not None):
            indent = len(text) - len(text.lstrip(" "))
            return NO_BREAK_SPACE * indent + text[indent:]
        decimals, padding = _decimals(text), ""
        if decimals < self.decimals:
            padding = (_DIGIT if decimals else _POINT) + _DIGIT * (self.decimals - decimals - 1)
        if self.has_brackets and not text.endswith(")"):
            padding += _POINT
        padding = "*" * cell.stars + padding + _DIGIT * (self.stars - cell.stars)
        return text.replace("-", "−").replace(" ", NO_BREAK_SPACE) + padding


def _decimals(number: str) -> int:
    return len(_WHOLE_PART.sub("", number, count=1).removesuffix(")"))


def columns_of(table: Table) -> list[ColumnFormat]:
    columns = []
    for index in range(len(table.columns)):
        if table.is_numeric(index):
            cells = [row.cells[index] for row in table.rows if not row.heading]
            decimals = max(_decimals(cell.text) if cell.value is not None else 0 for cell in cells)
            stars = max(int(cell.stars) for cell in cells)
            has_brackets = any(cell.value is not None and cell.text.endswith(")") for cell in cells)
            columns.append(ColumnFormat(True, decimals, stars, has_brackets))
        else:
            follows_numbers = bool(columns and columns[-1].is_to_the_right)
            columns.append(ColumnFormat(is_numeric=False, follows_numbers=follows_numbers))
    return columns


def row_texts(row: Row, columns: Sequence[ColumnFormat]) -> list[str]:
    if row.heading:
        return [printable(row.cells[0].text)]
    return [column.text(cell) for column, cell in zip(columns, row.cells, strict=True)]


class Widths(NamedTuple):
    """What a column needs, with its gap: if its words wrap, and if they do not."""

    least: float
    natural: float


def needed_widths(
    table: Table,
    columns: Sequence[ColumnFormat],
    measure: Measure,
    gap: float,
    heading_scale: float = 1.0,
) -> list[Widths]:
    """Headings are that many times as wide as they measure, as where they are bold."""

    def widest(texts: Sequence[str]) -> float:
        return max(map(measure, sorted(texts, key=len)[-_MEASURED:]), default=0)

    digit, needs = measure("0"), []
    for index, (heading, column) in enumerate(zip(table.columns, columns, strict=True)):
        cells = [row.cells[index] for row in table.rows if not row.heading]
        numbers = [cell for cell in cells if cell.value is not None]
        numbers.sort(key=lambda cell: len(cell.text) - _decimals(cell.text))
        number = widest([column.text(cell) for cell in numbers[-_MEASURED:]])
        texts = list(dict.fromkeys(cell.text for cell in cells if cell.value is None))
        natural = widest(texts)
        word = widest([word for text in texts for word in text.split()])
        narrowest = min(natural, _NARROWEST_TEXT * digit)
        least = max(number, min(word, _LONGEST_WORD * digit), narrowest)
        heading_word = heading_scale * widest(_heading_words(heading))
        least = max(least, min(heading_word, _LONGEST_WORD * digit))
        natural = max(natural, least, heading_scale * measure(heading))
        needs.append(Widths(least + gap, natural + gap))
    return needs


def _heading_words(heading: str) -> list[str]:
    """Where a heading may wrap, which is never inside “m = 5”."""
    return re.split(r"(?<!=) (?!=)", printable(heading))


def fitted(table: Table, needs: Sequence[Widths], room: float, gap: float) -> list[TablePart]:
    """One part if the table fits the room, and else several, which all repeat its rows' names."""
    has_remarks = len(table.columns) > 2 and not (table.columns[1] or table.is_numeric(1))
    names = [0, 1] if has_remarks else [0]
    parts, run = [list(names)], []
    for index, heading in list(enumerate(table.columns))[len(names) :]:
        run.append(index)
        if heading or index == len(table.columns) - 1:
            width = sum(needs[column].least for column in (*parts[-1], *run))
            if width > room and parts[-1] != names:
                parts.append(list(names))
            parts[-1] += run
            run = []
    return [_shared_out(table, {index: needs[index] for index in p}, room, gap) for p in parts]


def _shared_out(table: Table, needs: dict[int, Widths], room: float, gap: float) -> TablePart:
    widths = {index: need.least for index, need in needs.items()}
    spare = room - sum(widths.values())
    # Those that lack least come first, so that the fewest columns wrap.
    wrapped = sorted(needs, key=lambda index: needs[index].natural - needs[index].least)
    for done, index in enumerate(wrapped):
        lack = needs[index].natural - widths[index]
        added = max(0, min(lack, spare / (len(wrapped) - done)))
        widths[index] += added
        spare -= added
    if spare > 0:
        # A pair of numbers stays close together.
        spaced = [index for index in needs if index and not _pairs_up(table, index)]
        for index in spaced:
            widths[index] += min(spare / len(spaced), _WIDEST_GAP * gap)
        *_, last_words = (0, *takewhile(lambda index: not table.is_numeric(index), needs))
        widths[last_words] += room - sum(widths.values())
    return widths


def _pairs_up(table: Table, index: int) -> bool:
    return not table.columns[index - 1] and table.is_numeric(index - 1)
