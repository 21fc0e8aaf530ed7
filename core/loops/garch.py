"""The recursion of GJR-GARCH(1,1). Its coefficients are always ω, α, γ and β."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, NUMBER, Array, loop, require_shape

COEFFICIENTS = 4

_variances = loop("garch_variances", Array, NUMBER, Array, INDEX, Array)
_slopes = loop(
    "garch_slopes", Array, Array, INDEX, NUMBER, Array, Array, Array, INDEX, Array, INDEX, Array
)


def garch_variances(coefficients: Floats, presample: float, shocks: Floats) -> Floats:
    """g_t for each shock, and then for the next. Before the first, v² and g are `presample`."""
    require_shape(coefficients, COEFFICIENTS)
    variances = np.empty(shocks.size + 1)
    _variances(coefficients, presample, shocks, shocks.size, variances)
    return variances


def garch_slopes(
    coefficients: Floats,
    jacobian: Floats,
    presample: float,
    presample_slopes: Floats,
    shocks: Floats,
    shock_slopes: Floats,
    variances: Floats,
) -> Floats:
    """The derivatives of log g_t, with a row for each of `shock_slopes` and then of `jacobian`.

    A row of `jacobian` has the derivatives of the coefficients by one parameter.
    """
    causes, n = shock_slopes.shape
    parameters = len(jacobian)
    require_shape(coefficients, COEFFICIENTS)
    require_shape(jacobian, parameters, COEFFICIENTS)
    require_shape(presample_slopes, causes)
    require_shape(shocks, n)
    require_shape(variances, n)
    slopes = np.empty((causes + parameters, n))
    _slopes(
        coefficients,
        jacobian,
        parameters,
        presample,
        presample_slopes,
        shocks,
        shock_slopes,
        causes,
        variances,
        n,
        slopes,
    )
    return slopes
