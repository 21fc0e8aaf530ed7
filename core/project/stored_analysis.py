"""A finished analysis in a project file: its findings, and the sentences that they came to."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from core.analysis.result import Analysis, Result, Verdict
from core.analysis.run import outline
from core.analysis.settings import Settings
from core.data.series import Series
from core.findings import AS_WRITTEN, Finding
from core.jobs import Job
from core.project.records import from_json, to_json
from core.wording.sentences import headline, reasoning_text, say, verdict_text


def stored_analysis(analysis: Analysis) -> dict[str, Any]:
    verdict = analysis.verdict
    assert verdict
    return {
        "results": [to_json(result, without=("null",)) for result in analysis.results],
        "verdict": to_json(verdict, without=("headline", "reasons", "reasoning"))
        | {"headline": headline(analysis), "text": verdict_text(analysis)},
        "notices": [
            {
                "text": say(warning, analysis),
                "fixes": [
                    {"label": say(fix, analysis), "changes": to_json(fix.changes)}
                    for fix in warning.fixes
                ],
            }
            for warning in analysis.warnings
        ],
        "findings": to_json(
            {
                "headline": verdict.headline,
                "reasons": verdict.reasons,
                "reasoning": verdict.reasoning,
                "warnings": analysis.warnings,
            }
        ),
    }


def restored_analysis(
    stored: dict[str, Any], series: Series, settings: Settings, job: Job
) -> Analysis:
    """The stored results, around fits that are worked out again for the plots."""
    results = from_json(tuple[Result, ...], stored["results"])
    expected = {(test.id, m) for test in settings.chosen_tests for m in settings.lags}
    if {(r.test, r.m) for r in results if 0 < r.p_value <= 1} != expected:
        raise ValueError("the results are not those of the settings")
    analysis = replace(outline(series, settings, job), results=results)
    try:
        return _with_findings(analysis, stored["verdict"], stored["findings"])
    except (LookupError, TypeError, ValueError, AttributeError):
        # The file has no findings, or some of a kind that this release has no words for.
        return _with_findings(analysis, stored["verdict"], _as_written(stored))


def _with_findings(analysis: Analysis, verdict: dict[str, Any], found: dict[str, Any]) -> Analysis:
    facts = {name: value for name, value in verdict.items() if name != "text"}
    facts |= {name: value for name, value in found.items() if name != "warnings"}
    analysis = replace(
        analysis,
        verdict=from_json(Verdict, facts),
        warnings=from_json(tuple[Finding, ...], found["warnings"]),
    )
    # These raise now, not on screen, if the findings cannot be put in words.
    stored_analysis(analysis), reasoning_text(analysis)
    return analysis


def _as_written(stored: dict[str, Any]) -> dict[str, Any]:
    def written(text: str, **more: Any) -> dict[str, Any]:
        return {"kind": AS_WRITTEN, "facts": {"text": from_json(str, text)}, **more}

    return {
        "headline": written(stored["verdict"]["headline"]),
        "reasons": [written(stored["verdict"]["text"])],
        "warnings": [
            written(
                notice["text"],
                fixes=[written(fix["label"], changes=fix["changes"]) for fix in notice["fixes"]],
            )
            for notice in stored["notices"]
        ],
    }
