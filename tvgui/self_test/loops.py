"""The compiled loops against plain arithmetic, since each system has its own compiler."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from core.arrays import Floats
from core.loops import student_t
from core.loops.candidate import fit_candidate
from core.loops.library import variant
from core.loops.model import COEFFICIENTS, Family, ModelLoop, MovingAverage, Run, Slot
from core.loops.partitions import Cost, cheapest_partitions
from core.loops.products import lagged_products
from core.loops.recursions import autoregressive_series, first_order_recursion
from core.loops.regression import regress_on_lags
from core.loops.scoring import bounded_step
from core.loops.smoothing import kernel_means
from tvgui.self_test.trials import Trial

_SHOCKS = np.sin(np.arange(1.0, 31.0) ** 2)
_OMEGA, _ALPHA, _GAMMA, _BETA, _DELTA = 0.1, 0.15, 0.2, 0.7, 1.5
_PARAMETERS = {
    Slot.CONSTANT: _OMEGA,
    Slot.ALPHAS: _ALPHA,
    Slot.LEVERAGE: _GAMMA,
    Slot.BETAS: _BETA,
    Slot.POWER: _DELTA,
    Slot.FIRST_STATE: 1.0,
}
_NAMES = {Family.SQUARES: "GJR", Family.LOGARITHMS: "EGARCH", Family.POWERS: "APARCH"}
_NUDGE = 1e-6


def loop_trials() -> Iterator[Trial]:
    yield f"smooth with the compiled loops ({variant()})", _smooths
    yield "sum lagged products", _sums_products
    yield "run the linear recursions", _runs_linear_recursions
    yield "regress on lags", _regresses
    yield "search for breaks", _finds_breaks
    yield "take a scoring step", _steps_within_bounds
    yield "find the information of Student's t", _has_information
    yield "fit a candidate", _fits_a_candidate
    for family, name in _NAMES.items():
        yield f"run the recursion of {name}", partial(_recurs, family)
        yield f"differentiate {name}", partial(_differentiates, family)
        yield f"simulate {name}", partial(_simulates, family)
    yield "undo a moving average", _undoes_a_moving_average


def _smooths() -> bool:
    """Each end of three values has the other two for neighbours, at distances 1 and 2."""
    near, far = math.exp(-1 / 2), math.exp(-2)
    first = kernel_means(np.array([5.0, 2.0, 3.0]), 1)[0]
    return math.isclose(first, (2 * near + 3 * far) / (near + far))


def _sums_products() -> bool:
    expected = [_SHOCKS[lag:] @ _SHOCKS[:-lag] for lag in (1, 2, 3)]
    return np.allclose(lagged_products(_SHOCKS, _SHOCKS, 3), expected)


def _runs_linear_recursions() -> bool:
    """Both can be y_t = 1 + y_(t−1)/2 + shock_t, from 0."""
    ones = np.ones(len(_SHOCKS))
    (series,) = autoregressive_series(np.array([0.5]), np.zeros(1), ones, _SHOCKS[None])
    expected = 1 + series[:-1] / 2 + _SHOCKS
    return np.allclose([series[1:], first_order_recursion(1 + _SHOCKS, 0.5)], expected)


def _regresses() -> bool:
    targets, ones = _SHOCKS[1:], np.ones(len(_SHOCKS) - 1)
    (found,), (residuals,) = regress_on_lags(ones[None], _SHOCKS[None], 1, targets[None], None)
    slope, constant = np.polyfit(_SHOCKS[:-1], targets, 1)
    expected = targets - constant - slope * _SHOCKS[:-1]
    return np.allclose(found, [constant, slope]) and np.allclose(residuals, expected)


def _finds_breaks() -> bool:
    sums = np.append(0.0, np.repeat([1.0, 9.0, 3.0], [11, 8, 11]).cumsum())
    counts = np.arange(len(sums), dtype=float)
    return all(cheapest_partitions(counts, sums, cost, 10, 4, 2)[-1] == (11, 19) for cost in Cost)


def _steps_within_bounds() -> bool:
    """Unbounded, the step would be (3, −1). With the first held at 1, the second is 0."""
    information = np.array([[2.0, 1.0], [1.0, 2.0]])
    step = bounded_step(np.array([5.0, 1.0]), information, np.full(2, -9.0), np.ones(2))
    return np.allclose(step, [1, 0])


def _has_information() -> bool:
    """At ν = 4, where the trigamma function has closed forms."""
    of_nu = (31 / 9 - math.pi**2 / 3) / 4 - 1 / 35
    expected = [[10 / 7, 0, 0], [0, 2 / 7, 3 / 70], [0, 3 / 70, of_nu]]
    return np.allclose(student_t.information(4), expected, rtol=1e-10, atol=0)


def _fits_a_candidate() -> bool:
    """With ν held at 4, residuals of ±3 are likeliest under a variance of 18."""
    residuals, basis = 3 * np.sign(_SHOCKS), np.ones((1, len(_SHOCKS)))
    start, lower, upper = np.array([[0, 0.25], [-9, 0.25], [9, 0.25]])
    fit = fit_candidate(residuals, basis, basis[0], start, lower, upper, 1e-12)
    return np.allclose(np.exp(fit.log_level), 18, rtol=1e-4)


def _loop(family: Family) -> ModelLoop:
    """With one MA term, at lag 1."""
    ones = np.ones(len(_SHOCKS))
    distances = np.append(0.0, ones[1:])
    return ModelLoop(family, (1, 1), 0, 0, MovingAverage(distances[None], ones[None]), ones)


def _run(family: Family, nudge: Floats | float = 0.0) -> Run:
    coefficients = np.zeros(COEFFICIENTS)
    coefficients[list(_PARAMETERS)] = list(_PARAMETERS.values())
    return _loop(family).run(coefficients + nudge, _SHOCKS, None, None)


def _recurs(family: Family) -> bool:
    variances = _run(family).variances
    last, shock = variances[:-1], _SHOCKS[:-1]
    if family is Family.SQUARES:
        expected = _OMEGA + (_ALPHA + _GAMMA * (shock < 0)) * shock**2 + _BETA * last
    elif family is Family.LOGARITHMS:
        error = shock / np.sqrt(last)
        news = _ALPHA * (np.abs(error) - math.sqrt(2 / math.pi)) + _GAMMA * error
        expected = np.exp(_OMEGA + news + _BETA * np.log(last))
    else:
        news = _ALPHA * (np.abs(shock) - _GAMMA * shock) ** _DELTA
        expected = (_OMEGA + news + _BETA * last ** (_DELTA / 2)) ** (2 / _DELTA)
    return np.allclose(variances[1:], expected, rtol=1e-10, atol=0)


def _differentiates(family: Family) -> bool:
    jacobian = np.eye(COEFFICIENTS)[list(_PARAMETERS)]
    terms = np.zeros((len(jacobian), len(_SHOCKS)))
    slopes, _ = _loop(family).slopes(_run(family), jacobian, terms)
    ratios = [
        _run(family, nudge).variances / _run(family, -nudge).variances
        for nudge in _NUDGE * jacobian
    ]
    return np.allclose(slopes, np.log(ratios) / (2 * _NUDGE), atol=1e-6)


def _simulates(family: Family) -> bool:
    """The errors that really followed must give the variances that really followed."""
    run, known = _run(family), 10
    errors = run.errors[known:]
    (path,) = _loop(family).simulate(run, errors[None], np.zeros(len(errors)), known)
    return np.allclose(path, run.variances[known:], rtol=1e-10, atol=0)


def _undoes_a_moving_average() -> bool:
    averaged = _SHOCKS + 0.5 * np.append(0.0, _SHOCKS[:-1])
    undone = _loop(Family.SQUARES).without_moving_average(np.array([0.5]), averaged)
    return np.allclose(undone, _SHOCKS)
