"""Linear recursions along the last axis."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, Array, checked_status, loop, require_shape

_first_order = loop("first_order_recursion", Array, Array, INDEX, INDEX, Array)
_autoregressive = loop(
    "autoregressive_series",
    *(Array, Array, INDEX, Array, Array, INDEX, INDEX, Array),
    returns=checked_status,
)


def first_order_recursion(inputs: Floats, coefficients: Floats | float) -> Floats:
    """y_t = inputs_t + coefficients_t y_(t−1) for each row, from y = 0 before the first."""
    n = inputs.shape[-1]
    outputs = np.empty(inputs.shape)
    _first_order(inputs, np.broadcast_to(coefficients, n), inputs.size // n, n, outputs)
    return outputs


def autoregressive_series(
    lag_coefficients: Floats, start: Floats, drift: Floats, shocks: Floats
) -> Floats:
    """x_t = drift_t + Σ a_j x_(t−j) + shocks_t for each row of shocks, with the start in front."""
    rows, n = shocks.shape
    order = len(lag_coefficients)
    require_shape(start, order)
    require_shape(drift, n)
    series = np.empty((rows, order + n))
    _autoregressive(lag_coefficients, start, order, drift, shocks, rows, n, series)
    return series
