"""Errors of Fernández and Steel's skewed t, standardised as by Lambert and Laurent."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.findings import Finding, trouble
from core.parts.error_law import ErrorLaw
from core.parts.parameters import Parameter
from core.parts.student_t import NU, STUDENT_T

SKEW = Parameter("skew", "ξ", "skew", (0.1, 10.0), null=1.0)


class _Standardising(NamedTuple):
    """M = E|t|, and the mean and the deviation S of the skewed variable."""

    mean_size: float
    mean: float
    deviation: float

    @classmethod
    def of(cls, nu: float, xi: float) -> _Standardising:
        ratio = math.exp(math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2))
        size = 2 * math.sqrt((nu - 2) / math.pi) * ratio / (nu - 1)
        variance = (1 - size**2) * (xi**2 + xi**-2) + 2 * size**2 - 1
        return cls(size, size * (xi - 1 / xi), math.sqrt(variance))


def _stretches(skewed: Floats, xi: float) -> Floats:
    """ξ^(−sign x), without a branch that a processor could not predict."""
    return (1 / xi + xi) / 2 + (1 / xi - xi) / 2 * np.copysign(1, skewed)


class SkewedT(ErrorLaw):
    """f(z) = 2S/(ξ + 1/ξ) · t(x/ξ^sign(x)), with x = Sz + M(ξ − 1/ξ). Below 1, ξ skews it left.

    The search has 1/ν for ν, as for Student's t.
    """

    is_symmetric = False

    def to_search(self, values: Floats) -> Floats:
        return np.array([1 / values[0], values[1]])

    def from_search(self, coordinates: Floats) -> Floats:
        return self.to_search(coordinates)

    def search_jacobian(self, coordinates: Floats) -> Floats:
        return np.array([[-1 / coordinates[0] ** 2, 0], [0, 1]])

    def log_densities(self, values: Floats, errors: Floats) -> Floats:
        nu, xi = values
        _, mean, deviation = _Standardising.of(nu, xi)
        skewed = deviation * errors + mean
        of_t = STUDENT_T.log_densities(values[:1], skewed * _stretches(skewed, xi))
        return math.log(2 * deviation / (xi + 1 / xi)) + of_t

    def scores(self, values: Floats, errors: Floats) -> tuple[Floats, Floats]:
        from scipy.special import psi

        nu, xi = values
        size, mean, deviation = _Standardising.of(nu, xi)
        size_by_nu = size * (0.5 / (nu - 2) - 1 / (nu - 1) + (psi((nu + 1) / 2) - psi(nu / 2)) / 2)
        deviation_by_nu = size * size_by_nu * (2 - xi**2 - xi**-2) / deviation
        deviation_by_xi = (1 - size**2) * (xi - xi**-3) / deviation

        skewed = deviation * errors + mean
        stretches = _stretches(skewed, xi)
        by_t, (t_by_nu,) = STUDENT_T.scores(values[:1], skewed * stretches)
        by_skewed = by_t * stretches
        by_shape = np.empty((2, len(errors)))
        by_shape[0] = by_skewed * (deviation_by_nu * errors + size_by_nu * (xi - 1 / xi))
        by_shape[0] += t_by_nu + deviation_by_nu / deviation
        by_shape[1] = by_skewed * (
            deviation_by_xi * errors + size * (1 + xi**-2) - np.abs(skewed) / xi
        )
        by_shape[1] += deviation_by_xi / deviation - (1 - xi**-2) / (xi + 1 / xi)
        return by_skewed * deviation, by_shape

    def quantiles(self, values: Floats, probabilities: Floats) -> Floats:
        nu, xi = values
        _, mean, deviation = _Standardising.of(nu, xi)
        is_left = probabilities < 1 / (1 + xi**2)
        tails = np.where(is_left, probabilities * (1 + xi**2), (1 - probabilities) * (1 + xi**-2))
        skewed = STUDENT_T.quantiles(values[:1], tails / 2) * np.where(is_left, 1 / xi, -xi)
        return (skewed - mean) / deviation

    def name(self, values: Floats) -> str:
        nu, xi = values
        return f"skewed t({nu:.3g}, {xi:.3g})"

    def troubles(self, values: Mapping[str, float], on_a_bound: set[str]) -> Iterator[Finding]:
        yield from STUDENT_T.troubles(values, on_a_bound)
        if SKEW.key in on_a_bound:
            yield trouble("on-a-bound", symbol=SKEW.symbol)


SKEWED_T = SkewedT(
    key="skew-t",
    label="skewed t",
    phrase="skewed t errors",
    parameters=(NU, SKEW),
    start=(*STUDENT_T.start, 1.0),
    short="skewed t",
    source="Fernández and Steel (1998)",
)
