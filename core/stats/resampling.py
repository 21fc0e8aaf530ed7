"""Null distributions by the bootstrap and by Monte Carlo multipliers.

Draw i always uses the same stretch of one random stream. So a p-value does not depend on the
batch size or the number of threads, and asking for more draws extends the earlier ones.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Mask
from core.jobs import Job
from core.stats.autoregression import Autoregression
from core.stats.regression import AdaptiveFit, kernel_variance

# Large enough that NumPy, not Python, takes the time; small enough to stay in the cache.
BATCH_VALUES = 40_000
# A job without helpers is often one of many, and at each call it may wait for the interpreter.
_LONE_BATCH_VALUES = 250_000
_ROOT5 = math.sqrt(5)
_MAMMEN_VALUES = np.array([(1 - _ROOT5) / 2, (1 + _ROOT5) / 2])
# Rounding must not decide whether a draw that equals the observed value counts.
_TIE = 1e-10

# glibc hands a freed batch back to the system, and faulting it in again takes a third of the
# time. Once it has seen one large block freed, it keeps smaller ones.
np.empty(30_000_000, np.uint8)


@dataclass(frozen=True)
class RandomStream:
    """Rows of `length` uniform numbers, each reachable by its index."""

    seed: int
    purpose: int
    length: int

    def rows(self, indices: range) -> Floats:
        """The same numbers, however the indices are split among calls."""
        bits = np.random.PCG64([self.seed, self.purpose]).advance(indices.start * self.length)
        return np.random.Generator(bits).random((len(indices), self.length))


def in_batches(
    statistic: Callable[[Floats], Floats], stream: RandomStream, draws: range, job: Job
) -> Floats:
    """`statistic` of each of the stream's rows in `draws`, stacked along the first axis."""
    size = max(1, (_LONE_BATCH_VALUES if job.workers == 1 else BATCH_VALUES) // stream.length)
    batches = [draws[first : first + size] for first in range(0, len(draws), size)]
    return np.concatenate(job.map(lambda batch, _: statistic(stream.rows(batch)), batches))


def mammen_multipliers(uniforms: Floats) -> Floats:
    """Two-point variables with mean 0, and variance and third moment 1: section 6, step (a)."""
    is_high = uniforms >= (_ROOT5 + 1) / (2 * _ROOT5)
    # Twice as fast as `np.where`.
    return _MAMMEN_VALUES.take(is_high.view(np.uint8))


def resample(values: Floats, uniforms: Floats) -> Floats:
    """Draws with replacement from `values`; from each row by itself, if it has several."""
    n = values.shape[-1]
    picks = (uniforms * n).astype(np.intp)
    if values.ndim > 1:
        picks += np.arange(0, values.size, n)[:, None]
    return values.take(picks)


class Bootstrap:
    """Turns rows of uniform numbers into series with the fitted variance and no ARCH, refitted.

    These are steps 1 to 4 of section 6.
    The shocks are the fit's standardised residuals, resampled, times the root of `variance`.
    An explosive autoregression would overflow, so then the observed regressors are kept instead.
    """

    def __init__(
        self,
        autoregression: Autoregression,
        series: Floats,
        fit: AdaptiveFit,
        variance: Floats,
        window: float,
        floor: float,
    ) -> None:
        self._autoregression, self._series = autoregression, series
        self._window, self._floor = window, floor
        self._errors = fit.standardised
        self._deviation = np.sqrt(variance)
        self._coefficients = fit.coefficients
        is_stable = autoregression.largest_root(fit.coefficients) <= 1
        self._is_recursive = autoregression.order > 0 and is_stable

    def __call__(self, uniforms: Floats) -> AdaptiveFit:
        autoregression = self._autoregression
        shocks = resample(self._errors, uniforms)
        shocks *= self._deviation
        if self._is_recursive:
            series = autoregression.simulate(self._coefficients, self._series, shocks)
        else:
            series = np.broadcast_to(self._series, (len(shocks), len(self._series)))
        # x* differs from its shocks by a combination of the regressors, so both leave the same
        # residuals; the shocks leave them without cancellation.
        ols = autoregression.regress_many(series, shocks)
        variance = kernel_variance(ols.residuals, self._window, self._floor)
        als = autoregression.regress_many(series, shocks, variance)
        return AdaptiveFit(als.coefficients, als.residuals, variance)


def at_or_above(observed: Floats, null: Floats) -> Mask:
    """Which draws count against a rejection. An undefined one does."""
    return ~(null < observed - _TIE * np.abs(observed))


def resampled_p_value(observed: Floats, null: Floats) -> Floats:
    """(1 + draws at or above the observed)/(draws + 1): section 6, steps 7 and (d)."""
    return (1 + np.count_nonzero(at_or_above(observed, null), axis=0)) / (len(null) + 1)


def simulation_error(probability: float, draws: int) -> float:
    """The standard error of a share estimated from `draws` draws."""
    return math.sqrt(probability * (1 - probability) / draws)


def error_in_points(rejections: int, replications: int) -> float:
    """The standard error of a rejection rate in %. It is not 0 even where nothing was rejected."""
    return 100 * simulation_error((rejections + 0.5) / (replications + 1), replications)
