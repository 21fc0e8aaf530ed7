"""The verdict of the diagnostic test: does the variance change, and is there ARCH beyond that?"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from core.analysis.comparison import Comparison, Obstacle
from core.analysis.movement import beside_the_level, movement
from core.analysis.result import Analysis, Diagnosis, Verdict
from core.analysis.verdict import recommended_test, standard_tests
from core.analysis.visible_change import a_simple_test_rejects, has_a_plain_contrast, visible_change
from core.engine.catalogue import RECOMMENDED, STANDARD
from core.findings import Finding
from core.parts.dynamics import Dynamics
from core.parts.level import Level
from core.stats.candidates import Candidate
from core.stats.leverage import leverage_p_value

# In penalised log-likelihood: what a changing level must gain, and the gains that leave a doubt.
GAIN_TO_CHANGE = 1.0
_LEAST_UNCLEAR_GAIN, _MOST_UNCLEAR_GAIN = 0.0, 2.5
# A p-value within this factor of the significance level leaves a doubt.
_NEAR_THE_LEVEL = 2
# Below this, moderate ARCH is missed more often than it is found.
_FEWEST_TO_TELL = 100
# The kinds of finding in which another test disagrees.
DISSENT = ("answer.paper-", "answer.standard-")


def diagnosis(analysis: Analysis) -> Verdict:
    """The verdict of an analysis whose tests have all run."""
    comparison, decided = analysis.comparison, analysis.decided
    assert comparison
    arch = analysis.rejects(decided)
    visible = visible_change(analysis)
    changes = _variance_changes(analysis, comparison, arch)
    diagnosed = Diagnosis.of(changes, arch)
    rival = _rival(analysis, comparison, diagnosed)
    # The doubt with which the answers and the reasoning end.
    doubts = [Finding(f"rival.{rival}")] if rival else []
    if visible and not changes and not (rival and rival.changes):
        rival, doubts = Diagnosis.of(True, arch or bool(rival)), []

    answers = [
        *_about_the_variance(analysis, comparison, diagnosed, rival, visible),
        *_about_the_lockdowns(analysis),
        _about_arch(analysis, comparison, diagnosed),
    ]
    # The end of the headline's kind.
    caveat = f"-or-{rival}" if rival else ""
    advice = []
    if not arch and len(comparison.kept) < _FEWEST_TO_TELL:
        caveat = "-too-short"
        doubts = [Finding("answer.too-few", {"n": len(comparison.kept)})]
        advice = [Finding("advice.longer")]
    elif not arch and comparison.obstacle is Obstacle.COARSE:
        caveat, advice = "-too-coarse", [Finding("advice.finer")]
    if comparison.obstacle:
        doubts = [Finding(f"answer.too-{comparison.obstacle}")]
    if not (arch or advice) and _may_be_slow_garch(comparison):
        caveat = "-or-arch"
        slow_garch = Finding("answer.tie", {"test": decided.test})
        answers = [Finding("answer.spells"), *_about_the_lockdowns(analysis), slow_garch]
        doubts = [Finding("reasoning.slow-garch")]
    elif doubts:
        answers += doubts
    elif answers[0].kind == "answer.cycle":
        caveat = "-cycle"

    return Verdict(
        arch,
        decided.test,
        decided.m,
        headline=Finding(f"diagnosis.{diagnosed}{caveat}"),
        reasons=(*answers, *advice, *_dissent(analysis)),
        fragile=rival is not None,
        diagnosis=diagnosed,
        rival=rival,
        reasoning=(
            *_reasoning(analysis, comparison, arch),
            *doubts,
            recommended_test(analysis),
            *standard_tests(analysis),
        ),
    )


def diagnosed_candidate(analysis: Analysis) -> Candidate | None:
    """None unless the diagnostic test has decided, and had candidates to compare."""
    comparison, verdict = analysis.comparison, analysis.verdict
    if not (comparison and comparison.candidates and verdict and verdict.diagnosis):
        return None
    return comparison.best(verdict.arch, changes=_level_changes(comparison, verdict.arch))


def rows_before_diagnosed_breaks(analysis: Analysis) -> list[int]:
    """Those that the verdict speaks of, in the transformed series."""
    if analysis.modelled_level:
        return list(analysis.modelled_level.rows_before_breaks)
    candidate, comparison = diagnosed_candidate(analysis), analysis.comparison
    return comparison.rows_before_breaks(candidate.level) if candidate and comparison else []


def level_movement(analysis: Analysis, candidate: Candidate) -> Iterator[Finding]:
    """What one of the analysis's candidates says of the size of shocks."""
    comparison = analysis.comparison
    assert comparison and comparison.measured
    return movement(comparison.fitted_level(candidate), comparison.measured, analysis.sample.series)


