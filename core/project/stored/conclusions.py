"""An analysis's results and findings, stored with the sentences that they came to."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from core.analysis.result import Analysis
from core.analysis.settings import SETTINGS
from core.findings import AS_WRITTEN, Finding, Fix
from core.project.stored import schema
from core.wording.sentences import headline, reasoning_text, say, verdict_text

# What wording a finding raises if this release has no sentence that fits it.
UNSPEAKABLE = (LookupError, TypeError, ValueError, AttributeError)


def conclusion_parts(analysis: Analysis) -> dict[str, Any]:
    verdict = analysis.verdict
    assert verdict
    findings = {name: getattr(verdict, name) for name in ("headline", "reasons", "reasoning")}
    return {
        "results": analysis.results,
        "verdict": verdict,
        "findings": schema.FINDINGS.write(findings | {"warnings": analysis.warnings}),
        "words": _words(analysis),
    }


def with_conclusion(analysis: Analysis, parts: dict[str, Any]) -> Analysis:
    results, settings = parts["results"], analysis.settings
    expected = {(test.id, m) for test in settings.chosen_tests for m in settings.lags}
    if {(r.test, r.m) for r in results} != expected:
        raise ValueError("the results are not those of the settings")

    def concluded(warnings: tuple[Finding, ...], **findings: Any) -> Analysis:
        if any(fix.changes.keys() - SETTINGS.keys() for one in warnings for fix in one.fixes):
            raise ValueError("a fix changes an unknown setting")
        verdict = parts["verdict"](**findings)
        found = replace(analysis, results=results, verdict=verdict, warnings=warnings)
        _words(found)  # It raises now, not on screen.
        return found

    try:
        return concluded(**schema.FINDINGS.read(parts["findings"]))
    except UNSPEAKABLE:
        words = parts["words"]
        return concluded(
            tuple(map(_notice, words["warnings"])),
            headline=as_written(words["headline"]),
            reasons=(as_written(words["text"]),),
            reasoning=tuple(map(as_written, filter(None, [words["reasoning"]]))),
        )


def as_written(text: str, *fixes: Fix) -> Finding:
    return Finding(AS_WRITTEN, {"text": text}, fixes)


def _notice(stored: dict[str, Any]) -> Finding:
    fixes = (Fix(AS_WRITTEN, fix["changes"], {"text": fix["label"]}) for fix in stored["fixes"])
    return as_written(stored["text"], *fixes)


def _words(analysis: Analysis) -> dict[str, Any]:
    return {
        "headline": headline(analysis),
        "text": verdict_text(analysis),
        "reasoning": reasoning_text(analysis),
        "warnings": [
            {
                "text": say(warning, analysis),
                "fixes": [{"label": say(f, analysis), "changes": f.changes} for f in warning.fixes],
            }
            for warning in analysis.warnings
        ],
    }
