"""What looks like data but is in no series. None of it goes unmentioned."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from core.arrays import Ints
from core.errors import InputError
from core.jobs import Job
from core.reading.cells.date_forms import form_of, shape
from core.reading.cells.number_forms import is_number
from core.reading.formats.spaced import is_datum
from core.reading.layout.mending import splittings
from core.reading.layout.orientation import Part, View
from core.reading.sheet import Cells, batches, filled, quoted, text

_MOST_LOOKED_AT = 5_000


def _looks_like_data(row: Cells, delimiter: str | None) -> bool:
    """Whether it is a date or a number, then more numbers, and few words."""
    return any(
        len(cells) > 1
        and (is_number(cells[0]) or form_of(shape(cells[0])))
        and any(map(is_number, cells[1:]))
        and 3 * sum(not is_datum(cell) for cell in cells if cell) <= len(cells)
        for cells in splittings(row, delimiter)
    )


def unused_rows(
    view: View, part: Part, used: Ints, values: list[int], delimiter: str | None, job: Job
) -> tuple[list[str], list[str]]:
    """A doubt about rows that may be observations, and a note on others that hold numbers."""
    cells, column = view.cells, part.axis.columns[0] if part.axis else part.columns.start
    below = range(used[-1] + 1, view.rows.stop)
    stop = next((row for row in below if not (cells[row] != "").any()), view.rows.stop)
    above = range(used[0] - 1, view.rows.start - 1, -1)
    start = next((row for row in above if not re.search("[0-9]", text(cells[row, column]))), -1)
    others = np.delete(np.arange(view.rows.start, view.rows.stop), used - view.rows.start)
    lost, noted = list[int](), list[int]()
    is_filled = filled(cells[others], job).sum(axis=1) > 0
    for number, row in enumerate(others[is_filled].tolist()):
        if not number % 1_000:
            job.check()
        has_number = any(map(is_number, cells[row, values]))
        is_near = start < row < stop
        own = cells[row, part.columns.start : part.columns.stop]
        if part.axis and has_number and is_near:
            lost.append(row)
        elif (
            len(lost) + len(noted) < _MOST_LOOKED_AT
            and not view.turned
            and _looks_like_data(own, delimiter)
        ):
            (lost if row > start else noted).append(row)
        elif has_number and row > used[0]:
            noted.append(row)
    if part.axis and len(lost) > max(3, len(used) / 2):
        raise InputError(
            f"The dates of {len(lost):,} rows cannot be read, the first in "
            f"{_cited(view, lost[0], column)}; correct them, or set the date column to none."
        )
    return _doubt(view, part, lost, column), _note(view, noted, column)


def _cited(view: View, row: int, column: int) -> str:
    label = view.cells[row, column]
    return view.place(row) + (f" ({quoted(label)})" if label != "" else "")


def _doubt(view: View, part: Part, rows: list[int], column: int) -> list[str]:
    if not rows:
        return []
    first, what = _cited(view, rows[0], column), "columns" if view.turned else "rows"
    if not part.axis:
        return [
            f"Rows that are not laid out like the rest were left out: {len(rows):,}, from {first}."
        ]
    if len(rows) == 1:
        return [f"No date could be read in {first}, so its numbers were left out."]
    return [f"{len(rows):,} {what} with numbers but no date were left out, the first {first}."]


def _note(view: View, rows: list[int], column: int) -> list[str]:
    if not rows:
        return []
    more = f" and {len(rows) - 1:,} more" * (len(rows) > 1)
    return [f"The numbers in {_cited(view, rows[0], column)}{more} stand apart, and were not used."]


def unused_columns(view: View, rows: Ints, columns: Iterable[int], job: Job) -> list[str]:
    """A note on numbers in columns that are mostly text."""
    found = []
    for column in columns:
        for part in batches(len(rows), job):
            if number := next(filter(is_number, set(view.cells[rows[part], column].tolist())), ""):
                found.append((column, number))
                break
    if not found:
        return []
    what, more = (
        "Row" if view.turned else "Column",
        f", like {len(found) - 1} more" * (len(found) > 1),
    )
    return [f"{what} {found[0][0] + 1} is mostly text{more}, so its numbers were not used."]
