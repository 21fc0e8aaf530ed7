"""From a series, its settings and choices to the fitted models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.analysis.comparison import Obstacle
from core.analysis.diagnosis import diagnosed_candidate, level_movement
from core.analysis.movement import MeasuredResiduals, beside_the_level, movement
from core.analysis.result import Analysis
from core.data.series import Series
from core.engine.settings import Settings
from core.errors import InputError
from core.findings import Finding
from core.jobs import Job
from core.model.best_fit import best_fit
from core.model.choice import ModelChoice
from core.model.findings import troubles
from core.model.fit import Fit
from core.model.fitting import with_regime_deviations
from core.model.footing import Footing, footing_for
from core.model.result import Model, ModelSet, Unfitted
from core.model.selection import Selection, on_the_rows_of, selections
from core.model.usual import usual_models
from core.options import AUTO
from core.parts.catalogue import ERROR_LAWS
from core.parts.garch import GJR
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


def _model(footing: Footing, choice: ModelChoice, job: Job) -> Model:
    analysis, data = footing.analysis, footing.data.with_terms_of(choice)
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
    fit, is_next_best = best_fit(data, ranked, error_law, choice, job)
    measured = None if choice.is_textbook else _measured_by_the_verdict(analysis)
    if measured:
        fit = with_regime_deviations(fit, measured)
    model = Model(
        footing.series,
        footing.sample,
        footing.as_given,
        choice,
        fit,
        comparison,
        analysis.verdict.rival if analysis and analysis.verdict else None,
        footing.seed,
        _movement(fit, measured, analysis),
        footing.on_regressors,
    )
    warnings = (*model.warnings, *troubles(model, footing.keeps_outliers, is_next_best))
    return replace(model, warnings=warnings)


def _measured_by_the_verdict(analysis: Analysis | None) -> MeasuredResiduals | None:
    """Without candidates the model has its own mean, and takes these only to agree on a size."""
    if not (analysis and analysis.comparison and analysis.verdict):
        return None
    gives_a_size = any("share" in reason.facts for reason in analysis.verdict.reasons)
    return analysis.comparison.measured if analysis.comparison.candidates or gives_a_size else None


def _movement(
    fit: Fit, measured: MeasuredResiduals | None, analysis: Analysis | None
) -> tuple[Finding, ...]:
    """The verdict's own words, if the level is the verdict's."""
    series = fit.data.series
    if fit.level.window:
        return _wandering(fit)
    if not (fit.level.changes and measured and analysis and analysis.comparison):
        return tuple(
            movement(fit.fitted_level, MeasuredResiduals(fit.data.rows, fit.residuals), series)
        )
    diagnosed = diagnosed_candidate(analysis)
    if diagnosed and on_the_rows_of(fit.data, diagnosed.level, analysis.comparison) == fit.level:
        told = list(level_movement(analysis, diagnosed))
    else:
        told = list(movement(fit.fitted_level, measured, series))
    return (*told, *beside_the_level(told, analysis.set_aside, series))


def _wandering(fit: Fit) -> tuple[Finding, ...]:
    level = fit.long_run
    if not (fit.parameters["lambda1"].value and fit.long_run_of_g):
        return ()
    low, high = int(level.argmin()), int(level.argmax())
    sizes = {"least": float(level[low]), "most": float(level[high])}
    periods = {"low": fit.data.period(low), "high": fit.data.period(high)}
    return (Finding("model.wanders", sizes | periods),)
