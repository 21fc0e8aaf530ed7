"""The tables of one analysis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from core.about import NAME, PAPER
from core.analysis.catalogue import RECOMMENDED, ArchTest
from core.analysis.checks import Checks
from core.analysis.exploration import Coefficient
from core.analysis.result import Analysis, Result, VarianceFit
from core.analysis.sample import Sample, index_to_replace
from core.analysis.settings import MODEL, SETTINGS
from core.arrays import Floats, Ints
from core.data.periods import Frequency
from core.document.table import PENDING, Cell, Row, Table
from core.options import Switch
from core.wording.numbers import p_text, percent, window_number, window_text
from core.wording.sentences import sentence


def transform_text(sample: Sample) -> str:
    return sample.transform.label + (f" (auto: {sentence(sample.reason)})" if sample.reason else "")


def describe_briefly(analysis: Analysis) -> str:
    sample = analysis.sample
    parts = (analysis.series.label, sample.source.span, sample.transform.plain_label)
    return " · ".join([*parts, f"AR({analysis.ar_order})"])


def describe(analysis: Analysis) -> str:
    """What was tested, in one line."""
    sample, settings = analysis.sample, analysis.settings
    model = [f"AR({analysis.ar_order})" + (" (auto)" if settings.ar_order is None else "")]
    for name, own in SETTINGS.items():
        if (
            own.group == MODEL
            and isinstance(own.kind, Switch)
            and getattr(settings, name) != own.default
        ):
            model.append("no " * own.default + own.title.lower())
    residuals = f"{analysis.n:,} residuals, {sample.series[analysis.engine.rows].span}"
    return " · ".join([analysis.series.label, transform_text(sample), ", ".join(model), residuals])


def results_table(analysis: Analysis) -> Table:
    """Statistics and p-values by test and m. Those of an unfinished analysis are dots."""
    settings = analysis.settings
    rows = []
    # A project of an older format has no result for a test that came later.
    shown = [t for t in settings.chosen_tests if not analysis.verdict or analysis.result(t.id)]
    for heading, tests in groupby(shown, family_heading):
        rows.append(Row.of(heading, heading=True))
        rows.extend(_result_row(analysis, test) for test in tests)
    note = f"* rejects “no ARCH” at the {percent(settings.level)} level."
    if any(test.is_resampled for test in settings.chosen_tests):
        smallest = p_text(1 / (settings.draws + 1), settings.draws).removeprefix("≤ ")
        note += f" With {settings.draws:,} draws, the smallest resampled p is {smallest}."
    note += " † is unreliable." * any(result.unreliable for result in analysis.results)
    numbers = (f"{kind}, m = {m}" for m in settings.lags for kind in ("Stat.", "p"))
    columns = ("Test", *numbers, "Window", "Note")
    title = f"ARCH tests: {analysis.series.label}"
    narrow = Table(
        title,
        ("Test", *(f"m = {m}" for m in settings.lags), "Window and note"),
        tuple(row if row.heading else _narrowed(row) for row in rows),
        (f"Statistics, with p-values in brackets. {note}",),
    )
    return Table(title, columns, tuple(rows), (note,), narrow)


def _narrowed(row: Row) -> Row:
    name, *numbers, window, note = row.cells
    remarks = "; ".join(filter(None, (window.text, note.text)))
    return Row.of(name, *map(joined, numbers[::2], numbers[1::2]), remarks, key=row.key)


def joined(statistic: Cell, p: Cell) -> Cell:
    return replace(p, text=f"{statistic.text} ({p.text})")


def lags_by_column(analysis: Analysis) -> dict[int, int]:
    """The m of each of `results_table`'s columns of numbers."""
    return dict(enumerate((m for m in analysis.settings.lags for _ in range(2)), 1))


def family_heading(test: ArchTest) -> str:
    if test.is_standard:
        return "Standard tests, which assume a constant variance"
    whose = {NAME: "Our", PAPER: "Patilea and Raïssi’s"}.get(test.source, "Other")
    return f"{whose} tests, which allow for a changing variance"


def statistic_cell(result: Result) -> Cell:
    size = abs(result.statistic)
    return Cell.number(result.statistic, ".2f" if size < 1e3 else ".0f" if size < 1e7 else ".2e")


def p_cell(result: Result, level: float) -> Cell:
    text = "† " * result.unreliable + p_text(result.p_value, result.draws, level)
    details = f"Statistic {result.statistic:.6g}, p = {result.p_value:.4g}"
    if result.bandwidth:
        details += f", window {100 * result.bandwidth:.4g}% of the sample"
    if result.gamma:
        details += f", γ = {result.gamma:.4g}"
    return Cell(text, result.p_value, result.p_value <= level, details)


