"""What the conclusion rests on: would a nearby window, or one or two values, reverse it?"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from core.analysis.engine import Engine
from core.analysis.prepare import prepare
from core.analysis.result import Analysis, Result
from core.analysis.settings import Settings
from core.analysis.smoothing_windows import window_for
from core.errors import InputError
from core.jobs import Job
from core.stats.resampling import simulation_error

# Windows are tried in steps of √2, up to a factor of four each way.
WINDOW_STEP = 2**0.5
_STEPS = 4
# Where nothing is detected and the variance shows no lasting change either, a narrow window is
# the likely reason, so wider ones are tried up to a factor of eight.
_STEPS_WITHOUT_A_CHANGE = 6
# Shares of the sum of squared residuals held by the largest one, and the largest two.
_DOMINANT_SHARES = (0.5, 0.6)
# Drawing stops once a p-value this far from a threshold would arise less often than this.
_SETTLED = 0.01


@dataclass(frozen=True)
class Robustness:
    borderline: bool
    # No lasting change in the variance was detected.
    is_steady: bool
    # The nearest narrower and wider windows at which the deciding test concludes otherwise.
    narrower: float | None
    wider: float | None
    # Periods whose replacement clearly reverses the conclusion.
    hinges: tuple[str, ...]
    # The one or two values of the series whose residuals hold most of the variance, and how much.
    dominant: tuple[int, ...]
    dominant_share: float


def probe(analysis: Analysis, job: Job) -> Robustness:
    is_steady = analysis.checks.constant_variance.p_value > 0.05
    if analysis.settings.deciding_test.has_accounts:
        # It has no one window, and it weighs large values lightly. Its doubts are its rivals.
        return Robustness(False, is_steady, None, None, (), *_dominant(analysis.engine))
    has_nothing = is_steady and not analysis.rejects(analysis.decided)
    probes: list[Callable[[Job], Any]] = [
        partial(_hinges, analysis),
        partial(_flip, analysis, WINDOW_STEP, _STEPS_WITHOUT_A_CHANGE if has_nothing else _STEPS),
        partial(_flip, analysis, 1 / WINDOW_STEP, _STEPS),
    ]
    hinges, wider, narrower = job.map(lambda run, inner: run(inner), probes)
    borderline = is_borderline(analysis.decided, analysis.settings.level)
    return Robustness(borderline, is_steady, narrower, wider, hinges, *_dominant(analysis.engine))


def _dominant(engine: Engine) -> tuple[tuple[int, ...], float]:
    largest = np.argsort(-engine.squares, kind="stable")[:2]
    shares = np.cumsum(engine.squares[largest]) / engine.squares.sum()
    for count, (share, enough) in enumerate(zip(shares, _DOMINANT_SHARES, strict=True), 1):
        if share >= enough:
            return tuple(sorted(int(t) + engine.model.order for t in largest[:count])), float(share)
    return (), 0.0


def is_borderline(result: Result, level: float) -> bool:
    """Whether another seed could well put the p-value on the other side of the level."""
    if not result.draws:
        return False
    return abs(result.p_value - level) <= 2 * simulation_error(level, result.draws)


def _is_below(
    threshold: float, engine: Engine, window: float | None, settings: Settings, job: Job
) -> bool:
    """Whether the deciding test's p-value is at most `threshold`, by as few draws as needed."""
    from scipy.special import bdtr, bdtrc

    def settled(p_value: float, draws: int) -> bool:
        above = round(p_value * (draws + 1)) - 1
        if p_value <= threshold:
            return bool(bdtr(above, draws, threshold) < _SETTLED)
        return bool(bdtrc(above - 1, draws, threshold) < _SETTLED)

    test, m = settings.deciding_test, max(settings.lags)
    p_value, _ = engine.p_value_until(settled, test, window, m, settings.draws, settings.seed, job)
    return p_value <= threshold


def _flip(analysis: Analysis, step: float, count: int, job: Job) -> float | None:
    decided, engine = analysis.decided, analysis.engine
    if decided.window is None:
        return None
    settings, start = analysis.settings, decided.window

    def flips(steps: int) -> bool:
        window = start * step**steps
        try:
            return window >= 1 and _is_below(
                settings.level, engine, window, settings, job
            ) != analysis.rejects(decided)
        except InputError:  # The statistic is undefined at this window, so it concludes nothing.
            return False

    # Two steps at a time, and then one back to find the nearest.
    first = next(filter(flips, range(2, count + 1, 2)), None)
    return None if first is None else start * step ** (first - flips(first - 1))


def _most_influential(analysis: Analysis) -> list[str]:
    """The two periods that do most to cause a rejection, or to hide one."""
    decided, test = analysis.decided, analysis.settings.deciding_test
    excess = test.terms(analysis.engine.fit_for(test, decided.window))
    influence = np.abs(excess)
    if analysis.rejects(decided):
        near = np.convolve(excess, np.ones(2 * decided.m + 1), mode="same") - excess
        # Both members of a pair contribute the same product; the larger one is the suspect.
        influence = np.abs(excess * near) * (1 + 1e-3 * influence / influence.max())
    top = np.argsort(-influence, kind="stable")[:2]
    return [analysis.sample.series.period(int(t) + analysis.ar_order) for t in top]


def _hinges(analysis: Analysis, job: Job) -> tuple[str, ...]:
    decided, suspects = analysis.decided, _most_influential(analysis)
    settings, rejects = analysis.settings, analysis.rejects(decided)
    # Any p-value near the level moves across it when data change; only a clear move is news.
    threshold = min(2 * settings.level, 0.75) if rejects else settings.level / 2
    for periods in (suspects[:1], suspects):
        changed = replace(settings, replaced=(*settings.replaced, *periods))
        try:
            engine = prepare(analysis.series, changed, job).engine
            window = window_for(engine, settings.deciding_test, decided.m, changed, job)
            if _is_below(threshold, engine, window, changed, job) != rejects:
                return tuple(sorted(periods, key=lambda period: (len(period), period)))
        except InputError:  # Nothing testable is left without them; other warnings say why.
            continue
    return ()
