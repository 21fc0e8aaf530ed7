"""Ours: the reported model, fitted to full precision with its mean, and its standard errors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.jobs import Job
from core.stats.fit import least_squares
from core.stats.garch import Dynamics, Errors, Likelihood, Point
from core.stats.scoring import Bounds, climb

# In units where the shocks are near 1. Nothing keeps α + β below 1.
_OMEGA, _REACTION, _BETA, _TAIL = (1e-9, np.inf), (0.0, 20.0), (0.0, 0.9999), (1 / 500, 1 / 2.05)
# Reactions and values of β to start from: lasting ARCH, and brief.
_STARTS = (((0.03, 0.96), (0.08, 0.88), (0.2, 0.75)), ((0.1, 0.2), (0.4, 0.2)))
# With dynamics that gain this much, the likelihood has one clear peak.
_CLEAR_GAIN = 30.0
# Twice the log-likelihood left to gain: where Newton's method takes over, and where it ends.
_NEAR, _THERE = 0.01, 1e-8
_MOST_ROUNDS = 25
OWN_NAMES = {
    Dynamics.NONE: ("omega",),
    Dynamics.ARCH: ("omega", "alpha"),
    Dynamics.GARCH: ("omega", "alpha", "beta"),
    Dynamics.GJR: ("omega", "alpha", "gamma", "beta"),
}


class Coordinates(NamedTuple):
    """The unit of the values, and the matrices that mix the regressors and the scale's terms."""

    unit: float
    to_mean: Floats
    to_theta: Floats

    def likelihood(
        self, design: Floats, basis: Floats, dynamics: Dynamics, errors: Errors
    ) -> Likelihood:
        design = np.vstack([self.to_mean @ design[:-1], design[-1] / self.unit])
        return Likelihood(design, self.to_theta @ _centred(basis), dynamics, errors)


@dataclass(frozen=True, eq=False)
class Estimate:
    """`point` is of the likelihood's own parameters, in `coordinates`."""

    likelihood: Likelihood
    point: Point
    coordinates: Coordinates
    # The parameters that are neither on a bound nor meaningless.
    is_free: NDArray[np.bool_]
    # The sandwich and the inverse Hessian, with zeros for those that are not free.
    covariances: tuple[Floats, Floats] | None

    @property
    def unit(self) -> float:
        return self.coordinates.unit

    @property
    def bounds(self) -> Bounds:
        errors = Errors.T if self.point.nu else Errors.NORMAL
        return _bounds(self.likelihood.own.start, self.likelihood.dynamics, errors)

    @property
    def conversion(self) -> Floats:
        """From the likelihood's parameters to b, θ, ω, α, γ, β and 1/ν in the data's units."""
        unit, to_mean, to_theta = self.coordinates
        found, k, first = np.eye(len(self.is_free)), len(to_mean), self.likelihood.own.start
        found[:k, :k], found[k:first, k:first] = unit * to_mean.T, to_theta.T
        found[first, first] = unit**2
        if self.likelihood.dynamics is Dynamics.GJR:
            found[first + 2, first + 1] = -1
        return found

    @property
    def is_converged(self) -> bool:
        """Whether it is at a strict maximum. If not, it has no `covariances`."""
        return self.covariances is not None

    @property
    def log_likelihood(self) -> float:
        return self.point.value - len(self.point.g) * float(np.log(self.unit))

    @property
    def values(self) -> Floats:
        """b, θ, those of `OWN_NAMES` and, for Student's t, ν."""
        values = self.conversion @ self.point.parameters
        return np.r_[values[:-1], self.point.nu] if self.point.nu else values

    def standard_errors(self, cautious: bool = False) -> list[float | None]:
        """The sandwich's or, if `cautious`, the Hessian's where that is larger."""
        if self.covariances is None:
            return [None] * len(self.is_free)
        kinds = self.covariances[: 1 + cautious]
        variances = np.einsum("ij,cjk,ik->ci", self.conversion, kinds, self.conversion)
        errors = np.sqrt(variances.max(axis=0, initial=0))
        errors[-1] *= (self.point.nu or 1) ** 2
        return [error or None for error in (errors * self.is_free).tolist()]


def estimate(
    design: Floats,
    basis: Floats,
    dynamics: Dynamics,
    errors: Errors,
    job: Job,
    scale: Floats | None = None,
) -> Estimate:
    """The maximum likelihood, found in units and coordinates that leave no parameter far from 1.

    `basis` must not span a constant. Its rows are centred, so that ω has the level of the
    variance. `scale` is a guess at s², in any units.
    """
    n = design.shape[1]
    scale = np.ones(n) if scale is None else scale / np.exp(np.log(scale).mean())
    residuals = least_squares(design, scale).residuals
    unit = float(np.sqrt(np.mean(residuals**2 / scale)))
    to_mean, to_theta = _orthonormal(design[:-1] / np.sqrt(scale)), _orthonormal(_centred(basis))
    coordinates = Coordinates(unit, to_mean, to_theta)
    likelihood = coordinates.likelihood(design, basis, dynamics, errors)
    mean = to_mean @ design[:-1] @ (design[-1] / unit / scale)
    leading = np.r_[mean, likelihood.basis @ np.log(scale)] / n
    bounds = _bounds(len(leading), dynamics, errors)
    with np.errstate(all="ignore"):  # What is not finite is not converged.
        point = _near_the_peak(likelihood, leading, bounds, errors is Errors.T, job)
        point, is_free, hessian = _peak(likelihood, point, bounds, job)
        if point.reaction.any() and (point.parameters >= bounds.upper)[likelihood.own].any():
            hessian = None  # Those bounds only stop a fit that runs away.
        covariances = None if hessian is None else _covariances(likelihood, point, is_free, hessian)
    if dynamics is not Dynamics.NONE and not point.reaction.any():
        is_free[likelihood.own] = False
    return Estimate(likelihood, point, coordinates, is_free, covariances)


