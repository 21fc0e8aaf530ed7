"""The `test` subcommand."""

from __future__ import annotations

import argparse
from dataclasses import replace
from functools import partial

from core.analysis.result import Analysis, Notice
from core.analysis.run import analyse
from core.cli.flags import add_settings_flags, settings_flags
from core.cli.input import Command, Output, add_series_flags, open_input
from core.cli.reports import Reporter, add_report_flag
from core.jobs import Job
from core.presentation.analysis_json import analysis_document
from core.presentation.analysis_report import analysis_report
from core.presentation.analysis_tables import describe, results_table
from core.presentation.batch import (
    batch_report,
    batch_summary,
    batch_table,
    batch_warnings,
    entry_document,
    table_without_warnings,
)
from core.presentation.provenance import shell_line
from core.project.project import Project
from core.studies.batch import Batch, run_batch
from core.writers.terminal import paragraph, table_text


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_series_flags(parser)
    add_settings_flags(parser)
    add_report_flag(parser)


def _run(args: argparse.Namespace, job: Job, reporter: Reporter | None) -> Output:
    given = open_input(args, job)
    dataset, settings = given.dataset, given.settings
    if given.is_batch:
        batch = run_batch(given.series, settings, job)
        text, documents = _batch_text(batch), list(map(entry_document, batch.entries))
        if reporter:
            table = batch_table(settings, batch.entries)
            reporter.write(table, partial(batch_report, dataset, batch))
    else:
        analysis = analyse(given.series[0], settings, job)
        text, documents = _analysis_text(analysis), [analysis_document(analysis)]
        if reporter:
            project = Project(dataset, analysis.series, settings, analysis, given.calibration)
            reporter.write(results_table(analysis), partial(analysis_report, project, job))
    notes = [paragraph(note, "Note: ") for note in dataset.notes]
    return Output("\n".join([*notes, text]), {"analyses": documents, "notes": list(dataset.notes)})


def _analysis_text(analysis: Analysis) -> str:
    assert analysis.verdict is not None
    parts = (
        describe(analysis),
        f"{analysis.verdict.headline}\n{paragraph(analysis.verdict.text)}",
        table_text(results_table(analysis)),
        "\n".join(_notice_text(analysis, notice) for notice in analysis.notices),
    )
    return "\n\n".join(filter(None, parts))


def _notice_text(analysis: Analysis, notice: Notice) -> str:
    lines = [paragraph(notice.text, "Warning: ")]
    for fix in notice.fixes:
        flags = settings_flags(replace(analysis.settings, **fix.changes), analysis.settings)
        if how := shell_line(flags) if fix.changes else "run `calibrate` with the same flags":
            lines.append(f"         {fix.label.rstrip('…')}: {how}")
    return "\n".join(lines)


def _batch_text(batch: Batch) -> str:
    warnings = [paragraph(warning, "- ") for warning in batch_warnings(batch)]
    parts = (
        table_text(table_without_warnings(batch)),
        "\n".join(warnings),
        paragraph(batch_summary(batch)),
    )
    return "\n\n".join(filter(None, parts))


TEST = Command("test", "test a series for ARCH effects", _add_flags, _run)
