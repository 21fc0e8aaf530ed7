from itertools import combinations, pairwise

import numpy as np
import pytest

from core.stats.partitions import break_ranges, jumps, partitions
from tests.helpers import garch, noise


def cost(count, total):
    return count * np.log(total / count)


@pytest.mark.parametrize("seed", range(3))
def test_they_are_those_of_an_exhaustive_search(seed):
    sizes = np.abs(noise(45, seed))

    def total(breaks):
        regimes = list(pairwise((0, *breaks, 45)))
        if min(stop - first for first, stop in regimes) < 6:
            return np.inf
        return sum(cost(stop - first, sizes[first:stop].sum()) for first, stop in regimes)

    expected = [min(combinations(range(6, 40), count), key=total) for count in (1, 2, 3)]
    assert partitions(np.ones(45), sizes, cost, 6, 3) == expected


def test_a_long_series_is_cut_between_the_points_of_the_grid():
    sizes = np.repeat([1.0, 3, 1], [7_001, 1_234, 11_765])
    assert partitions(np.ones(20_000), sizes, cost, 200, 2)[1] == (7_001, 8_235)


def test_no_more_breaks_than_there_is_room_for():
    assert len(partitions(np.ones(35), np.abs(noise(35)), cost, 10, 6)) == 2


def test_a_jump_is_found_on_a_slope():
    sizes = np.exp(np.linspace(0, 3, 400)) * np.where(np.arange(400) < 70, 1.5, 1)
    assert jumps(sizes, 25, 1) == [(70,)]


@pytest.mark.parametrize("alpha", [0, 0.3])
def test_the_range_of_a_break_holds_it_and_is_short(alpha):
    """At a true rate of 95%, fewer than 52 of 60 has a chance of 0.3%."""
    ranges = []
    for seed in range(60):
        sizes = np.abs(garch(600, alpha, seed=seed)) * np.repeat([2, 1], 300)
        ranges += break_ranges(sizes, partitions(np.ones(600), sizes, cost, 10, 1)[0], 1)
    assert sum(first <= 300 <= last for first, last in ranges) >= 52
    assert np.median(np.diff(ranges)) < 60
