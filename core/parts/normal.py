"""Normal errors."""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats
from core.parts.error_law import ErrorLaw


class Normal(ErrorLaw):
    """f(z) = exp(−z²/2) / √(2π)."""

    def log_densities(self, values: Floats, errors: Floats) -> Floats:
        return -(math.log(2 * math.pi) + errors**2) / 2

    def log_likelihood(self, values: Floats, errors: Floats) -> float:
        return -(len(errors) * math.log(2 * math.pi) + float(errors.dot(errors))) / 2

    def scores(self, values: Floats, errors: Floats) -> tuple[Floats, Floats]:
        return -errors, np.empty((0, len(errors)))

    def information(self, values: Floats) -> Floats:
        return np.array([[1, 0], [0, 0.5]])

    def quantiles(self, values: Floats, probabilities: Floats) -> Floats:
        from scipy.special import ndtri

        return ndtri(probabilities)

    def name(self, values: Floats) -> str:
        return "normal"

    def equation(self, values: Floats) -> str:
        return "standard normal"


NORMAL = Normal(
    key="normal", label="normal", phrase="normal errors", parameters=(), start=(), short="normal"
)
