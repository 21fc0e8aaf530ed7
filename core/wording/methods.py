"""The paragraph on methods, ready to adapt for an article."""

from __future__ import annotations

from collections.abc import Iterator

from core.about import NAME, PAPER
from core.analysis.catalogue import RECOMMENDED, Rule
from core.analysis.result import Analysis
from core.wording.sentences import sentence


def methods_paragraph(analysis: Analysis) -> str:
    return " ".join((*_model(analysis), *_tests(analysis), *_inference(analysis)))


def _model(analysis: Analysis) -> Iterator[str]:
    settings, sample, tested = analysis.settings, analysis.sample, analysis.series.label
    if analysis.transform != "none":
        tested = sentence("methods.transformed", transform=analysis.transform, series=tested)
    terms = ["intercept" if settings.intercept else "no-intercept"]
    terms += ["trend"] * settings.trend + ["seasonal"] * settings.seasonal
    yield sentence(
        "methods.chosen-order" if settings.ar_order is None else "methods.given-order",
        tested=tested,
        span=sample.source.span,
        n=analysis.n,
        order=analysis.ar_order,
        terms=[sentence(f"methods.{term}") for term in terms],
    )
    if sample.replacements:
        yield sentence("methods.replaced", periods=[one.period for one in sample.replacements])
    if settings.seasonal_variance:
        yield sentence("methods.standardised")


def _tests(analysis: Analysis) -> Iterator[str]:
    settings = analysis.settings
    adaptive = [test for test in settings.chosen_tests if test.is_adaptive]
    if adaptive:
        yield sentence("methods.adaptive")
    if theirs := [test for test in adaptive if test.source == PAPER]:
        calibrated = any(result.calibrated for result in analysis.results)
        ways = (
            "rule-calibrated" if calibrated and t.rule is Rule.THUMB else t.rule for t in theirs
        )
        yield sentence(
            "methods.theirs",
            statistics=[test.family for test in theirs],
            ways=[sentence(f"methods.{way}", bandwidth=settings.bandwidth) for way in ways],
        )
    if analysis.result(RECOMMENDED):
        yield sentence("methods.recommended")
    others = [t for t in settings.chosen_tests if t.source != PAPER and not t.is_standard]
    for name, test in {t.family: t for t in others}.items():
        kind = "methods.ours" if test.source == NAME else "methods.others"
        yield sentence(kind, test=name, source=test.source, about=test.about)
    if standard := [test.id for test in settings.chosen_tests if test.is_standard]:
        yield sentence("methods.standard", tests=standard)


def _inference(analysis: Analysis) -> Iterator[str]:
    settings, decided = analysis.settings, analysis.decided
    yield sentence("methods.conclusion", test=decided.test, m=decided.m, level=settings.level)
    if any(test.is_resampled for test in settings.chosen_tests):
        yield sentence("methods.draws", draws=settings.draws)
    yield sentence("methods.limit")
