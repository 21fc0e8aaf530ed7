"""A series' values by date. There may be millions, so a cell is made only on request."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from core.arrays import Floats, Times
from core.data.periods import Frequency, period_span
from core.data.series import Series
from core.document.table import Cell, Row, Table
from core.jobs import Job
from core.preparation.sample import Sample
from core.presentation.description_figures import as_given

_ROWS_BETWEEN_CHECKS = 2_000
_DIGITS, _MOST_DECIMALS, _LARGEST_IN_FULL = 6, 10, 1e15


def _format_of(values: Floats) -> str:
    """One number of decimals for a column: the file's own, or else enough for a usual value."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        return ".0f"
    needed = max(0, _DIGITS - 1 - math.floor(math.log10(np.median(sizes))))
    if needed > _MOST_DECIMALS or sizes.max() >= _LARGEST_IN_FULL:
        return f".{_DIGITS - 1}e"
    exact = (d for d in range(needed + 3) if np.allclose(sizes.round(d), sizes, 1e-12, 0))
    return f".{next(exact, needed)}f"


def _all_times(columns: Sequence[Series]) -> Times:
    """`np.unique` sorts dates slowly, and keeps the interpreter from the window meanwhile."""
    times = np.concatenate([one.times for one in columns])
    ordered = np.sort(times.astype(np.int64), kind="stable")
    return ordered[np.append(True, np.diff(ordered) > 0)].astype(times.dtype)


class ValuesByDate:
    """The whole series, with what is tested of it beside that."""

    def __init__(self, series: Series, sample: Sample | None) -> None:
        self.series, self.title = series, f"{series.label}: values by date"
        named = [(series.label, series)]
        if sample and sample.repairs:
            named.append((as_given(series, sample), sample.source))
        if sample and sample.adjustment:
            named.append((f"Transformed ({sample.transform.label})", sample.series))
        if sample:
            named.append((f"As tested ({sample.transform.label})", sample.adjusted))
        names, self._columns = zip(*named, strict=True)
        self._formats = [_format_of(one.values) for one in self._columns]
        # A repair may date its values by the start of their period.
        times = _all_times(self._columns)
        self._dates = Series("", np.zeros(len(times)), times, series.frequency)
        self.headings = ("Row" if series.frequency is Frequency.UNDATED else "Date", *names)

    def __len__(self) -> int:
        return len(self._dates)

    def cell(self, row: int, column: int) -> Cell:
        if not column:
            return Cell(self._dates.period(row))
        series, time = self._columns[column - 1], self._dates.times[row]
        at = int(series.times.searchsorted(time))
        if at == len(series) or series.times[at] != time:
            return Cell("")
        value = float(series.values[at])
        return Cell(format(value, self._formats[column - 1]), value if np.isfinite(value) else None)

    def row_of(self, period: str) -> int:
        """The first in or after it, or else the last. It raises `InputError` if it is no period."""
        start, _ = period_span(period, self._dates.frequency)
        return min(int(self._dates.times.searchsorted(start)), len(self) - 1)

    def table(self, rows: range, job: Job) -> Table:
        made = []
        for row in rows:
            if not row % _ROWS_BETWEEN_CHECKS:
                job.check()
            made.append(Row(tuple(self.cell(row, column) for column in range(len(self.headings)))))
        return Table(self.title, self.headings, tuple(made))
