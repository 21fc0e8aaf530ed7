"""Conrad and Engle's moving long-run level, which makes GJR-GARCH into MF2-GARCH.

    s²_t = λ0 + λ1 W_(t−1) + λ2 s²_(t−1),    W_t = the mean of the last M values of u²/g

Before the sample, s² and u²/g equal the sample's mean of u².
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.data.periods import Frequency
from core.findings import Finding, trouble
from core.parts.parameters import Parameter, ParametricPart, jacobian_of

SOURCE = "Conrad and Engle (2025)"
# Values to start from, for residuals with a variance of 1.
STARTS = ((0.02, 0.08, 0.9), (0.15, 0.55, 0.3))

# The values of M that are tried: from a month to a year where the data are fine enough.
_WINDOWS = {
    Frequency.ANNUAL: (3, 5, 10),
    Frequency.QUARTERLY: (4, 8, 20),
    Frequency.MONTHLY: (6, 12, 24),
    Frequency.WEEKLY: (4, 13, 26, 52),
}
_USUAL_WINDOWS = (21, 63, 126, 252)
_LEAST_WINDOWS_IN_A_SAMPLE = 8
# Of λ1 + λ2, in a level that must settle.
_MOST_PERSISTENCE = 0.999


def windows_to_try(frequency: Frequency, n: int) -> list[int]:
    """There are none in a sample that is too short."""
    windows = _WINDOWS.get(frequency, _USUAL_WINDOWS)
    return [window for window in windows if window * _LEAST_WINDOWS_IN_A_SAMPLE <= n]


class MovingLevel(ParametricPart):
    def idle(self, values: Floats) -> tuple[str, ...]:
        return () if values[1] else ("lambda2",)

    def troubles(self, values: Mapping[str, float], on_a_bound: set[str]) -> Iterator[Finding]:
        """A λ2 of 0 is no trouble: the level is then a plain moving average."""
        if not values["lambda1"]:
            yield trouble("still-level")
        elif values["lambda1"] + values["lambda2"] >= 1:
            yield trouble("unbounded-level")
        elif math.isclose(values["lambda1"] + values["lambda2"], _MOST_PERSISTENCE):
            yield trouble("held-level", persistence=_MOST_PERSISTENCE)


class HeldMovingLevel(MovingLevel):
    """The search has for λ2 its share of the persistence that λ1 leaves."""

    def to_search(self, values: Floats) -> Floats:
        constant, reaction, memory = values
        return np.array([constant, reaction, memory / (_MOST_PERSISTENCE - reaction)])

    def from_search(self, coordinates: Floats) -> Floats:
        constant, reaction, share = coordinates
        return np.array([constant, reaction, share * (_MOST_PERSISTENCE - reaction)])

    def search_jacobian(self, coordinates: Floats) -> Floats:
        return jacobian_of(self.from_search, coordinates)


MOVING = MovingLevel(
    key="moving",
    label="moving",
    phrase="a moving long-run level",
    parameters=(
        Parameter("lambda0", "λ₀", "constant of the level", (1e-9, math.inf)),
        Parameter("lambda1", "λ₁", "reaction of the level", (0.0, 5.0)),
        Parameter("lambda2", "λ₂", "memory of the level", (0.0, 0.9999)),
    ),
)
HELD_MOVING = HeldMovingLevel(
    MOVING.key,
    MOVING.label,
    MOVING.phrase,
    tuple(
        replace(parameter, bounds=bounds)
        for parameter, bounds in zip(
            MOVING.parameters, ((1e-9, math.inf), (0.0, 0.99), (0.0, 1.0)), strict=True
        )
    ),
)
