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
from core.stats.accounts import Account, Scale
from core.stats.garch import Dynamics

# In penalised log-likelihood: what a changing scale must gain, and the gains that leave a doubt.
TO_CHANGE, _UNCLEAR_CHANGE = 1.0, (0.0, 2.5)
# Below this, moderate ARCH is missed more often than it is found.
_FEWEST_TO_TELL = 100
_MOST_BREAKS_NAMED = 3


def diagnosis(analysis: Analysis) -> Verdict:
    comparison, decided = analysis.comparison, analysis.decided
    assert comparison
    arch = analysis.rejects(decided)
    changes = _changes(analysis, comparison, arch)
    found, rival = Diagnosis.of(changes, arch), _rival(analysis, comparison, changes, arch)
    is_short = not arch and len(comparison.kept) < _FEWEST_TO_TELL
    doubt = "-too-short" if is_short else f"-or-{rival}" if rival else ""
    answers = [
        _variance(analysis, comparison, arch) if changes else Finding("answer.no-change"),
        Finding(f"answer.{found}", {"test": decided.test}),
    ]
    doubts = [Finding(f"rival.{rival}")] if rival else []
    if comparison.obstacle:
        answers += (doubts := [Finding(f"answer.too-{comparison.obstacle}")])
    elif is_short:
        answers += (doubts := [Finding("answer.too-few", {"n": len(comparison.kept)})])
    elif not arch and _may_be_slow_garch(comparison):
        doubt = "-or-arch"
        answers = [Finding("answer.spells"), Finding("answer.slow-garch", {"test": decided.test})]
        doubts = [Finding("reasoning.slow-garch")]
    elif rival:
        answers += doubts
    elif answers[0].kind == "answer.cycle":
        doubt = "-cycle"
    reasoning = (*_reasoning(analysis, comparison, arch), *doubts)
    return Verdict(
        arch,
        decided.test,
        decided.m,
        Finding(f"diagnosis.{found}{doubt}"),
        (*answers, *_dissent(analysis)),
        fragile=rival is not None,
        diagnosis=found,
        rival=rival,
        reasoning=(*reasoning, recommended_test(analysis), *standard_tests(analysis)),
    )


def _gain(comparison: Comparison, arch: bool) -> float:
    """That of a changing scale over a constant one, under the dynamics that were accepted."""
    return comparison.best(arch, changes=True).score - comparison.best(arch, changes=False).score


def diagnosed_account(analysis: Analysis) -> Account | None:
    """None unless the diagnostic test has decided, and had accounts to compare."""
    comparison, verdict = analysis.comparison, analysis.verdict
    if not (comparison and comparison.accounts and verdict and verdict.diagnosis):
        return None
    return comparison.best(verdict.arch, changes=_gain(comparison, verdict.arch) > TO_CHANGE)


def _changes(analysis: Analysis, comparison: Comparison, arch: bool) -> bool:
    if comparison.set_aside.has_cycle:
        return True
    if comparison.obstacle:
        return analysis.checks.constant_variance.p_value <= analysis.settings.level
    return _gain(comparison, arch) > TO_CHANGE


def _may_be_slow_garch(comparison: Comparison) -> bool:
    """Whether a changing scale leads GARCH around a constant one only by its light penalties."""
    if comparison.obstacle or _gain(comparison, arch=False) <= TO_CHANGE:
        return False
    still = max(one.sceptical_score for one in comparison.accounts if not one.has_arch)
    return comparison.best(has_arch=True, changes=False).score > still


def _rival(
    analysis: Analysis, comparison: Comparison, changes: bool, arch: bool
) -> Diagnosis | None:
    """Doubt about ARCH comes before doubt about the variance."""
    p_value, level = analysis.decided.p_value, analysis.settings.level
    if comparison.obstacle:
        return Diagnosis.of(changes, not arch)
    is_cyclic = comparison.set_aside.has_cycle
    if arch and p_value > level / 2:
        return Diagnosis.of(is_cyclic or _gain(comparison, False) > TO_CHANGE, False)
    if not arch:
        if _may_be_slow_garch(comparison):
            return Diagnosis.of(is_cyclic, True)
        if p_value <= 2 * level or len(comparison.kept) < _FEWEST_TO_TELL:
            return Diagnosis.of(changes, True)
    if not is_cyclic and _UNCLEAR_CHANGE[0] < _gain(comparison, arch) < _UNCLEAR_CHANGE[1]:
        return Diagnosis.of(not changes, arch)
    return None


