"""What an error law must declare. `normal.py` is the simplest, and `catalogue.py` lists them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from core.arrays import Floats
from core.parts.parameters import ParametricPart

# Integrals are sums over errors that are evenly spaced in log|z|, which suits a peak and fat tails.
_SPACING = 0.05
_SIZES = np.exp(np.arange(-14, 7, _SPACING))
_NODES = np.concatenate([-_SIZES, _SIZES])


@dataclass(frozen=True)
class ErrorLaw(ParametricPart, ABC):
    """The density f of the errors z, which have a mean of 0 and a variance of 1."""

    is_symmetric: ClassVar[bool] = True

    # The values to start from.
    start: tuple[float, ...]
    # In the name of a model.
    short: str = ""
    # Whose use of it with ARCH is cited, as in `resources/references.toml`.
    source: str = ""

    @abstractmethod
    def log_densities(self, values: Floats, errors: Floats) -> Floats:
        """Each log f(z_t)."""

    def log_likelihood(self, values: Floats, errors: Floats) -> float:
        """Σ log f(z_t)."""
        return float(self.log_densities(values, errors).sum())

    @abstractmethod
    def scores(self, values: Floats, errors: Floats) -> tuple[Floats, Floats]:
        """The derivatives of each log f(z_t): by z_t, and in a row for each parameter."""

    def tamed(self, values: Floats, by_error: Floats) -> Floats:
        """The derivatives by z_t as the mean sees them, which must be finite even at a cusp."""
        return by_error

    def information(self, values: Floats) -> Floats:
        """Fisher's information in one error on its location, log variance and each parameter."""
        by_error, by_shape = self.scores(values, _NODES)
        scores = np.vstack([-self.tamed(values, by_error), -(1 + _NODES * by_error) / 2, by_shape])
        return scores * self._weights(values) @ scores.T

    def half_moments(self, values: Floats, power: float) -> tuple[float, float]:
        """E|z|^power over the falls, and over the rises. Errors beyond 1,000 do not count."""
        if power == 2 and self.is_symmetric:
            return 0.5, 0.5
        falls, rises = self._weights(values).reshape(2, -1) @ _SIZES**power
        total = falls + rises if power == 2 else 1
        return float(falls / total), float(rises / total)

    def _weights(self, values: Floats) -> Floats:
        return np.exp(self.log_densities(values, _NODES)) * np.abs(_NODES) * _SPACING

    @abstractmethod
    def quantiles(self, values: Floats, probabilities: Floats) -> Floats:
        """The inverse of the distribution function."""

    @abstractmethod
    def name(self, values: Floats) -> str:
        """With its estimates, as on the axis of a plot."""

    def equation(self, values: Floats) -> str:
        """What follows “the errors are”."""
        return f"{self.name(values)} with variance 1"
