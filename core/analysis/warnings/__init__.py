"""Warnings. Each is about something that only the user can decide, and offers any fix."""

from __future__ import annotations

from collections.abc import Iterator

from core.analysis.result import Analysis
from core.analysis.robustness import Robustness
from core.analysis.warnings import data, inference, model
from core.findings import Finding
from core.jobs import Job


def find_warnings(analysis: Analysis, robustness: Robustness, job: Job) -> tuple[Finding, ...]:
    """Those that can overturn the verdict come first."""

    def unless_distorted(warnings: Iterator[Finding]) -> tuple[Finding, ...]:
        """A dominant value sets these checks off by itself, and is the thing to mend."""
        return () if robustness.dominant else tuple(warnings)

    return (
        *data.about_the_data(analysis.sample),
        *data.decisive(robustness),
        *data.influential_values(analysis, robustness),
        *inference.borderline(analysis, robustness),
        *unless_distorted(model.seasonal_variance(analysis)),
        *data.vanishing_variance(analysis),
        *model.roots(analysis, robustness, job),
        *unless_distorted(model.inadequate_fit(analysis, job)),
        *data.small_sample(analysis),
        *unless_distorted(inference.constant_variance(analysis, robustness)),
        *inference.wide_rule_of_thumb(analysis, job),
        *unless_distorted(inference.heavy_tails(analysis, job)),
    )
