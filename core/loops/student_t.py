"""Student's t with ν degrees of freedom, scaled to a variance of 1."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.library import NUMBER, Array, loop

_information = loop("student_t_information", NUMBER, Array)


def information(nu: float) -> Floats:
    """The information in one error on its location, its log variance and ν."""
    matrix = np.empty((3, 3))
    _information(nu, matrix)
    return matrix