def _centred(basis: Floats) -> Floats:
    return basis - basis.mean(axis=1, keepdims=True)


def _bounds(leading: int, dynamics: Dynamics, errors: Errors) -> Bounds:
    own = {"omega": _OMEGA, "alpha": _REACTION, "gamma": _REACTION, "beta": _BETA}
    ranges = [own[name] for name in OWN_NAMES[dynamics]] + [_TAIL] * (errors is Errors.T)
    return Bounds.of(leading, *ranges)


def _orthonormal(rows: Floats) -> Floats:
    """The matrix that gives the rows a mean square of 1, and makes them orthogonal."""
    norms = np.sqrt(np.mean(rows**2, axis=1))
    triangle = np.asarray(np.linalg.qr((rows / norms[:, None]).T, mode="r"))
    return np.linalg.inv(triangle).T / norms * np.sqrt(rows.shape[1])


def _near_the_peak(
    likelihood: Likelihood, leading: Floats, bounds: Bounds, has_tail: bool, job: Job
) -> Point:
    count = len(OWN_NAMES[likelihood.dynamics])

    def start(alpha: float, beta: float) -> Point:
        alpha, beta = alpha * (count > 1), beta * (count > 2)
        own = [1 - alpha - beta, *[alpha] * (1 + (count > 3)), beta][:count]
        return likelihood.at(np.concatenate([leading, own, [0.15] * has_tail]))

    without, found = start(0, 0).value, []
    for starts in _STARTS[: 1 + (count > 2)]:
        job.check()
        best = max((start(*own) for own in starts), key=lambda point: point.value)
        found.append(climb(likelihood, best, bounds, _NEAR))
        if best.value > without + _CLEAR_GAIN:
            break
    return max(found, key=lambda point: point.value)


def _peak(
    likelihood: Likelihood, point: Point, bounds: Bounds, job: Job
) -> tuple[Point, NDArray[np.bool_], Floats | None]:
    """By Newton's method. Also the free parameters and, if it got there, minus their Hessian."""
    for _ in range(_MOST_ROUNDS):
        at, (score, information) = point.parameters, likelihood.derivatives(point)
        is_free = ~((at <= bounds.lower) & (score <= 0) | (at >= bounds.upper) & (score >= 0))
        if likelihood.dynamics.has_beta and not point.reaction.any():
            # Without a reaction β only repeats ω, so it stays where it is.
            is_free[np.arange(len(at))[likelihood.own][-1]] = False
        free = np.ix_(is_free, is_free)
        hessian = _hessian(likelihood, point, score, 1e-6 / np.sqrt(information.diagonal()), job)
        if not np.isfinite(hessian).all():
            break
        held = Bounds(*(np.where(is_free, bound, at) for bound in bounds))
        deviations = np.sqrt(information.diagonal()[is_free])
        deviations = np.outer(deviations, deviations)
        roots, axes = np.linalg.eigh(hessian[free] / deviations)
        if np.all(roots > 1e-10):
            step = np.zeros(len(at))
            step[is_free] = np.linalg.solve(hessian[free], score[is_free])
            if score @ step < _THERE:
                return likelihood.at(bounds.within(at + step)), is_free, hessian[free]
        # Where the surface is not concave, the size of its curvature still gives a way up.
        curvature = np.eye(len(at))
        curvature[free] = axes * np.maximum(np.abs(roots), 1e-8) @ axes.T * deviations
        higher = climb(likelihood, point, held, _THERE / 1e3, 8, curvature)
        if higher is point and (higher := climb(likelihood, point, held, _THERE / 10)) is point:
            break
        point = higher
    return point, is_free, None


def _hessian(
    likelihood: Likelihood, point: Point, score: Floats, steps: Floats, job: Job
) -> Floats:
    """Minus the Hessian, by differences of the exact score."""
    rows = []
    for step in np.diag(steps):
        job.check()
        rows.append((score - likelihood.score(likelihood.at(point.parameters + step))) / step.sum())
    return (np.array(rows) + np.array(rows).T) / 2


def _covariances(
    likelihood: Likelihood, point: Point, is_free: NDArray[np.bool_], hessian: Floats
) -> tuple[Floats, Floats]:
    """The sandwich is that of Bollerslev and Wooldridge (1992), with no small-sample factor."""
    inverse = np.zeros((len(is_free),) * 2)
    inverse[np.ix_(is_free, is_free)] = np.linalg.inv(hessian)
    influence = inverse @ likelihood.scores(point)
    return influence @ influence.T, inverse
