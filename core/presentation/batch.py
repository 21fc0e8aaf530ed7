"""A many-series run as a table of ARCH tests, a figure, a summary and JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from html import escape
from itertools import chain
from typing import Any

import numpy as np

from core.analysis.result import Diagnosis
from core.document.figure import Figure, Guide, Layer, Mark, Panel
from core.document.table import PENDING, Cell, Row, Table
from core.engine.catalogue import DEFAULT_TESTS, RECOMMENDED, ArchTest, Rule
from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.analysis_json import analysis_document
from core.presentation.analysis_tables import describe
from core.presentation.break_test import BREAK_COLUMNS, break_cells
from core.presentation.colours import colour_of
from core.presentation.names import Certainty, certainties, certainty_words
from core.presentation.results_table import p_cell, statistic_cell
from core.studies.batch import Batch, BatchEntry, fdr_draws
from core.wording.numbers import p_text, percent
from core.wording.sentences import headline, sentence, warning_texts

ADJUSTED = "Adjusted p"
_NOT_TESTED = "Not tested"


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


def batch_table(batch: Batch, job: Job | None = None) -> Table:
    """A row for each entry, keyed by the id of its series."""
    settings, job = batch.settings, job or Job()
    numbers = [[f"{name}, stat.", f"{name}, p"] for name in _names(_shown_tests(settings))]
    numbers[0].append(ADJUSTED)
    columns = ("Series", "Verdict", *chain(*numbers), "Transform", "n", "AR", "Warnings")
    columns += (*BREAK_COLUMNS[:-1], "Break, p")
    rows = tuple(_whole_row(settings, entry) for entry in job.checking(batch.entries))
    page_rows = tuple(page_row(settings, entry) for entry in job.checking(batch.entries))
    page_form = page_table(batch, page_rows)
    return Table(page_form.title, columns, rows, _notes(batch), page_form)


def page_table(batch: Batch, rows: tuple[Row, ...]) -> Table:
    """With rows that `page_row` made."""
    settings = batch.settings
    deciding, *others = _names(_shown_tests(settings, for_a_page=True))
    answers, about = ("Variance changed", "ARCH"), ("n", "Warnings")
    # With spaces, at which a heading can wrap.
    others = [name.replace("Patilea-Raïssi", "Patilea and Raïssi") for name in others]
    columns = ("Series", *answers, deciding, ADJUSTED, *others, *about)
    first, *more = _notes(batch)
    notes = (f"Each test’s p-value. {first}", *_transforms_used(batch), *more)
    return Table("ARCH tests of many series", columns, rows, notes, lists_series=True)


def _transforms_used(batch: Batch) -> list[str]:
    analyses = filter(None, (entry.analysis for entry in batch.entries))
    counts = Counter(analysis.sample.transform.label for analysis in analyses)
    used = "; ".join(f"{label}, {count:,}" for label, count in counts.most_common())
    return [f"Series by transform: {used}."] if used else []


def _names(tests: list[ArchTest]) -> list[str]:
    return [test.short or test.label for test in tests]


def _notes(batch: Batch) -> tuple[str, ...]:
    settings = batch.settings
    note = (
        f"At m = {max(settings.lags)}, * rejects at the {percent(settings.level)} level, and † "
        "marks an unreliable window. The first test decides; its p-value is adjusted for the "
        "number of series, after Benjamini and Hochberg (1995)."
    )
    draws, test = fdr_draws(len(batch.entries), settings), settings.deciding_test
    if batch.left:
        return note, sentence("batch.stopped", left=batch.left)
    if test.is_resampled and not test.compares_candidates and draws > settings.draws:
        note += f" Where it matters for that, a small p-value gets up to {draws:,} draws."
    return (note,)


def _numbers(settings: Settings, entry: BatchEntry, tests: list[ArchTest]) -> list[Cell]:
    """A statistic and a p-value for each test, and the adjusted one after the first."""
    if entry.analysis is None:
        return [Cell("")] * (2 * len(tests) + 1)
    cells = []
    for test in tests:
        if result := entry.analysis.result(test.id):
            cells += [statistic_cell(result).quiet, p_cell(result, settings.level)]
        else:  # A project of an older format has no result for a test that came later.
            cells += [Cell(""), Cell("")]
    adjusted = PENDING
    if entry.adjusted is not None:
        text = p_text(entry.adjusted, level=settings.level)
        adjusted = Cell(text, entry.adjusted, entry.adjusted <= settings.level)
    cells.insert(2, adjusted)
    return cells


def _whole_row(settings: Settings, entry: BatchEntry) -> Row:
    analysis, series = entry.analysis, entry.series
    numbers = _numbers(settings, entry, _shown_tests(settings))
    on_a_break = (break_cells(analysis) if analysis else []) or [Cell("")] * len(BREAK_COLUMNS)
    if analysis is None:
        about: list[Cell | str] = ["", "", "", entry.error or ""]
        return Row.of(series.label, _NOT_TESTED, *numbers, *about, *on_a_break, key=series.id)
    sizes = (Cell.number(size, "d") for size in (analysis.n, analysis.ar_order))
    about = [analysis.sample.transform.label, *sizes, " ".join(warning_texts(analysis))]
    return Row.of(series.label, headline(analysis), *numbers, *about, *on_a_break, key=series.id)


def page_row(settings: Settings, entry: BatchEntry) -> Row:
    analysis, series = entry.analysis, entry.series
    numbers = _numbers(settings, entry, _shown_tests(settings, for_a_page=True))
    # The statistics are in the tooltips, and in the spreadsheet.
    numbers = [numbers[1], *numbers[2::2]]
    if analysis is None:
        failure = Cell(_NOT_TESTED.lower(), tooltip=_as_tooltip([entry.error or ""]))
        return Row.of(series.label, failure, failure, *numbers, "", "", key=series.id)
    tip, warnings = _as_tooltip([headline(analysis)]), warning_texts(analysis)
    return Row.of(
        Cell(series.label, tooltip=_as_tooltip([describe(analysis)])),
        *(Cell(word, tooltip=tip) for word in certainty_words(analysis)),
        *numbers,
        Cell.number(analysis.n, ",d"),
        Cell(str(len(warnings) or ""), len(warnings), tooltip=_as_tooltip(warnings)),
        key=series.id,
    )


def _as_tooltip(paragraphs: list[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in paragraphs)


def batch_summary(batch: Batch) -> str:
    if not any(entry.analysis for entry in batch.entries):
        return sentence("batch.none-tested")
    return " ".join([*on_arch(batch), *further_counts(batch)])


def on_arch(batch: Batch) -> Iterator[str]:
    """In how many series it is found, by the deciding test and by a standard one."""
    settings = batch.settings
    tested = [entry for entry in batch.entries if entry.analysis]

    def rejecting(test: ArchTest) -> list[BatchEntry]:
        return [entry for entry in tested if _p_value(entry, test) <= settings.level]

    deciding, standard = settings.deciding_test, _standard_test(settings)
    found = rejecting(deciding)
    if batch.left:
        yield sentence("batch.stopped", left=batch.left)
    kind = "batch.found" if deciding.is_standard else "batch.allowed-for"
    yield sentence(kind, test=deciding.id, found=len(found), tested=len(tested))
    if deciding.compares_candidates and (unclear := sum(map(_arch_is_unclear, found))):
        yield sentence("batch.unclear", count=unclear)
    if standard and not deciding.is_standard:
        yield sentence("batch.standard", test=standard.id, count=len(rejecting(standard)))


def further_counts(batch: Batch) -> Iterator[str]:
    settings = batch.settings
    tested = [entry for entry in batch.entries if entry.analysis]
    surviving = sum(e.adjusted is not None and e.adjusted <= settings.level for e in tested)
    yield sentence("batch.discoveries", level=settings.level, count=surviving)
    if settings.deciding_test.compares_candidates:
        verdicts = [entry.analysis.verdict for entry in tested if entry.analysis]
        answers = [one.diagnosis for one in verdicts if one and one.is_decided]
        totals = {diagnosis.value: answers.count(diagnosis) for diagnosis in Diagnosis}
        yield sentence("batch.diagnoses", undecided=len(tested) - len(answers), **totals)
    if failed := len(batch.entries) - len(tested):
        yield sentence("batch.failed", count=failed)


def _arch_is_unclear(entry: BatchEntry) -> bool:
    return entry.analysis is not None and certainties(entry.analysis)[1] is not Certainty.YES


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
            colour_of(test.id),
        )
        for test in tests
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


def count_with_arch(batch: Batch) -> int:
    settings = batch.settings
    tested = (entry for entry in batch.entries if entry.analysis)
    return sum(_p_value(entry, settings.deciding_test) <= settings.level for entry in tested)
