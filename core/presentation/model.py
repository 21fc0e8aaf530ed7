"""A fitted model as words, JSON and a report; and many of them as a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import Any, NamedTuple

from core.analysis.settings import Settings
from core.data.series import Series
from core.document.figure import Figure
from core.document.report import Block, Report, Style, Text, heading
from core.document.table import Cell, Row, Table
from core.model import findings
from core.model.choice import MODEL_OPTIONS, ModelChoice
from core.model.fit import Fit
from core.model.result import Model
from core.presentation import model_figures as figures
from core.presentation import model_tables as tables
from core.presentation.analysis_tables import transform_text
from core.presentation.diagnosis import candidates_table, left_out, left_out_document
from core.presentation.provenance import closing, facts, origin
from core.reading.dataset import Dataset
from core.wording.equations import equations
from core.wording.numbers import persistence_text
from core.wording.sentences import say, sentence
from core.writers.terminal import paragraph, table_text


class Side(Enum):
    """What is shown of a model, each with its title and what it is about."""

    ESTIMATES = "Estimates", "The parameters, beside those of plain GARCH"
    BREAKS = "Breaks", "When the variance changed, and by how much"
    FORECAST = "Forecast", "The volatility to come"
    ADEQUACY = "Adequacy", "Is any ARCH left, and do the errors have the assumed shape?"
    RIVALS = "Rivals", "The competing accounts, ranked"

    def __init__(self, title: str, about: str) -> None:
        self.title, self.about = title, about


class SideContent(NamedTuple):
    table: Table | None
    figure: Figure | None = None


class Failure(NamedTuple):
    series: Series
    error: str


def sides(model: Model) -> dict[Side, SideContent]:
    comparison = model.comparison
    rivals = candidates_table(comparison) if comparison and comparison.candidates else None
    return {
        Side.ESTIMATES: SideContent(
            tables.estimates_table(model), figures.volatility_figure(model)
        ),
        Side.BREAKS: SideContent(tables.regimes_table(model) if model.fit.breaks else None),
        Side.FORECAST: SideContent(tables.forecast_table(model), figures.forecast_figure(model)),
        Side.ADEQUACY: SideContent(tables.adequacy_table(model), figures.quantile_figure(model)),
        Side.RIVALS: SideContent(rivals),
    }


def describe(model: Model) -> str:
    data = model.fit.data
    span = model.sample.series[int(data.rows[0]) : int(data.rows[-1]) + 1].span
    what = (model.series.label, transform_text(model.sample), f"AR({data.mean.order})")
    return " · ".join([*what, f"{len(data):,} observations, {span}"])


def title_text(model: Model) -> str:
    return say(findings.title(model.fit), model)


def summary_text(model: Model) -> str:
    return " ".join(say(finding, model) for finding in findings.summary(model))


def warning_texts(model: Model) -> list[str]:
    return [say(one, model) for one in (*model.warnings, *findings.about_its_data(model))]


def model_text(model: Model) -> str:
    sections = (
        describe(model),
        f"{title_text(model)}\n{paragraph(summary_text(model))}",
        "\n".join(paragraph(text, "Warning: ") for text in warning_texts(model)),
        "\n".join(paragraph(line, "  ") for line in equations(model.fit)),
        *(
            f"{side.title}\n{table_text(content.table)}"
            for side, content in sides(model).items()
            if content.table
        ),
    )
    return "\n\n".join(filter(None, sections))


def _fit_document(fit: Fit) -> dict[str, Any]:
    estimates = fit.parameters.items()
    return {
        "scale": fit.level.form.value,
        "dynamics": fit.dynamics.key,
        "errors": fit.error_law.key,
        "converged": fit.is_converged,
        "loglik": fit.log_likelihood,
        "aic": fit.aic,
        "bic": fit.bic,
        "persistence": fit.persistence,
        "half_life": fit.half_life,
        "parameters": {
            key: {"value": one.value, "se": one.standard_error} for key, one in estimates
        },
        "ranges": {key: one.interval for key, one in estimates if one.interval},
    }


def forecast_document(model: Model) -> list[dict[str, Any]]:
    steps = zip(
        model.forecast.periods, *(own.tolist() for own in model.forecast.variances), strict=True
    )
    keys = ("period", "variance", "lower", "upper")
    return [{"step": k, **dict(zip(keys, own, strict=True))} for k, own in enumerate(steps, 1)]


def model_document(model: Model | Failure) -> dict[str, Any]:
    if isinstance(model, Failure):
        return {"series": model.series.name, "error": model.error}
    fit = model.fit
    return {
        "series": model.series.name,
        "transform": model.sample.transform.id,
        "n": len(fit.data),
        "ar_order": fit.data.mean.order,
        **_fit_document(fit),
        "text": summary_text(model),
        "breaks": [one._asdict() for one in fit.breaks],
        "forecast": forecast_document(model),
        "periods_a_year": model.periods_a_year,
        "arch_left_p_value": fit.arch_left.p_value,
        "plain_garch": _fit_document(model.plain or fit),
        "left_out": left_out_document(left_out(model.sample, fit.data.rows, fit.data.mean.order)),
        "warnings": warning_texts(model),
    }


def model_blocks(model: Model, warnings: Sequence[str], has_rivals: bool) -> Iterator[Block]:
    yield Text(title_text(model), Style.LEAD)
    yield Text(summary_text(model))
    yield from (Text(text, Style.BULLET) for text in warnings)
    yield from (Text(line, Style.CODE) for line in equations(model.fit))
    for side, content in sides(model).items():
        if has_rivals or side is not Side.RIVALS:
            yield from filter(None, (content.table, content.figure))
    yield Text(sentence("model.method", n=len(model.fit.data)))


def _ending(
    dataset: Dataset, series: list[Series], settings: Settings, choice: ModelChoice
) -> tuple[Block, ...]:
    chosen = {own.title: own.shown(getattr(choice, name)) for name, own in MODEL_OPTIONS.items()}
    return (
        heading("Data and settings"),
        facts("Data and settings", origin(dataset) | chosen),
        *closing(dataset, series, settings, choice, command="model"),
    )


def model_report(dataset: Dataset, settings: Settings, model: Model) -> Report:
    blocks = (
        *model_blocks(model, warning_texts(model), has_rivals=True),
        *_ending(dataset, [model.series], settings, model.choice),
    )
    return Report(f"Model of the variance: {model.series.label}", describe(model), blocks)


def models_table(models: Sequence[Model | Failure]) -> Table:
    columns = ("Series", "n", "Level", "Swings", "Errors", "Persistence", "Plain GARCH", "Breaks")
    rows = []
    for model in models:
        cells: list[Cell | str] = ["", "not fitted", *[""] * 5]
        if isinstance(model, Model):
            fit = model.fit
            cells = [Cell.number(len(fit.data), ",d"), fit.level.form]
            cells += [fit.dynamics.key, fit.error_law.key]
            cells += [
                Cell(persistence_text(one.persistence), one.persistence)
                if one.persistence and one.is_converged
                else ""
                for one in (fit, model.plain or fit)
            ]
            cells.append(", ".join(one.last_period for one in fit.breaks))
        rows.append(Row.of(model.series.label, *cells))
    note = "Plain GARCH is the persistence under a constant level. A break follows its date."
    return Table("Models of the variance", columns, tuple(rows), (note,))


def models_warnings(models: Sequence[Model | Failure]) -> list[str]:
    return [
        f"{model.series.label}: {text}"
        for model in models
        for text in (warning_texts(model) if isinstance(model, Model) else [model.error])
    ]


def models_report(
    dataset: Dataset, settings: Settings, choice: ModelChoice, models: Sequence[Model | Failure]
) -> Report:
    table, warnings = models_table(models), models_warnings(models)
    blocks = (
        table,
        *[heading("Warnings")] * bool(warnings),
        *(Text(warning, Style.BULLET) for warning in warnings),
        *_ending(dataset, [model.series for model in models], settings, choice),
    )
    return Report(table.title, dataset.source.name, blocks)
