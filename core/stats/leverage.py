"""Ours: a test for leverage, which is that falls are followed by larger shocks than rises.

No fixed path of the variance can cause that, so it shows ARCH where a smoother cannot.
"""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.recursions import first_order_recursion
from core.loops.smoothing import kernel_means
from core.stats.arch_statistics import Lags, centred
from core.stats.regression import AdaptiveFit

# As a share of the sample. A narrower window would absorb the effect that is sought.
_WINDOW = 1 / 8
# In mean sizes, so that no one shock decides.
_LARGEST_SHOCK = 3
_DECAY = 0.85
# In mean sizes, for the slope of a size, which has a cusp at 0.
_NUDGE = 0.25


def leverage_statistic(residuals: Floats, order: int) -> float:
    """Σc/√Σc², with c_t = x_t Σ_k 0.85^(k−1) (y_(t+k) − y_(t−k)). It is N(0, 1) without ARCH.

    x is the standardised residual and y the root of its size. Taking the sizes before a shock from
    those after it cancels slow movement in the variance, and any skewness of the errors.
    `order` is that of the autoregression which left the residuals.
    """
    deviations = centred(residuals)
    usual_sizes = kernel_means(np.abs(deviations), _WINDOW * len(residuals))
    errors = np.divide(deviations, usual_sizes, np.zeros(len(residuals)), where=usual_sizes > 0)
    shocks = centred(np.clip(errors, -_LARGEST_SHOCK, _LARGEST_SHOCK))
    sizes = centred(np.sqrt(np.abs(errors)))
    terms = shocks * (_discounted_past(sizes[::-1])[::-1] - _discounted_past(sizes))
    influence = terms - _through_the_lags(errors, shocks, sizes, order)
    spread = np.sqrt(influence @ influence)
    return float(terms.sum() / spread) if spread else 0.0


def _through_the_lags(errors: Floats, shocks: Floats, sizes: Floats, order: int) -> Floats:
    """What each residual adds to Σc by way of the estimated lag coefficients.

    An error in one leaks each shock into a later residual, whose size then moves with the shock's
    sign if the errors are skewed. Without this, such errors give five times the false alarms at 1%.
    """
    if not (order and errors.any()):
        return np.zeros(len(errors))
    nudged = np.sqrt(np.abs(errors + _NUDGE)) - np.sqrt(np.abs(errors - _NUDGE))
    slope = nudged.mean() / (2 * _NUDGE)
    unclipped = np.mean(np.abs(errors) < _LARGEST_SHOCK)
    leak = (slope * (shocks @ errors) - unclipped * (sizes @ errors)) / (errors @ errors)
    following = np.convolve(errors[::-1], np.append(0, _DECAY ** np.arange(order)))
    return leak * errors * following[: len(errors)][::-1]


def leverage(fit: AdaptiveFit, lags: Lags) -> Floats:
    """For a simulated series, whose mean is an intercept and lags, or nothing. m has no effect."""
    order = max(len(fit.coefficients) - 1, 0)
    return np.full(len(lags), leverage_statistic(fit.residuals, order))


def leverage_p_value(statistic: float) -> float:
    """The lower tail, since leverage makes the statistic negative."""
    from scipy.special import ndtr

    return max(float(ndtr(statistic)), float(np.finfo(float).tiny))


def _discounted_past(values: Floats) -> Floats:
    """Σ_k 0.85^(k−1) values_(t−k), for k from 1."""
    return first_order_recursion(np.append(0, values[:-1]), _DECAY)
