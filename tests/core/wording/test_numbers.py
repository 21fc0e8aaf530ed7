import pytest

from core.wording.numbers import p_text


@pytest.mark.parametrize(
    ("p_value", "draws", "text"),
    [
        (1e-300, None, "< 0.001"),
        (0.002, 499, "≤ 0.002"),
        (0.0001, 9_999, "≤ 0.0001"),
        (0.05004, None, "0.05004"),
    ],
)
def test_a_p_value_is_never_zero_nor_rounded_across_the_level(p_value, draws, text):
    assert p_text(p_value, draws) == text
