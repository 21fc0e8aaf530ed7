"""A many-series run as a table, a figure, a summary, a report and JSON."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from core.analysis.catalogue import DEFAULT_TESTS, RECOMMENDED, ArchTest, Rule
from core.analysis.result import Diagnosis
from core.analysis.settings import Settings
from core.document.figure import Figure, Guide, Layer, Mark, Panel
from core.document.report import Block, Report, Style, Text, heading
from core.document.table import PENDING, Cell, Row, Table
from core.presentation.analysis_json import analysis_document
from core.presentation.analysis_tables import joined, p_cell, statistic_cell
from core.presentation.provenance import closing, facts, origin, settings_facts
from core.reading.dataset import Dataset
from core.studies.batch import Batch, BatchEntry, fdr_draws
from core.wording.numbers import p_text, percent
from core.wording.sentences import headline, sentence, warning_texts

ADJUSTED = "Adjusted p"


def _standard_test(settings: Settings) -> ArchTest | None:
    return next((test for test in settings.chosen_tests if test.is_standard), None)


def _shown_tests(settings: Settings, for_a_page: bool = False) -> list[ArchTest]:
    """The deciding one first."""
    adaptive = (test for test in settings.chosen_tests if test.is_adaptive)
    tests = (settings.deciding_test, _standard_test(settings), *adaptive)
    found = list(dict.fromkeys(filter(None, tests)))
    if for_a_page and settings.tests == DEFAULT_TESTS:
        return [found[0], *(t for t in found[1:] if t.is_standard or t.id == RECOMMENDED)]
    return found


def batch_table(batch: Batch) -> Table:
    """A row for each entry, keyed by the id of its series."""
    return replace(_table(batch, for_a_page=False), narrow=_table(batch, for_a_page=True))


def _table(batch: Batch, for_a_page: bool) -> Table:
    """A page has no room for warnings, nor for statistics in columns of their own."""
    settings = batch.settings
    names = [test.short or test.label for test in _shown_tests(settings, for_a_page)]
    numbers = [[name] if for_a_page else [f"{name}, stat.", f"{name}, p"] for name in names]
    numbers[0].append(ADJUSTED)
    columns = ("Series", "Verdict", *chain(*numbers), "Transform", "n", "AR", "Warnings")
    note = (
        f"At m = {max(settings.lags)}{', statistics with p-values in brackets' * for_a_page}; "
        f"* rejects at the {percent(settings.level)} level, and † marks an unreliable window. The "
        "first test decides; its p is adjusted for the number of series, by Benjamini and "
        "Hochberg’s method."
    )
    draws, test = fdr_draws(len(batch.entries), settings), settings.deciding_test
    if (
        test.is_resampled
        and not test.compares_candidates
        and draws > settings.draws
        and not batch.left
    ):
        note += f" Where it matters for that, a small p-value gets up to {draws:,} draws."
    if _shown_tests(settings, for_a_page) != _shown_tests(settings):
        note += " The other tests are in the table as a spreadsheet."
    notes = (note, *[sentence("batch.stopped", left=batch.left)] * bool(batch.left))
    rows = tuple(batch_row(settings, entry, for_a_page) for entry in batch.entries)
    return Table("ARCH tests of many series", columns[: -1 if for_a_page else None], rows, notes)


def batch_row(settings: Settings, entry: BatchEntry, for_a_page: bool = False) -> Row:
    analysis, tests, series = entry.analysis, _shown_tests(settings, for_a_page), entry.series
    if analysis is None or analysis.verdict is None:
        blanks = [""] * (len(tests) * (1 if for_a_page else 2) + 4)
        reason = [entry.error or ""] * (not for_a_page)
        return Row.of(series.label, "Not tested", *blanks, *reason, key=series.id)
    numbers = []
    for result in filter(None, (analysis.result(test.id) for test in tests)):
        statistic, p = statistic_cell(result), p_cell(result, settings.level)
        numbers.append([joined(statistic, p)] if for_a_page else [statistic, p])
    adjusted = PENDING
    if entry.adjusted is not None:
        text = p_text(entry.adjusted, level=settings.level)
        adjusted = Cell(text, entry.adjusted, entry.adjusted <= settings.level)
    numbers[0].append(adjusted)
    sizes = (Cell.number(size, "d") for size in (analysis.n, analysis.ar_order))
    warnings = [] if for_a_page else [" ".join(warning_texts(analysis))]
    about: tuple[Cell | str, ...] = (analysis.sample.transform.label, *sizes, *warnings)
    return Row.of(series.label, headline(analysis), *chain(*numbers), *about, key=series.id)


def batch_summary(batch: Batch) -> str:
    settings = batch.settings
    tested = [entry for entry in batch.entries if entry.analysis]
    failed = len(batch.entries) - len(tested)
    if not tested:
        return sentence("batch.none-tested")

    def rejecting(test: ArchTest) -> set[BatchEntry]:
        return {entry for entry in tested if _p_value(entry, test) <= settings.level}

    found, standard = rejecting(settings.deciding_test), _standard_test(settings)
    if standard and not settings.deciding_test.is_standard:
        before = rejecting(standard)
        kind = "batch.remain-and-more" if found - before else "batch.remain"
        counts = {"before": len(before), "remain": len(found & before), "more": len(found - before)}
        first = sentence(kind, tested=len(tested), **counts)
    else:
        test = settings.deciding_test.id
        first = sentence("batch.found", test=test, found=len(found), tested=len(tested))
    surviving = sum(e.adjusted is not None and e.adjusted <= settings.level for e in tested)
    second = sentence("batch.discoveries", level=settings.level, count=surviving)
    said = [first, second, *[sentence("batch.failed", count=failed)] * bool(failed)]
    if settings.deciding_test.compares_candidates:
        verdicts = [entry.analysis.verdict for entry in tested if entry.analysis]
        answers = [one.diagnosis for one in verdicts if one and one.is_decided]
        totals = {diagnosis.value: answers.count(diagnosis) for diagnosis in Diagnosis}
        said.insert(0, sentence("batch.diagnoses", undecided=len(tested) - len(answers), **totals))
    return " ".join([sentence("batch.stopped", left=batch.left)] * bool(batch.left) + said)


def batch_warnings(batch: Batch) -> list[str]:
    return [
        f"{entry.series.label}: {text}"
        for entry in batch.entries
        for text in (warning_texts(entry.analysis) if entry.analysis else [entry.error])
    ]


def _p_value(entry: BatchEntry, test: ArchTest) -> float:
    result = entry.analysis.result(test.id) if entry.analysis else None
    assert result is not None
    return result.p_value


def batch_figure(batch: Batch) -> Figure:
    settings, level = batch.settings, batch.settings.level
    tested = [entry for entry in batch.entries if entry.analysis]
    ranks = np.arange(1.0, len(tested) + 1)
    tests = [
        t for t in _shown_tests(settings) if t.rule is not Rule.THUMB or t is settings.deciding_test
    ]
    layers = tuple(
        Layer(
            Mark.DOTTED_LINE,
            ranks,
            np.sort([_p_value(entry, test) for entry in tested]),
            test.label,
            colour,
        )
        for colour, test in enumerate(tests)
    )
    guide = Guide(level, f"{percent(level)} level")
    return Figure(
        "p-values across the series",
        (Panel("Series, in order of p-value", "p-value", layers, (guide,), y_range=(0, 1)),),
        f"Each test’s p-values at m = {max(settings.lags)}, sorted. Where a curve crosses the "
        "level gives the number of series in which that test rejects.",
    )


def entry_document(entry: BatchEntry) -> dict[str, Any]:
    if entry.analysis is None:
        return {"series": entry.series.name, "error": entry.error}
    fdr = {
        "p_value": entry.p_value,
        "draws": entry.draws or None,
        "adjusted_p_value": entry.adjusted,
    }
    return {**analysis_document(entry.analysis), "fdr": fdr}


def batch_report(dataset: Dataset, batch: Batch) -> Report:
    table, warnings = _table(batch, for_a_page=True), batch_warnings(batch)
    blocks: tuple[Block, ...] = (
        Text(batch_summary(batch), Style.LEAD),
        *([batch_figure(batch)] if any(entry.analysis for entry in batch.entries) else []),
        table,
        *([heading("Warnings")] if warnings else []),
        *(Text(warning, Style.BULLET) for warning in warnings),
        heading("Data and settings"),
        facts("Data and settings", {**origin(dataset), **settings_facts(batch.settings)}),
        *closing(dataset, [entry.series for entry in batch.entries], batch.settings),
    )
    return Report(table.title, dataset.source.name, blocks)
