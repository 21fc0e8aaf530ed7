"""What fitted models give a report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.analysis.result import Analysis
from core.data.series import Series
from core.document.page import Page
from core.document.report import Block, Style, Text
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.model import findings
from core.model.choice import MODEL_OPTIONS, Comparing, ModelChoice
from core.model.forward import history_before
from core.model.result import Model, ModelSet
from core.presentation import forecast_steps as steps
from core.presentation.model import (
    Failure,
    leverage_text,
    models_table,
    models_warnings,
    on_its_data,
)
from core.presentation.model_names import names_of
from core.presentation.model_page import (
    comparison_tables,
    comparison_text,
    equation_blocks,
    model_answer,
    model_page,
)
from core.presentation.preparation import (
    data_notices,
)
from core.presentation.provenance import Run, command_blocks, facts, origin
from core.presentation.report import Chapter, Section, Sections
from core.reading.dataset import Dataset
from core.wording.methods import methods_of_the_model, methods_of_the_preparation
from core.wording.sentences import sentence


def detail_blocks(page: Page, job: Job) -> list[Block]:
    return [block for detail in page.details for block in detail.blocks(job)]


def model_sections(
    models: ModelSet, shown: int, analysis: Analysis | None, wanted: Sections, job: Job
) -> dict[Section, list[Block]]:
    """The model that is `shown` has its figures, and the others their equations."""
    outcome = models.outcomes[shown]
    model = outcome if isinstance(outcome, Model) else models.fitted[0]
    # A lone model's curve says no more than its sentence on leverage, and pages are few.
    page = model_page(model, analysis, models, folds_news_impact=len(models.fitted) == 1)
    sections = {Section.MODEL: list(_model_blocks(page, model, models, analysis))}
    if Section.DETAILS in wanted:
        sections[Section.DETAILS] = detail_blocks(page, job)
    return sections


def _own_forecast(model: Model) -> list[Block]:
    try:
        forecast, sample, fit = model.forecast, model.sample, model.fit
    except InputError as error:
        return [Text(str(error))]
    method, past = steps.method_of(model), history_before(forecast)
    words = (f"{steps.headline(forecast, sample)}.", steps.next_in_words(forecast, sample), method)
    return [
        Text(" ".join(words)),
        steps.fan_figure(forecast, sample, (fit.data.times[past], fit.volatility[past])),
        steps.main_steps_table(forecast, sample, method),
    ]


def _model_blocks(
    page: Page, model: Model, models: ModelSet, analysis: Analysis | None
) -> Iterator[Block]:
    if comparison := comparison_text(models):
        yield Text(comparison)
    compared = len(list(comparison_tables(models)))
    yield from (block for card in page.cards[:compared] for block in card)
    if not analysis and (done := on_its_data(model)):
        yield Text(done)
    # The section on the tests has the warnings on the data.
    told = {notice.words for notice in data_notices(model.sample)} if analysis else set()
    own = replace(page, cards=page.cards[compared:])
    if len(models.fitted) == 1:
        notices = tuple(notice for notice in page.answer.notices if notice.words not in told)
        yield from replace(own, answer=replace(page.answer, notices=notices)).printed()
        return
    for other, name in zip(models.fitted, names_of(models.fitted), strict=True):
        answer = model_answer(other, analysis)
        notices = tuple(notice for notice in answer.notices if notice.words not in told)
        told.update(notice.words for notice in notices)
        cards = own.cards
        if other is not model:  # The table has all else.
            cards = (tuple(equation_blocks(other)),)
            answer = replace(answer, prose=tuple(filter(None, [leverage_text(other)])))
        yield Text(name, Style.LEAD)
        yield from Page(replace(answer, notices=notices), cards).printed()


def summed_up(models: Sequence[Model]) -> str:
    if len(models) > 1:
        return sentence("model.several", count=len(models))
    return sentence("model.summed-up", **findings.title(models[0].fit).facts)


def _choice_facts(choice: ModelChoice) -> dict[str, str]:
    shown = {option: getattr(choice, name) for name, option in MODEL_OPTIONS.items()}
    return {option.title: option.shown(value) for option, value in shown.items()}


def model_runs(settings: Settings, models: ModelSet) -> list[Run]:
    """A command for each. None can make the rows that one model's regressors cost another."""
    fitted = models.fitted
    if len(fitted) > 1 and any(one.kind == "warning.regressor-dates" for one in fitted[0].warnings):
        return [("model", None)]
    is_as_given = any(choice.is_textbook for choice in models.choices)
    # The flag that keeps outliers in would undo these too.
    is_prepared = fitted[0].sample.corrections or fitted[0].sample.lockdowns
    if is_as_given and is_prepared and not all(choice.is_textbook for choice in models.choices):
        return [("model", None)]
    runs: list[Run] = []
    for model in fitted:
        is_forced = is_as_given and not model.choice.is_textbook
        own = replace(settings, set_aside=False) if is_forced else settings
        runs.append(("model", [own, model.choice, Comparing(bool(models.ranking) and not runs)]))
    return runs


def _settings_blocks(
    dataset: Dataset, choice: ModelChoice, series: Sequence[Series], runs: Sequence[Run]
) -> list[Block]:
    return [
        facts("Data and settings", origin(dataset) | _choice_facts(choice)),
        *command_blocks(dataset, series, runs),
    ]


def model_chapter(
    dataset: Dataset, settings: Settings, models: ModelSet, job: Job, wanted: Sections
) -> Chapter:
    """On models that come without tests."""
    model = models.fitted[0]
    sections = model_sections(models, 0, None, wanted, job) if Section.MODEL in wanted else {}
    if Section.FORECAST in wanted:
        sections[Section.FORECAST] = _own_forecast(model)
    if Section.SETTINGS in wanted:
        runs = model_runs(settings, models)
        sections[Section.SETTINGS] = _settings_blocks(dataset, model.choice, [model.series], runs)
    sample = model.sample
    return Chapter(
        f"A model of the variance of {model.series.label}",
        f"{dataset.source.name}: {sample.transform.label}, {sample.source.span}",
        summed_up(models.fitted),
        sections=sections,
        methods={
            "preparation": list(methods_of_the_preparation(sample)),
            "model": [said for one in models.fitted for said in methods_of_the_model(one.fit)],
        },
    )


def models_chapter(
    dataset: Dataset,
    settings: Settings,
    choice: ModelChoice,
    models: Sequence[Model | Failure],
    wanted: Sections,
) -> Chapter:
    table, sections = models_table(models), {}
    if Section.SETTINGS in wanted:
        series, runs = [model.series for model in models], [("model", (settings, choice))]
        sections[Section.SETTINGS] = _settings_blocks(dataset, choice, series, runs)
    warnings = [Text(warning, Style.BULLET) for warning in models_warnings(models)]
    samples = (model.sample for model in models if isinstance(model, Model))
    methods = {
        "preparation": list(methods_of_the_preparation(*samples)),
        "model": [sentence("methods.estimation")],
    }
    return Chapter(table.title, dataset.source.name, "", [table, *warnings], sections, methods)
