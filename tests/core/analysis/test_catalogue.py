"""A test that is only declared works everywhere, under its own authors' name."""

from dataclasses import replace

import numpy as np
import pytest

from core.analysis.run import analyse
from core.engine import catalogue
from core.engine.catalogue import ALL, DEFAULT_TESTS, TESTS, ArchTest, Method, Rule, all_tests
from core.engine.selections import selections_of
from core.engine.selections import tests_for as chosen_by
from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.batch import batch_table
from core.project.items import AnalysisItem
from core.stats.arch_statistics import centred, ljung_box
from core.studies.batch import run_batch
from core.studies.designs import Design
from core.studies.simulation import Arm, Contender, Experiment, simulate
from core.wording.methods import methods_of_the_tests
from core.writers.html import report_html
from tests.helpers import monthly, read_text, report_of


def absolute(fit, lags):
    return ljung_box(centred(np.abs(fit.standardised)), lags)


@pytest.mark.parametrize(
    ("rule", "method"),
    [(Rule.CV, Method.BOOTSTRAP), (Rule.THUMB, Method.CHI2), (Rule.LIKELIHOOD, Method.CHI2)],
)
def test_a_new_test(monkeypatch, rule, method):
    about = {"id": "new", "label": "Absolute test", "source": "elsewhere"}
    test = ArchTest(**about, statistic=absolute, rule=rule, method=method)
    for name, declared in catalogue._by_id(test).items():
        monkeypatch.setitem(TESTS, name, declared)
    assert "new" in chosen_by(None, ALL)
    assert selections_of(catalogue.DEFAULT_TESTS)[0] == (None, None)
    design, settings = Design(alpha=0.6, n=400), Settings(tests="new", draws=199)
    series = monthly(design.path(np.random.default_rng(0)))
    analysis = analyse(series, settings)
    assert analysis.verdict.arch
    methods = " ".join(methods_of_the_tests(settings))
    assert "absolute test is not in their paper but comes from elsewhere" in methods
    assert "are theirs" not in methods
    dataset = replace(read_text("x\n1\n2\n3"), series=(series,))
    item = AnalysisItem(dataset, series, settings=settings, analysis=analysis)
    report = report_of(item, sections="all")
    assert "Sensitivity to the window" in report_html(report, [b""] * len(report.figures))
    assert "Absolute test, p" in batch_table(run_batch([series], settings, Job())).columns
    arms = (Arm(design, (Contender.of("new"),)),)
    rates = simulate(Experiment(title="", arms=arms, replications=5, draws=39), Job()).rates
    assert [(rate.contender.test, rate.replications) for rate in rates] == [("new", 5)] * 3


def test_the_docks_default_is_the_default_set():
    assert chosen_by(None, None) == DEFAULT_TESTS
    assert set(chosen_by(Rule.THUMB, None)) == set(DEFAULT_TESTS)
    fixed = {"clustering-fixed", "lb-cv-mc", "lm-fixed-chi2", "lb-fixed-chi2", *catalogue.STANDARD}
    assert set(chosen_by(Rule.FIXED, Method.CHI2)) == {*fixed, "leverage"}
    assert selections_of(DEFAULT_TESTS)[0] == (None, None)
    assert set(chosen_by(None, "all")) == set(all_tests(with_fixed_window=False))
