"""Ours: which candidates the diagnosis fits. After any change, remake `resources/evidence.csv`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter

import numpy as np

from core.arrays import Floats
from core.jobs import Job
from core.loops.partitions import Cost
from core.parts.garch import ARCH, GARCH, GJR, NO_ARCH, Garch
from core.parts.level import MOST_CURVE_TERMS, Level
from core.stats import candidates
from core.stats.candidates import Candidate, CandidateFit
from core.stats.cycles import LARGE_CYCLE, periodogram, strongest_period
from core.stats.partitions import Breaks, jumps, partitions

MOST_BREAKS = 14
_CURVE_TERMS = (1, 2, 3, 5, 7, 10, 15, 22, MOST_CURVE_TERMS)
_CURVE_TERMS_BESIDE_BREAKS = (1, 3, 7)
_VALUES_PER_CURVE_TERM = 9
_MOST_JUMPS = 6
# How many levels in a row may be no better before a sequence of them is given up.
_PATIENCE_WITH_BREAKS, _PATIENCE_WITH_BOTH = 3, 2
# For a break under GARCH: the dates that are tried first, the finest step as a share of the
# sample, and how far behind in log-likelihood a candidate may be and still be followed up.
_DATES_TRIED, _FINEST_DATING, _WITHIN_REACH = 8, 64, 3.0
# A faster wave makes neighbours unlike, so it cannot pass for ARCH.
_SHORTEST_WAVE, _FEWEST_WAVES = 4, 2
# To be a finding: its lead over every candidate without one and over the plain ones, and how often
# it comes round.
_LEAD, _LEAD_OVER_PLAIN, _ROUNDS_OF_A_REAL_WAVE = 3.0, 7.0, 4
# In standard deviations, so that no one shock makes a wave.
_LARGEST_SIZE = 4

by_criterion = attrgetter("criterion")
by_lenient_criterion = attrgetter("lenient_criterion")


def shortest_regime(n: int) -> int:
    """Ten observations, or a hundredth of the sample if that is more."""
    return max(10, n // 100)


class CandidateSearch:
    """Fits candidates to some residuals, each only once.

    `floor` is added to each square, so that no variance can vanish.
    """

    def __init__(self, residuals: Floats, floor: float, job: Job) -> None:
        self.n = len(residuals)
        self._sizes = np.sqrt(residuals**2 + floor)
        self._residuals = np.where(residuals < 0, -self._sizes, self._sizes)
        self._job = job
        self._fits: dict[tuple[Level, str], CandidateFit] = {}
        self.constant = self.fit(Level(), NO_ARCH, None)

    @property
    def fitted(self) -> list[Candidate]:
        return [fit.candidate for fit in self._fits.values()]

    @property
    def smooth_levels(self) -> list[Level]:
        """From a straight line to the most flexible curve that the sample can bear."""
        most = self.n // _VALUES_PER_CURVE_TERM
        return [Level(count) for count in _CURVE_TERMS if count <= most]

    def fit(self, level: Level, dynamics: Garch, near: Candidate | None) -> Candidate:
        """`near` is one that has been fitted already, to start from."""
        if (level, dynamics.key) not in self._fits:
            self._job.check()
            start = self._fit_of(near) if near else None
            fit = candidates.fit(self._residuals, level, dynamics, start)
            self._fits[level, dynamics.key] = fit
        return self._fits[level, dynamics.key].candidate

    def fit_in_turn(
        self, levels: Iterable[Level], start: Candidate, patience: int | None = None
    ) -> list[Candidate]:
        """Without ARCH, each from the one before, until `patience` in a row are no better."""
        tried, best = [start], start
        for level in levels:
            tried.append(self.fit(level, NO_ARCH, tried[-1]))
            best = max(best, tried[-1], key=by_lenient_criterion)
            if patience is not None and len(tried) - 1 - tried.index(best) >= patience:
                break
        return tried[1:]

    def best_breaks(self) -> list[Breaks]:
        """The best single break, the best two, and so on."""
        sizes = self.relative_sizes(self.constant)
        return partitions(np.ones(self.n), sizes, Cost.SIZES, shortest_regime(self.n), MOST_BREAKS)

    def relative_sizes(self, candidate: Candidate) -> Floats:
        """|u|/s. Not squares, so that one large shock cannot sway a search."""
        return self._sizes / np.exp(self._fit_of(candidate).log_level / 2)

    def _fit_of(self, candidate: Candidate) -> CandidateFit:
        return self._fits[candidate.level, candidate.dynamics.key]


def fit_candidates(residuals: Floats, floor: float, job: Job) -> list[Candidate]:
    """The best first."""
    search = CandidateSearch(residuals, floor, job)
    breaks = search.best_breaks()
    smooth = search.fit_in_turn(search.smooth_levels, search.constant)
    broken = search.fit_in_turn(
        (Level(breaks=places) for places in breaks), search.constant, _PATIENCE_WITH_BREAKS
    )
    _add_curves_with_breaks(search, smooth, broken)
    _add_waves(search, [search.constant, smooth[0], broken[0]])
    _add_dynamics(search, smooth, broken)
    _add_breaks_under_garch(search, broken)
    ranked = sorted(search.fitted, key=by_criterion, reverse=True)
    return [
        replace(candidate, is_only_a_guard=True)
        if _has_a_doubtful_wave(candidate, ranked)
        else candidate
        for candidate in ranked
    ]


def _has_a_doubtful_wave(candidate: Candidate, ranked: list[Candidate]) -> bool:
    """A few crises at roughly even intervals make a wave, which would not go on."""
    if not candidate.level.period:
        return False
    rounds = candidate.n / candidate.level.period
    rivals = [one for one in ranked if not one.level.period and one.has_arch == candidate.has_arch]
    # A level with more terms than the wave has rounds can draw the wave itself.
    plain = next(one for one in rivals if one.level.size <= rounds)
    # The wave's sine and cosine come last, and are terms of log s².
    peak_over_trough = np.exp(np.hypot(*candidate.level_coefficients[-2:]))
    return bool(
        candidate.criterion < max(rivals[0].criterion + _LEAD, plain.criterion + _LEAD_OVER_PLAIN)
        or rounds < _ROUNDS_OF_A_REAL_WAVE
        or peak_over_trough < LARGE_CYCLE
    )


def _add_curves_with_breaks(
    search: CandidateSearch, smooth: list[Candidate], broken: list[Candidate]
) -> None:
    width = max(10, search.n // 16)
    places = jumps(search.relative_sizes(search.constant), width, _MOST_JUMPS)
    sloping = search.fit_in_turn(
        (Level(1, breaks) for breaks in places), smooth[0], _PATIENCE_WITH_BREAKS
    )
    counts = [
        level.curve_terms
        for level in search.smooth_levels
        if level.curve_terms in _CURVE_TERMS_BESIDE_BREAKS
    ]
    for candidate in (broken[0], _leniently_best(broken), _leniently_best(sloping)):
        levels = [Level(count, candidate.level.breaks) for count in counts]
        search.fit_in_turn(levels, _leniently_best(smooth), _PATIENCE_WITH_BOTH)


def _add_waves(search: CandidateSearch, around: list[Candidate]) -> None:
    for candidate in around:
        sizes = np.minimum(search.relative_sizes(candidate), _LARGEST_SIZE)
        power = periodogram(sizes, np.arange(search.n))
        period = strongest_period(power, _FEWEST_WAVES, _SHORTEST_WAVE)
        search.fit(replace(candidate.level, period=period), NO_ARCH, candidate)


def _add_dynamics(
    search: CandidateSearch, smooth: list[Candidate], broken: list[Candidate]
) -> None:
    """ARCH leaves slow movement to the level. GARCH competes for it, so it gets simpler levels."""
    ranked = sorted(search.fitted, key=by_lenient_criterion, reverse=True)
    best = max(ranked, key=by_criterion)
    for candidate in (search.constant, best, *ranked[:3], smooth[0], broken[0]):
        search.fit(candidate.level, ARCH, candidate)
    simple = (search.constant, best, *ranked[:2], *smooth[:3], *broken[:2])
    garch = [search.fit(candidate.level, GARCH, candidate) for candidate in simple]
    for candidate in (garch[0], _leniently_best(garch), max(garch, key=by_criterion)):
        search.fit(candidate.level, GJR, candidate)


def _add_breaks_under_garch(search: CandidateSearch, broken: list[Candidate]) -> None:
    """GARCH explains the spells that draw a search without it, so its breaks can lie elsewhere."""
    with_beta = [candidate for candidate in search.fitted if candidate.has_beta]
    steady = _leniently_best([candidate for candidate in with_beta if not candidate.level.changes])
    shortest = shortest_regime(search.n)

    def with_break_at(first: int) -> Candidate:
        first = min(max(first, shortest), search.n - shortest)
        return search.fit(Level(breaks=(first,)), steady.dynamics, steady)

    step = search.n // _DATES_TRIED
    dates = [*range(step // 2, search.n, step), *broken[0].level.breaks]
    best = _leniently_best([with_break_at(first) for first in dates])
    # Only a break that comes near to paying for itself is worth dating closely.
    while step > search.n // _FINEST_DATING and best.criterion > steady.criterion - _WITHIN_REACH:
        step //= 2
        (first,) = best.level.breaks
        best = _leniently_best([best, with_break_at(first - step), with_break_at(first + step)])
    for candidate in broken[1:]:
        trial = search.fit(candidate.level, steady.dynamics, best)
        if trial.lenient_criterion < best.lenient_criterion - _WITHIN_REACH:
            break
        best = _leniently_best([best, trial])


def _leniently_best(among: list[Candidate]) -> Candidate:
    return max(among, key=by_lenient_criterion)
