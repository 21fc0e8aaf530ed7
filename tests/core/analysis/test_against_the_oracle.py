"""Every test and bandwidth rule, through `analyse`, against the formulas as they are printed."""

from functools import cache

import numpy as np
import pytest

from core.analysis import exploration
from core.analysis.run import analyse
from core.engine.catalogue import TESTS
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.jobs import Job
from core.stats.autoregression import Autoregression
from core.stats.resampling import RandomStream
from core.studies.designs import Design
from tests import oracle
from tests.helpers import monthly, noise

N, LAGS, DRAWS, SEED, BANDWIDTH = 110, (1, 4), 19, 3, 0.08
ONES, TREND = np.ones(N), np.arange(1.0, N + 1)
MONTHS = [(np.arange(N) % 12 == month).astype(float) for month in range(1, 12)]
# The values, the settings, and the same model as the oracle takes it: an order and terms.
MODELS = {
    "the paper’s": (
        Design(shape="cycle", n=N).path(np.random.default_rng(0)),
        {"ar_order": 0, "intercept": False, "raw_units": True},
        (0, []),
    ),
    "AR(2) and a trend": (
        40 + 7 * Design(shape="break", alpha=0.3, ar=0.5, n=N).path(np.random.default_rng(1)),
        {"ar_order": 2, "trend": True},
        (2, [ONES, TREND]),
    ),
    "seasonal dummies": (
        Design(shape="trend", errors="t5", ar=-0.3, n=N).path(np.random.default_rng(2)),
        {"ar_order": 1, "seasonal": True, "gamma": 0.07},
        (1, [ONES, *MONTHS]),
    ),
}
PAPERS = [
    f"{family}-{rule}-{method}"
    for family in ("lm", "lb")
    for rule in ("cv", "rule", "fixed")
    for method in ("chi2", "boot", "mc")
]
ADAPTIVE = [*PAPERS, "clustering", "clustering-fixed"]


@cache
def analysed(model):
    values, changes, _ = MODELS[model]
    tests = (*ADAPTIVE, "lm-standard", "lb-standard")
    run = {"lags": LAGS, "draws": DRAWS, "seed": SEED, "bandwidth": BANDWIDTH}
    return analyse(monthly(values), Settings(transform="none", tests=tests, **run, **changes))


@cache
def window(model, family, rule):
    values, changes, mean = MODELS[model]
    squares = oracle.ols_residuals(values, *mean) ** 2
    if rule == "rule":
        gamma = changes.get("gamma", {"lm": 0.2, "lb": 0.12}[family])
        return oracle.rule_window(squares, gamma, changes.get("raw_units", False))
    if rule == "fixed":
        return BANDWIDTH * len(squares)
    return (oracle.cv_window if rule == "cv" else oracle.likelihood_window)(squares)


def uniforms(method, n):
    """The engine's own random numbers, so that each single draw can be compared."""
    return RandomStream(SEED, {"boot": 1, "mc": 2}[method], n).rows(range(DRAWS))


@cache
def bootstrap(model, width, pilot):
    values, _, (order, terms) = MODELS[model]
    rows = uniforms("boot", N - order)
    return [oracle.bootstrap_fit(values, order, terms, width, row, pilot) for row in rows]


def test_no_test_is_left_unchecked():
    """A new test needs its formula in `tests/oracle.py`, and its id here."""
    others = ("lm-standard", "lb-standard", "lm-known", "lb-known")
    # The diagnostic test has `test_diagnosis.py`, and its parts those in `tests/core/stats`.
    assert set(TESTS) == {*ADAPTIVE, *others, "diagnosis", "leverage"}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("test", ADAPTIVE)
