"""Climbs a likelihood within bounds by Fisher's scoring.

That takes a few steps where a general optimiser takes dozens, and a diagnosis makes forty fits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.stats.garch import Likelihood, Point

_LONGEST_STEP = 3.0


class Bounds(NamedTuple):
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, unbounded: int, *ranges: tuple[float, float]) -> Bounds:
        return cls(*np.array([(-np.inf, np.inf)] * unbounded + list(ranges)).T)

    def within(self, parameters: Floats) -> Floats:
        """What is on a bound but for rounding is put on it exactly."""
        parameters = np.where(parameters < self.lower + 1e-12, self.lower, parameters)
        return np.where(parameters > self.upper - 1e-12, self.upper, parameters)


def climb(
    likelihood: Likelihood,
    point: Point,
    bounds: Bounds,
    tolerance: float,
    most_steps: int = 30,
    curvature: Floats | None = None,
) -> Point:
    """Until a step promises under `tolerance`. A `curvature` stands in for the information."""
    for _ in range(most_steps):
        if curvature is None:
            score, information = likelihood.derivatives(point)
        else:
            score, information = likelihood.score(point), curvature.copy()
        start = point.parameters
        step = bounded_step(score, information, bounds.lower - start, bounds.upper - start)
        if score @ step < tolerance:
            break
        step *= min(1.0, _LONGEST_STEP / np.abs(step).max())
        trials = (likelihood.at(bounds.within(start + step * size)) for size in (1, 0.4, 0.1, 0.02))
        with np.errstate(all="ignore"):  # A step that overflows is no better, and is shortened.
            better = next((trial for trial in trials if trial.value > point.value), point)
        point, gain = better, better.value - point.value
        if gain < tolerance / 4:
            break
    return point


def bounded_step(score: Floats, information: Floats, least: Floats, most: Floats) -> Floats:
    """The scoring step, with any parameter that would cross a bound held on it."""
    from scipy.linalg.lapack import dgesv

    # Without a reaction, β means nothing and has no information.
    information.flat[:: len(score) + 1] += 1e-3
    free = np.ones(len(score), bool)
    while True:
        step = dgesv(information, score)[2]
        held = np.minimum(np.maximum(step, least), most)
        if not (crossing := free & (np.abs(held - step) > 1e-12)).any():
            return held
        # The bound that is met first. Its equation becomes: step = the way to that bound.
        first = np.flatnonzero(crossing)[np.argmin(held[crossing] / step[crossing])]
        information, score = information.copy(), score.copy()
        information[first], score[first], free[first] = 0, held[first], False
        information[first, first] = 1
