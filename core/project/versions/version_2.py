"""Opening a file of format 2, which differs from format 3 in three ways.

It refers to a series by its place in its file. Some keys have other names. And it has a model only
as the estimator's own coordinates, so the likelihood is evaluated once more, here.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from core.analysis.movement import break_finding
from core.analysis.result import Analysis, Diagnosis
from core.data.series import new_id
from core.engine.catalogue import LEVERAGE, TESTS
from core.engine.selections import selections_of
from core.findings import Finding
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.fit import Fit
from core.model.fitting import named_fit, with_break_ranges
from core.model.observations import Observations, observations
from core.model.result import Model, ModelSet
from core.parts.catalogue import DYNAMICS, ERROR_LAWS
from core.project.items import AnalysisItem
from core.project.project import Project
from core.project.stored import schema
from core.project.stored.analyses import Fields, require_breaks_within
from core.project.stored.codecs import (
    FINITE_ARRAY,
    NUMBER,
    NUMBERS,
    POSITIVE,
    SWITCH,
    TEXT,
    UNCHECKED,
    WHOLE,
    by_key,
    one_of,
    only,
    optional,
    record,
    several,
)
from core.project.stored.models import around_its_fits, comparison_behind, require_sound
from core.project.versions import version_3, version_4
from core.stats.estimation import Covariances, WorkingUnits, in_the_datas_units
from core.stats.maximum import Maximum
from core.stats.scoring import Objective

Json = dict[str, Any]

_MOST_BREAKS_TOLD = 2

_FIT = record(
    dict,
    level=schema.LEVEL,
    has_given_breaks=SWITCH,
    dynamics=by_key("dynamics", DYNAMICS),
    errors=by_key("error law", ERROR_LAWS),
    coordinates=record(dict, unit=POSITIVE, to_mean=FINITE_ARRAY, to_theta=FINITE_ARRAY),
    parameters=NUMBERS,
    is_free=several(SWITCH),
    covariances=optional(several(FINITE_ARRAY)),
)
_MODEL = record(
    dict,
    fit=_FIT,
    plain=optional(_FIT),
    is_as_diagnosed=SWITCH,
    comparison=optional(schema.COMPARISON),
    rival=optional(one_of(Diagnosis)),
    findings=UNCHECKED,
    words=several(TEXT),
)


def restored(document: Json, member: version_4.Members, job: Job) -> Project:
    """`document` is rewritten as one of format 3, but for its models."""
    stored_items = only(list, document["items"])
    models = {}
    for number, stored in enumerate(stored_items):
        _upgrade_item(stored, stored_items)
        if stored["kind"] == "analysis" and stored["model"]:
            models[number], stored["model"] = stored["model"], None
    project = version_3.restored(document, member, job)
    with_models = []
    for number, stored in models.items():
        job.check()
        item = only(AnalysisItem, project.items[number])
        if item.analysis:
            with_models.append(
                replace(item, models=ModelSet((_model(stored, item.analysis, item.choice),)))
            )
    return project.replacing(*with_models)


def _upgrade_item(stored: Json, items: list[Json]) -> None:
    def series_id(place: Any) -> str:
        return items[WHOLE.read(stored["file"])]["series"][WHOLE.read(place)]["id"]

    if stored["kind"] == "file":
        for series in stored["series"]:
            series["id"] = new_id()
    elif stored["kind"] == "analysis":
        stored["series"] = series_id(stored["series"])
        upgrade_settings(stored["settings"])
        _upgrade_analysis(stored["analysis"])
    elif stored["kind"] == "batch":
        stored["series"] = [series_id(place) for place in stored["series"]]
        upgrade_settings(stored["settings"])
        for entry in stored["entries"]:
            entry["series"] = series_id(entry["series"])
            _upgrade_analysis(entry["analysis"])


def upgrade_settings(stored: Json) -> None:
    """The default set of tests has gained the one for leverage, and so have the dock's sets."""
    tests = only(dict, stored).get("tests")
    if isinstance(tests, list) and selections_of((*tests, LEVERAGE)):
        stored["tests"] = [test for test in TESTS if test in (*tests, LEVERAGE)]


