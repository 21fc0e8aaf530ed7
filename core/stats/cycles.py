"""Ours: variance that comes round again, with the calendar or at a period of its own."""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats, Ints, sliding
from core.stats.checks import differs_by_season
from core.stats.fit import least_squares

_FEWEST_ROUNDS = 5
_LEVEL = 0.01
_FINER = 8
# In mean sizes, so that no one shock makes a season.
_LARGEST = 5.0


def _relative(sizes: Floats, width: int) -> Floats:
    """Each over the mean of `width` around it."""
    width = min(width, len(sizes))
    for _ in range(2):  # The second mean is not swollen by a wild value.
        sums = np.cumsum(np.r_[0, sizes])
        first = np.clip(np.arange(len(sizes)) - width // 2, 0, len(sizes) - width)
        means = np.maximum((sums[first + width] - sums[first]) / width, 1e-9 * sizes.mean())
        sizes = np.minimum(sizes, _LARGEST * means)
    return sizes / means


def seasonal_factors(residuals: Floats, labels: Ints) -> Floats | None:
    """The relative deviation of each residual's season, if the seasons differ.

    A run of one season, such as the days of one March, counts once: under ARCH they move together.
    """
    season = np.unique(labels, return_inverse=True)[1]
    starts = np.flatnonzero(np.diff(season, prepend=-1))
    runs, count = season[starts], int(season.max()) + 1
    if count < 2 or len(runs) < _FEWEST_ROUNDS * count:
        return None
    sizes = np.add.reduceat(np.abs(residuals), starts) / np.diff(starts, append=len(season))
    sizes = _relative(sizes, count * math.ceil(48 / count))
    if differs_by_season(np.sqrt(sizes), runs).p_value > _LEVEL:
        return None
    # A season that is seldom seen, or never moves, must not get a factor near 0.
    factors = (np.bincount(runs, sizes) + 0.5) / (np.bincount(runs) + 0.5)
    return factors[season]


def periodogram(sizes: Floats, positions: Ints) -> Floats:
    """At every eighth of a cycle per sample. Where `positions` skip, nothing was observed."""
    spread = np.zeros(int(positions[-1]) + 1)
    spread[positions] = sizes - sizes.mean()
    return np.abs(np.fft.rfft(spread, _FINER * len(spread))) ** 2


def strongest_period(power: Floats, fewest_rounds: int, shortest: int = 2) -> float:
    first, longest = _FINER * fewest_rounds, 2 * (len(power) - 1)
    return longest / (first + int(np.argmax(power[first : longest // shortest + 1])))


def periodic_factors(residuals: Floats, positions: Ints) -> tuple[float, Floats] | None:
    """A period that stands far out of the periodogram of the sizes, and its relative deviations."""
    n = len(residuals)
    sizes = _relative(np.abs(residuals), max(48, n // 6))
    power = periodogram(sizes, positions)
    # ARCH raises whole stretches of the periodogram, so each peak is held against its own.
    usual = np.median(sliding(np.pad(power[_FINER::_FINER], 15, "reflect"), 31, 8), axis=-1)
    ratios = power / np.interp(np.arange(len(power)) / _FINER, 1 + 8 * np.arange(len(usual)), usual)
    if ratios[8 * _FINER :].max() * math.log(2) < 1.7 * math.log(n / _LEVEL):
        return None
    period = strongest_period(ratios, 8)
    angles = 2 * np.pi / period * np.arange(1, 5)[:, None] * positions
    design = np.concatenate([[np.ones(n)], np.sin(angles), np.cos(angles), [np.sqrt(sizes)]])
    fitted = design[-1] - least_squares(design).residuals
    return period, np.maximum(fitted / fitted.mean(), 0.3) ** 2
