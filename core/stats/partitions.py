"""Where the regimes of a series begin, and how sure each date is."""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats, Ints, running_sums
from core.loops.partitions import Cost, cheapest_partitions

# The first index of each regime but the first.
Breaks = tuple[int, ...]

# The steps of the grid: at least this many, one more for so many values, and at most this many.
_FEWEST_STEPS, _VALUES_PER_STEP, _MOST_STEPS = 120, 25, 480
# A regime of one or two values can fit them all too well.
_SHORTEST_IN_A_RANGE = 5
# The 5% point of the likelihood ratio for the date of a break (Hansen, 2000).
DATING_CRITICAL_VALUE = -2 * math.log(1 - 0.95**0.5)


def _size_cost(count: Floats, total: Floats) -> Floats:
    """Minus Laplace's log-likelihood, up to a constant, of shocks whose sizes have this sum."""
    return count * np.log(total / count)


def partitions(
    weights: Floats, values: Floats, cost: Cost, shortest: int, most: int
) -> list[Breaks]:
    """The cheapest with one break, two, and so on up to `most`, with no regime under `shortest`."""
    n = len(values)
    steps = min(n, _FEWEST_STEPS + n // _VALUES_PER_STEP, _MOST_STEPS)
    sums = running_sums(weights), running_sums(values)
    return cheapest_partitions(*sums, cost, steps, shortest, most)


def jumps(sizes: Floats, width: int, most: int) -> list[Breaks]:
    """Where `width` values differ most from the next as many: one place, two, and so on.

    Unlike a partition, this is not drawn to the middle of a slope.
    """
    sums = running_sums(sizes)
    log_totals = np.log(sums[width:] - sums[:-width])
    contrast = np.abs(log_totals[width:] - log_totals[:-width])
    places: list[int] = []
    while len(places) < most and contrast.any():
        largest = int(contrast.argmax())
        places.append(largest + width)
        contrast[max(0, largest - width) : largest + width] = 0
    return [tuple(sorted(places[:count])) for count in range(1, len(places) + 1)]


def _costs_between(sums: Floats, first: int, stop: int, shortest: int) -> tuple[Ints, Floats]:
    """Each place for one break, and its `_size_cost` from these running sums."""
    places = np.arange(first + shortest, stop - shortest + 1)
    counts = (places - first).astype(float)
    before = _size_cost(counts, sums[places] - sums[first])
    after = _size_cost(counts[::-1], sums[stop] - sums[places])
    return places, before + after


def likeliest_breaks(
    squares: Floats, breaks: Breaks, ranges: tuple[tuple[int, int], ...], shortest: int
) -> Breaks:
    """Each break at its likeliest place under normal errors, within its range."""
    edges = [0, *breaks, len(squares)]
    sums = running_sums(squares)
    for k, (first, last) in enumerate(ranges, 1):
        places, costs = _costs_between(sums, edges[k - 1], edges[k + 1], shortest)
        is_in_range = (first <= places) & (places <= last)
        edges[k] = int(places[np.argmin(np.where(is_in_range, costs, np.inf))])
    return tuple(edges[1:-1])


def break_ranges(sizes: Floats, breaks: Breaks, memory: float) -> tuple[tuple[int, int], ...]:
    """The first and last place of each break that a 5% likelihood-ratio test cannot rule out.

    The other breaks stay where they are. The ratio is that of `_size_cost`, over the long-run
    variance of the sizes, which allows for their tails and for ARCH that lasts `memory` steps.
    """
    edges = np.array([0, *breaks, len(sizes)])
    sums = running_sums(sizes)
    lengths = np.diff(edges)
    excess = sizes / np.repeat(np.diff(sums[edges]) / lengths, lengths) - 1
    variance = _long_run_variance(excess, len(lengths), memory)
    ranges = []
    for first, estimated, stop in zip(edges, breaks, edges[2:], strict=False):
        places, costs = _costs_between(sums, first, stop, _SHORTEST_IN_A_RANGE)
        ratios = 2 * (costs - costs[estimated - places[0]])
        plausible = places[ratios <= DATING_CRITICAL_VALUE * variance]
        ranges.append((int(plausible[0]), int(plausible[-1])))
    return tuple(ranges)


def _long_run_variance(excess: Floats, regimes: int, memory: float) -> float:
    """Bartlett's estimate, by moving sums, and never below the plain variance."""
    n = len(excess)
    width = round(min(max(n**0.5, 3 * memory), n / 4))
    moving = np.convolve(excess, np.ones(width))
    # Each regime's mean takes a share of the sums away.
    degrees = max(n - regimes * width, n / 2)
    return float(max(moving @ moving / (width * degrees), excess.var()))
