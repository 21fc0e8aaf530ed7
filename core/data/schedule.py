"""When the next values will come, judged by the recent ones. Holidays are not foreseen."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from core.arrays import Times
from core.data.periods import Frequency, weekday_numbers

_RECENT_WEEKS = 13
# A weekday or a time of day is usual if it has this share of the commonest one's values.
_USUAL = 0.5
# The share of the recent values that a session must hold.
_REGULAR = 0.9
# Without holidays, as is the custom; and for a market that never closes.
_YEAR_OF_FIVE_DAY_WEEKS, _WHOLE_YEAR = 252, 365


class Schedule(NamedTuple):
    """The trading week and the session."""

    # Whether each day from Monday has values.
    weekdays: tuple[bool, ...]
    # The time after midnight of each of a day's values.
    session: Times

    @property
    def periods_a_year(self) -> int:
        days_a_week = sum(self.weekdays)
        days = _WHOLE_YEAR if days_a_week == 7 else round(_YEAR_OF_FIVE_DAY_WEEKS * days_a_week / 5)
        return days * len(self.session)

    def after(self, last: np.datetime64, count: int) -> Times:
        offsets = np.arange(count // len(self.session) + 2)
        day = last.astype("datetime64[D]")
        days = np.busday_offset(day, offsets, "forward", weekmask=list(self.weekdays))
        times = np.add.outer(days, self.session).ravel()
        return times[times > last][:count]


def schedule_of(times: Times, frequency: Frequency) -> Schedule | None:
    """For daily values, and for those that come at set times within the day."""
    if frequency not in (Frequency.DAILY, Frequency.IRREGULAR):
        return None
    recent = times[times > times[-1] - np.timedelta64(_RECENT_WEEKS, "W")]
    days = recent.astype("datetime64[D]")
    times_of_day, counts = np.unique(recent - days, return_counts=True)
    is_usual = counts >= _USUAL * counts.max()
    if frequency is Frequency.IRREGULAR:
        comes_round = counts.max() >= max(2, _USUAL * len(np.unique(days)))
        holds_the_values = counts[is_usual].sum() >= _REGULAR * len(recent)
        if not (comes_round and holds_the_values) or np.count_nonzero(is_usual) < 2:
            return None
    seen = np.bincount(weekday_numbers(np.unique(days)), minlength=7)
    # In under a week of data, a day may be missing only because it has not come yet.
    passed = np.bincount(weekday_numbers(np.arange(days[0], days[-1] + 1)), minlength=7)
    shares = np.where(passed > 0, seen / np.maximum(passed, 1), np.arange(7) < 5)
    return Schedule(tuple((shares >= _USUAL * shares.max()).tolist()), times_of_day[is_usual])


def following(times: Times, frequency: Frequency, count: int) -> Times:
    """The next times. Where those are anyone's guess, they are the usual step apart."""
    steps = np.arange(1, count + 1)
    if frequency.months:
        return (times[-1].astype("datetime64[M]") + frequency.months * steps).astype(times.dtype)
    if schedule := schedule_of(times, frequency):
        return schedule.after(times[-1], count).astype(times.dtype)
    gaps = np.sort(np.diff(times))
    return times[-1] + gaps[len(gaps) // 2] * steps


def is_regular(times: Times, frequency: Frequency) -> bool:
    """Whether the values come at even steps, at least while the market is open."""
    if frequency is not Frequency.IRREGULAR:
        return True
    return not np.ptp(np.diff(times)) or schedule_of(times, frequency) is not None
