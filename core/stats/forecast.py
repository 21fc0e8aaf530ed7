"""Ours: the variance of the residuals to come. A level that does not move keeps its last value."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, root_mean_square
from core.parts.moving_level import MOVING
from core.stats.likelihood import LOG_VARIANCE, Evaluation, Likelihood

# For the range: draws of the estimates, and the paths that start from each.
_ESTIMATE_DRAWS, _PATHS_PER_DRAW = 200, 20
# For an expected variance that has no formula: the quantiles of the errors, and the uses of each.
STRATA, _REPEATS = 100, 100
# No simulated variance counts as more than this many times the largest square so far, or this many
# times the median of its step or of the first.
_BEYOND_THE_LARGEST, _BEYOND_THE_MEDIAN = 4, 100
_PATHS_FOR_A_MEDIAN = 500
# From that of normal errors to that of Student's t(5). More is the work of a few outliers.
_KURTOSES = (3, 9)
RANGE = (0.025, 0.975)
_IMPLAUSIBLE, _MOST_HALVINGS = 0.001, 6
_RANDOM_STREAM = 3


class VarianceForecast(NamedTuple):
    """By step: the expected variance, and the 95% range of the variance that may then hold."""

    variance: Floats
    lower: Floats
    upper: Floats


def forecast(
    likelihood: Likelihood,
    estimates: Floats,
    covariance_root: Floats | None,
    shock_size: float,
    future_terms: Floats,
    seed: int,
    is_chosen_by_the_data: bool = False,
) -> VarianceForecast:
    """The range allows for future errors, resampled from the past, and for the estimates' error.

    `covariance_root` and `shock_size` are those of `Estimates`. `future_terms` has a row for each
    regressor of the variance, and a column for each step.
    """
    rng, steps = np.random.default_rng([seed, _RANDOM_STREAM]), future_terms.shape[1]
    with np.errstate(all="ignore"):  # A wild draw may overflow. It then counts as the largest.
        fitted = likelihood.at(estimates)
        errors = fitted.errors / root_mean_square(fitted.errors)
        draws = _drawn_parameters(likelihood, estimates, covariance_root, shock_size, rng)
        least = fitted.log_likelihood - _plausible_loss(likelihood, fitted)
        future_errors = rng.choice(errors, (steps, _ESTIMATE_DRAWS, _PATHS_PER_DRAW))
        paths = [
            simulated(likelihood, _plausible(likelihood, fitted, drawn, least), own, future_terms)
            for drawn, own in zip(draws, future_errors.transpose(1, 2, 0), strict=True)
        ]
        variances = under_the_ceiling(np.concatenate(paths), np.max(fitted.run.residuals**2))
        if is_chosen_by_the_data:
            variances = with_model_error(variances, fitted.errors, rng)
        lower, upper = np.quantile(variances, RANGE, axis=0, method="nearest")
        expected = expected_variances(likelihood, fitted, future_terms)
    # Far ahead, a few wild paths can carry the expected variance past all but 2.5% of them.
    return VarianceForecast(expected, np.minimum(lower, expected), np.maximum(upper, expected))


def simulated(
    likelihood: Likelihood, evaluation: Evaluation, errors: Floats, future_terms: Floats
) -> Floats:
    """σ² at each step after the sample, on a path for each row of `errors`."""
    added = evaluation.parameters[likelihood.of_regressors] @ future_terms
    return likelihood.loop.simulate(evaluation.run, errors, added, len(evaluation.errors))


def expected_variances(likelihood: Likelihood, fitted: Evaluation, future_terms: Floats) -> Floats:
    """By a formula where there is one, and else the mean of paths that no seed changes."""
    parameters, (_, long_run, short_run) = fitted.parameters, fitted.paths
    if not likelihood.extensions.window:
        of_g = likelihood.dynamics.expected_variances(
            parameters[likelihood.of_dynamics],
            partial(likelihood.error_law.half_moments, parameters[likelihood.of_errors]),
            fitted.paths.shocks,
            short_run,
            parameters[likelihood.of_regressors] @ future_terms,
        )
        if of_g is not None:
            return long_run[-1] * of_g
    errors = balanced_errors(error_quantiles(fitted.errors), future_terms.shape[1], _REPEATS)
    paths = simulated(likelihood, fitted, errors, future_terms)
    return _mean_path(under_the_ceiling(paths, np.max(fitted.run.residuals**2)))


def error_quantiles(errors: Floats) -> Floats:
    """One for each stratum, with a mean square of 1. No single crash can sway them."""
    quantiles = np.quantile(errors, (np.arange(STRATA) + 0.5) / STRATA)
    return quantiles / (root_mean_square(quantiles) or 1)


def balanced_errors(quantiles: Floats, steps: int, repeats: int) -> Floats:
    """A path in each row. At each step, every quantile comes just `repeats` times."""
    return quantiles[_shuffled_strata(steps, repeats)]


@lru_cache(4)
def _shuffled_strata(steps: int, repeats: int) -> Ints:
    ordered = np.tile(np.arange(STRATA, dtype=np.int8), (steps, repeats))
    return np.random.default_rng(0).permuted(ordered, axis=1).T


def under_the_ceiling(paths: Floats, largest_square: float) -> Floats:
    """A path that has overflowed is at the ceiling too. The first step stays as it is."""
    return np.fmin(paths, max(_BEYOND_THE_LARGEST * largest_square, np.median(paths[:, 0])))


def _mean_path(paths: Floats) -> Floats:
    """With the wildest cut back, or else a few of EGARCH's would outweigh all the rest."""
    some = paths[:: len(paths) // _PATHS_FOR_A_MEDIAN or 1]
    medians = np.sort(some, axis=0)[len(some) // 2]
    return np.fmin(paths, _BEYOND_THE_MEDIAN * np.maximum(medians, medians[0])).mean(axis=0)


def with_model_error(paths: Floats, errors: Floats, rng: np.random.Generator) -> Floats:
    """Each path times a factor, for what a model that the data chose may have overlooked.

    BIC passes over any term that gains under ½ log n. With errors of kurtosis κ, such a term leaves
    log σ² with an error whose variance is (κ − 1) log n / n.
    """
    kurtosis, n = np.clip(np.mean(error_quantiles(errors) ** 4), *_KURTOSES), len(errors)
    return paths * rng.lognormal(0, np.sqrt((kurtosis - 1) * np.log(n) / n), (len(paths), 1))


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
    is_stationary = likelihood.persistence(fitted.parameters) < 1
    for _ in range(_MOST_HALVINGS):
        if not is_stationary or likelihood.persistence(drawn) < 1:
            evaluation = likelihood.at(drawn)
            if evaluation.log_likelihood >= least_log_likelihood:
                return evaluation
        drawn = (drawn + fitted.parameters) / 2
    return fitted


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
    for draw in draws:
        values = draw[likelihood.of_dynamics]
        allowed = dynamics.within_bounds(dynamics.rescaled(values, 1 / shock_size))
        # Beside regressors, ω has no bound of its own.
        bounded = slice(1 if len(likelihood.variance_terms) else 0, None)
        values[bounded] = dynamics.rescaled(allowed, shock_size)[bounded]
        if likelihood.extensions.window:
            units = np.array([shock_size**2, 1, 1])
            level = draw[likelihood.of_level]
            level[:] = units * MOVING.within_bounds(level / units)
            regressors = draw[likelihood.of_regressors] @ likelihood.variance_terms.mean(axis=1)
            values[0] = dynamics.unit_constant(values) - regressors
    return draws
