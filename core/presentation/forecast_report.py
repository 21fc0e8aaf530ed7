"""What forecasts give a report, a terminal, JSON and a table by date."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from core.document.page import Page
from core.document.report import Block, Style, Text
from core.document.table import Cell, Row, Table
from core.forecasting.backtest import Backtest
from core.forecasting.choice import AVERAGE, MODEL, PLAIN
from core.forecasting.run import Forecasting, Forecasts
from core.jobs import Job
from core.model.choice import ModelChoice
from core.options import AUTO
from core.presentation import backtest as tried
from core.presentation import forecast_page as page
from core.presentation.analysis_tables import dated_cells, transform_text
from core.presentation.forecast_steps import steps_document
from core.presentation.model import Failure
from core.presentation.model_report import detail_blocks, model_runs
from core.presentation.model_tables import BLANK, check_cell, size_cell
from core.presentation.preparation import (
    data_notices,
    preparation_document,
    preparation_texts,
)
from core.presentation.provenance import Run, command_blocks, facts, origin
from core.presentation.report import Chapter, Section, Sections
from core.reading.dataset import Dataset
from core.wording.methods import methods_of_the_preparation
from core.wording.sentences import sentence
from core.writers.terminal import paragraph, table_text


def forecast_sections(
    forecasts: Forecasts, wanted: Sections, job: Job
) -> dict[Section, list[Block]]:
    """The backtest's figures are among the details."""
    whole = page.forecast_page(forecasts)
    # The prose has what a model assumes, and its own section its troubles.
    told = ("forecast.", "trouble.") if Section.MODEL in wanted else ("forecast.",)
    on_the_data = data_notices(forecasts.basis.analysis.sample)
    notices = tuple(
        one for one in whole.answer.notices if not (one.kind.startswith(told) or one in on_the_data)
    )
    answer = replace(whole.answer, notices=notices)
    main = tuple(card[:1] for card in whole.cards)
    sections = {Section.FORECAST: list(Page(answer, main).printed())}
    if Section.DETAILS in wanted:
        figures = [block for card in whole.cards for block in card[1:]]
        sections[Section.DETAILS] = [*figures, *detail_blocks(whole, job)]
    return sections


def forecast_methods(forecasts: Forecasts) -> Iterator[str]:
    if forecasts.backtest:
        yield sentence("methods.backtest")
    if forecasts.backtest and forecasts.basis.analysis.sample.returns:
        yield sentence("methods.breaches")


def forecast_run(basis: Forecasting) -> Run:
    """Its backtest has the model in view, and no other."""
    settings = basis.analysis.settings
    choice = replace(basis.choice, method=AVERAGE if basis.method == AVERAGE else MODEL)
    if not basis.models:
        return "forecast", [
            settings,
            ModelChoice(horizon=basis.horizon),
            replace(choice, method=AUTO),
        ]
    in_view = basis.models.choices[basis.shown]
    for _, given in model_runs(settings, basis.models):
        if given is None:
            return "forecast", None
        if in_view in given:
            return "forecast", [given[0], in_view, choice]
    return "forecast", [settings, in_view, choice]


def forecast_chapter(dataset: Dataset, forecasts: Forecasts, job: Job, wanted: Sections) -> Chapter:
    """On a forecast that comes without tests."""
    analysis = forecasts.basis.analysis
    sections = forecast_sections(forecasts, wanted - {Section.MODEL}, job)
    warnings = (notice.words for notice in data_notices(analysis.sample))
    if on_the_data := " ".join([*preparation_texts(analysis.sample), *warnings]):
        sections[Section.FORECAST].insert(1, Text(on_the_data))
    if Section.SETTINGS in wanted:
        commands = command_blocks(dataset, [analysis.series], [forecast_run(forecasts.basis)])
        sections[Section.SETTINGS] = [facts("Data", origin(dataset)), *commands]
    return Chapter(
        f"A forecast of the volatility of {analysis.series.label}",
        f"{dataset.source.name}: {analysis.sample.transform.label}, {analysis.sample.source.span}",
        "",
        sections=sections,
        methods={
            "preparation": list(methods_of_the_preparation(analysis.sample)),
            "forecast": list(forecast_methods(forecasts)),
        },
    )


def warning_texts(forecasts: Forecasts) -> list[str]:
    notices = page.forecast_answer(forecasts).notices
    return [f"{notice.words} {notice.advice}".strip() for notice in notices]


