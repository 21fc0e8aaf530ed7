"""What the analyses of one sample give a report, and an analysis's values by date."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from core.analysis.description import describe
from core.analysis.result import Analysis
from core.document.report import Block, Style, Text
from core.document.table import Row, Table
from core.engine.settings import SETTINGS
from core.errors import InputError
from core.forecasting.choice import MODEL, ForecastChoice
from core.forecasting.run import Forecasting, Forecasts
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.result import ModelSet
from core.model.run import fit_models
from core.presentation import analysis_tables as tables
from core.presentation import forecast_report
from core.presentation.data_page import on_the_mean, on_the_sample
from core.presentation.description_report import page_of
from core.presentation.model_names import model_name, names_of
from core.presentation.model_page import against_the_tests, comparison_text
from core.presentation.model_report import detail_blocks, model_runs, model_sections, summed_up
from core.presentation.model_tables import by_date
from core.presentation.preparation import (
    preparation_texts,
)
from core.presentation.provenance import Run, command_blocks, facts, origin, settings_facts
from core.presentation.report import Chapter, Section, Sections
from core.presentation.tests_page import tests_page
from core.reading.dataset import Dataset
from core.studies.calibration import Calibration
from core.text import capitalised
from core.wording.methods import (
    methods_of_the_model,
    methods_of_the_preparation,
    methods_of_the_tests,
)
from core.wording.sentences import headline, sentence


class AnalysedSeries(NamedTuple):
    """A finished analysis, with all else that its report needs."""

    dataset: Dataset
    analysis: Analysis
    calibration: Calibration | None
    choices: tuple[ModelChoice, ...] = (ModelChoice(),)
    # The place of the model in view, and whether the usual ones are compared.
    shown: int = 0
    compares: bool = False
    forecast_choice: ForecastChoice = ForecastChoice()
    # If they have been worked out already.
    models: ModelSet | None = None
    forecasts: Forecasts | None = None
    # The one that the user gave it, if any.
    name: str = ""

    def fitted_models(self, job: Job) -> ModelSet:
        analysis = self.analysis
        return self.models or fit_models(
            analysis.series, analysis.settings, self.choices, job, analysis, self.compares
        )

    def made_forecasts(self, job: Job) -> Forecasts:
        if self.forecasts:
            return self.forecasts
        try:
            models = self.fitted_models(job)
        except InputError:
            if self.forecast_choice.method == MODEL:
                raise
            models = None  # The average needs none.
        horizon = self.choices[0].horizon
        basis = Forecasting(self.analysis, self.forecast_choice, horizon, models, self.shown)
        return Forecasts(basis, basis.outlook(job), basis.backtest(job))


def analysis_chapter(items: Sequence[AnalysedSeries], job: Job, wanted: Sections) -> Chapter:
    """The items differ only in their models, so the first one's tests stand for all."""
    dataset, analysis, calibration, *_ = items[0]
    sections: dict[Section, list[Block]] = {section: [] for section in Section}
    conclusions, methods = [], {"preparation": list(methods_of_the_preparation(analysis.sample))}
    if Section.DATA not in wanted and (done := preparation_texts(analysis.sample)):
        methods["preparation"][:0] = done
    if Section.DATA in wanted:
        page = page_of(analysis.series, describe(analysis.sample, analysis.settings, job))
        prose = [*on_the_sample(analysis.series, analysis.sample), *on_the_mean(analysis)]
        # The section on the tests has the same warnings.
        notices = () if Section.TESTS in wanted else page.answer.notices
        page = replace(page, answer=replace(page.answer, prose=(" ".join(prose),), notices=notices))
        sections[Section.DATA] += page.printed()
        methods["data"] = [sentence("methods.description")]
        if Section.DETAILS in wanted:
            sections[Section.DETAILS] += detail_blocks(page, job)
    if Section.TESTS in wanted:
        page = tests_page(analysis, calibration)
        sections[Section.TESTS] += page.printed()
        conclusions.append(headline(analysis).removesuffix(".") + ".")
        methods["tests"] = list(methods_of_the_tests(analysis.settings))
        if Section.DETAILS in wanted:
            sections[Section.DETAILS] += detail_blocks(page, job)
    by_choices = {(item.choices, item.compares): item for item in items}
    sets = (
        _add_models(sections, list(by_choices.values()), wanted, job)
        if Section.MODEL in wanted
        else []
    )
    if models := [model for one in sets for model in one.fitted]:
        best = comparison_text(sets[0]) if len(sets) == 1 else ""
        if len(models) == 1 or not best:
            conclusions.append(summed_up(models))
        if len(models) == 1 and Section.TESTS in wanted:
            conclusions += against_the_tests(models[0].fit, analysis)
        conclusions += filter(None, [best])
        methods["model"] = [said for model in models for said in methods_of_the_model(model.fit)]
    runs = [run for one in sets for run in model_runs(analysis.settings, one)]
    if Section.FORECAST in wanted:
        first = items[0]._replace(models=sets[0]) if len(sets) == len(by_choices) else items[0]
        for forecasts in _add_forecasts(sections, [first, *items[1:]], wanted, job):
            methods["forecast"] = list(forecast_report.forecast_methods(forecasts))
            runs.append(forecast_report.forecast_run(forecasts.basis))
    if Section.SETTINGS in wanted:
        sections[Section.SETTINGS] += _settings_blocks(dataset, analysis, runs)
    title, conclusion = (
        f"Changing variance and ARCH in {analysis.series.label}",
        " ".join(conclusions),
    )
    return Chapter(title, dataset.source.name, conclusion, sections=sections, methods=methods)


