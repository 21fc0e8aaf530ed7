"""Finds the maximum of a likelihood to full precision: by scoring, and then by Newton's method."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, Mask
from core.jobs import Job
from core.parts import moving_level
from core.stats.scoring import Bounds, Objective, Trial, climb, climb_by_secants

# Dynamics that gain this much log-likelihood at a start have no peak but the usual ones.
_CLEAR_GAIN = 30.0
# Twice the log-likelihood left to gain: where Newton's method takes over, and where it ends.
_NEAR_THE_PEAK, _AT_THE_PEAK = 0.01, 1e-8
_MOST_HESSIANS, _HESSIANS_AMONG_KINKS, _STEPS_PER_HESSIAN = 25, 4, 8
# Along a kink: the turns between the mean and the rest, and the gain that is worth another.
_MOST_TURNS, _WORTH_A_TURN = 6, 1e-5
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


def maximise(objective: Objective, start: Floats, job: Job) -> Maximum:
    """From the parts' own starts, and from `start` for the parameters of the mean and the level."""
    likelihood, near = objective.likelihood, _near_the_peak(objective, start, job)
    # A Hessian costs as much as several steps, so the first is put off until it may be the last.
    near, is_there = climb_by_secants(objective, near, objective.bounds, _AT_THE_PEAK / 2)
    if likelihood.has_a_kink and not is_there:
        maximum = _on_a_kink(objective, near, job)
    else:
        most = _HESSIANS_AMONG_KINKS if likelihood.has_a_kink else _MOST_HESSIANS
        maximum = _newton(objective, near, objective.bounds, most, job)
        if likelihood.has_a_kink and maximum.curvature is None:
            maximum = _on_a_kink(objective, maximum.trial, job)
    coordinates = maximum.trial.point[likelihood.of_dynamics]
    if reacts(objective, maximum.trial) and likelihood.dynamics.has_run_away(coordinates):
        return maximum._replace(curvature=None)
    return maximum


def maximise_roughly(objective: Objective, start: Floats, job: Job) -> Maximum:
    """To within a tenth of a standard error, which no forecast would notice."""
    return Maximum(_near_the_peak(objective, start, job), np.ones(len(start), bool), None)


def reacts(objective: Objective, trial: Trial) -> bool:
    """Whether shocks or regressors have any effect on the variance there."""
    likelihood = objective.likelihood
    values = trial.evaluation.parameters[likelihood.of_dynamics]
    return len(likelihood.variance_terms) > 0 or likelihood.dynamics.reacts(values)


def _near_the_peak(objective: Objective, start: Floats, job: Job) -> Trial:
    likelihood, peaks = objective.likelihood, []
    shape, moves = np.array(likelihood.error_law.start), likelihood.extensions.window > 0
    for level in moving_level.STARTS if moves else [start[likelihood.of_level]]:
        for number, group in enumerate(likelihood.dynamics.starts, 1):
            job.check()
            trials = []
            for values in group:
                parameters = start.copy()
                parameters[likelihood.of_level] = level
                parameters[likelihood.of_dynamics] = values
                parameters[likelihood.of_errors] = shape
                trials.append(objective.at_parameters(parameters))
            best = max(trials, key=_log_likelihood)
            peaks.append(_peak_from(objective, best))
            # The shocks have a variance of 1, so without dynamics they are the errors.
            without = likelihood.error_law.log_likelihood(shape, best.evaluation.start.shocks)
            is_clear = best.log_likelihood > without + _CLEAR_GAIN
            if is_clear and number >= likelihood.dynamics.usual_peaks:
                break
    return max(peaks, key=_log_likelihood)


def _peak_from(objective: Objective, start: Trial) -> Trial:
    """With several β terms, one that starts at 0 is held at first, or that side's peak is lost."""
    likelihood, bounds = objective.likelihood, objective.bounds
    if likelihood.dynamics.lags[1] > 1:
        keys, betas = likelihood.dynamics.keys, likelihood.dynamics.memory
        is_beta = np.zeros(len(start.point), bool)
        is_beta[likelihood.of_dynamics] = [key in betas for key in keys]
        held = bounds.holding(start.point, is_beta & (start.point == 0))
        start = climb(objective, start, held, _NEAR_THE_PEAK)
    return climb(objective, start, bounds, _NEAR_THE_PEAK)


def _log_likelihood(trial: Trial) -> float:
    return -math.inf if math.isnan(trial.log_likelihood) else trial.log_likelihood


