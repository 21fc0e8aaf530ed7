"""Ours: flat spells and shifts in the mean, which pass for ARCH."""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats, sliding
from core.loops.partitions import Cost
from core.stats.partitions import Breaks, partitions
from core.stats.regression import least_squares

_DIGITS_KEPT = 9

_SHORTEST_SPELL = 5
# A spell is no accident if fewer than this many like it would be expected. A value is never taken
# to repeat more readily than this.
_EXPECTED_SPELLS, _LIKELIEST_REPEAT = 0.01, 0.8

# A local deviation is from this many residuals, and is worked out at every fourth.
_NEIGHBOURHOOD, _NEIGHBOURHOOD_STEP = 51, 4
# The upper quartile of the size of a standard normal variable.
_NORMAL_QUARTILE = 1.1503
_LEAST_SHARE_OF_THE_MEDIAN = 1e-3

_MOST_SHIFTS = 4
# Beside far larger weights, rounding can make a regime's sum of them vanish.
_LEAST_RELATIVE_WEIGHT = 1e-9


def rounded(values: Floats) -> Floats:
    """Differences of rounded numbers agree only to rounding, so keep nine digits of each."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(fraction.round(_DIGITS_KEPT), exponent)


def are_mostly_equal(values: Floats) -> bool:
    """Whether over half are one value, so that no density fits them."""
    _, counts = np.unique(rounded(values), return_counts=True)
    return bool(2 * counts.max() > len(values))


def flat_spells(values: Floats) -> list[range]:
    """Runs of one value that are too long to be chance, given how often it comes up otherwise."""
    values = rounded(values)
    starts = np.flatnonzero(np.concatenate([[True], values[1:] != values[:-1]]))
    lengths = np.diff(starts, append=len(values))
    spells = []
    for run in np.flatnonzero(lengths >= _SHORTEST_SPELL):
        first, length = int(starts[run]), int(lengths[run])
        # Counted in runs, so that other spells do not make this one look ordinary.
        share = np.count_nonzero(values[starts] == values[first]) / len(starts)
        if len(values) * min(2 * share, _LIKELIEST_REPEAT) ** length < _EXPECTED_SPELLS:
            spells.append(range(first, first + length))
    return spells


def local_deviation(residuals: Floats) -> Floats:
    """From the upper quartile of the sizes nearby, which a few outliers cannot move."""
    n = len(residuals)
    width = min(_NEIGHBOURHOOD, n)
    rank = 3 * width // 4
    near = sliding(np.abs(residuals), width, _NEIGHBOURHOOD_STEP)
    quartiles = np.partition(near, rank, axis=-1)[:, rank]
    centres = width // 2 + _NEIGHBOURHOOD_STEP * np.arange(len(near))
    deviation = np.interp(np.arange(n), centres, quartiles / _NORMAL_QUARTILE)
    # Where most values are equal, the quartile says nothing about those that are not.
    least = _LEAST_SHARE_OF_THE_MEDIAN * np.median(deviation) or np.abs(residuals).mean()
    return np.maximum(deviation, least)


def mean_shifts(design: Floats, deviation: Floats) -> Breaks:
    """Steps in the mean that the regression in `design` is clearly the better for."""
    n = len(deviation)
    weights = deviation**-2.0
    weights = np.maximum(weights, _LEAST_RELATIVE_WEIGHT * weights.max())
    target = design[-1] - np.median(design[-1])
    shortest = max(10, n // 50)
    choices = partitions(weights, weights * target, Cost.MEANS, shortest, _MOST_SHIFTS)

    def criterion(breaks: Breaks) -> float:
        """Laplace's negative log-likelihood, with a heavy penalty for each shift."""
        steps = np.arange(n) >= np.array([0, *breaks])[:, None]
        residuals = least_squares(np.concatenate([steps, design]), deviation**2).residuals
        return n * math.log(np.abs(residuals / deviation).sum()) + 2 * len(breaks) * math.log(n)

    return min([(), *choices], key=criterion)
