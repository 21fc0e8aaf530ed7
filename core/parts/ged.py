"""Errors of the generalised error distribution."""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats
from core.parts.error_law import ErrorLaw
from core.parts.parameters import Parameter

# From ½ down, one error would tell its location exactly.
SHAPE = Parameter("nu", "ν", "shape", (0.55, 20.0), null=2.0)
# Keeps a logarithm finite where an error is 0.
_TINY = 1e-150
# Below ν = 1 the peak is a cusp. Its slope counts as no steeper than at an error of this size.
_BESIDE_THE_CUSP = 0.01


def _log_width(nu: float) -> float:
    return (math.lgamma(1 / nu) - math.lgamma(3 / nu)) / 2


class Ged(ErrorLaw):
    """f(z) = ν exp(−|z/λ|^ν) / (2λ Γ(1/ν)), with λ² = Γ(1/ν)/Γ(3/ν). ν = 2 is the normal law."""

    @property
    def has_a_kink(self) -> bool:
        return True

    def log_densities(self, values: Floats, errors: Floats) -> Floats:
        (nu,) = values
        log_width = _log_width(nu)
        constant = math.log(nu / 2) - log_width - math.lgamma(1 / nu)
        return constant - math.exp(-nu * log_width) * np.abs(errors) ** nu

    def scores(self, values: Floats, errors: Floats) -> tuple[Floats, Floats]:
        from scipy.special import psi

        (nu,) = values
        sizes = np.abs(errors) + _TINY
        logs = np.log(sizes) - _log_width(nu)
        powers = np.exp(nu * logs)
        of_log_width = (3 * psi(3 / nu) - psi(1 / nu)) / (2 * nu**2)
        of_constant = 1 / nu - of_log_width + psi(1 / nu) / nu**2
        by_nu = of_constant - powers * (logs - nu * of_log_width)
        return -nu * powers * errors / (sizes * sizes), by_nu[None]

    def tamed(self, values: Floats, by_error: Floats) -> Floats:
        (nu,) = values
        if nu >= 1:
            return by_error
        steepest = nu * math.exp(-nu * _log_width(nu)) * _BESIDE_THE_CUSP ** (nu - 1)
        return np.clip(by_error, -steepest, steepest)

    def quantiles(self, values: Floats, probabilities: Floats) -> Floats:
        from scipy.special import gammaincinv

        (nu,) = values
        central = 2 * probabilities - 1
        sizes = math.exp(_log_width(nu)) * gammaincinv(1 / nu, np.abs(central)) ** (1 / nu)
        return np.sign(central) * sizes

    def name(self, values: Floats) -> str:
        (nu,) = values
        return f"GED({nu:.3g})"


GED = Ged(
    key="ged",
    label="GED",
    phrase="GED errors",
    parameters=(SHAPE,),
    start=(1.5,),
    short="GED",
    source="Nelson (1991)",
)
