"""A series at a lower frequency, with one value for each whole period."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Ints, Mask, Times
from core.data.levels import is_a_level
from core.data.meanings import is_a_market_price, is_asset_return
from core.data.periods import Frequency, some_periods, stamped, weekday_numbers
from core.data.repairs import as_a_source
from core.data.returns import are_returns, kind_of_returns
from core.data.sample import holes
from core.data.schedule import Schedule, following, schedule_of
from core.data.series import Series
from core.errors import InputError
from core.options import Choices, OneOf, option

AGGREGATES = {"mean": "mean", "last": "last value", "sum": "sum", "compound": "compound return"}
# The fewest days in a period of each frequency that a series can be brought to.
LOWER_FREQUENCIES = {
    Frequency.WEEKLY: 7,
    Frequency.MONTHLY: 28,
    Frequency.QUARTERLY: 90,
    Frequency.ANNUAL: 365,
}
_DAY = np.timedelta64(1, "D")
_MONDAY, _SUNDAY = 0, 6
_NEW_YEAR = "01-01"
_LONGEST_CLOSURE = 10


@dataclass(frozen=True)
class Conversion(Choices):
    frequency: str | None = option(
        None,
        OneOf({one.value: one.value for one in LOWER_FREQUENCIES}),
        "Frequency",
        "Convert to this lower frequency first",
        group="making series",
        blank="As read",
    )
    aggregate: str | None = option(
        None,
        OneOf(AGGREGATES),
        "By",
        "What stands for each period. Unless told, the kind of series decides",
        group="making series",
        blank="Automatic",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.aggregate and self.aggregate != "mean" and not self.frequency:
            raise InputError(
                f"The {AGGREGATES[self.aggregate]} of each period needs a frequency; "
                "give one, such as monthly."
            )

    def of(self, series: Series, repair: bool = True) -> Series:
        """Its `remarks` say what was done."""
        if not self.frequency or self.frequency == series.frequency or series.problem:
            return series
        source = as_a_source(series, "turn the repair off to keep them") if repair else series
        aggregate = self.aggregate or usual_aggregate(source)
        how = f"by the {AGGREGATES[aggregate]} of each {Frequency(self.frequency).unit}"
        remark = f"The series was first made {self.frequency}, {how}."
        source = replace(source, remarks=(*source.remarks, remark))
        return converted(source, Frequency(self.frequency), aggregate)


def usual_aggregate(series: Series) -> str:
    """What gives the return of the whole period, if there is one, and else the mean.

    Returns without a name may be any changes. Means of a price would move too little. What never
    falls below 0 is no return, whatever its name, but perhaps a squared or a gross one.
    """
    if not (are_returns(series) and series.values.min() < 0):
        return "last" if is_a_market_price(series.name) else "mean"
    is_simple = is_asset_return(series.name) and not kind_of_returns(series).are_logs
    return "compound" if is_simple else "sum"


def usual_days(series: Series) -> float:
    """From one value to the next, for a series with dates."""
    if series.frequency in LOWER_FREQUENCIES:
        return LOWER_FREQUENCIES[series.frequency]
    return float(np.median(np.diff(series.times) / _DAY)) if len(series) > 1 else 1.0


def converted(series: Series, frequency: Frequency, aggregate: str) -> Series:
    """Its `remarks` name the periods that are left out as incomplete."""
    if series.frequency is frequency:
        return series
    _require_a_higher_frequency(series, frequency)
    schedule = schedule_of(series.times, series.frequency)
    period_of = _periods(frequency, schedule)
    periods, firsts = np.unique(period_of(series.times), return_index=True)
    stops = np.append(firsts[1:], len(series))
    with np.errstate(over="ignore", invalid="ignore"):
        sums = np.add.reduceat(series.values, firsts)
    by_aggregate = {"mean": sums / (stops - firsts), "last": series.values[stops - 1], "sum": sums}
    if aggregate == "compound":
        simple = kind_of_returns(series)._replace(are_logs=False)
        with np.errstate(over="ignore"):
            growth = np.add.reduceat(simple.log_growth(series.values), firsts)
            by_aggregate[aggregate] = simple.of_log_growth(growth)
    is_whole = _are_whole(series, periods, period_of, schedule)
    if not is_whole.any():
        raise InputError(
            f"The series covers no whole {frequency.unit} ({series.span}); "
            "choose a higher frequency."
        )
    is_uneven = aggregate == "sum" and not series.frequency.months
    notes = _on_uneven_sums(series, frequency) if is_uneven else []
    if aggregate == "last":
        notes = _on_last_changes(series, frequency)
    return replace(
        series,
        values=by_aggregate[aggregate][is_whole],
        times=periods[is_whole],
        frequency=frequency,
        notes=(*series.notes, *notes),
        remarks=(*series.remarks, *_on_incomplete(periods[~is_whole], frequency)),
    )


def _require_a_higher_frequency(series: Series, frequency: Frequency) -> None:
    if series.frequency is Frequency.UNDATED:
        raise InputError(
            f"A series without dates cannot be made {frequency}; give the file a column of dates."
        )
    if usual_days(series) > LOWER_FREQUENCIES[frequency]:
        raise InputError(
            f"The series is {series.frequency}, so it has too few values to be made {frequency}; "
            "choose a lower frequency."
        )


def _periods(frequency: Frequency, schedule: Schedule | None) -> Callable[[Times], Times]:
    """What gives each time the date of its period. That of a week is its last trading day."""
    if frequency is not Frequency.WEEKLY:
        return lambda times: stamped(times, frequency)
    is_open = schedule.weekdays if schedule else (True,) * 7
    last_days = (day for day in range(7) if is_open[day] and not is_open[(day + 1) % 7])
    last = max(last_days, default=_SUNDAY)
    closed_after = next(days for days in range(7) if is_open[(last + days + 1) % 7])

    def week_of(times: Times) -> Times:
        # A stray value from a weekend belongs to the week that has just ended.
        ahead = (last + closed_after - weekday_numbers(times)) % 7 - closed_after
        return stamped(times, Frequency.DAILY) + ahead * _DAY

    return week_of


def _are_whole(
    series: Series, periods: Times, period_of: Callable[[Times], Times], schedule: Schedule | None
) -> Mask:
    """A period is not whole if a value was due in it before a stretch's start or after its end."""
    after_holes = holes(series)
    starts, ends = np.append(0, after_holes), np.append(after_holes, len(series)) - 1
    due: Times
    if schedule:
        calendar = _TradingDays(series, schedule, after_holes)
        days = [calendar.next_open(series.times[at], -1) for at in starts]
        days += [calendar.next_open(series.times[at], 1) for at in ends]
        if series.frequency is Frequency.IRREGULAR:  # The last session may not have closed.
            upcoming = following(series.times, series.frequency, 1)[0].astype("datetime64[D]")
            days += [upcoming] if upcoming == series.times[-1].astype("datetime64[D]") else []
        due = np.array(days)
    elif months := series.frequency.months:
        times = series.times.astype("datetime64[M]")
        due = np.append(times[starts] - months, times[ends] + months)
    else:
        step = np.timedelta64(round(86_400 * usual_days(series)), "s")
        due = np.append(series.times[starts] - step, series.times[ends] + step)
    return ~np.isin(periods, period_of(due.astype("datetime64[s]")))


