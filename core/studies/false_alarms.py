"""Steps 3 and 4 of a calibration: how often a rule-of-thumb test rejects series without ARCH.

Each series gets its own fit and its own resampled p-value, as in an analysis. Three things make
thousands of them affordable: series are stacked in one array, their windows are rounded by up to
4% so that they can be smoothed together, and a series stops drawing once it cannot reject any more.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.engine.catalogue import ArchTest, Method
from core.jobs import Job
from core.stats import resampling
from core.stats.bandwidth import rule_of_thumb
from core.stats.regression import AdaptiveFit, kernel_variance, variance_floor

_WINDOWS_PER_DOUBLING = 9
_SERIES_STREAM = 3


@dataclass(frozen=True, eq=False)
class NoArch:
    """Series with this standard deviation and errors drawn from these. `unit` is as in `Engine`."""

    deviation: Floats
    errors: Floats
    unit: float | None
    seed: int

    def series(self, numbers: range) -> Floats:
        stream = resampling.RandomStream(self.seed, _SERIES_STREAM, len(self.deviation))
        return self.deviation * resampling.resample(self.errors, stream.rows(numbers))


def count_rejections(
    source: NoArch,
    numbers: range,
    test: ArchTest,
    gammas: Floats,
    lags: tuple[int, ...],
    level: float,
    draws: int,
    job: Job,
) -> Ints:
    """The rejections among the series with these numbers, by γ and m."""
    series = source.series(numbers)
    n, floor = series.shape[-1], variance_floor(series**2)
    with np.errstate(divide="ignore", invalid="ignore"):
        windows = gammas[:, None] * np.nan_to_num(rule_of_thumb(series**2, 1, source.unit))
    rounded = np.round(_WINDOWS_PER_DOUBLING * np.log2(np.maximum(windows, 1))).astype(np.intp)
    counts = np.zeros((len(gammas), len(lags)), np.intp)
    size = max(1, resampling.BATCH_VALUES // n)
    rng = np.random.default_rng([source.seed, numbers.start])
    for step in np.unique(rounded):
        window = 2 ** (int(step) / _WINDOWS_PER_DOUBLING)
        stack = _Stack(test, lags, window, floor, rng)
        pairs = np.argwhere(rounded == step)
        for first in range(0, len(pairs), size):
            job.check()
            gamma, row = pairs[first : first + size].T
            np.add.at(counts, gamma, stack.rejections(series[row], level, draws))
    return counts


@dataclass(frozen=True)
class _Stack:
    """One test at one window, on many series at once."""

    test: ArchTest
    lags: tuple[int, ...]
    window: float
    floor: float
    rng: np.random.Generator

    def rejections(self, series: Floats, level: float, draws: int) -> Ints:
        fit = self._fit(series)
        observed = self._statistics(fit)
        above, made = np.zeros(observed.shape, np.intp), 0
        undecided = np.arange(len(series))
        while made < draws and len(undecided):
            room = resampling.BATCH_VALUES // (len(undecided) * series.shape[-1])
            count = min(draws - made, max(2, room))
            null = self._draw(fit, undecided, count)
            above[undecided] += resampling.at_or_above(observed[undecided], null).sum(axis=0)
            undecided = np.flatnonzero(((1 + above) / (draws + 1) <= level).any(axis=-1))
            made += count
        return ((1 + above) / (draws + 1) <= level).astype(np.intp)

    def _fit(self, series: Floats) -> AdaptiveFit:
        """Nothing is fitted to the mean, so the series are their own residuals."""
        no_coefficients = np.empty((*series.shape[:-1], 0))
        return AdaptiveFit(
            no_coefficients, series, kernel_variance(series, self.window, self.floor)
        )

    def _statistics(self, fit: AdaptiveFit) -> Floats:
        return self.test.statistic(fit, self.lags)

    def _draw(self, fits: AdaptiveFit, rows: Ints, count: int) -> Floats:
        fit = AdaptiveFit(fits.coefficients[rows], fits.residuals[rows], fits.variance[rows])
        uniforms = self.rng.random((count, *fit.residuals.shape))
        if self.test.method is Method.BOOTSTRAP:
            shocks = resampling.resample(fit.standardised, uniforms)
            shocks *= np.sqrt(fit.variance)
            return self._statistics(self._fit(shocks))
        assert self.test.perturbed
        return self.test.perturbed(fit, resampling.mammen_multipliers(uniforms), self.lags)
