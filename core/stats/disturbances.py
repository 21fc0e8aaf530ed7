"""Ours: one-off values, flat spells and shifts in the mean, all of which pass for ARCH."""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats, Ints, sliding
from core.stats.fit import least_squares
from core.stats.partitions import Breaks, partitions

_NEIGHBOURHOOD = 51
# The upper quartile of the size of a standard normal variable.
_QUARTILE = 1.1503
# In local standard deviations: a lone residual, each part of a pattern, and what that leaves.
_LONE, _ECHO, _LEFT_OVER = 10.0, 2.2, 2.3
_PATTERN, _UNEXPECTED_PATTERN, _FURTHER_PATTERN = 4.5, 4.9, 3.9
_MOST_SHIFTS, _SHORTEST_SPELL = 4, 5


def rounded(values: Floats) -> Floats:
    """Differences of rounded numbers agree only to rounding, so keep nine digits of each."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(fraction.round(9), exponent)


def flat_spells(values: Floats) -> list[range]:
    """Runs of one value that are too long to be chance, given how often it comes up otherwise."""
    values = rounded(values)
    starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    lengths, spells = np.diff(starts, append=len(values)), []
    for run in np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths >= _SHORTEST_SPELL)]:
        first, length = int(starts[run]), int(lengths[run])
        # Counted in runs, so that other spells do not make this one look ordinary.
        share = np.count_nonzero(values[starts] == values[first]) / len(starts)
        if len(values) * min(2 * share, 0.8) ** length < 0.01:
            spells.append(range(first, first + length))
    return sorted(spells, key=min)


def local_deviation(residuals: Floats) -> Floats:
    """From the upper quartile of the sizes nearby, which a few wild ones cannot move."""
    n, width = len(residuals), min(_NEIGHBOURHOOD, len(residuals))
    near = sliding(np.abs(residuals), width, 4)
    quartiles = np.partition(near, 3 * width // 4, axis=-1)[:, 3 * width // 4] / _QUARTILE
    deviation = np.interp(np.arange(n), width // 2 + 4 * np.arange(len(near)), quartiles)
    # Where most values are equal, the quartile says nothing about those that are not.
    return np.maximum(deviation, 1e-3 * np.median(deviation) or np.abs(residuals).mean())


def one_offs(
    errors: Floats, lags: Floats, footprint: Floats, has_some: bool
) -> list[tuple[int, Ints]]:
    """Where a value is off, and the offsets of the transformed values that it spoils.

    `errors` are standardised residuals, and `lags` the autoregression's coefficients. `footprint`
    is what a unit error in one value, as it was read, does to the transformed series. As in Chen
    and Liu (1993), it is passed through the autoregression and matched with the residuals.
    A series that `has_some` already is likely to have more, so less proof is asked for those.
    """
    lone = np.flatnonzero(np.abs(errors) > _LONE).tolist()
    candidates = [(abs(errors[t]), t, np.zeros(1, np.intp)) for t in lone]
    # The data may have been differenced before they were read, but that needs more proof.
    other = [1.0] if len(footprint) > 1 else [1.0, -1.0]
    for own, least in ((footprint, _PATTERN), (np.array(other), _UNEXPECTED_PATTERN)):
        pattern = np.convolve(own, np.r_[1, -lags])
        # ARCH and heavy tails make large pairs of either sign, which sets the bar for these.
        mirrored = _matches(errors, np.r_[1, -pattern[1:]], _FURTHER_PATTERN)
        bar = max([_FURTHER_PATTERN if has_some else least, *mirrored.values()])
        candidates += [
            (size, t, np.flatnonzero(own)) for t, size in _matches(errors, pattern, bar).items()
        ]
    # An error echoes through the lags, so only the strongest in a neighbourhood counts.
    reach, found = len(lags) + max(2, len(footprint)), dict[int, Ints]()
    for _, t, offsets in sorted(candidates, key=lambda candidate: -candidate[0]):
        if all(abs(t - other) > reach for other in found):
            found[t] = offsets
    return list(found.items())


def _matches(errors: Floats, pattern: Floats, least: float) -> dict[int, float]:
    """The t-ratio wherever a multiple of `pattern` explains two large errors or more."""
    ahead, found = sliding(np.pad(errors, (0, len(pattern) - 1)), len(pattern)), {}
    norm = math.sqrt(pattern @ pattern)
    ratios = ahead @ pattern / norm
    for t in np.flatnonzero(np.abs(ratios) > least).tolist():
        effect = ratios[t] / norm * pattern
        left = np.abs(ahead[t] - effect)[np.abs(effect) > 1].max()
        large = np.count_nonzero(np.minimum(np.abs(effect), np.abs(ahead[t])) > _ECHO)
        if large > 1 and left < max(_LEFT_OVER, abs(ratios[t]) / 8):
            found[t] = abs(float(ratios[t]))
    return found


def mean_shifts(design: Floats, deviation: Floats) -> Breaks:
    """Steps in the mean that the regression in `design` is clearly the better for."""
    n, weights = len(deviation), deviation**-2.0
    target = design[-1] - np.median(design[-1])
    # Beside far larger weights, rounding can make a regime's sum of them vanish.
    weights = np.maximum(weights, 1e-9 * weights.max())
    cuts = partitions(
        weights, weights * target, lambda w, s: -(s**2) / w, max(10, n // 50), _MOST_SHIFTS
    )

    def criterion(breaks: Breaks) -> float:
        steps = np.arange(n) >= np.array([0, *breaks])[:, None]
        residuals = least_squares(np.concatenate([steps, design]), deviation**2).residuals
        return n * math.log(np.abs(residuals / deviation).sum()) + 2 * len(breaks) * math.log(n)

    return min([(), *cuts], key=criterion)