class _TradingDays:
    """A holiday is a day of the year on which the series never has a value."""

    def __init__(self, series: Series, schedule: Schedule, after_holes: Ints) -> None:
        self._is_open = np.array(schedule.weekdays)
        observed = series.times.astype("datetime64[D]")
        stretches = np.split(observed, after_holes)
        passed = np.concatenate([np.arange(days[0], days[-1] + 1) for days in stretches])
        candidates = _days_of_the_year(passed[self._is_open[weekday_numbers(passed)]])
        if not self._is_open.all():
            candidates.add(_NEW_YEAR)
        self._holidays = candidates - _days_of_the_year(observed)

    def next_open(self, time: np.datetime64, direction: int) -> np.datetime64:
        days = time.astype("datetime64[D]") + direction * np.arange(1, _LONGEST_CLOSURE + 1)
        return next((day for day in days if not self._is_closed(day)), days[-1])

    def _is_closed(self, day: np.datetime64) -> bool:
        weekday = int(weekday_numbers(np.asarray(day)))
        # The Monday after a holiday that falls on a weekend is often one too.
        weekend = [day - 1, day - 2] if weekday == _MONDAY and not self._is_open[_SUNDAY] else []
        is_holiday = bool(self._holidays & _days_of_the_year(np.array([day, *weekend])))
        return is_holiday or not self._is_open[weekday]


def _days_of_the_year(days: Times) -> set[str]:
    months = days.astype("datetime64[M]")
    numbers = np.unique(100 * (months.astype(int) % 12 + 1) + (days - months).astype(int) + 1)
    return {f"{number // 100:02}-{number % 100:02}" for number in numbers.tolist()}


def _on_uneven_sums(series: Series, frequency: Frequency) -> list[str]:
    """Changes average out, but the sum of a level counts the values of its period."""
    if not is_a_level(series):
        return []
    return [
        f"Each sum moves with the number of values in its {frequency.unit}; for a price or a rate "
        "take the last value or the mean, and for returns sum the changes, as in "
        f"{frequency}(diff(log(x)), sum)."
    ]


def _on_last_changes(series: Series, frequency: Frequency) -> list[str]:
    """The last price of a month gives that month's return, but its last return does not."""
    if is_a_level(series) or not series.values.min() < 0 < series.values.max():
        return []
    return [
        f"If these are returns or changes, the last value is that of one {series.frequency.unit} "
        f"only; for the whole {frequency.unit}, take the sum."
    ]


def _on_incomplete(periods: Times, frequency: Frequency) -> list[str]:
    if not len(periods):
        return []
    count = f"{len(periods):,} incomplete {frequency.unit}{'s' if len(periods) > 1 else ''}"
    return [f"The conversion leaves out {count}: {some_periods(periods, frequency)}."]
