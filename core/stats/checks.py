"""Checks on the model behind the tests. They are ours: the paper takes the model as given."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints, condensed
from core.loops.products import lagged_products
from core.stats.arch_statistics import centred, chi2_p_value, ljung_box
from core.stats.regression import Regression

_LAGS_PAST_THE_ORDER = 12
# Keeps an F statistic finite where the values within each season are all equal.
_LARGEST_VARIANCE_RATIO, _LEAST_VARIANCE = 1e30, 1e-300


@dataclass(frozen=True)
class Check:
    """A test of one assumption. `lags` is the number of lags that it used, if any."""

    statistic: float
    p_value: float
    lags: int = 0


def order_criterion(design: Floats, variance: Floats, terms: int) -> Floats:
    """Σu²/ĥ² + 2p for p = 0, 1, …, from the design of the largest order.

    The orders are nested, so one QR factorisation gives the weighted fit of them all.
    """
    triangle = np.asarray(np.linalg.qr(condensed((design / np.sqrt(variance)).T), mode="r"))
    explained = triangle[:, -1] ** 2
    unexplained = np.cumsum(explained[::-1])[::-1][terms:]
    return unexplained + 2 * np.arange(len(unexplained))


def adequacy(standardised: Floats, order: int, seasons: int | None) -> Check:
    """Ljung-Box on u/ĥ, at lags that go well past the order and, if n allows, two years back."""
    wanted = max(order + _LAGS_PAST_THE_ORDER, 2 * order, 2 * (seasons or 0))
    lags = max(order + 1, min(wanted, len(standardised) // 4))
    return correlated(standardised, lags, order)


def correlated(values: Floats, lags: int, fitted: int = 0) -> Check:
    """Ljung-Box, with a degree of freedom fewer for each `fitted` lag."""
    statistic = float(ljung_box(centred(values), [lags])[0])
    if math.isnan(statistic):  # Values that are all equal have no correlation.
        statistic = 0.0
    return Check(statistic, float(chi2_p_value(statistic, lags - fitted)), lags)


def long_run_variance(deviations: Floats, lags: int) -> float:
    """Newey and West's, with Bartlett's weights, of values that are already centred."""
    bartlett = 1 - np.arange(1, lags + 1) / (lags + 1)
    covariances = lagged_products(deviations, deviations, lags)
    return float(deviations @ deviations + 2 * bartlett @ covariances) / len(deviations)


def constant_variance(squares: Floats) -> Check:
    """κ₂ of Sansó, Aragó and Carrion: the CUSUM of squares over its long-run deviation."""
    from scipy.special import kolmogorov

    deviations = centred(squares)
    # Slow growth with n: a rule that follows the data takes a moving variance for persistence.
    lags = math.ceil(len(squares) ** 0.5)
    long_run = len(deviations) * long_run_variance(deviations, lags)
    statistic = float(np.abs(np.cumsum(deviations)).max() / math.sqrt(long_run))
    return Check(statistic, float(kolmogorov(statistic)), lags)


def seasonal_means(values: Floats, season: Ints) -> Floats:
    """The mean of the values of each season, which are numbered from 0."""
    return np.bincount(season, values) / np.bincount(season)


def differs_by_season(values: Floats, season: Ints) -> Check:
    """One-way analysis of variance. On absolute residuals it is Levene's test."""
    from scipy.special import fdtrc

    means = seasonal_means(values, season)
    between = np.var(means[season])
    within = max(np.var(values - means[season]), between / _LARGEST_VARIANCE_RATIO, _LEAST_VARIANCE)
    degrees_between = len(means) - 1
    degrees_within = len(values) - len(means)
    statistic = float(between / degrees_between / (within / degrees_within))
    return Check(statistic, float(fdtrc(degrees_between, degrees_within, statistic)))


def standard_errors(
    design: Floats, fit: Regression, variance: Floats | None, combinations: Floats
) -> Floats:
    """Of each row of `combinations` times the coefficients.

    By White's sandwich, which stays valid under changing variance and under ARCH.
    """
    weights = 1.0 if variance is None else 1 / np.sqrt(variance)
    regressors = design[:-1] * weights
    norms = np.linalg.norm(regressors, axis=-1, keepdims=True)
    norms[norms == 0] = 1
    influence = combinations @ (np.linalg.pinv((regressors / norms).T) / norms)
    return np.linalg.norm(influence * (fit.residuals * weights), axis=-1)
