"""Changes in the variance that show without any candidate. No verdict may deny one."""

from __future__ import annotations

import numpy as np

from core.analysis.movement import break_finding
from core.analysis.result import Analysis
from core.data.series import Series
from core.findings import Finding
from core.stats.break_test import BreakTest
from core.stats.disturbances import rounded

# Of the loudest third's typical move to the calmest's: one that must be named, and one that a
# steady variance without ARCH hardly ever gives.
_VISIBLE_CONTRAST, _PLAIN_CONTRAST = 3, 5
# In 35 values the break test rejects three times too often, so it gets this share of the level.
_FOR_A_SHORT_BREAK_TEST = 0.05
# The least ratio of two deviations that is told as a break.
_LEAST_BREAK = 1.05


def visible_change(analysis: Analysis) -> Finding | None:
    """One that the break test or plain arithmetic shows, whatever the candidates make of it."""
    thirds = _contrast_of_thirds(analysis.sample.adjusted)
    ratio = thirds.facts["ratio"] if thirds else 1
    test = analysis.checks.break_test
    if ratio < _PLAIN_CONTRAST and test and test.p_value <= analysis.settings.level:
        return _break_of_the_test(analysis, test)
    return thirds if ratio >= _VISIBLE_CONTRAST else None


def _break_of_the_test(analysis: Analysis, test: BreakTest) -> Finding | None:
    """Its size is measured as that of any other break, on the residuals that are kept."""
    assert analysis.comparison and analysis.comparison.measured
    measured, series = analysis.comparison.measured, analysis.sample.series
    last = int(analysis.engine.rows[test.place - 1])
    before, after = measured.deviation(0, last + 1), measured.deviation(last + 1, len(series))
    is_a_fall = test.deviation_before > test.deviation_after
    louder, calmer = (before, after) if is_a_fall else (after, before)
    if louder > _LEAST_BREAK * calmer > 0:
        return break_finding(series.period(last), after / before)
    if analysis.set_aside.lockdowns:
        return None
    kind = "by-set-aside" if analysis.set_aside.has_any else "change"
    return Finding(f"answer.{kind}", {"period": series.period(last)})


def has_a_plain_contrast(analysis: Analysis) -> bool:
    thirds = _contrast_of_thirds(analysis.sample.adjusted)
    return thirds is not None and thirds.facts["ratio"] >= _PLAIN_CONTRAST


def a_simple_test_rejects(analysis: Analysis) -> bool:
    """The break test or the CUSUM of squares, for a sample to which no candidate can be fitted."""
    level, test = analysis.settings.level, analysis.checks.break_test
    has_a_break = test is not None and test.p_value <= _FOR_A_SHORT_BREAK_TEST * level
    return has_a_break or analysis.checks.constant_variance.p_value <= level


def _contrast_of_thirds(series: Series) -> Finding | None:
    """The typical move from one value to the next, in the loudest third and in the calmest.

    It rests on no fit at all. None if a third never moves.
    """
    thirds = np.array_split(np.arange(1, len(series)), 3)
    moves = np.abs(np.diff(rounded(series.values), prepend=0))
    sizes = np.array([np.median(moves[third]) for third in thirds])
    if not sizes.all():
        sizes = np.array([np.mean(moves[third]) for third in thirds])
    if not sizes.all():
        return None
    high, low = (thirds[at][[0, -1]] for at in (sizes.argmax(), sizes.argmin()))
    spans = {"high": tuple(map(series.period, high)), "low": tuple(map(series.period, low))}
    return Finding("answer.thirds", {"ratio": float(sizes.max() / sizes.min()), **spans})
