"""Values that were never observed: zero prices, filled-in dates and running totals.

Each would pass for ARCH or for a changing variance, so it is undone before the transform.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Mask
from core.data.periods import (
    MONTHS,
    Frequency,
    month_numbers,
    season_numbers,
    stamped,
    weekday_numbers,
)
from core.data.series import Series
from core.findings import Finding, change

_IN_A_NOTE = {
    "zeros": "Zero prices were left out first ({count:,}, from {periods[0]})",
    "filled": "{count:,} values that had been filled in were left out first",
    "year-to-date": "Year-to-date totals were first turned into each period’s own amount",
}
_IN_A_NOTE |= {"many-zeros": _IN_A_NOTE["zeros"], "filled-weekends": _IN_A_NOTE["filled"]}

# A price stands at least this many of its usual steps above zero. A rate that reaches 0 does not.
_STEPS_ABOVE_ZERO = 10
_NEIGHBOURS, _ZEROS_NAMED = 20, 3

_FILLED = (Frequency.DAILY, Frequency.MONTHLY, Frequency.QUARTERLY)
# From Monday as 0. Two days come before one, so that the whole weekend is found.
_WEEKENDS = ((5, 6), (4, 5), (3, 4), (6,), (5,), (4,))
_FEWEST_OF_EACH = 12
# This share of the filled values must follow the rule, and this share of the real ones must not.
_NEARLY_ALL, _HALF = 0.95, 0.5
# Rounding bends a straight line a little: by up to this share of the bend at a real value.
_STRAIGHT = 0.25

_FEWEST_RESTARTS = 3
# A year's first total is within this factor of the flows that follow it.
_LIKE_A_FLOW = 3


class Repair(NamedTuple):
    series: Series
    finding: Finding


def repaired(series: Series) -> tuple[Series, tuple[Finding, ...]]:
    """The values that were observed, and a finding for each thing that was undone."""
    findings = []
    for undo in (_without_zero_prices, _without_filled_values, _as_flows):
        if repair := undo(series):
            series = repair.series
            findings.append(repair.finding)
    return series, tuple(findings)


def as_a_source(series: Series, remedy: str) -> Series:
    """Repaired for a formula or a conversion, in whose result the faults could no longer be seen.

    A note tells each repair, and ends with the `remedy`.
    """
    mended, findings = repaired(series)
    told = (_IN_A_NOTE[finding.kind.removeprefix("prepared.")] for finding in findings)
    notes = (
        f"{text.format(**one.facts)}; {remedy}." for text, one in zip(told, findings, strict=True)
    )
    return replace(mended, notes=(*series.notes, *notes)) if findings else series


def _without_zero_prices(series: Series) -> Repair | None:
    values = series.values
    zeros, positive = np.flatnonzero(values == 0), np.flatnonzero(values > 0)
    if not len(zeros) or values.min() < 0 or len(positive) < max(len(zeros), _NEIGHBOURS):
        return None
    for place in np.unique(np.searchsorted(positive, zeros)):
        near = values[positive[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS]]
        beside = values[positive[max(0, place - 1) : place + 1]]
        steps = np.abs(np.diff(near))
        if not steps.any() or beside.min() < _STEPS_ABOVE_ZERO * np.median(steps[steps > 0]):
            return None
    periods = tuple(series.period(t) for t in zeros[:_ZEROS_NAMED])
    kind = "zeros" if len(zeros) <= _ZEROS_NAMED else "many-zeros"
    return Repair(series[positive], change(kind, count=len(zeros), periods=periods))


def _without_filled_values(series: Series) -> Repair | None:
    if series.frequency not in _FILLED or len(series) < 2 * _FEWEST_OF_EACH:
        return None
    signs = _SignsOfFilling.of(series)
    for frequency, is_real in _possibly_real(series):
        if way := signs.way_of_filling(is_real[1:-1]):
            real = series[np.flatnonzero(is_real)]
            real = replace(real, times=stamped(real.times, frequency), frequency=frequency)
            kind = "filled-weekends" if frequency is Frequency.DAILY else "filled"
            facts = {"count": len(series) - len(real), "unit": frequency.unit}
            return Repair(real, change(kind, way=f"filling.{way}", **facts))
    return None


def _possibly_real(series: Series) -> Iterator[tuple[Frequency, Mask]]:
    """Each calendar on which the series may have been observed, the coarsest first."""
    if months := series.frequency.months:
        for coarser in (Frequency.ANNUAL, Frequency.QUARTERLY):
            length = coarser.months or 0
            if length > months:
                place = month_numbers(series.times) % length
                yield from ((coarser, place == one) for one in range(0, length, months))
    elif series.frequency is Frequency.DAILY:
        is_new_month = np.diff(month_numbers(series.times)) > 0
        yield Frequency.MONTHLY, np.append(True, is_new_month)
        yield Frequency.MONTHLY, np.append(is_new_month, True)
        weekdays = weekday_numbers(series.times)
        yield from ((Frequency.WEEKLY, weekdays == day) for day in range(7))
        yield from ((Frequency.DAILY, ~np.isin(weekdays, weekend)) for weekend in _WEEKENDS)


class _SignsOfFilling(NamedTuple):
    """For each value but the first and the last."""

    # Each way of filling in exact values, and whether the value could have come from it.
    exact: list[tuple[str, Mask]]
    # How far the series bends there: by rows, and by the time between them.
    bends: list[Floats]

    @classmethod
    def of(cls, series: Series) -> _SignsOfFilling:
        before, value, after = series.values[:-2], series.values[1:-1], series.values[2:]
        exact = [("zero", value == 0), ("repeated", value == before), ("repeated", value == after)]
        steps = np.diff(series.values)
        slopes = steps, steps / np.diff(series.times).astype(float)
        return cls(exact, [np.abs(np.diff(slope)) for slope in slopes])

    def way_of_filling(self, is_real: Mask) -> str | None:
        """How the other values were made up from the real ones, if they were."""
        real = np.count_nonzero(is_real)
        others = len(is_real) - real
        if min(real, others) < _FEWEST_OF_EACH:
            return None
        straight = [
            ("interpolated", bend < _STRAIGHT * np.median(bend[is_real])) for bend in self.bends
        ]
        for way, follows in (*self.exact, *straight):
            of_the_real = np.count_nonzero(follows & is_real)
            of_the_others = np.count_nonzero(follows) - of_the_real
            if of_the_others >= _NEARLY_ALL * others and of_the_real < _HALF * real:
                return way
        return None


def _as_flows(series: Series) -> Repair | None:
    """For totals that grow through each year, and then start again."""
    seasons, months = series.frequency.seasons, series.frequency.months
    if not (seasons and months) or len(series) <= _FEWEST_RESTARTS * seasons:
        return None
    values, season = series.values, season_numbers(series.times, seasons)
    steps = np.diff(values, prepend=values[0])
    follows_on = np.append(False, np.diff(month_numbers(series.times)) == months)
    falls = np.bincount(season[follows_on & (steps < 0)], minlength=seasons)
    first = int(falls.argmax())
    is_restart = season == first
    restarts, within = follows_on & is_restart, follows_on & ~is_restart
    if falls[first] < _FEWEST_RESTARTS or not within.any():
        return None
    # The last total of a year is several times the next one, which is a single flow.
    starts_afresh = values[restarts] < -steps[restarts]
    flow, first_total = np.median(steps[within]), np.median(values[restarts])
    if not (
        starts_afresh.mean() > _HALF
        and np.mean(steps[within] >= 0) >= _NEARLY_ALL
        and flow / _LIKE_A_FLOW < first_total < flow * _LIKE_A_FLOW
    ):
        return None
    flows = replace(series, values=np.where(is_restart, values, steps))
    finding = change("year-to-date", month=MONTHS[first * months])
    return Repair(flows[np.flatnonzero(is_restart | within)], finding)
