"""The methods of forecasting: the average, its yardsticks, and the user's models."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, root_mean_square
from core.data.periods import Frequency, period_span
from core.errors import InputError
from core.forecasting.forecaster import Forecaster, Member, scale_for_floors
from core.forecasting.origin import Origin, seen_to_vary
from core.forecasting.weights import YEARS_REMEMBERED, member_weights
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.fitting import fit_parts, is_degenerate
from core.model.result import Model
from core.model.run import fit_models
from core.model.selection import SHORTEST_GIVEN_REGIME
from core.model.soundness import MOST_PERSISTENCE
from core.parts.dynamics import Dynamics
from core.parts.egarch import EGARCH
from core.parts.error_law import ErrorLaw
from core.parts.garch import GARCH, GJR, IGARCH, NO_ARCH
from core.parts.level import Level, LevelForm
from core.parts.moving_level import HELD_MOVING
from core.parts.normal import NORMAL
from core.parts.student_t import held_t
from core.stats.estimation import in_the_datas_units, searched
from core.stats.likelihood import NO_EXTENSIONS, Extensions, Likelihood
from core.stats.maximum import maximise_roughly

# With fewer values, the average has no GARCH in it.
FEWEST_FOR_GARCH = 100
# With fatter tails, the variance of a t lies beyond what the data show.
_HELD_T = held_t(4)
# A member's volatility, as a multiple of the residuals that it was fitted to.
_FAR_TOO_LARGE = 10
# A shock this many times another is of a different age.
_DWARFS = 20
# What keeps a weighted average above 0, as a share of `scale_for_floors`.
_VANISHING = 1e-10
_FAILURES = (InputError, ArithmeticError, np.linalg.LinAlgError)


class Pace(NamedTuple):
    """The decays of the average's two weighted members and of the yardstick, M, and a year."""

    slow: float
    fast: float
    usual: float
    window: int
    year: int


_PACES = {
    Frequency.ANNUAL: Pace(0.9, 0.6, 0.9, 3, 1),
    Frequency.QUARTERLY: Pace(0.94, 0.7, 0.94, 4, 4),
    Frequency.MONTHLY: Pace(0.97, 0.75, 0.97, 12, 12),
    Frequency.WEEKLY: Pace(0.975, 0.82, 0.95, 13, 52),
}
_DAILY_PACE = Pace(0.985, 0.88, 0.94, 63, 252)
# The dynamics, the errors, and whether the level moves.
_FITTED_MEMBERS = (
    (GARCH.held_to(MOST_PERSISTENCE), NORMAL, False),
    (GJR.held_to(MOST_PERSISTENCE), _HELD_T, False),
    (EGARCH, _HELD_T, False),
    (GJR, _HELD_T, True),
    (GARCH, NORMAL, True),
)


def pace_of(frequency: Frequency) -> Pace:
    return _PACES.get(frequency, _DAILY_PACE)


def average(origin: Origin, job: Job) -> Forecaster:
    pace = pace_of(origin.past.series.frequency)
    if len(origin.past.series) < FEWEST_FOR_GARCH:
        return _average_of(origin, [_weighted(origin, pace.slow), _constant(origin)], pace)
    members = [_weighted(origin, pace.slow), _weighted(origin, pace.fast)]
    for dynamics, error_law, moves in _FITTED_MEMBERS:
        extensions = Extensions(window=pace.window, moving_level=HELD_MOVING)
        with suppress(*_FAILURES):
            members.append(
                _fitted(origin, dynamics, error_law, extensions if moves else NO_EXTENSIONS, job)
            )
    dropped = 2 + len(_FITTED_MEMBERS) - len(members)
    return replace(_average_of(origin, members, pace), dropped=dropped)


def _average_of(origin: Origin, members: Sequence[Member], pace: Pace) -> Forecaster:
    variances = np.array([member.variances for member in members])
    weights = member_weights(variances, _shocks(origin) ** 2, pace.slow, pace.year)
    return replace(_around_the_mean(origin, members), weights=weights)


def weighted_average(origin: Origin) -> Forecaster:
    origin = origin.without_the_calendar
    return _around_the_mean(
        origin, [_weighted(origin, pace_of(origin.past.series.frequency).usual)]
    )


def constant_variance(origin: Origin) -> Forecaster:
    origin = origin.without_the_calendar
    return _around_the_mean(origin, [_constant(origin)])


