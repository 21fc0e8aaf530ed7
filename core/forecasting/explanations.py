"""Whether it matters to a forecast that the diagnosis cannot tell two explanations apart."""

from __future__ import annotations

import math

from core.analysis.result import Analysis, Diagnosis
from core.errors import InputError
from core.findings import Finding
from core.jobs import Job
from core.model.fit import Fit
from core.model.fitting import fit_parts, is_degenerate
from core.model.forward import forecast_of
from core.model.run import default_fit
from core.model.selection import on_the_rows_of
from core.model.soundness import MOST_PERSISTENCE
from core.parts.normal import NORMAL

# Volatilities within this ratio of each other are much the same.
_ALIKE = 1.1


def two_explanations(analysis: Analysis, horizon: int | None, job: Job) -> Finding | None:
    """With the volatility over the horizon under each. None if the diagnosis has no rival."""
    verdict = analysis.verdict
    if not (verdict and verdict.diagnosis and verdict.rival):
        return None
    try:
        default = default_fit(analysis, job).fit
        fits = [_fit_of(one, analysis, default, job) for one in (verdict.diagnosis, verdict.rival)]
        first, second = (
            math.sqrt(forecast_of(fit, horizon, analysis.settings.seed).variances.variance.mean())
            for fit in fits
        )
    except InputError:
        return None
    kind = "alike" if max(first, second) <= _ALIKE * min(first, second) else "differ"
    names = {"one": f"explanation.{verdict.diagnosis}", "other": f"explanation.{verdict.rival}"}
    return Finding(f"outlook.explanations-{kind}", {"first": first, "second": second, **names})


def _fit_of(diagnosis: Diagnosis, analysis: Analysis, default: Fit, job: Job) -> Fit:
    """The default model if it is of that kind, and else the best candidate that is."""
    if diagnosis is Diagnosis.of(default.level.changes, default.has_arch):
        return default
    comparison = analysis.comparison
    if not (comparison and comparison.candidates and comparison.measured):
        raise InputError("The diagnosis has no candidates to forecast with.")
    data, candidate = default.data, comparison.best(diagnosis.has_arch, diagnosis.changes)
    level = on_the_rows_of(data, candidate.level, comparison)
    dynamics = (
        candidate.dynamics.held_to(MOST_PERSISTENCE) if candidate.has_arch else candidate.dynamics
    )
    fit = fit_parts(data, level, dynamics, NORMAL, job)
    if is_degenerate(fit):
        raise InputError("The candidate has no sound fit.")
    return fit
