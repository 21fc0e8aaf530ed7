"""The regimes, checks and forecast of a fitted model, and its values by date."""

from __future__ import annotations

from itertools import pairwise

from core.data.periods import span_name
from core.document.table import Cell, Row, Table
from core.model.result import Model
from core.presentation.analysis_tables import STARRED, dated_cells
from core.presentation.forecast_steps import method_of, steps_table
from core.stats.checks import Check
from core.wording.numbers import p_text, size_text
from core.wording.sentences import sentence

BLANK = Cell("")


def size_cell(value: float | None, digits: int = 4) -> Cell:
    return BLANK if value is None else Cell(size_text(value, digits), value)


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
    note = "The long-run standard deviation in each regime, and its change at the start."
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
    return steps_table(model.forecast, model.sample, method_of(model))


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
