"""An analysis whose verdict tells the same story as its default model.

The test decides whether ARCH is found. The model says how large a change was, and which
explanation is the simpler where the test leaves more than one.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from core.analysis.diagnosis import DISSENT, diagnosed_candidate, level_movement
from core.analysis.result import Analysis, Diagnosis, ModelledLevel, Verdict
from core.analysis.run import analyse
from core.analysis.visible_change import visible_change
from core.data.series import Series
from core.engine.settings import Settings
from core.errors import InputError
from core.findings import Finding
from core.jobs import Job
from core.model.findings import movement_of, title
from core.model.fit import Fit
from core.model.result import Concluded
from core.model.run import default_fit
from core.parts.level import Level

# Of the progress.
_SHARE_OF_THE_TESTS = 0.8
_TIE = "diagnosis.changing-or-arch"
# By the diagnosis and the model, where “the one or the other” would not say which is the simpler.
_HEADLINES = {
    (Diagnosis.STEADY, Diagnosis.ARCH): "steady-arch-simpler",
    (Diagnosis.CHANGING, Diagnosis.ARCH): "arch-simpler",
    (Diagnosis.CHANGING, Diagnosis.CHANGING): "change-simpler",
    (Diagnosis.BOTH, Diagnosis.ARCH): "arch-explains",
}


def conclude(
    series: Series, settings: Settings, job: Job | None = None, earlier: Analysis | None = None
) -> Analysis:
    """Test a series, and word the verdict. Whatever holds of an `earlier` analysis is kept."""
    job = job or Job()
    testing = replace(job.part(0, _SHARE_OF_THE_TESTS), on_partial=job.on_partial)
    analysis = analyse(series, settings, testing, earlier)
    return concluded(analysis, job.part(_SHARE_OF_THE_TESTS, 1), earlier)


def concluded(analysis: Analysis, job: Job, earlier: Analysis | None = None) -> Analysis:
    """The analysis as it is, if no diagnosis was made or no model can be fitted."""
    verdict = analysis.verdict
    if not (verdict and verdict.diagnosis):
        return analysis
    if isinstance(earlier, Concluded) and earlier.default and _has_the_model_of(analysis, earlier):
        default = earlier.default
    else:
        try:
            default = default_fit(analysis, job)
        except InputError:
            return analysis
    verdict = _with_the_models_sizes(analysis, verdict, default.fit)
    verdict = _with_the_simpler_explanation(analysis, verdict, default.fit)
    worded = replace(analysis, verdict=verdict, modelled_level=_level_of(analysis, default.fit))
    fields: dict[str, Any] = vars(worded) | {"default": default}
    return Concluded(**fields)


def _level_of(analysis: Analysis, fit: Fit) -> ModelledLevel | None:
    if not fit.level.changes:
        return None
    deviations = np.interp(analysis.engine.rows, fit.data.rows, fit.long_run)
    return ModelledLevel(deviations, tuple(fit.fitted_level.last_rows))


def _has_the_model_of(analysis: Analysis, earlier: Analysis) -> bool:
    """Whether all is the same that the default model follows from."""

    def grounds(one: Analysis) -> tuple[object, ...]:
        assert one.verdict
        return one.comparison, one.verdict.diagnosis, one.verdict.rests_on_leverage

    return grounds(analysis) == grounds(earlier)


def _with_the_models_sizes(analysis: Analysis, verdict: Verdict, fit: Fit) -> Verdict:
    if not fit.level.changes:
        return verdict
    measured = [Finding("answer.spells")]
    if diagnosed := diagnosed_candidate(analysis):
        measured += level_movement(analysis, diagnosed)
    visible = visible_change(analysis)
    if visible and "share" in visible.facts and fit.level != Level(period=fit.level.period):
        measured.append(visible)
    own = movement_of(fit)

    def retold(findings: Sequence[Finding]) -> tuple[Finding, ...]:
        if (first := next((k for k, one in enumerate(findings) if one in measured), None)) is None:
            return tuple(findings)
        rest = (one for one in findings[first:] if one not in (*measured, Finding("answer.apart")))
        return (*findings[:first], *own, *rest)

    return replace(verdict, reasons=retold(verdict.reasons), reasoning=retold(verdict.reasoning))


def _with_the_simpler_explanation(analysis: Analysis, verdict: Verdict, fit: Fit) -> Verdict:
    """Neither the diagnosis nor the answer of the test changes, so the test keeps its level."""
    diagnosis, diagnosed = verdict.diagnosis, diagnosed_candidate(analysis)
    if not (diagnosis and diagnosed):
        return verdict
    # A cycle or an episode that was set aside is a change that no level has to draw.
    changes = fit.level.changes or (diagnosis.changes and not diagnosed.level.changes)
    modelled = Diagnosis.of(changes, fit.has_arch)
    if modelled is diagnosis and verdict.headline.kind != _TIE:
        return verdict
    if modelled.has_arch and not verdict.arch and _needs_arch_for_the_lockdowns(analysis, verdict):
        return _with_reasons(verdict, [Finding("answer.arch-for-lockdowns")])
    advice = Finding("advice.use", title(fit).facts)
    said = Finding(f"answer.simplest-{modelled}")
    if not _settles_the_main_doubt(verdict, modelled):
        if (diagnosis, modelled) == (Diagnosis.BOTH, Diagnosis.ARCH):
            # The same doubt about ARCH, without the claim of a change.
            verdict = replace(
                verdict, headline=Finding(verdict.headline.kind.replace("both", "arch"))
            )
        return _with_reasons(verdict, [said, advice])
    kind = _HEADLINES.get((diagnosis, modelled), f"{diagnosis}-or-{modelled}")
    kept = tuple(one for one in verdict.reasons if not one.kind.startswith("rival."))
    rival = verdict.rival if modelled is diagnosis else modelled
    verdict = replace(
        verdict, headline=Finding(f"diagnosis.{kind}"), reasons=kept, fragile=True, rival=rival
    )
    return _with_reasons(verdict, [said, advice])


def _settles_the_main_doubt(verdict: Verdict, modelled: Diagnosis) -> bool:
    """Whether the headline may name the model's explanation, and lose no graver doubt by that."""
    if verdict.headline.kind == _TIE:
        return modelled is not Diagnosis.STEADY
    doubts_arch = verdict.rival is not None and verdict.rival.has_arch != verdict.arch
    if "-by-" in verdict.headline.kind or (doubts_arch and modelled.has_arch == verdict.arch):
        return False
    return verdict.is_decided


def _needs_arch_for_the_lockdowns(analysis: Analysis, verdict: Verdict) -> bool:
    """Whether only the lockdowns, which the tests leave out, speak for ARCH."""
    comparison = analysis.comparison
    assert comparison
    if not comparison.set_aside.lockdowns or (verdict.rival and verdict.rival.has_arch):
        return False
    return not max(comparison.best_of_each_kind, key=lambda one: one.schwarz_criterion).has_arch


def _with_reasons(verdict: Verdict, more: Sequence[Finding]) -> Verdict:
    """After the answers on the variance and on ARCH, and before any dissent."""
    dissent = [one for one in verdict.reasons if one.kind.startswith(DISSENT)]
    reasons = (*(one for one in verdict.reasons if one not in dissent), *more, *dissent)
    return replace(verdict, reasons=reasons, reasoning=(*verdict.reasoning, more[0]))