def plain_garch(origin: Origin, job: Job) -> Forecaster | None:
    """None if it cannot be fitted."""
    with suppress(*_FAILURES):
        fit = fit_parts(origin.as_given, Level(), GARCH, NORMAL, job)
        if not is_degenerate(fit):
            return Forecaster.of_a_fit(fit, origin.without_the_calendar.data)
    return None


def users_models(
    origin: Origin, choices: Sequence[ModelChoice], job: Job
) -> Iterator[Forecaster | None]:
    """Each is diagnosed and fitted afresh. None for one that cannot be."""
    outcomes: Sequence[object] = [None] * len(choices)
    with suppress(*_FAILURES):
        if choices:
            known = [_as_known_at(origin, choice) for choice in choices]
            sample, settings = origin.sample, origin.settings
            outcomes = fit_models(sample.source, settings, known, job, sample=sample).outcomes
    for outcome in outcomes:
        if isinstance(outcome, Model):
            yield Forecaster.of_a_fit(outcome.fit, outcome.fit.data.followed_by(origin.later))
        else:
            yield None


def _as_known_at(origin: Origin, choice: ModelChoice) -> ModelChoice:
    """Without the breaks and events that are still to come."""
    past = origin.past.series
    choice = replace(choice, variance_regressor=seen_to_vary(choice.variance_regressor, past))
    if not choice.break_after:
        return choice
    latest = past.times[-SHORTEST_GIVEN_REGIME]
    breaks = [one for one in choice.break_after if period_span(one, past.frequency)[1] <= latest]
    return (
        choice.changed(break_after=breaks) if breaks else choice.changed(scale=LevelForm.CONSTANT)
    )


def _around_the_mean(origin: Origin, members: Sequence[Member]) -> Forecaster:
    return Forecaster(origin.data, len(origin.past), origin.coefficients, origin.means, members)


def _shocks(origin: Origin) -> Floats:
    return origin.residuals / origin.data.factors


def _member(
    origin: Origin,
    dynamics: Dynamics,
    values: Floats,
    error_law: ErrorLaw = NORMAL,
    extensions: Extensions = NO_EXTENSIONS,
) -> Member:
    shocks = _shocks(origin)
    likelihood = Likelihood(
        shocks[None], np.empty((0, len(shocks))), dynamics, error_law, extensions
    )
    return Member.of(likelihood, values, len(origin.past))


def _mean_square(origin: Origin) -> float:
    return root_mean_square(_shocks(origin)[: len(origin.past)]) ** 2


def _weighted(origin: Origin, decay: float) -> Member:
    constant = _VANISHING * scale_for_floors(_shocks(origin)[: len(origin.past)])
    return _member(origin, IGARCH, np.array([constant, 1 - decay, decay]))


def _constant(origin: Origin) -> Member:
    return _member(origin, NO_ARCH, np.array([_mean_square(origin)]))


def _worth_fitting(origin: Origin) -> Floats:
    """The past shocks, or those after the last that dwarfs all of the last ten years'.

    A fit that has a hyperinflation in it expects the variance to climb back towards that.
    """
    shocks = _shocks(origin)[: len(origin.past)]
    recent = max(YEARS_REMEMBERED * pace_of(origin.past.series.frequency).year, FEWEST_FOR_GARCH)
    dwarfing = np.flatnonzero(np.abs(shocks) > _DWARFS * np.abs(shocks[-recent:]).max())
    return shocks[dwarfing[-1] + 1 :] if len(dwarfing) else shocks


def _fitted(
    origin: Origin, dynamics: Dynamics, error_law: ErrorLaw, extensions: Extensions, job: Job
) -> Member:
    """It raises `ArithmeticError` if the fit has run away."""
    past = _worth_fitting(origin)[None]
    no_level = np.empty((0, past.size))
    search = searched(past, no_level, dynamics, error_law, job, None, extensions, maximise_roughly)
    with np.errstate(all="ignore"):
        values = in_the_datas_units(*search, covariances=None).values
        member = _member(origin, dynamics, values, error_law, extensions)
        variances = member.variances[: len(origin.past)]
        if not (
            variances.min() > 0 and variances.mean() < _FAR_TOO_LARGE**2 * _mean_square(origin)
        ):
            raise ArithmeticError("the variance has run away")
    return member
