"""Finding the column, or columns, that say when each row was observed."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from core.jobs import Job
from core.reading.cells import words
from core.reading.cells.date_forms import Grain, form_of, shape
from core.reading.cells.date_labels import (
    remarked,
    with_numbers_dated,
    with_year,
    with_years_carried,
)
from core.reading.cells.date_repairs import repaired
from core.reading.cells.dates import Dates
from core.reading.cells.fiscal_years import in_calendar_years, parted
from core.reading.cells.frequency import disorder, distinct
from core.reading.cells.number_forms import is_number
from core.reading.cells.numeric_dates import BARE_NUMBER, numeric_dates
from core.reading.cells.packed_dates import packed_dates
from core.reading.cells.words import says
from core.reading.dataset import ReadOptions
from core.reading.layout.split_dates import Columns, SplitDate
from core.reading.sheet import Cells, quoted, spread, text

_STARTS_WITH_YEAR = re.compile(r"(?:1[0-9]|2[0-2])[0-9]{2}(?:(?:[0-9]{2}){0,2}|[.,][0-9]+)")
_UNIX_TIME = re.compile(r"1[0-9]{9}(?:[0-9]{3}){0,3}")
_GROUPED_YEAR = re.compile(r"([12])[.,'’\s]([0-9]{3})")
_UTC = re.compile(r"[0-9] ?(Z|UTC|GMT|\+00(:?00)?)$")
# In a column of a few dozen cells, a small share is enough to earn a full reading.
_SAMPLE, _LEAST_SHARE = 48, 0.1


@dataclass(frozen=True, eq=False)
class TimeAxis:
    dates: Dates
    # The column of dates or years first, then any of months, days and times.
    columns: tuple[int, ...]
    # How many different times it tells apart; fewer if they keep to no calendar.
    strength: float
    # Whether its form or its heading says so, and not only the values of bare numbers.
    is_certain: bool


def find_axes(
    cells: Cells,
    rows: range,
    columns: range,
    options: ReadOptions,
    job: Job,
    given: bool = False,
    place: str = "row",
) -> list[TimeAxis]:
    """Each of the columns that holds dates, the likeliest time axis first.

    With `given`, the user has named the column, so that bare numbers need no other evidence.
    """
    source, axes = Columns(cells, rows, options, job), []
    for column in columns:
        worth_reading = given or _may_be_dates(source, column)
        if worth_reading and (axis := _axis(source, column, given, place)):
            axes.append(axis)
    # A second column of dates has to be clearly better than the first.
    strongest = max((axis.strength for axis in axes), default=0)
    return sorted(axes, key=lambda axis: axis.strength < 0.9 * strongest)


def _may_be_dates(source: Columns, column: int) -> bool:
    source.job.check()
    hits, probe = 0, source.probe(slice(source.rows.start, source.rows.stop), column, _SAMPLE)
    for cell in probe:
        if BARE_NUMBER.fullmatch(cell):
            hits += bool(
                column < 2 or _STARTS_WITH_YEAR.fullmatch(cell) or _UNIX_TIME.fullmatch(cell)
            )
        else:
            label = parted(words.BRACKETS.sub("", cell))
            hits += bool(form_of(shape(label)) or with_year("2000", label))
    heading = next((text(cell) for cell in source.cells[:200, column] if cell != ""), "")
    return hits >= max(1, _LEAST_SHARE * len(probe)) or says(words.TIME_WORD, heading)


def _axis(source: Columns, column: int, given: bool, place: str) -> TimeAxis | None:
    labels, dates = _read_labels(source, column)
    probe = _probe(labels)
    is_utc = any(map(_UTC.search, probe[::20]))
    numeric = sum(map(is_number, probe)) > len(probe) / 2 and any(map(BARE_NUMBER.fullmatch, probe))
    top = (row for row, label in enumerate(labels) if dates.valid[row] or is_number(label))
    heading = source.above(next(top, 0), column)
    named = given or says(words.TIME_WORD, heading)
    if numeric:
        called = (given or says(own, heading) for own in (words.DATE_WORD, words.UNIX_WORD))
        if not (found := _of_numbers(source, dates, labels, *called)):
            return None
        dates, is_utc = found, any("UTC" in note for note in found.notes)
    is_whole_day = dates.main[1] is Grain.DAY
    split = SplitDate(source, dates, column)
    if not split.dates.valid.any():
        return None
    dates = repaired(split.dates, is_utc, lambda row: f"{place} {row + 1:,}")
    times, grain = dates.main
    count = len(distinct(times))
    gaps, turns = disorder(times, grain)
    if numeric and not named:
        # Eight digits that all make a date are no accident; four that make a year can be.
        shuffled = count == len(times) > 10 and not gaps
        orderly = gaps <= count / 5 and (turns <= len(times) / 5 or shuffled)
        if count < 3 or not (orderly or (is_whole_day and count > 10)):
            return None
    if not given and np.count_nonzero(dates.valid) < max(2, _numeric_rows(source) / 20):
        return None
    is_certain = named or not numeric or (count > 10 and grain is not Grain.YEAR)
    return TimeAxis(dates, tuple(split.columns), count - gaps / 2, is_certain)


def _probe(labels: list[str]) -> list[str]:
    """Without the zeros that a spreadsheet shows for a date that is lacking."""
    written = [label for label in labels if label not in ("", "0")]
    return [written[row] for row in spread(len(written), 200)]


def _without_grouped_years(labels: list[str], top: Cells) -> list[str]:
    """A format with a thousands separator writes 1984 as 1,984 or 1.984, like any price."""
    if not any(isinstance(cell, str) and says(words.YEAR_HEADING, cell) for cell in top):
        return labels
    return ["".join(m.groups()) if (m := _GROUPED_YEAR.fullmatch(one)) else one for one in labels]


def _read_labels(source: Columns, column: int) -> tuple[list[str], Dates]:
    """The column's labels, each made a date where it can be, and those dates."""
    labels = _without_grouped_years(source.labels(column), source.cells[:200, column])
    dates, probe = source.parse(labels), _probe(labels)
    if sum(parted(label) != label for label in probe) > 0.6 * len(probe):
        own = [label * (parted(label) != label) for label in labels]
        return labels, in_calendar_years(source.parse(list(map(parted, own))), own, source.options)
    unread = _probe([labels[row] for row in np.flatnonzero(~dates.valid).tolist()])
    # Alone above numbers, "M1" is the money stock and not January.
    if sum(bool(with_year("2000", label)) for label in unread) > 1:
        dates = source.parse(labels := with_years_carried(labels, dates))
    if 1 < dates.valid.sum() < len(labels) / 4 and (dated := with_numbers_dated(labels, dates)):
        dates = source.parse(labels := dated)

    def has_number(row: int) -> bool:
        return any(map(is_number, np.delete(source.cells[row], column)))

    is_values = sum(map(bool, map(BARE_NUMBER.fullmatch, unread))) > 0.9 * len(unread)
    if is_values or not (found := remarked(labels, dates, has_number)):
        return labels, dates
    bare = [found.get(row, label) for row, label in enumerate(labels)]
    dates = source.parse(bare)
    if read := [labels[row] for row in found if dates.valid[row]]:
        more = f" and {len(read) - 1:,} more" * (len(read) > 1)
        said = f"The remark beside the date was passed over in {quoted(read[0])}{more}."
        dates = replace(dates, doubts=(said,))
    return bare, dates


