"""The `model` subcommand."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from core.cli.command import Command, Output
from core.cli.flags import add_flags, given
from core.cli.input import Input, add_input_flags, open_input
from core.data.series import Series
from core.errors import InputError
from core.jobs import Job
from core.model.choice import MODEL_OPTIONS, Comparing, ModelChoice
from core.model.result import Model, ModelSet, Ranking
from core.model.run import fit_models
from core.options import options
from core.presentation import model as shown
from core.presentation.model_estimates import estimates_table
from core.presentation.model_page import comparison_tables, comparison_text
from core.presentation.model_report import model_chapter, models_chapter
from core.writers.terminal import paragraph, table_text


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_input_flags(parser)
    add_flags(parser, (*MODEL_OPTIONS.values(), *options(Comparing).values()))


def _run(args: argparse.Namespace, job: Job) -> Output:
    """A project brings all its models, the one in view first. A flag changes that one, alone."""
    source, changes = open_input(args, job), given(args, MODEL_OPTIONS.values())
    in_view = source.choices[source.shown]
    choices = [in_view, *(choice for choice in source.choices if choice is not in_view)]
    if changes:
        choices = [source.looked_up(in_view.changed(**changes))]
    compare = bool(args.compare) or source.compares
    if source.is_batch:
        return source.noted(_many(source, choices[0], compare, job))
    return source.noted(_one(source, choices, compare, job))


def _one(source: Input, choices: Sequence[ModelChoice], compare: bool, job: Job) -> Output:
    models = fit_models(source.series[0], source.settings, choices, job, compare=compare)
    fitted = models.fitted
    compared = [f"{table.title}\n{table_text(table)}" for table in comparison_tables(models)]
    texts = (*map(shown.model_text, fitted), *compared, paragraph(comparison_text(models)))
    documents = [
        shown.model_document(
            one if isinstance(one, Model) else shown.Failure(source.series[0], one.error),
            models.ranking,
        )
        for one in models.outcomes
    ]
    return Output(
        "\n\n".join(filter(None, texts)),
        {"models": documents},
        next(comparison_tables(models), None) or estimates_table(fitted[0]),
        partial(model_chapter, source.dataset, source.settings, models, job),
    )


def _many(source: Input, choice: ModelChoice, compare: bool, job: Job) -> Output:
    def fitted(series: Series, job: Job) -> tuple[Model | shown.Failure, Ranking | None]:
        try:
            models = fit_models(series, source.settings, [choice], job, compare=compare)
            model = replace(models.fitted[0], comparison=None)
            _ = model.forecast  # A forecast that cannot be made is this series' failure alone.
        except InputError as error:
            return shown.Failure(series, str(error)), None
        except (ArithmeticError, np.linalg.LinAlgError) as error:
            reason = f"The computation failed ({error}); try a simpler model."
            return shown.Failure(series, reason), None
        return model, models.ranking

    outcomes = job.map(fitted, source.series)
    models = [model for model, _ in outcomes]
    best = "\n".join(
        paragraph(f"{model.series.label}: {comparison_text(ModelSet((model,), ranking))}", "- ")
        for model, ranking in outcomes
        if ranking and isinstance(model, Model)
    )
    warnings = "\n".join(paragraph(text, "- ") for text in shown.models_warnings(models))
    table = shown.models_table(models)
    return Output(
        "\n\n".join(filter(None, (table_text(table), best, warnings))),
        {"models": [shown.model_document(*outcome) for outcome in outcomes]},
        table,
        partial(models_chapter, source.dataset, source.settings, choice, models),
    )


MODEL = Command("model", "fit a model of the variance, and forecast it", _add_flags, _run)
