"""Warnings that the model of the mean, or of the seasons, does not fit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from core.analysis.result import Analysis
from core.analysis.robustness import Robustness
from core.arrays import Floats
from core.engine.catalogue import TESTS, Method
from core.engine.settings import HIGHEST_ORDER
from core.engine.smoothing_windows import checking_fit
from core.findings import Finding, fix, warning
from core.jobs import Job
from core.preparation.prepare import LARGEST_SEARCHED_ORDER, is_autocorrelated
from core.stats.arch_statistics import centred

# Checks run unasked on every series, so they must cry wolf less often than a chosen test.
CHECK_LEVEL = 0.01
# In a short sample a unit root is estimated well below 1: n(Σa − 1) has this 5% point. The sum that
# counts as near one stays between these.
_DICKEY_FULLER_POINT, _NEAR_A_UNIT_ROOT = -14, (0.8, 0.95)
_PLAINLY_EXPLOSIVE = 1.02
# The t-ratio from which a correlation stands out.
_STANDS_OUT = 3
# For the advice on the order: lags to add without seasons, and the most that can be afforded.
_MORE_LAGS, _RESIDUALS_PER_LAG = 4, 8


def seasonal_variance(analysis: Analysis) -> Iterator[Finding]:
    """A variance that differs by season, unless that is allowed for."""
    check = analysis.checks.seasonal_variance
    settings = analysis.settings
    is_set_aside = settings.deciding_test.is_diagnostic and settings.set_aside
    is_allowed_for = settings.seasonal_variance or is_set_aside
    if check and check.p_value <= CHECK_LEVEL and not is_allowed_for:
        remedy = fix("standardise", seasonal_variance=True)
        yield warning(f"{analysis.frequency}-variance", remedy, check=check.p_value)


def roots(analysis: Analysis, robustness: Robustness, job: Job) -> Iterator[Finding]:
    """An autoregression that explodes, or has a root near 1."""
    engine, differenced = analysis.engine, analysis.sample.transform.differenced
    autoregression = engine.autoregression
    windows = {
        result.window
        for result in analysis.results
        if result.window and TESTS[result.test].method is Method.BOOTSTRAP
    }
    roots = [autoregression.largest_root(engine.fit(window).coefficients) for window in windows]
    coefficients = checking_fit(engine, job).coefficients
    persistence = float(autoregression.lag_coefficients(coefficients).sum())
    near_unit_root = persistence >= np.clip(1 + _DICKEY_FULLER_POINT / engine.n, *_NEAR_A_UNIT_ROOT)
    fixes = []
    if near_unit_root and differenced and not robustness.dominant:
        fixes.append(fix("transform", transform=differenced, replaced=()))
    # The lags allow for a root near 1, and the bootstrap for one just beyond it. So where the
    # program has chosen the transform, only growth that is plainly explosive is left to the user.
    is_automatic = analysis.sample.reason is not None
    if max(roots, default=0) > (_PLAINLY_EXPLOSIVE if is_automatic else 1):
        yield warning("explosive", *fixes, root=max(roots))
    elif near_unit_root and not (is_automatic or _is_only_a_shift(analysis, persistence)):
        yield warning("unit-root", *fixes, persistence=persistence)


def _is_only_a_shift(analysis: Analysis, persistence: float) -> bool:
    """A shift in the mean feigns a unit root, and the diagnosis allows for it."""
    return bool(analysis.set_aside.shifts) and persistence < 1


def inadequate_fit(analysis: Analysis, job: Job) -> Iterator[Finding]:
    """A seasonal mean or autocorrelation that is left in the residuals."""
    settings, checks, n = analysis.settings, analysis.checks, analysis.n
    seasonal = checks.seasonal_mean
    is_ruled_out = settings.seasonal is False or not (settings.seasonal or settings.intercept)
    if seasonal and seasonal.p_value <= CHECK_LEVEL and is_ruled_out:
        yield warning("seasonal-mean", fix("dummies", seasonal=True), check=seasonal.p_value)
        return
    if checks.adequacy.p_value > CHECK_LEVEL:
        return
    # An order that was chosen from the data has passed a test that ARCH does not fool.
    if settings.ar_order is None and not is_autocorrelated(analysis.prepared, job):
        return

    def stands_out(now: Floats, other: Floats) -> bool:
        return bool(abs(now @ other) > _STANDS_OUT * np.sqrt(now**2 @ other**2))

    errors = centred(checking_fit(analysis.engine, job).standardised)
    year = analysis.frequency.seasons or 0
    kind, order = "autocorrelated", analysis.ar_order + (year or _MORE_LAGS)
    if year and any(stands_out(errors[lag:], errors[:-lag]) for lag in (year, 2 * year)):
        kind, order = "autocorrelated-by-season", year * (analysis.ar_order // year + 1) + 1
    fixes = []
    if not settings.trend and stands_out(errors, centred(np.arange(n, dtype=float))):
        fixes.append(fix("trend", trend=True))
    if settings.ar_order is not None and settings.ar_order < LARGEST_SEARCHED_ORDER:
        fixes.append(fix("choose-order", ar_order=None))
    elif order <= min(HIGHEST_ORDER, n // _RESIDUALS_PER_LAG):
        fixes.append(fix("order", ar_order=order))
    yield warning(kind, *fixes, check=checks.adequacy.p_value)
