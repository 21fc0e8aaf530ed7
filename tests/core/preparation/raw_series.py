"""Monthly totals as a statistical office would publish them, with known parts."""

import numpy as np
from dateutil.easter import easter as easter_of

from core.data.periods import Frequency
from core.data.series import Series
from tests.helpers import garch, noise


def share_of_days(months, days):
    """The share of each feast's days, which are a row of `days`, that fall in each month."""
    return (days.astype("M8[M]").ravel() == months[:, None]).sum(axis=1) / days.shape[1]


def raw_series(
    n=300, seed=1, seasons=6, evolution=0, working_day=0, easter=0, lockdown=0, alpha=0, more=0
):
    """Effects are in per cent, and shocks have a standard deviation of 1. It ends in 2023."""
    months = np.datetime64("2024-01") - n + np.arange(n)
    pattern = evolution * noise(n, seed + 1000).reshape(-1, 12).cumsum(axis=0)
    changes = 0.2 + garch(n, alpha, seed=seed) + (pattern + seasons * noise(12, 7)).ravel()
    changes -= seasons * noise(12, 7).mean()
    sundays = np.array([easter_of(year) for year in range(1950, 2024)], "M8[D]")
    logs = changes.cumsum() + more + easter * share_of_days(months, sundays[:, None] + range(-3, 2))
    logs += working_day * np.busday_count(months.astype("M8[D]"), (months + 1).astype("M8[D]"))
    if lockdown:
        first = np.searchsorted(months, np.datetime64("2020-03"))
        logs[first : first + 6] -= lockdown * np.array([10, 30, 18, 8, 4, 2])
    return Series("x", 100 * np.exp(logs / 100), months.astype("M8[s]"), Frequency.MONTHLY)
