"""The breaks of many series: in words, as a table, as a histogram of dates and as a map."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from core.analysis.result import Analysis
from core.arrays import Times
from core.data.periods import Frequency, month_numbers, period_label, place_name
from core.document.figure import (
    KERNEL,
    LONG_RUN,
    OBSERVED,
    Figure,
    Guide,
    Layer,
    Mark,
    Panel,
    Shades,
)
from core.document.table import Cell, Row, Table
from core.jobs import Job
from core.presentation.analysis_figures import time_label
from core.presentation.break_test import BREAK_COLUMNS, FEWEST_FOR_ITS_LEVEL, break_cells
from core.presentation.names import Certainty, certainties
from core.studies.batch import Batch
from core.studies.breaks import BreakEntry, BreakStudy, relative_volatility
from core.wording.sentences import sentence

_MAP_COLUMNS, _MOST_BINS, _EVEN_BINS = 240, 70, 30
_BINS = {1: "month", 3: "quarter", 12: "year", 60: "five years", 120: "decade", 1_200: "century"}
_FEWEST_MONTHS, _FEWEST_FOR_QUARTILES = 12, 4
_MAP_WEIGHT = 3


def count_of_breaks(study: BreakStudy) -> str:
    tested, broken = len(study.entries), len(study.broken)
    if not broken:
        return sentence("batch.no-break" if tested else "batch.breaks-untested", tested=tested)
    counts = {"falls": len(study.falls), "rises": len(study.rises)}
    return sentence("batch.breaks", broken=broken, tested=tested, share=broken / tested, **counts)


def breaks_in_words(study: BreakStudy) -> str:
    said = [count_of_breaks(study)]
    if len(study.falls) >= _FEWEST_FOR_QUARTILES:
        first, last = (_date(study.falls[len(study.falls) * k // 4]) for k in (1, 3))
        said.append(sentence("batch.falls-between", first=first, last=last))
    return " ".join(said)


def _confirms_a_change(analysis: Analysis) -> bool:
    """A change that is only the simpler of two explanations is not confirmed."""
    change, _ = certainties(analysis)
    is_decided = bool(analysis.verdict and analysis.verdict.is_decided)
    return change is Certainty.YES or (change is Certainty.PROBABLY and is_decided)


def break_caveats(study: BreakStudy) -> Iterator[str]:
    """The test takes persistent GARCH for a break, which the diagnosis is made not to."""
    answers = [certainties(entry.analysis)[0] for entry in study.broken]
    if answers and all(answers):
        confirmed = sum(_confirms_a_change(entry.analysis) for entry in study.broken)
        yield sentence("batch.breaks-confirmed", confirmed=confirmed, broken=len(answers))
    elif answers:
        yield sentence("batch.breaks-unconfirmed")
    short = sum(entry.analysis.n < FEWEST_FOR_ITS_LEVEL for entry in study.broken)
    if 2 * short > len(answers):
        yield sentence("batch.breaks-short")


def _date(entry: BreakEntry) -> str:
    frequency = entry.analysis.frequency
    return place_name(period_label(entry.time, frequency), frequency)


def break_study_document(study: BreakStudy) -> dict[str, Any]:
    return {"tested": len(study.entries), "falls": len(study.falls), "rises": len(study.rises)}


def breaks_table(batch: Batch) -> Table:
    rows = []
    for entry in batch.entries:
        if entry.analysis and (test := entry.analysis.checks.break_test):
            before, after = test.deviation_before, test.deviation_after
            change = Cell.number(after / before - 1, "+.0%") if before else Cell("")
            cells = [*break_cells(entry.analysis), change]
            if test.p_value > batch.settings.level:
                cells = [cell.quiet for cell in cells]
            rows.append(Row.of(entry.series.label, *cells, key=entry.series.id))
    columns = ("Series", *BREAK_COLUMNS, "Change in size")
    note = sentence("batch.breaks-note", level=batch.settings.level)
    notes = (f"{note} {sentence('methods.break-test')}",)
    return Table("Breaks in volatility", columns, tuple(rows), notes, lists_series=True)


def breaks_figure(study: BreakStudy, job: Job | None = None) -> Figure | None:
    """Series without dates have no place beside those that have."""
    is_dated = any(entry.analysis.frequency is not Frequency.UNDATED for entry in study.entries)

    def drawn(entries: Sequence[BreakEntry]) -> list[BreakEntry]:
        return [e for e in entries if (e.analysis.frequency is not Frequency.UNDATED) == is_dated]

    groups = {"Fell": drawn(study.falls), "Rose": drawn(study.rises)}
    groups["No break found"] = drawn(study.unbroken)
    if not (entries := drawn(study.entries)):
        return None
    ends = np.concatenate([entry.analysis.times[[0, -1]] for entry in entries])
    frequency = entries[0].analysis.frequency
    panels = [_map(groups, _evenly(ends, _MAP_COLUMNS), frequency, job or Job())]
    if groups["Fell"] or groups["Rose"]:
        panels.insert(0, _histogram(groups["Fell"], groups["Rose"], ends))
    return Figure(
        "When volatility broke, and how it moved",
        tuple(panels),
        "Each row of the map is a series, in the order of their breaks. It shows the local mean "
        "size of its shocks against their mean size over the sample.",
        frequency=frequency,
    )


def _evenly(ends: Times, count: int) -> Times:
    numbers = np.linspace(ends.min().astype(np.int64), ends.max().astype(np.int64), count)
    return numbers.astype(np.int64).astype(ends.dtype) if ends.dtype.kind == "M" else numbers


def _histogram(falls: Sequence[BreakEntry], rises: Sequence[BreakEntry], ends: Times) -> Panel:
    edges, title = _evenly(ends, _EVEN_BINS + 1), "Number of breaks"
    if ends.dtype.kind == "M" and np.ptp(months := month_numbers(ends)) >= _FEWEST_MONTHS:
        step = next((step for step in _BINS if np.ptp(months) <= _MOST_BINS * step), max(_BINS))
        numbers = np.arange(months.min() // step, months.max() // step + 2) * step
        edges = numbers.astype("datetime64[M]").astype(ends.dtype)
        title += f" in each {_BINS[step]}"
    middles = edges[:-1] + np.diff(edges) / 2

    def counts(entries: Sequence[BreakEntry]) -> Any:
        times = np.array([entry.time for entry in entries], ends.dtype).astype(float)
        return np.histogram(times, edges.astype(float))[0].astype(float)

    fell, rose = counts(falls), counts(rises)
    layers = (
        Layer(Mark.BARS, middles, fell, "Falls", OBSERVED),
        Layer(Mark.BARS, middles, rose, "Rises", KERNEL, low=fell),
    )
    return Panel("", "", layers, title=title, y_range=(0, max(4, float((fell + rose).max()))))


def _map(
    groups: dict[str, list[BreakEntry]], times: Times, frequency: Frequency, job: Job
) -> Panel:
    analyses = [entry.analysis for entries in groups.values() for entry in entries]
    shades = Shades(
        np.array([relative_volatility(analysis, times) for analysis in job.checking(analyses)]),
        tuple(analysis.series.label for analysis in analyses),
        tuple(analysis.series.id for analysis in analyses),
    )
    guides, height = [], len(analyses)
    for name, entries in groups.items():
        height -= len(entries)
        guides += [Guide(height, name, colour=LONG_RUN)] if entries else []
    return Panel(
        time_label(frequency),
        "",
        (Layer(Mark.MAP, times, np.zeros(len(times)), "Volatility", shades=shades),),
        tuple(guides),
        "Each series’ volatility, against its own average",
        y_range=(0, len(analyses)),
        weight=_MAP_WEIGHT,
    )
