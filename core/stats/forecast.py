"""Ours: the variance of the shocks to come, with the scale held at its last value."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.stats.estimation import Estimate
from core.stats.garch import Point

_ESTIMATES, _PATHS_EACH = 200, 20
_BAND = (0.025, 0.975)


class Forecast(NamedTuple):
    """By step: the expected variance, and the 95% range of the variance that may then hold."""

    variance: Floats
    lower: Floats
    upper: Floats


def _next(point: Point) -> tuple[float, ...]:
    """The variance one step ahead, and the coefficients that carry it on."""
    omega, rise, fall, beta = point.coefficients
    g = omega + point.reaction[-1] * point.scaled[-1] + beta * point.g[-1]
    return g * point.scale[-1], omega * point.scale[-1], rise, fall, beta


def expected_variance(found: Estimate, horizon: int) -> Floats:
    variance, omega, *_ = _next(found.point)
    powers = found.point.coefficients.persistence ** np.arange(horizon)
    return found.unit**2 * (variance * powers + omega * (np.cumsum(powers) - powers))


def forecast(found: Estimate, horizon: int, seed: int) -> Forecast:
    """The range allows for future shocks, resampled from the past, and for the estimates' error."""
    rng, point, starts = np.random.default_rng([seed, 3]), found.point, []
    drawn = np.tile(point.parameters, (_ESTIMATES, 1))
    if found.covariances:
        drawn = rng.multivariate_normal(
            point.parameters, found.covariances[0], _ESTIMATES, check_valid="ignore", method="eigh"
        )
    shocks = np.copysign(point.errors / point.errors.mean(), point.residuals)
    # A wild draw may overflow. It then counts as the largest.
    with np.errstate(all="ignore"):
        for parameters in np.clip(drawn, *found.bounds):
            starts.append(_next(found.likelihood.at(parameters)))
        variance, omega, rise, fall, beta = np.repeat(starts, _PATHS_EACH, axis=0).T
        ranges = []
        for _ in range(horizon):
            ranges.append(np.quantile(np.nan_to_num(variance, nan=1e300), _BAND, method="nearest"))
            shock = rng.choice(shocks, len(variance))
            variance = omega + (np.where(shock < 0, -fall, rise) * shock + beta) * variance
        return Forecast(expected_variance(found, horizon), *(found.unit**2 * np.array(ranges).T))
