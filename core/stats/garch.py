"""Ours: the likelihood of a series whose variance is a changing scale times GJR-GARCH.

    y_t = x_t′b + u_t,    u_t = s_t √g_t ε_t,    log s²_t = Σ θ_k b_kt,
    g_t = ω + a_(t−1) u²_(t−1)/s²_(t−1) + β g_(t−1)

The reaction a is α after a rise and α + γ after a fall. Before the sample, u²/s² and g equal the
mean of u²/s², and a rise is as likely as a fall. The diagnosis and the reported model both use it.
"""

from __future__ import annotations

import math
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from core.arrays import Floats


class Dynamics(StrEnum):
    NONE = "none"
    ARCH = "arch"
    GARCH = "garch"
    GJR = "gjr"

    @property
    def has_beta(self) -> bool:
        return self in (Dynamics.GARCH, Dynamics.GJR)


class Errors(StrEnum):
    NORMAL = "normal"
    T = "t"


class Coefficients(NamedTuple):
    """Those of g."""

    omega: float
    rise: float
    fall: float
    beta: float

    @property
    def persistence(self) -> float:
        return (self.rise + self.fall) / 2 + self.beta


# A row for each parameter of g, with what it adds to each coefficient.
_OWN = {
    Dynamics.NONE: np.array([[1.0, 0, 0, 0]]),
    Dynamics.ARCH: np.array([[1.0, 0, 0, 0], [0, 1, 1, 0]]),
    Dynamics.GARCH: np.array([[1.0, 0, 0, 0], [0, 1, 1, 0], [0, 0, 0, 1]]),
    Dynamics.GJR: np.eye(4),
}


class Point(NamedTuple):
    """The likelihood at some parameters, and what its derivatives need."""

    parameters: Floats
    value: float
    coefficients: Coefficients
    nu: float | None
    residuals: Floats
    # s², u²/s² and its value before the sample, g, the reaction to each shock, and ε².
    scale: Floats
    scaled: Floats
    presample: float
    g: Floats
    reaction: Floats
    errors: Floats
    # log(1 + ε²/(ν − 2)).
    logs: Floats


