"""The diagnosis in detail: its candidates and what it set aside, as tables and marks on a plot."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.analysis.comparison import Comparison
from core.analysis.diagnosis import candidate_facts, diagnosed_candidate
from core.analysis.result import Analysis, VarianceFit
from core.arrays import Floats
from core.document.figure import Layer, Mark
from core.document.table import Cell, Row, Table
from core.stats.candidate_search import by_criterion
from core.wording.sentences import sentence

_LABELS = {"one-off": "One-off value", "shift": "Shift in the mean", "flat": "Flat spell"}


class SetAsideEntry(NamedTuple):
    kind: str
    first_period: str
    last_period: str


def _stretches(analysis: Analysis) -> Iterator[tuple[str, range]]:
    found = analysis.set_aside
    yield from (("one-off", range(t, t + 1)) for t in found.outliers)
    yield from (("shift", range(t - 1, t)) for t in found.shifts)
    yield from (("flat", spell) for spell in found.flat_spells)


def set_aside_entries(analysis: Analysis) -> list[SetAsideEntry]:
    """A shift is at the last period of the old mean. A cycle spans the sample."""
    found, period = analysis.set_aside, analysis.sample.series.period
    cycles = (*found.calendars, *["cycle"] * bool(found.period))
    return [
        *(SetAsideEntry(kind, period(t[0]), period(t[-1])) for kind, t in _stretches(analysis)),
        *(SetAsideEntry(kind, period(0), period(-1)) for kind in cycles),
    ]


def set_aside_table(analysis: Analysis) -> Table:
    rows = tuple(
        Row.of(
            _LABELS.get(kind, "Cycle in the variance" + f", by {kind}" * (kind != "cycle")), *span
        )
        for kind, *span in set_aside_entries(analysis)
    )
    note = "The diagnostic test alone allows for these. Every other test sees the data as given."
    return Table("Set aside", ("What", "From", "To"), rows, (note,))


def set_aside_marks(analysis: Analysis, fit: VarianceFit) -> Iterator[Layer]:
    """On the residuals. Only the first of each kind is in the legend."""
    marked: dict[str, list[int]] = {}
    for kind, stretch in _stretches(analysis):
        at = [max(0, t - analysis.ar_order) for t in stretch]
        if kind == "flat":
            label = _LABELS[kind] * (kind not in marked)
            yield Layer(Mark.LINE, analysis.times[at], fit.residuals[at], label, colour=3)
        marked.setdefault(kind, []).extend(at)
    for colour, kind in ((2, "one-off"), (4, "shift")):
        if at := marked.get(kind, []):
            yield Layer(Mark.RINGS, analysis.times[at], fit.residuals[at], _LABELS[kind], colour)


def diagnosed_variance(analysis: Analysis, fit: VarianceFit) -> Floats | None:
    """The diagnosed candidate's level at each residual, as a variance in the data's units."""
    candidate, comparison = diagnosed_candidate(analysis), analysis.comparison
    if not (candidate and comparison):
        return None
    at = comparison.kept - analysis.ar_order
    shape = candidate.long_run_variances[at >= 0]
    at = at[at >= 0]
    level = shape * np.mean(fit.residuals[at] ** 2 / shape)
    return np.interp(np.arange(analysis.n), at, level)


def candidates_table(comparison: Comparison) -> Table:
    """The best candidate of each of the four kinds."""
    rows = []
    for candidate in sorted(comparison.best_of_each_kind, key=by_criterion, reverse=True):
        level, dynamics = map(
            sentence, candidate_facts(candidate.level, candidate.dynamics).values()
        )
        breaks = len(candidate.level.breaks)
        rows.append(
            Row.of(
                level.capitalize(),
                Cell.number(breaks, "d") if breaks else "",
                dynamics,
                Cell.number(candidate.persistence, ".2f") if candidate.has_arch else "",
                Cell.number(comparison.candidates[0].criterion - candidate.criterion, ".1f"),
            )
        )
    note = (
        "The best account of each kind, by log-likelihood with the full penalties. The test of "
        "ARCH has lighter ones for the scale, and asks ARCH for a clear lead."
    )
    return Table(
        "Competing accounts",
        ("Variance", "Breaks", "ARCH", "Persistence", "Fits worse by"),
        tuple(rows),
        (note,),
    )
