"""Which level and dynamics to fit: the user's where given, and else what the candidates favour."""

from __future__ import annotations

from typing import NamedTuple

from core.analysis.comparison import Comparison, scaled_for_candidates
from core.analysis.diagnosis import GAIN_TO_CHANGE
from core.arrays import Floats
from core.data.periods import period_span
from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.observations import Observations
from core.options import AUTO
from core.parts.catalogue import DYNAMICS
from core.parts.dynamics import Dynamics
from core.parts.garch import ARCH, GARCH, GJR, NO_ARCH, Garch
from core.parts.level import Level, LevelForm
from core.stats.candidate_search import CandidateSearch
from core.stats.candidates import CANDIDATE_DYNAMICS, Candidate
from core.stats.partitions import Breaks
from core.stats.regression import least_squares

# In log-likelihood: Akaike's price for β, and about the 5% point of the evidence for ARCH.
_FOR_BETA, _FOR_ARCH = 1.0, 2.8
_SHORTEST_GIVEN_REGIME = 10
# How many of the diagnosis's levels are tried under dynamics that it did not choose.
_LEVELS_TRIED = 8


class Selection(NamedTuple):
    """The level and the dynamics to fit."""

    level: Level
    dynamics: Dynamics
    # A guess at s², to start from.
    long_run: Floats | None = None


def select(
    data: Observations,
    choice: ModelChoice,
    comparison: Comparison,
    diagnosed: Candidate | None,
    job: Job,
) -> Selection:
    """Fit candidates within the user's choice to the residuals of `data`, and take the best."""
    weights = diagnosed.long_run_variances if diagnosed else None
    residuals = least_squares(data.design, weights).residuals
    search = CandidateSearch(*scaled_for_candidates(data.observed.values, residuals), job)
    given = None if choice.dynamics == AUTO else DYNAMICS[choice.dynamics]
    stand_in = CANDIDATE_DYNAMICS[given.nearest_candidate] if given else None
    if choice.scale == AUTO:
        levels = _diagnosed_levels(comparison, diagnosed, stand_in)
    else:
        levels = _levels_of_the_chosen_form(search, data, choice)

    def best(*kinds: Garch) -> Candidate:
        starts = [search.fit(level, NO_ARCH, search.constant) for level in levels]
        fitted = (search.fit(start.level, kind, start) for start in starts for kind in kinds)
        return max(fitted, key=_criterion)

    if stand_in:
        chosen = best(stand_in)
    elif not diagnosed or (choice.scale == AUTO and not diagnosed.has_arch):
        chosen = best(NO_ARCH)
    elif choice.scale == AUTO:
        chosen = best(ARCH, diagnosed.dynamics)
    else:
        without, with_arch = best(NO_ARCH), best(ARCH, GARCH, GJR)
        chosen = with_arch if with_arch.criterion - without.criterion > _FOR_ARCH else without
    return Selection(chosen.level, given or chosen.dynamics, chosen.long_run_variances)


def _criterion(candidate: Candidate) -> float:
    """The diagnosis's, less a price for β and for a level that changes."""
    criterion = candidate.criterion
    if candidate.has_beta:
        criterion -= _FOR_BETA
    if candidate.level.changes:
        criterion -= GAIN_TO_CHANGE
    return criterion


def _diagnosed_levels(
    comparison: Comparison, diagnosed: Candidate | None, dynamics: Garch | None
) -> list[Level]:
    if not diagnosed:
        return [Level()]
    if dynamics in (None, diagnosed.dynamics):
        return [diagnosed.level]
    ranked = list(dict.fromkeys(candidate.level for candidate in comparison.candidates))
    return [Level(), *ranked[:_LEVELS_TRIED]]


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
        if min(abs(place - other) for other in others) < _SHORTEST_GIVEN_REGIME:
            raise InputError(
                f"A break after “{period}” leaves under {_SHORTEST_GIVEN_REGIME} values on one "
                f"side of it ({series[data.mean.order :].span}); keep it further from the ends and "
                "other breaks."
            )
    return tuple(sorted(places.values()))
