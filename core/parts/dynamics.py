"""What a kind of dynamics must declare. `catalogue.py` lists them, and `model.h` runs them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from core.arrays import Floats
from core.loops.model import Family, Slot
from core.parts.parameters import ParametricPart, jacobian_of

# For a power p: E|z|^p over the falls, and over the rises.
HalfMoments = Callable[[float], tuple[float, float]]

LEVERAGE = "gamma"
_SLOTS = {"omega": Slot.CONSTANT, LEVERAGE: Slot.LEVERAGE, "delta": Slot.POWER}
_LAGGED_SLOTS = {"alpha": Slot.ALPHAS, "beta": Slot.BETAS}


class Recursion(NamedTuple):
    """The left side, and each coefficient on the right with what it multiplies."""

    left: str
    right: list[tuple[float, str]]


class Presample(NamedTuple):
    """What stands for the state, the size and the lean of `model.h` before the sample."""

    state: float
    size: float
    lean: float


@dataclass(frozen=True)
class Dynamics(ParametricPart, ABC):
    """How the short-run variance g_t follows from the shocks v before it. ω comes first."""

    family: ClassVar[Family]
    # The sign of γ where falls raise the variance more than rises.
    leverage_sign: ClassVar[int] = 1

    # Values to start from, for shocks with a variance of 1. The estimator climbs from the best of
    # each group, but stops after the `usual_peaks` if the dynamics are clear.
    starts: tuple[tuple[tuple[float, ...], ...], ...]
    # The key of the diagnosis's dynamics that is most like it. That one chooses the level.
    nearest_candidate: str
    # The keys of parameters that only repeat the others where shocks have no effect.
    memory: tuple[str, ...] = ()
    # Whose it is, as `resources/references.toml` cites it.
    source: str = ""
    # Which of its `lags` a user may set: 1 for the first, or 2 for both.
    open_lags: int = 0
    usual_peaks: int = 1

    @cached_property
    def keys(self) -> list[str]:
        return [parameter.key for parameter in self.parameters]

    @cached_property
    def lags(self) -> tuple[int, int]:
        """The numbers of α and of β terms."""
        alphas, betas = (sum(key.startswith(name) for key in self.keys) for name in _LAGGED_SLOTS)
        return alphas, betas

    @cached_property
    def slots(self) -> list[int]:
        """The place of each parameter among the loop's coefficients."""
        slots: list[int] = []
        for key in self.keys:
            name = key.rstrip("0123456789")
            lag = int(key.removeprefix(name) or 1)
            slots.append(_SLOTS[key] if key in _SLOTS else _LAGGED_SLOTS[name] + lag - 1)
        return slots

    @property
    def is_asymmetric(self) -> bool:
        return LEVERAGE in self.keys

    @property
    def is_integrated(self) -> bool:
        """Whether its persistence is 1 by definition."""
        return False

    def with_lags(self, arch_lags: int, garch_lags: int) -> Dynamics:
        """The same with these numbers of α and β terms, as far as they are open."""
        return self

    def made_symmetric(self) -> Dynamics:
        """With γ fixed at 0."""
        parameters = tuple(
            replace(parameter, bounds=(0.0, 0.0)) if parameter.key == LEVERAGE else parameter
            for parameter in self.parameters
        )
        return replace(self, parameters=parameters)

    @abstractmethod
    def presample(self, values: Floats, shocks: Floats) -> Presample:
        """From the shocks of the sample."""

    @abstractmethod
    def presample_slopes(self, values: Floats, shocks: Floats, shock_slopes: Floats) -> Floats:
        """The derivatives of the `presample`, in three columns.

        `shock_slopes` has a row of the shocks' derivatives for each parameter of the other parts.
        The result has a row for each of those, and then for each of this part's.
        """

    def expected_variances(
        self, values: Floats, moments: HalfMoments, shocks: Floats, variances: Floats, added: Floats
    ) -> Floats | None:
        """E[g] at each step after these shocks and variances. None has it simulated.

        `added` is what the regressors add to ω at each step.
        """
        return None

    @abstractmethod
    def news_impact(self, values: Floats, shocks: Floats, variance: float) -> Floats:
        """The g that follows each of these shocks, where it has long been at `variance`."""

    @abstractmethod
    def state_factor(self, values: Floats, factor: float) -> float:
        """What multiplies the right side of the recursion, for shocks `factor` times as large."""

    def rescaled(self, values: Floats, factor: float) -> Floats:
        """The values that suit such shocks. Like `state_factor`, it must take complex ones."""
        rescaled = values.copy()
        rescaled[0] *= self.state_factor(values, factor)
        return rescaled

    @abstractmethod
    def unit_constant(self, values: Floats) -> float:
        """The ω that keeps g around 1 under normal errors. It must take complex values."""

    @abstractmethod
    def persistence(self, values: Floats, moments: HalfMoments) -> float:
        """The share of a shock's effect on the variance that is left one step later."""

    def half_life(self, values: Floats, persistence: float) -> float | None:
        """In observations, for a persistence between 0 and 1. None has it simulated."""
        return None

    def long_run_variance(self, constant: float, persistence: float, path: Floats) -> float:
        """What g tends to, at a persistence below 1. Without a formula, the mean of its `path`."""
        return float(path.mean())

    def held_to(self, persistence: float) -> Dynamics:
        """The same dynamics, searched only up to this persistence if they can be."""
        return self

    @abstractmethod
    def reacts(self, values: Floats) -> bool:
        """Whether shocks have any effect on the variance."""

    def is_regular(self, values: Floats, errors: Floats) -> bool:
        """Whether its likelihood can be trusted in a choice between models."""
        return True

    def idle(self, values: Floats) -> tuple[str, ...]:
        return () if self.reacts(values) else self.memory

    def has_run_away(self, coordinates: Floats) -> bool:
        """Whether the search has ended on a bound that only keeps it finite."""
        return False

    @abstractmethod
    def equation(self, values: Floats, shock: str, variance: str) -> Recursion:
        """With those letters, such as "u" and "σ²", in the notation of `Equation`."""


@dataclass(frozen=True)
class AroundOne(ParametricPart):
    """The search coordinates of dynamics whose ω keeps g around 1, as a moving level needs."""

    dynamics: Dynamics

    @classmethod
    def of(cls, dynamics: Dynamics) -> AroundOne:
        omega, *others = dynamics.parameters
        parameters = (replace(omega, bounds=(0.0, 0.0)), *others)
        return cls(dynamics.key, dynamics.label, dynamics.phrase, parameters, dynamics)

    def to_search(self, values: Floats) -> Floats:
        return np.append(0, self.dynamics.to_search(values)[1:])

    def from_search(self, coordinates: Floats) -> Floats:
        """Beyond a persistence of 1 there is no such ω, and so no likelihood."""
        values = self.dynamics.from_search(coordinates)
        constant = self.dynamics.unit_constant(values)
        return np.append(constant if constant >= 0 else math.nan, values[1:])

    def search_jacobian(self, coordinates: Floats) -> Floats:
        inner = self.dynamics.search_jacobian(coordinates)
        jacobian = np.eye(len(coordinates)) if inner is None else inner.copy()
        values = self.dynamics.from_search(coordinates)
        jacobian[0] = jacobian_of(self.dynamics.unit_constant, values) @ jacobian
        return jacobian

    def idle(self, values: Floats) -> tuple[str, ...]:
        return self.dynamics.idle(values)
