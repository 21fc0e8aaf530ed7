import numpy as np
import pytest

from core.parts.level import Level
from core.parts.mean import Mean
from tests.helpers import monthly, noise

SERIES = monthly(noise(60))


@pytest.mark.parametrize("level", [Level(), Level(3), Level(2, (20, 45), 7.5)])
def test_each_term_of_a_level_is_what_its_symbol_says(level):
    t = np.arange(60)
    r = (t + 0.5) / 60
    meanings = {
        "[after 1991-08]": t >= 20,
        "[after 1993-09]": t >= 45,
        "(2r − 1)": 2 * r - 1,
        "sin(πr)": np.sin(np.pi * r),
        "sin(2πr)": np.sin(2 * np.pi * r),
        "sin(2πt/7.5)": np.sin(2 * np.pi * t / 7.5),
        "cos(2πt/7.5)": np.cos(2 * np.pi * t / 7.5),
    }
    terms = level.terms(SERIES)
    assert len(terms) == level.size == len(level.regime_regressors(60)) - 1
    for term, row in zip(terms, level.regressors(60), strict=True):
        assert row == pytest.approx(meanings[term.symbol] - meanings[term.symbol].mean())


def test_the_terms_of_a_mean():
    terms = Mean(order=10, trend=True, seasonal=True, shifts=(30,)).terms(SERIES)
    symbols = {term.key: term.symbol for term in terms}
    assert list(symbols)[:3] == ["mu", "trend", "feb"]
    assert (symbols["shift1"], symbols["ar10"]) == ("[Shift after 1992-06]", "y(t−10)")
    dummies = Mean(intercept=False, seasonal=True).deterministic_regressors(SERIES)
    assert np.array_equal(dummies, np.tile(np.eye(12), 5))