def _result_row(analysis: Analysis, test: ArchTest) -> Row:
    settings = analysis.settings
    results = [analysis.result(test.id, m) for m in settings.lags]
    found = [result for result in results if result]
    windows = sorted({result.window for result in found if result.window})
    window = window_text(windows[-1], analysis.frequency) if windows else ""
    if windows and window_number(windows[0]) != window_number(windows[-1]):
        window = f"{window_number(windows[0])} to {window}"
    remarks = [sentence("result.decides")] if test is settings.deciding_test else []
    remarks += [sentence("result.recommended")] * (test.id == RECOMMENDED)
    remarks += dict.fromkeys(sentence(result.remark) for result in found if result.remark)
    origin = f"In the paper: {test.notation}" if test.notation else f"From {test.source}"
    numbers = (
        cell
        for one in results
        for cell in ((statistic_cell(one), p_cell(one, settings.level)) if one else [PENDING] * 2)
    )
    name = Cell(test.label, tooltip=f"{test.label}<br>{origin}")
    return Row.of(name, *numbers, window, "; ".join(remarks), key=test.id)


def checks_table(checks: Checks) -> Table:
    lags = checks.adequacy.lags
    described = (
        ("The residuals are uncorrelated", f"Ljung-Box, {lags} lags", checks.adequacy),
        ("The variance is constant", "CUSUM of squares (κ₂)", checks.constant_variance),
        ("No seasonal mean is left", "F test", checks.seasonal_mean),
        ("The variance is not seasonal", "Levene’s test", checks.seasonal_variance),
    )
    rows = []
    for hypothesis, method, check in described:
        if check:
            p_value = Cell(p_text(check.p_value), check.p_value, check.p_value <= 0.05)
            rows.append(Row.of(hypothesis, method, Cell.number(check.statistic), p_value))
    note = (
        "* rejected at the 5% level. All but the CUSUM are on the standardised residuals. If the "
        "variance is constant, the standard tests are valid."
    )
    return Table("Checks", ("Hypothesis", "Test", "Statistic", "p-value"), tuple(rows), (note,))


def coefficients_table(coefficients: Sequence[Coefficient]) -> Table:
    rows = tuple(Row.of(name, *map(Cell.number, numbers)) for name, *numbers in coefficients)
    note = (
        "Weighted is least squares with each value weighted by its estimated variance. Standard "
        "errors are White’s, valid under changing variance and under ARCH."
        if rows
        else "The model has no coefficients: the series is tested as it is."
    )
    columns = ("Term", "Least squares", "Std. error", "Weighted", "Std. error")
    return Table("Coefficients", columns, rows, (note,))


def series_table(analysis: Analysis, fit: VarianceFit | None = None) -> Table:
    """The sample by date. Rows lack what the transform and the lags use up."""
    sample, fit = analysis.sample, fit or analysis.fits[0]
    source, fitted = sample.source, sample.source_rows[analysis.engine.rows]
    residual = "Residual"
    if analysis.settings.seasonal_variance:
        residual = "Residual over its seasonal factor"
    variance = f"Variance (window of {window_text(fit.window, source.frequency)})"
    column = partial(dated_cells, len(source))
    columns = [
        (analysis.series.label, column(np.arange(len(source)), source.values)),
        (f"As tested ({sample.transform.label})", column(sample.source_rows, sample.series.values)),
        (residual, column(fitted, fit.residuals)),
        (variance, column(fitted, fit.variance)),
        ("Standardised residual", column(fitted, fit.residuals / np.sqrt(fit.variance))),
    ]
    if changes := sample.replacements:
        places = np.array([index_to_replace(source, change.period) for change in changes])
        originals = np.array([change.original for change in changes])
        columns.append(("Before replacement", column(places, originals)))
    names, cells = zip(*columns, strict=True)
    rows = tuple(Row.of(source.period(t), *row) for t, row in enumerate(zip(*cells, strict=True)))
    time = "Row" if source.frequency is Frequency.UNDATED else "Date"
    return Table(f"{analysis.series.label}: residuals and variance", (time, *names), rows)


def dated_cells(length: int, rows: Ints, values: Floats) -> list[Cell]:
    """A column with the values in those rows, and blanks elsewhere."""
    cells = [Cell("")] * length
    for row, value in zip(rows.tolist(), values.tolist(), strict=True):
        if math.isfinite(value):
            cells[row] = Cell(format(value, ".6g"), value)
    return cells
