"""The checks on the model, for one prepared series."""

from __future__ import annotations

from dataclasses import dataclass

from core.engine.smoothing_windows import checking_fit
from core.jobs import Job
from core.preparation.prepare import FEWEST_YEARS_FOR_SEASONS, Prepared
from core.stats import checks
from core.stats.break_test import BreakTest, break_test
from core.stats.checks import Check


@dataclass(frozen=True)
class Checks:
    """Is the autoregression adequate, the variance constant, and either one seasonal?"""

    adequacy: Check
    constant_variance: Check
    # Only for monthly and quarterly series of at least five years.
    seasonal_mean: Check | None
    seasonal_variance: Check | None
    # On the least squares residuals, in the data's units. A project of format 2 has none.
    break_test: BreakTest | None = None


def run_checks(prepared: Prepared, job: Job) -> Checks:
    """They do not depend on the tests that were chosen."""
    engine, season = prepared.engine, prepared.sample.season
    order, seasons = engine.autoregression.order, prepared.sample.series.frequency.seasons
    standardised = checking_fit(engine, job).standardised
    seasonal_mean = seasonal_variance = None
    if season is not None and seasons and engine.n >= FEWEST_YEARS_FOR_SEASONS * seasons:
        season = season[engine.rows]
        seasonal_mean = checks.differs_by_season(standardised, season)
        spread = abs(standardised - checks.seasonal_means(standardised, season)[season])
        seasonal_variance = checks.differs_by_season(spread, season)
    return Checks(
        checks.adequacy(standardised, order, seasons),
        checks.constant_variance(engine.squares),
        seasonal_mean,
        seasonal_variance,
        break_test(engine.unit * engine.ols.residuals),
    )
