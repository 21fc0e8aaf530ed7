"""Ours: the likelihood of a model that is made of parts, with its exact derivatives.

    ℓ_t = log f(z_t) − log σ_t,    z_t = u_t/σ_t,    σ²_t = s²_t g_t,    log s²_t = w_t′θ

`core/parts` has the notation. The parameters are in this order: the mean (b, the MA terms, and
volatility in it), the level, the dynamics, the variance's regressors and the error law.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.loops.model import COEFFICIENTS, ModelLoop, MovingAverage, Run, Slot
from core.parts.dynamics import Dynamics
from core.parts.error_law import ErrorLaw
from core.parts.moving_level import MOVING
from core.parts.parameters import ParametricPart

# The rows and columns of an error law's information.
_LOCATION, LOG_VARIANCE, _SHAPE = 0, 1, slice(2, None)
_PRESAMPLE = slice(Slot.FIRST_STATE, Slot.FIRST_LEVEL)


class Extensions(NamedTuple):
    """What a model may have beside a regression, a fixed level, dynamics and an error law."""

    moving_average: MovingAverage | None = None
    # The power of σ in the mean, or 0.
    in_mean: int = 0
    # The seasonal factors by which the design has been divided.
    factors: Floats | None = None
    # A row for each regressor of the variance.
    variance_terms: Floats | None = None
    # M, where the level moves.
    window: int = 0
    # How such a level is searched.
    moving_level: ParametricPart = MOVING


NO_EXTENSIONS = Extensions()


class Paths(NamedTuple):
    """u, s² and g at each observation."""

    residuals: Floats
    long_run: Floats
    short_run: Floats

    @property
    def shocks(self) -> Floats:
        return self.residuals / np.sqrt(self.long_run)


class _Start(NamedTuple):
    """What the time before the sample is made from: u without the in-mean term, and s."""

    residuals: Floats
    level: Floats | float
    shocks: Floats


class Evaluation(NamedTuple):
    """The likelihood at some parameters, and what its derivatives need."""

    parameters: Floats
    log_likelihood: float
    run: Run
    start: _Start

    @property
    def errors(self) -> Floats:
        return self.run.errors

    @property
    def paths(self) -> Paths:
        return Paths(self.run.residuals.copy(), self.run.levels**2, self.run.variances.copy())


class _Derivatives(NamedTuple):
    """The links of the chain rule, with a column for each observation."""

    # Of log σ², by each parameter but the error law's; and of u, by as many as move it.
    slopes: Floats
    residual_slopes: Floats
    # Of ℓ_t: by log σ², by the residual, and by each of the error law's parameters.
    by_log_variance: Floats
    by_residual: Floats
    by_shape: Floats


class Likelihood:
    """`design` has a row for each x and then y. `level_terms` has one for each w."""

    def __init__(
        self,
        design: Floats,
        level_terms: Floats,
        dynamics: Dynamics,
        error_law: ErrorLaw,
        extensions: Extensions = NO_EXTENSIONS,
    ) -> None:
        n = design.shape[1]
        self.dynamics, self.error_law, self.extensions = dynamics, error_law, extensions
        self._regressors, self._values, self._level_terms = design[:-1], design[-1], level_terms
        no_rows = np.empty((0, n))
        self._moving_average = extensions.moving_average or MovingAverage(no_rows, no_rows)
        given_terms = extensions.variance_terms
        self.variance_terms = no_rows if given_terms is None else given_terms
        factors = self._factors = np.ones(n) if extensions.factors is None else extensions.factors
        in_mean, window = extensions.in_mean, extensions.window
        self.loop = ModelLoop(
            dynamics.family, dynamics.lags, in_mean, window, self._moving_average, factors
        )

        # Where each part's parameters are.
        self.of_regression = slice(0, len(self._regressors))
        self.of_ma = _following(self.of_regression, len(self._moving_average.weights))
        self.of_in_mean = _following(self.of_ma, 1 if in_mean else 0)
        self.of_mean = slice(0, self.of_in_mean.stop)
        self.of_level = _following(self.of_mean, len(MOVING.parameters if window else level_terms))
        self.of_dynamics = _following(self.of_level, len(dynamics.parameters))
        self.of_regressors = _following(self.of_dynamics, len(self.variance_terms))
        self.of_errors = _following(self.of_regressors, len(error_law.parameters))
        self.size = self.of_errors.stop
        self._jacobian, self._terms = self._linear_parts(n)
        self._latest: tuple[Evaluation, _Derivatives] | None = None

    def _linear_parts(self, n: int) -> tuple[Floats, Floats]:
        """For the loop: the coefficient that each parameter is, or else the term that it has."""
        count = self.of_errors.start
        jacobian, terms = np.zeros((count, COEFFICIENTS)), np.zeros((count, n))

        def are(place: slice, first_slot: int) -> None:
            for number, row in enumerate(jacobian[place]):
                row[first_slot + number] = 1

        jacobian[: self.of_ma.stop, Slot.MEAN_TERM] = 1
        terms[self.of_regression] = -self._regressors
        are(self.of_ma, Slot.THETAS)
        are(self.of_in_mean, Slot.IN_MEAN)
        if self.extensions.window:
            are(self.of_level, Slot.LAMBDA0)
        else:
            jacobian[self.of_level, Slot.LEVEL_TERM] = 1
            terms[self.of_level] = self._level_terms
        jacobian[np.arange(count)[self.of_dynamics], self.dynamics.slots] = 1
        jacobian[self.of_regressors, Slot.VARIANCE_TERM] = 1
        terms[self.of_regressors] = self.variance_terms
        return jacobian, terms

    @property
    def has_a_kink(self) -> bool:
        """Whether it turns sharply wherever the mean's parameters make a residual 0."""
        return self.of_mean.stop > 0 and (self.dynamics.has_a_kink or self.error_law.has_a_kink)

    def persistence(self, parameters: Floats) -> float:
        moments = partial(self.error_law.half_moments, parameters[self.of_errors])
        return self.dynamics.persistence(parameters[self.of_dynamics], moments)

    def at(self, parameters: Floats, sample_size: int | None = None) -> Evaluation:
        """The time before the sample is made from the first `sample_size` observations, or all."""
        residuals = self._values - parameters[self.of_regression].dot(self._regressors)
        if len(self._moving_average.weights):
            residuals = self.loop.without_moving_average(parameters[self.of_ma], residuals)
        coefficients = parameters[: self.of_errors.start].dot(self._jacobian)
        levels = added = None
        start = _Start(residuals, 1.0, residuals)
        if self.extensions.window:
            mean_square = coefficients[Slot.FIRST_LEVEL] = np.mean(residuals[:sample_size] ** 2)
            start = _Start(residuals, np.sqrt(mean_square), residuals / np.sqrt(mean_square))
        elif len(self._level_terms):
            # By way of s², so that the likelihood is undefined where that would underflow.
            levels = np.sqrt(np.exp(parameters[self.of_level].dot(self._level_terms)))
            start = _Start(residuals, levels, residuals / levels)
        if len(self.variance_terms):
            added = parameters[self.of_regressors].dot(self.variance_terms)
        of_dynamics = parameters[self.of_dynamics]
        coefficients[_PRESAMPLE] = self.dynamics.presample(of_dynamics, start.shocks[:sample_size])
        run = self.loop.run(coefficients, residuals, levels, added)
        density = self.error_law.log_likelihood(parameters[self.of_errors], run.errors)
        return Evaluation(parameters, density - float(np.log(run.deviations).sum()), run, start)

    def means(self, evaluation: Evaluation) -> Floats:
        """What each value was expected to be, given those before it."""
        parameters, run = evaluation.parameters, evaluation.run
        distances, weights = self._moving_average
        earlier = np.arange(len(self._values)) - distances.astype(int)
        means = parameters[self.of_regression] @ self._regressors
        means += parameters[self.of_ma] @ np.where(weights, weights * run.residuals[earlier], 0)
        if power := self.extensions.in_mean:
            (premium,) = parameters[self.of_in_mean]
            means += premium * run.deviations**power * self._factors ** (power - 1)
        return means

    def scores(self, evaluation: Evaluation) -> Floats:
        """The derivatives of each ℓ_t, in a row for each parameter."""
        links = self._derivatives(evaluation)
        rows = links.slopes * links.by_log_variance
        rows[: len(links.residual_slopes)] += links.residual_slopes * links.by_residual
        return np.concatenate([rows, links.by_shape])

    def score(self, evaluation: Evaluation) -> Floats:
        """The derivatives of the log-likelihood, which are the sums of the `scores`."""
        links = self._derivatives(evaluation)
        score = links.slopes.dot(links.by_log_variance)
        score[: len(links.residual_slopes)] += links.residual_slopes.dot(links.by_residual)
        if self.error_law.parameters:
            return np.concatenate([score, links.by_shape.sum(axis=1)])
        return score

    def information(self, evaluation: Evaluation) -> Floats:
        """The expected variance of the score, given the past."""
        links = self._derivatives(evaluation)
        of_one_error = self.error_law.information(evaluation.parameters[self.of_errors])
        of_location, of_variance = slice(len(links.residual_slopes)), slice(self.of_errors.start)
        # How each parameter moves an error's location and its log variance.
        locations, slopes = links.residual_slopes / -evaluation.run.deviations, links.slopes

        information = np.zeros((self.size, self.size))
        if not self.error_law.is_symmetric:
            crossed = of_one_error[_LOCATION, LOG_VARIANCE] * (locations @ slopes.T)
            information[of_location, of_variance] = crossed
        if self.error_law.parameters:
            with_shape = information[:, self.of_errors]
            with_shape[of_variance] = slopes.sum(1)[:, None] * of_one_error[LOG_VARIANCE, _SHAPE]
            with_shape[of_location] += locations.sum(1)[:, None] * of_one_error[_LOCATION, _SHAPE]
            information += information.T
            with_shape[self.of_errors] = len(evaluation.errors) * of_one_error[_SHAPE, _SHAPE]
        information[of_location, of_location] += of_one_error[_LOCATION, _LOCATION] * (
            locations @ locations.T
        )
        information[of_variance, of_variance] += of_one_error[LOG_VARIANCE, LOG_VARIANCE] * (
            slopes @ slopes.T
        )
        return information

    def _derivatives(self, evaluation: Evaluation) -> _Derivatives:
        """The latest are kept, since each stage of a search starts where the last one ended."""
        if self._latest is None or self._latest[0] is not evaluation:
            self._latest = evaluation, self._chain_rule(evaluation)
        return self._latest[1]

    def _chain_rule(self, evaluation: Evaluation) -> _Derivatives:
        parameters, run, terms = evaluation.parameters, evaluation.run, self._terms
        of_residuals = slice(0, self.of_ma.stop)
        if len(self._moving_average.weights):
            terms = terms.copy()
            distances, weights = self._moving_average
            earlier = np.arange(terms.shape[1]) - distances.astype(int)
            terms[self.of_ma] = -weights * evaluation.start.residuals[earlier]
            thetas = parameters[self.of_ma]
            terms[of_residuals] = self.loop.without_moving_average(thetas, terms[of_residuals])
        jacobian = self._with_the_presample(evaluation, terms[: self.of_level.stop])
        slopes, residual_slopes = self.loop.slopes(run, jacobian, terms)
        shape = parameters[self.of_errors]
        by_error, by_shape = self.error_law.scores(shape, run.errors)
        return _Derivatives(
            slopes,
            terms[of_residuals] if residual_slopes is None else residual_slopes,
            by_log_variance=-0.5 * (1 + run.errors * by_error),
            by_residual=self.error_law.tamed(shape, by_error) / run.deviations,
            by_shape=by_shape,
        )

    def _with_the_presample(self, evaluation: Evaluation, terms: Floats) -> Floats:
        """The loop's jacobian, given the terms of the mean and of the level."""
        jacobian, (residuals, level, shocks) = self._jacobian.copy(), evaluation.start
        shock_slopes = terms
        if self.extensions.window:
            of_mean_square = terms.dot(residuals) * (2 / len(residuals))
            jacobian[: len(terms), Slot.FIRST_LEVEL] = of_mean_square
            shock_slopes = terms / level - np.outer(of_mean_square / (2 * level**2), shocks)
        elif len(self._level_terms):
            shock_slopes = np.vstack([terms[self.of_mean] / level, self._level_terms * shocks / -2])
        jacobian[: self.of_dynamics.stop, _PRESAMPLE] = self.dynamics.presample_slopes(
            evaluation.parameters[self.of_dynamics], shocks, shock_slopes
        )
        return jacobian


def _following(last: slice, length: int) -> slice:
    return slice(last.stop, last.stop + length)
