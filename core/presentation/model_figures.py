"""The figures of a fitted model."""

from __future__ import annotations

import math

import numpy as np

from core.document.figure import GREY, Figure, Layer, Mark, Panel
from core.model.fit import Role
from core.model.result import Model
from core.presentation.analysis_figures import time_label
from core.wording.sentences import sentence

_MOST_QUANTILES = 400


def volatility_figure(model: Model) -> Figure:
    fit, times, frequency = model.fit, model.fit.data.times, model.frequency
    layers: tuple[Layer, ...] = (Layer(Mark.LINE, times, fit.volatility, "Volatility"),)
    if fit.long_run_of_g:
        layers += (Layer(Mark.LINE, times, fit.long_run, "Long-run level", colour=1),)
    top = 1.03 * max(layer.y.max() for layer in layers)
    panel = Panel(time_label(frequency), "Standard deviation", layers, y_range=(0, float(top)))
    return Figure(
        "Volatility: its long-run level and its short-run swings",
        (panel,),
        "Volatility is the standard deviation of each shock, given those before it.",
        frequency=frequency,
    )


def forecast_figure(model: Model) -> Figure:
    fit, forecast, count = model.fit, model.forecast, model.periods_a_year
    factor, past = math.sqrt(count or 1), slice(-max(40, 4 * len(forecast.times)), None)
    volatility, lower, upper = factor * np.sqrt(forecast.variances)
    ahead = Mark.LINE if len(volatility) > 1 else Mark.RINGS
    layers = (
        Layer(Mark.RANGE, forecast.times, upper, "95% range", colour=2, low=lower),
        Layer(Mark.LINE, fit.data.times[past], factor * fit.volatility[past], "Fitted"),
        Layer(ahead, forecast.times, volatility, "Forecast", colour=2),
    )
    frequency, label = model.frequency, "Volatility" + ", annualised" * bool(count)
    return Figure(
        "Forecast of the volatility",
        (Panel(time_label(frequency), label, layers),),
        sentence("model.forecast"),
        frequency=frequency,
    )


def quantile_figure(model: Model) -> Figure:
    law, shape = model.fit.error_law, model.fit.values(Role.ERRORS)
    ordered = np.sort(model.fit.standardised)
    n = len(ordered)
    # Every point in the tails, and a sample of those between.
    ranks = np.geomspace(1, n / 2, _MOST_QUANTILES // 2).round().astype(int) - 1
    ranks = np.unique(np.r_[ranks, n - 1 - ranks])
    shares = (ranks + 0.5) / n
    expected = law.quantiles(shape, shares)
    layers = (
        Layer(Mark.LINE, expected, expected, "As assumed", GREY),
        Layer(Mark.POINTS, expected, ordered[ranks], "Standardised residual"),
    )
    return Figure(
        "Q-Q plot of the standardised residuals",
        (Panel(f"Quantile, {law.name(shape)}", "Residual", layers),),
        "Points near the line mean that the errors have the assumed shape.",
    )
