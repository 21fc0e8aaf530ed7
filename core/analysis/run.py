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
from core.analysis.set_aside import Context
from core.analysis.settings import Settings
from core.analysis.smoothing_windows import is_far_too_wide, main_window, window_for
from core.analysis.verdict import verdict
from core.analysis.warnings import find_warnings
from core.data.periods import calendars
from core.data.series import Series
from core.jobs import Job, in_turn

# The tests and values of m that can share a window and a set of draws.
Plan = dict[tuple[Sampler, float | None], list[tuple[ArchTest, int]]]

_TESTS_START, _TESTS_END = 0.05, 0.65


def analyse(
    series: Series, settings: Settings, job: Job | None = None, earlier: Analysis | None = None
) -> Analysis:
    """Test a series. Unfinished analyses, with the results so far, are published to `job`.

    Whatever still holds of an `earlier` analysis is not worked out again.
    """
    job = job or Job()
    with in_turn(len(series)):
        analysis = outline(series, settings, job, earlier)
    job.publish(analysis)

    def add(results: Iterable[Result]) -> Analysis:
        position = list(TESTS).index
        ordered = sorted((*analysis.results, *results), key=lambda r: (position(r.test), r.m))
        job.publish(grown := replace(analysis, results=tuple(ordered)))
        return grown

    for results in _run(analysis.engine, settings, job.part(_TESTS_START, _TESTS_END)):
        analysis = add(results)
    if analysis.comparison:
        analysis = add(_diagnostic_results(analysis, analysis.comparison, job.part(_TESTS_END, 1)))
    robustness = probe(analysis, job.part(_TESTS_END, 1))
    is_diagnosed = settings.deciding_test.has_accounts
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
    engine, fits = earlier.engine, {fit.window: fit for fit in earlier.fits}
    planned = [window for _, window in _plan(engine, settings, job) if window]
    windows = dict.fromkeys([main_window(engine, settings, job), *planned])
    for window in windows.keys() - fits.keys():
        fit = engine.fit(window)
        fits[window] = VarianceFit(
            window, fit.residuals * engine.unit, fit.variance * engine.unit**2
        )
    comparison = None
    if TESTS[DECIDING] in settings.chosen_tests:
        comparison = earlier.comparison or compare(engine, _context(earlier), job)
    shown = tuple(fits[window] for window in windows)
    return Analysis(series, settings, earlier.prepared, earlier.checks, shown, comparison)


def _context(analysis: Analysis) -> Context | None:
    if not analysis.settings.set_aside:
        return None
    series, model = analysis.sample.series, analysis.engine.model
    return Context(
        calendars(series.times, series.frequency),
        analysis.sample.transform.footprint(series.frequency.seasons or 1),
        largest_order(model) if analysis.settings.ar_order is None else None,
    )


def _diagnostic_results(analysis: Analysis, comparison: Comparison, job: Job) -> Iterator[Result]:
    settings, test = analysis.settings, TESTS[DECIDING]
    rows = [result for result in analysis.results if result.test == test.without_accounts.id]
    if rows and comparison.engine is analysis.engine:
        clustering = Outcome(*np.array([(row.statistic, row.p_value) for row in rows]).T)
    else:
        clustering = comparison.clustering(test, settings.lags, settings.draws, settings.seed, job)
    joint = comparison.joined(clustering)
    numbers = np.array([joint.statistics, joint.p_values, clustering.p_values]).T.tolist()
    for m, (statistic, p_value, part) in zip(settings.lags, numbers, strict=True):
        yield Result(test.id, m, statistic, p_value, clustering_p=part)


def _plan(engine: Engine, settings: Settings, job: Job) -> Plan:
    plan: Plan = defaultdict(list)
    for test in settings.chosen_tests:
        for m in () if test.has_accounts else settings.lags:
            plan[test.sampler, window_for(engine, test, m, settings, job)].append((test, m))
    # The quick ones first, so that the table starts to fill at once.
    return dict(sorted(plan.items(), key=lambda item: item[0][0].method.cost))


def _run(engine: Engine, settings: Settings, job: Job) -> Iterator[list[Result]]:
    plan = _plan(engine, settings, job)
    total, done = sum(sampler.method.cost for sampler, _ in plan) or 1, 0
    for ((method, _), window), wanted in plan.items():
        tests = list(dict.fromkeys(test for test, _ in wanted))
        lags = sorted({m for _, m in wanted})
        step = job.part(done / total, (done := done + method.cost) / total)
        outcomes = engine.run(tests, window, lags, settings.draws, settings.seed, step)
        results = []
        for test, m in wanted:
            outcome, column = outcomes[tests.index(test)], lags.index(m)
            found = float(outcome.statistics[column]), float(outcome.p_values[column])
            result = Result(test.id, m, *found, window and window / engine.n, window)
            if outcome.null is not None:
                result = replace(result, draws=settings.draws, null=outcome.null[:, column])
            if window and test.rule is Rule.THUMB:
                gamma, calibrated = settings.gamma_for(test, m), settings.is_calibrated(test, m)
                unreliable = not calibrated and is_far_too_wide(engine, window, job)
                result = replace(result, gamma=gamma, calibrated=calibrated, unreliable=unreliable)
            results.append(result)
        yield results
