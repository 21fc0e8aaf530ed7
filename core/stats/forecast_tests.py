"""Losses of variance forecasts, and the tests that judge those and value at risk."""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats, Mask
from core.stats.arch_statistics import centred, chi2_p_value
from core.stats.checks import Check, long_run_variance


def qlike(squares: Floats, variances: Floats) -> Floats:
    """log σ² + u²/σ², which allows u = 0."""
    return np.log(variances) + squares / variances


def squared_error(squares: Floats, variances: Floats) -> Floats:
    return (squares - variances) ** 2


def diebold_mariano(differences: Floats, overlap: int = 0) -> Check | None:
    """The mean difference of two losses over its long-run deviation. None if it never varies.

    Each loss shares periods with the next `overlap`. Bartlett's weights fall from 1 at once, so
    they reach twice as far as that, beside Newey and West's usual 4(n/100)^(2/9) lags. The p-value
    is two-sided, from Student's t with as many degrees as those weights leave.
    """
    from scipy.special import stdtr

    n = len(differences)
    lags = min(2 * overlap + math.floor(4 * (n / 100) ** (2 / 9)), n - 1)
    variance = long_run_variance(centred(differences), lags)
    if not variance > 0:
        return None
    statistic = float(differences.mean() / math.sqrt(variance / n))
    degrees = min(1.5 * n / (lags + 1), n - 1)
    return Check(statistic, float(2 * stdtr(degrees, -abs(statistic))), lags)


def _log_likelihood(hits: int, trials: int, chance: float | None = None) -> float:
    """Of Bernoulli trials, at their own share of hits unless a `chance` is given."""
    from scipy.special import xlog1py, xlogy

    chance = hits / max(trials, 1) if chance is None else chance
    return float(xlogy(hits, chance) + xlog1py(trials - hits, -chance))


def _likelihood_ratio(free: float, restricted: float) -> Check:
    statistic = max(0.0, 2 * (free - restricted))
    return Check(statistic, float(chi2_p_value(statistic, 1)))


def kupiec(breaches: Mask, level: float) -> Check:
    """Whether they come as often as the level says."""
    counts = int(breaches.sum()), len(breaches)
    return _likelihood_ratio(_log_likelihood(*counts), _log_likelihood(*counts, level))


def christoffersen(breaches: Mask) -> Check:
    """Whether one is as likely just after another as at any other time."""
    before, after = breaches[:-1], breaches[1:]
    parts = (after[before], after[~before])
    free = sum(_log_likelihood(int(part.sum()), len(part)) for part in parts)
    return _likelihood_ratio(free, _log_likelihood(int(after.sum()), len(after)))
