"""Ours: maximum likelihood estimates of a whole model, with their standard errors.

The search runs in working units, in which the shocks have a variance near 1 and the regressors are
orthonormal. What it finds is converted to the data's units here.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, condensed
from core.jobs import Job
from core.parts.dynamics import Dynamics
from core.parts.error_law import ErrorLaw
from core.parts.garch import NO_ARCH
from core.parts.parameters import jacobian_of
from core.stats.likelihood import NO_EXTENSIONS, Extensions, Likelihood, Paths
from core.stats.maximum import Maximum, maximise, reacts
from core.stats.regression import least_squares
from core.stats.scoring import Objective


@dataclass(frozen=True, eq=False)
class Estimates:
    """In the data's units, and in the order of the likelihood's parameters."""

    values: Floats
    log_likelihood: float
    paths: Paths
    # The size of shocks for which the dynamics' bounds are set.
    shock_size: float
    # The sandwich's, and the larger of that and the Hessian's. None where there is no strict
    # maximum, and for a parameter that is on a bound or means nothing.
    standard_errors: list[float | None]
    cautious_errors: list[float | None]
    # R, where RR′ is the sandwich covariance. R stays finite in units in which RR′ would not.
    covariance_root: Floats | None


class WorkingUnits(NamedTuple):
    """What 1 stands for in y, and the matrices that mix the rows of x and of the level's terms."""

    unit: float
    to_mean: Floats
    to_level: Floats
    # The same for the variance's regressors, once their means are taken off.
    to_regressors: Floats = np.empty((0, 0))
    regressor_means: Floats = np.empty(0)

    def likelihood(
        self,
        design: Floats,
        level_terms: Floats,
        dynamics: Dynamics,
        error_law: ErrorLaw,
        extensions: Extensions = NO_EXTENSIONS,
    ) -> Likelihood:
        design = np.vstack([self.to_mean @ design[:-1], design[-1] / self.unit])
        if extensions.variance_terms is not None:
            centred = extensions.variance_terms - self.regressor_means[:, None]
            extensions = extensions._replace(variance_terms=self.to_regressors @ centred)
        return Likelihood(design, self.to_level @ level_terms, dynamics, error_law, extensions)


class Covariances(NamedTuple):
    """Of the search coordinates, with zeros for those that are not free."""

    sandwich: Floats
    inverse_hessian: Floats


class Search(NamedTuple):
    """A maximum in working units."""

    objective: Objective
    units: WorkingUnits
    maximum: Maximum


def estimate(search: Search) -> Estimates:
    objective, units, maximum = search
    with np.errstate(all="ignore"):
        return in_the_datas_units(objective, units, maximum, _covariances(objective, maximum))


def searched(
    design: Floats,
    level_terms: Floats,
    dynamics: Dynamics,
    error_law: ErrorLaw,
    job: Job,
    guess: Floats | None = None,
    extensions: Extensions = NO_EXTENSIONS,
    climbing: Callable[[Objective, Floats, Job], Maximum] = maximise,
) -> Search:
    """`guess` is at s², in any units. The other arguments are those of `Likelihood`."""
    n = design.shape[1]
    guess = np.ones(n) if guess is None else guess / np.exp(np.log(guess).mean())
    weighted = design / np.sqrt(guess)
    residuals = least_squares(weighted).residuals
    unit = float(np.sqrt(residuals @ residuals / n))
    units = WorkingUnits(unit, _orthonormalising(weighted[:-1]), _orthonormalising(level_terms))
    if (terms := extensions.variance_terms) is not None:
        means = terms.mean(axis=1)
        to_regressors = _orthonormalising(terms - means[:, None])
        units = units._replace(to_regressors=to_regressors, regressor_means=means)
    likelihood = units.likelihood(design, level_terms, dynamics, error_law, extensions)
    objective, start = Objective(likelihood), np.zeros(likelihood.size)
    # On orthonormal rows, least squares is a plain projection.
    start[likelihood.of_regression] = units.to_mean @ weighted[:-1] @ (weighted[-1] / unit) / n
    if len(level_terms):
        start[likelihood.of_level] = units.to_level @ level_terms @ np.log(guess) / n
    with np.errstate(all="ignore"):  # A step that overflows is no higher, and is not taken.
        return Search(objective, units, climbing(objective, start, job))


