"""A fit carried past its sample, with a long-run level that does not move at its last value."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Times
from core.data.periods import Frequency, period_label
from core.data.sample import elapsed
from core.data.schedule import following, is_regular
from core.data.series import Series
from core.errors import InputError
from core.findings import Finding
from core.loops.recursions import first_order_recursion
from core.model.fit import Fit
from core.model.observations import Observations
from core.parts.mean import Explanatory
from core.stats.arch_statistics import centred
from core.stats.forecast import VarianceForecast, forecast
from core.text import listed

_HORIZONS = {
    Frequency.ANNUAL: 5,
    Frequency.QUARTERLY: 12,
    Frequency.MONTHLY: 12,
    Frequency.WEEKLY: 13,
}
_USUAL_HORIZON = 20
_LEAST_HISTORY, _HORIZONS_OF_HISTORY = 40, 4
# A volatility this many times the largest shock, and one that has overflowed.
_EXPLODED, _HUGE = 1_000, 1e140


class Forecast(NamedTuple):
    """The variance of each residual to come."""

    times: Times
    # None where the data's dates give no clue to the next.
    periods: tuple[str | None, ...]
    variances: VarianceForecast
    # About the future of each regressor.
    assumptions: tuple[Finding, ...] = ()


class Ahead(NamedTuple):
    """The periods that are forecast."""

    times: Times
    periods: tuple[str | None, ...]
    # Those before them, at the end of the series, that have no residual.
    skipped: int


def horizon_for(frequency: Frequency, given: int | None) -> int:
    return given or _HORIZONS.get(frequency, _USUAL_HORIZON)


def history_before(forecast: Forecast) -> slice:
    """The last observations, which a figure shows before it."""
    return slice(-max(_LEAST_HISTORY, _HORIZONS_OF_HISTORY * len(forecast.times)), None)


def ahead_of(data: Observations, horizon: int | None) -> Ahead:
    series, clock = data.series, elapsed(data.series)
    times = following(series.times, series.frequency, horizon_for(series.frequency, horizon))
    is_dated = is_regular(series.times, series.frequency)
    periods = tuple(period_label(time, series.frequency) if is_dated else None for time in times)
    return Ahead(times, periods, int(clock[-1] - clock[data.rows[-1]]))


def forecast_of(
    fit: Fit, horizon: int | None, seed: int, is_chosen_by_the_data: bool = False
) -> Forecast:
    """Without a `horizon`, the usual one for the series' frequency."""
    data = fit.data
    times, periods, skipped = ahead_of(data, horizon)
    terms, assumptions = future_terms(fit, skipped + len(times))
    variances = np.array(
        forecast(
            fit.likelihood(),
            fit.values(),
            fit.covariance_root,
            fit.shock_size,
            terms,
            seed,
            is_chosen_by_the_data,
        )
    )[:, skipped:]
    if data.variance_regressors and not variances[0].min() > 0:
        raise InputError(
            "Its regressors would turn this model’s forecast of the variance negative; "
            "choose EGARCH, whose variance cannot, or a shorter horizon."
        )
    expected, _, upper = np.sqrt(np.maximum(variances, 0))
    if not (expected.max() < _EXPLODED * np.abs(fit.paths.residuals).max() and upper.max() < _HUGE):
        raise InputError(
            "This model’s forecast explodes; choose a simpler model or a shorter horizon."
        )
    variances = variances * data.factors_at(times) ** 2
    if unknown := [one.label for one in data.mean.regressors if one.as_foreseen is not one]:
        assumptions += (Finding("forecast.regressor-given", {"name": listed(unknown)}),)
    return Forecast(times, periods, VarianceForecast(*variances), assumptions)


def widened_by(own: Forecast, other: Forecast) -> Forecast:
    """With a range that holds the other's too."""
    variance, lower, upper = own.variances
    ends = np.minimum(lower, other.variances.lower), np.maximum(upper, other.variances.upper)
    return own._replace(variances=VarianceForecast(variance, *ends))


def future_terms(fit: Fit, steps: int) -> tuple[Floats, tuple[Finding, ...]]:
    """The variance's regressors at each step after the last observation, and what that assumes."""
    data = fit.data
    if not data.variance_regressors:
        return np.empty((0, steps)), ()
    so_far = data.series[: int(data.rows[-1]) + 1]
    times = following(so_far.times, so_far.frequency, steps)
    rows, assumptions = zip(
        *(future_of(regressor, data.observed, times) for regressor in data.variance_regressors),
        strict=True,
    )
    return np.array(rows), assumptions


def future_of(regressor: Explanatory, observed: Series, times: Times) -> tuple[Floats, Finding]:
    """Where its formula does not tell, a dummy stays as it is, and a series fades to its mean."""
    past, values = regressor.on(observed), regressor.ahead(observed, times)
    facts = {"name": regressor.label}
    if not np.isnan(values).any():
        kind = "known" if np.ptp(values) else "constant"
        return values, Finding(f"forecast.regressor-{kind}", facts | {"value": float(values[0])})
    mean, memory, is_a_dummy = float(past.mean()), _memory(past), _is_a_dummy(past)
    last = past[-1]
    for step in range(len(values)):
        if np.isnan(values[step]):
            values[step] = last if is_a_dummy else mean + memory * (last - mean)
        last = values[step]
    if is_a_dummy:
        return values, Finding("forecast.regressor-constant", facts | {"value": float(last)})
    return values, Finding("forecast.regressor-fades", facts | {"value": mean})


def surprises_of(
    regressor: Explanatory, observed: Series, times: Times, count: int, rng: np.random.Generator
) -> Floats:
    """How far it strays from its `future_of`, on `count` paths with its own past shocks."""
    past, is_unknown = regressor.on(observed), np.isnan(regressor.ahead(observed, times))
    if _is_a_dummy(past):
        return np.zeros((count, len(times)))
    memory = _memory(past)
    shocks = rng.choice(centred(past[1:] - memory * past[:-1]), (count, len(times)))
    return first_order_recursion(shocks * is_unknown, memory * is_unknown)


def _is_a_dummy(values: Floats) -> bool:
    return bool(np.isin(values, (0, 1)).all())


def _memory(values: Floats) -> float:
    """The first autocorrelation, or 0 if that is negative."""
    deviations = centred(values)
    return max(float(deviations[1:] @ deviations[:-1] / (deviations @ deviations or 1)), 0)
