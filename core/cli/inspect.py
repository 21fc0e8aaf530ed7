"""The `inspect` subcommand."""

import argparse
import math

from core.cli.command import Command, Output
from core.cli.input import add_file_flags, open_file, open_item, with_additions
from core.data.sample import gap_finding
from core.data.series import Series
from core.document.table import Cell, Row, Table
from core.jobs import Job
from core.project.project import Project
from core.reading.dataset import (
    Dataset,
    quoted_names,
)
from core.wording.sentences import say
from core.writers.terminal import table_text


def _run(args: argparse.Namespace, job: Job) -> Output:
    opened = open_file(args, job)
    dataset = open_item(opened).dataset if isinstance(opened, Project) else opened
    dataset = with_additions(dataset, args, job)
    return Output(_text(dataset), inspect_document(dataset))


def inspect_document(dataset: Dataset) -> dict[str, object]:
    return {
        "series": [_describe(series) for series in dataset.series],
        "summary": dataset.summary,
        "sheets": list(dataset.sheets),
        "notes": list(dataset.notes),
    }


def _describe(series: Series) -> dict[str, object]:
    first, last = (float(value) for value in series.values[[0, -1]])
    return {
        "name": series.name,
        "count": len(series),
        "frequency": series.frequency.value,
        "first_period": series.period(0),
        "first_value": first if math.isfinite(first) else None,
        "last_period": series.period(-1),
        "last_value": last if math.isfinite(last) else None,
        "notes": _remarks(series),
        "formula": series.derivation.formula if series.derivation else None,
    }


def _remarks(series: Series) -> list[str]:
    gap = None if series.problem else gap_finding(series)
    remarks = (series.problem, *series.notes, *series.remarks, gap and say(gap, series))
    return [remark for remark in remarks if remark]


def _text(dataset: Dataset) -> str:
    rows = tuple(
        Row.of(one.frequency, Cell.number(len(one), ","), one.period(0), one.period(-1), one.name)
        for one in dataset.series
    )
    table = table_text(Table("", ("Frequency", "Values", "From", "To", "Series"), rows))
    notes = list(dataset.notes)
    notes += [f"{series.name}: {text}" for series in dataset.series for text in _remarks(series)]
    if len(dataset.sheets) > 1:
        notes.append(f"--sheet chooses among {quoted_names(dataset.sheets)}.")
    parts = [f"{dataset.source.name}: {dataset.summary}", table, "\n".join(notes)]
    return "\n\n".join(filter(None, parts))


INSPECT = Command(
    "inspect", "show what a file holds, and how it was read", add_file_flags, _run, has_report=False
)
