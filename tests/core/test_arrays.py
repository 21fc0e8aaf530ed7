import numpy as np
import pytest

from core.arrays import condensed


@pytest.mark.parametrize("columns", [3, 60])
def test_a_long_matrix_keeps_its_cross_products_in_few_rows(columns):
    matrix = np.random.default_rng(0).normal(size=(25_000, columns))
    short = condensed(matrix)
    assert len(short) <= 10 * columns
    np.testing.assert_allclose(short.T @ short, matrix.T @ matrix, rtol=0, atol=1e-8)
