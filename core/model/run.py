"""From a series, its settings and a choice to the fitted model."""

from __future__ import annotations

from dataclasses import replace

from core.analysis.catalogue import DECIDING
from core.analysis.comparison import Obstacle
from core.analysis.diagnosis import diagnosed_candidate, level_movement
from core.analysis.movement import MeasuredResiduals, beside_the_level, movement
from core.analysis.prepare import prepare
from core.analysis.result import Analysis
from core.analysis.run import analyse
from core.analysis.settings import UNCALIBRATED, Settings
from core.data.series import Series
from core.findings import Finding
from core.jobs import Job
from core.model.best_fit import best_fit
from core.model.choice import ModelChoice
from core.model.findings import troubles
from core.model.fit import Fit
from core.model.fitting import (
    fit_parts,
    with_regime_deviations,
)
from core.model.observations import observations
from core.model.result import Model
from core.model.selection import Selection, on_the_rows_of, selections
from core.model.soundness import is_degenerate, is_held
from core.options import AUTO
from core.parts.catalogue import DYNAMICS, ERROR_LAWS
from core.parts.garch import GARCH
from core.parts.level import Level, LevelForm
from core.parts.normal import NORMAL

# Of the progress.
_SHARE_OF_THE_DIAGNOSIS = 0.6


def fit_model(
    series: Series,
    settings: Settings,
    choice: ModelChoice,
    job: Job,
    analysis: Analysis | None = None,
) -> Model:
    """`analysis` is that of the series under the settings, if there is one already.

    A constant level that the user asks for is the textbook model, so it sees the data as given.
    """
    is_textbook = choice.scale == LevelForm.CONSTANT
    keeps_outliers = is_textbook and analysis is not None and analysis.set_aside.has_any
    if is_textbook and choice.dynamics != AUTO:
        prepared = analysis.prepared if analysis else prepare(series, settings, job)
        data = observations(prepared, None)
        ranked = iter([Selection(Level(), DYNAMICS[choice.dynamics])])
    else:
        if is_textbook:
            settings = replace(settings, set_aside=False)
        analysis = _diagnosed(series, settings, job.part(0, _SHARE_OF_THE_DIAGNOSIS), analysis)
        assert analysis.comparison
        prepared = analysis.prepared
        data = observations(prepared, analysis.comparison)
        ranked = selections(data, choice, analysis, job)

    comparison = analysis.comparison if analysis else None
    error_law = None if choice.errors == AUTO else ERROR_LAWS[choice.errors]
    if error_law is None and comparison and comparison.obstacle is Obstacle.COARSE:
        error_law = NORMAL
    fit, is_next_best = best_fit(data, ranked, error_law, choice, job)
    measured = None if is_textbook else _measured_by_the_verdict(analysis)
    if measured:
        fit = with_regime_deviations(fit, measured)
    model = Model(
        series,
        prepared.sample,
        choice,
        fit,
        _plain_garch(fit, job),
        comparison,
        analysis.verdict.rival if analysis and analysis.verdict else None,
        settings.seed,
        _movement(fit, measured, analysis),
    )
    return replace(model, warnings=tuple(troubles(model, keeps_outliers, is_next_best)))


def _plain_garch(fit: Fit, job: Job) -> Fit | None:
    if not fit.level.changes and fit.dynamics == GARCH and not is_held(fit):
        return None
    plain = fit_parts(fit.data, Level(), GARCH, fit.error_law, job)
    return replace(plain, covariance_root=None) if is_degenerate(plain) else plain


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


def _diagnosed(series: Series, settings: Settings, job: Job, given: Analysis | None) -> Analysis:
    """The `given` analysis if the diagnostic test decided it, or else one of that test alone."""
    is_diagnosed = given and given.verdict and given.verdict.diagnosis
    # The comparison in a project of format 2 lacks the residuals that a model needs.
    is_whole = given and given.comparison and given.comparison.measured
    if given and is_diagnosed and is_whole and given.settings == settings:
        return given
    alone = replace(settings, tests=(DECIDING,), decide_by=None, calibrate=False, **UNCALIBRATED)
    return analyse(series, alone, job, given)
