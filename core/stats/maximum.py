"""Finds the maximum of a likelihood to full precision: by scoring, and then by Newton's method."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Mask
from core.jobs import Job
from core.stats.scoring import Bounds, Objective, Trial, climb

# Dynamics that gain this much log-likelihood at a start have one clear peak.
_CLEAR_GAIN = 30.0
# Twice the log-likelihood left to gain: where Newton's method takes over, and where it ends.
_NEAR_THE_PEAK, _AT_THE_PEAK = 0.01, 1e-8
_MOST_HESSIANS, _STEPS_PER_HESSIAN = 25, 8
# Of the differences that give the Hessian, in standard errors.
_DIFFERENCE = 1e-6
# Eigenvalues of the Hessian, scaled by the information: the least at a strict maximum, and the
# least that a step is divided by.
_STRICTLY_CONCAVE, _LEAST_CURVATURE = 1e-10, 1e-8


class Maximum(NamedTuple):
    """Where the search ended."""

    trial: Trial
    # The coordinates that are not held, on a bound or because they have no effect.
    is_free: Mask
    # Minus the Hessian of the free coordinates. None if this is no strict maximum.
    curvature: Floats | None


def maximise(objective: Objective, mean_and_level: Floats, job: Job) -> Maximum:
    """Start from these parameters of the mean and the level, and from the parts' own starts."""
    maximum = _newton(objective, _near_the_peak(objective, mean_and_level, job), job)
    dynamics, place = objective.likelihood.dynamics, objective.likelihood.of_dynamics
    if reacts(objective, maximum.trial) and dynamics.has_run_away(maximum.trial.point[place]):
        return maximum._replace(curvature=None)
    return maximum


def reacts(objective: Objective, trial: Trial) -> bool:
    """Whether shocks have any effect on the variance there."""
    likelihood = objective.likelihood
    return likelihood.dynamics.reacts(trial.evaluation.parameters[likelihood.of_dynamics])


def _near_the_peak(objective: Objective, mean_and_level: Floats, job: Job) -> Trial:
    error_law, peaks = objective.likelihood.error_law, []
    for group in objective.likelihood.dynamics.starts:
        job.check()
        starts = (np.concatenate([mean_and_level, values, error_law.start]) for values in group)
        best = max(map(objective.at_parameters, starts), key=_log_likelihood)
        peaks.append(climb(objective, best, objective.bounds, _NEAR_THE_PEAK))
        # The shocks have a variance of 1, so without dynamics they are the errors.
        without = error_law.log_likelihood(np.array(error_law.start), best.evaluation.shocks)
        if best.log_likelihood > without + _CLEAR_GAIN:
            break
    return max(peaks, key=_log_likelihood)


def _log_likelihood(trial: Trial) -> float:
    return trial.log_likelihood


def _newton(objective: Objective, current: Trial, job: Job) -> Maximum:
    bounds = objective.bounds
    for _ in range(_MOST_HESSIANS):
        score, information = objective.score_and_information(current)
        is_free = _free_coordinates(objective, current, score)
        free = np.ix_(is_free, is_free)
        precisions = np.sqrt(information.diagonal())
        hessian = _minus_hessian(objective, current, score, _DIFFERENCE / precisions, job)
        if not np.isfinite(hessian).all():
            break
        curvature = hessian[free]
        scaling = np.outer(precisions[is_free], precisions[is_free])
        eigenvalues, axes = np.linalg.eigh(curvature / scaling)
        if np.all(eigenvalues > _STRICTLY_CONCAVE):
            step = np.zeros(len(score))
            step[is_free] = np.linalg.solve(curvature, score[is_free])
            if score @ step < _AT_THE_PEAK:
                peak = objective.at(bounds.within(current.point + step))
                return Maximum(peak, is_free, curvature)
        # Where the surface is not concave, the size of its curvature still gives a way up.
        concave = np.eye(len(score))
        concave[free] = axes * np.maximum(np.abs(eigenvalues), _LEAST_CURVATURE) @ axes.T * scaling
        held = Bounds(*(np.where(is_free, bound, current.point) for bound in bounds))
        higher = climb(objective, current, held, _AT_THE_PEAK / 1e3, _STEPS_PER_HESSIAN, concave)
        if higher is current:
            higher = climb(objective, current, held, _AT_THE_PEAK / 10)
        if higher is current:
            break
        current = higher
    return Maximum(current, is_free, None)


def _free_coordinates(objective: Objective, trial: Trial, score: Floats) -> Mask:
    """All but those that press against a bound, and those that only repeat others."""
    lower, upper = objective.bounds
    is_held = (trial.point <= lower) & (score <= 0) | (trial.point >= upper) & (score >= 0)
    if not reacts(objective, trial):
        dynamics, place = objective.likelihood.dynamics, objective.likelihood.of_dynamics
        is_held[place] |= [parameter.key in dynamics.memory for parameter in dynamics.parameters]
    return ~is_held


def _minus_hessian(
    objective: Objective, trial: Trial, score: Floats, differences: Floats, job: Job
) -> Floats:
    """By forward differences of the exact score."""
    rows = np.empty((len(score), len(score)))
    for index, difference in enumerate(differences):
        job.check()
        point = trial.point.copy()
        point[index] += difference
        rows[index] = (score - objective.score(objective.at(point))) / difference
    return (rows + rows.T) / 2
