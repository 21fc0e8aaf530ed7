"""Whether values are a level that wanders, judged by their ranks once any seasons are out."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats, group_medians
from core.data.lockdowns import may_be_locked_down
from core.data.periods import season_numbers
from core.data.series import Series

_FEWEST_YEARS = 3
# The persistence that makes a level: of any series, and of one that moves by small shares of itself
# as a price does. From the third a level is possible, and from the last a seasonal amount is one.
_LEVEL, _SMOOTH_LEVEL, POSSIBLE_LEVEL, _SEASONAL_LEVEL = 0.9, 0.85, 0.6, 0.5
# Noise hides a level from its neighbours, but takes no more from values that are further apart.
# At this lag, such a level keeps this share of its persistence, and an AR(1) of 0.8 a fifth.
_DISTANT_LAG, _LASTING_SHARE = 8, 0.7
# A random walk of n values has n·(1 − persistence) above these one time in twenty, and hardly ever.
_USUAL_REVERSION, _MOST_REVERSION = 14, 40
# Typical steps, as a share of the value. Daily prices stay under this.
SMALL_STEP = 0.03
_LEAPS_TRIED = 3
# The persistence that a shift must account for, to be all that makes a level.
_OF_A_SHIFT = 0.05
# Changes beyond this quantile count as no larger, so that a wrong value hides no seasons.
_CAP = 0.98
# Seasons are marked if the changes are this many times as large with them as without.
_MARKED = 1.25


def less_seasonal_medians(series: Series, values: Floats) -> Floats:
    """Values at the series' times, less the median of their season or, without seasons, of all."""
    seasons = series.frequency.seasons
    if not seasons or len(values) < _FEWEST_YEARS * seasons:
        return values - np.median(values)
    return values - group_medians(values, season_numbers(series.times, seasons))


def without_marked_seasons(series: Series) -> Floats | None:
    """The values less a fixed seasonal pattern, if they have a marked one."""
    seasons, values = series.frequency.seasons, series.values
    if not seasons or len(values) <= _FEWEST_YEARS * seasons:
        return None
    is_positive = values.min() > 0
    levels = np.log(values) if is_positive else values
    steps = np.diff(levels)
    left = less_seasonal_medians(series[1:], steps)
    # A median of few values fits them too well.
    degrees = 1 - seasons / len(steps)
    sizes = np.abs([steps - np.median(steps), left])
    usual, adjusted = np.minimum(sizes, np.quantile(sizes, _CAP, axis=1)[:, None]).mean(axis=1)
    if not usual > _MARKED * adjusted / degrees:
        return None
    # The pattern is that of the changes, since a trend would pass for one in the levels.
    season = season_numbers(series.times, seasons)
    usual_steps = np.zeros(seasons)
    usual_steps[season[1:]] = steps - left
    pattern = np.cumsum(usual_steps - usual_steps.mean())
    levels = levels - (pattern - pattern.mean())[season]
    return np.exp(levels) if is_positive else levels


def is_a_level(series: Series, despite_a_shift: bool = False) -> bool:
    """Whether it wanders as a price, a total or an interest rate does, by its values alone."""
    adjusted = without_marked_seasons(series)
    values = series.values if adjusted is None else adjusted
    near = persistence(values)
    if adjusted is not None and values.min() > 0:
        # Working days make neighbouring months unlike, but not those that are a quarter apart.
        return max(near, persistence(values, 2), persistence(values, 3)) >= _SEASONAL_LEVEL
    wanders = near >= _LEVEL or (values.min() > 0 and _wanders_as_an_amount(values, near))
    return wanders and (despite_a_shift or not _only_shifts(series, values, near))


def _wanders_as_an_amount(values: Floats, near: float) -> bool:
    """For positive values, which need less proof. `near` is their persistence."""
    if near < POSSIBLE_LEVEL:
        return False
    most_reversion = _MOST_REVERSION if typical_step(values) < SMALL_STEP else _USUAL_REVERSION
    is_like_a_walk = near >= _SMOOTH_LEVEL and len(values) * (1 - near) < most_reversion
    return is_like_a_walk or persistence(values, _DISTANT_LAG) > _LASTING_SHARE * near


def _only_shifts(series: Series, values: Floats, near: float) -> bool:
    """Whether one shift in the mean is all that makes the values persistent."""
    # Any trend or random walk has two parts that differ, but it does not get there in one leap.
    # Nor is the fall of 2020 a shift, since a recovery follows it.
    leaps = np.abs(np.diff(values)) * ~may_be_locked_down(series)[1:]
    # A price may leap, though, so one that moves like a price must be left with less.
    limit = POSSIBLE_LEVEL if typical_step(values) < SMALL_STEP else _SMOOTH_LEVEL
    for at in np.argsort(leaps)[-_LEAPS_TRIED:] + 1:
        means = np.median(values[:at]), np.median(values[at:])
        if leaps[at - 1] > np.ptp(means) / 2:
            rest = values - np.repeat(means, [at, len(values) - at])
            if persistence(rest) < min(limit, near - _OF_A_SHIFT):
                return True
    return False


def typical_step(values: Floats) -> float:
    """The median change as a share of the value; infinite unless all values are positive."""
    return float(np.median(np.abs(np.diff(np.log(values))))) if values.min() > 0 else np.inf


def persistence(values: Floats, lag: int = 1) -> float:
    """The correlation of ranks with those `lag` steps before, which outliers hardly move."""
    order = ranks(values)
    if len(order) < lag + 2 or not np.ptp(order[lag:]) or not np.ptp(order[:-lag]):
        return 0.0
    return float(np.corrcoef(order[lag:], order[:-lag])[0, 1])


def ranks(values: Floats) -> Floats:
    """The rank of each value. Equal values have equal ranks."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[position]
