"""An analysis as the JSON of the command line. Keys may be added, but never renamed or removed."""

from __future__ import annotations

from typing import Any

from core.analysis.result import Analysis, Result
from core.presentation.break_test import dated_break_test
from core.presentation.diagnosis import left_out_document, left_out_of_the_test, set_aside_entries
from core.presentation.preparation import (
    preparation_document,
    set_aside_texts,
)
from core.wording.sentences import headline, reasoning_text, sentence, verdict_text, warning_texts


def analysis_document(analysis: Analysis) -> dict[str, Any]:
    verdict, sample = analysis.verdict, analysis.sample
    assert verdict is not None
    break_test = dated_break_test(analysis)
    return {
        "series": analysis.series.name,
        "transform": analysis.transform,
        "transform_reason": sample.reason and sentence(sample.reason),
        "first_period": sample.source.period(0),
        "last_period": sample.source.period(-1),
        "replaced": [
            {"period": change.period, "original": change.original, "value": change.value}
            for change in sample.replacements
        ],
        "preparation": preparation_document(sample),
        "n": analysis.n,
        "ar_order": analysis.ar_order,
        "verdict": {
            "arch": verdict.arch,
            "test": verdict.test,
            "m": verdict.m,
            "text": verdict_text(analysis),
            "borderline": verdict.borderline,
            "fragile": verdict.fragile,
            "diagnosis": verdict.diagnosis,
            "rival": verdict.rival,
            "headline": headline(analysis),
            "reasoning": reasoning_text(analysis) or None,
            "decided": verdict.is_decided,
        },
        "break_test": break_test._asdict() if break_test else None,
        "set_aside": [entry._asdict() for entry in set_aside_entries(analysis)],
        "left_out": left_out_document(left_out_of_the_test(analysis)),
        "set_aside_text": " ".join(set_aside_texts(analysis.set_aside, sample)),
        "results": [result_document(result) for result in analysis.results],
        "warnings": warning_texts(analysis),
    }


def result_document(result: Result) -> dict[str, Any]:
    keys = ("test", "m", "statistic", "p_value", "bandwidth", "draws", "gamma", "unreliable")
    return {key: getattr(result, key) for key in keys}
