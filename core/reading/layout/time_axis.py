"""Finding the column, or columns, that say when each row was observed."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.jobs import Job
from core.reading.cells import words
from core.reading.cells.date_forms import Grain, form_of, is_clock, shape
from core.reading.cells.date_repairs import repaired
from core.reading.cells.dates import Dates, parse_dates
from core.reading.cells.fiscal_years import in_calendar_years, parted
from core.reading.cells.frequency import disorder, distinct
from core.reading.cells.number_forms import is_number
from core.reading.cells.numeric_dates import numeric_dates
from core.reading.cells.packed_dates import packed_clock, packed_dates
from core.reading.cells.words import part_of_year, says
from core.reading.dataset import ReadOptions
from core.reading.sheet import Cells, spread, text, texts

_BARE_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_STARTS_WITH_YEAR = re.compile(r"(?:1[0-9]|2[0-2])[0-9]{2}(?:(?:[0-9]{2}){0,2}|[.,][0-9]+)")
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
    sample = cells[rows.start + spread(len(rows), _SAMPLE), columns.start : columns.stop]
    axes = []
    for column, probe in zip(columns, sample.T, strict=True):
        job.check()
        worth_reading = given or _may_be_dates(
            words.with_month_names([text(c) for c in probe if c != ""]), cells[:200, column], column
        )
        if worth_reading and (
            axis := _Reader(cells, rows, options, job, place).axis(column, given)
        ):
            axes.append(axis)
    # A second column of dates has to be clearly better than the first.
    strongest = max((axis.strength for axis in axes), default=0)
    return sorted(axes, key=lambda axis: axis.strength < 0.9 * strongest)


def _may_be_dates(probe: list[str], top: Cells, column: int) -> bool:
    hits = 0
    for cell in probe:
        if not _BARE_NUMBER.fullmatch(cell):
            hits += form_of(shape(parted(cell))) is not None
        else:
            hits += column < 2 or _STARTS_WITH_YEAR.fullmatch(cell) is not None
    if hits and hits >= _LEAST_SHARE * len(probe):
        return True
    heading = next((text(cell) for cell in top if cell != ""), "")
    return says(words.TIME_WORD, heading)


class _Reader:
    def __init__(
        self, cells: Cells, rows: range, options: ReadOptions, job: Job, place: str
    ) -> None:
        self._cells, self._rows, self._options, self._job = cells, rows, options, job
        self._place = place

    def axis(self, column: int, given: bool) -> TimeAxis | None:
        labels = self._labels(column)
        is_utc = any(_UTC.search(labels[row]) for row in spread(len(labels), 9))
        probe = [labels[row] for row in spread(len(labels), 200) if labels[row]]
        bare = [label for label in probe if _BARE_NUMBER.fullmatch(label)]
        numeric = sum(map(is_number, probe)) > len(probe) / 2 and len(bare) > 0
        # Alone above numbers, "M1" is the money stock and not January.
        if sum(map(bool, map(part_of_year, probe))) > int(numeric):
            labels = _with_years_carried(labels)
            numeric = False
        dates = self._parse(labels)
        if sum(parted(label) != label for label in probe) > 0.6 * len(probe):
            own = [label * (parted(label) != label) for label in labels]
            dates = in_calendar_years(self._parse(list(map(parted, own))), own, self._options)
        heading = self._heading(column, dates, labels)
        named = given or says(words.TIME_WORD, heading)
        if numeric:
            if not (found := self._of_numbers(dates, labels, heading, given)):
                return None
            dates, is_utc = found, any("UTC" in note for note in found.notes)
        if not dates.valid.any():
            return None
        columns = [column]
        if dates.main[1] is Grain.YEAR:
            dates = self._join_parts(dates, columns) or dates
        elif dates.main[1] is Grain.DAY:
            dates = self._join_clock(dates, columns) or dates
        dates = repaired(dates, is_utc, lambda row: f"{self._place} {row + 1:,}")
        times, grain = dates.main
        count = len(distinct(times))
        gaps, turns = disorder(times, grain)
        if numeric and not named:
            # Eight digits that all make a date are no accident; four that make a year can be.
            shuffled = count == len(times) > 10 and not gaps
            orderly = gaps <= count / 5 and (turns <= len(times) / 5 or shuffled)
            if count < 3 or not (orderly or (grain is Grain.DAY and count > 10)):
                return None
        rows = np.flatnonzero(dates.valid)
        if not given and (len(rows) < 2 or len(rows) < self._numeric_rows() / 20):
            return None
        return TimeAxis(
            dates,
            tuple(columns),
            count - gaps / 2,
            named or not numeric or (count > 10 and grain is not Grain.YEAR),
        )

    def _of_numbers(
        self, dates: Dates, labels: list[str], heading: str, given: bool
    ) -> Dates | None:
        """The reading of bare numbers that is most like a calendar. `dates` is the plain one."""
        if _mostly_dates(dates, labels) and not sum(disorder(*dates.main)):
            return dates
        called_date, named = (given or says(w, heading) for w in (words.DATE_WORD, words.TIME_WORD))
        plain = dates if _mostly_dates(dates, labels) else numeric_dates(labels, called_date, named)
        readings = (plain, *packed_dates(labels, self._options.date_order, self._job))
        return min(
            (one for one in readings if one and _mostly_dates(one, labels)),
            key=lambda one: sum(disorder(*one.main)) - int(one.valid.sum()),
            default=None,
        )

    def _labels(self, column: int) -> list[str]:
        """The column's text, blank outside the rows that are being read."""
        inside = texts(self._cells[self._rows.start : self._rows.stop, column], self._job)
        inside = words.with_month_names(inside)
        return [""] * self._rows.start + inside + [""] * (len(self._cells) - self._rows.stop)

    def _parse(self, labels: list[str]) -> Dates:
        return parse_dates(labels, self._options.date_order, self._job)

    def _numeric_rows(self) -> float:
        """Roughly how many rows hold a number, so that a few dates in a title are no axis."""
        rows = self._rows.start + spread(len(self._rows), _SAMPLE)
        probe = self._cells[np.ix_(rows, spread(self._cells.shape[1], _SAMPLE))]
        return len(self._rows) * float(np.mean([any(map(is_number, row)) for row in probe]))

    def _heading(self, column: int, dates: Dates, labels: list[str]) -> str:
        top = (row for row, label in enumerate(labels) if dates.valid[row] or is_number(label))
        return self._above(next(top, 0), column)

    def _above(self, row: int, column: int) -> str:
        above = self._cells[max(0, row - 20) : row, column][::-1]
        return next((text(cell) for cell in above if cell != ""), "")

    def _join_clock(self, days: Dates, columns: list[int]) -> Dates | None:
        beside, times = columns[0] + 1, days.main[0]
        if beside == self._cells.shape[1]:
            return None
        probe = self._cells[self._rows.start + spread(len(self._rows), _SAMPLE), beside]
        heading = self._above(int(np.argmax(days.valid)), beside)
        clocks = None
        if np.mean([is_clock(text(cell)) for cell in probe]) >= 0.5:
            clocks = self._labels(beside)
        elif says(words.CLOCK_HEADING, heading) or (
            not heading and len(distinct(times)) < len(times) / 2
        ):
            clocks = packed_clock(self._labels(beside))
        if clocks is None:
            return None
        columns.append(beside)
        read = self._parse([f"1970-01-01 {time}" if is_clock(time) else "" for time in clocks])
        is_spoilt = np.array(list(map(is_clock, clocks))) & ~read.valid
        seconds = np.where(read.valid, read.times.astype(np.int64), 0)
        times = np.where(
            read.valid,
            days.times.astype("datetime64[D]") + seconds.astype("timedelta64[s]"),
            days.times,
        )
        return replace(days, times=times, grains=days.grains * ~is_spoilt)

    def _join_parts(self, years: Dates, columns: list[int]) -> Dates | None:
        """Years with the month or quarter, day and hour that stand in other columns."""
        dated = np.flatnonzero(years.valid)
        body = range(int(dated[0]), min(int(dated[-1]) + 1, self._rows.stop))
        repeats = len(distinct(years.times[dated])) < 0.6 * len(body)
        found = self._part_column(body, columns[0], repeats)
        if found is None:
            return None
        columns.append(found[0])
        parts = [found[1](label) for label in self._labels(found[0])]
        numbers = years.times.astype("datetime64[Y]").astype(np.intp) + 1970
        # The year is often written on its first row only.
        latest = np.maximum.accumulate(np.where(years.valid, np.arange(len(parts)), -1))
        own = self._labels(columns[0])
        labels = [
            f"{numbers[source]}{part}"
            if source >= 0 and (source == row or (part and not own[row]))
            else ""
            for row, (source, part) in enumerate(zip(latest.tolist(), parts, strict=True))
        ]
        dates = self._parse(labels)
        crowded = len(distinct(dates.times[dates.valid])) < len(body) / 2
        day = self._counting_column(body, columns, words.DAY_HEADING, range(1, 32), crowded)
        if day is not None and dates.main[1] is Grain.MONTH:
            columns.append(day)
            pairs = zip(labels, self._labels(day), strict=True)
            labels = [f"{month}D{number.removesuffix('.0')}" for month, number in pairs]
            hour = self._counting_column(body, columns, words.HOUR_HEADING, range(25), False)
            if hour is not None:
                columns.append(hour)
                pairs = zip(labels, self._labels(hour), strict=True)
                labels = [f"{date} {number}:00" for date, number in pairs]
            dates = self._parse(labels)
        return in_calendar_years(replace(dates, notes=years.notes), own, self._options)

    def _part_column(
        self, body: range, year: int, repeats: bool
    ) -> tuple[int, Callable[[str], str]] | None:
        """The column of months or quarters, and how to spell its labels after a year."""
        rows = body.start + spread(len(body), 200)
        nearest = sorted(
            range(min(self._cells.shape[1], year + 40)), key=lambda c: abs(c - year - 0.1)
        )
        for column in nearest[1:80]:
            probe = [text(cell) for cell in self._cells[rows, column] if cell != ""]
            probe = words.with_month_names(probe)
            parts = [part for part in map(part_of_year, probe) if part]
            if len(parts) > 0.6 * len(probe) and len(set(parts)) > 2:
                return column, lambda label: part_of_year(label) or ""
        for heading, letter, count in (
            (words.MONTH_HEADING, "M", 12),
            (words.QUARTER_HEADING, "Q", 4),
            (words.WEEK_HEADING, "W", 53),
        ):
            found = self._counting_column(body, [year], heading, range(1, count + 1), False)
            if found is not None:
                return found, _numbered(letter)
        for letter, count in (("Q", 4), ("M", 12)):
            found = self._counting_column(body, [year], None, range(1, count + 1), repeats)
            if found is not None:
                return found, _numbered(letter)
        return None

    def _counting_column(
        self,
        body: range,
        taken: list[int],
        heading: re.Pattern[str] | None,
        allowed: range,
        unnamed_will_do: bool,
    ) -> int | None:
        """A column of small whole numbers: one with this heading, or a neighbour that counts."""
        width = self._cells.shape[1]
        rows = body.start + spread(len(body), 400)
        for column in range(max(0, taken[0] - 40), min(width, taken[0] + 40)):
            if column in taken:
                continue
            title = self._above(body.start, column)
            named = heading is not None and says(heading, title)
            beside = abs(column - taken[-1]) == 1
            anonymous = len(title) < 4 or says(words.TIME_WORD, title)
            if not (named or (unnamed_will_do and beside and anonymous)):
                continue
            probe = [_whole(text(cell)) for cell in self._cells[rows, column] if cell != ""]
            inside = [number for number in probe if number in allowed]
            if len(inside) > 0.9 * len(probe) and (named or len(set(inside)) > 0.9 * len(allowed)):
                return column
        return None


def _whole(label: str) -> int:
    label = label.removesuffix(".0")
    return int(label) if label.isascii() and label.isdigit() and len(label) < 4 else -1


def _numbered(letter: str) -> Callable[[str], str]:
    return lambda label: f"{letter}{_whole(label)}" if _whole(label) >= 0 else ""


def _mostly_dates(dates: Dates, labels: list[str]) -> bool:
    rows = spread(len(labels), 500).tolist()
    numbers = [row for row in rows if is_number(labels[row])]
    return bool(numbers and np.mean(dates.valid[numbers]) >= 0.9)


def _with_years_carried(labels: list[str]) -> list[str]:
    """Complete a column that runs 2020 Jan, Feb, Mar, or has each year on a row of its own."""
    year, completed = "", []
    for label in labels:
        if found := re.match(r"([0-9]{4})(?![0-9])", label):
            year = found[1]
        part = part_of_year(label)
        completed.append(year + part if year and part else label)
    return completed
