"""A sample's seasons and calendar as effects on its level, which is how people think of them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.data.periods import month_numbers, season_numbers
from core.data.series import Series
from core.data.transforms import TRANSFORMS
from core.preparation.sample import Sample

# The transforms whose effects can be told as effects on the level.
_UNDIFFERENCED, _DIFFERENCED_ONCE = ("none", "log"), ("diff", "logdiff", "pct")


def has_effects_on_the_level(sample: Sample) -> bool:
    return sample.transform.id in (*_UNDIFFERENCED, *_DIFFERENCED_ONCE)


def seasonal_pattern(sample: Sample) -> Floats | None:
    """Each season's effect, with a row for each year of the transformed series and one more.

    It is on the level if it can be, in the units of the transformed series. Each row sums to 0.
    """
    season, seasons = sample.season, sample.adjustment and sample.adjustment.seasons
    if season is None or not (seasons or sample.has_seasonal_dummies):
        return None
    if seasons:
        pattern = seasons.by_year
    else:
        count = sample.series.frequency.seasons or 1
        totals = np.bincount(season, sample.adjusted.values, count)
        pattern = np.atleast_2d(totals / np.bincount(season, minlength=count).clip(1))
    pattern = pattern - pattern.mean(axis=1, keepdims=True)
    if sample.transform.id in _DIFFERENCED_ONCE:
        pattern = pattern.cumsum(axis=1)
    return pattern - pattern.mean(axis=1, keepdims=True)


def adjusted_level(sample: Sample) -> Series | None:
    """The series in the file's units without its seasons and calendar effects, if it has any."""
    pattern, adjustment, source = seasonal_pattern(sample), sample.adjustment, sample.source
    if not has_effects_on_the_level(sample) or (pattern is None and not adjustment):
        return None
    effects = np.zeros(len(source))
    if pattern is not None:
        years = month_numbers(source.times) // 12 - month_numbers(sample.series.times[:1]) // 12
        seasons = season_numbers(source.times, pattern.shape[1])
        effects += pattern[years.clip(0, len(pattern) - 1), seasons]
    if adjustment:
        in_levels = adjustment.calendar._replace(transform=TRANSFORMS["none"])
        effects += replace(adjustment, calendar=in_levels).of_the_calendar(source.times)
    transform = sample.transform
    if transform.is_in_per_cent:
        return replace(source, values=source.values * np.exp(-effects / 100))
    values = source.values * np.exp(-effects) if transform.logs else source.values - effects
    return replace(source, values=values)