def _rename(stored: Json, old: str, new: str) -> None:
    stored[new] = only(dict, stored).pop(old)


def _upgrade_analysis(stored: Json | None) -> None:
    if stored is not None:
        _rename(stored, "seasonal_scales", "seasonal_factors")
        _upgrade_comparison(stored["comparison"])


def _upgrade_comparison(stored: Json | None) -> None:
    if stored is None:
        return
    _rename(stored["set_aside"], "one_offs", "outliers")
    _rename(stored, "accounts", "candidates")
    for candidate in stored["candidates"]:
        _upgrade_level(candidate)
        _rename(candidate, "theta", "level_coefficients")
        coefficients = candidate["coefficients"]
        after_a_rise, after_a_fall = (NUMBER.read(coefficients[key]) for key in ("rise", "fall"))
        coefficients |= {"alpha": after_a_rise, "gamma": after_a_fall - after_a_rise}
        candidate["long_run"] = None


def _upgrade_level(owner: Json) -> None:
    _rename(owner, "scale", "level")
    _rename(owner["level"], "terms", "curve_terms")


def _model(stored: Json, analysis: Analysis, choice: ModelChoice) -> Model:
    _upgrade_comparison(stored["comparison"])
    for fit in filter(None, (stored["fit"], stored["plain"])):
        _upgrade_level(fit)
    fields = _MODEL.read(stored)
    diagnosed = comparison_behind(fields, analysis) if fields["is_as_diagnosed"] else None
    data = observations(analysis.prepared, diagnosed)
    plain = _evaluated(fields["plain"], data) if fields["plain"] else None
    fit = _evaluated(fields["fit"], data)
    fields["movement"] = tuple(_movement_as_shown(fit))
    return around_its_fits(fields, analysis, choice, fit, plain)


def _evaluated(fields: Fields, data: Observations) -> Fit:
    level, dynamics, error_law = fields["level"], fields["dynamics"], fields["errors"]
    require_breaks_within(level, len(data))
    coordinates = fields["coordinates"]
    units = WorkingUnits(coordinates["unit"], coordinates["to_mean"], coordinates["to_theta"])
    likelihood = units.likelihood(data.design, level.regressors(len(data)), dynamics, error_law)
    if not likelihood.size == len(fields["parameters"]) == len(fields["is_free"]):
        raise ValueError("the parameters are not those of the parts")
    objective = Objective(likelihood)
    covariances = Covariances(*fields["covariances"]) if fields["covariances"] else None
    with np.errstate(all="ignore"):
        maximum = Maximum(objective.at(fields["parameters"]), np.array(fields["is_free"]), None)
        estimates = in_the_datas_units(objective, units, maximum, covariances)
    fit = _with_the_level_as_shown(named_fit(data, level, dynamics, error_law, estimates))
    require_sound(fit)
    return fit if fields["has_given_breaks"] else with_break_ranges(fit)


def _with_the_level_as_shown(fit: Fit) -> Fit:
    """Its long-run level had g at its mean over the sample, and gave each regime's deviation."""
    squared_factors = fit.data.factors**2
    fit = replace(
        fit, long_run_of_g=float(np.average(fit.paths.short_run, weights=squared_factors))
    )
    regimes = np.split(fit.long_run**2, fit.level.breaks)
    return replace(fit, regime_deviations=tuple(math.sqrt(regime.mean()) for regime in regimes))


def _movement_as_shown(fit: Fit) -> Iterator[Finding]:
    breaks, level = fit.breaks, fit.long_run
    if len(breaks) > _MOST_BREAKS_TOLD:
        sharpest = max(breaks, key=lambda change: max(change.ratio, 1 / change.ratio))
        yield Finding("answer.many-breaks", {"count": len(breaks), "period": sharpest.last_period})
    else:
        yield from (break_finding(change.last_period, change.ratio) for change in breaks)
    if fit.level.period:
        yield Finding("answer.wave", {"window": fit.level.period})
    elif fit.level.curve_terms:
        high, low = int(level.argmax()), int(level.argmin())
        periods = {"high": fit.data.period(high), "low": fit.data.period(low)}
        yield Finding("answer.drift", {"ratio": float(level[high] / level[low]), **periods})
