"""The best ways to cut a series into regimes, by dynamic programming."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from core.arrays import Floats, Ints

# The cost of regimes, from the sum over each of the weights and of the values.
Cost = Callable[[Floats, Floats], Floats]
# The first index of each regime but the first.
Breaks = tuple[int, ...]

_GRID = 120
# A regime of one or two values can fit them all too well.
_NEAREST = 5

# The 5% point of the likelihood ratio for the date of a break (Hansen, 2000).
_CRITICAL = -2 * math.log(1 - 0.95**0.5)


def size_cost(count: Floats, total: Floats) -> Floats:
    """Minus Laplace's log-likelihood, up to a constant, of shocks whose sizes have this sum."""
    return count * np.log(total / count)


def partitions(
    weights: Floats, values: Floats, cost: Cost, shortest: int, most: int
) -> list[Breaks]:
    """The cheapest with one break, two, and so on.

    The search is on a grid, so that its time does not grow with n², and each break then moves to
    the best place between its neighbours.
    """
    n = len(values)
    sums = np.zeros((2, n + 1))
    np.cumsum([weights, values], axis=1, out=sums[:, 1:])
    grid = np.linspace(0, n, min(n, _GRID + n // 25, 4 * _GRID) + 1).round().astype(np.intp)
    # By end and start.
    allowed = grid[:, None] - grid >= shortest
    costs = np.full(allowed.shape, np.inf)
    costs[allowed] = cost(*((own[:, None] - own)[allowed] for own in sums[:, grid]))
    known: dict[tuple[int, int], int] = {}

    def best_between(first: int, stop: int) -> int:
        if (first, stop) not in known:
            inside = sums[:, first + shortest : stop - shortest + 1]
            both = cost(*(inside - sums[:, first, None])) + cost(*(sums[:, stop, None] - inside))
            known[first, stop] = first + shortest + int(np.argmin(both))
        return known[first, stop]

    least, starts, found = costs[:, 0], [], []
    for _ in range(most):
        totals = costs + least
        starts.append(totals.argmin(axis=1))
        least = totals[np.arange(len(grid)), starts[-1]]
        if not np.isfinite(least[-1]):
            break
        at, edges = len(grid) - 1, [n]
        for start in reversed(starts):
            edges.insert(0, int(grid[at := start[at]]))
        edges.insert(0, 0)
        for k in range(1, len(edges) - 1):
            edges[k] = best_between(edges[k - 1], edges[k + 1])
        found.append(tuple(edges[1:-1]))
    return found


def jumps(sizes: Floats, width: int, most: int) -> list[Breaks]:
    """Where `width` values differ most from the next as many: one place, two, and so on.

    Unlike a partition, this is not drawn to the middle of a slope.
    """
    sums = np.cumsum(np.r_[0, sizes])
    means = np.log(sums[width:] - sums[:-width])
    contrast, found = np.abs(means[width:] - means[:-width]), list[int]()
    while len(found) < most and contrast.any():
        found.append((at := int(np.argmax(contrast))) + width)
        contrast[max(0, at - width) : at + width] = 0
    return [tuple(sorted(found[:count])) for count in range(1, len(found) + 1)]


def _costs_between(sums: Floats, first: int, stop: int, shortest: int) -> tuple[Ints, Floats]:
    """Each place for one break, and its `size_cost` from these running sums."""
    at = np.arange(first + shortest, stop - shortest + 1)
    left, right = sums[at] - sums[first], sums[stop] - sums[at]
    counts = (at - first).astype(float)
    return at, np.add(size_cost(counts, left), size_cost(counts[::-1], right))


def sharpened(
    squares: Floats, breaks: Breaks, ranges: list[tuple[int, int]], shortest: int
) -> Breaks:
    """Each break at its likeliest place under normal errors, within its range."""
    edges, sums = [0, *breaks, len(squares)], np.cumsum(np.r_[0, squares])
    for k, (first, last) in enumerate(ranges, 1):
        at, costs = _costs_between(sums, edges[k - 1], edges[k + 1], shortest)
        edges[k] = int(at[np.argmin(np.where((first <= at) & (at <= last), costs, np.inf))])
    return tuple(edges[1:-1])


def break_ranges(sizes: Floats, breaks: Breaks, memory: float) -> list[tuple[int, int]]:
    """The first and last place of each break that a 5% likelihood-ratio test cannot rule out.

    The other breaks stay where they are. The ratio is that of `size_cost`, over the long-run
    variance of the sizes, which allows for their tails and for ARCH that lasts `memory` steps.
    """
    n, edges, sums = len(sizes), np.array([0, *breaks, len(sizes)]), np.cumsum(np.r_[0, sizes])
    excess = sizes / np.repeat(np.diff(sums[edges]) / np.diff(edges), np.diff(edges)) - 1
    width = round(min(max(n**0.5, 3 * memory), n / 4))
    # Bartlett's estimate, by moving sums. Each regime's mean takes a share of them away.
    moving = np.convolve(excess, np.ones(width))
    variance = moving @ moving / (width * max(n - len(edges[1:]) * width, n / 2))
    variance, ranges = max(variance, excess.var()), []
    for first, found, stop in zip(edges, breaks, edges[2:], strict=False):
        at, costs = _costs_between(sums, first, stop, _NEAREST)
        plausible = at[2 * (costs - costs[found - at[0]]) <= _CRITICAL * variance]
        ranges.append((int(plausible[0]), int(plausible[-1])))
    return ranges
