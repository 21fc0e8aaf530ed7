"""A description as tables and as JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from core.analysis.description import Description, UnitRoots
from core.analysis.result import Analysis
from core.data.series import Series
from core.document.page import Detail
from core.document.report import Block
from core.document.table import Cell, Row, Table
from core.jobs import Job
from core.preparation.patterns import seasonal_pattern
from core.presentation.description_figures import as_described
from core.presentation.model_tables import size_cell
from core.presentation.preparation import (
    data_notices,
    preparation_document,
)
from core.stats.checks import Check
from core.stats.description import Moments, moments
from core.wording.numbers import p_text, percent
from core.wording.sentences import sentence

_BLANK = Cell("")
_MOMENTS = ("n", "Mean", "Std. dev.", "Skewness", "Kurtosis", "Minimum", "Maximum")


class DescriptiveTest(NamedTuple):
    """`lags` is None for a test that has none."""

    test: str
    statistic: float
    p_value: float
    lags: int | None


def _checks(description: Description) -> dict[str, Check | None]:
    """By their ids, which programs read."""
    checks = {
        "jarque-bera": description.moments.jarque_bera,
        "ljung-box": description.ljung_box,
        "ljung-box-robust": description.robust_portmanteau,
    }
    for roots in description.unit_roots:
        suffix = "-level" if roots.is_before_differencing else ""
        suffix += "-trend" if roots.has_trend else ""
        for test, check in (("adf", roots.adf), ("adf-wild", roots.wild), ("kpss", roots.kpss)):
            checks[test + suffix] = check
    return checks


def descriptive_tests(description: Description) -> list[DescriptiveTest]:
    """Those that could be run."""
    return [
        DescriptiveTest(test, c.statistic, c.p_value, None if test == "jarque-bera" else c.lags)
        for test, c in _checks(description).items()
        if c
    ]


def description_warnings(description: Description) -> list[str]:
    """On the data themselves."""
    return [notice.words for notice in data_notices(description.sample)]


def description_document(description: Description) -> dict[str, Any]:
    sample, figures = description.sample, description.moments
    tests = (
        {key: value for key, value in test._asdict().items() if value is not None}
        for test in descriptive_tests(description)
    )
    return {
        "series": sample.series.name,
        "transform": sample.transform.id,
        "first_period": sample.series.period(0),
        "last_period": sample.series.period(-1),
        "n": figures.n,
        "mean": figures.mean,
        "sd": figures.deviation,
        "skewness": figures.skewness,
        "kurtosis": figures.kurtosis,
        "min": figures.minimum,
        "max": figures.maximum,
        "tests": list(tests),
        "preparation": preparation_document(sample),
        "warnings": description_warnings(description),
    }


def _statistic_cell(statistic: float) -> Cell:
    size = abs(statistic)
    return Cell.number(statistic, ".2f" if size < 1e3 else ",.0f" if size < 1e7 else ".1e").quiet


def _pair(check: Check | None, level: float, draws: int | None = None) -> tuple[Cell, Cell]:
    if check is None:
        return _BLANK, _BLANK
    text = p_text(check.p_value, draws, level)
    return _statistic_cell(check.statistic), Cell(text, check.p_value, check.p_value <= level)


def _moment_cells(figures: Moments) -> list[Cell]:
    shape = (figures.skewness, figures.kurtosis)
    return [
        Cell.number(figures.n, ",d"),
        *(size_cell(size, 3) for size in (figures.mean, figures.deviation)),
        *(_BLANK if value is None else Cell.number(value, ".2f") for value in shape),
        *(size_cell(size, 3) for size in (figures.minimum, figures.maximum)),
    ]


def summary_table(named: Iterable[tuple[str, Series]], level: float) -> Table:
    """A row for each series that has a finite value."""
    rows = []
    for name, series in named:
        if len(values := series.values[np.isfinite(series.values)]):
            figures = moments(values)
            cells = *_moment_cells(figures), *_pair(figures.jarque_bera, level)
            rows.append(Row.of(name, *cells, key=series.id))
    columns, notes = ("Series", *_MOMENTS), (sentence("data.summary-note", level=level),)
    page_form = Table("Summary statistics", (*columns, "", "Jarque-Bera"), tuple(rows), notes)
    whole = (*columns, "Jarque-Bera, stat.", "Jarque-Bera, p")
    return replace(page_form, columns=whole, page_form=page_form)


def summary_detail(named: Sequence[tuple[str, Analysis]]) -> Detail:
    """For at least one analysis. Stars are at the first one's level."""

    def blocks(_: Job) -> list[Block]:
        tested = ((name, analysis.sample.adjusted) for name, analysis in named)
        return [summary_table(tested, named[0][1].settings.level)]

    return Detail("summary", "Summary statistics, as tested", blocks, tuple(named))


