"""Which level and dynamics to fit: the user's where given, and else what the candidates favour."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.analysis.comparison import Comparison, scaled_for_candidates
from core.analysis.diagnosis import GAIN_TO_CHANGE, diagnosed_candidate
from core.analysis.result import Analysis
from core.arrays import Floats
from core.data.periods import period_span
from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.observations import Observations
from core.options import AUTO
from core.parts.dynamics import Dynamics
from core.parts.garch import ARCH, GARCH, GJR, NO_ARCH, Garch
from core.parts.level import Level, LevelForm
from core.stats.candidate_search import CandidateSearch
from core.stats.candidates import CANDIDATE_DYNAMICS, Candidate
from core.stats.partitions import Breaks
from core.stats.regression import least_squares

# In log-likelihood: Akaike's price for β, and about the 5% point of the evidence for ARCH.
_FOR_BETA, _FOR_ARCH = 1.0, 2.8
SHORTEST_GIVEN_REGIME = 10
# How many of the diagnosis's levels are tried, where its own choice will not do.
_LEVELS_TRIED = 8


class Selection(NamedTuple):
    """The level and the dynamics to fit."""

    level: Level
    dynamics: Dynamics
    # A guess at s², to start from.
    long_run: Floats | None = None


def selections(
    data: Observations, choice: ModelChoice, analysis: Analysis, job: Job
) -> Iterator[Selection]:
    """Fit candidates within the user's choice to the residuals of `data`, and give the best.

    Where all is automatic, the diagnosis's other levels follow, in case that one is unsound.
    """
    comparison, diagnosed = analysis.comparison, diagnosed_candidate(analysis)
    verdict = analysis.verdict
    assert comparison and verdict
    weights = None
    if diagnosed:
        weights = np.interp(data.rows, comparison.kept, diagnosed.long_run_variances)
    residuals = least_squares(data.design, weights).residuals
    search = CandidateSearch(*scaled_for_candidates(data.observed.values, residuals), job)
    given = choice.given_dynamics
    stand_in = CANDIDATE_DYNAMICS[given.nearest_candidate] if given else None

    def best_around(levels: list[Level], has_arch: bool = verdict.arch) -> Selection:
        def best(*kinds: Garch) -> Candidate:
            starts = [search.fit(level, NO_ARCH, search.constant) for level in levels]
            fitted = (search.fit(start.level, kind, start) for start in starts for kind in kinds)
            return max(fitted, key=_criterion)

        if stand_in:
            chosen = best(stand_in)
        elif not diagnosed:
            chosen = best(ARCH, GARCH) if has_arch else best(NO_ARCH)
        elif choice.scale == AUTO and diagnosed.has_arch:
            chosen = best(GJR) if verdict.rests_on_leverage else best(ARCH, diagnosed.dynamics)
        elif choice.scale == AUTO and not comparison.set_aside.shocks:
            chosen = best(NO_ARCH)
        else:
            # The test has not judged this level, or the real shocks that it set aside.
            without, with_arch = best(NO_ARCH), best(ARCH, GARCH, GJR)
            chosen = with_arch if with_arch.criterion - without.criterion > _FOR_ARCH else without
        dynamics = given or chosen.dynamics
        is_still = dynamics == NO_ARCH and not (chosen.level.changes or choice.variance_regressor)
        if choice.in_mean and is_still:
            if given:
                raise InputError(
                    "This series has a constant variance, which in the mean would only repeat the "
                    "intercept; choose dynamics, or leave it out of the mean."
                )
            dynamics = GARCH
        return Selection(chosen.level, dynamics, chosen.long_run_variances)

    def on_these_rows(levels: list[Level]) -> list[Level]:
        return [on_the_rows_of(data, level, comparison) for level in levels]

    if choice.scale != AUTO:
        yield best_around(_levels_of_the_chosen_form(search, data, choice))
    elif not diagnosed:
        for has_arch in dict.fromkeys([verdict.arch, False]):
            for level in (*_visible_levels(analysis), Level()):
                yield best_around([level], has_arch)
    elif stand_in and stand_in != diagnosed.dynamics:
        yield best_around(on_these_rows([Level(), *_leading_levels(comparison)]))
    else:
        others = _leading_levels(comparison)
        others.sort(key=lambda level: level.changes != diagnosed.level.changes)
        levels = dict.fromkeys([diagnosed.level, *others, Level()])
        yield from (best_around([level]) for level in on_these_rows(list(levels)))


def plainest_change(data: Observations, comparison: Comparison, needs_arch: bool) -> Selection:
    """The changing level that BIC prefers. It often has fewer terms than the diagnosis's."""
    changing = (
        one
        for one in comparison.candidates
        if one.level.changes and not one.is_only_a_guard and (one.has_arch or not needs_arch)
    )
    best = max(changing, key=lambda one: one.schwarz_criterion)
    guess = np.interp(data.rows, comparison.kept, best.long_run_variances)
    return Selection(on_the_rows_of(data, best.level, comparison), best.dynamics, guess)


