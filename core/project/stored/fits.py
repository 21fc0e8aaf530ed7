"""An analysis and a model, taken apart for the schema and put together again.

Putting them together chooses and estimates nothing, so a later release shows the same fit.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from core.analysis.comparison import Comparison
from core.analysis.engine import Engine
from core.analysis.prepare import Prepared, Sample, index_to_replace, unfitted
from core.analysis.result import Analysis
from core.analysis.settings import Settings
from core.data.series import Series
from core.data.transforms import TRANSFORMS, apply_transform
from core.model.choice import ModelChoice
from core.model.observations import Observations, observations
from core.model.result import Fit, Model
from core.project.stored import schema
from core.project.stored.conclusions import (
    UNSPEAKABLE,
    as_written,
    conclusion_parts,
    with_conclusion,
)
from core.project.stored.shapes import several
from core.stats.accounts import Account, Scale
from core.stats.autoregression import Autoregression
from core.stats.estimation import Estimate
from core.stats.quick_fit import QuickFit
from core.wording.sentences import say

Parts = dict[str, Any]


def analysis_parts(analysis: Analysis) -> Parts:
    sample, comparison = analysis.sample, analysis.comparison
    first = int(analysis.series.times.searchsorted(sample.source.times[0]))
    return {
        "sample": range(first, first + len(sample.source)),
        "gap": sample.gap,
        "transform": analysis.transform,
        "transform_reason": sample.reason,
        "replacements": sample.replacements,
        "ar_order": analysis.ar_order,
        "order_criterion": analysis.prepared.order_criterion,
        "seasonal_scales": analysis.engine.model.scales,
        "checks": analysis.checks,
        "fits": analysis.fits,
        "comparison": comparison and _comparison_parts(comparison),
        "conclusion": conclusion_parts(analysis),
    }


def restored_analysis(parts: Parts, series: Series, settings: Settings) -> Analysis:
    prepared = _prepared(parts, series, settings)
    engine, fits = prepared.engine, parts["fits"]
    if any({fit.residuals.shape, fit.variance.shape} != {(engine.n,)} for fit in fits):
        raise ValueError("a fit is not of the sample")
    comparison = parts["comparison"] and _comparison(parts["comparison"], engine)
    analysis = Analysis(series, settings, prepared, parts["checks"], fits, comparison)
    return with_conclusion(analysis, parts["conclusion"])


def _prepared(parts: Parts, series: Series, settings: Settings) -> Prepared:
    rows, transform = parts["sample"], TRANSFORMS[parts["transform"]]
    source = series[rows.start : rows.stop]
    tested = apply_transform(source, transform)
    if len(source) != len(rows) or not 0 <= parts["ar_order"] < len(tested):
        raise ValueError("the sample is not of the series")
    tested = replace(tested, values=tested.values.copy())
    for change in parts["replacements"]:
        tested.values[index_to_replace(tested, change.period)] = change.value
    about = parts["transform_reason"], parts["gap"], parts["replacements"]
    start = unfitted(Sample(source, tested, transform, *about), settings)
    mean = replace(start.engine.model, order=parts["ar_order"], scales=parts["seasonal_scales"])
    engine = Engine(start.engine.values, mean, start.engine.unit)
    return replace(start, engine=engine, order_criterion=parts["order_criterion"])


def _comparison_parts(comparison: Comparison) -> Parts:
    engine, as_given = comparison.engine, not comparison.set_aside.has_any
    return {
        "set_aside": comparison.set_aside,
        "kept": comparison.kept,
        "order": comparison.order,
        "factors": comparison.factors,
        "accounts": [vars(one.fit) | {"scale": one.scale} for one in comparison.accounts],
        "obstacle": comparison.obstacle,
        "as_given": engine is not None and as_given,
        "residuals": None if engine is None or as_given else engine.values,
    }


def _comparison(parts: Parts, given: Engine) -> Comparison:
    found = parts["set_aside"]
    rows = (range(t, t + 1) for t in (*found.one_offs, *found.shifts))
    runs = (*parts["kept"], *found.flat_spells, *rows)
    if any(not run.start < run.stop <= len(given.values) for run in runs):
        raise ValueError("the rows are not of the sample")
    kept, residuals = np.fromiter(chain(*parts["kept"]), np.intp), parts["residuals"]

    def account(scale: Scale, **fit: Any) -> Account:
        return Account(scale, QuickFit(**fit, scale=np.exp(fit["theta"] @ scale.basis(len(kept)))))

    engine = given if parts["as_given"] else None
    if residuals is not None:
        engine = Engine(residuals, Autoregression.plain(len(residuals)))
    accounts = tuple(account(**one) for one in parts["accounts"])
    about = parts["order"], parts["factors"], accounts, parts["obstacle"], engine
    return Comparison(parts["set_aside"], kept, *about)


def model_parts(model: Model, analysis: Analysis) -> Parts:
    own = model.comparison if model.comparison is not analysis.comparison else None
    return {
        "fit": _fit_parts(model.fit),
        "plain": model.plain and _fit_parts(model.plain),
        "is_as_diagnosed": model.fit.data.is_as_diagnosed,
        "comparison": own and _comparison_parts(own),
        "rival": model.rival,
        "findings": several(schema.FINDING).write(model.warnings),
        "words": [say(warning, model) for warning in model.warnings],
    }


def restored_model(parts: Parts, analysis: Analysis, choice: ModelChoice) -> Model:
    own = parts["comparison"]
    comparison = _comparison(own, analysis.engine) if own else analysis.comparison
    data = observations(analysis.prepared, comparison if parts["is_as_diagnosed"] else None)
    fits = _fit(parts["fit"], data), parts["plain"] and _fit(parts["plain"], data)
    model = Model(
        analysis.series, choice, *fits, comparison, parts["rival"], analysis.settings.seed
    )
    try:
        warnings = several(schema.FINDING).read(parts["findings"])
        for warning in warnings:
            say(warning, model)
    except UNSPEAKABLE:
        warnings = tuple(map(as_written, parts["words"]))
    return replace(model, warnings=warnings)


def _fit_parts(fit: Fit) -> Parts:
    return {
        "scale": fit.scale,
        "has_given_breaks": fit.has_given_breaks,
        "dynamics": fit.dynamics,
        "errors": fit.errors,
        "coordinates": fit.estimate.coordinates,
        "parameters": fit.estimate.point.parameters,
        "is_free": fit.estimate.is_free,
        "covariances": fit.estimate.covariances,
    }


def _fit(parts: Parts, data: Observations) -> Fit:
    scale, coordinates = parts["scale"], parts["coordinates"]
    kinds = parts["dynamics"], parts["errors"]
    likelihood = coordinates.likelihood(data.design, scale.steps(len(data)), *kinds)
    with np.errstate(all="ignore"):
        point = likelihood.at(parts["parameters"])
    is_free = np.array(parts["is_free"], bool)
    estimate = Estimate(likelihood, point, coordinates, is_free, parts["covariances"])
    fit = Fit(data, scale, estimate, parts["has_given_breaks"])
    _ = fit.parameters  # It raises now, not on screen, if the parts do not belong together.
    return fit
