"""Student's t with ν degrees of freedom, scaled to a variance of 1."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, NUMBER, Array, loop

_log_likelihood = loop("student_t_log_likelihood", NUMBER, Array, INDEX, returns=NUMBER)
_scores = loop("student_t_scores", NUMBER, Array, INDEX, Array, Array)
_information = loop("student_t_information", NUMBER, Array)


def log_likelihood(nu: float, errors: Floats) -> float:
    """Σ log f(z_t)."""
    return _log_likelihood(nu, errors, errors.size)


def scores(nu: float, errors: Floats) -> tuple[Floats, Floats]:
    """The derivatives of each error's log density by that error, and by ν."""
    by_error, by_nu = np.empty((2, errors.size))
    _scores(nu, errors, errors.size, by_error, by_nu)
    return by_error, by_nu


def information(nu: float) -> Floats:
    """The information in one error on its location, its log variance and ν."""
    matrix = np.empty((3, 3))
    _information(nu, matrix)
    return matrix
