"""Every key of a project file. A release may add one with `or_absent`, but never change one."""

from __future__ import annotations

from typing import Any

import numpy as np

from core.analysis.catalogue import TESTS
from core.analysis.checks import Checks
from core.analysis.prepare import Replacement
from core.analysis.result import Diagnosis, Result, VarianceFit, Verdict
from core.analysis.set_aside import SetAside
from core.analysis.settings import Gamma, Settings
from core.data.periods import Frequency
from core.data.transforms import TRANSFORMS
from core.findings import Finding, Fix
from core.model.choice import ModelChoice
from core.project.stored.shapes import (
    ARRAY,
    COUNT,
    FACTS,
    NUMBER,
    NUMBERS,
    POSITIVE,
    PROBABILITY,
    SWITCH,
    TEXT,
    WHOLE,
    Shape,
    among,
    choices,
    one_of,
    optional,
    or_absent,
    record,
    several,
    such_that,
)
from core.reading.dataset import ReadOptions
from core.stats.accounts import Scale
from core.stats.checks import Check
from core.stats.estimation import Coordinates
from core.stats.garch import Coefficients, Dynamics, Errors
from core.studies.calibration import Calibration, Curve, Point
from core.studies.designs import Design, Estimate
from core.studies.simulation import Arm, Contender, Experiment
from core.wording.sentences import templates


def _stretches(indices: Any) -> list[list[int]]:
    runs = np.split(indices, np.flatnonzero(np.diff(indices) != 1) + 1)
    return [[int(run[0]), int(run[-1]) + 1] for run in runs if len(run)]


_TEST, _TRANSFORM = among(TESTS), among(TRANSFORMS)
_TEXTS, _WHOLES = several(TEXT), several(WHOLE)
_RANGE = Shape(lambda own: [own.start, own.stop], lambda stored: range(*_WHOLES.read(stored)))
# Ascending indices, as the start and stop of each unbroken run.
_INDICES = Shape(_stretches, several(_RANGE).read)
# A part that is checked where it is read, since it may have to be read in another way.
_LATER = Shape(lambda value: value, lambda stored: stored)

SETTINGS = choices(Settings, gammas=several(record(Gamma, test=_TEST, m=COUNT, value=NUMBER)))
MODEL_CHOICE, READING = choices(ModelChoice), choices(ReadOptions)

SERIES = record(
    dict,
    name=TEXT,
    frequency=one_of(Frequency),
    suggested_transform=optional(_TRANSFORM),
    notes=_TEXTS,
    problem=optional(TEXT),
    description=or_absent(TEXT),
    alias=or_absent(TEXT),
)
FILE = record(
    dict,
    name=TEXT,
    reading=READING,
    summary=TEXT,
    notes=_TEXTS,
    sheets=_TEXTS,
    series=several(SERIES),
    lengths=_WHOLES,
)

_FIX = record(Fix, kind=TEXT, changes=or_absent(FACTS), facts=FACTS)
FINDING = record(Finding, kind=TEXT, facts=FACTS, fixes=or_absent(several(_FIX)))
FINDINGS = record(
    dict,
    headline=FINDING,
    reasons=several(FINDING),
    reasoning=or_absent(several(FINDING)),
    warnings=several(FINDING),
)
VERDICT = record(
    lambda **facts: lambda **findings: Verdict(**facts, **findings),
    arch=SWITCH,
    test=_TEST,
    m=COUNT,
    borderline=SWITCH,
    fragile=SWITCH,
    diagnosis=or_absent(optional(one_of(Diagnosis))),
    rival=or_absent(optional(one_of(Diagnosis))),
)
NOTICE = record(dict, text=TEXT, fixes=several(record(dict, label=TEXT, changes=FACTS)))
WORDS = record(dict, headline=TEXT, text=TEXT, reasoning=TEXT, warnings=several(NOTICE))
RESULT = record(
    Result,
    test=_TEST,
    m=COUNT,
    statistic=NUMBER,
    p_value=PROBABILITY,
    bandwidth=optional(POSITIVE),
    window=optional(POSITIVE),
    draws=optional(COUNT),
    gamma=optional(POSITIVE),
    calibrated=SWITCH,
    unreliable=SWITCH,
    clustering_p=or_absent(optional(PROBABILITY)),
)
CONCLUSION = record(dict, results=several(RESULT), verdict=VERDICT, findings=_LATER, words=WORDS)

