"""Several analyses in one table, a column each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from core.analysis.result import Analysis
from core.document.table import Cell, Row, Table
from core.engine.catalogue import TESTS
from core.engine.settings import Settings
from core.model.fit import Fit
from core.model.result import Model
from core.presentation.compared_volatility import has_outliers, shock_deviation, usual_deviation
from core.presentation.model_tables import size_cell
from core.presentation.names import certainty_words
from core.presentation.results_table import family_heading, p_cell, statistic_cell
from core.stats.description import moments
from core.wording.numbers import percent, persistence_text

_MOST_BREAKS_NAMED = 2
_WITHOUT_OUTLIERS = "Of its shocks, without outliers"


class Column(NamedTuple):
    """That of an analysis without current results is empty."""

    name: str
    settings: Settings
    analysis: Analysis | None
    model: Model | None


def _breaks(fit: Fit) -> str:
    if len(fit.level.breaks) > _MOST_BREAKS_NAMED:
        return f"{len(fit.level.breaks)} dates"
    return ", ".join(fit.data.period(t - 1) for t in fit.level.breaks)


def _persistence(fit: Fit) -> Cell | str:
    is_known = fit.persistence and fit.is_converged
    return Cell(persistence_text(fit.persistence), fit.persistence) if is_known else ""


_ABOUT: dict[str, dict[str, Callable[[Analysis], Cell | str]]] = {
    "Conclusion": {
        "Changing variance": lambda one: certainty_words(one)[0],
        "ARCH": lambda one: certainty_words(one)[1],
        "Warnings": lambda one: Cell.number(len(one.warnings), "d"),
    },
    "Standard deviation": {
        "Of the series, as tested": lambda one: size_cell(
            moments(one.sample.series.values).deviation, 3
        ),
        "Of its shocks": lambda one: size_cell(shock_deviation(one), 3),
        _WITHOUT_OUTLIERS: lambda one: size_cell(usual_deviation(one), 3),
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
    "Dynamics": lambda fit: fit.dynamics.phrase,
    "Persistence": _persistence,
}


def side_by_side(items: Sequence[Column]) -> Table:
    analyses, models = [item.analysis for item in items], [item.model for item in items]
    rows = []
    for heading, facts in _ABOUT.items():
        rows.append(Row.of(heading, heading=True))
        rows += [
            Row.of(name, *(fact(one) if one else "" for one in analyses))
            for name, fact in facts.items()
            if name != _WITHOUT_OUTLIERS or any(map(has_outliers, filter(None, analyses)))
        ]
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
    deciding = {max(item.settings.lags) for item in items}
    for heading, family in groupby(tests, family_heading):
        yield Row.of(heading, heading=True)
        for test in family:
            for m in sorted({m for item in items for m in item.settings.lags}):
                p_values, statistics = zip(
                    *(_numbers(item.analysis, test.id, m) for item in items), strict=True
                )
                name = f"{test.short or test.label}, m = {m}: p"
                yield Row.of(name, *p_values, is_folded=m not in deciding)
                yield Row.of("    statistic", *statistics, is_folded=True)


def _numbers(analysis: Analysis | None, test: str, m: int) -> tuple[Cell, Cell]:
    if not (analysis and (result := analysis.result(test, m))):
        return Cell(""), Cell("")
    p_value = p_cell(result, analysis.settings.level)
    return replace(p_value, is_marked=result is analysis.decided), statistic_cell(result).quiet
