"""Series without any random part, whose rounding would pass for shocks."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import Polynomial

from core.data.sample import elapsed
from core.data.series import Series

_MOST_DECIMALS = 8
# In last digits: how far the values must range, and how near to the trend each must lie.
_LEAST_RANGE, _FURTHEST = 20, 0.75


def is_a_rounded_trend(series: Series) -> bool:
    """Whether a line, a parabola or steady growth gives every value to its last digit."""
    values = series.values
    digits = (10.0**-count for count in range(_MOST_DECIMALS + 1))
    digit = next((one for one in digits if _are_multiples(series, one)), None)
    if digit is None or np.ptp(values) < _LEAST_RANGE * digit:
        return False
    t = elapsed(series)
    trends = [Polynomial.fit(t, values, 2)(t)]
    if values.min() > 0:
        trends.append(np.exp(Polynomial.fit(t, np.log(values), 1, w=values / values.max())(t)))
    return any(np.abs(values - trend).max() < _FURTHEST * digit for trend in trends)


def _are_multiples(series: Series, digit: float) -> bool:
    multiples = series.values / digit
    return bool(np.allclose(multiples, multiples.round(), rtol=1e-12, atol=0))
