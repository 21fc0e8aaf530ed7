"""What the conclusion rests on: would a nearby window, or one or two values, reverse it?"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from core.analysis.result import Analysis, Diagnosis, Result
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.engine.smoothing_windows import window_for
from core.errors import InputError
from core.jobs import Job
from core.preparation.prepare import prepare
from core.stats.resampling import simulation_error

# Windows are tried in steps of √2, up to a factor of four each way.
WINDOW_STEP = 2**0.5
_STEPS = 4
# Where nothing is detected and the variance shows no lasting change either, a narrow window is
# the likely reason, so wider ones are tried up to a factor of eight.
_STEPS_WITHOUT_A_CHANGE = 6
_CHANGE_SIGNIFICANCE = 0.05
# Shares of the sum of squared residuals held by the largest one, and the largest two.
_DOMINANT_SHARES = (0.5, 0.6)
# Drawing stops once a p-value this far from a threshold would arise less often than this.
_SETTLED = 0.01
# Any p-value near the level moves across it when data change. Only a move by this factor is news,
# or one beyond this p-value.
_CLEAR_MOVE, _CLEARLY_ACCEPTED = 2, 0.75
_TIE_BREAKER = 1e-3


@dataclass(frozen=True)
class Robustness:
    """How easily the deciding test could have concluded otherwise."""

    # Another seed could reverse it.
    borderline: bool
    # No lasting change in the variance was detected.
    is_steady: bool
    # The one or two values of the series whose residuals hold most of the variance, and how much.
    dominant: tuple[int, ...]
    dominant_share: float
    # The nearest narrower and wider windows at which the deciding test concludes otherwise.
    narrower: float | None = None
    wider: float | None = None
    # Periods whose replacement clearly reverses the conclusion.
    decisive_periods: tuple[str, ...] = ()
    # The diagnosis with nothing set aside, if it is another.
    as_given: Diagnosis | None = None


def probe(analysis: Analysis, job: Job) -> Robustness:
    """Run the deciding test again at other windows, and without its most influential values."""
    is_steady = analysis.checks.constant_variance.p_value > _CHANGE_SIGNIFICANCE
    dominant, share = _dominant(analysis.engine)
    if analysis.settings.deciding_test.is_diagnostic:
        # It has no one window, and it weighs large values lightly. Its doubts are its rivals.
        return Robustness(False, is_steady, dominant, share)
    has_nothing = is_steady and not analysis.rejects(analysis.decided)
    steps_wider = _STEPS_WITHOUT_A_CHANGE if has_nothing else _STEPS
    probes: list[Callable[[Job], Any]] = [
        partial(_decisive_periods, analysis),
        partial(_reversing_window, analysis, WINDOW_STEP, steps_wider),
        partial(_reversing_window, analysis, 1 / WINDOW_STEP, _STEPS),
    ]
    periods, wider, narrower = job.map(lambda run, inner: run(inner), probes)
    borderline = is_borderline(analysis.decided, analysis.settings.level)
    return Robustness(borderline, is_steady, dominant, share, narrower, wider, periods)


def _dominant(engine: Engine) -> tuple[tuple[int, ...], float]:
    largest = np.argsort(-engine.squares, kind="stable")[: len(_DOMINANT_SHARES)]
    shares = np.cumsum(engine.squares[largest]) / engine.squares.sum()
    for count, (share, enough) in enumerate(zip(shares, _DOMINANT_SHARES, strict=True), 1):
        if share >= enough:
            indices = engine.rows[largest[:count]]
            return tuple(sorted(indices.tolist())), float(share)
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


def _reversing_window(analysis: Analysis, step: float, count: int, job: Job) -> float | None:
    """The nearest window within `count` steps at which the deciding test concludes otherwise."""
    settings, start = analysis.settings, analysis.decided.window
    if start is None:
        return None

    def reverses(steps: int) -> bool:
        window = start * step**steps
        if window < 1:
            return False
        try:
            rejects = _is_below(settings.level, analysis.engine, window, settings, job)
        except InputError:  # The statistic is undefined at this window, so it concludes nothing.
            return False
        return rejects != analysis.rejects(analysis.decided)

    # Two steps at a time, and then one back to find the nearest.
    for steps in range(2, count + 1, 2):
        if reverses(steps):
            nearest = steps - 1 if reverses(steps - 1) else steps
            return start * step**nearest
    return None


def _most_influential(analysis: Analysis) -> list[str]:
    """The two periods that do most to cause a rejection, or to hide one."""
    decided, test = analysis.decided, analysis.settings.deciding_test
    excess = test.terms(analysis.engine.fit_for(test, decided.window))
    influence = np.abs(excess)
    if analysis.rejects(decided):
        near = np.convolve(excess, np.ones(2 * decided.m + 1), mode="same") - excess
        # Both members of a pair contribute the same product; the larger one is the suspect.
        influence = np.abs(excess * near) * (1 + _TIE_BREAKER * influence / influence.max())
    top = np.argsort(-influence, kind="stable")[:2]
    return [analysis.sample.series.period(t) for t in analysis.engine.rows[top]]


def _decisive_periods(analysis: Analysis, job: Job) -> tuple[str, ...]:
    settings, decided = analysis.settings, analysis.decided
    rejects = analysis.rejects(decided)
    if rejects:
        threshold = min(_CLEAR_MOVE * settings.level, _CLEARLY_ACCEPTED)
    else:
        threshold = settings.level / _CLEAR_MOVE
    suspects = _most_influential(analysis)
    for periods in (suspects[:1], suspects):
        changed = replace(settings, replaced=(*settings.replaced, *periods))
        try:
            engine = prepare(analysis.series, changed, job).engine
            window = window_for(engine, settings.deciding_test, decided.m, changed, job)
            if _is_below(threshold, engine, window, changed, job) != rejects:
                # By length first, which puts row numbers in order.
                return tuple(sorted(periods, key=lambda period: (len(period), period)))
        except InputError:  # Nothing testable is left without them; other warnings say why.
            continue
    return ()
