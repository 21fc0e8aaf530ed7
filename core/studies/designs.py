"""Processes to simulate from: a variance shape, ARCH or GARCH, errors and an autoregression."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.loops.recursions import first_order_recursion
from core.options import Choices, Number, OneOf, Switch, Whole, option

LONGEST = 100_000
ESTIMATED = "estimated"
# Values drawn and thrown away, so that a path forgets its start.
_BURN_IN = 100
_STRENGTH = Number("a number from 0 to 4", lambda strength: 0 <= strength <= 4)
_SHARE = Number("a number from 0 to below 1", lambda share: 0 <= share < 1)
_STABLE = Number("a number between −1 and 1, such as 0.5", lambda ar: abs(ar) < 1)


@dataclass(frozen=True)
class VarianceShape:
    label: str
    # The variance at r = t/n.
    variance: Callable[[Floats], Floats]


def _paper_variance(r: Floats) -> Floats:
    return 30 - 10 * np.sin(1.5 * np.pi * r + np.pi / 6) * (1 + r)


SHAPES = {
    "constant": VarianceShape("Constant", lambda r: np.full_like(r, 20)),
    "paper": VarianceShape("Slow wave", _paper_variance),
    "break": VarianceShape("Break", lambda r: np.where(r < 0.55, 1.0, 9.0)),
    "trend": VarianceShape("Trend", lambda r: np.exp(6 * r)),
    "burst": VarianceShape("Burst", lambda r: np.where((r > 0.6) & (r < 0.75), 9.0, 1.0)),
    "cycle": VarianceShape("Cycle", lambda r: np.exp(1.2 * np.sin(6 * np.pi * r))),
}


@dataclass(frozen=True)
class SimulatedErrors:
    label: str
    # Draws with mean 0 and variance 1.
    draw: Callable[[np.random.Generator, int], Floats]


def _student(degrees: int) -> SimulatedErrors:
    scale = math.sqrt((degrees - 2) / degrees)
    return SimulatedErrors(
        f"Student’s t({degrees})", lambda rng, n: scale * rng.standard_t(degrees, n)
    )


ERRORS = {
    "normal": SimulatedErrors("Normal", lambda rng, n: rng.standard_normal(n)),
    "t5": _student(5),
    "t3": _student(3),
    "skewed": SimulatedErrors(
        "Skewed: centred χ²(3)", lambda rng, n: (rng.chisquare(3, n) - 3) / 6**0.5
    ),
}


@dataclass(frozen=True, eq=False)
class RealSeries:
    """The variance of a real series, and its standardised residuals."""

    name: str
    variance: Floats = field(repr=False)
    errors: Floats = field(repr=False)


def _one_of(known: Mapping[str, VarianceShape | SimulatedErrors]) -> OneOf:
    return OneOf({name: own.label for name, own in known.items()}, unlisted=ESTIMATED)


@dataclass(frozen=True, kw_only=True)
class Design(Choices):
    """x_t = ar·x_{t−1} + σ_t ε_t, with σ²_t = h²_t + α u²_{t−1} + β σ²_{t−1} as in the paper.

    Its section 6.1 has β = 0 and no autoregression.
    """

    shape: str = option(
        "paper", _one_of(SHAPES), "&Variance", "How the variance moves", called="--variance"
    )
    strength: float = option(
        1.0, _STRENGTH, "S&trength", "The power of that shape: 0 makes the variance constant"
    )
    alpha: float = option(
        0.0, _SHARE, "&ARCH α", "How much the last squared shock adds to the variance"
    )
    beta: float = option(0.0, _SHARE, "GARC&H β", "How much of the last variance remains")
    multiplied: bool = option(
        False,
        Switch(),
        "Multiplied",
        "Multiply h_t by a GARCH process of variance 1",
    )
    ar: float = option(
        0.0,
        _STABLE,
        "AR coe&fficient",
        "Unless it is 0, an AR(1) with an intercept is fitted",
    )
    errors: str = option("normal", _one_of(ERRORS), "Errors", "The distribution of the shocks")
    n: int = option(200, Whole(30, LONGEST), "&n", "The length of each series")
    # What `ESTIMATED` stands for, as the shape or as the errors.
    estimate: RealSeries | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if ESTIMATED in (self.shape, self.errors) and not self.estimate:
            raise InputError(f"“{ESTIMATED}” needs a series; simulate data like a saved project.")
        if self.alpha + self.beta >= 0.9999:
            raise InputError(
                "The variance is finite only if α and β sum to less than 1; change one of them."
            )

    def shape_variance(self) -> Floats:
        """h²_t."""
        r = np.arange(1, self.n + 1) / self.n
        if self.shape == ESTIMATED and self.estimate:
            known = self.estimate.variance
            curve = np.interp(r, np.arange(1, len(known) + 1) / len(known), known)
            return known.mean() * (curve / known.mean()) ** self.strength
        return SHAPES[self.shape].variance(r) ** self.strength

    def variance(self) -> Floats:
        """The unconditional variance of u_t, which the known-variance tests are given."""
        shape, persistence = self.shape_variance(), self.alpha + self.beta
        if self.multiplied or not persistence:
            return shape
        return _filtered(shape, persistence, shape[0] / (1 - persistence))

    def path(self, rng: np.random.Generator) -> Floats:
        shape = np.pad(self.shape_variance(), (_BURN_IN, 0), mode="edge")
        if self.errors == ESTIMATED and self.estimate:
            errors = rng.choice(self.estimate.errors, len(shape))
        else:
            errors = ERRORS[self.errors].draw(rng, len(shape))
        if self.multiplied:
            level = np.full(len(shape), 1 - self.alpha - self.beta)
            shocks = np.sqrt(shape) * self._garch(level, errors)
        else:
            shocks = self._garch(shape, errors)
        return (_filtered(shocks, self.ar, 0.0) if self.ar else shocks)[_BURN_IN:]

    def _garch(self, level: Floats, errors: Floats) -> Floats:
        if not (self.alpha or self.beta):
            return np.sqrt(level) * errors
        # σ²_t = level_t + (α ε²_{t−1} + β) σ²_{t−1}
        growth = np.roll(self.alpha * errors**2 + self.beta, 1)
        start = level[0] / (1 - self.alpha - self.beta)
        return np.sqrt(_filtered(level, growth, start)) * errors


def _filtered(inputs: Floats, coefficients: Floats | float, start: float) -> Floats:
    """y_t = inputs_t + coefficients_t y_(t−1), from y = `start` before the first."""
    inputs = inputs.copy()
    inputs[0] += np.ravel(coefficients)[0] * start
    return first_order_recursion(inputs, coefficients)