def _level_changes(comparison: Comparison, arch: bool) -> bool:
    """Whether the candidates with ARCH, or those without, need a changing level."""
    return not comparison.obstacle and comparison.gain_from_change(arch) > GAIN_TO_CHANGE


def _variance_changes(analysis: Analysis, comparison: Comparison, arch: bool) -> bool:
    set_aside = comparison.set_aside
    if set_aside.is_a_change or _level_changes(comparison, arch):
        return True
    # ARCH or a flat spell can cause any contrast, and then a change is only the rival.
    if not (arch or set_aside.flat_spells) and has_a_plain_contrast(analysis):
        return True
    return bool(comparison.obstacle) and a_simple_test_rejects(analysis)


def _may_be_slow_garch(comparison: Comparison) -> bool:
    """Whether a changing level leads GARCH around a constant one only by its light penalties."""
    if not _level_changes(comparison, arch=False):
        return False
    without_arch = (
        candidate
        for candidate in comparison.candidates
        if not (candidate.has_arch or candidate.is_only_a_guard)
    )
    best_without = max(candidate.strict_criterion for candidate in without_arch)
    return comparison.best(has_arch=True, changes=False).criterion > best_without


def _rival(analysis: Analysis, comparison: Comparison, diagnosed: Diagnosis) -> Diagnosis | None:
    """Another diagnosis that fits about as well. Doubt about ARCH comes before any other."""
    p_value, level = analysis.decided.p_value, analysis.settings.level
    changes, arch = diagnosed.changes, diagnosed.has_arch
    if comparison.obstacle:
        return Diagnosis.of(changes, not arch)
    changes_anyway = comparison.set_aside.is_a_change
    if arch and p_value > level / _NEAR_THE_LEVEL:
        return Diagnosis.of(_variance_changes(analysis, comparison, arch=False), has_arch=False)
    if not arch:
        if _may_be_slow_garch(comparison):
            return Diagnosis.of(changes_anyway, has_arch=True)
        if p_value <= _NEAR_THE_LEVEL * level or len(comparison.kept) < _FEWEST_TO_TELL:
            return Diagnosis.of(changes, has_arch=True)
    is_unclear = _LEAST_UNCLEAR_GAIN < comparison.gain_from_change(arch) < _MOST_UNCLEAR_GAIN
    return Diagnosis.of(not changes, arch) if is_unclear and not changes_anyway else None


def _about_the_variance(
    analysis: Analysis,
    comparison: Comparison,
    diagnosed: Diagnosis,
    rival: Diagnosis | None,
    visible: Finding | None,
) -> list[Finding]:
    """A lasting change comes first, so that no wave or season hides it."""
    findings: list[Finding] = []
    level = Level()
    if _level_changes(comparison, diagnosed.has_arch):
        candidate = comparison.best(diagnosed.has_arch, changes=True)
        findings, level = list(level_movement(analysis, candidate)), candidate.level
    if visible and not (level.breaks or level.curve_terms or comparison.set_aside.episodes):
        findings.insert(0, visible)
    measured = [finding for finding in findings if finding.kind != "answer.thirds"]
    findings += beside_the_level(measured, comparison.set_aside, analysis.sample.series)
    if comparison.set_aside.is_cycle_marked and not level.period:
        findings.append(Finding("answer.cycle"))
    if not findings and diagnosed.changes:
        return [Finding("answer.change")]
    if not findings:
        return [
            Finding("answer.no-clear-change" if rival and rival.changes else "answer.no-change")
        ]
    if not diagnosed.changes and findings[0].kind != "answer.by-set-aside":
        findings.append(Finding("answer.by-arch" if diagnosed.has_arch else "answer.by-chance"))
    return findings


