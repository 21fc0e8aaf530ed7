"""Student's t errors."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.findings import Finding, trouble
from core.loops import student_t
from core.parts.error_law import ErrorLaw
from core.parts.parameters import Parameter

NU = Parameter("nu", "ν", "degrees of freedom", (1 / 500, 1 / 2.05), null=None)
# Below this, there is no third moment, and the variance is hard to pin down.
_HEAVY_TAILS, _ALL_BUT_NORMAL = 3.0, 100.0


def _brackets(errors: Floats, nu: float) -> Floats:
    return 1 + errors * errors * (1 / (nu - 2))


class StudentT(ErrorLaw):
    """f(z) = Γ((ν + 1)/2) / (Γ(ν/2) √(π(ν − 2))) · (1 + z²/(ν − 2))^(−(ν + 1)/2).

    The search has 1/ν for ν, which puts normal errors at a finite distance.
    """

    def to_search(self, values: Floats) -> Floats:
        return 1 / values

    def from_search(self, coordinates: Floats) -> Floats:
        return 1 / coordinates

    def search_jacobian(self, coordinates: Floats) -> Floats:
        return -1 / coordinates[None] ** 2

    def log_densities(self, values: Floats, errors: Floats) -> Floats:
        (nu,) = values
        constant = (
            math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - math.log(math.pi * (nu - 2)) / 2
        )
        return constant - (nu + 1) / 2 * np.log(_brackets(errors, nu))

    def scores(self, values: Floats, errors: Floats) -> tuple[Floats, Floats]:
        from scipy.special import psi

        (nu,) = values
        bracket = _brackets(errors, nu)
        weights = (nu + 1) / (nu - 2) / bracket
        constant = psi((nu + 1) / 2) - psi(nu / 2) + nu / (nu - 2)
        by_nu = 0.5 * (constant - np.log(bracket) - weights)
        return -weights * errors, by_nu[None]

    def information(self, values: Floats) -> Floats:
        (nu,) = values
        return student_t.information(nu)

    def quantiles(self, values: Floats, probabilities: Floats) -> Floats:
        from scipy.special import stdtrit

        (nu,) = values
        return stdtrit(nu, probabilities) * math.sqrt(1 - 2 / nu)

    def name(self, values: Floats) -> str:
        (nu,) = values
        return f"Student’s t({nu:.3g})"

    def troubles(self, values: Mapping[str, float], on_a_bound: set[str]) -> Iterator[Finding]:
        if values[NU.key] < _HEAVY_TAILS:
            yield trouble("heavy-tails")
        elif NU.key in on_a_bound:
            is_held = values[NU.key] < _ALL_BUT_NORMAL
            yield trouble("held-tails", nu=values[NU.key]) if is_held else trouble("normal-tails")


STUDENT_T = StudentT(
    key="t",
    label="Student’s t",
    phrase="Student’s t errors",
    parameters=(NU,),
    start=(1 / 0.15,),
    short="t",
    source="Bollerslev (1987)",
)


def held_t(least_nu: float) -> ErrorLaw:
    """Near ν = 2, its variance lies in tails that no sample shows, and is many times the data's."""
    return replace(STUDENT_T, parameters=(replace(NU, bounds=(NU.bounds[0], 1 / least_nu)),))
