"""The analysis: prepare the series, run the tests, and probe the conclusion."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from core.analysis.catalogue import DECIDING, TESTS, ArchTest, Rule, Sampler
from core.analysis.checks import run_checks
from core.analysis.comparison import Comparison, compare
from core.analysis.diagnosis import diagnosis
from core.analysis.engine import Engine, Outcome
from core.analysis.prepare import largest_order, prepare, require_room_for_lags
from core.analysis.result import Analysis, Result, VarianceFit
from core.analysis.robustness import probe
from core.analysis.set_aside import SeriesContext
from core.analysis.settings import Settings
from core.analysis.smoothing_windows import is_far_too_wide, main_window, window_for
from core.analysis.verdict import verdict
from core.analysis.warnings import find_warnings
from core.data.periods import calendars
from core.data.series import Series
from core.jobs import Job

# The tests and values of m that can share a window and a set of draws.
Plan = dict[tuple[Sampler, float | None], list[tuple[ArchTest, int]]]

# The share of the progress at which the tests start and end.
_TESTS_START, _TESTS_END = 0.05, 0.65


def analyse(
    series: Series, settings: Settings, job: Job | None = None, earlier: Analysis | None = None
) -> Analysis:
    """Test a series. Unfinished analyses, with the results so far, are published to `job`.

    Whatever still holds of an `earlier` analysis is not worked out again.
    """
    job = job or Job()
    analysis = outline(series, settings, job, earlier)
    job.publish(analysis)
    for results in _run(analysis.engine, settings, job.part(_TESTS_START, _TESTS_END)):
        analysis = _with_results(analysis, results)
        job.publish(analysis)
    if analysis.comparison:
        diagnostic = _diagnostic_results(analysis, analysis.comparison, job.part(_TESTS_END, 1))
        analysis = _with_results(analysis, diagnostic)
        job.publish(analysis)
    robustness = probe(analysis, job.part(_TESTS_END, 1))
    is_diagnosed = settings.deciding_test.compares_candidates
    return replace(
        analysis,
        verdict=diagnosis(analysis) if is_diagnosed else verdict(analysis, robustness),
        warnings=find_warnings(analysis, robustness, job),
    )


def outline(
    series: Series, settings: Settings, job: Job, earlier: Analysis | None = None
) -> Analysis:
    """The sample and its fits without any test, to which stored results can be added."""
    if earlier and earlier.series is series and settings.has_the_fit_of(earlier.settings):
        require_room_for_lags(earlier.n, max(settings.lags))
    else:
        prepared = prepare(series, settings, job)
        earlier = Analysis(series, settings, prepared, run_checks(prepared, job), ())
    engine = earlier.engine
    planned = [window for _, window in _plan(engine, settings, job) if window]
    windows = dict.fromkeys([main_window(engine, settings, job), *planned])
    known = {fit.window: fit for fit in earlier.fits}
    fits = tuple(known.get(window) or _variance_fit(engine, window) for window in windows)
    comparison = None
    if TESTS[DECIDING] in settings.chosen_tests:
        comparison = earlier.comparison or compare(engine, _context(earlier), job)
    return Analysis(series, settings, earlier.prepared, earlier.checks, fits, comparison)


def _variance_fit(engine: Engine, window: float) -> VarianceFit:
    fit = engine.fit(window)
    return VarianceFit(window, fit.residuals * engine.unit, fit.variance * engine.unit**2)


def _with_results(analysis: Analysis, new: Iterable[Result]) -> Analysis:
    """In the order of the catalogue."""
    position = list(TESTS).index
    results = sorted(
        (*analysis.results, *new), key=lambda result: (position(result.test), result.m)
    )
    return replace(analysis, results=tuple(results))


def _context(analysis: Analysis) -> SeriesContext | None:
    if not analysis.settings.set_aside:
        return None
    series = analysis.sample.series
    is_order_given = analysis.settings.ar_order is not None
    return SeriesContext(
        calendars(series.times, series.frequency),
        analysis.sample.transform.footprint(series.frequency.seasons or 1),
        None if is_order_given else largest_order(analysis.engine.autoregression),
    )


def _diagnostic_results(analysis: Analysis, comparison: Comparison, job: Job) -> Iterator[Result]:
    settings, test = analysis.settings, TESTS[DECIDING]
    rows = [result for result in analysis.results if result.test == test.without_candidates.id]
    if rows and comparison.engine is analysis.engine:
        statistics = np.array([row.statistic for row in rows])
        clustering = Outcome(statistics, np.array([row.p_value for row in rows]))
    else:
        clustering = comparison.clustering(test, settings.lags, settings.draws, settings.seed, job)
    joint = comparison.joined(clustering)
    for column, m in enumerate(settings.lags):
        yield Result(
            test.id,
            m,
            float(joint.statistics[column]),
            float(joint.p_values[column]),
            clustering_p=float(clustering.p_values[column]),
        )


def _plan(engine: Engine, settings: Settings, job: Job) -> Plan:
    plan: Plan = defaultdict(list)
    for test in settings.chosen_tests:
        if not test.compares_candidates:
            for m in settings.lags:
                plan[test.sampler, window_for(engine, test, m, settings, job)].append((test, m))
    # The quick ones first, so that the table starts to fill at once.
    keys = sorted(plan, key=lambda key: key[0].method.cost)
    return {key: plan[key] for key in keys}


def _run(engine: Engine, settings: Settings, job: Job) -> Iterator[list[Result]]:
    """The results of each set of draws, as it ends."""
    plan = _plan(engine, settings, job)
    total_cost = sum(sampler.method.cost for sampler, _ in plan) or 1
    cost_so_far = 0
    for (sampler, window), wanted in plan.items():
        tests = list(dict.fromkeys(test for test, _ in wanted))
        lags = sorted({m for _, m in wanted})
        step = job.part(cost_so_far / total_cost, (cost_so_far + sampler.method.cost) / total_cost)
        cost_so_far += sampler.method.cost
        outcomes = engine.run(tests, window, lags, settings.draws, settings.seed, step)
        results = []
        for test, m in wanted:
            outcome, column = outcomes[tests.index(test)], lags.index(m)
            result = Result(
                test.id,
                m,
                statistic=float(outcome.statistics[column]),
                p_value=float(outcome.p_values[column]),
                bandwidth=None if window is None else window / engine.n,
                window=window,
                draws=None if outcome.null is None else settings.draws,
                null=None if outcome.null is None else outcome.null[:, column],
            )
            if window and test.rule is Rule.THUMB:
                calibrated = settings.is_calibrated(test, m)
                result = replace(
                    result,
                    gamma=settings.gamma_for(test, m),
                    calibrated=calibrated,
                    unreliable=not calibrated and is_far_too_wide(engine, window, job),
                )
            results.append(result)
        yield results
