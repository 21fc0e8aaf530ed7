import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from core.stats.interpolation import pchip
from tests.helpers import noise


@pytest.mark.parametrize("seed", range(5))
def test_the_interpolant_is_scipys(seed):
    knots, positions = noise(10, seed), np.linspace(0, 9, 200)
    expected = PchipInterpolator(np.arange(10), knots)(positions)
    np.testing.assert_allclose(pchip(knots, positions), expected, atol=1e-12)
