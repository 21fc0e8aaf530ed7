"""Which rows are observations, and where one table ends and the next begins."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core.arrays import Ints
from core.jobs import Job
from core.reading.cells import words
from core.reading.cells.number_forms import is_missing, is_number
from core.reading.dataset import ReadOptions
from core.reading.layout.orientation import View
from core.reading.layout.time_axis import TimeAxis
from core.reading.sheet import Cell, Cells, batches, spread, text

_FEWEST_OF_A_FREQUENCY = 3
_COLUMNS_PROBED = 60


@dataclass(frozen=True, eq=False)
class Block:
    """Rows of observations, and the rows above them that may name their columns."""

    rows: Ints
    above: range


def is_text(cell: Cell) -> bool:
    # Some publishers mark a missing value with x, but more people call a column that.
    return cell in ("x", "X") or not (is_number(cell) or is_missing(cell))


def _has_number(cells: Cells, row: int, columns: list[int]) -> bool:
    return any(map(is_number, cells[row, columns]))


def observation_rows(view: View, axis: TimeAxis, columns: list[int]) -> Ints:
    """The dated rows, without any date that only stands in a title or a footnote."""
    grains = axis.dates.grains
    counts = np.bincount(grains)
    counts[0] = 0
    rows = np.flatnonzero(counts[grains] >= min(_FEWEST_OF_A_FREQUENCY, counts.max()))
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    for end in (0, -1):
        while runs and not any(_has_number(view.cells, row, columns) for row in runs[end]):
            del runs[end]
    return np.concatenate(runs) if runs else rows[:0]


def dated_blocks(view: View, axis: TimeAxis, rows: Ints, job: Job) -> list[Block]:
    """A new block starts where text is followed by a heading of dates or by times seen before."""
    cells, times, grains = view.cells, axis.dates.times, axis.dates.grains
    starts = [0]
    for at in [] if view.turned else (np.flatnonzero(np.diff(rows) > 1) + 1).tolist():
        job.check()
        between = cells[rows[at - 1] + 1 : rows[at]]
        if not any(is_text(cell) for cell in between.flat):
            continue
        if any(any(map(is_number, row[axis.columns[0] + 1 :])) for row in between[-1:]):
            continue
        earlier, following = rows[starts[-1] : at], rows[at : at + 3]
        if (
            np.isin(times[following], times[earlier]).any()
            or grains[rows[at]] != grains[earlier[-1]]
            or any(words.says(words.TIME_HEADING, text(c)) for c in between[:, axis.columns[0]])
        ):
            starts.append(at)
    return [
        Block(rows[start:stop], range(rows[start - 1] + 1 if start else 0, rows[start]))
        for start, stop in zip(starts, [*starts[1:], len(rows)], strict=True)
    ]


def undated_block(
    view: View, columns: range, options: ReadOptions, job: Job
) -> tuple[Block, list[str]]:
    """From the first row of numbers to the last, and a sentence on a row left out next to them."""
    cells, rows = view.cells, view.rows
    probe = cells[rows.start + spread(len(rows), 200)]
    probed = [columns.start + int(c) for c in spread(len(columns), _COLUMNS_PROBED)]
    numeric = [
        c for c in probed if sum(map(is_number, probe[:, c])) > sum(map(is_text, probe[:, c]))
    ]

    def is_data(row: int) -> bool:
        own = cells[row, numeric]
        return sum(map(is_number, own)) > sum(map(is_text, own)) and not is_text(own[0])

    first = next(filter(is_data, rows), None) if numeric else None
    if first is None:
        return Block(np.arange(0), range(0)), []
    last = next(filter(is_data, reversed(rows)))
    if view.turned or not (options.first_row or options.header_row is not None):
        first = _below_any_header(cells, first, last, numeric)
    else:
        first = rows.start
    body = np.arange(first, last + 1)
    blank = np.concatenate(
        [(cells[body[p]] == "").all(axis=1) for p in batches(len(body), job, cells.shape[1])]
    )
    if len(body) > 2 and blank[1::2].all():  # Double spacing, not missing values.
        body = body[::2]
    beside = [r for r in (first - 1, last + 1) if r in rows and _has_number(cells, r, numeric)]
    notes = [
        f"{view.place(row).capitalize()} mixes text with numbers, and was not taken for data."
        for row in beside
        if any(map(is_text, cells[row]))
    ]
    return Block(body, range(first)), notes


def _below_any_header(cells: Cells, first: int, last: int, numeric: list[int]) -> int:
    """Skip a header of numbers, such as 0, 1, 2, and notes with numbers above a header of words."""
    named_above = first and any(is_text(cell) for cell in cells[first - 1, numeric])
    for row in range(min(first + 20, last - 1), first, -1):
        several = len(numeric) > 1 or cells.shape[1] > 1
        if several and all(map(is_text, cells[row, numeric])) and not named_above:
            return row + 1
    labels = [text(cell) for cell in cells[first] if cell != ""]
    fractional = any("." in text(cell) for cell in cells[first + 1 : first + 4, numeric].flat)
    counts = labels == [str(number) for number in range(len(labels))]
    return first + int(counts and fractional and not named_above and first < last)
