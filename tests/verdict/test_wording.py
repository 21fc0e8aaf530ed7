import re

import pytest

from core.analysis.run import analyse
from core.analysis.settings import Settings
from core.examples import EXAMPLES
from core.reading.read import read_file
from core.wording.numbers import p_text

SAMPLE = {"start": "1959-01", "end": "2012-09", "transform": "diff"}


def example(number, **changes):
    chosen = EXAMPLES[number]
    return analyse(read_file(chosen.path).series[0], Settings(**{**chosen.changes, **changes}))


def test_a_rejection_by_the_standard_tests_alone():
    verdict = example(3).verdict
    assert verdict.headline == "ARCH not detected"
    assert "not detected" in verdict.text
    assert "either a lasting change or very persistent GARCH" in verdict.text


def test_the_example_with_arch():
    assert example(4).verdict.arch


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_two_or_three_sentences(number):
    assert len(re.split(r"\. ", example(number, draws=99).verdict.text)) in (2, 3)


def test_the_producer_prices_of_the_paper(shared):
    analysis = analyse(read_file(shared / "data/paper/PPIACO.csv").series[0], Settings(**SAMPLE))
    rejecting = {r.test for r in analysis.results if r.m == 5 and analysis.rejects(r)}
    assert {"clustering", "lm-standard", "lb-standard"} <= rejecting
    assert "lb-cv-mc" not in rejecting
    assert "recommended test disagrees" in analysis.verdict.text


def test_the_deciding_test_follows_from_the_settings():
    verdict = example(1, decide_by="lb-cv-mc", lags=(7, 2)).verdict
    assert (verdict.test, verdict.m, verdict.arch) == ("lb-cv-mc", 7, False)
    assert example(1, tests=("lb-standard", "lm-cv-mc")).verdict.test == "lb-standard"


def test_a_p_value_near_the_level_is_borderline_and_more_draws_are_offered():
    level = example(1).result("lb-cv-mc").p_value + 0.005
    analysis = example(1, decide_by="lb-cv-mc", level=level)
    assert "borderline" in analysis.verdict.text
    assert {"draws": 9_999} in [fix.changes for notice in analysis.notices for fix in notice.fixes]


def test_a_textbook_garch_series_is_not_declared_free_of_clustering(shared):
    verdict = analyse(read_file(shared / "data/paper/m-intc7303.txt").series[0], Settings()).verdict
    assert "depends on the window" in verdict.headline
    assert re.search(r"window of [23]\d months .* volatility may well cluster", verdict.text)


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
