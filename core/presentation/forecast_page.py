"""The step Forecast: the volatility to come."""

from __future__ import annotations

import math

import numpy as np

from core.document.figure import FORECAST
from core.document.page import Answer, Detail, Page, Reply
from core.model.result import Model
from core.presentation import model_tables as tables
from core.presentation.model_figures import forecast_figure
from core.presentation.model_names import model_name
from core.presentation.model_page import model_notices
from core.wording.numbers import size_text
from core.wording.sentences import sentence

# Volatilities within this share of each other are about the same.
_ALIKE = 0.02
# The troubles of a model that bear on its forecast.
_BEARING = ("not-converged", "explosive", "no-constant", "negative-", "unbounded-", "ends-", "too-")


def forecast_page(model: Model) -> Page:
    """It raises `InputError` if the forecast explodes."""
    volatility, lower, upper = np.sqrt(model.forecast.variances).tolist()
    first, last, least, most = volatility[0], volatility[-1], min(volatility), max(volatility)
    if most <= (1 + _ALIKE) * least:
        course = "stays"
    elif {first, last} == {least, most}:
        course = "rises" if last > first else "falls"
    else:
        course = "varies"
    unit = "%" if model.sample.transform.is_in_per_cent else ""

    def quoted(**sizes: float) -> dict[str, str]:
        return {name: size_text(size) + unit for name, size in sizes.items()}

    sizes = quoted(first=first, last=last, least=least, most=most, low=lower[0], high=upper[0])
    headline = sentence(f"forecast.{course}", model, window=len(volatility), **sizes)
    next_shock = sentence("forecast.next", period=model.frequency.unit, **sizes)
    if count := model.periods_a_year:
        next_shock += " " + sentence(
            "forecast.annualised", **quoted(first=first * math.sqrt(count))
        )
    method = tables.forecast_method(model)
    answer = Answer(
        f"{model.series.label} · {model.sample.transform.plain_label} · {model_name(model.fit)}",
        headline,
        (Reply("What comes next?", next_shock, FORECAST), Reply("What does it assume?", method)),
        notices=tuple(
            notice
            for notice in model_notices(model, model.warnings)
            if notice.kind.removeprefix("trouble.").startswith(_BEARING)
        ),
        prose=(f"{headline}. {next_shock} {method}",),
    )
    cards = (forecast_figure(model),), (tables.main_forecast_table(model),)
    every_step = Detail("steps", "Every step", lambda _: [tables.forecast_table(model)], model)
    return Page(answer, cards, (every_step,))
