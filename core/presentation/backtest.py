"""How well each method would have forecast, in words, tables and figures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from core.document.figure import FORECAST, GREY, KERNEL, Figure, Guide, Layer, Mark, Panel
from core.document.table import Cell, Row, Table
from core.forecasting.backtest import Backtest, Score
from core.forecasting.choice import AVERAGE, CONSTANT, PLAIN, WEIGHTED, model_key
from core.model.result import ModelSet
from core.presentation import model_names
from core.presentation.analysis_figures import time_label
from core.presentation.analysis_tables import STARRED
from core.presentation.forecast_steps import size_column
from core.presentation.model_tables import BLANK, check_cell
from core.stats.checks import Check
from core.wording.numbers import percent, window_text
from core.wording.sentences import sentence

# By each method's key.
Names = Mapping[str, str]

_NAMES = {
    AVERAGE: "The average",
    PLAIN: model_names.PLAIN,
    WEIGHTED: "Exponentially weighted",
    CONSTANT: "Constant variance",
}
_THE_MODEL = "The model"
# In turn, for the user's models.
_COLOURS = (0, 3, 4, 5, 6, 7)


def method_names(models: ModelSet | None) -> Names:
    own = model_names.names_of(models.outcomes) if models else []
    if len(own) == 1:
        return _NAMES | {model_key(0): _THE_MODEL}
    return _NAMES | {
        model_key(place): f"{name}, as a model" if name in _NAMES.values() else name
        for place, name in enumerate(own)
    }


def _in_a_sentence(method: str, names: Names) -> str:
    if method in _NAMES:
        return sentence(f"method.{method}")
    return sentence("method.model") if names[method] == _THE_MODEL else f"“{names[method]}”"


def best_in_words(backtest: Backtest, names: Names) -> str:
    """Its lead is over plain GARCH or, if that did best, over the average."""
    best = min(backtest.scores, key=lambda score: score.qlike).method
    other = AVERAGE if best == PLAIN else PLAIN
    gain = backtest.gain_over(best, other)
    kind = "few" if gain is None else "clear" if gain.p_value <= STARRED else "chance"
    return sentence(
        f"backtest.{kind}",
        backtest.series,
        window=len(backtest.rows),
        period=backtest.series.frequency.unit,
        best=_in_a_sentence(best, names),
        other=_in_a_sentence(other, names),
        check=gain and gain.p_value,
    )


def score_of(backtest: Backtest, method: str) -> Score:
    return backtest.scores[backtest.methods.index(method)]


def breaches_in_words(backtest: Backtest, method: str, names: Names) -> str:
    """It names the method, which need not be the one that did best."""
    score, due = score_of(backtest, method), backtest.level * len(backtest.rows)
    if not (score.coverage and score.independence):
        return ""
    kind = "as-due"
    if score.coverage.p_value <= STARRED:
        kind = "too-many" if score.breaches > due else "too-few"
    elif score.independence.p_value <= STARRED:
        kind = "in-runs"
    facts = {"name": _in_a_sentence(method, names), "due": f"{due:,.{int(due < 10)}f}"}
    return sentence(f"breaches.{kind}", count=score.breaches, **facts)


def _p_cell(check: Check | None) -> Cell:
    return check_cell(check) if check else BLANK


def _marking_the_least(cells: list[Cell]) -> list[Cell]:
    least = min(cell.value for cell in cells if cell.value is not None)
    return [replace(cell, is_marked=cell.value == least) for cell in cells]


def _loss_column(losses: list[float]) -> list[Cell]:
    return [Cell.number(loss, ".4f" if abs(loss) < 1e6 else ".3e") for loss in losses]


def _loss_columns(backtest: Backtest) -> dict[str, list[Cell]]:
    scores = backtest.scores
    columns = {
        "QLIKE": _marking_the_least(_loss_column([score.qlike for score in scores])),
        "p-value": [_p_cell(score.gain) for score in scores],
        "Squared error": size_column(np.array([score.mse for score in scores])),
        "QLIKE over the horizon": [BLANK] * len(scores),
        "p-value over the horizon": [_p_cell(score.horizon_gain) for score in scores],
    }
    if len(backtest.horizon_squares):
        columns["QLIKE over the horizon"] = _loss_column([one.horizon_qlike or 0 for one in scores])
    return columns


def _breach_columns(backtest: Backtest) -> dict[str, list[Cell]]:
    scores, n = backtest.scores, len(backtest.rows)
    columns = {
        "Breaches": [Cell.number(score.breaches, ",d") for score in scores],
        "Share, %": [Cell.number(100 * score.breaches / n, ".2f") for score in scores],
        "Kupiec, p": [_p_cell(score.coverage) for score in scores],
        "Christoffersen, p": [_p_cell(score.independence) for score in scores],
    }
    if backtest.law_values_at_risk is not None:
        columns["By its law"] = [Cell.number(score.law_breaches or 0, ",d") for score in scores]
        columns["Its Kupiec, p"] = [_p_cell(score.law_coverage) for score in scores]
    return columns


def _table(
    title: str, backtest: Backtest, names: Names, columns: dict[str, list[Cell]], note: str
) -> Table:
    rows = tuple(
        Row.of(names[method], *cells, key=method)
        for method, *cells in zip(backtest.methods, *columns.values(), strict=True)
    )
    return Table(title, ("Method", *columns), rows, (note,))


def losses_table(backtest: Backtest, names: Names) -> Table:
    """A spreadsheet has the breaches too."""
    title, losses = "How well this would have worked", _loss_columns(backtest)
    method = sentence("backtest.note", span=backtest.observed.span, count=backtest.origins)
    note = " ".join([method, *_on_failures(backtest, names)])
    whole = _table(title, backtest, names, losses | _breach_columns(backtest), note)
    page_form = _table(title, backtest, names, dict(list(losses.items())[:3]), note)
    if len(backtest.horizon_squares):
        horizon = window_text(backtest.horizon, backtest.series.frequency)
        columns = (*page_form.columns, f"QLIKE, {horizon}", "p-value")
        page_form = replace(_table(title, backtest, names, losses, note), columns=columns)
    return replace(whole, page_form=page_form)


def _on_failures(backtest: Backtest, names: Names) -> Iterator[str]:
    for method, count in zip(backtest.methods, backtest.failures.tolist(), strict=True):
        if count:
            kind = "dropped" if method == AVERAGE else "failed"
            yield sentence(
                f"backtest.{kind}",
                count=count,
                name=_in_a_sentence(method, names),
                origins=backtest.origins,
            )
    if backtest.lost_origins:
        yield sentence("backtest.lost", count=backtest.lost_origins)


def breaches_table(backtest: Backtest, names: Names) -> Table:
    title = f"Breaches of the {percent(backtest.level)} value at risk"
    tails = "unlike-tails" if backtest.law_values_at_risk is None else "tails"
    note = f"{sentence('breaches.note')} {sentence(f'breaches.{tails}')}"
    return _table(title, backtest, names, _breach_columns(backtest), note)


def gain_figure(backtest: Backtest, names: Names) -> Figure:
    """A constant variance would dwarf the others, so it has no line."""
    losses, times = (
        dict(zip(backtest.methods, backtest.losses, strict=True)),
        backtest.observed.times,
    )
    colours = {AVERAGE: FORECAST, WEIGHTED: KERNEL}
    own = [method for method in backtest.methods if method not in _NAMES]
    colours |= dict(zip(own, _COLOURS, strict=False))
    layers = tuple(
        Layer(
            Mark.LINE,
            times,
            np.cumsum(losses[PLAIN] - losses[method]),
            names[method],
            colour,
            is_named=True,
        )
        for method, colour in colours.items()
    )
    frequency = backtest.series.frequency
    title = "Gain in QLIKE over plain GARCH, added up"
    panel = Panel(time_label(frequency), "", layers, (Guide(0),), title)
    return Figure("Gain over time", (panel,), sentence("backtest.gain"), frequency=frequency)


def breaches_figure(backtest: Backtest, method: str) -> Figure:
    number, observed = backtest.methods.index(method), backtest.observed
    times, breaches = observed.times, backtest.breaches[number]
    limit = -backtest.values_at_risk[number]
    layers = [
        Layer(Mark.LINE, times, observed.values, "Return", GREY),
        Layer(Mark.LINE, times, limit, "Value at risk", FORECAST, is_named=True),
    ]
    if breaches.any():
        layers.append(
            Layer(Mark.RINGS, times[breaches], observed.values[breaches], "Breach", KERNEL)
        )
    title = f"Returns, and the {percent(backtest.level)} value at risk that was forecast for each"
    panel = Panel(time_label(observed.frequency), "", tuple(layers), title=title)
    return Figure(
        "Breaches over time", (panel,), sentence("breaches.rings"), frequency=observed.frequency
    )


def _p_value(check: Check | None) -> float | None:
    return check.p_value if check else None


def scores_document(backtest: Backtest, names: Names) -> list[dict[str, Any]]:
    return [
        {
            "method": score.method,
            "name": names[score.method],
            "qlike": score.qlike,
            "mse": score.mse,
            "p_value": _p_value(score.gain),
            "horizon_qlike": score.horizon_qlike,
            "horizon_p_value": _p_value(score.horizon_gain),
            "breaches": score.breaches,
            "coverage_p_value": _p_value(score.coverage),
            "independence_p_value": _p_value(score.independence),
            "law_breaches": score.law_breaches,
            "law_coverage_p_value": _p_value(score.law_coverage),
            "failures": failures,
        }
        for score, failures in zip(backtest.scores, backtest.failures.tolist(), strict=True)
    ]


def rows_document(backtest: Backtest) -> list[dict[str, Any]]:
    observed, means = backtest.observed, backtest.means.tolist()
    rows = [
        {"period": observed.period(number), "value": value, "mean": means[number]}
        for number, value in enumerate(observed.values.tolist())
    ]
    for key, by_method in (
        ("variance", backtest.variances),
        ("var", backtest.values_at_risk),
        ("law_var", backtest.law_values_at_risk),
    ):
        if by_method is not None:
            for row, values in zip(rows, by_method.T.tolist(), strict=True):
                row[key] = dict(zip(backtest.methods, values, strict=True))
    return rows
