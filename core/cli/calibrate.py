"""The `calibrate` subcommand."""

from __future__ import annotations

import argparse
from functools import partial

from core.cli.command import Command, Output
from core.cli.flags import add_flags, given
from core.cli.input import add_input_flags, open_input
from core.errors import InputError
from core.jobs import Job
from core.model.conclusion import conclude
from core.presentation import calibration as shown
from core.presentation.analysis_report import AnalysedSeries, analysis_chapter
from core.presentation.report import Chapter, Section, Sections
from core.presentation.shell import shell_line
from core.studies.calibration import REPLICATIONS, SUBSAMPLE, calibrate, calibrated_tests
from core.writers.terminal import paragraph, table_text


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_input_flags(parser)
    add_flags(parser, (REPLICATIONS, SUBSAMPLE), "calibration")


def _run(args: argparse.Namespace, job: Job) -> Output:
    chosen, effort = open_input(args, job), given(args, (REPLICATIONS, SUBSAMPLE))
    calibrated_tests(chosen.settings)
    if args.report and len(chosen.series) > 1:
        raise InputError("A calibration report is for one series; choose it with --series NAME.")
    parts, documents, table, report = [], [], None, None
    for series in chosen.series:
        try:
            found = calibrate(series, chosen.settings, job, **effort)
        except InputError as error:
            if not chosen.is_batch:
                raise
            parts.append(paragraph(f"{series.name}: {error}"))
            documents.append({"series": series.name, "error": str(error)})
            continue
        applied, table = found.applied_to(chosen.settings), shown.calibration_table(found)
        parts += [
            paragraph(f"{series.name}: {shown.calibration_summary(found)}"),
            table_text(table),
            f"To use them, add to `test`: {shell_line(applied.arguments(chosen.settings))}",
        ]
        documents += shown.calibration_documents(found, series.name)
        if args.report:
            item = AnalysedSeries(chosen.dataset, conclude(series, applied, job), found)
            report = partial(_chapter, item, job)
    return Output("\n\n".join(parts), {"calibrations": documents}, table, report)


def _chapter(item: AnalysedSeries, job: Job, wanted: Sections) -> Chapter:
    """The calibration is among the details."""
    return analysis_chapter([item], job, wanted | {Section.DETAILS})


CALIBRATE = Command("calibrate", "choose γ for the rule of thumb", _add_flags, _run)
