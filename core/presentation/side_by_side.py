"""Several analyses in one table, a column each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from core.analysis.catalogue import TESTS
from core.analysis.result import Analysis, Diagnosis
from core.analysis.settings import Settings
from core.document.table import Cell, Row, Table
from core.model.fit import Fit
from core.model.result import Model
from core.presentation.analysis_tables import family_heading, p_cell, statistic_cell
from core.presentation.names import is_in_doubt
from core.wording.numbers import percent, persistence_text

_UNCLEAR = "unclear"
_MOST_BREAKS_NAMED = 2


class Column(NamedTuple):
    """That of an analysis without current results is empty."""

    name: str
    settings: Settings
    analysis: Analysis | None
    model: Model | None


def _answers(analysis: Analysis) -> tuple[str, str]:
    """On the variance and on ARCH. Where the rival diagnosis answers otherwise, it is unclear."""
    verdict = analysis.verdict
    assert verdict

    def of(one: Diagnosis) -> tuple[str, str]:
        return "yes" if one.changes else "not found", "yes" if one.has_arch else "not found"

    if not verdict.diagnosis:
        return "", _UNCLEAR if is_in_doubt(analysis) else "yes" if verdict.arch else "not found"
    if verdict.headline.kind == "diagnosis.changing-or-arch":
        return _UNCLEAR, _UNCLEAR
    pairs = zip(of(verdict.diagnosis), of(verdict.rival or verdict.diagnosis), strict=True)
    variance, arch = (own if own == rivals else _UNCLEAR for own, rivals in pairs)
    return variance, arch


def _breaks(fit: Fit) -> str:
    if len(fit.level.breaks) > _MOST_BREAKS_NAMED:
        return f"{len(fit.level.breaks)} dates"
    return ", ".join(fit.data.period(t - 1) for t in fit.level.breaks)


def _persistence(fit: Fit) -> Cell | str:
    is_known = fit.persistence and fit.is_converged
    return Cell(persistence_text(fit.persistence), fit.persistence) if is_known else ""


_ABOUT: dict[str, dict[str, Callable[[Analysis], Cell | str]]] = {
    "Conclusion": {
        "Changing variance": lambda one: _answers(one)[0],
        "ARCH": lambda one: _answers(one)[1],
        "Warnings": lambda one: Cell.number(len(one.warnings), "d"),
    },
    "Data": {
        "From": lambda one: one.sample.source.period(0),
        "To": lambda one: one.sample.source.period(-1),
        "Transform": lambda one: one.sample.transform.label,
        "AR order": lambda one: Cell.number(one.ar_order, "d"),
        "Residuals": lambda one: Cell.number(one.n, ",d"),
    },
}
_MODEL: dict[str, Callable[[Fit], Cell | str]] = {
    "Long-run level": lambda fit: fit.level.form,
    "Breaks after": _breaks,
    "Short-run swings": lambda fit: fit.dynamics.phrase,
    "Persistence": _persistence,
}


def side_by_side(items: Sequence[Column]) -> Table:
    analyses, models = [item.analysis for item in items], [item.model for item in items]
    rows = []
    for heading, facts in _ABOUT.items():
        rows.append(Row.of(heading, heading=True))
        rows += [Row.of(k, *(fact(a) if a else "" for a in analyses)) for k, fact in facts.items()]
    rows.append(Row.of("Model", heading=True))
    rows += [Row.of(k, *(fact(m.fit) if m else "" for m in models)) for k, fact in _MODEL.items()]
    rows += _test_rows(items)
    levels = {item.settings.level for item in items}
    level = f"the {percent(min(levels))} level" if len(levels) == 1 else "its analysis’s level"
    note = f"* rejects “no ARCH” at {level}, and † marks an unreliable window."
    columns = ("Item", *(item.name for item in items))
    return Table("Analyses side by side", columns, tuple(rows), (note,))


def _test_rows(items: Sequence[Column]) -> Iterator[Row]:
    tests = [t for t in TESTS.values() if any(t in item.settings.chosen_tests for item in items)]
    for heading, family in groupby(tests, family_heading):
        yield Row.of(heading, heading=True)
        for test in family:
            for m in sorted({m for item in items for m in item.settings.lags}):
                pairs = [_numbers(item.analysis, test.id, m) for item in items]
                yield Row.of(f"{test.short or test.label}, m = {m}: p", *(p for p, _ in pairs))
                yield Row.of("    statistic", *(statistic for _, statistic in pairs))


def _numbers(analysis: Analysis | None, test: str, m: int) -> tuple[Cell, Cell]:
    if not (analysis and (result := analysis.result(test, m))):
        return Cell(""), Cell("")
    return p_cell(result, analysis.settings.level), statistic_cell(result)