def on_the_rows_of(data: Observations, level: Level, comparison: Comparison) -> Level:
    """A level of the comparison's rows, with its breaks after the same periods."""
    last_rows = comparison.rows_before_breaks(level)
    # Where a regressor lacks a stretch of dates, a regime may be left without any.
    firsts = np.unique(data.rows.searchsorted(last_rows, "right")).tolist()
    return replace(level, breaks=tuple(first for first in firsts if 0 < first < len(data)))


def _visible_levels(analysis: Analysis) -> list[Level]:
    """The break test's, if the verdict is that the variance changed. It needs no candidate."""
    test, verdict = analysis.checks.break_test, analysis.verdict
    changes = verdict and verdict.diagnosis and verdict.diagnosis.changes
    return [Level(breaks=(test.place,))] if test and changes else []


def _criterion(candidate: Candidate) -> float:
    """The diagnosis's, less a price for β and for a level that changes."""
    criterion = candidate.criterion
    if candidate.has_beta:
        criterion -= _FOR_BETA
    if candidate.level.changes:
        criterion -= GAIN_TO_CHANGE
    return criterion


def _leading_levels(comparison: Comparison) -> list[Level]:
    describing = (candidate for candidate in comparison.candidates if not candidate.is_only_a_guard)
    return list(dict.fromkeys(candidate.level for candidate in describing))[:_LEVELS_TRIED]


def _levels_of_the_chosen_form(
    search: CandidateSearch, data: Observations, choice: ModelChoice
) -> list[Level]:
    if choice.scale == LevelForm.CONSTANT:
        return [Level()]
    if choice.scale == LevelForm.SMOOTH:
        return search.smooth_levels
    if choice.break_after:
        return [Level(breaks=_given_breaks(data, choice.break_after))]
    by_count = search.best_breaks()
    if choice.breaks and choice.breaks > len(by_count):
        raise InputError(
            f"{len(data)} values leave room for only {len(by_count)} breaks; "
            "ask for fewer, or use a longer sample."
        )
    return [Level(breaks=breaks) for breaks in by_count if choice.breaks in (None, len(breaks))]


def _given_breaks(data: Observations, periods: tuple[str, ...]) -> Breaks:
    series = data.series
    places = {}
    for period in periods:
        _, after = period_span(period, series.frequency)
        places[period] = int(data.times.searchsorted(after))
    for period, place in places.items():
        others = [0, len(data), *(places[other] for other in places if other != period)]
        if min(abs(place - other) for other in others) < SHORTEST_GIVEN_REGIME:
            raise InputError(
                f"A break after “{period}” leaves under {SHORTEST_GIVEN_REGIME} values on one "
                f"side of it ({series[data.mean.order :].span}); keep it further from the ends and "
                "other breaks."
            )
    return tuple(sorted(places.values()))
