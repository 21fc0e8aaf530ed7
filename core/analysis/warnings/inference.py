"""Warnings about how far a test’s p-value can be trusted."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from core.analysis.catalogue import TESTS, Rule
from core.analysis.checks import Checks
from core.analysis.engine import Engine
from core.analysis.result import Analysis, Fix, Notice
from core.analysis.robustness import Robustness
from core.analysis.settings import MOST_DRAWS
from core.analysis.smoothing_windows import checking_window, is_far_too_wide
from core.jobs import Job
from core.wording.numbers import p_clause, window_text

# That of Student's t with 8 degrees of freedom, the first whose eighth moment is infinite.
_HEAVY_KURTOSIS = 4.5


def borderline(analysis: Analysis, robustness: Robustness) -> Iterator[Notice]:
    draws = analysis.settings.draws
    if robustness.borderline:
        more = min(max(9_999, 10 * draws + 9), MOST_DRAWS)
        yield Notice(
            f"With {draws:,} draws, another seed could put the deciding p-value on the other "
            "side of the level.",
            (Fix(f"Use {more:,} draws", {"draws": more}),) if more > draws else (),
        )


def constant_variance(analysis: Analysis, checks: Checks) -> Iterator[Notice]:
    """It matters when the choice between the standard and the adaptive tests decides."""
    settings, check = analysis.settings, checks.constant_variance
    decided = analysis.decided
    standard = [
        r for r in analysis.results if TESTS[r.test].is_standard and r.m == max(settings.lags)
    ]
    p = p_clause(check.p_value)
    if settings.deciding_test.is_standard:
        if check.p_value <= 0.05:
            yield Notice(
                f"The variance is not constant (CUSUM of squares {p}), so the deciding test is "
                "not valid here.",
                (Fix("Decide by the clustering test", {"decide_by": "clustering"}),),
            )
    elif (
        check.p_value > 0.05
        and standard
        and all(analysis.rejects(result) != analysis.rejects(decided) for result in standard)
    ):
        yield Notice(
            f"No lasting change in the variance was detected (CUSUM of squares {p}), and if it is "
            "constant the paper prefers the standard tests, which conclude otherwise."
        )


def wide_rule_of_thumb(analysis: Analysis, engine: Engine, job: Job) -> Iterator[Notice]:
    windows = [result.window for result in analysis.results if result.unreliable and result.window]
    # A calibration knows only the slow movement of the variance.
    calibrated = [
        r.window
        for r in analysis.results
        if r.calibrated
        and r.window
        and analysis.rejects(r)
        and is_far_too_wide(engine, r.window, job)
    ]

    def smooths(windows: list[float]) -> str:
        frequency = analysis.series.frequency
        return (
            f"rule of thumb smooths over {window_text(max(windows), frequency)} where "
            f"cross-validation picks {window_text(engine.search(Rule.CV, job).best, frequency)}"
        )

    if windows:
        yield Notice(
            f"The {smooths(windows)}, so the rows marked unreliable may take changing variance "
            "for ARCH.",
            (Fix("Calibrate γ…"),),
        )
    elif calibrated:
        yield Notice(
            f"Even calibrated, the {smooths(calibrated)}, so it may take quick changes in the "
            "variance for ARCH."
        )


def heavy_tails(analysis: Analysis, engine: Engine, job: Job) -> Iterator[Notice]:
    if any(test.is_adaptive and not test.is_resampled for test in analysis.settings.chosen_tests):
        ratios = engine.fit(checking_window(engine, job)).ratios
        kurtosis = np.mean(ratios**2) / np.mean(ratios) ** 2
        if kurtosis > _HEAVY_KURTOSIS:
            yield Notice(
                f"The standardised residuals have heavy tails (kurtosis {kurtosis:.1f}), so trust "
                "resampled p-values rather than the χ² ones, which need eight finite moments."
            )
