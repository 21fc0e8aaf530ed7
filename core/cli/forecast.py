"""The `forecast` subcommand."""

from __future__ import annotations

import argparse
from dataclasses import replace
from functools import partial

from core.cli.command import Command, Output
from core.cli.flags import add_flags, given
from core.cli.input import add_input_flags, open_input
from core.cli.model import chosen_models, or_its_failure
from core.data.series import Series
from core.forecasting.choice import FORECAST_OPTIONS
from core.forecasting.run import Forecasts, forecast_series, settled
from core.jobs import Job
from core.model.choice import MODEL_OPTIONS
from core.presentation import forecast_report as shown
from core.presentation.forecast_page import steps_table
from core.writers.terminal import paragraph, table_text


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_input_flags(parser)
    add_flags(parser, (*MODEL_OPTIONS.values(), *FORECAST_OPTIONS.values()))


def _run(args: argparse.Namespace, job: Job) -> Output:
    source = open_input(args, job)
    models = chosen_models(source, args)
    choice = replace(source.forecast, **given(args, FORECAST_OPTIONS.values()))
    choice = settled(choice, given(args, MODEL_OPTIONS.values()))

    def forecast(series: Series, job: Job) -> Forecasts:
        return forecast_series(series, source.settings, choice, models, job)

    if not source.is_batch:
        one = forecast(source.series[0], job)
        chapter = partial(shown.forecast_chapter, source.dataset, one, job)
        document = {"forecasts": [shown.forecast_document(one)]}
        return source.noted(Output(shown.forecast_text(one), document, steps_table(one), chapter))

    each = job.map(partial(or_its_failure, forecast), source.series)
    table = shown.forecasts_table(each)
    warnings = "\n".join(paragraph(text, "- ") for text in shown.forecasts_warnings(each))
    run = "forecast", (source.settings, models[0], choice)
    output = Output(
        f"{table_text(table)}\n\n{warnings}".strip(),
        {"forecasts": list(map(shown.forecast_document, each))},
        table,
        partial(shown.forecasts_chapter, source.dataset, each, run),
    )
    return source.noted(output)


FORECAST = Command(
    "forecast", "forecast the volatility and the risk, with a backtest", _add_flags, _run
)
