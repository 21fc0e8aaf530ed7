"""A fitted model as words and JSON; and many of them as a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from core.analysis.set_aside import SetAside
from core.data.series import Series
from core.document.table import Cell, Row, Table
from core.model import findings
from core.model.fit import Fit
from core.model.result import Model, Ranking
from core.presentation import model_tables as tables
from core.presentation.analysis_tables import transform_text
from core.presentation.diagnosis import candidates_table, left_out, left_out_document
from core.presentation.forecast_steps import steps_document
from core.presentation.model_estimates import estimates_table
from core.presentation.model_names import short_name
from core.presentation.preparation import (
    data_notices,
    preparation_document,
    preparation_texts,
    set_aside_texts,
)
from core.wording.equations import equations, symbols_text
from core.wording.numbers import persistence_text
from core.wording.sentences import say
from core.writers.terminal import paragraph, table_text


class Failure(NamedTuple):
    series: Series
    error: str


def describe(model: Model) -> str:
    data = model.fit.data
    span = model.sample.series[int(data.rows[0]) : int(data.rows[-1]) + 1].span
    what = (model.series.label, transform_text(model.sample), data.mean.name)
    return " · ".join([*what, f"{len(data):,} observations, {span}"])


def title_text(model: Model) -> str:
    return say(findings.title(model.fit), model)


def summary_text(model: Model) -> str:
    return " ".join(say(finding, model) for finding in findings.summary(model))


def leverage_text(model: Model) -> str:
    leverage = findings.leverage(model.fit)
    return say(leverage, model) if leverage else ""


def warning_texts(model: Model) -> list[str]:
    on_the_data = (notice.words for notice in data_notices(model.sample))
    return list(dict.fromkeys([*(say(one, model) for one in model.warnings), *on_the_data]))


def allowed_for(model: Model) -> SetAside:
    """What the diagnosis set aside, but for the outliers that the model has after all."""
    data = model.fit.data
    lacking = tuple(t for t in data.set_aside.outliers if t not in data.rows)
    return replace(data.set_aside, outliers=lacking, shocks=())


def on_its_data(model: Model) -> str:
    done = preparation_texts(model.sample)
    return " ".join([*done, *set_aside_texts(allowed_for(model), model.sample)])


def model_text(model: Model) -> str:
    sections = (
        describe(model),
        f"{title_text(model)}\n{paragraph(f'{summary_text(model)} {leverage_text(model)}')}",
        paragraph(on_its_data(model)),
        "\n".join(paragraph(text, "Warning: ") for text in warning_texts(model)),
        "\n".join(paragraph(equation.plain, "  ") for equation in equations(model.fit)),
        paragraph(symbols_text(model.fit, bool(model.sample.adjustment))),
        *(f"{title}\n{table_text(table)}" for title, table in _tables(model)),
    )
    return "\n\n".join(filter(None, sections))


def _tables(model: Model) -> Iterator[tuple[str, Table]]:
    yield "Estimates", estimates_table(model)
    if model.fit.breaks:
        yield "Breaks", tables.regimes_table(model)
    yield "Forecast", tables.forecast_table(model)
    yield "Adequacy", tables.adequacy_table(model)
    if model.comparison and model.comparison.candidates:
        yield "Candidate models", candidates_table(model.comparison)


def fit_document(fit: Fit) -> dict[str, Any]:
    estimates = fit.parameters.items()
    return {
        "scale": fit.level.form.value,
        "dynamics": fit.dynamics.key,
        "arch_lags": fit.dynamics.lags[0],
        "garch_lags": fit.dynamics.lags[1],
        "errors": fit.error_law.key,
        "window": fit.level.window or None,
        "n": len(fit.data),
        "converged": fit.is_converged,
        "loglik": fit.log_likelihood,
        "aic": fit.aic,
        "bic": fit.bic,
        "persistence": fit.persistence,
        "half_life": fit.half_life,
        "parameters": {
            key: {"value": one.value, "se": one.standard_error, "p_value": fit.p_values[key]}
            for key, one in estimates
        },
        "ranges": {key: one.interval for key, one in estimates if one.interval},
    }


def _plain_document(model: Model) -> dict[str, Any]:
    """Scripts look there for each lag and shift of the model's mean. Those that it lacks are 0."""
    document = fit_document(model.plain)
    for key in model.fit.parameters:
        if key.rstrip("0123456789") in ("ar", "shift"):
            document["parameters"].setdefault(key, {"value": 0.0, "se": None, "p_value": None})
    return document


def model_document(model: Model | Failure, ranking: Ranking | None = None) -> dict[str, Any]:
    if isinstance(model, Failure):
        return {"series": model.series.name, "error": model.error}
    fit = model.fit
    compared = {"comparison": ranking_document(ranking, model)} if ranking else {}
    return {
        "series": model.series.name,
        "transform": model.sample.transform.id,
        "preparation": preparation_document(model.sample),
        "ar_order": fit.data.mean.order,
        **fit_document(fit),
        "text": f"{summary_text(model)} {leverage_text(model)}".strip(),
        "breaks": [one._asdict() for one in fit.breaks],
        "forecast": steps_document(model.forecast),
        "forecast_assumes": [say(one, model) for one in model.forecast.assumptions],
        "periods_a_year": model.sample.periods_a_year,
        "arch_left_p_value": fit.arch_left.p_value,
        "correlation_left_p_value": fit.correlation_left.p_value,
        "sign_bias_p_value": fit.sign_bias.joint.p_value,
        "plain_garch": _plain_document(model),
        "left_out": left_out_document(left_out(model.sample, fit.data.rows, fit.data.mean.order)),
        "warnings": warning_texts(model),
        **compared,
    }


def ranking_document(ranking: Ranking, beside: Model) -> list[dict[str, Any]]:
    return [
        {"name": short_name(fit, beside), "sound": is_sound, **fit_document(fit)}
        for _, fit, is_sound in ranking.ranked
    ]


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
                for one in (fit, model.plain)
            ]
            cells.append(", ".join(one.last_period for one in fit.breaks))
        rows.append(Row.of(model.series.label, *cells))
    note = "Plain GARCH is its persistence, on the data as given. A break follows its date."
    table = Table("Models of the variance", columns, tuple(rows), (note,))
    return table.headed_on_a_page(*(name.replace("Swings", "Dynamics") for name in columns))


def models_warnings(models: Sequence[Model | Failure]) -> list[str]:
    return [
        f"{model.series.label}: {text}"
        for model in models
        for text in (warning_texts(model) if isinstance(model, Model) else [model.error])
    ]
