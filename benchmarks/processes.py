"""Random series for the benchmarks, written apart from the lab's designs."""

import numpy as np
from scipy.signal import lfilter

_BURN_IN = 300


def shocks(rng, n, alpha=0.0, beta=0.0, gamma=0.0, nu=None, skewed=False, lag=1):
    """GJR-GARCH with a variance of 1. The reaction is to the shock `lag` steps back."""
    count = n + _BURN_IN
    if nu:
        errors = rng.standard_t(nu, count) * ((nu - 2) / nu) ** 0.5
    else:
        errors = (rng.chisquare(3, count) - 3) / 6**0.5 if skewed else rng.standard_normal(count)
    if alpha or gamma:
        values, variance = errors.tolist(), 1.0
        for t in range(lag, count):
            reaction = alpha + gamma * (values[t - lag] < 0)
            variance = (
                1 - alpha - gamma / 2 - beta + reaction * values[t - lag] ** 2 + beta * variance
            )
            values[t] *= variance**0.5
        errors = np.array(values)
    return errors[_BURN_IN:]


def autoregression(values, *lags):
    return lfilter([1], [1, *np.negative(lags)], values)


def gentle_curve(rng, r):
    """A random log variance that is hard to tell from persistent GARCH."""
    return sum(rng.normal(0, 0.6 / j**0.7) * np.cos(np.pi * j * r) for j in range(1, 9))
