"""The verdict of the diagnostic test: does the variance change, and is there ARCH beyond that?"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from core.analysis.catalogue import RECOMMENDED, STANDARD
from core.analysis.comparison import Comparison
from core.analysis.result import Analysis, Diagnosis, Verdict
from core.analysis.verdict import recommended_test, standard_tests
from core.arrays import Floats
from core.findings import Finding
from core.parts.dynamics import Dynamics
from core.parts.level import Level
from core.stats.candidates import Candidate

# In penalised log-likelihood: what a changing level must gain, and the gains that leave a doubt.
GAIN_TO_CHANGE = 1.0
_LEAST_UNCLEAR_GAIN, _MOST_UNCLEAR_GAIN = 0.0, 2.5
# A p-value within this factor of the significance level leaves a doubt.
_NEAR_THE_LEVEL = 2
# Below this, moderate ARCH is missed more often than it is found.
_FEWEST_TO_TELL = 100
_MOST_BREAKS_NAMED = 3
# From this ratio up, a rise is told as a multiple. No fall is told as more than this share.
_LEAP, _LARGEST_FALL = 2, 0.99


def diagnosis(analysis: Analysis) -> Verdict:
    """The verdict of an analysis whose tests have all run."""
    comparison, decided = analysis.comparison, analysis.decided
    assert comparison
    arch = analysis.rejects(decided)
    changes = _variance_changes(analysis, comparison, arch)
    diagnosed = Diagnosis.of(changes, arch)
    rival = _rival(analysis, comparison, changes, arch)
    is_short = not arch and len(comparison.kept) < _FEWEST_TO_TELL

    answers = [
        _how_it_changed(analysis, comparison, arch) if changes else Finding("answer.no-change"),
        Finding(f"answer.{diagnosed}", {"test": decided.test}),
    ]
    # The end of the headline's kind, and the doubt with which the answers and the reasoning end.
    caveat = f"-or-{rival}" if rival else ""
    doubts = [Finding(f"rival.{rival}")] if rival else []
    if is_short:
        caveat = "-too-short"
        doubts = [Finding("answer.too-few", {"n": len(comparison.kept)})]
    if comparison.obstacle:
        doubts = [Finding(f"answer.too-{comparison.obstacle}")]
    if not (arch or is_short) and _may_be_slow_garch(comparison):
        caveat = "-or-arch"
        answers = [Finding("answer.spells"), Finding("answer.slow-garch", {"test": decided.test})]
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
        reasons=(*answers, *_dissent(analysis)),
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


def _level_changes(comparison: Comparison, arch: bool) -> bool:
    """Whether the candidates with ARCH, or those without, need a changing level."""
    return not comparison.obstacle and comparison.gain_from_change(arch) > GAIN_TO_CHANGE


def _variance_changes(analysis: Analysis, comparison: Comparison, arch: bool) -> bool:
    if comparison.set_aside.has_cycle:
        return True
    if comparison.obstacle:
        return analysis.checks.constant_variance.p_value <= analysis.settings.level
    return _level_changes(comparison, arch)


def _may_be_slow_garch(comparison: Comparison) -> bool:
    """Whether a changing level leads GARCH around a constant one only by its light penalties."""
    if not _level_changes(comparison, arch=False):
        return False
    without_arch = (candidate for candidate in comparison.candidates if not candidate.has_arch)
    best_without = max(candidate.strict_criterion for candidate in without_arch)
    return comparison.best(has_arch=True, changes=False).criterion > best_without


def _rival(
    analysis: Analysis, comparison: Comparison, changes: bool, arch: bool
) -> Diagnosis | None:
    """Another diagnosis that fits about as well. Doubt about ARCH comes before any other."""
    p_value, level = analysis.decided.p_value, analysis.settings.level
    if comparison.obstacle:
        return Diagnosis.of(changes, not arch)
    is_cyclic = comparison.set_aside.has_cycle
    if arch and p_value > level / _NEAR_THE_LEVEL:
        return Diagnosis.of(is_cyclic or _level_changes(comparison, arch=False), has_arch=False)
    if not arch:
        if _may_be_slow_garch(comparison):
            return Diagnosis.of(is_cyclic, has_arch=True)
        if p_value <= _NEAR_THE_LEVEL * level or len(comparison.kept) < _FEWEST_TO_TELL:
            return Diagnosis.of(changes, has_arch=True)
    is_unclear = _LEAST_UNCLEAR_GAIN < comparison.gain_from_change(arch) < _MOST_UNCLEAR_GAIN
    return Diagnosis.of(not changes, arch) if is_unclear and not is_cyclic else None


def _how_it_changed(analysis: Analysis, comparison: Comparison, arch: bool) -> Finding:
    if not _level_changes(comparison, arch):
        return Finding("answer.cycle" if comparison.set_aside.has_cycle else "answer.change")
    candidate = comparison.best(arch, changes=True)
    level = candidate.level

    def period(index: int) -> str:
        return analysis.sample.series.period(int(comparison.kept[index]))

    if level.period and not level.breaks:
        return Finding("answer.wave", {"window": level.period})
    if level.curve_terms and not level.breaks:
        return drift_finding(np.sqrt(candidate.long_run_variances), period)
    last_periods = tuple(period(first - 1) for first in level.breaks)
    ratios = candidate.break_ratios
    if len(last_periods) > _MOST_BREAKS_NAMED:
        sharpest = last_periods[int(np.argmax(np.abs(np.log(ratios))))]
        return Finding("answer.many-breaks", {"count": len(last_periods), "period": sharpest})
    if len(last_periods) > 1:
        return Finding("answer.breaks", {"periods": last_periods})
    return break_finding(last_periods[0], ratios[0], bool(level.curve_terms or level.period))


def drift_finding(deviation: Floats, period: Callable[[int], str]) -> Finding:
    """From a smooth standard deviation, and the period of each of its indices."""
    high, low = int(deviation.argmax()), int(deviation.argmin())
    ratio = float(deviation[high] / deviation[low])
    return Finding("answer.drift", {"ratio": ratio, "high": period(high), "low": period(low)})


def break_finding(period: str, ratio: float, has_drift: bool = False) -> Finding:
    """`ratio` is that of the standard deviation after `period` to the one before."""
    if ratio < 1:
        kind, share = "fall", min(1 - ratio, _LARGEST_FALL)
    else:
        kind, share = "rise" if ratio < _LEAP else "leap", ratio - 1
    if has_drift:
        kind += "-and-drift"
    return Finding(f"answer.{kind}", {"period": period, "ratio": ratio, "share": share})


def _dissent(analysis: Analysis) -> Iterator[Finding]:
    """Where the paper's test or a standard one concludes otherwise."""
    arch, paper = analysis.rejects(analysis.decided), analysis.result(RECOMMENDED)
    if paper and analysis.rejects(paper) != arch:
        yield Finding(f"answer.paper-{'accepts' if arch else 'rejects'}", {"test": RECOMMENDED})
    standard = [result for test in STANDARD if (result := analysis.result(test))]
    if not arch and any(map(analysis.rejects, standard)):
        yield Finding("answer.standard-rejects")


def candidate_facts(level: Level, dynamics: Dynamics, prefix: str = "") -> dict[str, str]:
    """The kinds of the phrases for a level and dynamics. Projects store them, so they stay."""
    forms = {"smooth": level.curve_terms, "broken": level.breaks, "cyclic": level.period}
    form = "-".join(name for name, is_present in forms.items() if is_present) or "constant"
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
        f"reasoning.{'ahead' if comparison.evidence > 0 else 'behind'}",
        candidate_facts(without.level, without.dynamics, "still_")
        | candidate_facts(with_arch.level, with_arch.dynamics)
        | {"persistence": with_arch.persistence, "by": abs(comparison.evidence)},
    )
    yield Finding(f"reasoning.{outcome}", facts | {"part": decided.clustering_p})
    changes = _level_changes(comparison, arch)
    yield Finding(
        f"reasoning.{'changes' if changes else 'steady'}-{'with' if arch else 'without'}-arch",
        {"gain": comparison.gain_from_change(arch), "needed": GAIN_TO_CHANGE},
    )
    if changes:
        yield _how_it_changed(analysis, comparison, arch)
