"""The checks on the autoregression and its coefficients, for one prepared series."""

from __future__ import annotations

from dataclasses import dataclass, replace

from core.analysis.engine import Engine
from core.analysis.prepare import Prepared, largest_order, order_criterion, prepare
from core.analysis.result import Analysis
from core.analysis.smoothing_windows import checking_window
from core.arrays import Floats
from core.jobs import Job
from core.stats import checks
from core.stats.checks import Check
from core.stats.fit import least_squares


@dataclass(frozen=True)
class Checks:
    adequacy: Check
    constant_variance: Check
    # Only for monthly and quarterly series of at least five years.
    seasonal_mean: Check | None
    seasonal_variance: Check | None


@dataclass(frozen=True)
class Coefficient:
    name: str
    ols: float
    ols_error: float
    als: float
    als_error: float


@dataclass(frozen=True, eq=False)
class Diagnostics:
    checks: Checks
    coefficients: tuple[Coefficient, ...]
    # By order, from 0.
    order_criterion: Floats


def run_checks(prepared: Prepared, job: Job) -> Checks:
    engine, season = prepared.engine, prepared.sample.season
    order, seasons = engine.model.order, prepared.sample.series.frequency.seasons
    standardised = engine.fit(checking_window(engine, job)).standardised
    seasonal_mean = seasonal_variance = None
    if season is not None and seasons and engine.n >= 5 * seasons:
        season = season[order:]
        seasonal_mean = checks.differs_by_season(standardised, season)
        spread = abs(standardised - checks.seasonal_means(standardised, season)[season])
        seasonal_variance = checks.differs_by_season(spread, season)
    return Checks(
        checks.adequacy(standardised, order, seasons),
        checks.constant_variance(engine.squares),
        seasonal_mean,
        seasonal_variance,
    )


def diagnose(analysis: Analysis, job: Job) -> Diagnostics:
    prepared = prepare(analysis.series, analysis.settings, job)
    engine, criterion = prepared.engine, prepared.order_criterion
    if criterion is None:
        largest = replace(engine.model, order=max(largest_order(engine.model), engine.model.order))
        criterion = order_criterion(Engine(engine.values, largest), job)
    coefficients = _coefficients(prepared, analysis.fits[0].variance)
    return Diagnostics(run_checks(prepared, job), coefficients, criterion)


def _coefficients(prepared: Prepared, variance: Floats) -> tuple[Coefficient, ...]:
    """Fitted again in the data's own units, since the engine's values are shifted and scaled."""
    model = prepared.engine.model
    if not model.size:
        return ()
    design = model.design(prepared.sample.series.values)
    ols, als = least_squares(design), least_squares(design, variance)
    names = (*prepared.term_names, *(f"Lag {lag}" for lag in range(1, model.order + 1)))
    columns = (
        ols.coefficients,
        checks.standard_errors(design, ols),
        als.coefficients,
        checks.standard_errors(design, als, variance),
    )
    return tuple(
        Coefficient(name, *(float(column[row]) for column in columns))
        for row, name in enumerate(names)
    )
