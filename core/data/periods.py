"""Frequencies, and how a period is spelled at each."""

import re
from contextlib import suppress
from enum import StrEnum

import numpy as np

from core.arrays import Ints, Times
from core.errors import InputError
from core.text import listed

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_FIRST_WEEKDAY_OF_1970, _PERIODS_NAMED = 3, 3
_HALF_AN_HOUR, _SECONDS_A_DAY = 1_800, 86_400
_DAYS_TO_TELL_MINUTES_APART = 40
_YEAR, _NAME, _DAY = r"(?P<year>[0-9]{4})", r"(?P<name>[a-z]{3,9})\.?", r"(?P<day>[0-9]{1,2})"
_MONTH, _TIME = r"(?P<month>[0-9]{1,2})", r"(?P<time>[ T][0-9]{2}(:[0-9]{2}){1,2})"
# None leaves a doubt about which number is the day.
_SPELLINGS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_YEAR}([-/]{_MONTH}([-/]{_DAY}{_TIME}?)?)?",
        rf"{_YEAR}[ :/-]?Q(?P<quarter>[1-4])",
        rf"Q(?P<quarter>[1-4])[ :/-]?{_YEAR}",
        rf"{_YEAR}[ :-]?M{_MONTH}",
        rf"{_YEAR}:(?P<season>[0-9]{{1,2}})",
        rf"{_MONTH}[/-]{_YEAR}",
        rf"({_DAY}[ -]?)?{_NAME}[ -]?{_YEAR}",
        rf"{_NAME} {_DAY},? {_YEAR}",
        rf"{_YEAR}[ -]?{_NAME}",
    )
]


class Frequency(StrEnum):
    ANNUAL = "annual"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"
    WEEKLY = "weekly"
    DAILY = "daily"
    IRREGULAR = "irregular"
    UNDATED = "undated"

    @property
    def months(self) -> int | None:
        """The length of a period, where that is a whole number of months."""
        return {"annual": 12, "quarterly": 3, "monthly": 1}.get(self)

    @property
    def seasons(self) -> int | None:
        """The number of calendar seasons in a year, where there are any."""
        return {"quarterly": 4, "monthly": 12}.get(self)

    @property
    def unit(self) -> str:
        """What one step of the series is called."""
        units = {
            "annual": "year",
            "quarterly": "quarter",
            "monthly": "month",
            "weekly": "week",
            "daily": "day",
        }
        return units.get(self, "observation")


def month_numbers(times: Times) -> Ints:
    """Months since January 1970."""
    return times.astype("datetime64[M]").astype(np.intp)


def season_numbers(times: Times, seasons: int) -> Ints:
    """The month or quarter of the year, counted from zero."""
    return month_numbers(times) % 12 // (12 // seasons)


def weekday_numbers(times: Times) -> Ints:
    """Monday is 0."""
    return (times.astype("datetime64[D]").astype(np.intp) + _FIRST_WEEKDAY_OF_1970) % 7


def calendars(times: Times, frequency: Frequency) -> dict[str, Ints]:
    """Each time's season, under every calendar that a variance at this frequency might follow."""
    if frequency.months or frequency is Frequency.UNDATED:
        seasons = frequency.seasons
        return {frequency.unit: season_numbers(times, seasons)} if seasons else {}
    instants = times.astype("datetime64[s]").astype(np.intp)
    days, seconds = np.divmod(instants, _SECONDS_A_DAY)
    hours = seconds
    if len(np.unique(seconds)) * _DAYS_TO_TELL_MINUTES_APART > len(times):
        # The first value of a session holds the whole night's news, and is a season by itself.
        steps = np.diff(instants, prepend=instants[0])
        opens = (np.diff(days, prepend=days[0]) > 0) & (steps > 2 * np.median(steps))
        hours = np.where(opens, -1, seconds // _HALF_AN_HOUR)
    return {"hour": hours, "weekday": weekday_numbers(times), "month": season_numbers(times, 12)}


def period_label(time: np.datetime64 | int, frequency: Frequency) -> str:
    if not isinstance(time, np.datetime64):
        return str(int(time))
    text = str(time.astype("datetime64[s]"))
    if frequency is Frequency.ANNUAL:
        return text[:4]
    if frequency is Frequency.QUARTERLY:
        return f"{text[:4]}Q{(int(text[5:7]) + 2) // 3}"
    if frequency is Frequency.MONTHLY:
        return text[:7]
    return text.removesuffix("T00:00:00").replace("T", " ")


def some_periods(times: Times, frequency: Frequency) -> str:
    """The first few, and the number of the others."""
    names = [period_label(time, frequency) for time in times[:_PERIODS_NAMED]]
    others = len(times) - len(names)
    return listed([*names, f"{others:,} more"] if others else names)


def place_name(period: str, frequency: Frequency) -> str:
    """A period as it reads in a sentence."""
    return f"row {period}" if frequency is Frequency.UNDATED else period


def span_name(first: str, last: str, frequency: Frequency) -> str:
    if first == last:
        return place_name(first, frequency)
    span = f"{first} to {last}"
    return f"rows {span}" if frequency is Frequency.UNDATED else span


def period_span(text: str, frequency: Frequency) -> tuple[np.datetime64 | int, np.datetime64 | int]:
    """The first time inside a typed period and the first time after it."""
    text = text.strip()
    if frequency is Frequency.UNDATED:
        if not re.fullmatch(r"[0-9]{1,12}", text):
            raise InputError(
                f"This series has no dates, so “{text}” cannot be placed in it; give a row number."
            )
        return int(text), int(text) + 1
    start, stop = _calendar_span(text, frequency)
    if frequency.months:
        # A month is stamped with its first day, and any day in it names it.
        month = start.astype("datetime64[M]")
        start = month - int(month.astype(np.intp)) % frequency.months
    return start.astype("datetime64[s]"), stop.astype("datetime64[s]")


def _calendar_span(text: str, frequency: Frequency) -> tuple[np.datetime64, np.datetime64]:
    parts = next((m.groupdict() for form in _SPELLINGS if (m := form.fullmatch(text))), {})
    if "season" in parts:
        # As in EViews and gretl, 1984:1 is a quarter in quarterly data, and else a month.
        parts["quarter" if frequency is Frequency.QUARTERLY else "month"] = parts["season"]
    with suppress(ValueError):
        if "quarter" in parts:
            start = np.datetime64(f"{parts['year']}-{3 * int(parts['quarter']) - 2:02d}")
            return start, start + 3
        if "name" in parts:
            (parts["month"],) = (
                str(number)
                for number, name in enumerate(MONTHS, 1)
                if name.casefold().startswith(parts["name"].casefold())
            )
        if parts:
            numbers = (parts[key].zfill(2) for key in ("year", "month", "day") if parts.get(key))
            start = np.datetime64("-".join(numbers) + (parts.get("time") or ""))
            return start, start + 1
    raise InputError(
        f"“{text}” is not a period; write it like 1959, 1959Q1, 1959M01, Jan 1959 or 1959-01-31."
    )


def stamped(times: Times, frequency: Frequency) -> Times:
    """Each time as the first second of its period."""
    if frequency is Frequency.IRREGULAR:
        return times
    if frequency.months:
        months = month_numbers(times) // frequency.months * frequency.months
        return months.astype("datetime64[M]").astype("datetime64[s]")
    return times.astype("datetime64[D]").astype("datetime64[s]")
