"""A seasonal pattern that may evolve, and a choice among calendar effects, by weighted regression.

Each season has a mean of its own, which moves by a share 1 − Θ of that season's latest error:

    y_t = s_t + x_t′b + e_t,    s_(t+S) = s_t + (1 − Θ) e_t

That is the seasonal part of Box and Jenkins's airline model, (1 − L^S)/(1 − ΘL^S). The first year's
means are estimated, so no value is lost, and Θ = 1 gives seasonal dummies.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, Mask, rows_with_lags
from core.loops.recursions import first_order_recursion
from core.stats.checks import differs_by_season
from core.stats.disturbances import local_deviation

# In local standard deviations. A larger error moves its season no further than one of this size.
LARGEST_ERROR = 3.0
# The weight of a value that is left out. It is above 0 so that every season has a mean.
_NO_WEIGHT = 1e-9
# Added to normal equations whose diagonal is 1, so that collinear terms leave them solvable.
_RIDGE = 1e-10
# No error is enlarged by more than the inverse root of this.
_LEAST_UNEXPLAINED_SHARE = 0.1
# A candidate with under this share of its variation left only repeats the other terms.
_COLLINEAR = 1e-4


@dataclass(frozen=True, eq=False)
class Noise:
    """The errors e: a short autoregression, whose innovations change in size."""

    lag_coefficients: Floats
    has_lags: Mask
    # The standard deviation of an error without its lags, over that of an innovation.
    inflation: float
    # The local standard deviation of each innovation.
    deviation: Floats
    # Huber's weight of each value: 1 for an ordinary one, and next to 0 for one that is left out.
    trust: Floats

    @classmethod
    def of(cls, errors: Floats, order: int, after_gaps: Sequence[int], is_used: Mask) -> Noise:
        errors = errors - np.median(errors[is_used])
        restarts = [*after_gaps, *(np.flatnonzero(is_used[1:] > is_used[:-1]) + 1).tolist()]
        has_lags = np.zeros(len(errors), bool)
        has_lags[rows_with_lags(len(errors), restarts, order)] = True
        rows = np.flatnonzero(has_lags & is_used)
        size = _deviation(errors, is_used)
        clipped = np.clip(errors, -LARGEST_ERROR * size, LARGEST_ERROR * size)
        lags = clipped[rows - np.arange(1, order + 1)[:, None]] / size[rows]
        coefficients = _solved(lags, clipped[rows] / size[rows])
        innovations = _whitened(errors, coefficients, has_lags, inflation=1.0)
        inflation = max(1.0, float(np.median(size / _deviation(innovations, is_used))))
        innovations[~has_lags] /= inflation
        deviation = _deviation(innovations, is_used)
        trust = LARGEST_ERROR / np.maximum(np.abs(innovations / deviation), LARGEST_ERROR)
        return cls(coefficients, has_lags, inflation, deviation, np.where(is_used, trust, 0.0))

    @cached_property
    def weights(self) -> Floats:
        return np.maximum(self.trust, _NO_WEIGHT) / self.deviation**2

    def innovations(self, rows: Floats) -> Floats:
        return _whitened(rows, self.lag_coefficients, self.has_lags, self.inflation)

    def weighted(self, rows: Floats) -> Floats:
        """The rows as generalised least squares takes them."""
        return self.innovations(rows) * np.sqrt(self.weights)


def _whitened(rows: Floats, coefficients: Floats, has_lags: Mask, inflation: float) -> Floats:
    whitened = rows.copy()
    for lag, coefficient in enumerate(coefficients, 1):
        whitened[..., lag:] -= coefficient * rows[..., :-lag]
    whitened[..., ~has_lags] = rows[..., ~has_lags] / inflation
    return whitened


def _deviation(errors: Floats, is_used: Mask) -> Floats:
    """The local standard deviation at every value, from those that are used."""
    used = np.flatnonzero(is_used)
    deviation = np.interp(np.arange(len(errors)), used, local_deviation(errors[used]))
    return deviation if deviation.all() else np.ones(len(errors))


def _solved(regressors: Floats, targets: Floats) -> Floats:
    """Least squares coefficients, with a column for each target if there are several."""
    products = regressors @ regressors.T
    norms = np.sqrt(products.diagonal())
    norms[norms == 0] = 1
    correlations = products / np.outer(norms, norms) + _RIDGE * np.eye(len(norms))
    return (np.linalg.solve(correlations, (targets @ regressors.T / norms).T).T / norms).T


def seasonal_p_value(errors: Floats, season: Ints, noise: Noise) -> float:
    """The F test of equal seasonal means, on clipped and standardised innovations."""
    is_used = noise.has_lags & (noise.trust > 0)
    innovations = noise.innovations(errors - np.median(errors))
    standardised = (innovations / _deviation(innovations, is_used))[is_used]
    labels = np.unique(season[is_used], return_inverse=True)[1]
    if not 0 < labels.max(initial=0) < len(labels) - 1:
        return 1.0
    return differs_by_season(np.clip(standardised, -LARGEST_ERROR, LARGEST_ERROR), labels).p_value


class SeasonalFit(NamedTuple):
    # s_t, as it stood before y_t was seen.
    means: Floats
    coefficients: Floats
    errors: Floats
    # What gives each error the variance that it would have if the first year's means were known.
    corrections: Floats
    # Minus twice the log-likelihood, with the first year's means integrated out.
    deviance: float


class SeasonalRegression:
    """The model at one Θ, under given noise. Seasons are numbered from 0."""

    def __init__(self, season: Ints, theta: float, noise: Noise) -> None:
        self._season, self._noise = season, noise
        self._by_season = np.argsort(season, kind="stable")
        is_first = np.diff(season[self._by_season], prepend=-1) > 0
        gains = np.roll((1 - theta) * noise.trust[self._by_season], 1)
        self._gains = np.where(is_first, 0, gains)
        self._memories = np.where(is_first, 0, 1 - gains)
        # The part of its season's first mean that is left in each s_t.
        self._decay = self._run(is_first.astype(float))
        self._starts = self._decay * (season == np.arange(season.max() + 1)[:, None])

    def _run(self, inputs: Floats) -> Floats:
        outputs = np.empty(inputs.shape)
        if inputs.size:
            outputs[..., self._by_season] = first_order_recursion(inputs, self._memories)
        return outputs

    def _filtered(self, rows: Floats) -> Floats:
        """Each row less its seasonal means, when those start at 0."""
        return rows - self._run(self._gains * np.roll(rows[..., self._by_season], 1, axis=-1))

    def _design(self, regressors: Floats, values: Floats) -> Floats:
        return np.vstack([self._starts, self._filtered(np.vstack([regressors, values]))])

    def fit(self, values: Floats, regressors: Floats) -> SeasonalFit:
        design, seasons = self._design(regressors, values), len(self._starts)
        weighted = self._noise.weighted(design)
        solution = _solved(weighted[:-1], weighted[-1])
        errors, coefficients = design[-1] - solution @ design[:-1], solution[seasons:]
        residuals = weighted[-1] - solution @ weighted[:-1]
        information = self._noise.weights * self._decay**2
        totals = np.bincount(self._season, information)
        unexplained = np.maximum(1 - information / totals[self._season], _LEAST_UNEXPLAINED_SHARE)
        degrees = int(np.count_nonzero(self._noise.trust)) - seasons
        squares = max(float(residuals @ residuals), np.finfo(float).tiny)
        deviance = float(degrees * np.log(squares) + np.log(totals[totals > 0]).sum())
        means = values - coefficients @ regressors - errors
        return SeasonalFit(means, coefficients, errors, unexplained**-0.5, deviance)

    def selection(self, values: Floats, regressors: Floats, candidates: Floats) -> ForwardSelection:
        weighted = self._noise.weighted(self._design(regressors, values))
        others = np.vstack([self._noise.weighted(self._filtered(candidates)), weighted[-1]])
        left = others - _solved(weighted[:-1], others).T @ weighted[:-1]
        degrees = int(np.count_nonzero(self._noise.trust)) - len(weighted)
        return ForwardSelection(left[:-1], left[-1], degrees)


class ForwardSelection:
    """Adds candidates to a regression one at a time. All start net of its other terms."""

    def __init__(self, candidates: Floats, residuals: Floats, degrees: int) -> None:
        self._candidates, self._residuals, self._degrees = candidates, residuals, degrees
        self._least_squares = _COLLINEAR * np.vecdot(candidates, candidates)

    def statistics(self) -> Floats:
        """Each one's squared t-ratio: the usual or White's, whichever is smaller."""
        squares = np.vecdot(self._candidates, self._candidates)
        is_new = squares > self._least_squares
        candidates, squares = self._candidates[is_new], squares[is_new]
        scores = candidates @ self._residuals
        left = self._residuals - (scores / squares)[:, None] * candidates
        usual = squares * np.vecdot(left, left) / max(self._degrees, 1)
        robust = np.vecdot(candidates**2, left**2)
        statistics = np.zeros(len(is_new))
        statistics[is_new] = scores**2 / np.maximum(np.maximum(usual, robust), _RIDGE * squares)
        return statistics

    def add(self, number: int) -> None:
        added = self._candidates[number]
        if (square := added @ added) > self._least_squares[number]:
            self._residuals = self._residuals - added * (added @ self._residuals) / square
            self._candidates = self._candidates - np.outer(self._candidates @ added / square, added)
            self._degrees -= 1
