"""The conclusion and its reasons, claiming no more than the tests allow."""

from __future__ import annotations

from collections.abc import Iterator

from core.analysis.result import Analysis, Result, Verdict
from core.analysis.robustness import Robustness
from core.engine.catalogue import RECOMMENDED, STANDARD
from core.findings import Finding

_NARROWEST_SELECTED = 4
# A window within a factor of two, with room for rounding, might as well have been selected.
_PLAUSIBLE_FACTOR = 2.01


def verdict(analysis: Analysis, robustness: Robustness) -> Verdict:
    """The verdict where one test decides by itself, as any but the diagnostic test does."""
    decided = analysis.decided
    arch = analysis.rejects(decided)
    outcome = "detected" if arch else "undetected"
    if robustness.borderline:
        outcome = "borderline"
    reasons = [_deciding_test(analysis, robustness, outcome)]
    if analysis.settings.has_hand_picked_window:
        reasons.append(Finding("adaptive.by-hand", {"window": decided.window}))
    reasons += [recommended_test(analysis), *standard_tests(analysis)]
    depends_on_values = bool(robustness.decisive_periods or robustness.dominant)
    depends_on_window = bool(robustness.narrower or robustness.wider)
    return Verdict(
        arch=arch,
        test=decided.test,
        m=decided.m,
        headline=Finding(f"headline.{outcome}{_main_caveat(analysis, robustness)}"),
        reasons=tuple(reasons),
        borderline=robustness.borderline,
        fragile=depends_on_values or depends_on_window,
    )


def _main_caveat(analysis: Analysis, robustness: Robustness) -> str:
    if robustness.dominant:
        return f"-distorted-by-{len(robustness.dominant)}"
    if analysis.settings.has_hand_picked_window and not analysis.decided.unreliable:
        return "-by-hand"
    if robustness.borderline:
        return ""
    if analysis.settings.deciding_test.is_standard:
        return "-standard"
    if analysis.decided.unreliable:
        return "-unreliable"
    if robustness.decisive_periods:
        return f"-hinges-on-{len(robustness.decisive_periods)}"
    return "-window" if _reverses_at_a_plausible_window(analysis.decided, robustness) else ""


def _reverses_at_a_plausible_window(decided: Result, robustness: Robustness) -> bool:
    """A far narrower window absorbs any ARCH, and a far wider one takes a real change for it."""
    window, narrower, wider = decided.window or 0, robustness.narrower, robustness.wider
    if narrower and narrower >= max(_NARROWEST_SELECTED, window / _PLAUSIBLE_FACTOR):
        return True
    return bool(wider and (robustness.is_steady or wider <= _PLAUSIBLE_FACTOR * window))


def _deciding_test(analysis: Analysis, robustness: Robustness, outcome: str) -> Finding:
    decided, settings = analysis.decided, analysis.settings
    kind = f"{'constant' if settings.deciding_test.is_standard else 'adaptive'}.{outcome}"
    facts = {"test": decided.test, "level": settings.level}
    if robustness.dominant:
        periods = tuple(map(analysis.sample.series.period, robustness.dominant))
        return Finding(f"{kind}-distorted", {**facts, "periods": periods})
    others = tuple(window for window in (robustness.narrower, robustness.wider) if window)
    if not others:
        return Finding(kind, facts)
    if analysis.rejects(decided):
        reversal = "lost"
    elif robustness.wider:
        reversal = "wider-steady" if robustness.is_steady else "wider"
    else:
        reversal = "narrower"
    return Finding(f"{kind}-{reversal}", {**facts, "window": decided.window, "others": others})


def recommended_test(analysis: Analysis) -> Finding:
    """What the paper's recommended test says, and whether it agrees with the deciding one."""
    recommended, decided = analysis.result(RECOMMENDED), analysis.decided
    if recommended is None:
        return Finding("recommended.not-run")
    rejects = analysis.rejects(recommended)
    agreement = "agrees" if rejects == analysis.rejects(decided) else "disagrees"
    role = "decides" if recommended is decided else agreement
    outcome = "rejects" if rejects else "accepts"
    return Finding(f"recommended.{role}-{outcome}", {"test": RECOMMENDED})


def standard_tests(analysis: Analysis) -> Iterator[Finding]:
    """What Engle's and McLeod-Li's tests say, if either was run."""
    run = [result for test in STANDARD if (result := analysis.result(test))]
    if not run:
        return
    rejecting = [result for result in run if analysis.rejects(result)]
    named = rejecting or run
    if len(named) == len(STANDARD):
        which = "both"
    else:
        which = "split" if len(run) == len(STANDARD) else "one"
    others = filter(None, (analysis.decided, analysis.result(RECOMMENDED)))
    if not rejecting:
        outcome = "accept"
    else:
        outcome = "reject" if any(map(analysis.rejects, others)) else "reject-alone"
    yield Finding(f"standard.{which}-{outcome}", {"tests": tuple(result.test for result in named)})
