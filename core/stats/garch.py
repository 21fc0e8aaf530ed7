"""Ours: the likelihood of u_t = s_t √g_t ε_t, with Student's t errors, and its maximum.

    log s²_t = Σ θ_k b_kt,    g_t = ω + a_(t−1) u²_(t−1)/s²_(t−1) + β g_(t−1)

The reaction a is α after a positive shock and α + γ after a negative one, and ω gives g a mean of
1. Fisher scoring needs a few steps where a general optimiser needs dozens, and a diagnosis makes
some forty fits.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from core.arrays import Floats

# The bounds of 1/ν: from all but normal, to a variance that barely exists.
_TAILS = (0.004, 0.42)
_HIGHEST = 0.999
_TOLERANCE, _MOST_STEPS, _LONGEST_STEP = 0.04, 30, 3.0


class Dynamics(StrEnum):
    NONE = "none"
    ARCH = "arch"
    GARCH = "garch"
    GJR = "gjr"


# The parameters of g are its reactions, then β as a share of what they leave. So each lies
# between 0 and 1, and g is positive anywhere in that box.
_STARTS = {
    Dynamics.NONE: (),
    Dynamics.ARCH: (0.1,),
    Dynamics.GARCH: (0.08, 0.95),
    Dynamics.GJR: (0.05, 0.11, 0.95),
}


@dataclass(frozen=True, eq=False)
class VolatilityFit:
    dynamics: Dynamics
    log_likelihood: float
    # θ, then those of g, then 1/ν.
    parameters: Floats
    # s²_t.
    scale: Floats

    @property
    def nu(self) -> float:
        return 1 / float(self.parameters[-1])

    @property
    def own(self) -> Floats:
        """The parameters of g."""
        return self.parameters[-1 - len(_STARTS[self.dynamics]) : -1]

    @property
    def coefficients(self) -> tuple[float, float, float]:
        """α, γ and β."""
        positive, negative, beta = _coefficients(self.own)
        return positive, negative - positive, beta

    @property
    def persistence(self) -> float:
        alpha, gamma, beta = self.coefficients
        return alpha + gamma / 2 + beta


def _coefficients(own: Floats) -> tuple[float, float, float]:
    """The reactions to a positive and a negative shock, and β."""
    values = own.tolist()
    share = values.pop() if len(values) > 1 else 0.0
    positive, negative = (values[0], values[-1]) if values else (0.0, 0.0)
    return positive, negative, share * (1 - (positive + negative) / 2)


def _filtered(rows: Floats, beta: float) -> Floats:
    """y_t = rows_t + β y_(t−1), as a bidiagonal system. It may overwrite `rows`."""
    from scipy.linalg.lapack import dtbtrs  # Deferred: the import is slow.

    if not beta:
        return rows
    bands = np.full((rows.shape[-1], 2), -beta).T
    return dtbtrs(bands, rows.T, uplo="L", diag="U", overwrite_b=True)[0].T


class _Point(NamedTuple):
    """The likelihood at some parameters, and what its derivatives need."""

    parameters: Floats
    value: float
    scale: Floats
    # u²/s², g, the reaction to each shock, ε², and Σlog(1 + ε²/(ν − 2)).
    scaled: Floats
    g: Floats
    reaction: Floats
    errors: Floats
    logs: float


class Likelihood:
    """`basis` has a row for each term of log s². `negative` is 1 where the shock is, and else 0."""

    def __init__(self, squares: Floats, negative: Floats, basis: Floats) -> None:
        self._squares, self._negative, self._basis = squares, negative, basis
        self._total, self._gram = basis.sum(axis=1), basis @ basis.T

    def maximum(self, dynamics: Dynamics, near: VolatilityFit | None = None) -> VolatilityFit:
        """`near` is any other fit to the same residuals, to start from."""
        point = self.at(self._start(dynamics, near))
        own = len(_STARTS[dynamics])
        lower = np.array([-np.inf] * len(self._basis) + [0.0] * own + [_TAILS[0]])
        upper = np.array([np.inf] * len(self._basis) + [_HIGHEST] * own + [_TAILS[1]])
        for _ in range(_MOST_STEPS):
            score, information = self._derivatives(point)
            step = _bounded_step(
                score, information, lower - point.parameters, upper - point.parameters
            )
            if score @ step < _TOLERANCE:
                break
            step *= min(1.0, _LONGEST_STEP / np.abs(step).max())
            trials = (self.at(point.parameters + step * size) for size in (1, 0.4, 0.1, 0.02))
            with np.errstate(all="ignore"):  # A step that overflows is no better, and is shortened.
                better = next((trial for trial in trials if trial.value > point.value), point)
            point, gain = better, better.value - point.value
            if gain < _TOLERANCE / 4:
                break
        return VolatilityFit(dynamics, point.value, point.parameters, point.scale)

    def at(self, parameters: Floats) -> _Point:
        count, n, nu = len(self._basis), len(self._squares), 1 / float(parameters[-1])
        theta, own = parameters[:count], parameters[count:-1]
        scale = np.exp(theta @ self._basis)
        errors = g = reaction = scaled = self._squares / scale
        log_variances = float(theta @ self._total)
        if len(own):
            positive, negative, beta = _coefficients(own)
            reaction = positive + (negative - positive) * self._negative
            inputs = np.empty(n)
            inputs[0] = 1
            inputs[1:] = reaction[:-1] * scaled[:-1] + (1 - (positive + negative) / 2 - beta)
            g = _filtered(inputs, beta)
            errors, log_variances = scaled / g, log_variances + float(np.log(g).sum())
        logs = float(np.log1p(errors / (nu - 2)).sum())
        constant = (
            math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - math.log(math.pi * (nu - 2)) / 2
        )
        value = n * constant - log_variances / 2 - (nu + 1) / 2 * logs
        return _Point(parameters, value, scale, scaled, g, reaction, errors, logs)

    def _start(self, dynamics: Dynamics, near: VolatilityFit | None) -> Floats:
        own: Floats = np.array(_STARTS[dynamics])
        if near is None:
            level = np.full(len(self._squares), 2 * np.log(1.25 * np.sqrt(self._squares).mean()))
        else:
            level = np.log(near.scale)
            if near.dynamics is Dynamics.GARCH and dynamics is Dynamics.GJR and near.own[0] > 0.01:
                own = near.own[[0, 0, 1]]
        theta = np.linalg.solve(self._gram + 1e-6 * np.eye(len(self._gram)), self._basis @ level)
        return np.concatenate([theta, own, [1 / near.nu if near else 0.1]])

    def _derivatives(self, point: _Point) -> tuple[Floats, Floats]:
        """The score and its expected variance (Fiorentini, Sentana and Calzolari, 2003)."""
        from scipy.special import psi, zeta

        n, nu = len(self._squares), 1 / float(point.parameters[-1])
        if len(point.parameters) == len(self._basis) + 1:
            slopes, total, gram = self._basis, self._total, self._gram
        else:
            slopes = self._slopes(point)
            total, gram = slopes.sum(axis=1), slopes @ slopes.T
        weighted = (nu + 1) * point.errors / (nu - 2 + point.errors)
        by_nu = n * (psi((nu + 1) / 2) - psi(nu / 2)) - point.logs + (weighted.sum() - n) / (nu - 2)
        score, information = np.empty(len(total) + 1), np.empty((len(total) + 1,) * 2)
        score[:-1], score[-1] = (slopes @ weighted - total) / 2, -(nu**2) * by_nu / 2
        information[:-1, :-1] = gram * (nu / (2 * nu + 6))
        information[-1, :-1] = information[:-1, -1] = total * (
            -3 * nu**2 / ((nu - 2) * (nu + 1) * (nu + 3))
        )
        rest = 2 * (nu + 4) * (nu - 3) / ((nu - 2) ** 2 * (nu + 1) * (nu + 3))
        information[-1, -1] = n * nu**4 / 4 * (zeta(2, nu / 2) - zeta(2, (nu + 1) / 2) - rest)
        return score, information

    def _slopes(self, point: _Point) -> Floats:
        """The derivatives of log(s²g), in a row for each parameter but the last."""
        count, scaled = len(self._basis), point.scaled[:-1]
        own = point.parameters[count:-1]
        positive, negative, beta = _coefficients(own)
        rows = np.zeros((count + len(own), len(self._squares)))
        np.multiply(self._basis[:, :-1], -point.reaction[:-1] * scaled, out=rows[:count, 1:])
        excess = point.g[:-1] - 1
        given_up = 1 + own[-1] * excess if len(own) > 1 else 1.0
        if len(own) == 3:
            falls = self._negative[:-1] * scaled
            rows[count, 1:], rows[count + 1, 1:] = (
                scaled - falls - given_up / 2,
                falls - given_up / 2,
            )
        else:
            rows[count, 1:] = scaled - given_up
        if len(own) > 1:
            rows[-1, 1:] = (1 - (positive + negative) / 2) * excess
        rows = _filtered(rows, beta)
        rows /= point.g
        rows[:count] += self._basis
        return rows


def _bounded_step(score: Floats, information: Floats, least: Floats, most: Floats) -> Floats:
    """The scoring step, with any parameter that would cross a bound held on it."""
    from scipy.linalg.lapack import dgesv

    # Without a reaction, β means nothing and has no information.
    information.flat[:: len(score) + 1] += 1e-3
    free = np.ones(len(score), bool)
    while True:
        step = dgesv(information, score)[2]
        held = np.minimum(np.maximum(step, least), most)
        if not (crossing := free & (np.abs(held - step) > 1e-12)).any():
            return held
        # The bound that is met first. Its equation becomes: step = the way to that bound.
        first = np.flatnonzero(crossing)[np.argmin(held[crossing] / step[crossing])]
        information, score = information.copy(), score.copy()
        information[first], score[first], free[first] = 0, held[first], False
        information[first, first] = 1
