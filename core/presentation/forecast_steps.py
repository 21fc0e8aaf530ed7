"""A forecast of the volatility in words, as a table and as a fan, whichever method made it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from core.arrays import Floats, Times
from core.data.periods import Frequency
from core.document.figure import FORECAST, GREY, Figure, Layer, Mark, Panel
from core.document.table import Cell, Row, Table
from core.model.forward import Forecast
from core.model.result import Model
from core.preparation.sample import Sample
from core.presentation.analysis_figures import time_label
from core.text import capitalised
from core.wording.numbers import size_text
from core.wording.sentences import say, sentence

# Volatilities within this share of each other are about the same.
_ALIKE = 0.03
# A path that turns back by this share, as under a calendar pattern, is no plain rise or fall.
_TURNS_BACK = 0.04
_LARGEST_IN_FULL = 1e9
# The steps that a page shows, beside the last.
_STEPS_SHOWN = (1, 2, 5, 10, 50, 250)


def yearly_factor(sample: Sample) -> float:
    return math.sqrt(sample.periods_a_year or 1)


def size_in_words(size: float, sample: Sample, digits: int = 3) -> str:
    factor = sample.to_per_cent
    return f"{size_text(factor * size, digits)}%" if factor else size_text(size, digits)


def volatility_in_words(volatility: float, sample: Sample) -> str:
    """By the year, where that is the custom."""
    return size_in_words(volatility * yearly_factor(sample), sample)


def by_the_year(sample: Sample) -> str:
    return sentence("forecast.a-year") if sample.periods_a_year else ""


def headline(forecast: Forecast, sample: Sample) -> str:
    volatility = np.sqrt(forecast.variances.variance).tolist()
    first, last, least, most = volatility[0], volatility[-1], min(volatility), max(volatility)
    lower_end, upper_end = sorted((first, last))
    rising = volatility if last > first else volatility[::-1]
    if np.max(np.maximum.accumulate(rising) / rising) > 1 + _TURNS_BACK:
        course = "varies"
    elif upper_end <= (1 + _ALIKE) * lower_end:
        course = "stays"
    else:
        course = "rises" if last > first else "falls"
    sizes = {"first": first, "last": last, "least": least, "most": most}
    quoted = {name: volatility_in_words(size, sample) for name, size in sizes.items()}
    return sentence(
        f"forecast.{course}",
        sample.series,
        window=len(volatility),
        yearly=by_the_year(sample),
        **quoted,
    )


def next_in_words(forecast: Forecast, sample: Sample) -> str:
    first, low, high = (size_in_words(math.sqrt(one[0]), sample) for one in forecast.variances)
    return sentence(
        "forecast.next", period=sample.series.frequency.unit, first=first, low=low, high=high
    )


def method_of(model: Model) -> str:
    """What a model's own forecast assumes."""
    method = sentence("forecast.method-moving" if model.fit.level.window else "forecast.method")
    return " ".join([method, *(say(one, model) for one in model.forecast.assumptions)])


def size_column(values: Floats) -> list[Cell]:
    """With as many decimals as give the smallest three digits."""
    smallest = size_text(float(np.abs(values).min()))
    if "e" in smallest or smallest == "0" or np.abs(values).max() >= _LARGEST_IN_FULL:
        return [Cell(size_text(value), value) for value in values.tolist()]
    spec = f",.{len(smallest.partition('.')[2])}f"
    return [Cell.number(value, spec) for value in values.tolist()]


def steps_table(forecast: Forecast, sample: Sample, method: str) -> Table:
    """`method` is a note on it."""
    volatility, lower, upper = np.sqrt(forecast.variances)
    columns = {"Volatility": volatility, "95% from": lower, "to": upper}
    columns |= {"Annualised": volatility * yearly_factor(sample)} if sample.periods_a_year else {}
    columns["Variance"] = forecast.variances.variance
    rows = tuple(map(Row.of, _periods(forecast), *map(size_column, columns.values())))
    notes = (method, *_annualising(sample))
    return Table("Forecast of the volatility", (_time(sample), *columns), rows, notes)


def main_steps_table(forecast: Forecast, sample: Sample, method: str) -> Table:
    """The same, of which a page has a few steps."""
    table = steps_table(forecast, sample, method)
    rows = tuple(
        Row.of(row.cells[0], Cell.number(step, "d"), *row.cells[1:-1])
        for step, row in enumerate(table.rows, 1)
        if step in _STEPS_SHOWN or step == len(table.rows)
    )
    time, *volatilities, _ = table.columns
    columns = (time, f"{capitalised(sample.series.frequency.unit)}s ahead", *volatilities)
    return replace(table, page_form=Table(table.title, columns, rows, _annualising(sample)))


def side_by_side_steps(forecasts: Sequence[tuple[str, Forecast]], sample: Sample) -> Table:
    """From the name of each."""
    names, each = zip(*forecasts, strict=True)
    columns = (size_column(np.sqrt(forecast.variances.variance)) for forecast in each)
    rows = tuple(map(Row.of, _periods(each[0]), *columns))
    return Table("Each model’s own forecast of the volatility", (_time(sample), *names), rows)


def _periods(forecast: Forecast) -> list[str]:
    return [period or f"+{step}" for step, period in enumerate(forecast.periods, 1)]


def _time(sample: Sample) -> str:
    return "Row" if sample.series.frequency is Frequency.UNDATED else "Date"


def _annualising(sample: Sample) -> tuple[str, ...]:
    count = sample.periods_a_year
    return (sentence("model.annualised", count=count),) if count else ()


def fan_figure(
    forecast: Forecast,
    sample: Sample,
    past: tuple[Times, Floats],
    later: tuple[Times, Floats] | None = None,
) -> Figure:
    """`past` has the volatility before it, and `later` any residuals that in fact followed."""
    factor, frequency = yearly_factor(sample) * (sample.to_per_cent or 1), sample.series.frequency
    past_times, past_volatility = past
    # Each line starts from the last that is known, so that the fan continues the history.
    times = np.concatenate([past_times[-1:], forecast.times])
    volatility, lower, upper = (
        factor * np.append(past_volatility[-1], np.sqrt(one)) for one in forecast.variances
    )
    layers = [
        Layer(Mark.RANGE, times, upper, "95% range", FORECAST, low=lower),
        Layer(Mark.LINE, past_times, factor * past_volatility, "So far", is_named=True),
        Layer(Mark.LINE, times, volatility, "Forecast", FORECAST, is_named=True),
    ]
    caption = ""
    if later and len(later[0]):
        layers.append(Layer(Mark.POINTS, later[0], factor * np.abs(later[1]), "Later shock", GREY))
        caption = sentence("forecast.dots")
    unit = ", in %" if sample.to_per_cent else ""
    title = f"Volatility{by_the_year(sample)}{unit}, and its forecast with a 95% range"
    top = 1.1 * max(float(layer.y.max()) for layer in layers)
    panel = Panel(time_label(frequency), "", tuple(layers), title=title, y_range=(0, top))
    return Figure("Forecast of the volatility", (panel,), caption, frequency=frequency)


def steps_document(forecast: Forecast) -> list[dict[str, Any]]:
    steps = zip(forecast.periods, *(own.tolist() for own in forecast.variances), strict=True)
    keys = ("period", "variance", "lower", "upper")
    return [{"step": k, **dict(zip(keys, own, strict=True))} for k, own in enumerate(steps, 1)]
