"""Warnings that the model of the mean, or of the seasons, does not fit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from core.analysis.catalogue import TESTS, Method
from core.analysis.checks import Checks
from core.analysis.engine import Engine
from core.analysis.result import Analysis, Fix, Notice
from core.analysis.robustness import Robustness
from core.analysis.settings import HIGHEST_ORDER
from core.analysis.smoothing_windows import checking_window
from core.arrays import Floats
from core.data.transforms import TRANSFORMS
from core.jobs import Job
from core.stats.arch_statistics import centred
from core.wording.numbers import p_clause

# Checks run unasked on every series, so they must cry wolf less often than a chosen test.
_CHECK_LEVEL = 0.01


def seasonal_variance(analysis: Analysis, checks: Checks) -> Iterator[Notice]:
    check = checks.seasonal_variance
    if check and check.p_value <= _CHECK_LEVEL and not analysis.settings.seasonal_variance:
        yield Notice(
            f"The variance differs by calendar {analysis.series.frequency.unit} "
            f"({p_clause(check.p_value)}), which the tests can mistake for ARCH.",
            (Fix("Standardise by season", {"seasonal_variance": True}),),
        )


def roots(analysis: Analysis, engine: Engine, robustness: Robustness, job: Job) -> Iterator[Notice]:
    model, differenced = engine.model, analysis.sample.transform.differenced
    fixes = []
    if differenced and not robustness.dominant:
        label = f"Use the {TRANSFORMS[differenced].label}"
        fixes.append(Fix(label, {"transform": differenced, "replaced": ()}))
    windows = {r.window for r in analysis.results if TESTS[r.test].method is Method.BOOTSTRAP}
    roots = [model.largest_root(engine.fit(window).coefficients) for window in windows if window]
    coefficients = engine.fit(checking_window(engine, job)).coefficients
    persistence = model.lag_coefficients(coefficients).sum()
    # In a short sample a unit root is estimated well below 1: n(Σa − 1) has a 5% point of −14.
    near_unit_root = persistence >= np.clip(1 - 14 / engine.n, 0.8, 0.95)
    if max(roots, default=0) > 1:
        yield Notice(
            f"The fitted autoregression is explosive (largest root {max(roots):.4g}), so the "
            "bootstrap keeps the observed lags instead of rebuilding the series.",
            tuple(fixes) if near_unit_root else (),
        )
    elif near_unit_root:
        yield Notice(
            f"The autoregressive coefficients sum to {persistence:.2f}, close to a unit root, "
            "so the series may need differencing.",
            tuple(fixes),
        )


def inadequate_fit(
    analysis: Analysis, engine: Engine, checks: Checks, job: Job
) -> Iterator[Notice]:
    settings, seasonal = analysis.settings, checks.seasonal_mean
    standardised = centred(engine.fit(checking_window(engine, job)).standardised)
    if seasonal and seasonal.p_value <= _CHECK_LEVEL and not settings.seasonal:
        yield Notice(
            f"The residuals have a seasonal pattern ({p_clause(seasonal.p_value)}), which can "
            "pass for ARCH or hide it.",
            (Fix("Add seasonal dummies", {"seasonal": True}),),
        )
        return
    if checks.adequacy.p_value > _CHECK_LEVEL:
        return

    def stands_out(now: Floats, other: Floats) -> bool:
        return bool(abs(now @ other) > 3 * np.sqrt(now**2 @ other**2))

    fixes, hint = [], ""
    year = analysis.series.frequency.seasons or 0
    order = analysis.ar_order + (year or 4)
    if year and any(
        stands_out(standardised[lag:], standardised[:-lag]) for lag in (year, 2 * year)
    ):
        hint = ", notably at the seasonal lags"
        order = year * (analysis.ar_order // year + 1) + 1
    if not settings.trend and stands_out(standardised, centred(np.arange(engine.n, dtype=float))):
        fixes.append(Fix("Add a trend", {"trend": True}))
    if settings.ar_order is not None and settings.ar_order < 12:
        fixes.append(Fix("Choose the order from the data", {"ar_order": None}))
    elif order <= min(HIGHEST_ORDER, engine.n // 8):
        fixes.append(Fix(f"Use AR({order})", {"ar_order": order}))
    yield Notice(
        f"The residuals are still autocorrelated{hint} (Ljung-Box "
        f"{p_clause(checks.adequacy.p_value)}), which can pass for ARCH.",
        tuple(fixes),
    )
