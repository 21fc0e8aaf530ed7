"""Ours: variance that comes round again, with the calendar or at a period of its own."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, running_sums, sliding
from core.stats.checks import differs_by_season, seasonal_means
from core.stats.regression import least_squares

# For a cycle to be divided out, and for it to be called a finding.
_SIGNIFICANCE, _SURE = 0.01, 0.001
# The least ratio of the deviation at a cycle's peak to that at its trough, for a finding.
LARGE_CYCLE = 2
# The times that a calendar, and a period of its own, must come round in the sample.
_FEWEST_CALENDAR_ROUNDS, _FEWEST_FREE_ROUNDS = 5, 8
# The periodogram is taken at this many frequencies for each Fourier frequency.
_OVERSAMPLING = 8
# A size is held against the mean of at least this many around it.
_NEIGHBOURHOOD = 48
# In mean sizes, so that no one shock makes a season.
_LARGEST_SIZE = 5.0
_LEAST_LOCAL_MEAN = 1e-9
# In runs of the usual size, added to each season. One that is seldom seen, or never moves, must not
# get a factor near 0.
_PRIOR_RUNS = 0.5
# A peak's background is the median of this many Fourier frequencies, taken at every eighth.
_BACKGROUND_WIDTH, _BACKGROUND_STEP = 31, 8
# How far beyond the critical value of the largest of n exponential variables a peak must stand.
_PEAK_MARGIN = 1.7
_HARMONICS = 4
_LEAST_ROOT_FACTOR = 0.3


def _relative_sizes(sizes: Floats, width: int) -> Floats:
    """Each size over the mean of the `width` around it."""
    n = len(sizes)
    width = min(width, n)
    first = np.clip(np.arange(n) - width // 2, 0, n - width)
    for _ in range(2):  # The second mean is not swollen by an outlier.
        sums = running_sums(sizes)
        means = (sums[first + width] - sums[first]) / width
        means = np.maximum(means, _LEAST_LOCAL_MEAN * sizes.mean())
        sizes = np.minimum(sizes, _LARGEST_SIZE * means)
    return sizes / means


class Cycle(NamedTuple):
    """The relative deviation of each residual, and whether the pattern is both sure and large."""

    factors: Floats
    is_marked: bool


def seasonal_cycle(residuals: Floats, labels: Ints) -> Cycle | None:
    """None unless the seasons differ.

    A run of one season, such as the days of one March, counts once: under ARCH they move together.
    """
    season = np.unique(labels, return_inverse=True)[1]
    seasons = int(season.max()) + 1
    starts = np.flatnonzero(np.diff(season, prepend=-1))
    runs = season[starts]
    if seasons < 2 or len(runs) < _FEWEST_CALENDAR_ROUNDS * seasons:
        return None
    sizes = np.add.reduceat(np.abs(residuals), starts) / np.diff(starts, append=len(season))
    width = seasons * math.ceil(_NEIGHBOURHOOD / seasons)
    relative = _relative_sizes(sizes, width)
    p_value = differs_by_season(np.sqrt(relative), runs).p_value
    if p_value > _SIGNIFICANCE:
        return None
    # A very loud season looks like a row of outliers until a first guess has been divided out.
    guess = seasonal_means(relative, runs)[runs] + _LEAST_LOCAL_MEAN
    relative = guess * _relative_sizes(sizes / guess, width)
    factors = (np.bincount(runs, relative) + _PRIOR_RUNS) / (np.bincount(runs) + _PRIOR_RUNS)
    return Cycle(factors[season], p_value <= _SURE and _is_large(factors))


def _is_large(factors: Floats) -> bool:
    return bool(factors.max() >= LARGE_CYCLE * factors.min())


def periodogram(sizes: Floats, positions: Ints) -> Floats:
    """The power of the sizes, oversampled. Where `positions` skip, nothing was observed."""
    spread = np.zeros(int(positions[-1]) + 1)
    spread[positions] = sizes - sizes.mean()
    return np.abs(np.fft.rfft(spread, _OVERSAMPLING * len(spread))) ** 2


def strongest_period(power: Floats, fewest_rounds: int, shortest: int = 2) -> float:
    """The period, in observations, at which a `periodogram` is highest."""
    padded_length = 2 * (len(power) - 1)
    first = _OVERSAMPLING * fewest_rounds
    peak = first + int(np.argmax(power[first : padded_length // shortest + 1]))
    return padded_length / peak


def periodic_cycle(residuals: Floats, positions: Ints) -> tuple[float, Cycle] | None:
    """A period that stands far out of the periodogram of the sizes, and its relative deviations."""
    n = len(residuals)
    sizes = _relative_sizes(np.abs(residuals), max(_NEIGHBOURHOOD, n // 6))
    power = periodogram(sizes, positions)
    ratios = power / _background(power)
    # The median of an exponential variable is log 2 times its mean.
    highest = ratios[_FEWEST_FREE_ROUNDS * _OVERSAMPLING :].max() * math.log(2)
    if highest < _PEAK_MARGIN * math.log(n / _SIGNIFICANCE):
        return None
    period = strongest_period(ratios, _FEWEST_FREE_ROUNDS)
    angles = 2 * np.pi / period * np.arange(1, _HARMONICS + 1)[:, None] * positions
    roots = np.sqrt(sizes)
    design = np.concatenate([[np.ones(n)], np.sin(angles), np.cos(angles), [roots]])
    fitted = roots - least_squares(design).residuals
    factors = np.maximum(fitted / fitted.mean(), _LEAST_ROOT_FACTOR) ** 2
    return period, Cycle(factors, _is_large(factors))


def _background(power: Floats) -> Floats:
    """The median power nearby. ARCH raises whole stretches, so a peak is held against its own."""
    fourier = np.pad(power[_OVERSAMPLING::_OVERSAMPLING], _BACKGROUND_WIDTH // 2, "reflect")
    medians = np.median(sliding(fourier, _BACKGROUND_WIDTH, _BACKGROUND_STEP), axis=-1)
    frequencies = np.arange(len(power)) / _OVERSAMPLING
    return np.interp(frequencies, 1 + _BACKGROUND_STEP * np.arange(len(medians)), medians)
