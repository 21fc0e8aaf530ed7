"""The search among the usual models for one that is sound, and beats a given fit by BIC."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from core.arrays import Mask, root_mean_square
from core.errors import InputError
from core.jobs import Job
from core.model.fit import Fit, Role
from core.model.fitting import fit_parts, moving_fit, with_break_ranges
from core.model.observations import Observations
from core.model.selection import Selection
from core.model.soundness import held_fit, is_sound
from core.parts.aparch import APARCH
from core.parts.dynamics import Dynamics
from core.parts.egarch import EGARCH
from core.parts.error_law import ErrorLaw
from core.parts.garch import ARCH, GARCH, GJR, NO_ARCH
from core.parts.level import Level
from core.parts.moving_level import HELD_MOVING, MOVING, windows_to_try
from core.parts.normal import NORMAL
from core.parts.parameters import ParametricPart
from core.parts.student_t import STUDENT_T
from core.stats.disturbances import rounded
from core.stats.estimation import in_the_datas_units, searched
from core.stats.likelihood import Extensions
from core.stats.maximum import maximise_roughly

USUAL_DYNAMICS = (NO_ARCH, ARCH, GARCH, GJR, EGARCH, APARCH)
USUAL_LAWS = (NORMAL, STUDENT_T)
# In BIC: what a full fit may gain over a quick one, which holds the mean.
_QUICK_FITS_ERROR = 5.0
# Another window than the middle one may gain this much more.
_BY_ANOTHER_WINDOW = 8.0
# In fewer values, APARCH and a moving level pay for their terms only where leverage does.
_LONG_SAMPLE = 1_000
# The share of the values that one number must have, to count as a tie and not as rounding.
_MANY_TIES = 0.1


class _Contender(NamedTuple):
    """A model with a guess at its BIC."""

    bic: float
    selection: Selection
    error_law: ErrorLaw


_by_bic = attrgetter("bic")


def usual_selections(data: Observations, diagnosed: Selection) -> Iterator[Selection]:
    """Each kind of dynamics on the diagnosed level and on a constant one, and MF2-GARCH."""
    if windows := windows_to_try(data.series.frequency, len(data)):
        yield Selection(Level(window=windows[(len(windows) - 1) // 2]), GJR)
    for dynamics in USUAL_DYNAMICS:
        if diagnosed.level.changes:
            yield diagnosed._replace(dynamics=dynamics)
        yield Selection(Level(), dynamics)


def fit_selection(
    data: Observations,
    selection: Selection,
    error_law: ErrorLaw,
    job: Job,
    moving_level: ParametricPart = MOVING,
) -> Fit:
    """With its window and its breaks counted as searched for, so that its BIC is comparable."""
    level, dynamics, long_run = selection
    if level.window:
        return moving_fit(data, dynamics, error_law, job, moving_level)
    return with_break_ranges(fit_parts(data, level, dynamics, error_law, job, long_run))


def tied_rows(data: Observations) -> Mask:
    """Those of the commonest value, if it is very common. Any other sample has none."""
    values = rounded(data.observed.values)
    distinct, counts = np.unique(values, return_counts=True)
    return (values == distinct[counts.argmax()]) & (counts.max() > _MANY_TIES * len(values))


def criterion(fit: Fit, tied: Mask) -> float:
    """The BIC without the `tied` rows, on which a density can be made as high as one likes."""
    if not tied.any():
        return fit.bic
    with np.errstate(all="ignore"):
        densities = fit.error_law.log_densities(fit.values(Role.ERRORS), fit.standardised[tied])
        return fit.bic + 2 * float(np.sum(densities - np.log(fit.volatility[tied])))


def best_by_bic(
    leader: Fit, rivals: Iterable[Selection], error_law: ErrorLaw | None, may_hold: bool, job: Job
) -> Fit:
    """The `leader`, unless a sound rival beats it, or it is unsound itself.

    Quick fits to the leader's residuals tell which rivals are worth a full one. Without an
    `error_law`, each has the usual ones. `may_hold` lets an unsound rival try again under limits.
    """
    data, tied = leader.data, tied_rows(leader.data)
    laws = (error_law,) if error_law else USUAL_LAWS
    best, least = leader, criterion(leader, tied) if is_sound(leader) else math.inf
    for guess, selection, law in _screened(leader, list(rivals), laws, job):
        if guess > least + _QUICK_FITS_ERROR and not tied.any():
            break
        if (*selection[:2], law) == (leader.level, leader.dynamics, leader.error_law):
            continue

        def refit(dynamics: Dynamics, law: ErrorLaw, selection: Selection = selection) -> Fit:
            return fit_selection(data, selection._replace(dynamics=dynamics), law, job, HELD_MOVING)

        with suppress(InputError):  # The sample is too short for this one.
            free = refit(selection.dynamics, law)
            lead = least - criterion(free, tied)
            fit = free if is_sound(free) else None
            if not fit and lead > 0 and may_hold and free.is_regular and not free.level.window:
                fit = held_fit(free, error_law is None, refit, lead / 2)
            if fit and criterion(fit, tied) < least:
                best, least = fit, criterion(fit, tied)
    return best


def _screened(
    leader: Fit, rivals: Sequence[Selection], laws: Sequence[ErrorLaw], job: Job
) -> list[_Contender]:
    """The most promising first."""

    def quickly_fitted(selections: list[Selection]) -> list[_Contender]:
        each = job.map(lambda one, job: _contenders(leader, one, laws, job), selections)
        return [contender for contenders in each for contender in contenders]

    costly = [one for one in rivals if one.level.window or one.dynamics == APARCH]
    if len(leader.data) >= _LONG_SAMPLE or len(costly) == len(rivals):
        return sorted(quickly_fitted(list(rivals)), key=_by_bic)
    contenders = quickly_fitted([one for one in rivals if not any(one is c for c in costly)])
    best = min(contenders, key=_by_bic, default=None)
    if not best or best.selection.dynamics.is_asymmetric:
        contenders += quickly_fitted(costly)
    return sorted(contenders, key=_by_bic)


def _contenders(
    leader: Fit, selection: Selection, laws: Sequence[ErrorLaw], job: Job
) -> list[_Contender]:
    """One for each law, from a rough fit of the variance alone under the last of them."""
    level, dynamics, long_run = selection
    data, residuals = leader.data, leader.paths.residuals
    extensions = Extensions(
        variance_terms=data.extensions.variance_terms, window=level.window, moving_level=HELD_MOVING
    )
    terms = level.regressors(len(data))
    search = searched(
        residuals[None], terms, dynamics, laws[-1], job, long_run, extensions, maximise_roughly
    )
    with np.errstate(all="ignore"):
        rough = in_the_datas_units(*search, covariances=None)
        deviations = np.sqrt(rough.paths.long_run * rough.paths.short_run)
        of_dynamics = rough.values[search.objective.likelihood.of_dynamics]
        if not dynamics.is_regular(of_dynamics, residuals / deviations):
            return []
        deviations *= root_mean_square(residuals / deviations)
        if_normal = (
            NORMAL.log_likelihood(np.empty(0), residuals / deviations) - np.log(deviations).sum()
        )
    count = len(leader.values(Role.MEAN)) + len(rough.values) - len(laws[-1].parameters)
    count += len(level.breaks) + bool(level.period)
    contenders = []
    for law in laws:
        log_likelihood = rough.log_likelihood if law is laws[-1] else if_normal
        log_likelihood -= np.log(data.factors).sum()
        bic = -2 * log_likelihood + (count + len(law.parameters)) * math.log(len(data))
        bic -= _BY_ANOTHER_WINDOW if level.window else 0
        if math.isfinite(bic):
            contenders.append(_Contender(bic, selection, law))
    return contenders
