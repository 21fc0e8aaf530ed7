"""A fit carried past its sample: as a forecast, or over observations that came later.

Both hold the estimates as they are, and the long-run level at its last value.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Times
from core.data.periods import Frequency, period_label
from core.data.sample import elapsed
from core.data.schedule import following, is_regular
from core.data.series import Series
from core.errors import InputError
from core.model.fit import Fit, Role
from core.stats.forecast import VarianceForecast, forecast
from core.stats.likelihood import Likelihood

_HORIZONS = {
    Frequency.ANNUAL: 5,
    Frequency.QUARTERLY: 12,
    Frequency.MONTHLY: 12,
    Frequency.WEEKLY: 13,
}
_USUAL_HORIZON = 20
# A volatility this many times the largest shock, and one that has overflowed.
_EXPLODED, _HUGE = 1_000, 1e140


class Forecast(NamedTuple):
    """The variance of each residual to come."""

    times: Times
    # None where the data's dates give no clue to the next.
    periods: tuple[str | None, ...]
    variances: VarianceForecast


class OneStepForecasts(NamedTuple):
    """For each later observation: its mean and its variance, given all that came before it."""

    means: Floats
    variances: Floats


def forecast_of(fit: Fit, horizon: int | None, seed: int) -> Forecast:
    """Without a `horizon`, the usual one for the series' frequency."""
    data, series = fit.data, fit.data.series
    horizon = horizon or _HORIZONS.get(series.frequency, _USUAL_HORIZON)
    level_terms = fit.level.regressors(len(data))
    likelihood = Likelihood(data.design, level_terms, fit.dynamics, fit.error_law)
    # The newest values may have no residual, and the forecast is of what follows them.
    clock = elapsed(series)
    skipped = int(clock[-1] - clock[data.rows[-1]])
    steps = skipped + horizon
    variances = np.array(
        forecast(likelihood, fit.values(), fit.covariance_root, fit.shock_size, steps, seed)
    )[:, skipped:]
    expected, _, upper = np.sqrt(variances)
    if not (expected.max() < _EXPLODED * np.abs(fit.paths.residuals).max() and upper.max() < _HUGE):
        raise InputError(
            "This model’s forecast explodes; choose a simpler model or a shorter horizon."
        )
    times = following(series.times, series.frequency, horizon)
    is_dated = is_regular(series.times, series.frequency)
    periods = tuple(period_label(time, series.frequency) if is_dated else None for time in times)
    return Forecast(times, periods, VarianceForecast(*variances * data.factors_at(times) ** 2))


def run_forward(fit: Fit, later: Series) -> OneStepForecasts:
    """`later` has the transformed values that follow those of the fit's series."""
    n = len(fit.data)
    extended = fit.data.followed_by(later)
    design, factors = extended.design[:, n:], extended.factors[n:]
    means = fit.values(Role.MEAN) @ design[:-1]
    long_run = fit.paths.long_run[-1]
    shocks = np.concatenate([fit.paths.shocks, (design[-1] - means) / np.sqrt(long_run)])
    short_run = fit.dynamics.variances(fit.values(Role.DYNAMICS), shocks, sample_size=n)[n:-1]
    return OneStepForecasts(means * factors, long_run * short_run * factors**2)
