"""The verdict where a test other than the diagnostic one decides."""

import re
from dataclasses import replace
from itertools import product

import pytest

from core.analysis.robustness import Robustness
from core.analysis.run import analyse
from core.analysis.verdict import verdict
from core.engine.catalogue import DEFAULT_TESTS, STANDARD
from core.engine.settings import Settings
from core.examples import EXAMPLES
from core.presentation.data_page import on_the_sample
from core.reading.read import read_file
from core.wording.sentences import headline, say, templates, verdict_text
from tests.helpers import monthly, noise

SAMPLE = {"start": "1959-01", "end": "2012-09", "transform": "diff"}
UNDIAGNOSED = tuple(test for test in DEFAULT_TESTS if test != "diagnosis")


def example(number, **changes):
    chosen = EXAMPLES[number]
    settings = Settings(**{"tests": UNDIAGNOSED, **chosen.changes, **changes})
    return analyse(read_file(chosen.path).series[0], settings)


def test_a_rejection_by_the_standard_tests_alone():
    analysis = example(3)
    assert headline(analysis) == "ARCH not detected"
    assert "not detected" in verdict_text(analysis)
    assert "either a lasting change or very persistent GARCH" in verdict_text(analysis)


def test_the_example_with_arch():
    assert example(4).verdict.arch


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_two_or_three_sentences(number):
    assert len(re.split(r"\. ", verdict_text(example(number, draws=99)))) in (2, 3)


def test_the_producer_prices_of_the_paper(shared):
    analysis = analyse(
        read_file(shared / "data/paper/PPIACO.csv").series[0], Settings(tests=UNDIAGNOSED, **SAMPLE)
    )
    rejecting = {r.test for r in analysis.results if r.m == 5 and analysis.rejects(r)}
    assert {"clustering", "lm-standard", "lb-standard"} <= rejecting
    assert "lb-cv-mc" not in rejecting
    assert "recommended test disagrees" in verdict_text(analysis)


def test_the_deciding_test_follows_from_the_settings():
    found = example(1, decide_by="lb-cv-mc", lags=(7, 2)).verdict
    assert (found.test, found.m, found.arch) == ("lb-cv-mc", 7, False)
    assert example(1, tests=("lb-standard", "lm-cv-mc")).verdict.test == "lb-standard"


@pytest.mark.parametrize(
    ("changes", "says_so"),
    [
        ({"decide_by": "lb-fixed-mc", "bandwidth": 0.05}, True),
        ({"decide_by": "lb-rule-mc", "gamma": 0.05}, True),
        ({"decide_by": "lb-rule-mc"}, False),
        ({"tests": ("clustering", "lb-fixed-mc"), "bandwidth": 0.05}, False),
    ],
)
def test_a_verdict_at_a_hand_picked_window_says_so(changes, says_so):
    analysis = example(3, draws=99, **changes)
    assert ("by hand" in headline(analysis), "by hand" in verdict_text(analysis)) == (says_so,) * 2


def test_a_p_value_near_the_level_is_borderline_and_more_draws_are_offered():
    level = example(1).result("lb-cv-mc").p_value + 0.005
    analysis = example(1, decide_by="lb-cv-mc", level=level)
    assert "borderline" in verdict_text(analysis)
    assert {"draws": 9_999} in [fix.changes for one in analysis.warnings for fix in one.fixes]


def test_a_textbook_garch_series_is_not_declared_free_of_clustering(shared):
    analysis = analyse(
        read_file(shared / "data/paper/m-intc7303.txt").series[0], Settings(tests=UNDIAGNOSED)
    )
    assert "depends on the window" in headline(analysis)
    assert re.search(
        r"window of [23]\d months .* volatility may well cluster", verdict_text(analysis)
    )


def every_verdict():
    """All that the tests and the probes can come to, on made-up results."""
    base, states = example(3, draws=999), (False, True)
    sets = (UNDIAGNOSED, ("clustering", "lm-standard"), ("clustering",))
    deciders = ("clustering", "lb-cv-mc", "lm-rule-boot", "lm-standard", "clustering-fixed")
    for tests, decider, rejecting in product(sets, deciders, product(states, repeat=4)):
        rejects = dict(zip((*deciders[:2], *STANDARD), rejecting, strict=True))
        results = tuple(
            replace(
                r,
                p_value=0.01 if rejects.get(r.test, rejecting[0]) else 0.5,
                unreliable=bool(r.gamma),
            )
            for r in (*base.results, replace(base.result("clustering"), test="clustering-fixed"))
            if r.test in (*tests, decider)
        )
        settings = replace(base.settings, tests=tests, decide_by=decider, bandwidth=0.1)
        analysis = replace(base, settings=settings, results=results)
        # A standard test has neither draws nor a window.
        flags = states[: 1 + (decider not in STANDARD)]
        windows = [(None, 5.0)[: len(flags)], (None, 30.0)[: len(flags)]]
        periods = [((), ("1990-01",), ("1990-01", "1991-01")), ((), (3,), (3, 4))]
        for *probed, narrower, wider, decisive, dominant in product(
            flags, states, *windows, *periods
        ):
            robustness = Robustness(*probed, dominant, 0.7, narrower, wider, decisive)
            yield replace(analysis, verdict=verdict(analysis, robustness)), robustness


def test_every_verdict_has_words_that_agree_with_it_and_no_words_are_spare():
    seen = {}
    for analysis, robustness in every_verdict():
        found = (analysis.verdict.headline, *analysis.verdict.reasons)
        outcome = (analysis.verdict.arch, robustness.borderline)
        seen[(*(one.kind for one in found), *outcome)] = analysis
    for (*_, arch, borderline), analysis in seen.items():
        for text in (headline(analysis), say(analysis.verdict.reasons[0], analysis)):
            assert ("orderline" in text) == borderline
            assert borderline or ("not detected" in text) != arch
        agrees = (other := analysis.result("lb-cv-mc")) and analysis.rejects(other) == arch
        assert ("disagrees" in verdict_text(analysis)) == bool(other and not agrees)
    tables = ("headline.", "adaptive.", "constant.", "recommended.", "standard.")
    used = {kind for key in seen for kind in key[:-2]}
    assert used == {kind for kind in templates() if kind.startswith(tables)}


def test_braces_in_a_name_stay_text():
    analysis = analyse(monthly(noise(), "{n} {0!r}"), Settings(draws=19, transform="diff"))
    assert "the first difference of {n} {0!r}, " in next(
        on_the_sample(analysis.series, analysis.sample)
    )
