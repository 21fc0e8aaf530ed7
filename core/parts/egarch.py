"""Nelson's EGARCH(1,1), in which the variance cannot turn negative.

    log g_t = ω + α(|z_(t−1)| − √(2/π)) + γ z_(t−1) + β log g_(t−1)

Before the sample, g equals the sample's mean of v², and both terms in z are 0.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.loops.model import Family
from core.parts.dynamics import Dynamics, HalfMoments, Presample, Recursion
from core.parts.garch import ALPHA, BETA, GAMMA, OMEGA
from core.parts.parameters import Interval

_UNBOUNDED = (-math.inf, math.inf)


@dataclass(frozen=True)
class Egarch(Dynamics):
    family = Family.LOGARITHMS
    leverage_sign = -1

    @property
    def has_a_kink(self) -> bool:
        return True

    def presample(self, values: Floats, shocks: Floats) -> Presample:
        return Presample(np.log(shocks.dot(shocks) / len(shocks)), 0, 0)

    def presample_slopes(self, values: Floats, shocks: Floats, shock_slopes: Floats) -> Floats:
        slopes = np.zeros((len(shock_slopes) + len(values), 3))
        slopes[: len(shock_slopes), 0] = 2 * shock_slopes.dot(shocks) / shocks.dot(shocks)
        return slopes

    def news_impact(self, values: Floats, shocks: Floats, variance: float) -> Floats:
        omega, alpha, gamma, beta = values
        errors = shocks / math.sqrt(variance)
        news = alpha * (np.abs(errors) - math.sqrt(2 / math.pi)) + gamma * errors
        return np.exp(omega + news + beta * math.log(variance))

    def state_factor(self, values: Floats, factor: float) -> float:
        return 1.0

    def rescaled(self, values: Floats, factor: float) -> Floats:
        omega, alpha, gamma, beta = values
        return np.array([omega + (1 - beta) * 2 * math.log(factor), alpha, gamma, beta])

    def unit_constant(self, values: Floats) -> float:
        return 0 * values[0]

    def persistence(self, values: Floats, moments: HalfMoments) -> float:
        """That of the log variance."""
        return float(values[-1])

    def reacts(self, values: Floats) -> bool:
        _, alpha, gamma, _ = values.tolist()
        return alpha != 0 or gamma != 0

    def is_regular(self, values: Floats, errors: Floats) -> bool:
        """Large shocks raise the variance, and an error in it dies out on average.

        Otherwise the recursion is not invertible, and its likelihood has spikes that mean nothing.
        """
        _, alpha, gamma, beta = values
        carried_over = np.abs(beta - (alpha * np.abs(errors) + gamma * errors) / 2)
        with np.errstate(divide="ignore"):
            return bool(alpha > 0 and np.log(carried_over).mean() < 0)

    def equation(self, values: Floats, shock: str, variance: str) -> Recursion:
        factors = ("", "(|ε(t−1)| − √(2/π))", "ε(t−1)", f"log {variance}(t−1)")
        return Recursion(f"log {variance}(t)", list(zip(values.tolist(), factors, strict=True)))


EGARCH = Egarch(
    key="egarch",
    label="EGARCH",
    phrase="EGARCH(1,1)",
    parameters=(
        replace(OMEGA, bounds=_UNBOUNDED),
        replace(ALPHA, bounds=_UNBOUNDED, interval=Interval.PLAIN),
        replace(GAMMA, bounds=_UNBOUNDED),
        BETA,
    ),
    starts=(
        ((0.0, 0.08, 0.0, 0.99), (0.0, 0.17, 0.0, 0.96), (0.0, 0.35, 0.0, 0.9)),
        ((0.0, 0.2, 0.0, 0.3), (0.0, 0.6, 0.0, 0.5)),
    ),
    nearest_candidate="gjr",
    source="Nelson (1991)",
    memory=(BETA.key,),
)
