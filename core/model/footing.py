"""What the models of one analysis share: their rows, and the diagnosis that chooses for them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from core.analysis.result import Analysis
from core.analysis.run import analyse
from core.data.series import Series
from core.derived.regressors import Regressor
from core.engine.catalogue import DECIDING
from core.engine.settings import UNCALIBRATED, Settings
from core.errors import InputError
from core.findings import Finding
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.observations import Observations, observations
from core.options import AUTO
from core.parts.level import LevelForm
from core.preparation.prepare import with_its_mean
from core.preparation.regressors import on_regressors, rows_with_all
from core.preparation.sample import Sample, sample_of


class Footing(NamedTuple):
    series: Series
    sample: Sample
    seed: int
    # One that the diagnostic test decided, wherever a choice needs that.
    analysis: Analysis | None
    data: Observations
    as_given: Observations
    # Whether `data` has values that the diagnosis had set aside.
    keeps_outliers: bool
    on_regressors: tuple[Finding, ...]


def footing_for(
    series: Series,
    settings: Settings,
    choices: Sequence[ModelChoice],
    job: Job,
    analysis: Analysis | None,
    is_compared: bool = False,
    sample: Sample | None = None,
) -> Footing:
    """A textbook model sees the sample with its outliers, and so then do all beside it."""
    is_as_given = any(choice.is_textbook for choice in choices)
    keeps_outliers = is_as_given and analysis is not None and analysis.set_aside.has_any
    comparison = None
    sample = analysis.sample if analysis else sample or sample_of(series, settings)
    if is_compared or any(map(_needs_a_diagnosis, choices)):
        if is_as_given and (keeps_outliers or not _is_diagnosed(analysis, settings)):
            settings = replace(settings, set_aside=False)
        analysis = diagnosed(series, settings, job, analysis, sample)
        comparison = analysis.comparison
    prepared = analysis.prepared if analysis else with_its_mean(sample, settings, job)
    data = as_given = observations(prepared, None)
    if comparison and comparison.set_aside.has_any:
        data = observations(prepared, comparison)
    regressors = _usable_regressors(choices, data)
    remarks = tuple(on_regressors(regressors, data.observed))
    if regressors:
        data = data.only(rows_with_all(regressors, data.observed))
    return Footing(
        series, prepared.sample, settings.seed, analysis, data, as_given, keeps_outliers, remarks
    )


def diagnosed(
    series: Series,
    settings: Settings,
    job: Job,
    given: Analysis | None,
    sample: Sample | None = None,
) -> Analysis:
    """The `given` analysis if the diagnostic test decided it, or else one of that test alone."""
    if given and _is_diagnosed(given, settings):
        return given
    return analyse(series, _for_the_diagnosis(settings), job, given, sample)


def _for_the_diagnosis(settings: Settings) -> Settings:
    return replace(settings, tests=(DECIDING,), decide_by=None, calibrate=False, **UNCALIBRATED)


def _needs_a_diagnosis(choice: ModelChoice) -> bool:
    is_named = choice.scale == LevelForm.MOVING or choice.dynamics != AUTO
    return not (choice.is_textbook and is_named)


def _is_diagnosed(analysis: Analysis | None, settings: Settings) -> bool:
    """The comparison in a project of format 2 lacks the residuals that a model needs."""
    if not (analysis and analysis.verdict and analysis.comparison):
        return False
    is_whole = analysis.verdict.diagnosis and analysis.comparison.measured
    return bool(is_whole) and analysis.settings in (settings, _for_the_diagnosis(settings))


def _usable_regressors(choices: Sequence[ModelChoice], data: Observations) -> list[Regressor]:
    """A model whose regressors are of no use fails by itself, and costs the others no rows."""
    usable: list[Regressor] = []
    for choice in choices:
        with suppress(InputError):
            rows_with_all([*usable, *choice.variance_regressor], data.observed)
            usable += choice.variance_regressor
    return list(dict.fromkeys(usable))
