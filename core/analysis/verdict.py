"""The conclusion in two or three sentences, claiming no more than the tests allow."""

from __future__ import annotations

from core.analysis.catalogue import RECOMMENDED, STANDARD, TESTS
from core.analysis.result import Analysis, Result, Verdict
from core.analysis.robustness import Robustness
from core.text import listed
from core.wording.numbers import p_clause, percent, window_text

_NARROWEST_SELECTED = 4
_SLOW_MOVEMENT = "slow movement in the variance, either a lasting change or very persistent GARCH"


def verdict(analysis: Analysis, robustness: Robustness) -> Verdict:
    decided = analysis.decided
    sentences = (
        _finding(analysis, decided, robustness),
        _recommended_test(analysis, decided),
        _standard_tests(analysis, decided),
    )
    return Verdict(
        arch=analysis.rejects(decided),
        test=decided.test,
        m=decided.m,
        text=" ".join(filter(None, sentences)),
        headline=_headline(analysis, decided, robustness),
        borderline=robustness.borderline,
        fragile=bool(
            robustness.hinges or robustness.dominant or robustness.narrower or robustness.wider
        ),
    )


def _headline(analysis: Analysis, decided: Result, robustness: Robustness) -> str:
    headline = "ARCH detected" if analysis.rejects(decided) else "ARCH not detected"
    if robustness.borderline:
        headline = "Borderline evidence of ARCH"
    if robustness.dominant:
        count = (
            "one observation distorts"
            if len(robustness.dominant) == 1
            else "two observations distort"
        )
        return f"{headline}, but {count} the tests"
    if robustness.borderline:
        return headline
    if TESTS[decided.test].is_standard:
        return f"{headline}, assuming constant variance"
    if decided.unreliable:
        return f"{headline}, but by an unreliable test"
    if robustness.hinges:
        count = "one observation" if len(robustness.hinges) == 1 else "two observations"
        return f"{headline}, but it hinges on {count}"
    if _flips_at_a_plausible_window(decided, robustness):
        return f"{headline}, but it depends on the window"
    return headline


def _flips_at_a_plausible_window(decided: Result, robustness: Robustness) -> bool:
    """A far narrower window absorbs any ARCH, and a far wider one takes a real change for it."""
    window, narrower, wider = decided.window or 0, robustness.narrower, robustness.wider
    if narrower and narrower >= max(_NARROWEST_SELECTED, window / 2.01):
        return True
    return bool(wider and (robustness.is_steady or wider <= 2.01 * window))


def _p(analysis: Analysis, result: Result) -> str:
    return p_clause(result.p_value, result.draws, analysis.settings.level)


def _finding(analysis: Analysis, decided: Result, robustness: Robustness) -> str:
    test, level = TESTS[decided.test], percent(analysis.settings.level)
    name = test.label.replace("Clustering", "clustering").replace("Portmanteau", "portmanteau")
    remark = f"; {decided.remark}" if decided.remark else ""
    evidence = f"({name}, m = {decided.m}: {_p(analysis, decided)}{remark})"
    setting = (
        "Assuming a constant variance"
        if test.is_standard
        else "Once changing variance is allowed for"
    )
    if robustness.borderline:
        finding = (
            f"{setting}, the evidence of ARCH effects is borderline {evidence}, within "
            f"simulation error of the {level} level"
        )
    else:
        found = "detected" if analysis.rejects(decided) else "not detected"
        finding = f"{setting}, ARCH effects are {found} at the {level} level {evidence}"
    if robustness.dominant:
        places = listed(map(analysis.sample.series.place, robustness.dominant))
        return f"{finding}, but no test can be trusted with {places} in the sample."
    return f"{finding}{_window_clause(analysis, decided, robustness)}."


def _window_clause(analysis: Analysis, decided: Result, robustness: Robustness) -> str:
    flips = [window for window in (robustness.narrower, robustness.wider) if window]
    if not flips or decided.window is None:
        return ""
    frequency = analysis.series.frequency
    where = " or ".join(window_text(window, frequency) for window in flips)
    change = "no longer rejects" if analysis.rejects(decided) else "does reject"
    clause = (
        f"{', and' if robustness.borderline else ', but'} with a window of {where} instead of "
        f"{window_text(decided.window, frequency)} the test {change}"
    )
    if robustness.wider and not analysis.rejects(decided):
        clause += (
            ", so volatility may well cluster over longer spells"
            if robustness.is_steady
            else ", from longer spells of clustering or from the changing variance itself"
        )
    return clause


def _recommended_test(analysis: Analysis, decided: Result) -> str:
    recommended = analysis.result(RECOMMENDED)
    if recommended is None:
        return "The paper’s recommended test was not run."
    if recommended is decided:
        if analysis.rejects(decided):
            return "This is the paper’s recommended test."
        return "This is the paper’s recommended test, which often misses real ARCH."
    p = _p(analysis, recommended)
    if analysis.rejects(recommended):
        agreement = "agrees, and rejects" if analysis.rejects(decided) else "disagrees, and rejects"
        return f"The paper’s recommended test {agreement} ({p})."
    if analysis.rejects(decided):
        return (
            f"The paper’s recommended test disagrees and does not reject ({p}), though it often "
            "misses real ARCH."
        )
    return f"The paper’s recommended test agrees, and does not reject ({p})."


def _standard_tests(analysis: Analysis, decided: Result) -> str:
    run = [result for test in STANDARD if (result := analysis.result(test))]
    if not run:
        return ""
    rejecting = [result for result in run if analysis.rejects(result)]
    named = rejecting or run
    values = listed(dict.fromkeys(_p(analysis, result) for result in named))
    both = len(named) == 2
    subject = "The standard tests" if both else TESTS[named[0].test].label + " test"
    if not rejecting:
        return f"{subject} {'do' if both else 'does'} not reject ({values})."
    found = f"{subject} {'reject' if both else 'rejects'} ({values})"
    if not both and len(run) == 2:
        found += " and the other standard test does not"
    recommended = analysis.result(RECOMMENDED)
    if analysis.rejects(decided) or (recommended and analysis.rejects(recommended)):
        return f"{found}, but a changing variance alone can cause that."
    return f"{found}, which points to {_SLOW_MOVEMENT}."
