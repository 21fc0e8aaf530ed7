"""Ding, Granger and Engle's APARCH(1,1), which estimates the power δ of the deviation.

    g_t^(δ/2) = ω + α(|v_(t−1)| − γ v_(t−1))^δ + β g_(t−1)^(δ/2)

Before the sample, g equals the sample's mean of v², and the bracket's power its own mean.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.loops.model import Family
from core.parts.dynamics import Dynamics, HalfMoments, Presample, Recursion
from core.parts.garch import ALPHA, BETA, BRIEF, GAMMA, LASTING, OMEGA
from core.parts.parameters import Parameter

DELTA = Parameter("delta", "δ", "power", (0.05, 4.0), null=2.0)
# Keeps the logarithm of a bracket finite where a shock is 0.
_TINY = 1e-300
# With a lower δ, the likelihood has a sharp peak wherever the mean makes a shock 0.
_LEAST_REGULAR_POWER = 0.5


@dataclass(frozen=True)
class Aparch(Dynamics):
    family = Family.POWERS

    @property
    def has_a_kink(self) -> bool:
        return True

    def presample(self, values: Floats, shocks: Floats) -> Presample:
        _, _, gamma, _, delta = values
        sizes = (np.abs(shocks) - gamma * shocks) ** delta
        n = len(shocks)
        return Presample((shocks.dot(shocks) / n) ** (delta / 2), sizes.sum() / n, 0)

    def presample_slopes(self, values: Floats, shocks: Floats, shock_slopes: Floats) -> Floats:
        _, _, gamma, _, delta = values
        n, others = len(shocks), len(shock_slopes)
        brackets = np.abs(shocks) - gamma * shocks + _TINY
        logs = np.log(brackets)
        sizes = np.exp(delta * logs)
        by_bracket = np.where(shocks == 0, 0, sizes / brackets) * (delta / n)
        mean_square = shocks.dot(shocks) / n
        state = mean_square ** (delta / 2)

        slopes = np.zeros((others + len(values), 3))
        of_state, of_size, _ = slopes.T
        of_state[:others] = shock_slopes.dot(shocks) * (state * delta / (n * mean_square))
        of_size[:others] = shock_slopes.dot(by_bracket * (np.sign(shocks) - gamma))
        of_size[others + self.keys.index(GAMMA.key)] = -by_bracket.dot(shocks)
        of_state[-1] = state * np.log(mean_square) / 2
        of_size[-1] = sizes.dot(logs) / n
        return slopes

    def news_impact(self, values: Floats, shocks: Floats, variance: float) -> Floats:
        omega, alpha, gamma, beta, delta = values
        news = alpha * (np.abs(shocks) - gamma * shocks) ** delta
        return np.maximum(omega + news + beta * variance ** (delta / 2), 0) ** (2 / delta)

    def state_factor(self, values: Floats, factor: float) -> float:
        return factor ** values[-1]

    def unit_constant(self, values: Floats) -> float:
        from scipy import special

        _, alpha, gamma, beta, delta = values
        half_moment = 2 ** (delta / 2 - 1) * special.gamma((delta + 1) / 2) / math.sqrt(math.pi)
        return 1 - beta - alpha * half_moment * ((1 + gamma) ** delta + (1 - gamma) ** delta)

    def persistence(self, values: Floats, moments: HalfMoments) -> float:
        """That of the deviation's power: β + α E(|z| − γz)^δ."""
        _, alpha, gamma, beta, delta = values.tolist()
        falls, rises = moments(delta)
        return beta + alpha * (falls * (1 + gamma) ** delta + rises * (1 - gamma) ** delta)

    def reacts(self, values: Floats) -> bool:
        return bool(values[1])

    def is_regular(self, values: Floats, errors: Floats) -> bool:
        return bool(_LEAST_REGULAR_POWER <= values[-1] < DELTA.bounds[1])

    def has_run_away(self, coordinates: Floats) -> bool:
        return bool(coordinates[1] >= ALPHA.bounds[1])

    def equation(self, values: Floats, shock: str, variance: str) -> Recursion:
        omega, alpha, gamma, beta, delta = values.tolist()
        # The power of σ, or of g.
        power = f"^{{{delta:.3g}}}" if "²" in variance else f"^{{{delta / 2:.3g}}}"
        letter, sign = variance.removesuffix("²"), "−" if gamma >= 0 else "+"
        bracket = f"(|{shock}(t−1)| {sign} {abs(gamma):.4g} {shock}(t−1))^{{{delta:.3g}}}"
        right = [(omega, ""), (alpha, bracket), (beta, f"{letter}(t−1){power}")]
        return Recursion(f"{letter}(t){power}", right)


APARCH = Aparch(
    key="aparch",
    label="APARCH",
    phrase="APARCH(1,1)",
    parameters=(OMEGA, ALPHA, replace(GAMMA, bounds=(-0.9999, 0.9999)), BETA, DELTA),
    starts=tuple(
        tuple((1 - alpha - beta, alpha, 0.0, beta, delta) for alpha, beta in group)
        for group, delta in ((LASTING, 1.6), (BRIEF, 2.0), (LASTING, 0.8), (LASTING, 3.0))
    ),
    nearest_candidate="gjr",
    source="Ding, Granger and Engle (1993)",
    memory=(GAMMA.key, BETA.key, DELTA.key),
)
