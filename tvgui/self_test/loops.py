"""The compiled loops against plain arithmetic, since each system has its own compiler."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from core.arrays import Floats
from core.loops.library import variant
from core.loops.model import COEFFICIENTS, Family, ModelLoop, MovingAverage, Run, Slot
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
    yield f"run the compiled loops ({variant()})", _smooths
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
