"""The test statistics. Each returns its values for m = 1..`lags` along the last axis."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.stats.autoregression import Autoregression
from core.stats.fit import AdaptiveFit, least_squares


def lagged_products(now: Floats, before: Floats, lags: int) -> Floats:
    """Σ_t now_t before_{t−j}, for j = 1..lags."""
    sums = [np.vecdot(now[..., j:], before[..., :-j]) for j in range(1, lags + 1)]
    return np.stack(sums, axis=-1)


def correlations(deviations: Floats, lags: int) -> Floats:
    """Autocorrelations of values that are already centred."""
    total = np.vecdot(deviations, deviations)[..., None]
    with np.errstate(invalid="ignore"):
        return lagged_products(deviations, deviations, lags) / total


def centred(values: Floats) -> Floats:
    return values - values.mean(axis=-1, keepdims=True)


def ljung_box(deviations: Floats, lags: int) -> Floats:
    n = deviations.shape[-1]
    terms = correlations(deviations, lags) ** 2 / (n - np.arange(1, lags + 1))
    return n * (n + 2) * np.cumsum(terms, axis=-1)


def _mean(values: Floats) -> Floats:
    return values.mean(axis=-1, keepdims=True)


def _scores(fit: AdaptiveFit, lags: int) -> Floats:
    n = fit.residuals.shape[-1]
    return lagged_products((fit.ratios - 1) / fit.variance, fit.squares, lags) / (2 * n**0.5)


def lm_plain(fit: AdaptiveFit, lags: int) -> Floats:
    return np.cumsum(_scores(fit, lags) ** 2, axis=-1)


def lm_normalised(fit: AdaptiveFit, lags: int) -> Floats:
    """S′Σ⁻¹S, with Σ = (v/4)((κ−1)I + 11′) inverted by the Sherman-Morrison formula."""
    scores = _scores(fit, lags)
    kappa = _mean(fit.ratios**2)
    v = kappa - _mean(fit.ratios) ** 2
    common = np.cumsum(scores, axis=-1) ** 2 / (kappa - 1 + np.arange(1, lags + 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        return 4 * (np.cumsum(scores**2, axis=-1) - common) / (v * (kappa - 1))


def lm_perturbed(fit: AdaptiveFit, multipliers: Floats, lags: int) -> Floats:
    """`lm_plain` with S_j = Σ η_t(e_t − 1)(η_{t−j}(u²_{t−j}/ĥ²_t − 1) + 1) / (2√n)."""
    n = fit.residuals.shape[-1]
    excess = multipliers * (fit.ratios - 1)
    sums = lagged_products(excess / fit.variance, multipliers * fit.squares, lags)
    sums += lagged_products(excess, 1 - multipliers, lags)
    return np.cumsum(sums**2, axis=-1) / (4 * n)


def lb_plain(fit: AdaptiveFit, lags: int) -> Floats:
    return ljung_box(fit.squares - fit.variance, lags)


def lb_normalised(fit: AdaptiveFit, lags: int) -> Floats:
    omega4 = _mean(fit.squares**2) / _mean(fit.ratios**2)
    omega8 = _mean(fit.squares**4) / _mean(fit.ratios**4)
    return lb_plain(fit, lags) * omega4**2 / omega8


def lb_perturbed(fit: AdaptiveFit, multipliers: Floats, lags: int) -> Floats:
    return ljung_box(multipliers * (fit.squares - fit.variance), lags)


def clustering(fit: AdaptiveFit, lags: int) -> Floats:
    """√n Σρ_j/j over its null standard deviation, with ρ_j the autocorrelations of e_t."""
    n = fit.residuals.shape[-1]
    weights = 1 / np.arange(1, lags + 1)
    weighted = np.cumsum(weights * correlations(centred(fit.ratios), lags), axis=-1)
    return weighted * np.sqrt(n / np.cumsum(weights**2))


def engle(squares: Floats, m: int) -> Floats:
    """(n−m)R² from the regression of û² on a constant and m lags. It is for one m only."""
    n = squares.shape[-1]
    design = Autoregression.plain(n, m, intercept=True).design(centred(squares))
    unexplained, total = least_squares(design).residuals, centred(design[..., -1, :])
    with np.errstate(divide="ignore", invalid="ignore"):
        share = 1 - np.vecdot(unexplained, unexplained) / np.vecdot(total, total)
    return (n - m) * np.maximum(share, 0)


def mcleod_li(squares: Floats, m: int) -> Floats:
    """The Ljung-Box statistic of û². It is for one m only."""
    return ljung_box(centred(squares), m)[..., -1]


def chi2_p_value(statistic: Floats | float, degrees: Floats | int) -> Floats:
    from scipy.special import chdtrc  # Deferred: the import takes a noticeable part of a second.

    # A p-value is never exactly 0, even where it underflows.
    return np.maximum(chdtrc(degrees, statistic), np.finfo(float).tiny)
