"""Series without any random part, whose rounding would pass for shocks."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import Polynomial

from core.arrays import Floats
from core.data.sample import elapsed
from core.data.series import Series

_DIGITS = 10.0 ** -np.arange(9)
_ROUNDING = 1e-12
# The sum of the moves, as a multiple of the range.
_LONGEST_PATH = 2.5
# In last digits: how far the values must range, and how near to the trend each must lie.
_LEAST_RANGE, _FURTHEST = 20, 0.75


def is_a_rounded_trend(series: Series) -> bool:
    """Whether a line, a parabola or steady growth gives every value to its last digit."""
    values = series.values
    # A quick way out for most series: a trend is all but monotonic, or turns once.
    if np.abs(np.diff(values)).sum() > _LONGEST_PATH * np.ptp(values):
        return False
    digit = _last_digit(values)
    if not digit or np.ptp(values) < _LEAST_RANGE * digit:
        return False
    t = elapsed(series)
    trends = [Polynomial.fit(t, values, 2)(t)]
    if values.min() > 0:
        trends.append(np.exp(Polynomial.fit(t, np.log(values), 1, w=values / values.max())(t)))
    return any(np.abs(values - trend).max() < _FURTHEST * digit for trend in trends)


def _last_digit(values: Floats) -> float | None:
    """The unit to which the values are rounded, if they are."""
    multiples = np.multiply.outer(1 / _DIGITS, values)
    are_whole = np.abs(multiples - multiples.round()) <= _ROUNDING * np.abs(multiples)
    digits = _DIGITS[are_whole.all(axis=1)]
    return float(digits[0]) if len(digits) else None
