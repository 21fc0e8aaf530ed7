"""Ours: the weights of the average's members. They are equal, unless one has long done badly."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.recursions import first_order_recursion

# In mean QLIKE behind the best member: what is forgiven, and how fast the weight falls beyond it.
# A variance k times too large loses about log k, so with a rate over 1 its term fades as k grows.
_FORGIVEN, _RATE = 0.3, 3.0
# The most that one date counts against a member.
_WORST_LOSS = 30.0
YEARS_REMEMBERED = 10
# The upper decile of the square of a standard normal variable.
_NORMAL_DECILE = 2.706


def member_weights(variances: Floats, squares: Floats, decay: float, year: int) -> Floats:
    """A row for each member. A column follows from the dates before it, and one comes after all.

    `year` is the number of dates in one. No member gains by a variance below that of the last ten
    years' ordinary shocks, or a peg would leave only those that have forgotten that it can end.
    """
    with np.errstate(all="ignore"):
        judged = np.maximum(variances, _ordinary_variance(squares, year))
        losses = np.log(judged) + squares / judged
        losses[~np.isfinite(losses)] = np.inf
        behind = np.fmin(losses - losses.min(axis=0), _WORST_LOSS)
    records = first_order_recursion(np.pad((1 - decay) * behind, ((0, 0), (1, 0))), decay)
    return np.exp(-_RATE * np.maximum(records - records.min(axis=0) - _FORGIVEN, 0))


def _ordinary_variance(squares: Floats, year: int) -> Floats:
    """From the upper decile of the earlier squares, once a year. A crash hardly moves it."""
    variances = np.zeros(len(squares))
    for first in range(year, len(squares), year):
        earlier = squares[max(first - YEARS_REMEMBERED * year, 0) : first]
        rank = 9 * len(earlier) // 10
        variances[first : first + year] = np.partition(earlier, rank)[rank] / _NORMAL_DECILE
    return variances
