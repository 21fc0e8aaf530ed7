"""Warnings. Each is one sentence, appears only when it matters, and offers any fix."""

from __future__ import annotations

from collections.abc import Iterator

from core.analysis.checks import run_checks
from core.analysis.prepare import Prepared
from core.analysis.result import Analysis, Notice
from core.analysis.robustness import Robustness
from core.analysis.warnings import data, inference, model
from core.jobs import Job


def notices(
    analysis: Analysis, prepared: Prepared, robustness: Robustness, job: Job
) -> tuple[Notice, ...]:
    """Those that can overturn the verdict come first."""
    engine, checks = prepared.engine, run_checks(prepared, job)

    def unless_distorted(found: Iterator[Notice]) -> tuple[Notice, ...]:
        """A dominant value sets these checks off by itself, and is the thing to mend."""
        return () if robustness.dominant else tuple(found)

    return (
        *data.about_the_data(analysis),
        *data.influential_values(analysis, robustness),
        *inference.borderline(analysis, robustness),
        *unless_distorted(model.seasonal_variance(analysis, checks)),
        *data.repeated_values(analysis, engine),
        *model.roots(analysis, engine, robustness, job),
        *unless_distorted(model.inadequate_fit(analysis, engine, checks, job)),
        *data.small_sample(analysis),
        *unless_distorted(inference.constant_variance(analysis, checks)),
        *inference.wide_rule_of_thumb(analysis, engine, job),
        *unless_distorted(inference.heavy_tails(analysis, engine, job)),
    )
