"""Cutting a series to the user's range, and finding its gaps."""

import numpy as np

from core.arrays import Ints, Times
from core.data.periods import Frequency, month_numbers, period_span
from core.data.series import Series
from core.errors import InputError
from core.findings import Finding, change

MOST_DAYS_SKIPPED = 14
# Weekly dates move by a few days around holidays; a missing week makes a step of about 14.
LONGEST_WEEK = 11


def cut(series: Series, start: str | None, end: str | None) -> Series:
    """The part of the series from `start` to `end`, both included."""
    first, stop = 0, len(series)
    if start:
        first = int(np.searchsorted(series.times, period_span(start, series.frequency)[0]))
    if end:
        stop = int(np.searchsorted(series.times, period_span(end, series.frequency)[1]))
    if first >= stop:
        raise InputError(
            f"The sample from {start or 'the start'} to {end or 'the end'} holds no values; "
            f"choose one within {series.span}."
        )
    return series[first:stop]


def holes(series: Series) -> Ints:
    """The index of each value that follows a hole. Non-trading days are not holes."""
    return steps_with_holes(series.times, series.frequency)


def steps_with_holes(times: Times, frequency: Frequency) -> Ints:
    if frequency is Frequency.UNDATED:
        steps, longest = np.diff(times), 1.0
    elif frequency.months:
        steps, longest = np.diff(month_numbers(times)), frequency.months
    else:
        steps = np.diff(times.astype("datetime64[D]").astype(np.intp))
        longest = LONGEST_WEEK if frequency is Frequency.WEEKLY else MOST_DAYS_SKIPPED + 1
        if frequency is Frequency.IRREGULAR and len(steps):
            longest = max(longest, _longest_irregular_step(steps))
    return np.flatnonzero(steps > longest) + 1


def _longest_irregular_step(days: Ints) -> float:
    """Half-yearly or fortnightly data may not miss a beat; events may pause for a while."""
    usual = float(np.median(days))
    evenly_spaced = np.mean(np.abs(days - usual) <= 0.15 * usual) >= 0.8
    return usual * (1.5 if evenly_spaced else 10)


def gap_finding(series: Series) -> Finding | None:
    """Where the first hole is, and how many there are."""
    after = holes(series)
    if not len(after):
        return None
    around = series.period(after[0] - 1), series.period(after[0])
    return change(
        "skipped-gap" if len(after) == 1 else "skipped-gaps", gaps=len(after), around=around
    )


def elapsed(series: Series) -> Ints:
    """The periods from the first value to each, with those that a hole has skipped."""
    steps = np.ones(len(series) - 1, np.intp)
    if len(after := holes(series)):
        times = series.times
        if months := series.frequency.months:
            lengths, usual = np.diff(month_numbers(times)), float(months)
        else:
            lengths = np.diff(times).astype(np.intp)
            unbroken = np.delete(lengths, after - 1)
            usual = float(unbroken.mean() if len(unbroken) else lengths.min())
        steps[after - 1] = np.round(lengths[after - 1] / usual)
    return np.concatenate([[0], np.cumsum(steps)])
