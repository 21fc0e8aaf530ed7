"""Climbs a likelihood within bounds by Fisher's scoring.

That takes a few steps where a general optimiser takes dozens.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Mask
from core.loops.scoring import bounded_step
from core.parts.dynamics import AroundOne
from core.parts.parameters import ParametricPart
from core.stats.likelihood import Evaluation, Likelihood

_LONGEST_STEP = 3.0
# The shares of a step that are tried, until one raises the likelihood.
_STEP_SHARES = (1, 0.4, 0.1, 0.02)
_MOST_STEPS, _MOST_SECANTS = 30, 10
_ON_THE_BOUND = 1e-12


class Bounds(NamedTuple):
    """A box of search coordinates."""

    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, unbounded: int, ranges: Iterable[tuple[float, float]]) -> Bounds:
        """For some parameters without bounds, and then one for each range."""
        lower, upper = zip(*[(-np.inf, np.inf)] * unbounded, *ranges, strict=True)
        return cls(np.array(lower), np.array(upper))

    def holding(self, point: Floats, is_held: Mask) -> Bounds:
        """With these coordinates fixed where the point has them."""
        return Bounds(np.where(is_held, point, self.lower), np.where(is_held, point, self.upper))

    def within(self, point: Floats) -> Floats:
        """The nearest point that is. What is on a bound but for rounding is put on it exactly."""
        point = np.where(point < self.lower + _ON_THE_BOUND, self.lower, point)
        return np.where(point > self.upper - _ON_THE_BOUND, self.upper, point)


class Trial(NamedTuple):
    """A point in search coordinates, and the likelihood there."""

    point: Floats
    evaluation: Evaluation

    @property
    def log_likelihood(self) -> float:
        return self.evaluation.log_likelihood


class Objective:
    """A likelihood as a function of its parts' search coordinates."""

    def __init__(self, likelihood: Likelihood) -> None:
        self.likelihood = likelihood
        self.parts: list[tuple[ParametricPart, slice]] = [
            (likelihood.dynamics, likelihood.of_dynamics),
            (likelihood.error_law, likelihood.of_errors),
        ]
        if likelihood.extensions.window:
            self.parts[0] = AroundOne.of(likelihood.dynamics), likelihood.of_dynamics
            self.parts.append((likelihood.extensions.moving_level, likelihood.of_level))
        ranges = [(-np.inf, np.inf)] * likelihood.size
        for part, place in self.parts:
            ranges[place] = [parameter.bounds for parameter in part.parameters]
        self.bounds = Bounds.of(0, ranges)

    def at(self, point: Floats) -> Trial:
        parameters = point.copy()
        for part, place in self.parts:
            parameters[place] = part.from_search(point[place])
        return Trial(point, self.likelihood.at(parameters))

    def at_parameters(self, parameters: Floats) -> Trial:
        point = parameters.copy()
        for part, place in self.parts:
            point[place] = part.to_search(parameters[place])
        return self.at(point)

    def score(self, trial: Trial) -> Floats:
        return self.by_coordinates(trial, self.likelihood.score(trial.evaluation))

    def scores(self, trial: Trial) -> Floats:
        return self.by_coordinates(trial, self.likelihood.scores(trial.evaluation))

    def score_and_information(self, trial: Trial) -> tuple[Floats, Floats]:
        score = self.likelihood.score(trial.evaluation)
        information = self.likelihood.information(trial.evaluation)
        jacobian = self.by_coordinates(trial, np.eye(len(score)))
        return jacobian.dot(score), jacobian.dot(information).dot(jacobian.T)

    def by_coordinates(self, trial: Trial, derivatives: Floats) -> Floats:
        """Turns derivatives by each parameter into those by each coordinate, in place."""
        for part, place in self.parts:
            jacobian = part.search_jacobian(trial.point[place])
            if jacobian is not None:
                derivatives[place] = jacobian.T @ derivatives[place]
        return derivatives


def climb(
    objective: Objective,
    current: Trial,
    bounds: Bounds,
    tolerance: float,
    most_steps: int = _MOST_STEPS,
    curvature: Floats | None = None,
) -> Trial:
    """Climb until a step promises to raise twice the log-likelihood by less than `tolerance`.

    A `curvature` stands in for the information. If no step is taken, `current` itself comes back.
    """
    for _ in range(most_steps):
        if curvature is None:
            score, information = objective.score_and_information(current)
        else:
            score, information = objective.score(current), curvature
        least, most = bounds.lower - current.point, bounds.upper - current.point
        step = bounded_step(score, information, least, most)
        if score @ step < tolerance:
            break
        higher = _higher_along(objective, current, step, bounds)
        gain = higher.log_likelihood - current.log_likelihood
        current = higher
        if gain < tolerance / 4:
            break
    return current


def climb_by_secants(
    objective: Objective, current: Trial, bounds: Bounds, tolerance: float
) -> tuple[Trial, bool]:
    """From near the peak, where scoring is slow. Each step corrects the information, as in BFGS.

    It also tells whether every step went up as promised, which none does across a kink.
    """
    score, curvature = objective.score_and_information(current)
    for _ in range(_MOST_SECANTS):
        step = bounded_step(
            score, curvature, bounds.lower - current.point, bounds.upper - current.point
        )
        if not score @ step >= tolerance:
            break
        higher = _higher_along(objective, current, step, bounds, _STEP_SHARES[:-1])
        if higher is current:
            return current, False
        moved, new_score = higher.point - current.point, objective.score(higher)
        observed, expected = score - new_score, curvature @ moved
        if observed @ moved > 0:
            curvature = curvature + np.outer(observed, observed / (observed @ moved))
            curvature -= np.outer(expected, expected / (expected @ moved))
        current, score = higher, new_score
    return current, True


def _higher_along(
    objective: Objective,
    current: Trial,
    step: Floats,
    bounds: Bounds,
    shares: tuple[float, ...] = _STEP_SHARES,
) -> Trial:
    """After the longest share of the step that raises the likelihood; or else `current`."""
    step = step * min(1.0, _LONGEST_STEP / np.abs(step).max())
    for share in shares:
        trial = objective.at(bounds.within(current.point + share * step))
        if trial.log_likelihood > current.log_likelihood:
            return trial
    return current
