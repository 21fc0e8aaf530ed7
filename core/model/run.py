"""From a series, its settings and a choice to the fitted model."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from core.analysis.catalogue import DECIDING
from core.analysis.comparison import Obstacle
from core.analysis.diagnosis import diagnosed_candidate
from core.analysis.prepare import prepare
from core.analysis.result import Analysis
from core.analysis.run import analyse
from core.analysis.settings import UNCALIBRATED, Settings
from core.data.series import Series
from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.findings import troubles
from core.model.fit import Fit
from core.model.fitting import fit_parts, with_break_ranges, with_likeliest_breaks
from core.model.observations import Observations, observations
from core.model.result import Model
from core.model.selection import Selection, select
from core.options import AUTO
from core.parts.catalogue import DYNAMICS, ERROR_LAWS
from core.parts.error_law import ErrorLaw
from core.parts.garch import GARCH
from core.parts.level import Level, LevelForm
from core.parts.normal import NORMAL
from core.parts.student_t import NU, STUDENT_T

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
        selection = Selection(Level(), DYNAMICS[choice.dynamics])
    else:
        if is_textbook:
            settings = replace(settings, set_aside=False)
        analysis = _diagnosed(series, settings, job.part(0, _SHARE_OF_THE_DIAGNOSIS), analysis)
        assert analysis.comparison
        prepared = analysis.prepared
        data = observations(prepared, analysis.comparison)
        selection = select(data, choice, analysis.comparison, diagnosed_candidate(analysis), job)

    comparison = analysis.comparison if analysis else None
    error_law = None if choice.errors == AUTO else ERROR_LAWS[choice.errors]
    if error_law is None and comparison and comparison.obstacle is Obstacle.COARSE:
        error_law = NORMAL
    fit = _fit(data, selection, error_law, choice, job)
    plain = None
    if fit.level.changes or fit.dynamics != GARCH:
        plain = fit_parts(data, Level(), GARCH, fit.error_law, job)
    rival = analysis.verdict.rival if analysis and analysis.verdict else None
    model = Model(series, prepared.sample, choice, fit, plain, comparison, rival, settings.seed)
    return replace(model, warnings=tuple(troubles(model, keeps_outliers)))


def _diagnosed(series: Series, settings: Settings, job: Job, given: Analysis | None) -> Analysis:
    """The `given` analysis if the diagnostic test decided it, or else one of that test alone."""
    if given and given.settings == settings and given.verdict and given.verdict.diagnosis:
        return given
    alone = replace(settings, tests=(DECIDING,), decide_by=None, calibrate=False, **UNCALIBRATED)
    return analyse(series, alone, job, given)


def _fit(
    data: Observations,
    selection: Selection,
    error_law: ErrorLaw | None,
    choice: ModelChoice,
    job: Job,
) -> Fit:
    """Without an `error_law`, the data choose one."""

    def fit_with(law: ErrorLaw) -> Fit:
        return fit_parts(data, selection.level, selection.dynamics, law, job, selection.long_run)

    fit = fit_with(error_law) if error_law else _normal_or_t(fit_with(NORMAL), fit_with(STUDENT_T))
    _require_finite(fit)
    if choice.break_after:
        return fit
    if choice.scale == LevelForm.BREAKS and fit.error_law == NORMAL:
        fit = with_likeliest_breaks(fit, job)
        _require_finite(fit)
    return with_break_ranges(fit)


def _normal_or_t(normal: Fit, t: Fit) -> Fit:
    """Student's t must pay Schwarz's price for ν, which must be off its bounds."""
    if t.parameters[NU.key].standard_error is None:
        return normal
    is_better = t.log_likelihood - normal.log_likelihood > math.log(len(t.data)) / 2
    return t if is_better or not normal.is_converged else normal


def _require_finite(fit: Fit) -> None:
    if not (math.isfinite(fit.log_likelihood) and np.isfinite(fit.values()).all()):
        raise InputError("The model cannot be fitted to these values; choose a simpler one.")
