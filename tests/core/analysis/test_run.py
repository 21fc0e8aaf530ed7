import threading
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from core.analysis import exploration
from core.analysis.run import analyse
from core.document.figure import Figure
from core.engine.catalogue import TESTS, all_tests
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.errors import Cancelled, InputError
from core.jobs import Job
from core.preparation.prepare import prepare
from core.presentation.report import Section
from core.project.items import AnalysisItem
from core.studies.designs import Design
from tests.helpers import monthly, noise, read_text

VALUES = Design(alpha=0.2, ar=0.4, n=300).path(np.random.default_rng(0))
QUICK = Settings(draws=99)


def p_values(values=VALUES, settings=QUICK, job=None):
    return {(r.test, r.m): r.p_value for r in analyse(monthly(values), settings, job).results}


@pytest.mark.parametrize("factor", [1e-12, 1e-7, 3.7, 1e12])
@pytest.mark.parametrize("values", [VALUES, VALUES.cumsum()], ids=["returns", "level"])
def test_units_change_no_p_value(values, factor):
    assert p_values(values * factor) == pytest.approx(p_values(values), rel=1e-7)


def test_only_the_test_for_leverage_sees_the_sign():
    upright, flipped = p_values(), p_values(-VALUES)
    assert flipped["leverage", 5] == pytest.approx(1 - upright["leverage", 5])
    others = [key for key in upright if not TESTS[key[0]].is_diagnostic]
    assert [flipped[key] for key in others] == pytest.approx([upright[key] for key in others])


def test_a_p_value_does_not_depend_on_what_else_runs():
    everything = replace(QUICK, tests=(*all_tests(True), "clustering-fixed"), bandwidth=0.05)
    together = p_values(settings=everything)
    for test in everything.tests:
        alone = p_values(settings=replace(everything, tests=(test,), lags=(3,)))
        assert alone[test, 3] == pytest.approx(together[test, 3], rel=1e-12)


def test_workers_change_nothing_and_the_seed_does():
    one, four = (analyse(monthly(VALUES), Settings(), Job(workers=count)) for count in (1, 4))
    assert (one.results, one.verdict, one.warnings) == (four.results, four.verdict, four.warnings)
    assert p_values(settings=replace(QUICK, seed=2)) != p_values()


def test_stopping_early_never_changes_a_rejection():
    engine = prepare(monthly(VALUES), QUICK, Job()).engine
    for test in (TESTS["lm-cv-boot"], TESTS["lb-cv-mc"], TESTS["lb-cv-chi2"]):
        arguments = ([test], 20.0, [1, 5], 499, 1)
        (outcome,) = engine.run(*arguments, Job())
        for level in (0.01, 0.05, *outcome.p_values):
            assert engine.rejections(*arguments, level, Job()).tolist() == [
                list(outcome.p_values <= level)
            ]


@pytest.mark.parametrize(
    ("values", "changes", "cause"),
    [
        (np.full(100, 3.1), {}, "constant"),
        (0.1 * np.arange(100), {}, "constant"),
        (np.sin(np.arange(100)), {}, "fits the series exactly"),
        (np.tile([1.0, -1.0], 50), {"ar_order": 0, "seasonal": False}, "same size"),
        (np.tile([1.0, -1.0], 50), {}, "exactly"),
        (noise(29), {}, "at least 30"),
        (noise(40), {"ar_order": 20}, r"AR\(20\)"),
        (noise(40), {"lags": (20,)}, "m = 20"),
        (noise(), {"transform": "logdiff"}, "positive values"),
        (np.r_[noise(), np.inf], {}, "2010-01 is infinite"),
        (noise(), {"start": "2050"}, "holds no values"),
        (noise(), {"gamma": 1e-5}, "raise γ"),
        (noise(), {"tests": ("lm-fixed-mc",)}, "needs a bandwidth"),
        (noise(), {"tests": ("lm-known",)}, "true variance"),
        (noise(), {"draws": 9}, "at least 19 draws"),
    ],
)
def test_what_cannot_be_tested_gets_one_sentence(values, changes, cause):
    with pytest.raises(InputError, match=cause) as raised:
        analyse(monthly(values), Settings(**changes))
    assert "; " in str(raised.value)
    assert ". " not in str(raised.value)


def test_cancelling_stops_an_analysis():
    cancelled = threading.Event()
    job = Job(on_partial=lambda _: cancelled.set(), workers=2, cancelled=cancelled)
    with pytest.raises(Cancelled):
        analyse(monthly(VALUES), Settings(draws=999_999), job)


def test_memory_grows_with_neither_n_squared_nor_the_draws():
    engine = prepare(monthly(noise(6_000)), replace(QUICK, ar_order=1), Job()).engine

    def peak(draws):
        tracemalloc.start()
        engine.run([TESTS["lm-cv-boot"]], 50.0, [5], draws, 1, Job())
        highest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return highest

    assert peak(500) < 1.2 * peak(50) < 20e6


def test_what_lies_behind_a_result_needs_no_second_preparation(monkeypatch):
    analysis = analyse(monthly(VALUES), QUICK)
    monkeypatch.setattr(Engine, "__init__", lambda *_: pytest.fail("prepared again"))
    item = AnalysisItem(read_text("x\n1\n2\n3"), analysis.series, settings=QUICK, analysis=analysis)
    chapter = item.chapter(Job(workers=2), frozenset(Section) - {Section.FORECAST})
    assert sum(isinstance(block, Figure) for block in chapter.sections[Section.DETAILS]) == 8
    assert len(exploration.order_search(analysis, Job())) == 13
    assert len(exploration.window_searches(analysis, Job())) == 2