def _on_a_kink(objective: Objective, current: Trial, job: Job) -> Maximum:
    """The maximum may lie on a kink, where the mean's score is not 0 and its Hessian is no guide.

    So the mean is held while the rest is solved for, and its curvature is the expected one.
    """
    is_of_the_mean = np.arange(len(current.point)) < objective.likelihood.of_mean.stop
    for _turn in range(_MOST_TURNS):
        held = objective.bounds.holding(current.point, is_of_the_mean)
        current, _ = climb_by_secants(objective, current, held, _AT_THE_PEAK / 2)
        maximum = _newton(objective, current, held, _MOST_HESSIANS, job)
        only_the_mean = objective.bounds.holding(maximum.trial.point, ~is_of_the_mean)
        current = climb(objective, maximum.trial, only_the_mean, _WORTH_A_TURN)
        if not current.log_likelihood - maximum.trial.log_likelihood > _WORTH_A_TURN:
            break
        current = climb(objective, current, objective.bounds, _WORTH_A_TURN)
    if maximum.curvature is None:
        return maximum
    is_free, is_smooth = maximum.is_free | is_of_the_mean, maximum.is_free & ~is_of_the_mean
    _, expected = objective.score_and_information(maximum.trial)
    curvature, among_the_free = expected.copy(), is_smooth[maximum.is_free]
    observed = maximum.curvature[np.ix_(among_the_free, among_the_free)]
    curvature[np.ix_(is_smooth, is_smooth)] = observed
    for matrix in (curvature, expected):
        if _is_strictly_concave(matrix := matrix[np.ix_(is_free, is_free)]):
            return Maximum(maximum.trial, is_free, matrix)
    return maximum._replace(curvature=None)


def _is_strictly_concave(curvature: Floats) -> bool:
    sizes = np.sqrt(curvature.diagonal())
    scaled = curvature / np.outer(sizes, sizes)
    return bool(np.isfinite(scaled).all() and np.linalg.eigvalsh(scaled)[0] > _STRICTLY_CONCAVE)


def _newton(
    objective: Objective, current: Trial, bounds: Bounds, most_hessians: int, job: Job
) -> Maximum:
    for _ in range(most_hessians):
        score, information = objective.score_and_information(current)
        is_free = _free_coordinates(objective, current, score, bounds)
        free = np.flatnonzero(is_free)
        precisions = np.sqrt(information.diagonal()[free])
        curvature = _minus_hessian(objective, current, score, free, _DIFFERENCE / precisions, job)
        scaling = np.outer(precisions, precisions)
        if not np.isfinite(curvature / scaling).all():
            break
        eigenvalues, axes = np.linalg.eigh(curvature / scaling)
        if np.all(eigenvalues > _STRICTLY_CONCAVE):
            step = np.zeros(len(score))
            step[free] = np.linalg.solve(curvature, score[free])
            if score @ step < _AT_THE_PEAK:
                peak = objective.at(bounds.within(current.point + step))
                is_no_lower = peak.log_likelihood > current.log_likelihood - _AT_THE_PEAK
                return Maximum(peak if is_no_lower else current, is_free, curvature)
        # Where the surface is not concave, the size of its curvature still gives a way up.
        concave = np.eye(len(score))
        sizes = np.maximum(np.abs(eigenvalues), _LEAST_CURVATURE)
        concave[np.ix_(free, free)] = axes * sizes @ axes.T * scaling
        held = bounds.holding(current.point, ~is_free)
        higher = climb(objective, current, held, _AT_THE_PEAK / 1e3, _STEPS_PER_HESSIAN, concave)
        if higher is current:
            higher = climb(objective, current, held, _AT_THE_PEAK / 10)
        if higher is current:
            break
        current = higher
    return Maximum(current, is_free, None)


def _free_coordinates(objective: Objective, trial: Trial, score: Floats, bounds: Bounds) -> Mask:
    """All but those that press against a bound, and those that only repeat others."""
    lower, upper = bounds
    is_held = (trial.point <= lower) & (score <= 0) | (trial.point >= upper) & (score >= 0)
    for part, place in objective.parts:
        idle = part.idle(trial.evaluation.parameters[place])
        if idle and not (place is objective.likelihood.of_dynamics and reacts(objective, trial)):
            is_held[place] |= [parameter.key in idle for parameter in part.parameters]
    return ~is_held


def _minus_hessian(
    objective: Objective, trial: Trial, score: Floats, free: Ints, differences: Floats, job: Job
) -> Floats:
    """Of the `free` coordinates, by differences of the exact score that stay within the bounds."""
    rows = np.empty((len(free), len(free)))
    for row, index, difference in zip(rows, free, differences, strict=True):
        job.check()
        point = trial.point.copy()
        if not point[index] + difference <= objective.bounds.upper[index]:
            difference = -difference
        point[index] += difference
        if objective.bounds.lower[index] <= point[index] and math.isfinite(difference):
            row[:] = (score - objective.score(objective.at(point)))[free] / difference
        else:
            row[:] = math.nan
    return (rows + rows.T) / 2
