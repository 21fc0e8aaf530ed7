"""How a part declares its parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from core.arrays import Floats
from core.findings import Finding, trouble

_COMPLEX_STEP = 1e-20


class Term(NamedTuple):
    """What a parameter is called."""

    # In JSON, Python and project files, so it may never change.
    key: str
    # In a table.
    label: str
    # In an equation: its letter, or the regressor that it multiplies.
    symbol: str


class Interval(Enum):
    """How a parameter's 95% range is made."""

    # The estimate ± 1.96 standard errors.
    PLAIN = auto()
    # The same, and never below 0.
    FROM_ZERO = auto()
    # The same, with the upper end on a log scale. It suits an estimate that errs low.
    STRETCHED = auto()


@dataclass(frozen=True)
class Parameter:
    """One parameter of a moving level, of the dynamics or of the error law."""

    key: str
    symbol: str
    meaning: str
    # Of its search coordinate, where the shocks have a variance near 1. Equal ones fix it.
    bounds: tuple[float, float]
    # None if only its standard error is given.
    interval: Interval | None = None
    # The value that its p-value tests. None if no value would be of interest.
    null: float | None = 0.0

    @property
    def term(self) -> Term:
        return Term(self.key, f"{self.symbol}, {self.meaning}", self.symbol)

    @property
    def is_fixed(self) -> bool:
        return self.bounds[0] == self.bounds[1]


@dataclass(frozen=True)
class ParametricPart:
    """What a moving level, dynamics and error laws have in common.

    Their methods take `values`: those of the `parameters`, in that order, as a textbook has them.
    The estimator searches a box. Where the allowed values do not form one, or the likelihood is
    closer to a quadratic in other terms, the part gives it search coordinates.
    """

    # On the command line and in JSON, Python and project files, so it may never change.
    key: str
    # In a list of choices, and inside a sentence.
    label: str
    phrase: str
    parameters: tuple[Parameter, ...]

    @property
    def has_a_kink(self) -> bool:
        """Whether the likelihood turns sharply wherever a residual is 0."""
        return False

    def to_search(self, values: Floats) -> Floats:
        return values

    def from_search(self, coordinates: Floats) -> Floats:
        return coordinates

    def search_jacobian(self, coordinates: Floats) -> Floats | None:
        """The derivative of each value (row) by each coordinate. None if the two are the same."""
        return None

    def within_bounds(self, values: Floats) -> Floats:
        """The nearest values that are allowed."""
        lower, upper = np.transpose([parameter.bounds for parameter in self.parameters])
        return self.from_search(np.clip(self.to_search(values), lower, upper))

    def idle(self, values: Floats) -> tuple[str, ...]:
        """The keys of parameters that have no effect of their own at these values."""
        return ()

    def troubles(self, values: Mapping[str, float], on_a_bound: set[str]) -> Iterator[Finding]:
        """What a user should know about these estimates. Both arguments go by key."""
        for parameter in self.parameters:
            if parameter.key in on_a_bound and not parameter.is_fixed:
                yield trouble("on-a-bound", symbol=parameter.symbol)


def jacobian_of(function: Callable[[Any], Any], values: Floats) -> Floats:
    """The derivative of each result (row) by each value, for a function of plain arithmetic.

    The imaginary part of f(x + ih)/h is f′(x), with none of the cancellation of a difference.
    """
    nudged = values + 1j * _COMPLEX_STEP * np.eye(len(values))
    return np.transpose([function(point) for point in nudged]).imag / _COMPLEX_STEP
