"""The regimes, checks and forecast of a fitted model, and its values by date."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from core.arrays import Floats
from core.data.periods import Frequency, span_name
from core.document.table import Cell, Row, Table
from core.model.result import Model
from core.presentation.analysis_tables import STARRED, dated_cells
from core.stats.checks import Check
from core.text import capitalised
from core.wording.numbers import p_text, size_text
from core.wording.sentences import say, sentence

BLANK = Cell("")
_LARGEST_IN_FULL = 1e9
# The steps of a forecast that a page shows, beside its last.
_STEPS_SHOWN = (1, 2, 5, 10, 50, 250)


def size_cell(value: float | None, digits: int = 4) -> Cell:
    return BLANK if value is None else Cell(size_text(value, digits), value)


def _size_column(values: Floats) -> list[Cell]:
    """With as many decimals as give the smallest three digits."""
    smallest = size_text(float(values.min()))
    if "e" in smallest or values.max() >= _LARGEST_IN_FULL:
        return [size_cell(value, 3) for value in values.tolist()]
    spec = f",.{len(smallest.partition('.')[2])}f"
    return [Cell.number(value, spec) for value in values.tolist()]


def check_cell(check: Check) -> Cell:
    return Cell(p_text(check.p_value), check.p_value, check.p_value <= STARRED)


def regimes_table(model: Model) -> Table:
    fit, frequency, rows = model.fit, model.frequency, []
    edges, breaks = (0, *fit.level.breaks, len(fit.data)), fit.breaks
    for k, (first, stop) in enumerate(pairwise(edges)):
        span = span_name(fit.data.period(first), fit.data.period(stop - 1), frequency)
        change, ends = BLANK, ""
        if k:
            change = Cell.number(100 * (breaks[k - 1].ratio - 1), "+.0f")
        if k < len(breaks):
            _, earliest, latest, _ = breaks[k]
            ends = span_name(earliest, latest, frequency) if earliest and latest else "given"
        rows.append(Row.of(span, size_cell(fit.regime_deviations[k], 3), change, ends))
    columns = ("Regime", "Std. deviation", "Change, %", "Its end, 95% range")
    note = "The standard deviation of the residuals in each regime, and its change at the start."
    if fit.data.set_aside.outliers:
        note += " Values that the diagnosis sets aside do not count."
    table = Table("Regimes of the long-run level", columns, tuple(rows), (note,))
    return table.headed_on_a_page(*columns[:-1], "95% range of its end")


def adequacy_table(model: Model) -> Table:
    fit = model.fit
    arch, correlation, bias = fit.arch_left, fit.correlation_left, fit.sign_bias
    described = (
        ("No ARCH is left", f"{arch.lags} lags of the squares", arch),
        ("No autocorrelation is left", f"{correlation.lags} lags of the values", correlation),
        ("No sign bias", "whether the last was a fall", bias.sign),
        ("No negative size bias", "the size of a fall", bias.negative_size),
        ("No positive size bias", "the size of a rise", bias.positive_size),
        ("No sign or size bias", "all three", bias.joint),
    )
    rows = tuple(
        Row.of(hypothesis, on, Cell.number(check.statistic, ".2f").quiet, check_cell(check))
        for hypothesis, on, check in described
    )
    columns = ("Hypothesis", "On", "Q", "p-value")
    table = Table("Adequacy of the model", columns, rows, (sentence("model.checks"),))
    return table.headed_on_a_page("Hypothesis", "On", "Statistic", "p-value")


def forecast_table(model: Model) -> Table:
    forecast, count = model.forecast, model.periods_a_year
    volatility, lower, upper = np.sqrt(forecast.variances)
    columns = {"Volatility": volatility, "95% from": lower, "to": upper}
    columns |= {"Annualised": volatility * count**0.5} if count else {}
    columns["Variance"] = forecast.variances.variance
    steps = (period or f"+{step}" for step, period in enumerate(forecast.periods, 1))
    rows = tuple(map(Row.of, steps, *map(_size_column, columns.values())))
    notes = (forecast_method(model), *_annualising(model))
    time = "Row" if model.frequency is Frequency.UNDATED else "Date"
    return Table("Forecast of the volatility", (time, *columns), rows, notes)


def forecast_method(model: Model) -> str:
    """With what it assumes of each regressor."""
    method = sentence("forecast.method-moving" if model.fit.level.window else "forecast.method")
    return " ".join([method, *(say(one, model) for one in model.forecast.assumptions)])


def _annualising(model: Model) -> tuple[str, ...]:
    count = model.periods_a_year
    return (sentence("model.annualised", count=count),) if count else ()


def main_forecast_table(model: Model) -> Table:
    """The same, of which a page has a few steps."""
    table = forecast_table(model)
    rows = tuple(
        Row.of(row.cells[0], Cell.number(step, "d"), *row.cells[1:-1])
        for step, row in enumerate(table.rows, 1)
        if step in _STEPS_SHOWN or step == len(table.rows)
    )
    time, *volatilities, _ = table.columns
    columns = (time, f"{capitalised(model.frequency.unit)}s ahead", *volatilities)
    return replace(table, page_form=Table(table.title, columns, rows, _annualising(model)))


def by_date(model: Model, name: str = "Model") -> dict[str, list[Cell]]:
    """Columns with a cell for each period of the sample. Those that were set aside are empty."""
    fit, length = model.fit, len(model.sample.source)
    rows = model.sample.source_rows[fit.data.rows]
    columns = {
        "residual": fit.residuals,
        "long-run std. deviation": fit.long_run,
        "variance": fit.volatility**2,
        "standardised residual": fit.standardised,
    }
    return {
        f"{name}: {what}": dated_cells(length, rows, values) for what, values in columns.items()
    }
