"""The `test` subcommand."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.analysis.result import Analysis
from core.cli.command import Command, Output
from core.cli.input import Input, add_input_flags, open_input
from core.jobs import Job
from core.presentation import batch as shown
from core.presentation.analysis_json import analysis_document
from core.presentation.analysis_report import AnalysedSeries, analysis_chapter
from core.presentation.analysis_text import analysis_text
from core.presentation.batch_page import batch_chapter
from core.presentation.break_study import (
    break_caveats,
    break_study_document,
    breaks_in_words,
    breaks_table,
)
from core.presentation.results_table import results_table
from core.presentation.shell import shell_line
from core.studies.batch import run_batch
from core.studies.breaks import break_study
from core.studies.self_calibration import analyse_as_asked
from core.wording.sentences import say
from core.writers.terminal import paragraph, table_text


def _run(args: argparse.Namespace, job: Job) -> Output:
    given = open_input(args, job)
    return given.noted((_many if given.is_batch else _one)(given, job))


def _one(given: Input, job: Job) -> Output:
    analysis, calibration = analyse_as_asked(given.series[0], given.settings, job)
    calibration = calibration or given.calibration
    item = AnalysedSeries(
        given.dataset,
        analysis,
        calibration,
        given.choices,
        given.shown,
        given.compares,
        given.forecast,
    )
    text = analysis_text(analysis, _warning_lines(analysis))
    document = {"analyses": [analysis_document(analysis)]}
    return Output(text, document, results_table(analysis), partial(analysis_chapter, [item], job))


def _many(given: Input, job: Job) -> Output:
    batch = run_batch(given.series, given.settings, job)
    study = break_study(batch)
    parts = (
        table_text(shown.batch_table(batch)),
        table_text(breaks_table(batch)) if study.entries else "",
        "\n".join(paragraph(warning, "- ") for warning in shown.batch_warnings(batch)),
        paragraph(" ".join([breaks_in_words(study), *break_caveats(study)])),
        paragraph(shown.batch_summary(batch)),
    )
    analyses = list(map(shown.entry_document, batch.entries))
    return Output(
        "\n\n".join(filter(None, parts)),
        {"analyses": analyses, "break_study": break_study_document(study)},
        shown.batch_table(batch),
        partial(batch_chapter, given.dataset, batch, job),
    )


def _warning_lines(analysis: Analysis) -> Iterator[str]:
    for warning in analysis.warnings:
        yield paragraph(say(warning, analysis), "Warning: ")
        for fix in warning.fixes:
            flags = replace(analysis.settings, **fix.changes).arguments(analysis.settings)
            if how := shell_line(flags) if fix.changes else "run `calibrate` with the same flags":
                yield f"         {say(fix, analysis).rstrip('…')}: {how}"


TEST = Command("test", "test a series for ARCH effects", add_input_flags, _run)
