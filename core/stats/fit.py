"""The three fitting steps of section 4: OLS, the kernel variance, and adaptive least squares."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Floats

# Keeps a draw with collinear regressors solvable, and is far below the rounding of any other.
_RIDGE = 1e-14
# A squared residual this far below the mean is rounding error around an exact zero.
_VANISHING = 1e-26


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: Floats
    residuals: Floats


@dataclass(frozen=True, eq=False)
class AdaptiveFit(Regression):
    """ALS coefficients and residuals u_t, with the variance ĥ²_t that weighted them."""

    variance: Floats

    @cached_property
    def squares(self) -> Floats:
        return self.residuals**2

    @cached_property
    def ratios(self) -> Floats:
        """e_t = u²_t/ĥ²_t."""
        return self.squares / self.variance

    @cached_property
    def standardised(self) -> Floats:
        return self.residuals / np.sqrt(self.variance)


def least_squares(design: Floats, variance: Floats | None = None) -> Regression:
    """Regress the last row of `design` on the others, with weights 1/`variance`."""
    regressors, target = design[..., :-1, :], design[..., -1, :]
    if not regressors.shape[-2]:
        return Regression(np.empty((*target.shape[:-1], 0)), target)
    solve = _solve_by_svd if design.ndim == 2 else _solve_normal_equations
    coefficients = solve(design, variance)
    return Regression(coefficients, target - (coefficients[..., None, :] @ regressors)[..., 0, :])


def _solve_by_svd(design: Floats, variance: Floats | None) -> Floats:
    """For one series: accurate however nearly collinear its lags are."""
    weighted = design if variance is None else design / np.sqrt(variance)
    norms = np.linalg.norm(weighted[:-1], axis=-1)
    norms[norms == 0] = 1
    return np.linalg.lstsq(weighted[:-1].T / norms, weighted[-1], rcond=1e-13)[0] / norms


def _solve_normal_equations(design: Floats, variance: Floats | None) -> Floats:
    """For a batch of draws: ten times as fast."""
    weighted = design[..., :-1, :]
    if variance is not None:
        weighted = weighted * (1 / variance)[..., None, :]
    moments = weighted @ design.mT
    diagonal = np.arange(moments.shape[-2])
    moments[..., diagonal, diagonal] *= 1 + _RIDGE
    moments[..., diagonal, diagonal] += np.finfo(float).tiny
    return np.linalg.solve(moments[..., :-1], moments[..., -1:])[..., 0].astype(float, copy=False)


def variance_floor(squares: Floats) -> float:
    """The least value allowed for ĥ², which would otherwise vanish along a run of exact zeros.

    ĥ² is an average of squares, so the smallest one that is not zero binds nowhere else.
    """
    negligible = _VANISHING * float(squares.mean())
    if squares.min() > negligible:
        return negligible
    return float(squares[squares > negligible].min())


def adaptive_fit(
    design: Floats, ols: Regression, smooth: Callable[[Floats], Floats], floor: float
) -> AdaptiveFit:
    """θ̃ of section 4: smooth the squared OLS residuals, and weight by their inverse."""
    variance = smooth(ols.residuals**2)
    if variance.min() < floor:
        variance = np.maximum(variance, floor)
    return weighted_fit(design, variance)


def weighted_fit(design: Floats, variance: Floats) -> AdaptiveFit:
    """With the true variance, this is the GLS estimator of section 3.1."""
    weighted = least_squares(design, variance)
    return AdaptiveFit(weighted.coefficients, weighted.residuals, variance)
