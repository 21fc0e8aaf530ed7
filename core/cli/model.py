"""The `model` subcommand."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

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

Done = TypeVar("Done")


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_input_flags(parser)
    add_flags(parser, (*MODEL_OPTIONS.values(), *options(Comparing).values()))


def chosen_models(source: Input, args: argparse.Namespace) -> list[ModelChoice]:
    """A project brings all its models, the one in view first. A flag changes that one, alone."""
    in_view = source.choices[source.shown]
    if changes := given(args, MODEL_OPTIONS.values()):
        return [source.looked_up(in_view.changed(**changes))]
    return [in_view, *source.choices[: source.shown], *source.choices[source.shown + 1 :]]


def or_its_failure(
    work: Callable[[Series, Job], Done], series: Series, job: Job
) -> Done | shown.Failure:
    """One series' failure does not stop the rest."""
    try:
        return work(series, job)
    except InputError as error:
        return shown.Failure(series, str(error))
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        return shown.Failure(series, f"The computation failed ({error}); try a simpler model.")


def _run(args: argparse.Namespace, job: Job) -> Output:
    source = open_input(args, job)
    choices = chosen_models(source, args)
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
    def fitted(series: Series, job: Job) -> tuple[Model, Ranking | None]:
        models = fit_models(series, source.settings, [choice], job, compare=compare)
        model = replace(models.fitted[0], comparison=None)
        _ = model.forecast  # A forecast that cannot be made is this series' failure alone.
        return model, models.ranking

    outcomes = [
        (one, None) if isinstance(one, shown.Failure) else one
        for one in job.map(partial(or_its_failure, fitted), source.series)
    ]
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
