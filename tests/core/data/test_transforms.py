import numpy as np
import pytest

from core.data.transforms import TRANSFORMS, apply_transform
from tests.helpers import monthly


@pytest.mark.parametrize(
    ("name", "last"),
    [
        ("none", 196),
        ("log", np.log(196)),
        ("diff", 27),
        ("diff2", 2),
        ("logdiff", 100 * np.log(196 / 169)),
        ("logdiff2", 100 * np.log(196 * 144 / 169**2)),
        ("pct", 2700 / 169),
        ("pct-diff", 2700 / 169 - 2500 / 144),
        ("seasonal-diff", 192),
        ("seasonal-logdiff", 100 * np.log(49)),
    ],
)
def test_transforms(name, last):
    transformed = apply_transform(monthly(np.arange(1, 15) ** 2), TRANSFORMS[name])
    assert (transformed.period(-1), transformed.values[-1]) == ("1991-02", pytest.approx(last))
