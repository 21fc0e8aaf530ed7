"""Warnings about how far a test’s p-value can be trusted."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from core.analysis.result import Analysis
from core.analysis.robustness import Robustness
from core.engine.catalogue import DECIDING, TESTS, Rule
from core.engine.settings import MOST_DRAWS
from core.engine.smoothing_windows import checking_fit, is_far_too_wide
from core.findings import Finding, fix, warning
from core.jobs import Job

# That of Student's t with 8 degrees of freedom, the first whose eighth moment is infinite.
_HEAVY_KURTOSIS = 4.5
_FEWEST_ADVISED_DRAWS = 9_999


def borderline(analysis: Analysis, robustness: Robustness) -> Iterator[Finding]:
    """More draws would settle it."""
    draws = analysis.settings.draws
    if robustness.borderline:
        more = min(max(_FEWEST_ADVISED_DRAWS, 10 * (draws + 1) - 1), MOST_DRAWS)
        fixes = [fix("draws", draws=more)] if more > draws else []
        yield warning("few-draws", *fixes, draws=draws)


def constant_variance(analysis: Analysis, robustness: Robustness) -> Iterator[Finding]:
    """It matters when the choice between the standard and the adaptive tests decides."""
    test, decided = analysis.settings.deciding_test, analysis.decided
    p_value = analysis.checks.constant_variance.p_value
    if test.compares_candidates:
        return
    if test.is_standard:
        if not robustness.is_steady:
            yield warning("not-constant", fix("decide-by", decide_by=DECIDING), check=p_value)
        return
    standard_conclusions = {
        analysis.rejects(result)
        for result in analysis.results
        if TESTS[result.test].is_standard and result.m == decided.m
    }
    if robustness.is_steady and standard_conclusions == {not analysis.rejects(decided)}:
        yield warning("looks-constant", check=p_value)


def wide_rule_of_thumb(analysis: Analysis, job: Job) -> Iterator[Finding]:
    """Only of the deciding row. Any other has its mark in the table."""
    engine, decided = analysis.engine, analysis.decided
    # A calibration knows only the slow movement of the variance.
    is_suspect = decided.unreliable or (decided.calibrated and analysis.rejects(decided))
    if is_suspect and decided.window and is_far_too_wide(engine, decided.window, job):
        facts = {"window": decided.window, "best": engine.search(Rule.CV, job).best}
        if decided.unreliable:
            yield warning("wide-window", fix("calibrate"), **facts)
        else:
            yield warning("wide-calibrated-window", **facts)


def heavy_tails(analysis: Analysis, job: Job) -> Iterator[Finding]:
    """The χ² limit of an adaptive test needs an eighth moment."""
    if any(test.is_adaptive and not test.is_resampled for test in analysis.settings.chosen_tests):
        ratios = checking_fit(analysis.engine, job).ratios
        if (kurtosis := float(np.mean(ratios**2) / np.mean(ratios) ** 2)) > _HEAVY_KURTOSIS:
            yield warning("heavy-tails", kurtosis=kurtosis)
