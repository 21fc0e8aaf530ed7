"""The paragraphs on methods. They hold for any series, so a report on several says them once."""

from __future__ import annotations

from collections.abc import Iterator

from core.about import NAME, PAPER, VERSION
from core.engine.catalogue import RECOMMENDED
from core.engine.settings import Settings
from core.model.fit import Fit
from core.parts import moving_level
from core.preparation.sample import Sample
from core.wording.sentences import sentence


def methods_of_the_preparation(*samples: Sample) -> Iterator[str]:
    adjustments = [sample.adjustment for sample in samples if sample.adjustment]
    is_used = {
        "corrected": any(sample.corrections for sample in samples),
        "seasons": any(adjustment.seasons for adjustment in adjustments),
        "calendar": any(adjustment.terms for adjustment in adjustments),
        "lockdowns": any(sample.lockdowns for sample in samples),
    }
    return (sentence(f"methods.{topic}") for topic in is_used if is_used[topic])


def methods_of_the_tests(settings: Settings) -> Iterator[str]:
    tests = settings.chosen_tests
    if settings.ar_order is None:
        yield sentence("methods.order")
    yield sentence("methods.adequacy")
    if regressors := settings.mean_regressor:
        yield sentence("methods.regressors", names=[f"“{one.label}”" for one in regressors])
    if any(test.is_adaptive for test in tests):
        yield sentence("methods.adaptive")
    if theirs := [test for test in tests if test.is_adaptive and test.source == PAPER]:
        yield sentence(
            "methods.theirs",
            statistics=[test.family for test in theirs],
            ways=[sentence(f"methods.{test.rule}") for test in theirs],
        )
    if any(test.id == RECOMMENDED for test in tests):
        yield sentence("methods.recommended")
    others = [test for test in tests if test.source != PAPER and not test.is_standard]
    if any(test.source == NAME for test in others):
        yield sentence("methods.not-theirs", program=f"{NAME} {VERSION}")
    for name, test in {test.family: test for test in others}.items():
        kind = "methods.own" if test.source == NAME else "methods.others"
        yield sentence(kind, test=name, source=test.source, about=test.about)
    if standard := [test.source for test in tests if test.is_standard]:
        yield sentence("methods.standard", sources=standard)
    yield sentence("methods.limit")


def methods_of_the_model(fit: Fit) -> Iterator[str]:
    yield sentence("methods.estimation")
    if fit.dynamics.source:
        yield sentence("methods.dynamics", name=fit.dynamics.label, source=fit.dynamics.source)
    if fit.error_law.source:
        yield sentence("methods.errors", errors=fit.error_law.phrase, source=fit.error_law.source)
    if fit.data.mean.in_mean:
        yield sentence("methods.in-mean")
    if fit.leverage:
        yield sentence("methods.leverage")
    if fit.level.window:
        yield sentence("methods.moving", source=moving_level.SOURCE)
    elif fit.level.changes:
        yield sentence("methods.level")
    if fit.break_ranges:
        yield sentence("methods.break-range")
    yield sentence("methods.model-checks")