def _variance(analysis: Analysis, comparison: Comparison, arch: bool) -> Finding:
    """How it changed."""
    if comparison.obstacle or _gain(comparison, arch) <= TO_CHANGE:
        return Finding("answer.cycle" if comparison.set_aside.has_cycle else "answer.change")
    account = comparison.best(arch, changes=True)
    scale = account.scale

    def period(index: int) -> str:
        return analysis.sample.series.period(int(comparison.kept[index]))

    if scale.period and not scale.breaks:
        return Finding("answer.wave", {"window": scale.period})
    if scale.terms and not scale.breaks:
        return drift_finding(np.sqrt(account.fit.scale), period)
    last = tuple(period(at - 1) for at in scale.breaks)
    ratios = account.break_ratios
    if len(last) > _MOST_BREAKS_NAMED:
        sharpest = last[int(np.argmax(np.abs(np.log(ratios))))]
        return Finding("answer.many-breaks", {"count": len(last), "period": sharpest})
    if len(last) > 1:
        return Finding("answer.breaks", {"periods": last})
    return break_finding(last[0], ratios[0], bool(scale.terms or scale.period))


def drift_finding(deviation: Floats, period: Callable[[int], str]) -> Finding:
    high, low = int(deviation.argmax()), int(deviation.argmin())
    ratio = float(deviation[high] / deviation[low])
    return Finding("answer.drift", {"ratio": ratio, "high": period(high), "low": period(low)})


def break_finding(period: str, ratio: float, has_drift: bool = False) -> Finding:
    """`ratio` is that of the standard deviation after `period` to the one before."""
    kind = "fall" if ratio < 1 else "rise" if ratio < 2 else "leap"
    facts = {"period": period, "ratio": ratio, "share": abs(ratio - 1) if ratio > 0.01 else 0.99}
    return Finding(f"answer.{kind}{'-and-drift' * has_drift}", facts)


def _dissent(analysis: Analysis) -> Iterator[Finding]:
    arch, paper = analysis.rejects(analysis.decided), analysis.result(RECOMMENDED)
    if paper and analysis.rejects(paper) != arch:
        yield Finding(f"answer.paper-{'accepts' if arch else 'rejects'}", {"test": RECOMMENDED})
    standard = [result for test in STANDARD if (result := analysis.result(test))]
    if not arch and any(map(analysis.rejects, standard)):
        yield Finding("answer.standard-rejects")


def account_facts(scale: Scale, dynamics: Dynamics, prefix: str = "") -> dict[str, str]:
    forms = {"smooth": scale.terms, "broken": scale.breaks, "cyclic": scale.period}
    form = "-".join(name for name, present in forms.items() if present) or "constant"
    return {
        f"{prefix}scale": f"scale.{form}",
        f"{prefix}dynamics": f"dynamics.{dynamics}",
    }


def _reasoning(analysis: Analysis, comparison: Comparison, arch: bool) -> Iterator[Finding]:
    decided = analysis.decided
    facts = {"test": decided.test, "m": decided.m, "level": analysis.settings.level}
    outcome = "rejects" if arch else "accepts"
    if comparison.obstacle:
        yield Finding(f"reasoning.alone-{outcome}", facts)
        return
    yield Finding(
        "reasoning.accounts", {"count": len(comparison.accounts), "n": len(comparison.kept)}
    )
    still, moving = comparison.finalist(False), comparison.finalist(True)
    yield Finding(
        f"reasoning.{'ahead' if comparison.evidence > 0 else 'behind'}",
        account_facts(still.scale, still.fit.dynamics, "still_")
        | account_facts(moving.scale, moving.fit.dynamics)
        | {"persistence": moving.fit.coefficients.persistence, "by": abs(comparison.evidence)},
    )
    yield Finding(f"reasoning.{outcome}", facts | {"part": decided.clustering_p})
    gain = _gain(comparison, arch)
    kind = "changes" if gain > TO_CHANGE else "steady"
    yield Finding(
        f"reasoning.{kind}-{'with' if arch else 'without'}-arch",
        {"gain": gain, "needed": TO_CHANGE},
    )
    if gain > TO_CHANGE:
        yield _variance(analysis, comparison, arch)
