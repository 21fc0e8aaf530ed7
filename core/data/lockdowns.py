"""The lockdowns of 2020, which in monthly and quarterly data are one event, and not ARCH."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats, Mask
from core.data.periods import month_numbers
from core.data.series import Series

_CHINA, _FIRST, _REBOUND, _LAST_WAVE = month_numbers(
    np.array(["2020-02", "2020-03", "2020-09", "2021-12"], "datetime64[M]")
)
# In local standard deviations: an error that shows the lockdowns, and one that prolongs them.
_EXTREME, _STILL_LARGE = 4.5, 3.5
# The months of calm that end them.
_CALM_MONTHS = 5


def _between(series: Series, first: int, last: int) -> Mask:
    """Whether each period has any of those months."""
    if not (series.frequency.seasons and (length := series.frequency.months)):
        return np.zeros(len(series), bool)
    months = month_numbers(series.times)
    return (months + length > first) & (months <= last)


def may_be_locked_down(series: Series) -> Mask:
    """The first wave and its rebound."""
    return _between(series, _CHINA, _REBOUND)


def lockdown_rows(series: Series, standardised_errors: Floats) -> range:
    """March to September 2020 and any later waves. It is empty unless the series shows them."""
    sizes = np.abs(standardised_errors)
    if not np.any(sizes[may_be_locked_down(series)] > _EXTREME):
        return range(0)
    months = month_numbers(series.times)
    first, last = _FIRST, _REBOUND
    for month in months[_between(series, _CHINA, _LAST_WAVE) & (sizes > _STILL_LARGE)].tolist():
        if month <= last + _CALM_MONTHS:
            first, last = min(first, month), max(last, month)
    rows = np.flatnonzero(_between(series, first, last))
    return range(int(rows[0]), int(rows[-1]) + 1)
