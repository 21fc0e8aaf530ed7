"""Ours: the diagnosis's statistic, and its p-value from a simulated table.

`python -m benchmarks.evidence_table` makes the table, and must be run again after any change to
the candidates, their penalties or this statistic.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from core.arrays import Floats
from resources import ROOT

TABLE = ROOT / "evidence.csv"
# The table has the statistic at these p-values. Past the last, the tail is exponential.
P_VALUES = (1.0, 0.8, 0.6, 0.4, 0.2, 0.1)
_CLUSTERING_WEIGHT = 0.35
# Leverage's share of the significance level, up to one length and from another. It costs power
# against other ARCH, and in a long sample the candidates see leverage too.
_LENGTHS, _SHARES_OF_LEVERAGE = (300, 600), (0.2, 0.1)


def joint_statistic(evidence: float, clustering_p: Floats) -> Floats:
    """The candidates' evidence for ARCH, plus a share of the clustering test's."""
    return evidence - _CLUSTERING_WEIGHT * np.log(clustering_p)


@cache
def _table() -> Floats:
    """A row for each n: n, the quantiles, and the mean excess over the last."""
    return np.loadtxt(TABLE, delimiter=",", skiprows=1, encoding="utf-8")


def joint_p_value(statistic: Floats, n: int) -> Floats:
    """Interpolated in the table, on log scales of n and of the p-value."""
    lengths, *columns = _table().T
    *quantiles, excess = (np.interp(np.log(n), np.log(lengths), column) for column in columns)
    tail = np.maximum(statistic - quantiles[-1], 0) / excess
    p_values = np.exp(np.interp(statistic, quantiles, np.log(P_VALUES)) - tail)
    return np.maximum(p_values, np.finfo(float).tiny)


def joined_with_leverage(p_values: Floats, leverage_p: float, n: int) -> tuple[Floats, Floats]:
    """The statistics and p-values of the whole test, by Tippett's method with weights.

    The two sides are all but independent, as only the test for leverage sees the residuals' signs.
    """
    share = np.interp(n, _LENGTHS, _SHARES_OF_LEVERAGE)
    shares = np.array([1 - share, share])
    least = np.minimum(p_values / shares[0], leverage_p / shares[1])
    own, other = np.minimum(np.multiply.outer(shares, least), 1)
    return -np.log(least), own + other - own * other
