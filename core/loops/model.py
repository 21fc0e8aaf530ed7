"""The recursion of a whole model, with its derivatives. `model.h` has the formulas."""

from __future__ import annotations

import ctypes
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, Array, loop, require_shape

# Of each kind of lag, and the furthest that an MA term or a moving level looks back.
MOST_LAGS, LONGEST_MEMORY = 24, 256


class Family(IntEnum):
    """What the recursion for g is linear in."""

    SQUARES, LOGARITHMS, POWERS = range(3)


class Slot(IntEnum):
    """The places in a vector of coefficients."""

    CONSTANT, LEVERAGE, POWER, IN_MEAN, LAMBDA0, LAMBDA1, LAMBDA2 = range(7)
    FIRST_STATE, FIRST_SIZE, FIRST_LEAN, FIRST_LEVEL = range(7, 11)
    MEAN_TERM, LEVEL_TERM, VARIANCE_TERM = range(11, 14)
    ALPHAS, BETAS, THETAS = range(14, 14 + 3 * MOST_LAGS, MOST_LAGS)


COEFFICIENTS = Slot.THETAS + MOST_LAGS
_ROWS = 13


class MovingAverage(NamedTuple):
    """For each MA term and time: how many rows back its residual is, or 0, and its weight."""

    distances: Floats
    weights: Floats


class Run:
    """What the recursion gave at some coefficients."""

    def __init__(self, coefficients: Floats, matrix: Floats) -> None:
        self.coefficients, self.matrix = coefficients, matrix
        # u, σ, z, s and g.
        rows = matrix[:5, MOST_LAGS:]
        self.residuals, self.deviations, self.errors, self.levels, self.variances = rows


class _Model(ctypes.Structure):
    _fields_ = (
        *((name, INDEX) for name in ("family", "arch_lags", "garch_lags", "in_mean", "window")),
        ("ma_terms", INDEX),
        *((name, ctypes.c_void_p) for name in ("ma_distances", "ma_weights", "factors")),
        ("n", INDEX),
    )


_MODEL = ctypes.POINTER(_Model)
_undo = loop("undo_moving_average", _MODEL, Array, Array, INDEX)
_paths = loop("model_paths", _MODEL, Array, Array, Array, Array, Array)
_slopes = loop("model_slopes", _MODEL, Array, Array, Array, INDEX, Array, Array, Array)
_simulate = loop("simulate_paths", _MODEL, Array, Array, Array, INDEX, INDEX, Array, INDEX)


class ModelLoop:
    """For the observations that have these seasonal `factors`. The rest is `Model` in `model.h`."""

    def __init__(
        self,
        family: Family,
        lags: tuple[int, int],
        in_mean: int,
        window: int,
        moving_average: MovingAverage,
        factors: Floats,
    ) -> None:
        self._n, self._in_mean, self._ma_terms = len(factors), in_mean, len(moving_average.weights)
        # The loops have only their addresses.
        self._arrays = [np.ascontiguousarray(one, float) for one in (*moving_average, factors)]
        for array in moving_average:
            require_shape(array, self._ma_terms, self._n)
        if max(*lags, self._ma_terms) > MOST_LAGS or window > LONGEST_MEMORY:
            raise ValueError("the model has too many lags")
        if self._ma_terms:
            reach = np.minimum(np.arange(self._n), LONGEST_MEMORY)
            if np.any((moving_average.distances < 0) | (moving_average.distances > reach)):
                raise ValueError("an MA term reaches too far")
        addresses = (array.ctypes.data for array in self._arrays)
        self._model = _Model(family, *lags, in_mean, window, self._ma_terms, *addresses, self._n)

    def without_moving_average(self, thetas: Floats, rows: Floats) -> Floats:
        """The u for which u_t + Σ θ_j u_(t−j) is a row, for each."""
        require_shape(thetas, self._ma_terms)
        require_shape(rows, *rows.shape[:-1], self._n)
        filtered = np.array(rows, float, order="C")
        _undo(self._model, thetas, filtered, filtered.size // self._n)
        return filtered

    def run(
        self,
        coefficients: Floats,
        residuals: Floats,
        levels: Floats | None,
        regressors: Floats | None,
    ) -> Run:
        """`residuals` are without the in-mean term, and `regressors` is what is added to ω."""
        require_shape(coefficients, COEFFICIENTS)
        for given in (residuals, levels, regressors):
            if given is not None:
                require_shape(given, self._n)
        matrix = np.empty((_ROWS, MOST_LAGS + self._n))
        _paths(self._model, coefficients, residuals, levels, regressors, matrix)
        return Run(coefficients, matrix)

    def slopes(self, run: Run, jacobian: Floats, terms: Floats) -> tuple[Floats, Floats | None]:
        """The derivatives of log σ² and, with volatility in the mean, of u.

        All have a row for each parameter. That of `jacobian` has the coefficients' derivatives.
        """
        count = len(jacobian)
        require_shape(jacobian, count, COEFFICIENTS)
        require_shape(terms, count, self._n)
        require_shape(run.matrix, _ROWS, MOST_LAGS + self._n)
        of_variance = np.empty((count, self._n))
        of_residual = np.empty((count, self._n)) if self._in_mean else None
        _slopes(
            self._model,
            run.coefficients,
            jacobian,
            terms,
            count,
            run.matrix,
            of_variance,
            of_residual,
        )
        return of_variance, of_residual

    def simulate(self, run: Run, errors: Floats, regressors: Floats, stop: int) -> Floats:
        """σ² at each step after the run's first `stop`, on a path for each row of `errors`."""
        count, steps = errors.shape
        require_shape(regressors, steps)
        require_shape(run.matrix, _ROWS, MOST_LAGS + self._n)
        if not 0 < stop <= self._n:
            raise ValueError("a simulation must start within the run")
        known = min(stop, LONGEST_MEMORY)
        matrix = np.empty((_ROWS, MOST_LAGS + known + steps))
        matrix[:, : MOST_LAGS + known] = run.matrix[:, stop - known : MOST_LAGS + stop]
        variances = np.array(errors, float, order="C")
        _simulate(self._model, run.coefficients, regressors, matrix, known, steps, variances, count)
        return variances
