"""Fills in the sentences of `resources/sentences.toml`."""

from __future__ import annotations

import tomllib
from collections.abc import Callable
from functools import cache, partial
from string import Formatter
from typing import Any

from core.analysis.result import Analysis
from core.data.periods import place_name, span_name
from core.data.series import Series
from core.data.transforms import TRANSFORMS
from core.engine.catalogue import TESTS
from core.findings import Finding, Fix
from core.model.result import Model
from core.parts.catalogue import DYNAMICS
from core.text import listed
from core.wording.numbers import p_clause, percent, persistence_text, size_text, window_text
from resources import ROOT

# What a sentence is about. It has the unit of time and the results that the facts refer to.
Subject = Analysis | Model | Series | None


@cache
def _read(file: str) -> dict[str, str]:
    by_kind: dict[str, str] = {}
    for name, entry in tomllib.loads((ROOT / file).read_text("utf-8")).items():
        is_table = isinstance(entry, dict)
        by_kind |= {f"{name}.{key}": entry[key] for key in entry} if is_table else {name: entry}
    return by_kind


@cache
def templates() -> dict[str, str]:
    """By the kind of finding, which is a table's name, a dot and a key. Parts word themselves."""
    of_dynamics = {f"dynamics.{key}": dynamics.phrase for key, dynamics in DYNAMICS.items()}
    return _read("sentences.toml") | of_dynamics


def sentence(kind: str, subject: Subject = None, /, **facts: Any) -> str:
    template = templates().get(kind) or _read("retired_sentences.toml")[kind]
    return _Filler(subject).vformat(template, (), facts)


def say(finding: Finding | Fix, subject: Subject) -> str:
    changes = finding.changes if isinstance(finding, Fix) else {}
    return sentence(finding.kind, subject, **changes, **finding.facts)


def headline(analysis: Analysis) -> str:
    assert analysis.verdict
    return say(analysis.verdict.headline, analysis)


def verdict_text(analysis: Analysis) -> str:
    assert analysis.verdict
    return " ".join(say(reason, analysis) for reason in analysis.verdict.reasons)


def reasoning_text(analysis: Analysis) -> str:
    assert analysis.verdict
    return " ".join(say(step, analysis) for step in analysis.verdict.reasoning)


def warning_texts(analysis: Analysis) -> list[str]:
    return [say(warning, analysis) for warning in analysis.warnings]


class _Filler(Formatter):
    def __init__(self, subject: Any) -> None:
        self._subject = subject
        self._series = subject.sample.series if isinstance(subject, Analysis | Model) else subject

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "span":
            return span_name(value[0], value[1], self._series.frequency)
        spec = format_spec.removesuffix(" or")
        formats: dict[str, Callable[[Any], str]] = {
            "percent": percent,
            "size": size_text,
            "persistence": persistence_text,
            "place": lambda period: place_name(period, self._series.frequency),
            "window": lambda window: window_text(window, self._series.frequency),
            # After “the next” or “the last”, where one day is just “day”.
            "next": lambda count: window_text(count, self._series.frequency).removeprefix("1 "),
            "transform": lambda name: TRANSFORMS[name].label,
            "label": lambda test: TESTS[test].label,
            "short": lambda test: TESTS[test].short,
            "name": lambda test: TESTS[test].name,
            "spell": self._spell,
            "words": sentence,
            "p": self._p,
            "cited": self._cited,
            "replaced": self._replaced,
        }
        values = value if isinstance(value, tuple | list) else [value]
        texts = map(formats.get(spec, lambda one: format(one, spec)), values)
        return listed(dict.fromkeys(texts), "and" if spec == format_spec else "or")

    def _spell(self, spell: str) -> str:
        first, last = spell.split("/")
        return span_name(first, last, self._series.frequency)

    def _p(self, fact: str | float) -> str:
        """That of a test, by its id, or that of a check."""
        if not isinstance(fact, str):
            return p_clause(fact)
        result = self._subject.result(fact)
        return p_clause(result.p_value, result.draws, self._subject.settings.level)

    def _cited(self, test: str) -> str:
        result = self._subject.result(test)
        cite = partial(sentence, test=test, m=result.m)
        if result.remark:
            return cite("result.cited-with-remark", self._subject, remark=sentence(result.remark))
        return cite("result.cited", self._subject)

    def _replaced(self, period: str) -> str:
        (change,) = (one for one in self._subject.sample.replacements if one.period == period)
        return f"{period} ({change.original:.6g} → {change.value:.6g})"