_SCALE = record(Scale, terms=WHOLE, breaks=_WHOLES, period=NUMBER)
_ACCOUNT = record(
    dict,
    scale=_SCALE,
    dynamics=one_of(Dynamics),
    log_likelihood=NUMBER,
    coefficients=record(Coefficients, omega=NUMBER, rise=NUMBER, fall=NUMBER, beta=NUMBER),
    nu=NUMBER,
    theta=NUMBERS,
)
_SET_ASIDE = record(
    SetAside,
    one_offs=_WHOLES,
    flat_spells=several(_RANGE),
    shifts=_WHOLES,
    calendars=_TEXTS,
    period=optional(NUMBER),
)
_COMPARISON = record(
    dict,
    set_aside=_SET_ASIDE,
    kept=_INDICES,
    order=WHOLE,
    factors=ARRAY,
    accounts=several(_ACCOUNT),
    obstacle=optional(TEXT),
    # What its clustering test sees: the series as given, or else these residuals, if any.
    as_given=SWITCH,
    residuals=optional(ARRAY),
)
_CHECK = record(Check, statistic=NUMBER, p_value=PROBABILITY, lags=WHOLE)
# What the settings came to.
ANALYSIS = record(
    dict,
    sample=_RANGE,
    gap=optional(FINDING),
    transform=_TRANSFORM,
    transform_reason=optional(such_that(TEXT, lambda kind: kind in templates())),
    replacements=several(record(Replacement, period=TEXT, original=NUMBER, value=NUMBER)),
    ar_order=WHOLE,
    order_criterion=optional(ARRAY),
    seasonal_scales=optional(ARRAY),
    checks=record(
        Checks,
        adequacy=_CHECK,
        constant_variance=_CHECK,
        seasonal_mean=optional(_CHECK),
        seasonal_variance=optional(_CHECK),
    ),
    fits=several(record(VarianceFit, window=POSITIVE, residuals=ARRAY, variance=ARRAY)),
    comparison=optional(_COMPARISON),
    conclusion=CONCLUSION,
)

_FIT = record(
    dict,
    scale=_SCALE,
    has_given_breaks=SWITCH,
    dynamics=one_of(Dynamics),
    errors=one_of(Errors),
    coordinates=record(Coordinates, unit=POSITIVE, to_mean=ARRAY, to_theta=ARRAY),
    parameters=NUMBERS,
    is_free=several(SWITCH),
    covariances=optional(several(ARRAY)),
)
MODEL = record(
    dict,
    fit=_FIT,
    plain=optional(_FIT),
    is_as_diagnosed=SWITCH,
    # Only where the model had to make a diagnosis of its own.
    comparison=optional(_COMPARISON),
    rival=optional(one_of(Diagnosis)),
    findings=_LATER,
    words=_TEXTS,
)

_POINT = such_that(
    record(Point, gamma=POSITIVE, rejections=WHOLE, replications=COUNT),
    lambda point: point.rejections <= point.replications,
)
_CURVE = such_that(
    record(Curve, test=_TEST, m=COUNT, points=several(_POINT), gamma=POSITIVE, reached=SWITCH),
    lambda curve: any(point.gamma == curve.gamma for point in curve.points),
)
CALIBRATION = record(
    Calibration,
    curves=several(_CURVE),
    level=POSITIVE,
    seed=WHOLE,
    draws=COUNT,
    replications=COUNT,
    length=COUNT,
    estimated=NUMBERS,
    smoothed=NUMBERS,
)

_DESIGN = choices(
    Design, estimate=optional(record(Estimate, name=TEXT, variance=ARRAY, errors=ARRAY))
)
_CONTENDER = record(Contender, test=_TEST, gamma=optional(POSITIVE), bandwidth=optional(POSITIVE))
_EXPERIMENT = record(
    Experiment,
    title=TEXT,
    arms=several(record(Arm, design=_DESIGN, contenders=several(_CONTENDER))),
    axis=optional(TEXT),
    lags=_WHOLES,
    replications=COUNT,
    draws=COUNT,
    level=POSITIVE,
    seed=WHOLE,
    raw_units=SWITCH,
    published=SWITCH,
)

# By their `kind`. A `file` is an index of the items, and a `series` one of that file's series.
ITEMS = {
    "file": FILE,
    "analysis": record(
        dict,
        file=WHOLE,
        series=WHOLE,
        name=TEXT,
        settings=SETTINGS,
        is_self_calibrated=SWITCH,
        calibration=optional(CALIBRATION),
        choice=MODEL_CHOICE,
        analysis=optional(ANALYSIS),
        model=optional(MODEL),
    ),
    "batch": record(
        dict,
        file=WHOLE,
        series=_WHOLES,
        name=TEXT,
        settings=SETTINGS,
        is_finished=SWITCH,
        entries=several(
            record(
                dict,
                series=WHOLE,
                analysis=optional(ANALYSIS),
                error=optional(TEXT),
                p_value=optional(PROBABILITY),
                draws=WHOLE,
                adjusted=optional(PROBABILITY),
            )
        ),
    ),
    # The counts go by arm, then contender, then m.
    "simulation": record(
        dict, name=TEXT, experiment=_EXPERIMENT, rejections=_WHOLES, replications=_WHOLES
    ),
}
