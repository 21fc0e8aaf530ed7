"""The usual models, fitted to the same rows and ranked by Schwarz's criterion."""

from __future__ import annotations

from collections.abc import Sequence

from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.contest import USUAL_LAWS, criterion, fit_selection, tied_rows, usual_selections
from core.model.fit import Fit
from core.model.fitting import is_degenerate
from core.model.footing import Footing
from core.model.result import Model, Ranked, Ranking
from core.model.selection import Selection, selections
from core.model.soundness import is_sound
from core.parts.error_law import ErrorLaw


def usual_models(footing: Footing, own: Sequence[Model], job: Job) -> Ranking:
    """With the analysis's `own` among them. The others have the mean of the tests, and no more."""
    assert footing.analysis
    data = footing.data
    diagnosed = next(selections(data, ModelChoice(), footing.analysis, job))

    def fitted(parts: tuple[Selection, ErrorLaw], job: Job) -> Ranked | None:
        try:
            fit = fit_selection(data, *parts, job)
        except InputError:  # The sample is too short for this one.
            return None
        return Ranked(_asking_for(fit), fit, is_sound(fit))

    wanted = [(one, law) for one in usual_selections(data, diagnosed) for law in USUAL_LAWS]
    by_parts = {_parts(one.fit): one for one in filter(None, job.map(fitted, wanted))}
    by_parts |= {_parts(one.fit): Ranked(one.choice, one.fit, is_sound(one.fit)) for one in own}
    ranked, failed, tied = [], [], tied_rows(data)
    for one in by_parts.values():
        if one.fit.is_converged and not is_degenerate(one.fit):
            ranked.append(one)
        else:
            failed.append(one.fit)
    ranked.sort(key=lambda one: criterion(one.fit, tied))
    best = next((one for one in ranked if one.is_sound), None)
    ranked.sort(key=lambda one: one is not best)
    return Ranking(tuple(ranked), tuple(failed))


def _asking_for(fit: Fit) -> ModelChoice:
    return ModelChoice(
        scale=fit.level.form.value,
        dynamics=fit.dynamics.key,
        errors=fit.error_law.key,
        breaks=len(fit.level.breaks) or None,
    )


def _parts(fit: Fit) -> tuple[object, ...]:
    data = fit.data
    return fit.level, fit.dynamics.phrase, fit.error_law.key, data.mean, data.variance_regressors
