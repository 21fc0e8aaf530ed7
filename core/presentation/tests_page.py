"""The step Tests: whether the variance changed, whether there is ARCH, and the evidence."""

from __future__ import annotations

from collections.abc import Iterator

from core.about import NAME
from core.analysis.diagnosis import DISSENT
from core.analysis.result import Analysis, Result
from core.analysis.verdict import recommended_test, standard_tests
from core.document.figure import GREY
from core.document.page import Answer, Page, Reply
from core.findings import AS_WRITTEN, Finding
from core.presentation.analysis_figures import variance_figure
from core.presentation.analysis_tables import describe_briefly
from core.presentation.colours import ARCH_FOUND, CHANGE_FOUND
from core.presentation.names import Certainty, certainties
from core.presentation.preparation import (
    set_aside_texts,
    warning_notice,
    with_preparation,
)
from core.presentation.results_table import results_table
from core.presentation.tests_details import REASONING, tests_details
from core.studies.calibration import Calibration
from core.wording.sentences import headline, say, sentence, verdict_text

_ON_CHANGE, _ON_ARCH = "Did the variance change?", "Do large shocks cluster (ARCH)?"


def tests_page(
    analysis: Analysis, calibration: Calibration | None = None, chosen: Result | None = None
) -> Page:
    """`chosen` is the result that the user points at, whose variance and draws are shown."""
    cards = (variance_figure(analysis, chosen),), (results_table(analysis),)
    if not analysis.verdict:
        return Page(Answer(describe_briefly(analysis), "Testing…"), cards, is_finished=False)
    return Page(tests_answer(analysis), cards, tuple(tests_details(analysis, calibration, chosen)))


def tests_answer(analysis: Analysis) -> Answer:
    assert analysis.verdict
    change, arch = certainties(analysis)
    reasons = REASONING if analysis.verdict.reasoning else ""
    replies: tuple[Reply, ...]
    if change:
        on_change, on_arch, rest = _sorted_reasons(analysis)
        replies = (
            _reply(_ON_CHANGE, change, _said(analysis, on_change), CHANGE_FOUND),
            _reply(_ON_ARCH, arch, _said(analysis, on_arch), ARCH_FOUND)._replace(reasons=reasons),
        )
        remark = _said(analysis, rest)
    else:
        replies, remark = (_reply(_ON_ARCH, arch, verdict_text(analysis), ARCH_FOUND),), ""
    answer = Answer(
        describe_briefly(analysis),
        headline(analysis),
        replies,
        remark,
        tuple(warning_notice(warning, analysis) for warning in analysis.warnings),
        # A project of format 1 has only the words of its headline.
        analysis.verdict.headline.kind.replace(AS_WRITTEN, "headline.detected"),
        tuple(_prose(analysis)),
    )
    # An earlier release told the same in its warnings.
    if analysis.is_of_an_earlier_release:
        return answer
    return with_preparation(answer, analysis.sample, analysis.set_aside)


def _reply(question: str, certainty: Certainty, words: str, colour: int) -> Reply:
    return Reply(question, f"{certainty.reply} {words}", colour if certainty.is_found else GREY)


def _said(analysis: Analysis, findings: list[Finding]) -> str:
    return " ".join(say(finding, analysis) for finding in findings)


def _sorted_reasons(analysis: Analysis) -> tuple[list[Finding], list[Finding], list[Finding]]:
    """Those on the variance; the one on ARCH, which is the first to cite a test; and the rest."""
    assert analysis.verdict
    reasons = list(analysis.verdict.reasons)
    at = next((k for k, reason in enumerate(reasons) if "test" in reason.facts), len(reasons))
    return reasons[:at], reasons[at : at + 1], reasons[at + 1 :]


def _prose(analysis: Analysis) -> Iterator[str]:
    verdict = analysis.verdict
    assert verdict
    if not verdict.diagnosis:
        yield verdict_text(analysis)
        return
    # The other tests are reported in full below, and a reader has no use for advice.
    kept = [one for one in verdict.reasons if not one.kind.startswith((*DISSENT, "advice."))]
    basis = sentence("tests.diagnosed", program=NAME, m=verdict.m, level=analysis.settings.level)
    aside = (
        []
        if analysis.is_of_an_earlier_release
        else set_aside_texts(analysis.set_aside, analysis.sample)
    )
    yield " ".join([basis, _said(analysis, kept), *aside])
    yield _said(analysis, [recommended_test(analysis), *standard_tests(analysis)])
