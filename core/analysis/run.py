"""The analysis: prepare the series, run the tests, and probe the conclusion."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from core.analysis.checks import run_checks
from core.analysis.comparison import Comparison, compare
from core.analysis.diagnosis import diagnosis
from core.analysis.doubts import with_doubts
from core.analysis.result import Analysis, Result, VarianceFit
from core.analysis.robustness import Robustness, probe
from core.analysis.set_aside import SeriesContext
from core.analysis.verdict import verdict
from core.analysis.warnings import find_warnings
from core.data.periods import calendars
from core.data.series import Series
from core.engine.catalogue import DECIDING, LEVERAGE, TESTS, ArchTest, Rule, Sampler
from core.engine.engine import Engine, Outcome
from core.engine.settings import Settings
from core.engine.smoothing_windows import is_far_too_wide, main_window, window_for
from core.jobs import Job
from core.preparation.prepare import largest_order, require_room_for_lags, with_its_mean
from core.preparation.sample import Sample, sample_of
from core.stats.leverage import leverage_p_value

# The tests and values of m that can share a window and a set of draws.
Plan = dict[tuple[Sampler, float | None], list[tuple[ArchTest, int]]]

# The share of the progress at which the tests start and end.
_TESTS_START, _TESTS_END = 0.05, 0.65
# A p-value as a share of the level, and a gain in penalised log-likelihood.
_CLEAR, _CLEAR_GAIN = 0.02, 10


def analyse(
    series: Series,
    settings: Settings,
    job: Job | None = None,
    earlier: Analysis | None = None,
    sample: Sample | None = None,
) -> Analysis:
    """Test a series. Unfinished analyses, with the results so far, are published to `job`.

    Whatever still holds of an `earlier` analysis is not worked out again, and nor is the `sample`.
    """
    job = job or Job()
    analysis = outline(series, settings, job, earlier, sample)
    job.publish(analysis)
    for results in _run(analysis.engine, settings, job.part(_TESTS_START, _TESTS_END)):
        analysis = _with_results(analysis, results)
        job.publish(analysis)
    last_part = job.part(_TESTS_END, 1)
    if analysis.comparison:
        analysis = _with_diagnostic_results(analysis, analysis.comparison, last_part)
        job.publish(analysis)
    robustness = probe(analysis, last_part)
    if settings.deciding_test.compares_candidates:
        analysis, robustness = _diagnosed(analysis, robustness, last_part)
    else:
        analysis = replace(analysis, verdict=verdict(analysis, robustness))
    return replace(analysis, warnings=find_warnings(analysis, robustness, job))


def _diagnosed(analysis: Analysis, robustness: Robustness, job: Job) -> tuple[Analysis, Robustness]:
    """With its verdict, and with the one that setting nothing aside would give, if it differs."""
    comparison, concluded = analysis.comparison, diagnosis(analysis)
    assert comparison and concluded.diagnosis
    set_aside = comparison.set_aside
    # Cycles and the lockdowns are beyond question, and would come back in with the rest.
    is_open = (set_aside.outliers or set_aside.shifts) and not set_aside.lockdowns
    if is_open and not _is_beyond_doubt(analysis, comparison):
        as_given = analysis.comparison_as_given or compare(analysis.engine, None, job)
        analysis = replace(analysis, comparison_as_given=as_given)
        other = diagnosis(_with_diagnostic_results(analysis, as_given, job))
        # Where what is set aside is the change itself, only ARCH can be in question.
        is_the_change = set_aside.is_a_change or set_aside.flat_spells
        is_news = other.diagnosis not in (concluded.diagnosis, concluded.rival)
        if other.arch != concluded.arch or (is_news and not is_the_change):
            robustness = replace(robustness, as_given=other.diagnosis)
            concluded = replace(concluded, fragile=True)
    return replace(analysis, verdict=with_doubts(analysis, concluded, job)), robustness


def _is_beyond_doubt(analysis: Analysis, comparison: Comparison) -> bool:
    """Whether both ARCH and a changing level are so clear that a few more values add nothing."""
    if not comparison.candidates or analysis.decided.p_value > _CLEAR * analysis.settings.level:
        return False
    return comparison.gain_from_change(has_arch=True) > _CLEAR_GAIN


def outline(
    series: Series,
    settings: Settings,
    job: Job,
    earlier: Analysis | None = None,
    sample: Sample | None = None,
) -> Analysis:
    """The sample and its fits without any test, to which stored results can be added."""
    if earlier and earlier.series is series and settings.has_the_fit_of(earlier.settings):
        require_room_for_lags(earlier.n, max(settings.lags))
    else:
        prepared = with_its_mean(sample or sample_of(series, settings), settings, job)
        earlier = Analysis(series, settings, prepared, run_checks(prepared, job), ())
    engine = earlier.engine
    planned = [window for _, window in _plan(engine, settings, job) if window]
    windows = dict.fromkeys([main_window(engine, settings, job), *planned])
    known = {fit.window: fit for fit in earlier.fits}
    fits = tuple(known.get(window) or _variance_fit(engine, window) for window in windows)
    comparison = None
    if any(test.is_diagnostic for test in settings.chosen_tests):
        comparison = earlier.comparison
        # One from a project of format 2 lacks its residuals, and the test for leverage.
        if not (comparison and comparison.measured):
            comparison = compare(engine, _context(earlier), job)
    return Analysis(
        series,
        settings,
        earlier.prepared,
        earlier.checks,
        fits,
        comparison,
        comparison_as_given=earlier.comparison_as_given,
    )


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
    is_searched = analysis.prepared.has_akaikes_order
    return SeriesContext(
        calendars(series.times, series.frequency),
        analysis.sample.transform.footprint(series.frequency.seasons or 1),
        largest_order(analysis.engine.autoregression) if is_searched else None,
        analysis.sample.lockdowns,
        series.values if analysis.sample.adjustment else None,
    )


def _with_diagnostic_results(analysis: Analysis, comparison: Comparison, job: Job) -> Analysis:
    """With this comparison and its results, in the place of any other's."""
    settings = analysis.settings
    results = [result for result in analysis.results if not TESTS[result.test].is_diagnostic]
    if TESTS[LEVERAGE] in settings.chosen_tests:
        p_value = leverage_p_value(comparison.leverage)
        results += [Result(LEVERAGE, m, comparison.leverage, p_value) for m in settings.lags]
    if TESTS[DECIDING] in settings.chosen_tests:
        results += _diagnostic_results(analysis, comparison, job)
    return _with_results(replace(analysis, comparison=comparison, results=()), results)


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
        if not test.is_diagnostic:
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
