"""The frequency that a set of times shows."""

import numpy as np

from core.arrays import Ints, Times
from core.data.periods import Frequency, month_numbers, stamped
from core.data.sample import steps_with_holes
from core.reading.cells.date_forms import Grain

# The days from one observation to the next; trading calendars move them by a few.
_STEPS = {
    Frequency.WEEKLY: (5, 9),
    Frequency.MONTHLY: (25, 36),
    Frequency.QUARTERLY: (84, 98),
    Frequency.ANNUAL: (355, 376),
}


def distinct(values: Times) -> Times:
    """Like `np.unique`, by a sort that lets other threads run."""
    ordered = np.sort(values)
    return ordered[np.r_[True, ordered[1:] != ordered[:-1]]] if len(ordered) else ordered


def infer_frequency(times: Times, grain: Grain) -> Frequency:
    if grain is Grain.YEAR:
        return Frequency.ANNUAL
    times = distinct(times)
    if grain is not Grain.DAY:
        written = Frequency.MONTHLY if grain is Grain.MONTH else Frequency.QUARTERLY
        return _by_months(np.diff(month_numbers(times))) if len(times) > 3 else written
    days = times.astype("datetime64[D]")
    steps = np.diff(days).astype(np.intp)
    if not len(steps):
        return Frequency.DAILY
    if np.mean(steps == 0) > 0.1:
        return Frequency.IRREGULAR
    if np.mean(steps == 1) >= 0.3:
        return Frequency.DAILY
    months = np.diff(month_numbers(times))
    day_of_month = days - days.astype("datetime64[M]")
    month_end = month_numbers(days + 1) != month_numbers(days)
    if months.all() and (month_end.all() or (day_of_month == day_of_month[0]).all()):
        return _by_months(months)
    for frequency, (least, most) in _STEPS.items():
        if np.mean((steps >= least) & (steps <= most)) > 0.6:
            # Four-weekly dates, or monthly ones followed by weekly, share too many months.
            crowded = frequency.months and np.mean(months == 0) > 0.05 + 1 / len(months)
            return Frequency.IRREGULAR if crowded else frequency
    return Frequency.WEEKLY if np.all(steps % 7 == 0) and 7 in steps else Frequency.IRREGULAR


def _by_months(steps: Ints) -> Frequency:
    step = int(np.gcd.reduce(steps))
    if step % 12 == 0:
        return Frequency.ANNUAL
    return {1: Frequency.MONTHLY, 3: Frequency.QUARTERLY}.get(step, Frequency.IRREGULAR)


def disorder(times: Times, grain: Grain) -> tuple[int, int]:
    """How far times are from a calendar: the gaps among them, and the turns in their order."""
    frequency = infer_frequency(times, grain)
    ordered = distinct(stamped(times, frequency))
    gaps = len(steps_with_holes(ordered, frequency))
    if frequency is Frequency.IRREGULAR:
        steps = np.diff(ordered)
        even = len(steps) and np.mean(steps == np.sort(steps)[len(steps) // 2]) > 0.5
        gaps = gaps if even else max(gaps, len(steps) // 2)
    forward, back = np.sum(times[1:] > times[:-1]), np.sum(times[1:] < times[:-1])
    return gaps, int(min(forward, back))
