"""The tables of a fitted model."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from core.data.periods import Frequency, span_name
from core.document.table import Cell, Row, Table
from core.model.findings import title
from core.model.fit import Fit, Role
from core.model.result import Model
from core.presentation.analysis_tables import dated_cells
from core.wording.numbers import p_text, persistence_text, size_text
from core.wording.sentences import say, sentence

_BLANK = Cell("")


def size_cell(value: float | None, digits: int = 4) -> Cell:
    return _BLANK if value is None else Cell(size_text(value, digits), value)


def estimates_table(model: Model) -> Table:
    fits = [model.fit]
    if model.plain and model.plain.is_converged:
        fits.append(model.plain)
    sections = {
        "Variance": [
            *_parameter_rows(fits, Role.DYNAMICS),
            *_parameter_rows(fits, Role.ERRORS),
            *_persistence_rows(fits, model.frequency),
        ],
        "Long-run level: log variance": list(_parameter_rows(fits, Role.LEVEL)),
        "Mean": list(_parameter_rows(fits, Role.MEAN)),
        "Fit": [
            _row("Log-likelihood", [Cell.number(fit.log_likelihood, ".2f") for fit in fits]),
            _row("AIC", [Cell.number(fit.aic, ".2f") for fit in fits]),
            _row("BIC", [Cell.number(fit.bic, ".2f") for fit in fits]),
            _row("Observations", [Cell.number(len(fit.data), ",d") for fit in fits]),
        ],
    }
    rows: list[Row] = []
    for heading, section in sections.items():
        if section:
            rows += [Row.of(heading, heading=True), *section]
    columns = ("Parameter", "Estimate", "Std. error", "Plain GARCH", "Std. error")
    notes = [f"{say(title(model.fit), model)} Sandwich standard errors."]
    for estimate in model.fit.parameters.values():
        if estimate.interval:
            low, high = estimate.interval
            notes.append(sentence("model.range", name=estimate.symbol, low=low, high=high))
    return Table(
        f"Model of the variance: {model.series.label}",
        columns[: 1 + 2 * len(fits)],
        tuple(rows),
        (" ".join(notes),),
    )


def _row(label: str, cells: list[Cell]) -> Row:
    return Row.of(label, *(one for cell in cells for one in (cell, _BLANK)))


def _parameter_rows(fits: list[Fit], role: Role) -> Iterator[Row]:
    """A parameter that the fits share has the label that the first gives it."""
    labels: dict[str, str] = {}
    for fit in fits:
        for key, estimate in fit.parameters.items():
            if estimate.role is role:
                labels.setdefault(key, estimate.label)
    for key, label in labels.items():
        cells = []
        for fit in fits:
            if key in fit.parameters:
                estimate = fit.parameters[key]
                cells += [size_cell(estimate.value), size_cell(estimate.standard_error)]
            else:
                cells += [_BLANK, _BLANK]
        yield Row.of(label, *cells, key=key)


def _persistence_rows(fits: list[Fit], frequency: Frequency) -> Iterator[Row]:
    if not any(fit.has_arch for fit in fits):
        return
    cells = [
        Cell(persistence_text(fit.persistence, 3), fit.persistence) if fit.persistence else _BLANK
        for fit in fits
    ]
    yield _row("Persistence", cells)
    if any(fit.half_life for fit in fits):
        yield _row(f"Half-life, {frequency.unit}s", [size_cell(fit.half_life, 2) for fit in fits])


def regimes_table(model: Model) -> Table:
    fit, frequency, rows = model.fit, model.frequency, []
    edges, breaks = (0, *fit.level.breaks, len(fit.data)), fit.breaks
    for k, (first, stop) in enumerate(pairwise(edges)):
        span = span_name(fit.data.period(first), fit.data.period(stop - 1), frequency)
        change, ends = _BLANK, ""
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
    return Table("Regimes", columns, tuple(rows), (note,))


def adequacy_table(model: Model) -> Table:
    described = (
        ("No ARCH is left", "squares", model.fit.arch_left),
        ("No autocorrelation is left", "values", model.fit.correlation_left),
    )
    rows = tuple(
        Row.of(
            hypothesis,
            f"{check.lags} lags of the {what}",
            Cell.number(check.statistic),
            Cell(p_text(check.p_value), check.p_value, check.p_value <= 0.05),
        )
        for hypothesis, what, check in described
    )
    note = "Ljung-Box tests on the standardised residuals. * rejected at the 5% level."
    return Table("Adequacy of the model", ("Hypothesis", "On", "Q", "p-value"), rows, (note,))


def forecast_table(model: Model) -> Table:
    forecast, count = model.forecast, model.periods_a_year
    volatility, lower, upper = np.sqrt(forecast.variances)
    columns = {"Volatility": volatility, "95% from": lower, "to": upper}
    columns |= {"Annualised": volatility * count**0.5} if count else {}
    columns["Variance"] = forecast.variances.variance
    rows = tuple(
        Row.of(period or f"+{step + 1}", *(size_cell(float(c[step])) for c in columns.values()))
        for step, period in enumerate(forecast.periods)
    )
    notes = (sentence("model.forecast"), *[sentence("model.annualised", count=count)] * bool(count))
    time = "Row" if model.frequency is Frequency.UNDATED else "Date"
    return Table("Forecast of the volatility", (time, *columns), rows, notes)


def by_date(model: Model) -> dict[str, list[Cell]]:
    """Columns with a cell for each period of the sample. Those that were set aside are empty."""
    fit, length = model.fit, len(model.sample.source)
    rows = model.sample.source_rows[fit.data.rows]
    columns = {
        "Model: residual": fit.residuals,
        "Model: long-run std. deviation": fit.long_run,
        "Model: variance": fit.volatility**2,
        "Model: standardised residual": fit.standardised,
    }
    return {name: dated_cells(length, rows, values) for name, values in columns.items()}
