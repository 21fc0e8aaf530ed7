"""How the size of shocks moved. A fit says where to look, and the figures are the data's own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.analysis.set_aside import SetAside
from core.arrays import Floats, Ints, root_mean_square, running_sums
from core.data.series import Series
from core.findings import Finding
from core.parts.level import Level

_MOST_BREAKS_SIZED, _MOST_BREAKS_NAMED = 2, 3
# From this ratio up, a rise is told as a multiple. No fall is told as more than this share.
_LEAP, _LARGEST_FALL = 2, 0.99
# A curve's peak and trough are each measured over a tenth of the sample, and at least this many.
_STRETCHES, _SHORTEST_STRETCH = 10, 10


class MeasuredResiduals(NamedTuple):
    """The residuals that are measured, and the index of each in the transformed series."""

    rows: Ints
    residuals: Floats

    def deviation(self, first: int, stop: int) -> float:
        """The root mean square of those from one index of the series up to another."""
        inside = self.residuals[slice(*np.searchsorted(self.rows, [first, stop]))]
        return root_mean_square(inside) if len(inside) else 0.0


class FittedLevel(NamedTuple):
    """A level, as it was fitted to some rows of the transformed series."""

    level: Level
    rows: Ints
    # The last before each break, which may be one that was set aside.
    last_rows: Sequence[int]
    # s² at each row, and the ratio of s just after each break to s just before it.
    variances: Floats
    steps: Sequence[float]

    def regime_deviations(self, measured: MeasuredResiduals) -> tuple[float, ...]:
        edges = (0, *(last + 1 for last in self.last_rows), int(self.rows[-1]) + 1)
        return tuple(measured.deviation(first, stop) for first, stop in pairwise(edges))


def break_ratios(level: Level, steps: Sequence[float], deviations: Sequence[float]) -> list[float]:
    """Of each regime's deviation to the last one's. Along a curve, only the fit has the step."""
    if level.curve_terms or level.period or not all(deviations):
        return list(steps)
    return [after / before for before, after in pairwise(deviations)]


def movement(fitted: FittedLevel, measured: MeasuredResiduals, series: Series) -> Iterator[Finding]:
    """Any lasting change, and then any wave."""
    if fitted.level.breaks:
        yield from _breaks(fitted, measured, series)
    elif fitted.level.curve_terms:
        yield _drift(fitted, measured, series)
    if fitted.level.period:
        yield Finding("answer.wave", {"window": fitted.level.period})


def beside_the_level(
    told: Sequence[Finding], set_aside: SetAside, series: Series
) -> Iterator[Finding]:
    """The real shocks that the figures in `told` leave out."""
    if episodes := set_aside.episodes:
        longest = max(episodes, key=len)
        span = series.period(longest[0]), series.period(longest[-1])
        yield Finding("answer.episode", {"span": span})
    elif set_aside.shocks and any("ratio" in finding.facts for finding in told):
        yield Finding("answer.apart")


def _breaks(fitted: FittedLevel, measured: MeasuredResiduals, series: Series) -> Iterator[Finding]:
    level = fitted.level
    periods = tuple(map(series.period, fitted.last_rows))
    ratios = break_ratios(level, fitted.steps, fitted.regime_deviations(measured))
    is_along_a_curve = level.curve_terms or level.period
    if len(periods) > _MOST_BREAKS_NAMED:
        sharpest = periods[int(np.argmax(np.abs(np.log(ratios))))]
        yield Finding("answer.many-breaks", {"count": len(periods), "period": sharpest})
    elif len(periods) <= _MOST_BREAKS_SIZED and not is_along_a_curve:
        yield from map(break_finding, periods, ratios)
    elif len(periods) > 1:
        yield Finding("answer.breaks", {"periods": periods})
    else:
        kind = "drift-and-fall" if ratios[0] < 1 else "drift-and-rise"
        yield Finding(f"answer.{kind}", {"period": periods[0]})


def break_finding(period: str, ratio: float) -> Finding:
    """`ratio` is that of the standard deviation after `period` to the one before."""
    if ratio < 1:
        kind, share = "fall", min(1 - ratio, _LARGEST_FALL)
    else:
        kind, share = "rise" if ratio < _LEAP else "leap", ratio - 1
    return Finding(f"answer.{kind}", {"period": period, "ratio": ratio, "share": share})


def _drift(fitted: FittedLevel, measured: MeasuredResiduals, series: Series) -> Finding:
    width = max(_SHORTEST_STRETCH, len(fitted.rows) // _STRETCHES)
    sums = running_sums(np.log(fitted.variances))
    heights = sums[width:] - sums[:-width]
    high, low = (fitted.rows[[at, at + width - 1]] for at in (heights.argmax(), heights.argmin()))
    loud, calm = (measured.deviation(first, last + 1) for first, last in (high, low))
    if not loud > calm > 0:
        return Finding("answer.change")
    spans = {"high": tuple(map(series.period, high)), "low": tuple(map(series.period, low))}
    return Finding("answer.drifted", {"ratio": loud / calm, **spans})
