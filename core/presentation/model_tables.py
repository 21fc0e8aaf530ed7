"""The tables of a fitted model."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from core.data.periods import Frequency, span_name
from core.document.table import Cell, Row, Table
from core.model.findings import title
from core.model.result import Fit, Model
from core.stats.garch import Dynamics
from core.wording.numbers import p_text, persistence_text, size_text
from core.wording.sentences import say, sentence

_PARTS = {"variance": "Variance", "scale": "Long-run level: log variance", "mean": "Mean"}
_BLANK = Cell("")


def size_cell(value: float | None, digits: int = 4) -> Cell:
    return _BLANK if value is None else Cell(size_text(value, digits), value)


def estimates_table(model: Model) -> Table:
    own = [model.fit]
    if model.plain and model.plain.estimate.is_converged:
        own.append(model.plain)
    rows: list[Row] = []
    for part, heading in _PARTS.items():
        if found := list(_parameter_rows(own, part)):
            rows += [Row.of(heading, heading=True), *found]
        if part == "variance":
            rows += _persistence_rows(own, model.series.frequency)
    rows += [
        Row.of("Fit", heading=True),
        _row("Log-likelihood", [Cell.number(fit.log_likelihood, ".2f") for fit in own]),
        *(
            _row(name.upper(), [Cell.number(fit.criteria[name], ".2f") for fit in own])
            for name in ("aic", "bic")
        ),
        _row("Observations", [Cell.number(len(fit.data), ",d") for fit in own]),
    ]
    columns = ("Parameter", "Estimate", "Std. error", "Plain GARCH", "Std. error")
    note = f"{say(title(model.fit), model)} Sandwich standard errors."
    ranges = [
        sentence("model.range", name=model.fit.parameters[key].label[0], low=low, high=high)
        for key, (low, high) in model.fit.ranges.items()
    ]
    return Table(
        f"Model of the variance: {model.series.label}",
        columns[: 1 + 2 * len(own)],
        tuple(rows),
        (" ".join([note, *ranges]),),
    )


def _row(label: str, cells: list[Cell]) -> Row:
    return Row.of(label, *(one for cell in cells for one in (cell, _BLANK)))


def _parameter_rows(fits: list[Fit], part: str) -> Iterator[Row]:
    every = {key: one for fit in fits for key, one in fit.parameters.items() if one.part == part}
    for key in sorted(every, key=lambda key: key == "nu"):
        found = (fit.parameters.get(key) for fit in fits)
        numbers = (number for one in found for number in (one[2:] if one else (None, None)))
        yield Row.of(every[key].label, *map(size_cell, numbers), key=key)


def _persistence_rows(fits: list[Fit], frequency: Frequency) -> list[Row]:
    if not any(fit.dynamics is not Dynamics.NONE for fit in fits):
        return []
    cells = [
        Cell(persistence_text(fit.persistence, 3), fit.persistence) if fit.persistence else _BLANK
        for fit in fits
    ]
    half_lives = [size_cell(fit.half_life, 2) for fit in fits]
    rows = [_row("Persistence", cells), _row(f"Half-life, {frequency.unit}s", half_lives)]
    return rows[: 1 + any(fit.half_life for fit in fits)]


def regimes_table(model: Model) -> Table:
    fit, frequency, rows = model.fit, model.series.frequency, []
    edges, level = (0, *fit.scale.breaks, len(fit.data)), fit.long_run
    for k, (first, stop) in enumerate(pairwise(edges)):
        span = span_name(fit.data.period(first), fit.data.period(stop - 1), frequency)
        change, ends = _BLANK, ""
        if k:
            change = Cell.number(100 * (fit.breaks[k - 1].ratio - 1), "+.0f")
        if k < len(fit.breaks):
            _, earliest, latest, _ = fit.breaks[k]
            ends = span_name(earliest, latest, frequency) if earliest and latest else "given"
        deviation = float(np.sqrt(np.mean(level[first:stop] ** 2)))
        rows.append(Row.of(span, size_cell(deviation, 3), change, ends))
    columns = ("Regime", "Std. deviation", "Change, %", "Its end, 95% range")
    note = "The long-run standard deviation of shocks, and its change at the regime’s start."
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
    outlook, count = model.outlook, model.periods_a_year
    volatility, lower, upper = np.sqrt(outlook.variances)
    columns = {"Volatility": volatility, "95% from": lower, "to": upper}
    columns |= {"Annualised": volatility * count**0.5} if count else {}
    columns["Variance"] = outlook.variances.variance
    rows = tuple(
        Row.of(period or f"+{step + 1}", *(size_cell(float(c[step])) for c in columns.values()))
        for step, period in enumerate(outlook.periods)
    )
    notes = (sentence("model.forecast"), *[sentence("model.annualised", count=count)] * bool(count))
    time = "Row" if model.series.frequency is Frequency.UNDATED else "Date"
    return Table("Forecast of the volatility", (time, *columns), rows, notes)


def by_date(model: Model) -> dict[str, list[Cell]]:
    """Columns with a cell for each period of the sample. Those that were set aside are empty."""
    fit, length = model.fit, len(model.sample.source)
    rows = (fit.data.rows + length - len(model.sample.series)).tolist()
    columns = {
        "Model: residual": fit.residuals,
        "Model: long-run std. deviation": fit.long_run,
        "Model: variance": fit.volatility**2,
        "Model: standardised residual": fit.standardised,
    }
    found = {name: dict(zip(rows, own.tolist(), strict=True)) for name, own in columns.items()}
    return {
        name: [Cell.number(own[t], ".6g") if t in own else _BLANK for t in range(length)]
        for name, own in found.items()
    }
