"""What an analysis tested, in a line; its checks and coefficients; and its values by date."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from core.analysis.checks import Checks
from core.analysis.exploration import Coefficient
from core.analysis.result import Analysis, VarianceFit
from core.arrays import Floats, Ints
from core.data.periods import Frequency
from core.document.table import Cell, Row, Table
from core.engine.settings import MODEL, SETTINGS
from core.options import Switch
from core.preparation.sample import Sample, index_to_replace
from core.text import listed
from core.wording.numbers import p_text, percent, size_text, window_text
from core.wording.sentences import sentence

# The level at which a check gets a star.
STARRED = 0.05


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
            model.append("no " * (not getattr(settings, name)) + own.title.lower())
    residuals = f"{analysis.n:,} residuals, {sample.series[analysis.engine.rows].span}"
    return " · ".join([analysis.series.label, transform_text(sample), ", ".join(model), residuals])


def checks_table(checks: Checks) -> Table:
    """A page names what each looks for, since a test that misses it has not shown its absence."""
    lags = checks.adequacy.lags
    described = (
        (
            "The residuals are uncorrelated",
            "Autocorrelation left in the residuals",
            f"Ljung-Box, {lags} lags",
            checks.adequacy,
        ),
        (
            "The variance is constant",
            "A lasting change in the variance",
            "CUSUM of squares (κ₂)",
            checks.constant_variance,
        ),
        ("No seasonal mean is left", "A seasonal mean", "F test", checks.seasonal_mean),
        (
            "The variance is not seasonal",
            "A seasonal variance",
            "Levene’s test",
            checks.seasonal_variance,
        ),
    )
    rows, page_rows = [], []
    for hypothesis, sought, method, check in described:
        if check:
            p_value = Cell(p_text(check.p_value), check.p_value, check.p_value <= STARRED)
            numbers = Cell.number(check.statistic, ".2f").quiet, p_value
            rows.append(Row.of(hypothesis, method, *numbers))
            page_rows.append(Row.of(sought, method, *numbers))
    sources = ["Ljung and Box (1978)", "Sansó, Aragó and Carrion-i-Silvestre (2004)"]
    if checks.seasonal_variance:
        sources.append("Levene (1960)")
    notes = (
        "* significant at the 5% level. All but the CUSUM are on the standardised residuals. See "
        f"{listed(sources)}.",
    )
    title, columns = "Checks on the residuals", ("Test", "Statistic", "p-value")
    page_form = Table(title, ("Looks for", *columns), tuple(page_rows), notes)
    return Table(title, ("Hypothesis", *columns), tuple(rows), notes, page_form)


def coefficients_table(coefficients: Sequence[Coefficient]) -> Table:
    rows, page_rows = [], []
    for name, ols, ols_error, als, als_error in coefficients:
        first, second = _estimate(ols, ols_error), _estimate(als, als_error)
        rows.append(Row.of(name, *first[:2], *second[:2], first[2], second[2]))
        page_rows.append(Row.of(name, *first, *second))
    notes = (
        "Weighted least squares divides each value by its estimated standard deviation. Standard "
        "errors are those of White (1980), valid under changing variance and under ARCH. "
        f"* differs from 0 at the {percent(STARRED)} level.",
    )
    title, error = "Coefficients of the autoregression", "Std. error"
    on_a_page = ("Term", "Least squares", error, "p-value", "Weighted", error, "p-value")
    columns = ("Term", "Least squares", error, "Weighted", error, "Least squares, p", "Weighted, p")
    return Table(
        title, columns, tuple(rows), notes, Table(title, on_a_page, tuple(page_rows), notes)
    )


def _estimate(value: float, error: float) -> tuple[Cell, Cell, Cell]:
    """With its standard error and its two-sided p-value."""
    p_cell = Cell("")
    if error:
        p_value = math.erfc(abs(value / error) / math.sqrt(2))
        p_cell = Cell(p_text(p_value), p_value, p_value <= STARRED)
    return Cell(size_text(value), value), Cell(size_text(error), error).quiet, p_cell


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
        (
            f"As tested ({sample.transform.label})",
            column(sample.source_rows, sample.adjusted.values),
        ),
        (residual, column(fitted, fit.residuals)),
        (variance, column(fitted, fit.variance)),
        ("Standardised residual", column(fitted, fit.residuals / np.sqrt(fit.variance))),
    ]
    if sample.adjustment:
        effects = sample.adjustment.effects
        columns.append(("Seasons and calendar, taken out", column(sample.source_rows, effects)))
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
