import numpy as np
import pytest

from core.loops.partitions import Cost
from core.stats.partitions import break_ranges, jumps, partitions
from tests.helpers import garch, noise


def test_a_long_series_is_cut_between_the_points_of_the_grid():
    sizes = np.repeat([1.0, 3, 1], [7_001, 1_234, 11_765])
    assert partitions(np.ones(20_000), sizes, Cost.SIZES, 200, 2)[1] == (7_001, 8_235)


def test_no_more_breaks_than_there_is_room_for():
    assert len(partitions(np.ones(35), np.abs(noise(35)), Cost.SIZES, 10, 6)) == 2


def test_a_jump_is_found_on_a_slope():
    sizes = np.exp(np.linspace(0, 3, 400)) * np.where(np.arange(400) < 70, 1.5, 1)
    assert jumps(sizes, 25, 1) == [(70,)]


@pytest.mark.parametrize("alpha", [0, 0.3])
def test_the_range_of_a_break_holds_it_and_is_short(alpha):
    """At a true rate of 95%, fewer than 52 of 60 has a chance of 0.3%."""
    ranges = []
    for seed in range(60):
        sizes = np.abs(garch(600, alpha, seed=seed)) * np.repeat([2, 1], 300)
        ranges += break_ranges(sizes, partitions(np.ones(600), sizes, Cost.SIZES, 10, 1)[0], 1)
    assert sum(first <= 300 <= last for first, last in ranges) >= 52
    assert np.median(np.diff(ranges)) < 60