def _add_models(
    sections: dict[Section, list[Block]],
    items: Sequence[AnalysedSeries],
    wanted: Sections,
    job: Job,
) -> list[ModelSet]:
    """It returns those that could be fitted."""
    sets = []
    for number, item in enumerate(items, 1):
        try:
            models = item.fitted_models(job)
        except InputError as error:
            sections[Section.MODEL].append(Text(sentence("model.no-model", reason=str(error))))
            continue
        sets.append(models)
        called, fitted = item.name or f"Model {number}", models.fitted
        what = model_name(fitted[0].fit) if len(fitted) == 1 else f"{len(fitted)} models"
        name = Text(f"{called}. {capitalised(what)}", Style.LEAD)
        beside = item.analysis if Section.TESTS in wanted else None
        for section, blocks in model_sections(models, item.shown, beside, wanted, job).items():
            sections[section] += [name, *blocks] if len(items) > 1 else blocks
    return sets


def _add_forecasts(
    sections: dict[Section, list[Block]],
    items: Sequence[AnalysedSeries],
    wanted: Sections,
    job: Job,
) -> Iterator[Forecasts]:
    """The first item's, and those of any others that would forecast differently."""
    distinct: dict[object, AnalysedSeries] = {}
    for item in items:
        in_view = item.choices[item.shown]
        by_a_model = item.forecast_choice.method == MODEL
        distinct.setdefault(
            (item.forecast_choice, in_view if by_a_model else in_view.horizon), item
        )
    for item in distinct.values():
        try:
            forecasts = item.made_forecasts(job)
        except InputError as error:
            sections[Section.FORECAST].append(Text(str(error)))
            continue
        for section, blocks in forecast_report.forecast_sections(forecasts, wanted, job).items():
            sections[section] += blocks
        yield forecasts


def _settings_blocks(dataset: Dataset, analysis: Analysis, runs: Sequence[Run]) -> Iterator[Block]:
    settings = analysis.settings
    chosen = settings_facts(settings)
    chosen[SETTINGS["transform"].title] = tables.transform_text(analysis.sample)
    if settings.ar_order is None:
        chosen[SETTINGS["ar_order"].title] = f"{analysis.ar_order}, chosen from the data"
    yield facts("Data and settings", origin(dataset) | chosen)
    yield from command_blocks(dataset, [analysis.series], [("test", [settings]), *runs])


def dated_table(item: AnalysedSeries, job: Job) -> Table:
    """The residuals and variance by date: of the tests, of each model and of the backtest."""
    table = tables.series_table(item.analysis)
    try:
        first, *others = models = item.fitted_models(job).fitted
    except InputError as error:
        return replace(table, notes=(sentence("model.no-model", reason=str(error)),))
    more = by_date(first)
    for model, name in zip(others, names_of(models)[1:], strict=True):
        more |= by_date(model, name)
    with suppress(InputError):  # The step Forecast gives the reason.
        basis, _, backtest = item.made_forecasts(job)
        more |= forecast_report.by_date(backtest, basis) if backtest else {}
    cells = zip(table.rows, *more.values(), strict=True)
    rows = tuple(Row.of(*row.cells, *own) for row, *own in cells)
    return replace(table, columns=(*table.columns, *more), rows=rows)