def test_the_window_statistic_draws_and_p_value(model, test):
    family, rule, method = [*test.split("-"), None, None][:3]
    method, pilot = method or "boot", 0.8 if family == "clustering" else 1.0
    values, _, mean = MODELS[model]
    width = window(model, family, rule)
    _, u, h2 = oracle.fit(values, *mean, width)
    form = "normalised" if method == "chi2" else "plain"
    statistic = getattr(oracle, f"{family}_{form}" if test in PAPERS else family)
    for m in LAGS:
        result, observed = analysed(model).result(test, m), statistic(u, h2, m)
        assert (result.window, result.bandwidth) == pytest.approx((width, width / len(u)), rel=1e-9)
        assert result.statistic == pytest.approx(observed, rel=1e-8)
        if method == "chi2":
            assert result.p_value == pytest.approx(oracle.chi2_p_value(observed, m), rel=1e-7)
            continue
        if method == "boot":
            draws = [statistic(fit.u, fit.h2, m) for fit in bootstrap(model, width, pilot)]
        else:
            perturbed = getattr(oracle, f"{family}_perturbed")
            draws = [perturbed(u, h2, oracle.mammen(row), m) for row in uniforms("mc", len(u))]
        np.testing.assert_allclose(result.null, draws, rtol=1e-6)
        assert result.p_value == pytest.approx(oracle.resampled_p_value(observed, draws))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("family", ["lm", "lb"])
def test_the_standard_tests(model, family):
    values, _, mean = MODELS[model]
    statistic = {"lm": oracle.engle, "lb": oracle.mcleod_li}[family]
    for m in LAGS:
        result = analysed(model).result(f"{family}-standard", m)
        expected = statistic(oracle.ols_residuals(values, *mean), m)
        assert result.statistic == pytest.approx(expected, rel=1e-8)
        assert result.p_value == pytest.approx(oracle.chi2_p_value(expected, m), rel=1e-7)


@pytest.mark.parametrize("family", ["lm", "lb"])
def test_the_tests_with_a_known_variance(family):
    values, h2 = Design(ar=0.4, n=N).path(np.random.default_rng(0)), oracle.paper_variance(N)[1:]
    engine = Engine(values, Autoregression.plain(N, 1, intercept=True), true_variance=h2)
    (outcome,) = engine.run([TESTS[f"{family}-known"]], None, LAGS, DRAWS, SEED, Job())
    u = oracle.known_fit(values, 1, [ONES], h2).u
    expected = [getattr(oracle, f"{family}_normalised")(u, h2, m) for m in LAGS]
    np.testing.assert_allclose(outcome.statistics, expected, rtol=1e-8)


@pytest.mark.parametrize("model", MODELS)
def test_the_residuals_and_variance_that_are_plotted(model):
    values, _, mean = MODELS[model]
    for found in analysed(model).fits:
        _, u, h2 = oracle.fit(values, *mean, found.window)
        np.testing.assert_allclose([found.residuals, found.variance], [u, h2], rtol=1e-7)


@pytest.mark.parametrize("shape", ["constant", "paper", "burst", "cycle"])
def test_the_window_searches_pick_the_same_point_of_the_grid(shape):
    values = Design(shape=shape, alpha=0.2, n=150).path(np.random.default_rng(4))
    found = analyse(monthly(values), Settings(ar_order=0, intercept=False, draws=19))
    assert found.result("lb-cv-mc").window == pytest.approx(oracle.cv_window(values**2))
    assert found.result("clustering").window == pytest.approx(oracle.likelihood_window(values**2))


def test_the_order_is_that_of_the_least_criterion():
    values = MODELS["AR(2) and a trend"][0]
    found = analyse(monthly(values), Settings(transform="none", draws=19))
    expected = oracle.order_criterion(values, N // 10, [ONES])
    np.testing.assert_allclose(exploration.order_search(found, Job()), expected, rtol=1e-8)
    assert found.ar_order == np.argmin(expected) > 0


def test_the_labs_process_is_the_papers():
    """The lab first runs 100 steps at the opening variance, and throws them away."""
    h2 = np.pad(oracle.paper_variance(N), (100, 0), mode="edge")
    path = Design(alpha=0.4, n=N).path(np.random.default_rng(0))
    np.testing.assert_allclose(path, oracle.arch_path(h2, 0.4, noise(N + 100))[100:], rtol=1e-9)
