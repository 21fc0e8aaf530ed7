"""Ours: outliers, flat spells and shifts in the mean, all of which pass for ARCH."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, sliding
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

# In local standard deviations: a lone outlier, each large part of a pattern, and what that leaves.
_LONE_OUTLIER, _LARGE_PART, _LEFT_OVER = 10.0, 2.2, 2.3
# A very large pattern may leave this share of its t-ratio.
_SHARE_LEFT_OVER = 1 / 8
# The t-ratio of a pattern: the transform's, another, and any once there is one outlier already.
_EXPECTED_PATTERN, _UNEXPECTED_PATTERN, _FURTHER_PATTERN = 4.5, 4.9, 3.9

_MOST_SHIFTS = 4
# Beside far larger weights, rounding can make a regime's sum of them vanish.
_LEAST_RELATIVE_WEIGHT = 1e-9


class Outlier(NamedTuple):
    """A value that is off, at an index of the transformed series."""

    first: int
    # From `first`, of each transformed value that it spoils.
    offsets: Ints
    t_ratio: float


def rounded(values: Floats) -> Floats:
    """Differences of rounded numbers agree only to rounding, so keep nine digits of each."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(fraction.round(_DIGITS_KEPT), exponent)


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


def outliers(
    errors: Floats, lag_coefficients: Floats, footprint: Floats, has_some: bool
) -> list[Outlier]:
    """The one-off values behind these standardised residuals of an autoregression.

    `footprint` is what a unit error in one value, as it was read, does to the transformed series.
    As in Chen and Liu (1993), it is passed through the autoregression and matched with the
    residuals. A series that `has_some` already is likely to have more, so less proof is asked.
    """
    lone = np.flatnonzero(np.abs(errors) > _LONE_OUTLIER).tolist()
    suspects = [Outlier(t, np.zeros(1, np.intp), abs(errors[t])) for t in lone]
    # The data may have been differenced before they were read, but that needs more proof.
    unexpected = np.array([1.0] if len(footprint) > 1 else [1.0, -1.0])
    polynomial = np.concatenate([[1], -lag_coefficients])
    for effect, needed in ((footprint, _EXPECTED_PATTERN), (unexpected, _UNEXPECTED_PATTERN)):
        pattern = np.convolve(effect, polynomial)
        # ARCH and heavy tails make large pairs of either sign, which sets the bar for these.
        mirrored = _matches(errors, np.concatenate([[1], -pattern[1:]]), _FURTHER_PATTERN)
        bar = max([_FURTHER_PATTERN if has_some else needed, *mirrored.values()])
        for t, t_ratio in _matches(errors, pattern, bar).items():
            suspects.append(Outlier(t, np.flatnonzero(effect), t_ratio))
    # An error echoes through the lags, so only the strongest in a neighbourhood counts.
    reach = len(lag_coefficients) + max(2, len(footprint))
    strongest: list[Outlier] = []
    for suspect in sorted(suspects, key=lambda suspect: -suspect.t_ratio):
        if all(abs(suspect.first - other.first) > reach for other in strongest):
            strongest.append(suspect)
    return strongest


def _matches(errors: Floats, pattern: Floats, least: float) -> dict[int, float]:
    """The t-ratio wherever a multiple of `pattern` explains two large errors or more."""
    ahead = sliding(np.concatenate([errors, np.zeros(len(pattern) - 1)]), len(pattern))
    norm = math.sqrt(pattern @ pattern)
    t_ratios = ahead @ pattern / norm
    matches = {}
    for t in np.flatnonzero(np.abs(t_ratios) > least).tolist():
        effect = t_ratios[t] / norm * pattern
        left_over = np.abs(ahead[t] - effect)[np.abs(effect) > 1].max()
        large_parts = np.count_nonzero(np.minimum(np.abs(effect), np.abs(ahead[t])) > _LARGE_PART)
        if large_parts > 1 and left_over < max(_LEFT_OVER, _SHARE_LEFT_OVER * abs(t_ratios[t])):
            matches[t] = abs(float(t_ratios[t]))
    return matches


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
