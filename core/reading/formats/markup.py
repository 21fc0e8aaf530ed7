"""Tables in HTML or in Excel's XML, which some publishers serve as “.xls”."""

from __future__ import annotations

import re
from html.parser import HTMLParser

from core.errors import InputError
from core.jobs import Job
from core.reading.formats.encoding import Decoded
from core.reading.sheet import Cell, Sheet, gather

_WIDEST, _MOST_HANGING = 16_384, 256
_CHUNK = 50_000
# The empty cells that merged ones may add, beyond this many for each real cell.
_HARMLESS_PADDING, _PADDING_PER_CELL = 500_000, 20


def is_markup(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|!doctype|!--|html|head|meta|table|div|style)", text, re.I))


class _Tables(HTMLParser):
    """Collects the rows of every table, with a merged cell's text in each place that it covers."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        self._words: list[str] | None = None
        self._across = self._down = 1
        self._is_number = False
        # The empty places before the next cell, and the counts of cells and of the widest row.
        self._owed = self._cells = self._widest = 0
        # By column: a cell from a row above, and the last row that it covers.
        self._hanging: dict[int, tuple[Cell, int]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name.removeprefix("ss:"): value or "" for name, value in attrs}

        def count(name: str, default: int) -> int:
            value = given.get(name, "")
            return min(int(value), _WIDEST) if re.fullmatch("[0-9]{1,9}", value) else default

        tag = tag.removeprefix("ss:")
        if tag in ("tr", "row", "table"):
            self._close_cell()
            self._owed = 0
            self.rows += [[]] if self.rows or tag != "table" else []
        elif tag in ("td", "th", "cell") and self.rows:
            self._close_cell()
            self._words, self._is_number = [], False
            self._across = count("colspan", 1 + count("mergeacross", 0))
            self._down = count("rowspan", 1)
            self._owed = max(self._owed, count("index", 1) - 1 - len(self.rows[-1]))
        elif tag == "data":
            self._is_number = given.get("type") == "Number"
        elif tag in ("br", "sup"):
            self.handle_data(" " if tag == "br" else " [")

    def handle_endtag(self, tag: str) -> None:
        if tag == "sup":
            self.handle_data("]")
        elif tag.removeprefix("ss:") in ("td", "th", "cell", "tr", "row", "table"):
            self._close_cell()

    def handle_data(self, data: str) -> None:
        if self._words is not None:
            self._words.append(data)

    def _close_cell(self) -> None:
        if self._words is None:
            return
        row, words = self.rows[-1], " ".join("".join(self._words).split())
        self._words = None
        plain = re.fullmatch(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?", words)
        cell: Cell = float(words) if self._is_number and plain else words
        self._cells += 1
        self._widest = max(self._widest, len(row) + self._owed + 1)
        if self._widest * len(self.rows) > _HARMLESS_PADDING + _PADDING_PER_CELL * self._cells:
            raise InputError(
                "The table’s merged cells span far more columns than it fills; copy the part that "
                "holds the data, and paste it here."
            )
        row += [""] * self._owed
        while (above := self._hanging.get(len(row))) and above[1] >= len(self.rows):
            row.append(above[0])
        if self._down > 1:
            covered = range(len(row), len(row) + min(self._across, _MOST_HANGING))
            self._hanging |= dict.fromkeys(covered, (cell, len(self.rows) + self._down - 1))
        row.append(cell)
        self._owed = max(self._across - 1, 0)


def read_markup(decoded: Decoded, job: Job) -> Sheet:
    parser = _Tables()
    try:
        for start in range(0, len(decoded.text), _CHUNK):
            job.check()
            parser.feed(decoded.text[start : start + _CHUNK])
    except AssertionError:  # How the standard parser refuses a malformed declaration.
        parser.rows.clear()
    if not any(parser.rows):
        raise InputError(
            "The file is a web page or XML without a table; download the data as CSV or xlsx."
        )
    cells, _ = gather(parser.rows, len(parser.rows), job)
    return Sheet(cells, "HTML or XML table", decoded.encoding, notes=decoded.notes)
