"""Ours: competing accounts of a series' variance, each a scale with or without ARCH around it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.jobs import Job
from core.stats.cycles import periodogram, strongest_period
from core.stats.garch import Dynamics
from core.stats.partitions import Breaks, jumps, partitions, size_cost
from core.stats.quick_fit import QuickFit, quick_fit

_TERMS = (1, 2, 3, 5, 7, 10, 15, 22, 32)
MOST_BREAKS = 14
# A faster one makes neighbours unlike, so it cannot pass for ARCH.
_SHORTEST_WAVE = 4
# Penalties, times log n. With Schwarz's, which are larger, a cycle would pass for GARCH.
_FOR_A_CURVE, _PER_TERM, _PER_BREAK, _FOR_A_CYCLE = 0.5, 0.22, 0.85, 1.5
_FOR_ASYMMETRY = 0.3
# In the test of ARCH a rich scale must stay affordable, or its swings pass for GARCH. So penalties
# stop growing at this length. Below it they shrink as a power of n, and β has one too.
_FULL_PENALTIES_AT, _SHRINKING = 600, 0.4


class Scale(NamedTuple):
    """log s² is a level for each regime, plus `terms` of a line and then sines, plus one wave."""

    terms: int = 0
    breaks: Breaks = ()
    period: float = 0.0

    @property
    def changes(self) -> bool:
        return bool(self.terms or self.breaks or self.period)

    @property
    def cost(self) -> float:
        curve = _FOR_A_CURVE + _PER_TERM * self.terms if self.terms else 0
        return curve + _PER_BREAK * len(self.breaks) + _FOR_A_CYCLE * bool(self.period)

    def basis(self, n: int) -> Floats:
        """The terms of log s²: each regime's indicator, the line and sines, and the wave."""
        t = np.arange(n)
        regimes = np.equal.outer(
            range(len(self.breaks) + 1), np.searchsorted(self.breaks, t, "right")
        )
        wave = [f(2 * np.pi * t / self.period) for f in (np.sin, np.cos) if self.period]
        curves = [_curves(n)[: self.terms]] if self.terms else []
        return np.vstack([regimes, *curves, *wave], dtype=float)

    def steps(self, n: int) -> Floats:
        """The same without a constant, so that each regime's term is the change at its break."""
        regimes, curves = np.split(self.basis(n), [len(self.breaks) + 1])
        return np.vstack([1 - regimes.cumsum(axis=0)[:-1], curves])


@lru_cache(2)
def _curves(n: int) -> Floats:
    r = (np.arange(n) + 0.5) / n
    curves = np.sin(np.pi * np.arange(_TERMS[-1])[:, None] * r)
    curves[0] = 2 * r - 1
    return curves


@dataclass(frozen=True, eq=False)
class Account:
    scale: Scale
    fit: QuickFit

    @property
    def has_arch(self) -> bool:
        return self.fit.dynamics is not Dynamics.NONE

    @property
    def break_ratios(self) -> list[float]:
        """Of each regime's deviation to the last one's, without the step of any curve or wave."""
        levels = self.fit.theta[: len(self.scale.breaks) + 1]
        return [math.exp(step / 2) for step in np.diff(levels)]

    @property
    def score(self) -> float:
        """The penalised log-likelihood."""
        return self._penalised(math.log(len(self.fit.scale)))

    @property
    def lenient_score(self) -> float:
        """As the test of ARCH has it."""
        share = min(len(self.fit.scale) / _FULL_PENALTIES_AT, 1)
        score = self._penalised(math.log(_FULL_PENALTIES_AT) * share**_SHRINKING)
        return score + math.log(share) * self.fit.dynamics.has_beta

    @property
    def sceptical_score(self) -> float:
        return self._penalised(1.2 * math.log(len(self.fit.scale)))

    def _penalised(self, unit: float) -> float:
        cost = self.scale.cost + _FOR_ASYMMETRY * (self.fit.dynamics is Dynamics.GJR)
        return self.fit.log_likelihood - cost * unit


