"""Ours: the diagnosis's candidate models, each a long-run level with or without ARCH around it.

A candidate has Student's t errors, and is fitted to given residuals. Its g has a mean of 1, which
keeps it stationary. A likelihood within a few hundredths of the maximum is close enough.
After any change here, remake `resources/evidence.csv`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.loops.candidate import fit_candidate
from core.parts.garch import ARCH, GARCH, GJR, NO_ARCH, Garch
from core.parts.level import Level
from core.stats.scoring import Bounds

CANDIDATE_DYNAMICS = {dynamics.key: dynamics for dynamics in (NO_ARCH, ARCH, GARCH, GJR)}

# Penalties, times log n. With Schwarz's, which are larger, a cycle would pass for GARCH.
_FOR_A_CURVE, _PER_CURVE_TERM, _PER_BREAK, _FOR_A_WAVE = 0.5, 0.22, 0.85, 1.5
_FOR_LEVERAGE = 0.3
# In the test of ARCH a flexible level must stay affordable, or its movement passes for GARCH. So
# penalties stop growing at this length. Below it they shrink as a power of n, and β has one too.
_FULL_PENALTIES_AT, _SHRINKING_POWER = 600, 0.4
_HEAVIER_PENALTIES = 1.2

# Where the reactions start, and then β as a share of what they leave below 1.
_STARTS = {"none": (), "arch": (0.1,), "garch": (0.08, 0.95), "gjr": (0.05, 0.11, 0.95)}
_STARTING_INVERSE_NU = 0.1
_LARGEST_SHARE = 0.999
# Of 1/ν: from all but normal, to a variance that barely exists.
_TAIL_BOUNDS = (0.004, 0.42)
# With a smaller α, the β of a GARCH fit is no guide to that of GJR.
_LEAST_TELLING_ALPHA = 0.01
# A normal variable's standard deviation, over its mean size.
_DEVIATION_PER_SIZE = 1.25
_TOLERANCE = 0.04


class GarchCoefficients(NamedTuple):
    """Those of GJR-GARCH(1,1), with 0 for any that the dynamics lack."""

    omega: float
    alpha: float
    gamma: float
    beta: float


@dataclass(frozen=True, eq=False)
class Candidate:
    """One level with one kind of dynamics, as fitted."""

    level: Level
    dynamics: Garch
    # The number of residuals.
    n: int
    log_likelihood: float
    # Those of `level.regime_regressors`.
    level_coefficients: Floats
    coefficients: GarchCoefficients
    nu: float
    # From a project file, which has s² for the candidates that are drawn.
    stored_long_run: Floats | None = field(default=None, repr=False)
    # It counts in the test of ARCH, but is too doubtful to describe the series.
    is_only_a_guard: bool = False

    @property
    def has_arch(self) -> bool:
        return self.dynamics is not NO_ARCH

    @property
    def has_beta(self) -> bool:
        return bool(self.dynamics.memory)

    @property
    def persistence(self) -> float:
        _, alpha, gamma, beta = self.coefficients
        return alpha + gamma / 2 + beta

    @property
    def break_ratios(self) -> list[float]:
        """Of each regime's deviation to the last one's, without the step of any curve or wave."""
        regimes = self.level_coefficients[: len(self.level.breaks) + 1]
        return [math.exp(step / 2) for step in np.diff(regimes)]

    @property
    def long_run_variances(self) -> Floats:
        """s² at each residual."""
        if self.stored_long_run is not None:
            return self.stored_long_run
        return np.exp(self.level_coefficients @ self.level.regime_regressors(self.n))

    @cached_property
    def criterion(self) -> float:
        """The penalised log-likelihood, by which candidates are ranked. Higher is better."""
        return self._penalised(math.log(self.n))

    @cached_property
    def lenient_criterion(self) -> float:
        """With the lighter penalties of the test of ARCH."""
        share = min(self.n / _FULL_PENALTIES_AT, 1)
        criterion = self._penalised(math.log(_FULL_PENALTIES_AT) * share**_SHRINKING_POWER)
        return criterion + math.log(share) if self.has_beta else criterion

    @property
    def strict_criterion(self) -> float:
        """With heavier penalties, to see whether a lead depends on them."""
        return self._penalised(_HEAVIER_PENALTIES * math.log(self.n))

    @property
    def schwarz_criterion(self) -> float:
        """With ½ log n a parameter. A break's date counts as two, or GARCH passes for breaks."""
        level = self.level
        count = level.size + 2 * len(level.breaks) + bool(level.period) + len(self.dynamics.keys)
        return self.log_likelihood - count * math.log(self.n) / 2

    def _penalised(self, unit: float) -> float:
        penalty = _PER_BREAK * len(self.level.breaks)
        if self.level.curve_terms:
            penalty += _FOR_A_CURVE + _PER_CURVE_TERM * self.level.curve_terms
        if self.level.period:
            penalty += _FOR_A_WAVE
        if self.dynamics is GJR:
            penalty += _FOR_LEVERAGE
        return self.log_likelihood - penalty * unit


class CandidateFit(NamedTuple):
    """A candidate with its log s², from which the next fit can start."""

    candidate: Candidate
    log_level: Floats


def fit(
    residuals: Floats, level: Level, dynamics: Garch, near: CandidateFit | None = None
) -> CandidateFit:
    """`near` is any other fit to the residuals. None of them may be 0."""
    n = len(residuals)
    basis = level.regime_regressors(n)
    if near:
        log_level, inverse_nu = near.log_level, 1 / near.candidate.nu
    else:
        log_level = np.full(n, 2 * np.log(_DEVIATION_PER_SIZE * np.abs(residuals).mean()))
        inverse_nu = _STARTING_INVERSE_NU
    of_dynamics = _start_of_dynamics(dynamics, near.candidate if near else None)
    start = np.array([*[0.0] * len(basis), *of_dynamics, inverse_nu])
    lower, upper = _bounds(len(basis), len(of_dynamics))
    maximum = fit_candidate(residuals, basis, log_level, start, lower, upper, _TOLERANCE)
    candidate = Candidate(
        level,
        dynamics,
        n,
        maximum.log_likelihood,
        level_coefficients=maximum.parameters[: len(basis)],
        coefficients=GarchCoefficients(*maximum.coefficients),
        nu=1 / float(maximum.parameters[-1]),
    )
    return CandidateFit(candidate, maximum.log_level)


def _start_of_dynamics(dynamics: Garch, near: Candidate | None) -> tuple[float, ...]:
    if near and near.dynamics is GARCH and dynamics is GJR:
        _, alpha, _, beta = near.coefficients
        if alpha > _LEAST_TELLING_ALPHA:
            return alpha, alpha, min(beta / (1 - alpha), _LARGEST_SHARE)
    return _STARTS[dynamics.key]


@cache
def _bounds(of_level: int, of_dynamics: int) -> Bounds:
    return Bounds.of(of_level, [*[(0.0, _LARGEST_SHARE)] * of_dynamics, _TAIL_BOUNDS])
