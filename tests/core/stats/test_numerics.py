import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from core.stats import resampling
from core.stats.interpolation import pchip
from core.stats.smoothing import Smoother, at_each_window
from tests.helpers import noise

N = 700
VARIANCES = {
    "rising": np.geomspace(1, 1e12, N),
    "falling": np.geomspace(1e12, 1, N),
    "step": np.where(np.arange(N) < 300, 1e12, 1),
    "spike": np.where(np.arange(N) == 300, 1e12, 1),
}


@pytest.mark.parametrize("shape", VARIANCES)
@pytest.mark.parametrize("window", [1, 3.3, 9.9, 10, 37, 400, 1e5])
@pytest.mark.parametrize("neighbours", [0, 1])
def test_the_smoother_is_the_direct_sum_at_every_t(shape, window, neighbours):
    squares = VARIANCES[shape] * noise((2, N)) ** 2
    distance = np.abs(np.subtract.outer(np.arange(N), np.arange(N)))
    weights = np.exp(-0.5 * (distance / window) ** 2) * (distance > neighbours)
    direct = squares @ weights / weights.sum(axis=0)
    np.testing.assert_allclose(Smoother(N, window, neighbours)(squares), direct, rtol=1e-6)
    ((at_once,),) = at_each_window(squares[0], np.array([window]), neighbours)
    np.testing.assert_allclose(at_once, direct[0], rtol=1e-6)


def test_an_undefined_draw_counts_against_a_rejection():
    assert resampling.resampled_p_value(np.array(5.0), np.array([1, np.nan, 5, 2])) == 3 / 5


@pytest.mark.parametrize("seed", range(5))
def test_the_interpolant_is_scipys(seed):
    knots, positions = noise(10, seed), np.linspace(0, 9, 200)
    expected = PchipInterpolator(np.arange(10), knots)(positions)
    np.testing.assert_allclose(pchip(knots, positions), expected, atol=1e-12)
