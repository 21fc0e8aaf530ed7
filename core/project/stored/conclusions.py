"""An analysis's results and findings, stored with the sentences that they came to."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from core.analysis.result import Analysis, Verdict
from core.engine.catalogue import LEVERAGE
from core.engine.settings import SETTINGS
from core.findings import AS_WRITTEN, Finding, Fix
from core.project.stored import schema
from core.wording.sentences import headline, reasoning_text, say, verdict_text

# What wording a finding raises if this release has no sentence that fits it.
WORDING_ERRORS = (LookupError, TypeError, ValueError, AttributeError)


def conclusion_fields(analysis: Analysis) -> dict[str, Any]:
    """For `schema.CONCLUSION`."""
    assert analysis.verdict
    return {
        "results": analysis.results,
        "verdict": analysis.verdict,
        "findings": schema.FINDINGS.write(vars(analysis.verdict) | {"warnings": analysis.warnings}),
        "words": _words(analysis),
    }


def with_conclusion(analysis: Analysis, fields: dict[str, Any]) -> Analysis:
    """With the stored findings if this release can word them all, and else the stored words."""
    results, settings = fields["results"], analysis.settings
    expected = {(test.id, m) for test in settings.chosen_tests for m in settings.lags}
    present = {(result.test, result.m) for result in results}
    # Older formats have the default set of tests without the one for leverage.
    if present not in (expected, {(test, m) for test, m in expected if test != LEVERAGE}):
        raise ValueError("the results are not those of the settings")

    def concluded(warnings: tuple[Finding, ...], **findings: Any) -> Analysis:
        changed = {name for warning in warnings for fix in warning.fixes for name in fix.changes}
        if not changed <= SETTINGS.keys():
            raise ValueError("a fix changes an unknown setting")
        verdict = Verdict(**fields["verdict"], **findings)
        whole = replace(analysis, results=results, verdict=verdict, warnings=warnings)
        _words(whole)  # It raises now, not on screen.
        return whole

    try:
        return concluded(**schema.FINDINGS.read(fields["findings"]))
    except WORDING_ERRORS:
        words = fields["words"]
        return concluded(
            tuple(map(_warning_as_written, words["warnings"])),
            headline=as_written(words["headline"]),
            reasons=(as_written(words["text"]),),
            reasoning=(as_written(words["reasoning"]),) if words["reasoning"] else (),
        )


def as_written(text: str, *fixes: Fix) -> Finding:
    """A finding that is a sentence already."""
    return Finding(AS_WRITTEN, {"text": text}, fixes)


def _warning_as_written(stored: dict[str, Any]) -> Finding:
    fixes = (Fix(AS_WRITTEN, fix["changes"], {"text": fix["label"]}) for fix in stored["fixes"])
    return as_written(stored["text"], *fixes)


def _words(analysis: Analysis) -> dict[str, Any]:
    warnings = []
    for warning in analysis.warnings:
        fixes = [{"label": say(fix, analysis), "changes": fix.changes} for fix in warning.fixes]
        warnings.append({"text": say(warning, analysis), "fixes": fixes})
    return {
        "headline": headline(analysis),
        "text": verdict_text(analysis),
        "reasoning": reasoning_text(analysis),
        "warnings": warnings,
    }