def in_the_datas_units(
    objective: Objective, units: WorkingUnits, maximum: Maximum, covariances: Covariances | None
) -> Estimates:
    """What a maximum in working units comes to. The errors follow by the delta method."""
    likelihood, evaluation = objective.likelihood, maximum.trial.evaluation
    values, jacobian = _converted(likelihood, units, evaluation.parameters)
    residuals, long_run, short_run = evaluation.paths
    # A moving level has the data's units, and any other leaves them to the dynamics.
    (long_run if likelihood.extensions.window else short_run)[:] *= units.unit**2
    paths = Paths(units.unit * residuals, long_run, short_run)
    log_likelihood = evaluation.log_likelihood - len(residuals) * float(np.log(units.unit))
    if covariances is None:
        unknown: list[float | None] = [None] * len(values)
        return Estimates(values, log_likelihood, paths, units.unit, unknown, unknown, None)

    jacobian = objective.by_coordinates(maximum.trial, jacobian.T).T
    has_error = maximum.is_free.copy()
    if likelihood.dynamics != NO_ARCH and not reacts(objective, maximum.trial):
        has_error[likelihood.of_dynamics] = False
    sandwich = np.where(has_error, _delta_method(jacobian, covariances.sandwich), 0)
    hessian = np.where(has_error, _delta_method(jacobian, covariances.inverse_hessian), 0)
    eigenvalues, axes = np.linalg.eigh(covariances.sandwich)
    return Estimates(
        values,
        log_likelihood,
        paths,
        units.unit,
        standard_errors=[error or None for error in sandwich.tolist()],
        cautious_errors=[error or None for error in np.maximum(sandwich, hessian).tolist()],
        covariance_root=jacobian @ (axes * np.sqrt(np.abs(eigenvalues))),
    )


def _orthonormalising(rows: Floats) -> Floats:
    """The matrix that gives the rows a mean square of 1, and makes them orthogonal."""
    if not len(rows):
        return np.empty((0, 0))
    norms = np.sqrt(np.vecdot(rows, rows) / rows.shape[1])
    triangle = np.asarray(np.linalg.qr(condensed((rows / norms[:, None]).T), mode="r"))
    return np.linalg.inv(triangle).T / norms * np.sqrt(rows.shape[1])


def _covariances(objective: Objective, maximum: Maximum) -> Covariances | None:
    """The sandwich is that of Bollerslev and Wooldridge (1992), with no small-sample factor."""
    if maximum.curvature is None:
        return None
    inverse = np.zeros((objective.likelihood.size,) * 2)
    inverse[np.ix_(maximum.is_free, maximum.is_free)] = np.linalg.inv(maximum.curvature)
    influence = inverse @ objective.scores(maximum.trial)
    return Covariances(influence @ influence.T, inverse)


def _converted(
    likelihood: Likelihood, units: WorkingUnits, parameters: Floats
) -> tuple[Floats, Floats]:
    """The parameters in the data's units, and the derivative of each (row) by the working ones."""
    jacobian, moves = np.eye(likelihood.size), likelihood.extensions.window > 0
    jacobian[likelihood.of_regression, likelihood.of_regression] = units.unit * units.to_mean.T
    jacobian[likelihood.of_in_mean] *= units.unit ** (1 - likelihood.extensions.in_mean)
    if moves:
        jacobian[likelihood.of_level.start] *= units.unit**2
    else:
        jacobian[likelihood.of_level, likelihood.of_level] = units.to_level.T
    values = jacobian @ parameters
    dynamics, factor = likelihood.dynamics, 1.0 if moves else units.unit

    def of_the_recursion(working: Floats) -> Floats:
        own, of_regressors = working[: len(dynamics.keys)], working[len(dynamics.keys) :]
        of_regressors = of_regressors @ units.to_regressors * dynamics.state_factor(own, factor)
        own = dynamics.rescaled(own, factor)
        own[0] -= of_regressors @ units.regressor_means
        return np.concatenate([own, of_regressors])

    place = slice(likelihood.of_dynamics.start, likelihood.of_regressors.stop)
    values[place] = of_the_recursion(parameters[place])
    jacobian[place, place] = jacobian_of(of_the_recursion, parameters[place])
    return values, jacobian


def _delta_method(jacobian: Floats, covariance: Floats) -> Floats:
    """The roots of the diagonal of JCJ′, whose squares may be beyond the range of a float."""
    sizes = np.abs(jacobian).max(axis=1)
    directions = jacobian / np.where(sizes > 0, sizes, 1)[:, None]
    variances = np.vecdot(directions @ covariance, directions)
    return sizes * np.sqrt(np.maximum(variances, 0))
