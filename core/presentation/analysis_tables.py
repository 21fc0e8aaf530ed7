"""The tables of one analysis."""

from __future__ import annotations

from collections.abc import Sequence

from core.about import NAME
from core.analysis.catalogue import ArchTest
from core.analysis.checks import Checks
from core.analysis.exploration import Coefficient
from core.analysis.prepare import Sample
from core.analysis.result import Analysis, Result, VarianceFit
from core.analysis.settings import MODEL, SETTINGS
from core.data.periods import Frequency
from core.document.table import Cell, Row, Table
from core.options import Switch
from core.wording.numbers import p_text, percent, window_number, window_text
from core.wording.sentences import sentence

PENDING = Cell("…")
FIRST_P_COLUMN = 2


def transform_text(sample: Sample) -> str:
    return sample.transform.label + (f" (auto: {sentence(sample.reason)})" if sample.reason else "")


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
    residuals = f"{analysis.n:,} residuals, {sample.series[analysis.ar_order :].span}"
    return " · ".join([analysis.series.name, transform_text(sample), ", ".join(model), residuals])


def results_table(analysis: Analysis) -> Table:
    """p-values by test and m. Those of an unfinished analysis are dots."""
    settings = analysis.settings
    rows = []
    for heading, standard in (
        ("Allowing for changing variance", False),
        ("Assuming constant variance", True),
    ):
        tests = [test for test in settings.chosen_tests if test.is_standard == standard]
        if tests:
            rows.append(Row.of(heading, heading=True))
            rows.extend(_result_row(analysis, test) for test in tests)
    note = f"p-values; * rejects “no ARCH” at the {percent(settings.level)} level."
    if any(test.is_resampled for test in settings.chosen_tests):
        smallest = p_text(1 / (settings.draws + 1), settings.draws).removeprefix("≤ ")
        note += f" Resampled ones use {settings.draws:,} draws, so the smallest is {smallest}."
    columns = ("Test", "Window", *(f"m = {m}" for m in settings.lags), "Note")
    return Table(f"ARCH tests: {analysis.series.name}", columns, tuple(rows), (note,))


def p_cell(result: Result, level: float) -> Cell:
    text = p_text(result.p_value, result.draws, level)
    details = f"Statistic {result.statistic:.6g}, p = {result.p_value:.4g}"
    if result.bandwidth:
        details += f", bandwidth b = {result.bandwidth:.4g}"
    if result.gamma:
        details += f", γ = {result.gamma:.4g}"
    return Cell(text, result.p_value, result.p_value <= level, details)


def _result_row(analysis: Analysis, test: ArchTest) -> Row:
    settings = analysis.settings
    results = [analysis.result(test.id, m) for m in settings.lags]
    found = [result for result in results if result]
    windows = sorted({result.window for result in found if result.window})
    window = window_text(windows[-1], analysis.series.frequency) if windows else ""
    if windows and window_number(windows[0]) != window_number(windows[-1]):
        window = f"{window_number(windows[0])} to {window}"
    remarks = [sentence("result.decides")] if test is settings.deciding_test else []
    remarks += [sentence("result.ours")] * (test.source == NAME)
    remarks += dict.fromkeys(sentence(result.remark) for result in found if result.remark)
    origin = f"In the paper: {test.notation}" if test.notation else f"From {test.source}"
    p_values = (p_cell(result, settings.level) if result else PENDING for result in results)
    name = Cell(test.label, tooltip=origin + ", not the paper" * (not test.notation))
    return Row.of(name, window, *p_values, "; ".join(remarks), key=test.id)


def checks_table(checks: Checks) -> Table:
    lags = checks.adequacy.lags
    described = (
        ("The residuals are uncorrelated", f"Ljung-Box on u/ĥ, {lags} lags", checks.adequacy),
        ("The variance is constant", "CUSUM of squares (κ₂)", checks.constant_variance),
        ("No seasonal mean is left", "F test on u/ĥ", checks.seasonal_mean),
        ("The variance is not seasonal", "Levene’s test on u/ĥ", checks.seasonal_variance),
    )
    rows = []
    for hypothesis, method, check in described:
        if check:
            p_value = Cell(p_text(check.p_value), check.p_value, check.p_value <= 0.05)
            rows.append(Row.of(hypothesis, method, Cell.number(check.statistic), p_value))
    note = "* rejected at the 5% level. If the variance is constant, the standard tests are valid."
    return Table("Checks", ("Hypothesis", "Test", "Statistic", "p-value"), tuple(rows), (note,))


def coefficients_table(coefficients: Sequence[Coefficient]) -> Table:
    rows = tuple(Row.of(name, *map(Cell.number, numbers)) for name, *numbers in coefficients)
    note = (
        "Standard errors are White’s, valid under changing variance and under ARCH."
        if rows
        else "The model has no coefficients: the series is tested as it is."
    )
    return Table("Coefficients", ("Term", "OLS", "Std. error", "ALS", "Std. error"), rows, (note,))


def series_table(analysis: Analysis, fit: VarianceFit | None = None) -> Table:
    """The sample by date. The first rows lack what the transform and the lags use up."""
    sample, fit = analysis.sample, fit or analysis.fits[0]
    source, length = sample.source, len(sample.source)
    columns = {
        "As read": source.values,
        f"As tested ({sample.transform.label})": sample.series.values,
        "Residual": fit.residuals,
        f"Variance (window of {window_text(fit.window, source.frequency)})": fit.variance,
        "Standardised residual": fit.residuals / fit.variance**0.5,
    }
    if analysis.settings.seasonal_variance:
        columns = {
            name.replace("Residual", "Residual over its seasonal factor"): v
            for name, v in columns.items()
        }
    cells = [
        [Cell("")] * (length - len(values)) + [Cell(format(v, ".6g"), v) for v in values.tolist()]
        for values in columns.values()
    ]
    if replaced := {change.period: change.original for change in sample.replacements}:
        originals = (replaced.get(source.period(t)) for t in range(length))
        cells.append([Cell("") if v is None else Cell.number(v, ".6g") for v in originals])
    rows = tuple(Row.of(source.period(t), *own) for t, own in enumerate(zip(*cells, strict=True)))
    time = "Row" if source.frequency is Frequency.UNDATED else "Date"
    names = (time, source.name, *list(columns)[1:], *["Before replacement"] * bool(replaced))
    return Table(f"{source.name}: residuals and variance", names, rows)
