"""Value at risk and expected shortfall, by filtered historical simulation."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Times
from core.data.returns import loss_in_per_cent
from core.data.series import Series
from core.forecasting.forecaster import Forecaster
from core.model.forward import future_of, surprises_of
from core.parts.mean import IN_MEAN
from core.preparation.sample import Sample
from core.stats import tails

LOSSES = ("loss", "shortfall", "horizon_loss", "horizon_shortfall")


class Risk(NamedTuple):
    """Falls in the next value and in the sum over the horizon, and what a position then loses."""

    level: float
    # In the units of the transformed series, and above 0 for a fall.
    var: float
    es: float
    horizon_var: float
    horizon_es: float
    # The number of past errors that the tails come from.
    errors: int
    # The same four in per cent of a position, with its returns compounded. None without returns.
    loss: float | None = None
    shortfall: float | None = None
    horizon_loss: float | None = None
    horizon_shortfall: float | None = None


def risk_of(
    forecaster: Forecaster,
    sample: Sample,
    times: Times,
    variances: Floats,
    errors: Floats,
    level: float,
    rng: np.random.Generator,
) -> Risk:
    """`variances` and `errors` have a simulated path in each row, and a column for each time."""
    past_errors = tails.latest(forecaster.errors[: forecaster.known], level)
    deviations = np.sqrt(variances)
    adjusted = simulated_values(forecaster, times, deviations, deviations * errors, rng)
    paths = sample.transformed_ahead(times, adjusted)
    # The first step needs no simulation.
    mean = np.mean(paths[:, 0] - deviations[:, 0] * errors[:, 0])
    first_steps = (mean + deviations[:, 0].mean() * past_errors)[:, None]
    spans = (first_steps, paths if len(times) > 1 else first_steps)
    var, es, horizon_var, horizon_es = (
        -of(span.sum(axis=1), level) for span in spans for of in (tails.quantile, tails.tail_mean)
    )
    losses: list[float] = []
    if returns := sample.returns:
        for span in spans:
            growth = returns.log_growth(span).sum(axis=1)
            limit = tails.quantile(growth, level)
            beyond = loss_in_per_cent(growth[growth <= limit])
            losses += [float(loss_in_per_cent(limit)), float(beyond.mean())]
    return Risk(level, var, es, horizon_var, horizon_es, len(past_errors), *losses)


def simulated_values(
    forecaster: Forecaster,
    times: Times,
    deviations: Floats,
    residuals: Floats,
    rng: np.random.Generator,
) -> Floats:
    """The adjusted series on each path. A regressor that is not known brings a risk of its own."""
    mean, series = forecaster.data.mean, forecaster.data.series
    terms = _deterministic_terms(forecaster, times)
    counts = np.cumsum([len(terms), mean.order, len(mean.ma)])
    of_terms, of_lags, thetas, premium = np.split(forecaster.coefficients, counts)
    values = of_terms @ terms + residuals
    of_regressors = of_terms[len(terms) - len(mean.regressors) :]
    for regressor, coefficient in zip(mean.regressors, of_regressors, strict=True):
        values += coefficient * surprises_of(regressor, series, times, len(values), rng)
    if mean.in_mean:
        values += premium * deviations ** IN_MEAN[mean.in_mean][0]
    for step in range(len(times)):
        for lag, theta in zip(mean.ma, thetas, strict=True):
            earlier = residuals[:, step - lag] if step >= lag else forecaster.residuals[step - lag]
            values[:, step] += theta * earlier
        for lag, phi in enumerate(of_lags, 1):
            values[:, step] += phi * (
                values[:, step - lag] if step >= lag else series.values[step - lag]
            )
    return values


def _deterministic_terms(forecaster: Forecaster, times: Times) -> Floats:
    mean, series = forecaster.data.mean, forecaster.data.series
    every_time = np.concatenate([series.times, times])
    continued = Series("", np.zeros(len(every_time)), every_time, series.frequency)
    own = replace(mean, regressors=()).deterministic_regressors(continued)[:, len(series) :]
    return np.vstack([own, *(future_of(one, series, times)[0] for one in mean.regressors)])
