"""Runs tests on one array of values, sharing fits and draws between them.

An analysis, a calibration and a simulation all get their p-values here. An engine keeps what it
has fitted, so it belongs to one thread.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.analysis.catalogue import ArchTest, Method, Rule
from core.arrays import Floats
from core.errors import InputError
from core.jobs import Job
from core.stats import bandwidth, resampling
from core.stats.arch_statistics import chi2_p_value
from core.stats.autoregression import Autoregression
from core.stats.fit import AdaptiveFit, adaptive_fit, least_squares, variance_floor, weighted_fit
from core.stats.smoothing import Smoother

_STREAMS = {Method.BOOTSTRAP: 1, Method.MONTE_CARLO: 2}
_FIRST_LOOK = 100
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
        model: Autoregression,
        unit: float = 1.0,
        true_variance: Floats | None = None,
    ) -> None:
        self.values, self.model, self.unit = values, model, unit
        self.design = model.design(values)
        self.ols = least_squares(self.design)
        self.squares = self.ols.residuals**2
        self.n = len(self.squares)
        self._true_variance = true_variance
        self._searches: dict[Rule, bandwidth.WindowSearch] = {}
        self._fits: dict[float, AdaptiveFit] = {}

    def copy(self) -> Engine:
        """An engine for another thread, which starts with all that this one has worked out."""
        twin = copy.copy(self)
        twin._searches, twin._fits = dict(self._searches), dict(self._fits)
        return twin

    @cached_property
    def floor(self) -> float:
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
        return float(bandwidth.rule_of_thumb(self.squares, gamma, self.unit if raw_units else None))

    def fit(self, window: float) -> AdaptiveFit:
        if window not in self._fits:
            if len(self._fits) == _FITS_KEPT:
                del self._fits[next(iter(self._fits))]
            smoother = Smoother(self.n, window)
            self._fits[window] = adaptive_fit(self.design, self.ols, smoother, self.floor)
        return self._fits[window]

    def run(
        self,
        tests: Sequence[ArchTest],
        window: float | None,
        lags: Sequence[int],
        draws: int,
        seed: int,
        job: Job,
    ) -> list[Outcome]:
        """Tests that have one sampler and one window (None unless they are adaptive)."""
        if tests[0].method is Method.CHI2:
            return [self._against_chi2(test, window, lags) for test in tests]
        assert window is not None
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
            return float(self._against_chi2(test, window, [m]).p_values[0]), 0
        assert window is not None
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
        lags: Sequence[int],
        draws: int,
        seed: int,
        level: float,
        job: Job,
    ) -> NDArray[np.bool_]:
        """Whether each p-value of `run` is at most `level`, by test and m.

        Drawing stops once no further draw could change an answer, which halves a simulation's time.
        """
        if tests[0].method is Method.CHI2:
            # One path in thousands leaves a statistic undefined, and that is no rejection.
            statistics = np.array([self._normalised(test, window, lags) for test in tests])
            return chi2_p_value(np.fmax(statistics, 0), np.array(lags, dtype=float)) <= level
        assert window is not None
        observed, draw = self._resampler(tests, window, lags, seed)
        above, made = np.zeros(observed.shape), 0
        while made < draws and np.any((1 + above) / (draws + 1) <= level):
            batch = range(made, made := min(draws, max(_FIRST_LOOK, made * 8 // 5)))
            above += resampling.at_or_above(observed, draw(batch, job)).sum(axis=0)
        return (1 + above) / (draws + 1) <= level

    def _against_chi2(self, test: ArchTest, window: float | None, lags: Sequence[int]) -> Outcome:
        statistics = self._normalised(test, window, lags)
        _require_defined(test, statistics, least=0)
        return Outcome(statistics, chi2_p_value(statistics, np.array(lags, dtype=float)))

    def _normalised(self, test: ArchTest, window: float | None, lags: Sequence[int]) -> Floats:
        family = test.family
        assert family.standard and family.normalised
        if test.is_standard:
            return np.array([family.standard(self.squares, m) for m in lags])
        fit = self._known_fit() if window is None else self.fit(window)
        return family.normalised(fit, max(lags))[np.subtract(lags, 1)]

    def _known_fit(self) -> AdaptiveFit:
        assert self._true_variance is not None
        return weighted_fit(self.design, self._true_variance)

    def _resampler(
        self, tests: Sequence[ArchTest], window: float, lags: Sequence[int], seed: int
    ) -> tuple[Floats, Callable[[range, Job], Floats]]:
        """The observed statistics by test and m, and a function that draws more like them."""
        fit, method = self.fit(window), tests[0].method
        most, columns = max(lags), np.subtract(lags, 1)

        def plain(fitted: AdaptiveFit) -> Floats:
            values = [test.family.plain(fitted, most) for test in tests]
            return np.stack(values, axis=-2)[..., columns]

        def perturbed(uniforms: Floats) -> Floats:
            multipliers = resampling.mammen_multipliers(uniforms)
            forms = [test.family.perturbed for test in tests]
            values = [form(fit, multipliers, most) for form in forms if form]
            return np.stack(values, axis=-2)[..., columns]

        observed = plain(fit)
        for test, statistics in zip(tests, observed, strict=True):
            _require_defined(test, statistics)
        statistic: Callable[[Floats], Floats] = perturbed
        if method is Method.BOOTSTRAP:
            smoother = Smoother(self.n, window)
            variance = self.fit(tests[0].family.pilot * window).variance
            refit = resampling.Bootstrap(
                self.model, self.values, fit, variance, smoother, self.floor
            )
            statistic = lambda uniforms: plain(refit(uniforms))  # noqa: E731
        stream = resampling.RandomStream(seed, _STREAMS[method], self.n)
        return observed, lambda draws, job: resampling.in_batches(statistic, stream, draws, job)


def _require_defined(test: ArchTest, statistics: Floats, least: float = -np.inf) -> None:
    if not np.all(np.isfinite(statistics) & (statistics >= least)):
        raise InputError(
            f"The statistic of “{test.label}” is undefined because the squared residuals hardly "
            "vary; choose another test, sample or transform."
        )