class Likelihood:
    """Its parameters are b, θ, those of g and, for Student's t, 1/ν.

    `design` has a row for each regressor and then y, and `basis` one for each term of log s².
    `floor` is added to each u².
    """

    def __init__(
        self, design: Floats, basis: Floats, dynamics: Dynamics, errors: Errors, floor: float = 0
    ) -> None:
        self._regressors, self._target, self._floor = design[:-1], design[-1], floor
        self.basis, self.dynamics, self._has_tail = basis, dynamics, errors is Errors.T
        self._mean = slice(0, len(design) - 1)
        self._theta = slice(self._mean.stop, self._mean.stop + len(basis))
        self.own = slice(self._theta.stop, -1 if self._has_tail else None)
        self._total = basis.sum(axis=1)

    def coefficients(self, own: Floats) -> Coefficients:
        return Coefficients(*(own @ _OWN[self.dynamics]).tolist())

    def jacobian(self, own: Floats) -> Floats:
        """A row for each parameter of g, and a column for each coefficient."""
        return _OWN[self.dynamics]

    def presample(self, scaled: Floats) -> float:
        return float(scaled.mean())

    def presample_slopes(self, slopes: Floats) -> Floats | float:
        """From those of u²/s²."""
        return slopes.mean(axis=1)

    def at(self, parameters: Floats) -> Point:
        theta, own, residuals = parameters[self._theta], parameters[self.own], self._target
        if len(self._regressors):
            residuals = residuals - parameters[self._mean] @ self._regressors
        n, scale = len(residuals), np.exp(theta @ self.basis)
        errors = g = reaction = scaled = (residuals**2 + self._floor) / scale
        log_variances, presample = float(theta @ self._total), 1.0
        omega, rise, fall, beta = coefficients = self.coefficients(own)
        if len(own):
            reaction, presample = np.where(residuals < 0, fall, rise), self.presample(scaled)
            inputs = np.empty(n)
            inputs[0] = omega + coefficients.persistence * presample
            inputs[1:] = reaction[:-1] * scaled[:-1] + omega
            g = _filtered(inputs, beta)
            errors, log_variances = scaled / g, log_variances + float(np.log(g).sum())
        if nu := 1 / float(parameters[-1]) if self._has_tail else None:
            logs = np.log1p(errors / (nu - 2))
            constant = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2)
            value = n * (constant - math.log(math.pi * (nu - 2)) / 2) - (nu + 1) / 2 * logs.sum()
        else:
            logs, value = errors, -(n * math.log(2 * math.pi) + errors.sum()) / 2
        state = (residuals, scale, scaled, presample, g, reaction, errors, logs)
        return Point(parameters, float(value - log_variances / 2), coefficients, nu, *state)

    def scores(self, point: Point) -> Floats:
        """The derivatives of each observation's term, in a row for each parameter."""
        by_variance, by_mean, by_tail = self._sensitivities(point)
        rows = self._slopes(point) * by_variance
        rows[self._mean] += self._regressors * by_mean
        return np.vstack([rows, by_tail]) if point.nu else rows

    def score(self, point: Point, slopes: Floats | None = None) -> Floats:
        """The sum of the `scores`."""
        by_variance, by_mean, by_tail = self._sensitivities(point)
        score = (self._slopes(point) if slopes is None else slopes) @ by_variance
        if len(self._regressors):
            score[self._mean] += self._regressors @ by_mean
        return np.concatenate([score, [by_tail.sum()]]) if point.nu else score

    def derivatives(self, point: Point) -> tuple[Floats, Floats]:
        """The score and its expected variance (Fiorentini, Sentana and Calzolari, 2003)."""
        from scipy.special import zeta

        slopes, nu, n = self._slopes(point), point.nu, len(point.errors)
        information, count = np.empty((len(point.parameters),) * 2), len(slopes)
        information[:count, :count] = slopes @ slopes.T * (nu / (2 * nu + 6) if nu else 0.5)
        if len(self._regressors):
            weight = nu * (nu + 1) / ((nu - 2) * (nu + 3)) if nu else 1
            weighted = self._regressors * (weight / (point.scale * point.g))
            information[self._mean, self._mean] += weighted @ self._regressors.T
        if nu:
            cross = -3 * nu**2 / ((nu - 2) * (nu + 1) * (nu + 3))
            information[-1, :-1] = information[:-1, -1] = slopes.sum(axis=1) * cross
            rest = 2 * (nu + 4) * (nu - 3) / ((nu - 2) ** 2 * (nu + 1) * (nu + 3))
            information[-1, -1] = n * nu**4 / 4 * (zeta(2, nu / 2) - zeta(2, (nu + 1) / 2) - rest)
        return self.score(point, slopes), information

    def _sensitivities(self, point: Point) -> tuple[Floats, Floats, Floats]:
        """The derivatives of each term by log(s²g), by the mean and by 1/ν, where those vary."""
        from scipy.special import psi

        nu = point.nu
        weights = (nu + 1) / (nu - 2 + point.errors) if nu else 1.0
        by_variance = by_mean = by_tail = (weights * point.errors - 1) / 2
        if len(self._regressors):
            by_mean = weights * point.residuals / (point.scale * point.g)
        if nu:
            constant = psi((nu + 1) / 2) - psi(nu / 2)
            by_tail = (point.logs - constant - by_variance * (2 / (nu - 2))) * (nu**2 / 2)
        return by_variance, by_mean, by_tail

    def _slopes(self, point: Point) -> Floats:
        """The derivatives of log(s²g), in a row for each parameter but 1/ν."""
        own, count, scaled = point.parameters[self.own], self._theta.stop, point.scaled
        if not len(own):
            return self.basis
        # Those of u²/s² first, which reach g one step later.
        moved = self.basis * -scaled
        if len(self._regressors):
            moved = np.concatenate([self._regressors * (-2 * point.residuals / point.scale), moved])
        rows = np.empty((count + len(own), len(scaled)))
        np.multiply(moved[:, :-1], point.reaction[:-1], out=rows[:count, 1:])
        rows[:count, 0] = point.coefficients.persistence * self.presample_slopes(moved)
        inputs = np.empty((4, len(scaled)))
        inputs[:, 0] = 1, point.presample / 2, point.presample / 2, point.presample
        inputs[0, 1:], inputs[3, 1:] = 1, point.g[:-1]
        np.multiply(scaled[:-1], point.residuals[:-1] < 0, out=inputs[2, 1:])
        np.subtract(scaled[:-1], inputs[2, 1:], out=inputs[1, 1:])
        np.matmul(self.jacobian(own), inputs, out=rows[count:])
        rows = _filtered(rows, point.coefficients.beta)
        rows /= point.g
        rows[self._theta] += self.basis
        return rows


def _filtered(rows: Floats, beta: float) -> Floats:
    """y_t = rows_t + β y_(t−1), as a bidiagonal system. It may overwrite `rows`."""
    from scipy.linalg.lapack import dtbtrs  # Deferred: the import is slow.

    if not beta:
        return rows
    bands = np.full((rows.shape[-1], 2), -beta).T
    return dtbtrs(bands, rows.T, uplo="L", diag="U", overwrite_b=True)[0].T