def forecast_text(forecasts: Forecasts) -> str:
    analysis, whole = forecasts.basis.analysis, page.forecast_page(forecasts)
    tables = [block for card in whole.cards for block in card if isinstance(block, Table)]
    steps = page.steps_table(forecasts)
    tables = [steps, *(table for table in tables if table.title != steps.title)]
    sample = analysis.sample
    sections = (
        " · ".join([analysis.series.label, transform_text(sample), sample.series.span]),
        *map(paragraph, whole.answer.prose),
        paragraph(" ".join(preparation_texts(sample))),
        "\n".join(paragraph(text, "Warning: ") for text in warning_texts(forecasts)),
        *(f"{table.title}\n{table_text(table)}" for table in tables),
    )
    return "\n\n".join(filter(None, sections))


def forecast_document(forecasts: Forecasts | Failure) -> dict[str, Any]:
    if isinstance(forecasts, Failure):
        return {"series": forecasts.series.name, "error": forecasts.error}
    basis, outlook, backtest = forecasts
    sample, risk = basis.analysis.sample, outlook.risk._asdict()
    del risk["errors"]
    return {
        "series": basis.analysis.series.name,
        "transform": sample.transform.id,
        "preparation": preparation_document(sample),
        "method": basis.method,
        "periods_a_year": sample.periods_a_year,
        "text": " ".join(page.forecast_answer(forecasts).prose),
        "forecast": steps_document(outlook.forecast),
        "risk": risk,
        "later_residuals": outlook.later_residuals.tolist(),
        "backtest": backtest
        and {
            "origins": backtest.origins,
            "methods": tried.scores_document(backtest, tried.method_names(basis.models)),
            "rows": tried.rows_document(backtest),
        },
        "warnings": warning_texts(forecasts),
    }


def by_date(backtest: Backtest, basis: Forecasting) -> dict[str, list[Cell]]:
    """Columns with a cell for each period of the sample. Each is a forecast from a step before."""
    sample, names = basis.analysis.sample, tried.method_names(basis.models)
    columns = {"Backtest: mean": backtest.means}
    for what, each in (
        ("variance", backtest.variances),
        ("value at risk", backtest.values_at_risk),
        ("value at risk by its law", backtest.law_values_at_risk),
    ):
        if each is None:
            continue
        columns |= {
            f"Backtest: {what}, {names[method]}": values
            for method, values in zip(backtest.methods, each, strict=True)
        }
    length, rows = len(sample.source), sample.source_rows[backtest.rows]
    return {name: dated_cells(length, rows, values) for name, values in columns.items()}


def forecasts_table(each: Sequence[Forecasts | Failure]) -> Table:
    columns = (
        "Series",
        "Next volatility",
        "At the horizon",
        "Value at risk, %",
        "Expected shortfall, %",
        "Gain in QLIKE",
        "p-value",
    )
    rows = tuple(
        Row.of(one.series.label, "not forecast", *[BLANK] * 5)
        if isinstance(one, Failure)
        else _row(one)
        for one in each
    )
    return Table("Forecasts of the volatility", columns, rows, (sentence("forecast.many"),))


def _row(forecasts: Forecasts) -> Row:
    basis, outlook, backtest = forecasts
    volatility = np.sqrt(outlook.forecast.variances.variance[[0, -1]]).tolist()
    risk = outlook.risk.loss, outlook.risk.shortfall
    gain = p_value = BLANK
    if backtest:
        own, plain = (tried.score_of(backtest, method) for method in (basis.method, PLAIN))
        gain = Cell.number(plain.qlike - own.qlike, ".4f")
        p_value = check_cell(own.gain) if own.gain else BLANK
    sizes = (size_cell(size, 3) for size in (*volatility, *risk))
    return Row.of(basis.analysis.series.label, *sizes, gain, p_value)


def forecasts_warnings(each: Sequence[Forecasts | Failure]) -> Iterator[str]:
    for one in each:
        if isinstance(one, Failure):
            yield f"{one.series.label}: {one.error}"
        else:
            yield from (f"{one.basis.analysis.series.label}: {text}" for text in warning_texts(one))


def forecasts_chapter(
    dataset: Dataset, each: Sequence[Forecasts | Failure], run: Run, wanted: Sections
) -> Chapter:
    table, sections = forecasts_table(each), dict[Section, list[Block]]()
    if Section.SETTINGS in wanted:
        series = [
            one.series if isinstance(one, Failure) else one.basis.analysis.series for one in each
        ]
        commands = command_blocks(dataset, series, [run])
        sections[Section.SETTINGS] = [facts("Data", origin(dataset)), *commands]
    warnings = [Text(warning, Style.BULLET) for warning in forecasts_warnings(each)]
    samples = (one.basis.analysis.sample for one in each if isinstance(one, Forecasts))
    methods = {
        "preparation": list(methods_of_the_preparation(*samples)),
        "forecast": [sentence("methods.backtest")],
    }
    return Chapter(table.title, dataset.source.name, "", [table, *warnings], sections, methods)
