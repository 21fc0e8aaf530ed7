"""Ours: the variance of the residuals to come, with the long-run level held at its last value."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, root_mean_square
from core.stats.likelihood import LOG_VARIANCE, Evaluation, Likelihood

# For the range: draws of the estimates, and the paths that start from each.
_ESTIMATE_DRAWS, _PATHS_PER_DRAW = 200, 20
# For an expected variance that has no formula.
_PATHS_FOR_THE_MEAN = 20_000
_RANGE = (0.025, 0.975)
_IMPLAUSIBLE, _MOST_HALVINGS = 0.001, 6
_RANDOM_STREAM = 3
# What a path that has overflowed counts as.
_HUGE = 1e300


class VarianceForecast(NamedTuple):
    """By step: the expected variance, and the 95% range of the variance that may then hold."""

    variance: Floats
    lower: Floats
    upper: Floats


class _Origin(NamedTuple):
    """The end of the sample under one set of parameters: all that the paths from there need."""

    of_dynamics: Floats
    long_run: float
    # The last few, and among the variances the next as well.
    shocks: Floats
    variances: Floats


def forecast(
    likelihood: Likelihood,
    estimates: Floats,
    covariance_root: Floats | None,
    shock_size: float,
    horizon: int,
    seed: int,
) -> VarianceForecast:
    """The range allows for future errors, resampled from the past, and for the estimates' error.

    `covariance_root` and `shock_size` are those of `Estimates`.
    """
    rng = np.random.default_rng([seed, _RANDOM_STREAM])
    with np.errstate(all="ignore"):  # A wild draw may overflow. It then counts as the largest.
        fitted = likelihood.at(estimates)
        errors = fitted.errors / root_mean_square(fitted.errors)
        draws = _drawn_parameters(likelihood, estimates, covariance_root, shock_size, rng)
        least = fitted.log_likelihood - _plausible_loss(likelihood, fitted)
        origins = [_origin(likelihood, _plausible(likelihood, fitted, one, least)) for one in draws]
        paths = _simulate(likelihood, origins, _PATHS_PER_DRAW, errors, rng)
        ranges = [
            np.quantile(np.nan_to_num(variances, nan=_HUGE), _RANGE, method="nearest")
            for variances in islice(paths, horizon)
        ]
        lower, upper = np.transpose(ranges)
        expected = _expected(likelihood, _origin(likelihood, fitted), errors, horizon, rng)
    # Far ahead, a few wild paths can carry the expected variance past all but 2.5% of them.
    return VarianceForecast(expected, np.minimum(lower, expected), np.maximum(upper, expected))


def _plausible_loss(likelihood: Likelihood, fitted: Evaluation) -> float:
    """The log-likelihood that one draw in a thousand should lose, given the errors' real tails."""
    from scipy.special import chdtri

    law, shape = likelihood.error_law, fitted.parameters[likelihood.of_errors]
    by_error, _ = law.scores(shape, fitted.errors)
    observed = np.mean((1 + fitted.errors * by_error) ** 2) / 4
    inflation = max(1.0, float(observed / law.information(shape)[LOG_VARIANCE, LOG_VARIANCE]))
    return inflation * float(chdtri(likelihood.of_errors.start, _IMPLAUSIBLE)) / 2


def _plausible(
    likelihood: Likelihood, fitted: Evaluation, drawn: Floats, least_log_likelihood: float
) -> Evaluation:
    """The draw, or else the first point on the way back to the estimates that the data allow.

    The normal law is only a local guide. Along a curved ridge, such as that of ω and β, it gives
    draws that the likelihood rules out, or that explode where the estimates do not.
    """
    dynamics, place = likelihood.dynamics, likelihood.of_dynamics
    is_stationary = dynamics.persistence(fitted.parameters[place]) < 1
    for _ in range(_MOST_HALVINGS):
        if not is_stationary or dynamics.persistence(drawn[place]) < 1:
            evaluation = likelihood.at(drawn)
            if evaluation.log_likelihood >= least_log_likelihood:
                return evaluation
        drawn = (drawn + fitted.parameters) / 2
    return fitted


def _expected(
    likelihood: Likelihood, origin: _Origin, errors: Floats, horizon: int, rng: np.random.Generator
) -> Floats:
    dynamics = likelihood.dynamics
    short_run = dynamics.expected_variances(origin.of_dynamics, origin.variances[-1], horizon)
    if short_run is not None:
        return origin.long_run * short_run
    paths = _simulate(likelihood, [origin], _PATHS_FOR_THE_MEAN, errors, rng)
    return np.array([variances.mean() for variances in islice(paths, horizon)])


def _drawn_parameters(
    likelihood: Likelihood,
    estimates: Floats,
    root: Floats | None,
    shock_size: float,
    rng: np.random.Generator,
) -> Floats:
    """From the estimates' normal law, and then moved within their bounds."""
    draws = np.tile(estimates, (_ESTIMATE_DRAWS, 1))
    if root is None:
        return draws
    # The error law has no say in the variances.
    drawn = slice(0, likelihood.of_errors.start)
    draws[:, drawn] += rng.standard_normal(draws.shape) @ root[drawn].T
    dynamics = likelihood.dynamics
    for values in draws[:, likelihood.of_dynamics]:
        allowed = dynamics.within_bounds(dynamics.rescaled(values, 1 / shock_size))
        values[:] = dynamics.rescaled(allowed, shock_size)
    return draws


def _origin(likelihood: Likelihood, evaluation: Evaluation) -> _Origin:
    last = slice(-likelihood.dynamics.lags, None)
    return _Origin(
        evaluation.parameters[likelihood.of_dynamics],
        np.ravel(evaluation.level)[-1] ** 2,
        evaluation.shocks[last].copy(),
        np.append(evaluation.variances[last], evaluation.next_variance),
    )


def _simulate(
    likelihood: Likelihood,
    origins: Sequence[_Origin],
    paths_each: int,
    errors: Floats,
    rng: np.random.Generator,
) -> Iterator[Floats]:
    """s²g on every path, one step after another without end."""
    dynamics = likelihood.dynamics
    values, long_run, last_shocks, last_variances = (
        np.repeat(field, paths_each, axis=0).T for field in zip(*origins, strict=True)
    )
    shocks = deque(last_shocks, maxlen=dynamics.lags)
    variances = deque(last_variances, maxlen=dynamics.lags)
    while True:
        yield long_run * variances[-1]
        shocks.append(np.sqrt(variances[-1]) * rng.choice(errors, len(long_run)))
        variances.append(dynamics.next_variance(values, shocks, variances))
