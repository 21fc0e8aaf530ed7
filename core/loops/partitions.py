"""The best ways to cut a series into regimes, by dynamic programming on a grid."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, Array, checked_status, loop, require_shape

_partitions = loop(
    "cheapest_partitions",
    *(Array, Array, INDEX, Array, INDEX, INDEX, INDEX, Array),
    returns=checked_status,
)


class Cost(IntEnum):
    """What the regimes differ in. `partitions.c` has the formulas."""

    SIZES = 0
    MEANS = 1


def cheapest_partitions(
    weight_sums: Floats, value_sums: Floats, cost: Cost, steps: int, shortest: int, most: int
) -> list[tuple[int, ...]]:
    """The breaks of the cheapest with one break, two and so on, while there is room.

    Entry t of the sums is over the observations before t. The grid has this many `steps`.
    """
    n = weight_sums.size - 1
    require_shape(value_sums, n + 1)
    grid = np.linspace(0, n, steps + 1).round()
    breaks = np.zeros((most, most))
    _partitions(weight_sums, value_sums, cost, grid, len(grid), shortest, most, breaks)
    rows = breaks.astype(int).tolist()
    return [tuple(row[:count]) for count, row in enumerate(rows, 1) if row[0]]
