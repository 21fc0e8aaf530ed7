"""Finds the seasons, the calendar effects and the lockdowns that a transformed series shows.

Each can hide the others, so all are estimated in turn, a few times over.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, Mask, group_medians, sliding
from core.data.lockdowns import lockdown_rows, may_be_locked_down
from core.data.sample import elapsed
from core.data.series import Series
from core.data.transforms import Transform
from core.engine.settings import Settings
from core.errors import InputError
from core.preparation.adjustment import Adjustment, Seasons, years_and_seasons
from core.preparation.calendar import Calendar, CalendarTerm, chosen_terms
from core.stats.disturbances import are_mostly_equal, flat_spells
from core.stats.seasonal import (
    LARGEST_ERROR,
    Noise,
    SeasonalFit,
    SeasonalRegression,
    seasonal_p_value,
)

_SIGNIFICANCE = 0.001
_YEARS_FOR_SEASONS, _YEARS_FOR_THE_CALENDAR, _YEARS_TO_EVOLVE = 3, 5, 6
_THETAS = (1.0, 0.93, 0.85, 0.76, 0.66, 0.55, 0.43, 0.3)
# It follows a pattern that changes abruptly, whose new values would otherwise look like outliers.
_FIRST_THETA = 0.66
# In deviance: what evolving must gain over a fixed pattern, and the 99% range of Θ.
_PRICE_OF_EVOLVING, _PLAUSIBLE = 3.0, 6.6
# The order of the noise, by the number of seasons. A longer one could imitate the seasons.
_ORDERS = {4: 2, 12: 3}
_ROUNDS = 2
_YEARS_OF_A_LOCAL_MEDIAN = 6
# Of the series' range. Errors below this are rounding.
_NEGLIGIBLE = 1e-9


class Found(NamedTuple):
    adjustment: Adjustment | None = None
    lockdowns: range = range(0)


def found_in(
    series: Series,
    transform: Transform,
    after_gaps: Sequence[int],
    replaced: Sequence[int],
    settings: Settings,
) -> Found:
    """Flat spells, and the values at the indices `replaced`, have no part in it."""
    seasons = series.frequency.seasons
    if not seasons:
        if settings.seasonal or settings.calendar:
            raise InputError(
                f"Seasons and working days need monthly or quarterly dates, and this series is "
                f"{series.frequency}; turn the seasonal settings off."
            )
        return Found()
    is_real = np.ones(len(series), bool)
    is_real[[*replaced, *(t for spell in flat_spells(series.values) for t in spell)]] = False
    is_used = is_real & ~may_be_locked_down(series)
    if is_used.sum() < 2 * seasons or are_mostly_equal(series.values[is_used]):
        return Found()
    return _Search(series, transform, after_gaps, settings, is_real).run()


class _Search:
    def __init__(
        self,
        series: Series,
        transform: Transform,
        after_gaps: Sequence[int],
        settings: Settings,
        is_real: Mask,
    ) -> None:
        self._series, self._after_gaps, self._settings = series, after_gaps, settings
        self._seasons = series.frequency.seasons or 1
        self._years, self._season = years_and_seasons(series)
        self._calendar = Calendar(series.frequency, transform, settings.country)
        # Values near 1 neither overflow nor swamp the ridge.
        self._unit = float(np.ptp(series.values))
        self._middle = float(np.median(series.values))
        self._values = (series.values - self._middle) / self._unit
        # The user's regressors and trend keep what they explain, even if they are seasonal.
        rows = [regressor.on(series) for regressor in settings.mean_regressor]
        rows += [elapsed(series).astype(float)] if settings.trend else []
        self._known = np.reshape([row - row.mean() for row in rows], (len(rows), len(series)))
        self._is_real = is_real
        self._is_used = is_real & ~may_be_locked_down(series)
        self._rounds_of_seasons = np.bincount(self._season[is_real], minlength=self._seasons).min()
        self._terms: list[CalendarTerm] = []
        self._regressors = self._known

    def run(self) -> Found:
        is_seasonal = self._is_seasonal()
        # Without seasons, every value is of one season, whose mean is fixed.
        season = self._season if is_seasonal else np.zeros_like(self._season)
        # Seasonal dummies that the user has asked for are left to the mean, which reports them.
        has_seasons = is_seasonal and not self._settings.seasonal
        can_evolve = has_seasons and self._rounds_of_seasons >= _YEARS_TO_EVOLVE
        theta = _FIRST_THETA if can_evolve else 1.0
        errors = self._values - group_medians(self._values, season)
        noise = self._noise(errors)
        if can_evolve:
            errors = SeasonalRegression(season, theta, noise).fit(self._values, self._known).errors
            noise = self._noise(errors)
        for _ in range(_ROUNDS):
            regression = SeasonalRegression(season, theta, noise)
            self._choose_calendar(regression, is_seasonal)
            errors = regression.fit(self._values, self._regressors).errors
            lockdowns = self._find_lockdowns(errors)
            if not (is_seasonal or self._terms):
                return Found(None, lockdowns)
            noise = self._noise(errors)
            fits = self._fits(season, _THETAS if can_evolve else [theta], noise)
            prices = {
                one: fit.deviance + _PRICE_OF_EVOLVING * (one < 1) for one, fit in fits.items()
            }
            theta = min(prices, key=prices.__getitem__)
        plausible = [one for one in fits if fits[one].deviance < fits[theta].deviance + _PLAUSIBLE]
        rivals = [fits[one] for one in sorted({min(plausible), max(plausible)} - {theta})]
        return Found(self._adjustment(has_seasons, theta, fits[theta], rivals, noise), lockdowns)

    def _wanted(self, choice: bool | None, years: int) -> bool:
        """Left to the data, it is tried in a long enough sample whose mean has a constant."""
        if choice is None:
            return self._settings.intercept and self._rounds_of_seasons >= years
        return choice

    def _is_seasonal(self) -> bool:
        choice = self._settings.seasonal
        if not (self._wanted(choice, _YEARS_FOR_SEASONS) and self._rounds_of_seasons):
            return False
        if choice:
            return True
        errors = self._values - group_medians(self._values, self._season)
        # The test takes the mean to be constant, so a shift or a trend must be out.
        drift = self._local_median(errors)
        regression = SeasonalRegression(self._season, 1.0, self._noise(errors - drift))
        fit = regression.fit(self._values - drift, self._known)
        left = fit.means + fit.errors
        return seasonal_p_value(left, self._season, self._noise(fit.errors)) <= _SIGNIFICANCE

    def _local_median(self, errors: Floats) -> Floats:
        width = min(_YEARS_OF_A_LOCAL_MEDIAN * self._seasons + 1, len(errors))
        medians = np.partition(sliding(errors, width), width // 2, axis=-1)[:, width // 2]
        return np.pad(medians, (width // 2, (width - 1) // 2), "edge")

    def _noise(self, errors: Floats) -> Noise:
        errors = np.where(np.abs(errors) > _NEGLIGIBLE, errors, 0)
        return Noise.of(errors, _ORDERS[self._seasons], self._after_gaps, self._is_used)

    def _fits(
        self, season: Ints, thetas: Sequence[float], noise: Noise
    ) -> dict[float, SeasonalFit]:
        return {
            theta: SeasonalRegression(season, theta, noise).fit(self._values, self._regressors)
            for theta in thetas
        }

    def _choose_calendar(self, regression: SeasonalRegression, is_seasonal: bool) -> None:
        choice = self._settings.calendar
        if not self._wanted(choice, 0 if self._settings.country else _YEARS_FOR_THE_CALENDAR):
            return
        candidates = self._calendar.candidates(is_seasonal)
        rows = self._calendar.regressors(candidates, self._series.times)
        selection = regression.selection(self._values, self._known, rows)
        places = list(chosen_terms(candidates, selection, is_seasonal, bool(choice), self._series))
        self._terms = [candidates[place] for place in places]
        self._regressors = np.vstack([self._known, rows[places]])

    def _find_lockdowns(self, errors: Floats) -> range:
        """From then on only they are left out, and not all the months that they might have."""
        lockdowns = range(0)
        are_wanted = self._settings.lockdowns and self._settings.set_aside
        if are_wanted and may_be_locked_down(self._series).any():
            errors = errors - self._local_median(errors)
            noise = self._noise(errors)
            innovations = noise.innovations(errors) * self._is_real
            lockdowns = lockdown_rows(self._series, innovations / noise.deviation)
        self._is_used = self._is_real.copy()
        self._is_used[lockdowns] = False
        return lockdowns

    def _adjustment(
        self,
        has_seasons: bool,
        theta: float,
        fit: SeasonalFit,
        rivals: Sequence[SeasonalFit],
        noise: Noise,
    ) -> Adjustment | None:
        if not (has_seasons or self._terms):
            return None
        own = slice(len(self._known), None)

        def effects(fit: SeasonalFit) -> Floats:
            total = fit.coefficients[own] @ self._regressors[own]
            if has_seasons:
                innovations = noise.innovations(fit.errors) * noise.trust
                total += fit.means - fit.means.mean()
                total -= (fit.corrections - 1) * innovations
            return self._unit * total

        seasons = None
        if has_seasons:
            by_year = self._by_year(fit, (1 - theta) * noise.trust) - fit.means.mean()
            seasons = Seasons(
                theta,
                self._unit * by_year,
                self._middle + self._unit * float(fit.means.mean()),
                self._unit * LARGEST_ERROR * noise.inflation * float(noise.deviation[-1]),
            )
        coefficients = (self._unit * fit.coefficients[own]).tolist()
        terms = dict(zip(self._terms, coefficients, strict=True))
        return Adjustment(effects(fit), seasons, self._calendar, terms, tuple(map(effects, rivals)))

    def _by_year(self, fit: SeasonalFit, gains: Floats) -> Floats:
        """A year that lacks a season has the mean that the season is next expected at."""
        every_year, columns = np.arange(self._years[-1] + 2), []
        for season in range(self._seasons):
            rows = np.flatnonzero(self._season == season)
            last = fit.means[rows[-1]] + gains[rows[-1]] * fit.errors[rows[-1]]
            means = np.append(fit.means[rows], last)
            columns.append(means[self._years[rows].searchsorted(every_year)])
        return np.column_stack(columns)
