"""The test statistics. Each returns a value for each m of `lags`, along the last axis."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats
from core.loops.products import lagged_products
from core.stats.autoregression import Autoregression
from core.stats.regression import AdaptiveFit, least_squares

Lags = Sequence[int]


def correlations(deviations: Floats, lags: int) -> Floats:
    """Autocorrelations of values that are already centred."""
    total = np.vecdot(deviations, deviations)[..., None]
    with np.errstate(invalid="ignore"):
        return lagged_products(deviations, deviations, lags) / total


def centred(values: Floats) -> Floats:
    """Less their mean over time."""
    return values - values.mean(axis=-1, keepdims=True)


def excess_squares(fit: AdaptiveFit) -> Floats:
    """d_t = u²_t − ĥ²_t, the terms of equation (4.3)."""
    return fit.squares - fit.variance


def centred_ratios(fit: AdaptiveFit) -> Floats:
    """e_t = u²_t/ĥ²_t, less its mean."""
    return centred(fit.ratios)


def _sums(terms: Floats, lags: Lags) -> Floats:
    """Σ_{j≤m} terms_j, for each m."""
    return np.cumsum(terms, axis=-1)[..., np.subtract(lags, 1)]


def _mean(values: Floats) -> Floats:
    return values.mean(axis=-1, keepdims=True)


def ljung_box(deviations: Floats, lags: Lags) -> Floats:
    """n(n+2) Σ r²_j/(n−j), for values that are already centred."""
    n = deviations.shape[-1]
    terms = correlations(deviations, max(lags)) ** 2 / (n - np.arange(1, max(lags) + 1))
    return n * (n + 2) * _sums(terms, lags)


def _scores(fit: AdaptiveFit, lags: Lags) -> Floats:
    """S_j = Σ(e_t − 1)u²_{t−j}/ĥ²_t / (2√n): equation (4.1)."""
    n = fit.residuals.shape[-1]
    return lagged_products((fit.ratios - 1) / fit.variance, fit.squares, max(lags)) / (2 * n**0.5)


def lm_plain(fit: AdaptiveFit, lags: Lags) -> Floats:
    """S′S, the first statistic of equation (6.1)."""
    return _sums(_scores(fit, lags) ** 2, lags)


def lm_normalised(fit: AdaptiveFit, lags: Lags) -> Floats:
    """S′Σ⁻¹S: Q_ALS of section 4, or Q_GLS of section 3.1 where the variance is known.

    Σ = (v/4)((κ−1)I + 11′) is inverted by the Sherman-Morrison formula.
    """
    scores = _scores(fit, lags)
    kappa = _mean(fit.ratios**2)
    v = kappa - _mean(fit.ratios) ** 2
    common = _sums(scores, lags) ** 2 / (kappa - 1 + np.array(lags))
    with np.errstate(divide="ignore", invalid="ignore"):
        return 4 * (_sums(scores**2, lags) - common) / (v * (kappa - 1))


def lm_perturbed(fit: AdaptiveFit, multipliers: Floats, lags: Lags) -> Floats:
    """S′S with S_j = Σ η_t(e_t − 1)(η_{t−j}(u²_{t−j}/ĥ²_t − 1) + 1) / (2√n): section 6 (b)."""
    n = fit.residuals.shape[-1]
    excess = multipliers * (fit.ratios - 1)
    sums = lagged_products(excess / fit.variance, multipliers * fit.squares, max(lags))
    sums += lagged_products(excess, 1 - multipliers, max(lags))
    return _sums(sums**2, lags) / (4 * n)


def lb_plain(fit: AdaptiveFit, lags: Lags) -> Floats:
    """The second statistic of equation (6.1), on the autocovariances of equation (4.3)."""
    return ljung_box(excess_squares(fit), lags)


def lb_normalised(fit: AdaptiveFit, lags: Lags) -> Floats:
    """Q*_ALS of section 4, with ω₄ from equation (4.2); or Q*_GLS of section 3.2."""
    omega4 = _mean(fit.squares**2) / _mean(fit.ratios**2)
    omega8 = _mean(fit.squares**4) / _mean(fit.ratios**4)
    return lb_plain(fit, lags) * omega4**2 / omega8


def lb_perturbed(fit: AdaptiveFit, multipliers: Floats, lags: Lags) -> Floats:
    """`lb_plain` with η_t d_t for d_t: section 6, step (b)."""
    return ljung_box(multipliers * excess_squares(fit), lags)


def clustering(fit: AdaptiveFit, lags: Lags) -> Floats:
    """Ours: √n Σρ_j/j over its null standard deviation, with ρ_j the autocorrelations of e_t."""
    n = fit.residuals.shape[-1]
    weights = 1 / np.arange(1, max(lags) + 1)
    weighted = _sums(weights * correlations(centred_ratios(fit), max(lags)), lags)
    return weighted * np.sqrt(n / _sums(weights**2, lags))


def engle(fit: AdaptiveFit, lags: Lags) -> Floats:
    """(n−m)R² from the regression of û² on a constant and m lags: LM_S of section 6.

    It is never resampled, so it takes one series only.
    """
    n = len(fit.residuals)
    statistics = []
    for m in lags:
        design = Autoregression.plain(n, m, intercept=True).design(centred(fit.squares))
        unexplained = least_squares(design).residuals
        total = centred(design[-1])
        with np.errstate(divide="ignore", invalid="ignore"):
            r_squared = 1 - (unexplained @ unexplained) / (total @ total)
        statistics.append((n - m) * np.maximum(r_squared, 0))
    return np.array(statistics)


def mcleod_li(fit: AdaptiveFit, lags: Lags) -> Floats:
    """The Ljung-Box statistic of û²: Q*_S of section 5."""
    return ljung_box(centred(fit.squares), lags)


def chi2_p_value(statistic: Floats | float, degrees: Lags | int) -> Floats:
    """The limit of Proposition 4."""
    from scipy.special import chdtrc  # Deferred: the import takes a noticeable part of a second.

    # A p-value is never exactly 0, even where it underflows.
    return np.maximum(chdtrc(degrees, statistic), np.finfo(float).tiny)