def _of_numbers(
    source: Columns, dates: Dates, labels: list[str], called_date: bool, called_time: bool
) -> Dates | None:
    """The reading of bare numbers that is most like a calendar. `dates` is the plain one."""
    rows = np.flatnonzero(list(map(bool, labels)))
    numbers = [row for row in rows[spread(len(rows), 500)].tolist() if is_number(labels[row])]

    def fits(reading: Dates) -> bool:
        return bool(numbers and np.mean(reading.valid[numbers]) >= 0.9)

    if fits(dates) and not sum(disorder(*dates.main)):
        return dates
    plain = dates if fits(dates) else numeric_dates(labels, called_date, called_time)
    readings = (plain, *packed_dates(labels, source.options.date_order, source.job))
    return min(
        (one for one in readings if one and fits(one)),
        key=lambda one: sum(disorder(*one.main)) - int(one.valid.sum()),
        default=None,
    )


def _numeric_rows(source: Columns) -> float:
    """Roughly how many rows hold a number, so that a few dates in a title are no axis."""
    rows = source.rows.start + spread(len(source.rows), _SAMPLE)
    probe = source.cells[np.ix_(rows, spread(source.cells.shape[1], _SAMPLE))]
    return len(source.rows) * float(np.mean([any(map(is_number, row)) for row in probe]))
