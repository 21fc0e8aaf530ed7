"""What lies behind a result, computed only when someone asks to see it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.analysis.result import Analysis, Result
from core.analysis.robustness import WINDOW_STEP
from core.arrays import Floats
from core.engine.catalogue import RECOMMENDED, TESTS, ArchTest, Rule
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.preparation.prepare import largest_order, order_criterion
from core.stats.arch_statistics import centred, correlations
from core.stats.bandwidth import WindowSearch
from core.stats.checks import standard_errors
from core.stats.regression import least_squares

_NARROWEST = 2.0
# Beyond this length, the curves have half the windows and only enough draws to show the level.
_LONG, _DRAWS_UNDER_THE_LEVEL = 2_000, 5
# A window beyond this many times the sample is as good as infinite.
_WIDEST_ANCHOR = 4
_CORRELOGRAM_LAGS = 24


@dataclass(frozen=True, eq=False)
class SensitivityCurve:
    """One test's p-value against the window, at the largest m."""

    result: Result
    windows: Floats
    p_values: Floats
    draws: int


@dataclass(frozen=True, eq=False)
class Correlogram:
    """Autocorrelations of û² and of u²/ĥ², from lag 1, and the half-width of their band."""

    before: Floats
    after: Floats
    band: float


class Coefficient(NamedTuple):
    """One of the autoregression's, or their sum, by ordinary and by adaptive least squares."""

    name: str
    ols: float
    ols_error: float
    als: float
    als_error: float


def sensitivity(analysis: Analysis, job: Job) -> tuple[SensitivityCurve, ...]:
    """A curve for each adaptive test, with the analysis's own seed."""
    settings = analysis.settings
    m, engine = max(settings.lags), analysis.engine
    results = [result for result in analysis.results if result.m == m and result.window]
    # Through the deciding window in the steps that the verdict tried, so that the two agree.
    anchor = analysis.fits[0].window
    anchor = anchor if anchor <= _WIDEST_ANCHOR * analysis.n else float(analysis.n)
    steps = range(
        min(math.ceil(math.log(_NARROWEST / anchor, WINDOW_STEP)), 0),
        max(math.floor(math.log(analysis.n / anchor, WINDOW_STEP)), 0) + 1,
    )
    is_long, draws = analysis.n > _LONG, settings.draws
    windows = [anchor * WINDOW_STEP**step for step in steps if not (is_long and step % 2)]
    if is_long:
        draws = min(draws, round(_DRAWS_UNDER_THE_LEVEL / settings.level) - 1)
    # Tests that differ only in their rule are one test once the window is given.
    tests = list(dict.fromkeys(TESTS[result.test].at_fixed_window for result in results))

    def p_values(window: float, job: Job) -> dict[ArchTest, float]:
        by_test = {}
        for sampler in {test.sampler for test in tests}:
            group = [test for test in tests if test.sampler == sampler]
            try:
                outcomes = engine.run(group, window, [m], draws, settings.seed, job)
            except InputError:  # Undefined at this window: the curve has no point there.
                continue
            for test, outcome in zip(group, outcomes, strict=True):
                by_test[test] = float(outcome.p_values[0])
        return by_test

    by_window = dict(zip(windows, job.map(p_values, windows), strict=True))
    curves = []
    for result in results:
        test = TESTS[result.test].at_fixed_window
        points = {window: by_test[test] for window, by_test in by_window.items() if test in by_test}
        for other in results:
            if other.window and TESTS[other.test].at_fixed_window is test:
                points[other.window] = other.p_value
        x, y = np.array(sorted(points.items())).T
        curves.append(SensitivityCurve(result, x, y, draws))
    return tuple(curves)


def with_window(analysis: Analysis, window: float) -> Settings:
    """The analysis's settings with every adaptive test moved to one window."""

    def moved(test: ArchTest) -> str:
        return test.at_fixed_window.id if test.is_adaptive else test.id

    settings = analysis.settings
    tests = [moved(test) for test in settings.chosen_tests]
    if RECOMMENDED in settings.tests:
        # The verdict still reports on the paper's recommended test as it stands.
        tests.append(RECOMMENDED)
    return replace(
        settings,
        bandwidth=window / analysis.n,
        tests=tuple(tests),
        decide_by=moved(settings.deciding_test),
    )


def correlogram(analysis: Analysis) -> Correlogram:
    """At the deciding test's window, with a band at the analysis's level."""
    from scipy.special import ndtri

    engine = analysis.engine
    lags = min(max(_CORRELOGRAM_LAGS, *analysis.settings.lags), analysis.n // 4)
    return Correlogram(
        correlations(centred(engine.squares), lags),
        correlations(centred(engine.fit(analysis.fits[0].window).ratios), lags),
        float(ndtri(1 - analysis.settings.level / 2)) / math.sqrt(analysis.n),
    )


def window_searches(analysis: Analysis, job: Job) -> dict[Rule, WindowSearch]:
    """The curves of the paper's cross-validation and of the clustering test's."""
    return {rule: analysis.engine.search(rule, job) for rule in (Rule.CV, Rule.LIKELIHOOD)}


def null_distribution(analysis: Analysis, result: Result, job: Job) -> Floats:
    """The draws behind a resampled p-value, made again if they were not kept."""
    if result.null is not None:
        return result.null
    settings = analysis.settings
    engine, tests = analysis.engine, [TESTS[result.test]]
    (outcome,) = engine.run(tests, result.window, [result.m], settings.draws, settings.seed, job)
    assert outcome.null is not None
    return outcome.null[:, 0]


def order_search(analysis: Analysis, job: Job) -> Floats:
    """The criterion by order from 0, also where the user gave the order."""
    if analysis.prepared.order_criterion is not None:
        return analysis.prepared.order_criterion
    autoregression = analysis.engine.autoregression
    order = max(largest_order(autoregression), autoregression.order)
    return order_criterion(
        Engine(analysis.engine.values, replace(autoregression, order=order)), job
    )


def coefficients(analysis: Analysis) -> list[Coefficient]:
    """Fitted again in the data's own units, since the engine's values are shifted and scaled."""
    autoregression, variance = analysis.engine.autoregression, analysis.fits[0].variance
    if not autoregression.size:
        return []
    series = analysis.sample.adjusted
    design = autoregression.design(series.values)
    ols, als = least_squares(design), least_squares(design, variance)
    names = [term.label for term in analysis.prepared.mean.deterministic_terms(series)]
    names += [f"Lag {lag}" for lag in range(1, autoregression.order + 1)]
    combinations = np.eye(autoregression.size)
    if autoregression.order > 1:
        names.append("Sum of the lags")
        combinations = np.vstack([combinations, combinations[-autoregression.order :].sum(axis=0)])
    columns = (
        combinations @ ols.coefficients,
        standard_errors(design, ols, None, combinations),
        combinations @ als.coefficients,
        standard_errors(design, als, variance, combinations),
    )
    rows = np.column_stack(columns).tolist()
    return [Coefficient(name, *row) for name, row in zip(names, rows, strict=True)]
