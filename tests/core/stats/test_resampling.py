import numpy as np
import pytest

from core.stats import resampling


def test_an_undefined_draw_counts_against_a_rejection():
    assert resampling.resampled_p_value(np.array(5.0), np.array([1, np.nan, 5, 2])) == 3 / 5


@pytest.mark.parametrize("length", [7, 635, 100_001])
def test_the_rows_of_a_stream_are_the_same_however_they_are_asked_for(length):
    stream = resampling.RandomStream(seed=5, purpose=2, length=length)
    expected = np.random.default_rng([5, 2]).random((12, length))
    for rows in (range(12), range(3, 4), range(5, 12), range(3, 4)):
        assert np.array_equal(stream.rows(rows), expected[rows])
