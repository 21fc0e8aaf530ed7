"""The figures of a fitted model."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core.document.figure import GREY, LONG_RUN, Figure, Layer, Mark, Panel
from core.model.fit import Role
from core.model.result import Model
from core.presentation.analysis_figures import time_axis_breaks, time_label
from core.presentation.model_names import names_of

_MOST_QUANTILES = 400
# In standard deviations.
_NEWS = np.linspace(-4, 4, 161)


def volatility_figure(model: Model) -> Figure:
    fit, times, frequency = model.fit, model.fit.data.times, model.frequency
    layers = []
    if fit.has_arch or fit.data.has_factors:
        layers.append(Layer(Mark.LINE, times, fit.volatility, "Volatility"))
    else:
        sizes = np.abs(fit.residuals)
        layers.append(Layer(Mark.LINE, times, sizes, "Size of each shock", GREY, is_named=True))
    if fit.long_run_of_g:
        level = Layer(Mark.LINE, times, fit.long_run, "Long-run level", LONG_RUN, is_named=True)
        layers.append(level)
    top = 1.03 * max(layer.y.max() for layer in layers)
    panel = Panel(
        time_label(frequency),
        "",
        tuple(layers),
        time_axis_breaks(fit.data.series, fit.fitted_level.last_rows),
        "Volatility: the standard deviation of each shock, given those before it",
        y_range=(0, float(top)),
    )
    return Figure("Fitted volatility", (panel,), frequency=frequency)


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


def news_impact_figure(models: Sequence[Model]) -> Figure | None:
    """A curve for each model with ARCH. All start from the same variance, that of the residuals."""
    variance = float(np.mean(models[0].fit.residuals ** 2))
    shocks, layers = _NEWS * variance**0.5, []
    for number, (model, name) in enumerate(zip(models, names_of(models), strict=True)):
        fit = model.fit
        if fit.reacts and fit.is_converged:
            level = float(np.mean(fit.paths.long_run * fit.data.factors**2))
            of_g = fit.dynamics.news_impact(
                fit.recursion_values, shocks / level**0.5, variance / level
            )
            layers.append(Layer(Mark.LINE, shocks, level * np.maximum(of_g, 0), name, number))
    if not layers:
        return None
    return Figure(
        "News impact curve",
        (Panel("Shock", "Next variance", tuple(layers)),),
        "The next variance after each shock, where the variance was at its mean, as in "
        "Engle and Ng (1993).",
    )
