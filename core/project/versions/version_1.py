"""Opening a file of format 1, which holds one data file and one analysis without its fit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from core.analysis.run import outline
from core.data import sample
from core.data.repairs import repaired
from core.data.series import Series
from core.data.transforms import TRANSFORMS
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.options import AUTO
from core.preparation.sample import sample_of
from core.preparation.transform_choice import choose_transform
from core.project.items import AnalysisItem
from core.project.project import Project
from core.project.stored import schema
from core.project.stored.codecs import WHOLE, optional
from core.project.stored.conclusions import with_conclusion
from core.project.stored.datasets import restored_dataset
from core.project.versions.version_2 import upgrade_settings
from core.project.versions.version_3 import upgrade_seasons

_CORRELATION_OF_A_LEVEL = 0.9


def restored(document: dict[str, Any], member: Callable[[str], bytes], job: Job) -> Project:
    """A project of those two. The analysis keeps its results and words, and is fitted again."""
    descriptions = document.get("descriptions", [""] * len(document["series"]))
    pairs = zip(document["series"], descriptions, strict=True)
    file = document["dataset"] | {
        "name": document["source"],
        "reading": document["reading"],
        "series": [about | {"description": text} for about, text in pairs],
        "lengths": document["lengths"],
    }
    dataset = restored_dataset(file, member)
    series = dataset.series[WHOLE.read(document["selected"])]
    upgrade_settings(document["settings"])
    upgrade_seasons(document["settings"])
    settings = _as_it_was_meant(schema.SETTINGS.read(document["settings"]), series, document)
    analysis = None
    if stored := document["analysis"]:
        words = stored["verdict"] | {"reasoning": "", "warnings": stored["notices"]}
        conclusion = schema.CONCLUSION.read({"findings": None, **stored, "words": words})
        unadjusted = settings.unadjusted()
        as_read = sample_of(series, replace(unadjusted, set_aside=False))
        fitted = outline(series, unadjusted, job, sample=as_read)
        fitted = replace(fitted, settings=settings, is_of_an_earlier_release=True)
        analysis = with_conclusion(fitted, conclusion)
    item = AnalysisItem(
        dataset,
        series,
        settings=settings,
        analysis=analysis,
        calibration=optional(schema.CALIBRATION).read(document["calibration"]),
        choices=(schema.MODEL_CHOICE.read(document.get("model", {})),),
    )
    return Project.of(item)


def _as_it_was_meant(settings: Settings, series: Series, document: dict[str, Any]) -> Settings:
    """With the sample and the transform that it had, if the defaults would now give others."""
    try:
        whole = sample.cut(series, settings.start, settings.end)
    except InputError:
        return settings
    judged = _longest_stretch(whole)
    if len(judged) < len(whole):
        settings = replace(settings, start=judged.period(0), end=judged.period(-1))
    if np.isfinite(judged.values).all() and repaired(judged)[1]:
        settings = replace(settings, repair=False)
    if settings.transform != AUTO:
        return settings
    stored = TRANSFORMS[document.get("auto_transform") or _unrecorded_choice(judged)]
    if stored is choose_transform(judged)[0]:
        return settings
    # Not `changed`, which would drop a calibration that still holds.
    return replace(settings, transform=stored.id)


def _longest_stretch(series: Series) -> Series:
    """Where there were gaps, it was all that was tested. The latest wins a tie."""
    edges = [0, *sample.holes(series).tolist(), len(series)]
    first, stop = max(pairwise(edges), key=lambda ends: (ends[1] - ends[0], ends[0]))
    return series[first:stop]


def _unrecorded_choice(series: Series) -> str:
    """The rule of the releases that did not record their choice. It must never change."""
    if series.suggested_transform:
        return series.suggested_transform
    values = series.values
    if len(values) < 3 or not np.isfinite(values).all():
        return "none"
    if not np.ptp(values[1:]) or not np.ptp(values[:-1]):
        return "none"
    values = values / np.abs(values).max()
    correlation = np.corrcoef(values[1:], values[:-1])[0, 1]
    return "diff" if correlation >= _CORRELATION_OF_A_LEVEL else "none"
