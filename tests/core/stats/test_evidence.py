import numpy as np
import pytest

from core.stats.evidence import (
    P_VALUES,
    TABLE,
    joined_with_leverage,
    joint_p_value,
    joint_statistic,
)

ROWS = np.loadtxt(TABLE, delimiter=",", skiprows=1, encoding="utf-8")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row[0]:.0f}")
def test_the_table_is_read_back_and_has_an_exponential_tail(row):
    n, *quantiles, excess = row
    assert joint_p_value(np.array(quantiles), n) == pytest.approx(P_VALUES)
    assert joint_p_value(np.array(quantiles[-1] + excess * np.log(10)), n) == pytest.approx(0.01)


@pytest.mark.parametrize("n", [40, 333, 100_000])
def test_p_falls_with_the_statistic_and_never_vanishes(n):
    p_values = joint_p_value(np.r_[np.linspace(-5, 30, 200), 1e6], n)
    assert p_values[0] == 1
    assert np.all(np.diff(p_values) <= 0)
    assert p_values[-1] > 0


def test_the_statistic():
    assert joint_statistic(2.0, np.exp([0.0, -4])) == pytest.approx([2, 3.4])


def test_two_independent_p_values_join_at_their_level():
    grid = (np.arange(1_000) + 0.5) / 1_000
    joined = np.array([joined_with_leverage(grid, leverage_p, 250)[1] for leverage_p in grid])
    for level in (0.05, 0.1, 0.5):
        assert np.mean(joined <= level) == pytest.approx(level, abs=0.001)
    # Leverage has a fifth of the level.
    assert np.mean(joined[:, -1] <= 0.05) == pytest.approx(0.01, abs=0.001)