def _heading(roots: UnitRoots, description: Description) -> str:
    if roots.has_trend:
        return "With a trend"
    if not roots.is_before_differencing:
        return as_described(description.sample)
    return "Log level" if description.sample.transform.logs else "Level"


def tests_table(description: Description) -> Table:
    """Each classical test, with its version for a changing variance under it."""
    settings, cases = description.settings, description.unit_roots

    def row(name: str, null: str, checks: list[Check | None], **how: Any) -> Row:
        checks += [None] * (len(cases) - len(checks))
        cells = [cell for c in checks for cell in _pair(c, settings.level, how.get("draws"))]
        if how.get("decides") and checks[0]:
            cells[1] = replace(cells[1], is_marked=True)
        return Row.of(name, Cell(null, is_quiet=True), *cells)

    uncorrelated, has_root = "no autocorrelation", "a unit root"
    wild = [roots.wild for roots in cases]
    rows = (
        row("Ljung-Box", uncorrelated, [description.ljung_box]),
        row("Robust portmanteau", uncorrelated, [description.robust_portmanteau], decides=True),
        row("Dickey-Fuller (ADF)", has_root, [roots.adf for roots in cases]),
        row("ADF, wild bootstrap", has_root, wild, draws=settings.draws, decides=True),
        row("KPSS", "no unit root", [roots.kpss for roots in cases]),
    )
    headings = [_heading(roots, description) for roots in cases]
    note = sentence("data.tests-note", level=settings.level)
    if seasonal_pattern(description.sample) is not None:
        note += " " + sentence("data.roots-without-seasons")
    notes = (" ".join([note, *_lags(description)]),)
    title = "Tests for autocorrelation and a unit root"
    on_a_page = ("Test", "Of", *(text for name in headings for text in ("", name)))
    whole = ("Test", "Of", *(f"{name}, {kind}" for name in headings for kind in ("stat.", "p")))
    return Table(title, whole, rows, notes, Table(title, on_a_page, rows, notes))


def _lags(description: Description) -> Iterator[str]:
    told = [f"portmanteau {description.ljung_box.lags}"]
    for name, checks in (
        ("ADF", [roots.adf for roots in description.unit_roots]),
        ("KPSS", [roots.kpss for roots in description.unit_roots]),
    ):
        if lags := [str(check.lags) for check in checks if check]:
            told.append(f"{name} {', '.join(lags if len(set(lags)) > 1 else lags[:1])}")
    yield f"Lags: {'; '.join(told)}."


def descriptions_table(
    described: Iterable[tuple[Series, Description | str]], level: float
) -> Table:
    """A row for each series, with its description or the reason that it has none."""
    tests = {
        "jarque-bera": "Jarque-Bera",
        "ljung-box": "Ljung-Box",
        "ljung-box-robust": "Robust portmanteau",
        "adf": "ADF",
        "adf-wild": "ADF, wild bootstrap",
        "kpss": "KPSS",
    }
    rows, page_rows = [], []
    for series, description in described:
        transform, cells, remark = "", [_BLANK] * (len(_MOMENTS) + 2 * len(tests)), description
        if isinstance(description, Description):
            checks, cells = _checks(description), _moment_cells(description.moments)
            for test in tests:
                draws = description.settings.draws if test == "adf-wild" else None
                cells += _pair(checks[test], level, draws)
            transform = description.sample.transform.label
            remark = " ".join(description_warnings(description))
        rows.append(Row.of(series.label, transform, *cells, str(remark)))
        p_values = cells[len(_MOMENTS) + 1 :: 2]
        page_rows.append(Row.of(series.label, transform, *cells[: len(_MOMENTS)], *p_values))
    title, first = "Summary statistics", ("Series", "Transform", *_MOMENTS)
    numbers = (f"{name}, {kind}" for name in tests.values() for kind in ("stat.", "p"))
    notes = (f"Each test’s p-value. * rejects at the {percent(level)} level.",)
    page_form = Table(title, (*first, *tests.values()), tuple(page_rows), notes)
    return Table(title, (*first, *numbers, "Warnings"), tuple(rows), notes, page_form)