def shortest_regime(n: int) -> int:
    return max(10, n // 100)


def _lenient_score(account: Account) -> float:
    return account.lenient_score


def _score(account: Account) -> float:
    return account.score


class Search:
    """Keeps the accounts that have been fitted to some residuals.

    `floor` is added to each square, so that no variance can vanish.
    """

    def __init__(self, residuals: Floats, floor: float, job: Job) -> None:
        self._residuals, self._floor, self._job, self.n = residuals, floor, job, len(residuals)
        self.found: dict[tuple[Scale, Dynamics], Account] = {}
        self.terms = [count for count in _TERMS if count <= self.n // 12]
        self.constant = self.fit(Scale(), Dynamics.NONE, None)

    def fit(self, scale: Scale, dynamics: Dynamics, near: Account | None) -> Account:
        if (scale, dynamics) not in self.found:
            self._job.check()
            basis, start = scale.basis(self.n), near.fit if near else None
            fit = quick_fit(self._residuals, basis, dynamics, self._floor, start)
            self.found[scale, dynamics] = Account(scale, fit)
        return self.found[scale, dynamics]

    def cuts(self, most: int = MOST_BREAKS) -> list[Breaks]:
        """The best single break, the best two, and so on."""
        sizes = self.sizes(self.constant)
        return partitions(np.ones(self.n), sizes, size_cost, shortest_regime(self.n), most)

    def along(self, scales: list[Scale], start: Account, patience: int) -> list[Account]:
        """Without dynamics, each from the one before, until `patience` in a row are no better."""
        tried = [start]
        for scale in scales:
            tried.append(self.fit(scale, Dynamics.NONE, tried[-1]))
            if len(tried) - 1 - tried.index(max(tried, key=_lenient_score)) >= patience:
                break
        return tried[1:]

    def sizes(self, around: Account) -> Floats:
        """Not squares, so that one large shock cannot sway a search."""
        return np.sqrt((self._residuals**2 + self._floor) / around.fit.scale)


def fit_accounts(residuals: Floats, floor: float, job: Job) -> list[Account]:
    """The best first."""
    search, n, still = Search(residuals, floor, job), len(residuals), Dynamics.NONE
    constant, cuts = search.constant, search.cuts()
    smooth = search.along([Scale(count) for count in search.terms], constant, len(_TERMS))
    sizes = search.sizes(constant)
    broken = search.along([Scale(0, breaks) for breaks in cuts], constant, 3)
    best_smooth, best_broken = max(smooth, key=_lenient_score), max(broken, key=_lenient_score)
    sloping = search.along(
        [Scale(1, cut) for cut in jumps(sizes, max(10, n // 16), 6)], smooth[0], 3
    )
    for breaks in (
        cuts[0],
        best_broken.scale.breaks,
        max(sloping, key=_lenient_score).scale.breaks,
    ):
        search.along(
            [Scale(count, breaks) for count in (1, 3, 7) if count in search.terms], best_smooth, 2
        )
    for account in (constant, smooth[0], broken[0]):
        power = periodogram(np.minimum(search.sizes(account), 4), np.arange(n))
        period = strongest_period(power, 2, _SHORTEST_WAVE)
        search.fit(account.scale._replace(period=period), still, account)
    ranked = sorted(search.found.values(), key=_lenient_score, reverse=True)
    plainer = max(ranked, key=_score)
    # ARCH leaves slow movement to the scale, and GARCH competes with it for that.
    for account in (constant, plainer, *ranked[:3], smooth[0], broken[0]):
        search.fit(account.scale, Dynamics.ARCH, account)
    simple = (constant, plainer, *ranked[:2], *smooth[:3], *broken[:2])
    garch = [search.fit(account.scale, Dynamics.GARCH, account) for account in simple]
    for account in (garch[0], max(garch, key=_lenient_score), max(garch, key=_score)):
        search.fit(account.scale, Dynamics.GJR, account)
    return sorted(search.found.values(), key=_score, reverse=True)
