"""Which way time runs in a sheet, and which columns belong to which dates."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from core.data.periods import MONTHS
from core.errors import InputError
from core.jobs import Job
from core.reading.cells.dates import parse_dates
from core.reading.cells.number_forms import is_number
from core.reading.dataset import DATE_ORDERS, AmbiguousInput, ReadOptions
from core.reading.layout.time_axis import TimeAxis, find_axes
from core.reading.sheet import Cells, quoted, spread, text

_ROWS_SEARCHED_FOR_DATES = 60
_COLUMNS_SEARCHED_FOR_DATES = 600


@dataclass(frozen=True, eq=False)
class Part:
    """Columns that share one time axis, or have none."""

    axis: TimeAxis | None
    columns: range
    # Further columns of dates, which are no series.
    other_dates: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class View:
    """A sheet turned so that time runs down its rows."""

    cells: Cells
    turned: bool
    rows: range
    parts: tuple[Part, ...]

    def place(self, row: int, column: int | None = None) -> str:
        """Where a row, or a cell, is in the file."""
        if not self.turned:
            return f"row {row + 1:,}"
        return f"column {row + 1:,}" + ("" if column is None else f" of row {column + 1:,}")


def orient(cells: Cells, options: ReadOptions, job: Job) -> View:
    height, width = cells.shape
    for number, most, what in (
        (options.header_row, height, "row"),
        (options.first_row, height, "row"),
        (options.last_row, height, "row"),
        (options.date_column, width, "column"),
    ):
        if number and number > most:
            raise InputError(f"There is no {what} {number:,}; choose one up to {most:,}.")
    first = max((options.first_row or 1) - 1, options.header_row or 0)
    rows = range(first, options.last_row or height)
    if not rows:
        raise InputError("No rows are left for the data; put the first row before the last.")
    down = [] if options.layout == "across" else _axes_down(cells, rows, options, job)
    may_turn = options.layout == "across" or (
        options.layout in (None, "grid") and options.date_column is None
    )
    across = _axes_across(cells, options, job) if may_turn else []
    if options.layout == "across" or _strength(across) > max(_strength(down), 2):
        turned = True
    else:
        turned = may_turn and not down and _is_one_long_row(cells)
    along = Part(next(iter(across), None), rows, _columns_of(across[1:]))
    parts = (along,) if turned else _side_by_side(cells, down)
    view = View(cells.T if turned else cells, turned, range(width) if turned else rows, parts)
    for part in parts:
        if part.axis and part.axis.dates.rivals:
            raise _which_order(view, part.axis, options)
    return view


def _strength(axes: list[TimeAxis]) -> float:
    return axes[0].strength if axes else 0


def _columns_of(axes: list[TimeAxis]) -> tuple[int, ...]:
    return tuple(axis.columns[0] for axis in axes if axis.is_certain)


def _axes_down(cells: Cells, rows: range, options: ReadOptions, job: Job) -> list[TimeAxis]:
    if options.date_column is None:
        columns = range(min(cells.shape[1], _COLUMNS_SEARCHED_FOR_DATES))
        # A lone column is the series, however much its numbers look like years.
        return find_axes(cells, rows, columns, options, job) if len(columns) > 1 else []
    if not options.date_column:
        return []
    columns = range(options.date_column - 1, options.date_column)
    if axes := find_axes(cells, rows, columns, options, job, given=True):
        return axes
    raise InputError(
        f"Column {options.date_column} holds no dates that can be read; choose another, or none."
    )


def _axes_across(cells: Cells, options: ReadOptions, job: Job) -> list[TimeAxis]:
    height, width = cells.shape
    if width < 4 or height < 2 or options.header_row == 0:
        return []
    rows = range(min(height - 1, _ROWS_SEARCHED_FOR_DATES))
    if options.header_row:
        rows = range(options.header_row - 1, options.header_row)
    return find_axes(cells.T, range(width), rows, options, job, place="column")


def _is_one_long_row(cells: Cells) -> bool:
    height, width = cells.shape
    if height >= 10 or width < 30:
        return False
    return sum(map(is_number, cells[0, spread(width, 30)])) > 24


def _side_by_side(cells: Cells, axes: list[TimeAxis]) -> tuple[Part, ...]:
    """Tables pasted next to each other each have their own dates, under a like heading."""
    width = cells.shape[1]
    if not axes:
        return (Part(None, range(width)),)
    ordered = sorted((a for a in axes if a.is_certain or a is axes[0]), key=lambda a: a.columns[0])
    starts = ordered[:1]
    for axis in ordered[1:]:
        column = axis.columns[0]
        between = cells[
            np.flatnonzero(starts[-1].dates.valid)[:200], max(starts[-1].columns) + 1 : column
        ]
        beyond = cells[np.flatnonzero(axis.dates.valid)[:200], max(axis.columns) + 1 :]
        own_times = axis.strength > 0.5 * np.count_nonzero(axis.dates.valid)
        if own_times and any(map(is_number, between.flat)) and any(map(is_number, beyond.flat)):
            starts.append(axis)
    if len(starts) == 1:
        return (Part(axes[0], range(width), _columns_of(axes[1:])),)
    edges = [0, *(axis.columns[0] for axis in starts[1:]), width]
    return tuple(
        Part(axis, range(edges[i], edges[i + 1]), _columns_of(ordered))
        for i, axis in enumerate(starts)
    )


def _which_order(view: View, axis: TimeAxis, options: ReadOptions) -> AmbiguousInput:
    rows = np.flatnonzero(axis.dates.valid)
    labels = [text(cell) for cell in view.cells[rows[:50], axis.columns[0]]]
    example = next(
        (s for s in labels if len({*map(int, re.findall("[0-9]+", s)[:2])}) > 1), labels[0]
    )
    orders = (axis.dates.order or "dmy", *axis.dates.rivals)
    readings = [parse_dates([example], order, Job()) for order in orders]
    days = [reading.times[0].item() for reading in readings if reading.valid[0]]
    shown = " or ".join(f"{d.day} {MONTHS[d.month - 1]} {d.year}" for d in days) or "either"
    return AmbiguousInput(
        f"Dates such as {quoted(example)} could be {' or '.join(DATE_ORDERS[o] for o in orders)}; "
        f"add {' or '.join(f'--date-order {order}' for order in orders)}.",
        f"In which order are the dates written? {quoted(example)} could be {shown}.",
        tuple((DATE_ORDERS[o].capitalize(), replace(options, date_order=o)) for o in orders),
    )
