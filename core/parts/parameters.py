"""How a part declares its parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.findings import Finding, trouble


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

    # The estimate ± 1.96 standard errors, and never below 0.
    FROM_ZERO = auto()
    # The same, with the upper end on a log scale. It suits an estimate that errs low.
    STRETCHED = auto()


@dataclass(frozen=True)
class Parameter:
    """One parameter of the dynamics or of the error law."""

    key: str
    symbol: str
    meaning: str
    # Of its search coordinate, where the shocks have a variance near 1.
    bounds: tuple[float, float]
    # None if only its standard error is given.
    interval: Interval | None = None

    @property
    def term(self) -> Term:
        return Term(self.key, f"{self.symbol}, {self.meaning}", self.symbol)


@dataclass(frozen=True)
class ParametricPart:
    """What dynamics and error laws have in common.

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

    def troubles(self, values: Mapping[str, float], on_a_bound: set[str]) -> Iterator[Finding]:
        """What a user should know about these estimates. Both arguments go by key."""
        for parameter in self.parameters:
            if parameter.key in on_a_bound:
                yield trouble("on-a-bound", symbol=parameter.symbol)
