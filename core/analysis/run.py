"""The analysis: prepare the series, run the tests, and probe the conclusion."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from core.analysis.catalogue import TESTS, ArchTest, Rule, Sampler
from core.analysis.checks import run_checks
from core.analysis.engine import Engine
from core.analysis.prepare import prepare
from core.analysis.result import Analysis, Result, VarianceFit
from core.analysis.robustness import probe
from core.analysis.settings import Settings
from core.analysis.smoothing_windows import is_far_too_wide, main_window, window_for
from core.analysis.verdict import verdict
from core.analysis.warnings import find_warnings
from core.data.series import Series
from core.jobs import Job

# The tests and values of m that can share a window and a set of draws.
Plan = dict[tuple[Sampler, float | None], list[tuple[ArchTest, int]]]

_TESTS_START, _TESTS_END = 0.05, 0.65


def analyse(series: Series, settings: Settings, job: Job | None = None) -> Analysis:
    """Test a series. Unfinished analyses, with the results so far, are published to `job`."""
    job = job or Job()
    analysis = outline(series, settings, job)
    job.publish(analysis)
    position = {test_id: index for index, test_id in enumerate(TESTS)}
    for results in _run(analysis.engine, settings, job.part(_TESTS_START, _TESTS_END)):
        ordered = sorted((*analysis.results, *results), key=lambda r: (position[r.test], r.m))
        analysis = replace(analysis, results=tuple(ordered))
        job.publish(analysis)
    robustness = probe(analysis, job.part(_TESTS_END, 1))
    return replace(
        analysis,
        verdict=verdict(analysis, robustness),
        warnings=find_warnings(analysis, robustness, job),
    )


def outline(series: Series, settings: Settings, job: Job) -> Analysis:
    """The sample and its fits without any test, to which stored results can be added."""
    prepared = prepare(series, settings, job)
    engine = prepared.engine
    planned = [window for _, window in _plan(engine, settings, job) if window]
    fits = []
    for window in dict.fromkeys([main_window(engine, settings, job), *planned]):
        fit = engine.fit(window)
        fits.append(VarianceFit(window, fit.residuals * engine.unit, fit.variance * engine.unit**2))
    return Analysis(series, settings, prepared, run_checks(prepared, job), tuple(fits))


def _plan(engine: Engine, settings: Settings, job: Job) -> Plan:
    plan: Plan = defaultdict(list)
    for test in settings.chosen_tests:
        for m in settings.lags:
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
