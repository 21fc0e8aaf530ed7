"""The least squares of a bootstrap: one small regression for each draw."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, Array, checked_status, loop, require_shape

_regress = loop(
    "regress_on_lags",
    *(Array, INDEX, Array, INDEX, Array, Array, INDEX, INDEX, Array, Array),
    returns=checked_status,
)


def regress_on_lags(
    terms: Floats, series: Floats, order: int, targets: Floats, variances: Floats | None
) -> tuple[Floats, Floats]:
    """The coefficients and residuals of each row of `targets`, with weights 1/`variances`.

    The regressors are the rows of `terms`, and lags 1 to `order` of the same row of `series`, which
    has that many values more than the targets.
    """
    draws, n = targets.shape
    count = len(terms)
    require_shape(terms, count, n)
    require_shape(series, draws, order + n)
    if variances is not None:
        require_shape(variances, draws, n)
    coefficients = np.empty((draws, count + order))
    residuals = np.empty((draws, n))
    _regress(terms, count, series, order, targets, variances, draws, n, coefficients, residuals)
    return coefficients, residuals
