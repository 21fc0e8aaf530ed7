"""Runs tests on one array of values, sharing fits and draws between them.

An analysis, a calibration and a simulation all get their p-values here. An engine keeps what it
has fitted. Threads may share one: at worst, two of them work out the same thing.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from core.arrays import Floats, Mask
from core.engine.catalogue import ArchTest, Method, Rule
from core.errors import InputError
from core.jobs import Job
from core.stats import bandwidth, resampling
from core.stats.arch_statistics import Lags, chi2_p_value
from core.stats.autoregression import Autoregression
from core.stats.leverage import leverage_p_value
from core.stats.regression import (
    AdaptiveFit,
    kernel_variance,
    least_squares,
    variance_floor,
    weighted_fit,
)

_STREAMS = {Method.BOOTSTRAP: 1, Method.MONTE_CARLO: 2}
# Where drawing may stop early: the draws before the first look, and their growth between looks.
_FIRST_LOOK, _GROWTH = 100, 1.6
_FITS_KEPT = 8


@dataclass(frozen=True, eq=False)
class Outcome:
    """One test at several m. `null` has a row for each draw and a column for each m."""

    statistics: Floats
    p_values: Floats
    null: Floats | None = None


class Engine:
    """One series under one model of the mean.

    `unit` is the size, in the data's own units, of 1 in `values`. `true_variance` has a value for
    each residual, and is known only in simulations.
    """

    def __init__(
        self,
        values: Floats,
        autoregression: Autoregression,
        unit: float = 1.0,
        true_variance: Floats | None = None,
    ) -> None:
        self.values, self.autoregression, self.unit = values, autoregression, unit
        # The index of each residual among the values, and their number.
        self.rows = autoregression.rows
        self.n = len(self.rows)
        self._true_variance = true_variance
        self._searches: dict[Rule, bandwidth.WindowSearch] = {}
        self._fits: dict[float, AdaptiveFit] = {}

    def without_caches(self) -> Engine:
        """Without the arrays that it has worked out, which it makes again if they are needed."""
        return Engine(self.values, self.autoregression, self.unit, self._true_variance)

    @cached_property
    def design(self) -> Floats:
        return self.autoregression.design(self.values)

    @cached_property
    def ols(self) -> AdaptiveFit:
        """The fit under a constant variance."""
        fit = least_squares(self.design)
        variance = np.broadcast_to(np.mean(fit.residuals**2), self.n)
        return AdaptiveFit(fit.coefficients, fit.residuals, variance)

    @property
    def squares(self) -> Floats:
        """û², the squared OLS residuals."""
        return self.ols.squares

    @cached_property
    def floor(self) -> float:
        """The least value allowed for ĥ²."""
        return variance_floor(self.squares)

    def search(self, rule: Rule, job: Job) -> bandwidth.WindowSearch:
        """The criterion behind `Rule.CV` or `Rule.LIKELIHOOD`."""
        if rule not in self._searches:
            search = {
                Rule.CV: bandwidth.cross_validation,
                Rule.LIKELIHOOD: bandwidth.likelihood_cross_validation,
            }[rule]
            self._searches[rule] = search(self.squares, job)
        return self._searches[rule]

    def thumb_window(self, gamma: float, raw_units: bool) -> float:
        """The rule of thumb's window, in observations."""
        return float(bandwidth.rule_of_thumb(self.squares, gamma, self.unit if raw_units else None))

    def fit(self, window: float) -> AdaptiveFit:
        """The adaptive least squares fit, with the variance smoothed over `window`."""
        if (fit := self._fits.get(window)) is None:
            variance = kernel_variance(self.ols.residuals, window, self.floor)
            fit = weighted_fit(self.design, variance)
            # Replaced rather than changed, since another thread may be reading it.
            self._fits = dict([*self._fits.items(), (window, fit)][-_FITS_KEPT:])
        return fit

    def fit_for(self, test: ArchTest, window: float | None) -> AdaptiveFit:
        """The fit that a test's statistic is of: at its window, or else by its rule."""
        if window is not None:
            return self.fit(window)
        if test.rule is not Rule.KNOWN:
            return self.ols
        assert self._true_variance is not None
        return weighted_fit(self.design, self._true_variance)

    def run(
        self,
        tests: Sequence[ArchTest],
        window: float | None,
        lags: Lags,
        draws: int,
        seed: int,
        job: Job,
    ) -> list[Outcome]:
        """Tests that have one sampler and one window (None unless they are adaptive)."""
        if not tests[0].is_resampled:
            return [self._asymptotic(test, window, lags) for test in tests]
        observed, draw = self._resampler(tests, window, lags, seed)
        null = draw(range(draws), job)
        p_values = resampling.resampled_p_value(observed, null)
        return [Outcome(observed[i], p_values[i], null[:, i]) for i in range(len(tests))]

    def p_value_until(
        self,
        settled: Callable[[float, int], bool],
        test: ArchTest,
        window: float | None,
        m: int,
        draws: int,
        seed: int,
        job: Job,
    ) -> tuple[float, int]:
        """A p-value and its number of draws, which doubles until `settled(p, draws so far)`."""
        if not test.is_resampled:
            return float(self._asymptotic(test, window, [m]).p_values[0]), 0
        observed, draw = self._resampler([test], window, [m], seed)
        null = draw(range(min(_FIRST_LOOK, draws)), job)
        while True:
            p_value = resampling.resampled_p_value(observed, null).item()
            if len(null) == draws or settled(p_value, len(null)):
                return p_value, len(null)
            null = np.concatenate([null, draw(range(len(null), min(2 * len(null), draws)), job)])

    def rejections(
        self,
        tests: Sequence[ArchTest],
        window: float | None,
        lags: Lags,
        draws: int,
        seed: int,
        level: float,
        job: Job,
    ) -> Mask:
        """Whether each p-value of `run` is at most `level`, by test and m.

        Drawing stops once no further draw could change an answer, which halves a simulation's time.
        """
        if tests[0].method is Method.CHI2:
            # One path in thousands leaves a statistic undefined, and that is no rejection.
            statistics = [test.statistic(self.fit_for(test, window), lags) for test in tests]
            return chi2_p_value(np.fmax(statistics, 0), lags) <= level
        if tests[0].method is Method.NORMAL:
            return np.array(
                [self._asymptotic(test, window, lags).p_values <= level for test in tests]
            )
        observed, draw = self._resampler(tests, window, lags, seed)
        above, made = np.zeros(observed.shape), 0
        while made < draws and np.any((1 + above) / (draws + 1) <= level):
            batch = range(made, min(draws, max(_FIRST_LOOK, int(_GROWTH * made))))
            above += np.count_nonzero(resampling.at_or_above(observed, draw(batch, job)), axis=0)
            made = batch.stop
        return (1 + above) / (draws + 1) <= level

    def _asymptotic(self, test: ArchTest, window: float | None, lags: Lags) -> Outcome:
        statistics = test.statistic(self.fit_for(test, window), lags)
        if test.method is Method.NORMAL:
            return Outcome(statistics, np.array([leverage_p_value(one) for one in statistics]))
        _require_defined(test, statistics, least=0)
        return Outcome(statistics, chi2_p_value(statistics, lags))

    def _resampler(
        self, tests: Sequence[ArchTest], window: float | None, lags: Lags, seed: int
    ) -> tuple[Floats, Callable[[range, Job], Floats]]:
        """The observed statistics by test and m, and a function that draws more like them."""
        assert window is not None
        fit, (method, pilot) = self.fit(window), tests[0].sampler

        def statistics_of(fitted: AdaptiveFit) -> Floats:
            return np.stack([test.statistic(fitted, lags) for test in tests], axis=-2)

        observed = statistics_of(fit)
        for test, statistics in zip(tests, observed, strict=True):
            _require_defined(test, statistics)

        if method is Method.BOOTSTRAP:
            variance = self.fit(pilot * window).variance
            bootstrap = resampling.Bootstrap(
                self.autoregression, self.values, fit, variance, window, self.floor
            )

            def resampled(uniforms: Floats) -> Floats:
                return statistics_of(bootstrap(uniforms))
        else:
            forms = [test.perturbed for test in tests if test.perturbed]

            def resampled(uniforms: Floats) -> Floats:
                multipliers = resampling.mammen_multipliers(uniforms)
                return np.stack([form(fit, multipliers, lags) for form in forms], axis=-2)

        stream = resampling.RandomStream(seed, _STREAMS[method], self.n)
        return observed, partial(resampling.in_batches, resampled, stream)


def _require_defined(test: ArchTest, statistics: Floats, least: float = -np.inf) -> None:
    if not np.all(np.isfinite(statistics) & (statistics >= least)):
        raise InputError(
            f"The statistic of “{test.label}” is undefined because the squared residuals hardly "
            "vary; choose another test, sample or transform."
        )