def _about_the_lockdowns(analysis: Analysis) -> Iterator[Finding]:
    if rows := analysis.set_aside.lockdowns:
        span = tuple(map(analysis.sample.series.period, (rows[0], rows[-1])))
        yield Finding("answer.lockdowns", {"span": span})


def _about_arch(analysis: Analysis, comparison: Comparison, diagnosed: Diagnosis) -> Finding:
    decided = analysis.decided
    kind = diagnosed.value
    if diagnosed.has_arch and comparison.candidates:
        (otherwise,) = comparison.p_values_without_leverage(np.array([decided.clustering_p]))
        if otherwise > analysis.settings.level:
            kind = "leverage"
    return Finding(f"answer.{kind}", {"test": decided.test})


def _dissent(analysis: Analysis) -> Iterator[Finding]:
    """Where the paper's test or a standard one concludes otherwise."""
    arch, paper = analysis.rejects(analysis.decided), analysis.result(RECOMMENDED)
    if paper and analysis.rejects(paper) != arch:
        yield Finding(f"answer.paper-{'accepts' if arch else 'rejects'}", {"test": RECOMMENDED})
    standard = [result for test in STANDARD if (result := analysis.result(test))]
    rejecting = [result.test for result in standard if analysis.rejects(result)]
    if not arch and len(rejecting) == 1:
        yield Finding("answer.standard-one-rejects", {"tests": tuple(rejecting)})
    elif not arch and rejecting:
        yield Finding("answer.standard-both-reject")


def candidate_facts(level: Level, dynamics: Dynamics, prefix: str = "") -> dict[str, str]:
    """The kinds of the phrases for a level and dynamics. Projects store them, so they stay."""
    forms = {"smooth": level.curve_terms, "broken": level.breaks, "cyclic": level.period}
    form = "-".join(name for name, is_present in forms.items() if is_present) or "constant"
    form = "moving" if level.window else form
    return {f"{prefix}scale": f"scale.{form}", f"{prefix}dynamics": f"dynamics.{dynamics.key}"}


def _reasoning(analysis: Analysis, comparison: Comparison, arch: bool) -> Iterator[Finding]:
    decided = analysis.decided
    facts = {"test": decided.test, "m": decided.m, "level": analysis.settings.level}
    outcome = "rejects" if arch else "accepts"
    if comparison.obstacle:
        yield Finding(f"reasoning.alone-{outcome}", facts)
        return
    yield Finding(
        "reasoning.accounts", {"count": len(comparison.candidates), "n": len(comparison.kept)}
    )
    without, with_arch = comparison.finalist(has_arch=False), comparison.finalist(has_arch=True)
    yield Finding(
        f"reasoning.{'leads' if comparison.evidence > 0 else 'trails'}",
        candidate_facts(without.level, without.dynamics, "still_")
        | candidate_facts(with_arch.level, with_arch.dynamics)
        | {"by": abs(comparison.evidence)},
    )
    parts = {"clustering": decided.clustering_p, "leverage": leverage_p_value(comparison.leverage)}
    yield Finding(f"reasoning.jointly-{outcome}", facts | parts)
    changes = _level_changes(comparison, arch)
    yield Finding(
        f"reasoning.{'changes' if changes else 'steady'}-{'with' if arch else 'without'}-arch",
        {"gain": comparison.gain_from_change(arch), "needed": GAIN_TO_CHANGE},
    )
    if changes:
        yield from level_movement(analysis, comparison.best(arch, changes=True))
