"""An analysis, taken apart for the schema and put together again.

Putting it together chooses and estimates nothing, so a later release shows the same results.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from core.analysis.comparison import Comparison
from core.analysis.result import Analysis
from core.analysis.set_aside import SetAside
from core.arrays import Floats, Ints
from core.data.series import Series
from core.data.transforms import TRANSFORMS, apply_transform
from core.derived.regressors import with_each_regressor
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.parts.level import Level
from core.preparation.adjustment import Adjustment
from core.preparation.calendar import Calendar
from core.preparation.prepare import Prepared, with_lags, without_lags
from core.preparation.sample import Sample, index_to_replace, with_regressors
from core.presentation.preparation import data_notices, treatments
from core.project.stored.conclusions import conclusion_fields, with_conclusion
from core.stats.autoregression import Autoregression
from core.stats.candidates import Candidate

# The values under a record's keys.
Fields = dict[str, Any]


def analysis_fields(analysis: Analysis) -> Fields:
    """For `schema.ANALYSIS`."""
    sample, comparison = analysis.sample, analysis.comparison
    source, repaired = sample.source, None
    first = int(analysis.series.times.searchsorted(source.times[0]))
    if sample.repairs:
        repaired = vars(source) | {"times": source.times.astype(np.int64)}
    return {
        "sample": range(first, first + len(source)),
        "repaired": repaired,
        "repairs": sample.repairs,
        "holes": sample.holes,
        "adjustment": sample.adjustment and _adjustment_fields(sample.adjustment),
        "lockdowns": sample.lockdowns,
        "doubts": sample.doubts,
        "is_of_an_earlier_release": analysis.is_of_an_earlier_release,
        "gap": sample.gap,
        "transform": analysis.transform,
        "transform_reason": sample.reason,
        "replacements": sample.replacements,
        "ar_order": analysis.ar_order,
        "order_criterion": analysis.prepared.order_criterion,
        "seasonal_factors": analysis.engine.autoregression.factors,
        "checks": analysis.checks,
        "fits": analysis.fits,
        "comparison": comparison_fields(comparison) if comparison else None,
        "modelled_level": analysis.modelled_level,
        "conclusion": conclusion_fields(analysis),
    }


def _adjustment_fields(adjustment: Adjustment) -> Fields:
    return vars(adjustment) | {"coefficients": adjustment.terms.values()}


def _restored_adjustment(fields: Fields, calendar: Calendar, length: int) -> Adjustment:
    seasons, count = fields["seasons"], calendar.frequency.seasons
    terms = dict(zip(fields["terms"], fields["coefficients"], strict=True))
    if not count or fields["effects"].shape != (length,):
        raise ValueError("the adjustment is not of the sample")
    if seasons and seasons.by_year.shape[1] != count:
        raise ValueError("the pattern does not have the series' seasons")
    if terms and not terms.keys() <= set(calendar.candidates(is_seasonal=True)):
        raise ValueError("a term is not of the calendar")
    return Adjustment(fields["effects"], seasons, calendar, terms)


def restored_analysis(fields: Fields, series: Series, settings: Settings) -> Analysis:
    """From what `schema.ANALYSIS` has read."""
    prepared = _restored_preparation(fields, series, settings)
    engine, fits = prepared.engine, fields["fits"]
    if any({fit.residuals.shape, fit.variance.shape} != {(engine.n,)} for fit in fits):
        raise ValueError("a fit is not of the sample")
    for fit in fits:
        require_standardisable(fit.residuals, np.sqrt(fit.variance))
    test = fields["checks"].break_test
    if test and max(test.place, test.earliest, test.latest) >= engine.n:
        raise ValueError("the break is not in the sample")
    comparison = None
    if fields["comparison"]:
        comparison = restored_comparison(fields["comparison"], engine)
    level, n = fields.get("modelled_level"), len(prepared.sample.series)
    if level and (
        level.deviations.shape != (engine.n,) or max([0, *level.rows_before_breaks]) + 1 >= n
    ):
        raise ValueError("the level is not of the sample")
    analysis = Analysis(
        series, settings, prepared, fields["checks"], fits, comparison, modelled_level=level
    )
    analysis = replace(analysis, is_of_an_earlier_release=fields["is_of_an_earlier_release"])
    return with_conclusion(analysis, fields["conclusion"])


def _restored_source(fields: Fields, series: Series) -> Series:
    rows = fields["sample"]
    if repaired := fields.get("repaired"):
        times = repaired["times"].astype(np.int64).astype(series.times.dtype)
        source = replace(series, **repaired | {"times": times})
    else:
        source = series[rows.start : rows.stop]
    if not source.values.shape == source.times.shape == (len(rows),):
        raise ValueError("the sample is not of the series")
    return source


def _restored_preparation(fields: Fields, series: Series, settings: Settings) -> Prepared:
    source, transform = _restored_source(fields, series), TRANSFORMS[fields["transform"]]
    holes = fields.get("holes", ())
    # An earlier release left out the dates on which a regressor's market was closed.
    carrying = partial(replace, is_carried=not fields["is_of_an_earlier_release"])
    tested, lacking, remarks = with_regressors(
        apply_transform(source, transform, holes), with_each_regressor(settings, carrying)
    )
    if not 0 <= fields["ar_order"] < len(tested):
        raise ValueError("the sample is not of the series")
    values = tested.values.copy()
    for change in fields["replacements"]:
        values[index_to_replace(tested, change.period)] = change.value
    if fields["lockdowns"].stop > len(tested):
        raise ValueError("the lockdowns are not in the sample")
    adjustment, calendar = None, Calendar(tested.frequency, transform, settings.country)
    if fields["adjustment"]:
        adjustment = _restored_adjustment(fields["adjustment"], calendar, len(tested))
    sample = Sample(
        source,
        replace(tested, values=values),
        transform,
        fields["transform_reason"],
        fields["gap"],
        fields["replacements"],
        holes,
        fields.get("repairs", ()),
        lacking,
        remarks,
        adjustment,
        fields["lockdowns"],
        fields["doubts"],
        settings.keep,
        bool(settings.seasonal),
    )
    # These raise now, not on screen.
    treatments(sample, settings), data_notices(sample)
    for correction in sample.corrections:
        index_to_replace(source, correction.facts["first"])
    start = without_lags(sample, settings)
    prepared = with_lags(start, fields["ar_order"], fields["seasonal_factors"])
    return replace(prepared, order_criterion=fields["order_criterion"])


def comparison_fields(comparison: Comparison) -> Fields:
    """For `schema.COMPARISON`."""
    drawn = comparison.best_of_each_kind
    candidates = [
        vars(candidate) | {"long_run": candidate.long_run_variances if candidate in drawn else None}
        for candidate in comparison.candidates
    ]
    engine, is_as_given = comparison.engine, not comparison.set_aside.has_any
    return vars(comparison) | {
        "candidates": candidates,
        "unscaled_residuals": comparison.residuals,
        "as_given": engine is not None and is_as_given,
        "residuals": None if engine is None or is_as_given else engine.values,
    }


def restored_comparison(fields: Fields, given: Engine) -> Comparison:
    """`given` is the engine of the series as it was given."""
    kept = restored_rows(fields["kept"], fields["set_aside"], len(given.values))
    engine = given if fields["as_given"] else None
    if (residuals := fields["residuals"]) is not None:
        engine = Engine(residuals, Autoregression.plain(len(residuals)))
    unscaled = fields.get("unscaled_residuals")
    if unscaled is not None and unscaled.shape != kept.shape:
        raise ValueError("the residuals are not of the rows")
    return Comparison(
        fields["set_aside"],
        kept,
        fields["order"],
        fields["factors"],
        tuple(_restored_candidate(candidate, len(kept)) for candidate in fields["candidates"]),
        fields["obstacle"],
        engine,
        unscaled,
        fields.get("leverage", 0.0),
        restored_rows(fields.get("shock_rows", ()), SetAside(), len(given.values)),
    )


def restored_rows(runs: Sequence[range], set_aside: SetAside, length: int) -> Ints:
    """The indices in the runs. They and all that is set aside must be of a series this long."""
    single = (range(t, t + 1) for t in (*set_aside.outliers, *set_aside.shocks, *set_aside.shifts))
    stretches = (*runs, *set_aside.flat_spells, *single, *filter(None, [set_aside.lockdowns]))
    if any(not run.start < run.stop <= length for run in stretches):
        raise ValueError("the rows are not of the sample")
    return np.fromiter(chain(*runs), np.intp)


def require_breaks_within(level: Level, n: int) -> None:
    """Raise `ValueError` unless the level suits n observations."""
    if any(first >= n for first in level.breaks):
        raise ValueError("a break is not in the sample")


def require_standardisable(residuals: Floats, volatility: Floats) -> None:
    """Raise `ValueError` unless their ratio has the moments that the checks on a page need."""
    if not (0 < np.sum((residuals / volatility) ** 4) < np.inf and volatility.max() ** 2 < np.inf):
        raise ValueError("the residuals are not those of the variance")


def _restored_candidate(fields: Fields, n: int) -> Candidate:
    fields = dict(fields)
    long_run, level = fields.pop("long_run"), fields["level"]
    require_breaks_within(level, n)
    if len(fields["level_coefficients"]) != level.size + 1:
        raise ValueError("a candidate's coefficients are not those of its level")
    if long_run is not None and long_run.shape != (n,):
        raise ValueError("a candidate is not of the sample")
    return Candidate(**fields, n=n, stored_long_run=long_run)
