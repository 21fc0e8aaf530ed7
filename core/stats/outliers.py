"""Ours: one-off values, which pass for ARCH."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, sliding

# In local standard deviations: a lone outlier, each large part of a pattern, and what that leaves.
_LONE_OUTLIER, _LARGE_PART, _LEFT_OVER = 10.0, 2.2, 2.3
# A very large pattern may leave this share of its t-ratio.
_SHARE_LEFT_OVER = 1 / 8
# The t-ratio of a pattern: the transform's, another, and any once there is one outlier already.
_EXPECTED_PATTERN, _UNEXPECTED_PATTERN, _FURTHER_PATTERN = 4.5, 4.9, 3.9
# A pattern is ordinary if this share of the residuals, or this many unexplained errors, are larger.
_ORDINARY_SHARE, _ORDINARY_COUNT = 0.04, 6


class Outlier(NamedTuple):
    """A value that is off, at an index of the transformed series."""

    first: int
    # From `first`, of each transformed value that it spoils.
    offsets: Ints
    t_ratio: float
    # Whether it was found by its size alone, and not by the way in which it is taken back.
    is_lone: bool = False


def find_outliers(
    residuals: Floats,
    errors: Floats,
    lag_coefficients: Floats,
    footprint: Floats,
    has_some: bool,
) -> list[Outlier]:
    """The one-off values behind an autoregression's residuals, which are `errors` standardised.

    `footprint` is what a unit error in one value, as it was read, does to the transformed series.
    As in Chen and Liu (1993), it is passed through the autoregression and matched with the errors.
    A series that `has_some` already is likely to have more, so less proof is asked.
    """
    lone = np.flatnonzero(np.abs(errors) > _LONE_OUTLIER).tolist()
    suspects = [Outlier(t, np.zeros(1, np.intp), abs(errors[t]), is_lone=True) for t in lone]
    polynomial = np.concatenate([[1], -lag_coefficients])
    unexpected = _unexpected(footprint)
    for effect, needed in ((footprint, _EXPECTED_PATTERN), (unexpected, _UNEXPECTED_PATTERN)):
        pattern = np.convolve(effect, polynomial)
        # ARCH and heavy tails make large pairs of either sign, which sets the bar for these.
        mirrored = _matches(errors, np.concatenate([[1], -pattern[1:]]), _FURTHER_PATTERN)
        bar = max([_FURTHER_PATTERN if has_some else needed, *mirrored.values()])
        matches = _matches(errors, pattern, bar)
        for t, t_ratio in matches.items():
            if not _is_ordinary(t, list(matches), residuals, errors):
                suspects.append(Outlier(t, np.flatnonzero(effect), t_ratio))
    # An error echoes through the lags, so only the strongest in a neighbourhood counts.
    reach = len(lag_coefficients) + max(2, len(footprint))
    strongest: list[Outlier] = []
    for suspect in sorted(suspects, key=lambda suspect: -suspect.t_ratio):
        if all(abs(suspect.first - other.first) > reach for other in strongest):
            strongest.append(suspect)
    return strongest


def _unexpected(footprint: Floats) -> Floats:
    """The data may have been differenced before they were read, but that needs more proof."""
    return np.array([1.0] if len(footprint) > 1 else [1.0, -1.0])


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


def _is_ordinary(t: int, matches: list[int], residuals: Floats, errors: Floats) -> bool:
    """Whether the series often makes moves as large as the pattern at t, for no such reason."""
    pair = slice(t, t + 2)
    if np.mean(np.abs(residuals) > np.abs(residuals[pair]).max()) >= _ORDINARY_SHARE:
        return True
    explained = np.minimum(np.add.outer(matches, np.arange(3)), len(errors) - 1)
    unexplained = np.abs(np.delete(errors, explained.ravel()))
    return int(np.count_nonzero(unexplained > np.abs(errors[pair]).max())) >= _ORDINARY_COUNT
