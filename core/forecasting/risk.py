"""Value at risk and expected shortfall, by filtered historical simulation."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Times
from core.data.series import Series
from core.forecasting.forecaster import Forecaster
from core.model.forward import future_of
from core.parts.mean import IN_MEAN
from core.preparation.sample import Sample
from core.stats import tails


class Risk(NamedTuple):
    """Losses, and so above 0: of the next value, and of the sum of those over the horizon."""

    level: float
    var: float
    es: float
    horizon_var: float
    horizon_es: float
    # The number of past errors that the tails come from.
    errors: int


def risk_of(
    forecaster: Forecaster,
    sample: Sample,
    times: Times,
    variances: Floats,
    errors: Floats,
    level: float,
) -> Risk:
    """`variances` and `errors` have a simulated path in each row, and a column for each time."""
    past_errors = tails.latest(forecaster.errors[: forecaster.known], level)
    deviations = np.sqrt(variances)
    values = sample.transformed_ahead(
        times, _values(forecaster, times, deviations, deviations * errors)
    )
    # The first step needs no simulation.
    deviation = deviations[:, 0].mean()
    mean = np.mean(values[:, 0] - deviations[:, 0] * errors[:, 0])
    var, es = (
        -float(mean + deviation * of(past_errors, level))
        for of in (tails.quantile, tails.tail_mean)
    )
    if len(times) == 1:
        return Risk(level, var, es, var, es, len(past_errors))
    totals = values.sum(axis=1)
    return Risk(
        level,
        var,
        es,
        -tails.quantile(totals, level),
        -tails.tail_mean(totals, level),
        len(past_errors),
    )


def _values(forecaster: Forecaster, times: Times, deviations: Floats, residuals: Floats) -> Floats:
    """The adjusted series on each path."""
    mean, series = forecaster.data.mean, forecaster.data.series
    terms = _deterministic_terms(forecaster, times)
    counts = np.cumsum([len(terms), mean.order, len(mean.ma)])
    of_terms, of_lags, thetas, premium = np.split(forecaster.coefficients, counts)
    values = of_terms @ terms + residuals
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
