"""From a series, its settings and choices to the fitted models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from core.analysis.comparison import Obstacle
from core.analysis.diagnosis import diagnosed_candidate
from core.analysis.result import Analysis
from core.data.series import Series
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.model.best_fit import best_fit
from core.model.choice import ModelChoice
from core.model.contest import usual_selections
from core.model.findings import movement_of, troubles
from core.model.footing import Footing, footing_for
from core.model.observations import Observations
from core.model.result import BestFit, Concluded, Model, ModelSet, Unfitted
from core.model.selection import Selection, plainest_change, selections
from core.model.usual import usual_models
from core.options import AUTO
from core.parts.catalogue import ERROR_LAWS
from core.parts.garch import GJR, NO_ARCH
from core.parts.level import Level, LevelForm
from core.parts.normal import NORMAL
from core.preparation.sample import Sample

# Of the progress.
_SHARE_OF_THE_DIAGNOSIS = 0.6


def fit_model(
    series: Series,
    settings: Settings,
    choice: ModelChoice,
    job: Job,
    analysis: Analysis | None = None,
) -> Model:
    """`analysis` is that of the series under the settings, if there is one already."""
    return fit_models(series, settings, [choice], job, analysis).fitted[0]


def fit_models(
    series: Series,
    settings: Settings,
    choices: Sequence[ModelChoice],
    job: Job,
    analysis: Analysis | None = None,
    compare: bool = False,
    earlier: ModelSet | None = None,
    sample: Sample | None = None,
) -> ModelSet:
    """All on the same rows. It raises `InputError` if none can be fitted.

    Whatever still holds of an `earlier` set of the same analysis is not fitted again. Without
    an analysis, the `sample` may be given in place of the one that the settings would make.
    """
    part = job.part(0, _SHARE_OF_THE_DIAGNOSIS)
    footing = footing_for(series, settings, choices, part, analysis, compare, sample)
    known = earlier.fitted if earlier and _has_the_footing(earlier, footing, choices) else []
    by_choice = {replace(model.choice, horizon=None): model for model in known}

    def outcome(choice: ModelChoice, job: Job) -> Model | Unfitted:
        if model := by_choice.get(replace(choice, horizon=None)):
            return (
                model
                if model.choice == choice
                else replace(model, choice=choice, stored_forecast=None)
            )
        try:
            return _model(footing, choice, job)
        except InputError as error:
            return Unfitted(choice, str(error))

    outcomes = tuple(outcome(choice, job) for choice in choices)
    models = ModelSet(outcomes)
    if not models.fitted:
        raise InputError(next(one.error for one in outcomes if isinstance(one, Unfitted)))
    if not compare:
        return models
    usual = usual_models(footing, models.fitted, job.part(_SHARE_OF_THE_DIAGNOSIS, 1))
    return replace(models, ranking=usual)


def _has_the_footing(earlier: ModelSet, footing: Footing, choices: Sequence[ModelChoice]) -> bool:
    was_as_given, is_as_given = (
        any(choice.is_textbook for choice in each) for each in (earlier.choices, choices)
    )
    has_the_rows = np.array_equal(earlier.fitted[0].fit.data.rows, footing.data.rows)
    return has_the_rows and was_as_given == is_as_given


def default_fit(analysis: Analysis, job: Job) -> BestFit:
    """That of the automatic model. It raises `InputError` if there is none."""
    choice = ModelChoice()
    footing = footing_for(analysis.series, analysis.settings, [choice], job, analysis)
    return _chosen_fit(footing, choice, job)


def _chosen_fit(footing: Footing, choice: ModelChoice, job: Job) -> BestFit:
    """The user's parts where they are given, and else the best that the diagnosis allows."""
    analysis, data = footing.analysis, footing.data.with_terms_of(choice)
    is_the_default = replace(choice, horizon=None) == ModelChoice()
    if is_the_default and isinstance(analysis, Concluded):
        known = analysis.default
        if known and known.fit.data.is_like(data):
            return known._replace(fit=replace(known.fit, data=data))
    if choice.scale == LevelForm.MOVING:
        ranked = iter([Selection(Level(), choice.given_dynamics or GJR)])
    elif choice.is_textbook and choice.given_dynamics:
        ranked = iter([Selection(Level(), choice.given_dynamics)])
    else:
        assert analysis
        ranked = selections(data, choice, analysis, job)

    comparison = analysis.comparison if analysis else None
    error_law = None if choice.errors == AUTO else ERROR_LAWS[choice.errors]
    if error_law is None and comparison and comparison.obstacle is Obstacle.COARSE:
        error_law = NORMAL
    rivals_of = None
    if choice.scale == AUTO and analysis and diagnosed_candidate(analysis):
        rivals_of = partial(_rivals, data, choice, analysis)
    return best_fit(data, ranked, error_law, choice, job, rivals_of)


def _rivals(
    data: Observations, choice: ModelChoice, analysis: Analysis, diagnosed: Selection
) -> list[Selection]:
    """The usual models that suit the choice. None leaves out ARCH that the test has found."""
    if given := choice.given_dynamics:
        if given == NO_ARCH or not diagnosed.level.changes:
            return []
        levels = {one.level for one in usual_selections(data, diagnosed)} - {diagnosed.level}
        # IGARCH never returns to a level, so it cannot have one that moves.
        return [Selection(one, given) for one in levels if not (one.window and given.is_integrated)]
    needs_arch = choice.in_mean or (analysis.verdict and analysis.verdict.arch)
    usual = [*usual_selections(data, diagnosed)]
    assert analysis.comparison
    plainest = plainest_change(data, analysis.comparison, bool(needs_arch))
    usual += [plainest] if plainest.level != diagnosed.level else []
    return [one for one in usual if not (needs_arch and one.dynamics == NO_ARCH)]


def _model(footing: Footing, choice: ModelChoice, job: Job) -> Model:
    fit, is_next_best = _chosen_fit(footing, choice, job)
    model = Model(
        footing.series,
        footing.sample,
        footing.as_given,
        choice,
        fit,
        footing.analysis.comparison if footing.analysis else None,
        footing.seed,
        movement_of(fit),
        footing.on_regressors,
    )
    warnings = (*model.warnings, *troubles(model, footing.keeps_outliers, is_next_best))
    return replace(model, warnings=warnings)
