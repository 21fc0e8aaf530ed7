"""The diagnosis in detail: its candidates and what it set aside, as tables and marks on a plot."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.analysis.comparison import Comparison
from core.analysis.diagnosis import candidate_facts, diagnosed_candidate
from core.analysis.result import Analysis, VarianceFit
from core.arrays import Floats, Ints, runs
from core.document.figure import Layer, Mark
from core.document.table import Cell, Row, Table
from core.preparation.sample import Sample
from core.stats.candidate_search import by_criterion
from core.text import capitalised
from core.wording.numbers import persistence_text
from core.wording.sentences import sentence

_LABELS = {
    "one-off": "Outlier",
    "episode": "Extreme shocks",
    "lockdown": "Lockdowns",
    "shift": "Shift in the mean",
    "flat": "Flat spell",
    "resumption": "End of a flat spell",
}
_RING_COLOURS = {"one-off": 2, "episode": 2, "resumption": 3, "shift": 4}


class SetAsideEntry(NamedTuple):
    kind: str
    first_period: str
    last_period: str


def _stretches(analysis: Analysis) -> Iterator[tuple[str, range]]:
    set_aside, length = analysis.set_aside, len(analysis.sample.series)
    yield from (("one-off", range(t, t + 1)) for t in set_aside.one_offs)
    yield from (("episode", episode) for episode in set_aside.episodes)
    if set_aside.lockdowns:
        yield "lockdown", set_aside.lockdowns
    yield from (("shift", range(t - 1, t)) for t in set_aside.shifts)
    for spell in set_aside.flat_spells:
        yield "flat", spell
        if spell.stop < length:
            yield "resumption", range(spell.stop, spell.stop + 1)


def set_aside_entries(analysis: Analysis) -> list[SetAsideEntry]:
    """A shift is at the last period of the old mean. A cycle spans the sample."""
    set_aside, period = analysis.set_aside, analysis.sample.series.period
    cycles = ("cycle",) if set_aside.period else set_aside.calendars
    return [
        *(SetAsideEntry(kind, period(t[0]), period(t[-1])) for kind, t in _stretches(analysis)),
        *(SetAsideEntry(kind, period(0), period(-1)) for kind in cycles),
    ]


def left_out(sample: Sample, rows: Ints, order: int) -> list[tuple[str, str]]:
    """The first and last period of each stretch of the sample that is not among these rows.

    The values at the very start, which the transform and the lags use up, do not count.
    """
    source = sample.source
    first = sample.transform.reach(source.frequency.seasons or 1) + order
    is_missing = np.arange(len(source)) >= first
    is_missing[sample.source_rows[rows]] = False
    missing = np.flatnonzero(is_missing)
    return [(source.period(run[0]), source.period(run[-1])) for run in runs(missing)]


def left_out_document(spans: list[tuple[str, str]]) -> list[dict[str, str]]:
    return [{"first_period": first, "last_period": last} for first, last in spans]


def left_out_of_the_test(analysis: Analysis) -> list[tuple[str, str]]:
    """Of the diagnostic test if it was run, and else of the others."""
    if comparison := analysis.comparison:
        return left_out(analysis.sample, comparison.kept, comparison.order)
    return left_out(analysis.sample, analysis.engine.rows, analysis.ar_order)


def set_aside_table(analysis: Analysis) -> Table:
    rows = []
    for kind, first, last in set_aside_entries(analysis):
        cycle = "Cycle in the variance" if kind == "cycle" else f"Cycle in the variance, by {kind}"
        rows.append(Row.of(_LABELS.get(kind, cycle), first, last))
    rows += [Row.of("Rows left out", *span) for span in left_out_of_the_test(analysis)]
    note = (
        "Only the diagnostic and leverage tests set values aside. The rows left out include those "
        "whose lags reach back to such a value, or across a gap."
    )
    return Table("What the diagnosis sets aside", ("What", "From", "To"), tuple(rows), (note,))


def set_aside_marks(analysis: Analysis, fit: VarianceFit) -> Iterator[Layer]:
    """On the residuals. Only the first of each kind is named."""
    marked: dict[str, list[int]] = {}
    for kind, stretch in _stretches(analysis):
        at = np.minimum(analysis.engine.rows.searchsorted(stretch), analysis.n - 1).tolist()
        if kind == "lockdown":
            at.insert(0, max(at[0] - 1, 0))  # So that the first fall is drawn too.
        if kind in ("flat", "lockdown"):
            label = "" if kind in marked else _LABELS[kind]
            times, residuals = analysis.times[at], fit.residuals[at]
            yield Layer(Mark.LINE, times, residuals, label, colour=3, is_named=bool(label))
        marked.setdefault(kind, []).extend(at)
    for kind, colour in _RING_COLOURS.items():
        if at := marked.get(kind, []):
            times, residuals = analysis.times[at], fit.residuals[at]
            yield Layer(Mark.RINGS, times, residuals, _LABELS[kind], colour, is_named=True)


def diagnosed_variance(analysis: Analysis, fit: VarianceFit) -> Floats | None:
    """The diagnosed candidate's level at each residual, as a variance in the data's units."""
    candidate, comparison = diagnosed_candidate(analysis), analysis.comparison
    if not (candidate and comparison):
        return None
    rows = analysis.engine.rows
    shape = np.interp(rows, comparison.kept, candidate.long_run_variances)
    is_kept = np.isin(rows, comparison.kept, kind="table")
    return shape * np.mean(fit.residuals[is_kept] ** 2 / shape[is_kept])


def candidates_table(comparison: Comparison) -> Table:
    """The best candidate of each of the four kinds."""
    rows = []
    for candidate in sorted(comparison.best_of_each_kind, key=by_criterion, reverse=True):
        level, dynamics = map(
            sentence, candidate_facts(candidate.level, candidate.dynamics).values()
        )
        breaks = len(candidate.level.breaks)
        persistence = Cell(persistence_text(candidate.persistence), candidate.persistence)
        rows.append(
            Row.of(
                capitalised(level),
                Cell.number(breaks, "d") if breaks else "",
                dynamics,
                persistence if candidate.has_arch else "",
                Cell.number(comparison.candidates[0].criterion - candidate.criterion, ".1f"),
            )
        )
    note = (
        "The best of each kind, by log-likelihood with the full penalties. The test of ARCH has "
        "lighter ones for the level, and asks ARCH for a clear lead."
    )
    on_a_page = Table(
        "Candidate models",
        ("Variance", "Breaks", "ARCH", "Log-likelihood below the best"),
        tuple(Row.of(*row.cells[:3], row.cells[4]) for row in rows),
        (note,),
    )
    # Only a spreadsheet has the persistence, which a reader would take for the model's.
    note += " The persistence is that of a quick fit to the test’s residuals, and not the model’s."
    columns = ("Variance", "Breaks", "ARCH", "Persistence", "Fits worse by")
    return Table(on_a_page.title, columns, tuple(rows), (note,), page_form=on_a_page)
