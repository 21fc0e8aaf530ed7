"""The `describe` subcommand."""

from __future__ import annotations

import argparse
from functools import partial

from core.analysis.description import Description, describe
from core.cli.command import Command, Output
from core.cli.input import add_input_flags, open_input
from core.data.series import Series
from core.errors import InputError
from core.jobs import Job
from core.preparation.sample import sample_of
from core.presentation.description_report import (
    Described,
    description_chapter,
    description_text,
    warnings_of,
)
from core.presentation.description_tables import description_document, descriptions_table
from core.writers.terminal import paragraph, table_text


def _run(args: argparse.Namespace, job: Job) -> Output:
    given = open_input(args, job)
    settings = given.settings

    def each(series: Series, job: Job) -> Described:
        try:
            return series, describe(sample_of(series, settings), settings, job)
        except InputError as error:
            if not given.is_batch:
                raise
            return series, str(error)

    described = job.map(each, given.series) if given.is_batch else [each(given.series[0], job)]
    table, (series, first) = descriptions_table(described, settings.level), described[0]
    if isinstance(first, Description) and not given.is_batch:
        text = description_text(series, first)
    else:
        warnings = "\n".join(paragraph(warning, "- ") for warning in warnings_of(described))
        text = f"{table_text(table)}\n\n{warnings}".strip()
    documents = [
        {"series": series.name, "error": one} if isinstance(one, str) else description_document(one)
        for series, one in described
    ]
    chapter = partial(description_chapter, given.dataset, settings, described, job)
    return given.noted(Output(text, {"descriptions": documents}, table, chapter))


DESCRIBE = Command(
    "describe", "give a series’ moments, and test it for a unit root", add_input_flags, _run
)
