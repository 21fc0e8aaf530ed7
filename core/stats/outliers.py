"""Ours: one-off values, which pass for ARCH, and whether each is an error or a real shock."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, root_mean_square, sliding

# In local standard deviations: a lone outlier, each large part of a pattern, and what that leaves.
_LONE_OUTLIER, _LARGE_PART, _LEFT_OVER = 10.0, 2.2, 2.3
# A very large pattern may leave this share of its t-ratio.
_SHARE_LEFT_OVER = 1 / 8
# The t-ratio of a pattern: the transform's, another, and any once there is one outlier already.
_EXPECTED_PATTERN, _UNEXPECTED_PATTERN, _FURTHER_PATTERN = 4.5, 4.9, 3.9
# A pattern is ordinary if this share of the residuals, or this many unexplained errors, are larger.
_ORDINARY_SHARE, _ORDINARY_COUNT = 0.04, 6

# The errors that are looked at before and after a suspect.
_BEFORE, _AFTER = 2, 5
# In local standard deviations: the root mean square around a pattern that is more than chance, the
# median size in a turbulent aftermath, and a jump that calm data never make.
_DISTURBED, _TURBULENT, _BEYOND_A_SHOCK = 1.45, 2.0, 50.0
_CLEAR_REVERSAL, _SHARE_OF_A_HUGE_ERROR = 0.4, 0.04
_SPLITS = (1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 50, 100, 1000)
# How far the day's own move can take a split from its ratio: in median moves, and at most.
_MOVES_FROM_A_SPLIT, _FURTHEST_FROM_A_SPLIT = 4.5, 0.12


class Outlier(NamedTuple):
    """A value that is off, at an index of the transformed series."""

    first: int
    # From `first`, of each transformed value that it spoils.
    offsets: Ints
    t_ratio: float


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
    suspects = [Outlier(t, np.zeros(1, np.intp), abs(errors[t])) for t in lone]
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


def is_an_error(
    t: int, errors: Floats, lag_coefficients: Floats, footprint: Floats, log_ratios: Floats | None
) -> bool:
    """Whether the outlier at t is a wrong value, a split or a change of units, and so no shock.

    `errors` are the standardised residuals of every row, under a fit that no outlier has swayed.
    `log_ratios` are those of each value as read to the one before, if it may be a price.
    """
    polynomial = np.concatenate([[1], -lag_coefficients])
    for effect in (footprint, _unexpected(footprint)):
        pattern = np.convolve(effect, polynomial)
        # It may have been found at its reversal. Without one, a wrong value looks like any shock.
        if np.abs(pattern[1:]).max(initial=0) >= _CLEAR_REVERSAL:
            firsts = {t, *(t - np.flatnonzero(effect))}
            if any(first >= 0 and _leaves_no_trace(first, t, errors, pattern) for first in firsts):
                return True
    after = np.abs(_less_the_pattern(t, errors, polynomial)[t + 1 : t + 1 + _AFTER])
    if len(after) and np.median(after) > _TURBULENT:
        return False
    if log_ratios is not None and _is_a_split(t, log_ratios):
        return True
    return bool(abs(errors[t]) > _BEYOND_A_SHOCK)


def _less_the_pattern(first: int, errors: Floats, pattern: Floats) -> Floats:
    ahead = errors[first : first + len(pattern)]
    pattern = pattern[: len(ahead)]
    left = errors.copy()
    left[first : first + len(ahead)] -= pattern * (ahead @ pattern) / (pattern @ pattern)
    return left


def _leaves_no_trace(first: int, t: int, errors: Floats, pattern: Floats) -> bool:
    """After a wrong value the series goes on as if nothing had happened. After a crash, not."""
    if first + 1 == len(errors):
        return False
    left = _less_the_pattern(first, errors, pattern)
    around = left[max(0, first - _BEFORE) : t + _AFTER + 1]
    # The two parts of a huge error are standardised a little differently.
    allowed = max(_DISTURBED, _SHARE_OF_A_HUGE_ERROR * abs(errors[t]))
    # One stray value nearby is no disturbance.
    return root_mean_square(np.minimum(np.abs(around), 2 * allowed)) < allowed


def _is_a_split(t: int, log_ratios: Floats) -> bool:
    tolerance = _MOVES_FROM_A_SPLIT * np.median(np.abs(log_ratios))
    distance = np.abs(np.log(_SPLITS) - abs(log_ratios[t])).min()
    return bool(distance < min(tolerance, _FURTHEST_FROM_A_SPLIT))
