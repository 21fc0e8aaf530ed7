"""Ours: the likelihood of a model that is made of parts, with its exact derivatives.

    ℓ_t = log f(z_t) − ½ log(s²_t g_t),    z_t = (y_t − x_t′b) / (s_t √g_t),    log s²_t = w_t′θ

`core/parts` has the notation. The parameters are b, θ, those of the dynamics and those of the error
law, in that order.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.parts.dynamics import Dynamics
from core.parts.error_law import ErrorLaw

# The rows and columns of an error law's information.
_LOCATION, LOG_VARIANCE, _SHAPE = 0, 1, slice(2, None)


class Paths(NamedTuple):
    """u, s² and g at each observation."""

    residuals: Floats
    long_run: Floats
    short_run: Floats

    @property
    def shocks(self) -> Floats:
        return self.residuals / np.sqrt(self.long_run)


class Evaluation(NamedTuple):
    """The likelihood at some parameters, and what its derivatives need."""

    parameters: Floats
    log_likelihood: float
    residuals: Floats
    # s, which is 1 where the level has no terms.
    level: Floats | float
    shocks: Floats
    # g and its root, and g for the observation after the last.
    variances: Floats
    deviations: Floats
    next_variance: float
    errors: Floats

    @property
    def paths(self) -> Paths:
        long_run = np.full(len(self.residuals), self.level**2)
        return Paths(self.residuals, long_run, self.variances)


class _Derivatives(NamedTuple):
    """The links of the chain rule, with a column for each observation."""

    # Of log(s²g), by each parameter but the error law's.
    slopes: Floats
    # Of ℓ_t: by log(s²g), by the residual, and by each of the error law's parameters.
    by_log_variance: Floats
    by_residual: Floats
    by_shape: Floats


class Likelihood:
    """`design` has a row for each x and then y. `level_terms` has one for each w, of mean 0."""

    def __init__(
        self, design: Floats, level_terms: Floats, dynamics: Dynamics, error_law: ErrorLaw
    ) -> None:
        self.dynamics, self.error_law = dynamics, error_law
        self._regressors, self._values = design[:-1], design[-1]
        self._level_terms = level_terms
        # Where each part's parameters are.
        self.of_mean = slice(0, len(self._regressors))
        self.of_level = _following(self.of_mean, len(level_terms))
        self.of_dynamics = _following(self.of_level, len(dynamics.parameters))
        self.of_errors = _following(self.of_dynamics, len(error_law.parameters))
        self.size = self.of_errors.stop
        self._latest: tuple[Evaluation, _Derivatives] | None = None

    def at(self, parameters: Floats) -> Evaluation:
        residuals = self._values - parameters[self.of_mean].dot(self._regressors)
        level, shocks = 1.0, residuals
        if len(self._level_terms):
            # By way of s², so that the likelihood is undefined where that would underflow.
            level = np.sqrt(np.exp(parameters[self.of_level].dot(self._level_terms)))
            shocks = residuals / level
        ahead = self.dynamics.variances(parameters[self.of_dynamics], shocks, len(shocks))
        variances = ahead[:-1]
        deviations = np.sqrt(variances)
        errors = shocks / deviations
        density = self.error_law.log_likelihood(parameters[self.of_errors], errors)
        # Σ log s is 0, since each of its terms has a mean of 0.
        log_likelihood = density - float(np.log(deviations).sum())
        return Evaluation(
            parameters,
            log_likelihood,
            residuals,
            level,
            shocks,
            variances,
            deviations,
            ahead[-1],
            errors,
        )

    def scores(self, evaluation: Evaluation) -> Floats:
        """The derivatives of each ℓ_t, in a row for each parameter."""
        links = self._derivatives(evaluation)
        rows = links.slopes * links.by_log_variance
        rows[self.of_mean] -= self._regressors * links.by_residual
        return np.concatenate([rows, links.by_shape])

    def score(self, evaluation: Evaluation) -> Floats:
        """The derivatives of the log-likelihood, which are the sums of the `scores`."""
        return self._summed(self._derivatives(evaluation))

    def score_and_information(self, evaluation: Evaluation) -> tuple[Floats, Floats]:
        """The score, and its expected variance given the past."""
        links = self._derivatives(evaluation)
        of_one_error = self.error_law.information(evaluation.parameters[self.of_errors])
        of_variance = slice(0, self.of_errors.start)
        # How each parameter moves an error's location and its log variance.
        locations = self._regressors / (evaluation.level * evaluation.deviations)
        slopes = links.slopes

        information = np.zeros((self.size, self.size))
        if of_one_error[_LOCATION, LOG_VARIANCE]:
            crossed = of_one_error[_LOCATION, LOG_VARIANCE] * (locations @ slopes.T)
            information[self.of_mean, of_variance] = crossed
        if self.error_law.parameters:
            with_shape = information[:, self.of_errors]
            with_shape[of_variance] = np.outer(
                slopes.sum(axis=1), of_one_error[LOG_VARIANCE, _SHAPE]
            )
            with_shape[self.of_mean] += np.outer(
                locations.sum(axis=1), of_one_error[_LOCATION, _SHAPE]
            )
        information += information.T
        information[self.of_mean, self.of_mean] += of_one_error[_LOCATION, _LOCATION] * (
            locations @ locations.T
        )
        information[of_variance, of_variance] += of_one_error[LOG_VARIANCE, LOG_VARIANCE] * (
            slopes @ slopes.T
        )
        information[self.of_errors, self.of_errors] = (
            len(evaluation.errors) * of_one_error[_SHAPE, _SHAPE]
        )
        return self._summed(links), information

    def _summed(self, links: _Derivatives) -> Floats:
        score = links.slopes.dot(links.by_log_variance)
        score[self.of_mean] -= self._regressors.dot(links.by_residual)
        if self.error_law.parameters:
            return np.concatenate([score, links.by_shape.sum(axis=1)])
        return score

    def _derivatives(self, evaluation: Evaluation) -> _Derivatives:
        """The latest are kept, since each stage of a search starts where the last one ended."""
        if self._latest is None or self._latest[0] is not evaluation:
            self._latest = evaluation, self._chain_rule(evaluation)
        return self._latest[1]

    def _chain_rule(self, evaluation: Evaluation) -> _Derivatives:
        parameters, shocks, errors = evaluation.parameters, evaluation.shocks, evaluation.errors
        shock_slopes = self._regressors * (-1 / evaluation.level)
        if len(self._level_terms):
            shock_slopes = np.concatenate([shock_slopes, self._level_terms * (shocks / -2)])
        slopes = self.dynamics.slopes(
            parameters[self.of_dynamics], shocks, evaluation.variances, shock_slopes
        )
        deviations = evaluation.deviations
        if len(self._level_terms):
            slopes[self.of_level] += self._level_terms
            deviations = deviations * evaluation.level
        by_error, by_shape = self.error_law.scores(parameters[self.of_errors], errors)
        by_log_variance = -0.5 * (1 + errors * by_error)
        return _Derivatives(slopes, by_log_variance, by_error / deviations, by_shape)


def _following(last: slice, length: int) -> slice:
    return slice(last.stop, last.stop + length)
