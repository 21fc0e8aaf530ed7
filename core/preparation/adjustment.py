"""The part of a transformed series that its seasons and its calendar explain."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, Times
from core.data.periods import month_numbers, season_numbers
from core.data.series import Series
from core.preparation.calendar import Calendar, CalendarTerm


class Seasons(NamedTuple):
    """A seasonal pattern, as `core.stats.seasonal` describes it."""

    # The share of a season's mean that lasts to the next year. At 1 the pattern is fixed.
    theta: float
    # Each season's mean less the series' own, in every year from the first to the one after the
    # last. A season's last row is its mean at the end of the sample.
    by_year: Floats
    # The mean of the adjusted series.
    centre: float
    # The largest error that a later value may count with.
    largest_error: float

    def move(self, adjusted: Floats) -> Floats:
        """The change in a season's mean after those adjusted values."""
        errors = adjusted - self.centre
        return (1 - self.theta) * np.clip(errors, -self.largest_error, self.largest_error)


def years_and_seasons(series: Series) -> tuple[Ints, Ints]:
    """The row and the column of each value in `Seasons.by_year`."""
    years = month_numbers(series.times) // 12
    return years - years[0], season_numbers(series.times, series.frequency.seasons or 1)


@dataclass(frozen=True, eq=False)
class Adjustment:
    """The adjusted series is the transformed one less these `effects`."""

    effects: Floats = field(repr=False)
    seasons: Seasons | None
    calendar: Calendar
    # The coefficient of each term of the calendar.
    terms: dict[CalendarTerm, float]
    # The effects at a slower and a faster Θ that the data allow too. Projects do not store them.
    rivals: tuple[Floats, ...] = field(default=(), repr=False)

    @property
    def calendar_effects(self) -> list[str]:
        """The causes that the calendar has, the strongest first."""
        return list(dict.fromkeys(term.effect for term in self.terms))

    def of_the_calendar(self, times: Times) -> Floats:
        coefficients = np.array(list(self.terms.values()))
        return coefficients @ self.calendar.regressors(list(self.terms), times)

    def removed(self, times: Times, transformed: Floats) -> Floats:
        """The adjusted values at times after the sample, each from what came before it."""
        return self._carried_on(times, transformed, is_adjusted=False)

    def restored(self, times: Times, adjusted: Floats) -> Floats:
        """The transformed values at times after the sample. There may be a path in each row."""
        return self._carried_on(times, adjusted, is_adjusted=True)

    def _carried_on(self, times: Times, values: Floats, is_adjusted: bool) -> Floats:
        sign = 1 if is_adjusted else -1
        result = values + sign * self.of_the_calendar(times)
        if not self.seasons:
            return result
        means = list(self.seasons.by_year[-1])
        for step, season in enumerate(season_numbers(times, len(means)).tolist()):
            result[..., step] += sign * means[season]
            adjusted = (values if is_adjusted else result)[..., step]
            means[season] = means[season] + self.seasons.move(adjusted)
        return result
