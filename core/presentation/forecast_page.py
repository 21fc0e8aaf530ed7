"""The step Forecast: the volatility to come, its risk, and how well that would have worked."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

from core.arrays import root_mean_square
from core.document.figure import FORECAST
from core.document.page import Answer, Detail, Notice, Page, Reply
from core.document.report import Block
from core.document.table import Cell, Row, Table
from core.errors import InputError
from core.forecasting.backtest import Backtest
from core.forecasting.methods import FEWEST_FOR_GARCH
from core.forecasting.outlook import Outlook
from core.forecasting.risk import LOSSES
from core.forecasting.run import Forecasting, Forecasts
from core.model.forward import Forecast
from core.preparation.sample import Sample
from core.presentation import backtest as tried
from core.presentation import forecast_steps as steps
from core.presentation.model_names import model_name, names_of
from core.presentation.model_page import model_notices
from core.presentation.model_tables import size_cell
from core.presentation.preparation import (
    data_notices,
    with_preparation,
)
from core.text import capitalised
from core.wording.numbers import percent, size_text, window_text
from core.wording.sentences import say, sentence

# The troubles of a model that bear on its forecast.
_BEARING = (
    "not-",
    "explosive",
    "no-constant",
    "negative-",
    "unbounded-",
    "ends-",
    "too-",
    "regressor-",
)
_ALL_BUT_THE_WHOLE = 99.9


def forecast_page(forecasts: Forecasts, pending: str = "") -> Page:
    """`pending` is “waiting” or “stopped”, if the backtest is not there yet."""
    basis, outlook, backtest = forecasts
    sample, names = basis.analysis.sample, tried.method_names(basis.models)
    first_table = risk_table(forecasts) if sample.returns else main_steps_table(forecasts)
    cards: list[tuple[Block, ...]] = [(fan_figure(forecasts),), (first_table,)]
    if backtest:
        cards.append((tried.losses_table(backtest, names), tried.gain_figure(backtest, names)))
    if backtest and sample.returns:
        figure = tried.breaches_figure(backtest, basis.method)
        cards.append((tried.breaches_table(backtest, names), figure))
    details = [Detail("steps", "Every step", lambda _: [steps_table(forecasts)], outlook)]
    if basis.models:
        details.append(
            Detail(
                "models", "Each model’s own forecast", lambda _: _own_forecasts(basis), basis.models
            )
        )
    return Page(forecast_answer(forecasts, pending), tuple(cards), tuple(details), first_titled=1)


def forecast_answer(forecasts: Forecasts, pending: str = "") -> Answer:
    basis, outlook, backtest = forecasts
    sample, model = basis.analysis.sample, basis.model
    headline = steps.headline(outlook.forecast, sample)
    if sample.returns:
        first = Reply("What could be lost?", _risk_in_words(forecasts), FORECAST)
    else:
        first = Reply("What comes next?", steps.next_in_words(outlook.forecast, sample), FORECAST)
    record = sentence(f"backtest.{pending}") if pending else _record_in_words(basis, backtest)
    remark = " ".join(_remarks(forecasts))
    method = sentence("method.several")
    if model:
        method = sentence("method.model") if _delayed(outlook) else model_name(model.fit)
    assumed = method_in_words(forecasts)
    answer = Answer(
        f"{basis.analysis.series.label} · {sample.transform.plain_label} · {method}",
        headline,
        (first, Reply("Would it have worked?", record)),
        remark,
        tuple(_notices(basis, outlook)),
        prose=(" ".join(filter(None, (f"{headline}.", first.words, assumed, remark, record))),),
    )
    return with_preparation(answer, sample)


def _delayed(outlook: Outlook) -> list[str]:
    """The names of the regressors that it has from a step before."""
    return [one.facts["name"] for one in outlook.warnings if one.kind == "outlook.delayed"]


def method_in_words(forecasts: Forecasts) -> str:
    basis = forecasts.basis
    if model := basis.model:
        if _delayed(forecasts.outlook):
            return sentence("forecast.by-a-refit")
        name = sentence("forecast.by-a-model", name=model_name(model.fit))
        return f"{name} {steps.method_of(model)}"
    is_simple = len(basis.analysis.sample.series) < FEWEST_FOR_GARCH
    return sentence("forecast.by-a-simple-average" if is_simple else "forecast.by-the-average")


def _risk_in_words(forecasts: Forecasts) -> str:
    risk, sample = forecasts.outlook.risk, forecasts.basis.analysis.sample
    horizon = len(forecasts.outlook.forecast.times)
    if risk.var <= 0:
        return sentence("risk.none", level=risk.level, period=sample.series.frequency.unit)
    losses = {name: f"{_loss_text(getattr(risk, name))}%" for name in LOSSES}
    facts = {
        "level": risk.level,
        "period": sample.series.frequency.unit,
        "window": horizon,
        **losses,
    }
    words = [sentence("risk.next", sample.series, **facts)]
    if horizon > 1 and (risk.horizon_loss or 0) > 0:
        words.append(sentence("risk.horizon", sample.series, **facts))
    return " ".join(words)


def _loss_text(loss: float) -> str:
    """With more digits where three would round it up to the whole position."""
    return size_text(loss, 3) if loss < _ALL_BUT_THE_WHOLE else f"{math.floor(100 * loss) / 100:g}"


def _record_in_words(basis: Forecasting, backtest: Backtest | None) -> str:
    if not backtest:
        is_short = len(basis.analysis.sample.series) < FEWEST_FOR_GARCH
        return sentence("backtest.too-short" if is_short else "backtest.none")
    names = tried.method_names(basis.models)
    words = [tried.best_in_words(backtest, names)]
    if basis.analysis.sample.returns:
        words.append(tried.breaches_in_words(backtest, basis.method, names))
    return " ".join(filter(None, words))


def _remarks(forecasts: Forecasts) -> Iterator[str]:
    outlook, sample = forecasts.outlook, forecasts.basis.analysis.sample

    def quoted(volatility: float) -> str:
        return steps.volatility_in_words(volatility, sample) + steps.by_the_year(sample)

    if not forecasts.basis.model:
        yield from (say(one, sample.series) for one in outlook.forecast.assumptions)
    if count := len(outlook.later_residuals):
        expected = math.sqrt(outlook.forecast.variances.variance[:count].mean())
        found = root_mean_square(outlook.later_residuals)
        yield sentence(
            "outlook.happened",
            sample.series,
            window=count,
            found=quoted(found),
            expected=quoted(expected),
        )
    if finding := outlook.explanations:
        sizes = {name: quoted(finding.facts[name]) for name in ("first", "second")}
        yield sentence(finding.kind, **{**finding.facts, **sizes})


def _notices(basis: Forecasting, outlook: Outlook) -> Iterator[Notice]:
    yield from data_notices(basis.analysis.sample)
    if model := basis.model:
        for notice in model_notices(model, model.warnings):
            if notice.kind.partition(".")[2].startswith(_BEARING):
                yield notice
        for assumption in outlook.forecast.assumptions:
            if assumption.facts["name"] not in _delayed(outlook):
                yield Notice(assumption.kind, say(assumption, model))
    of_risk = outlook.risk_warnings if basis.analysis.sample.returns else ()
    for warning in (*outlook.warnings, *of_risk):
        yield Notice(warning.kind, say(warning, basis.analysis))


def fan_figure(forecasts: Forecasts) -> Block:
    outlook = forecasts.outlook
    past, later = (
        (outlook.past_times, outlook.past_volatility),
        (outlook.later_times, outlook.later_residuals),
    )
    return steps.fan_figure(outlook.forecast, forecasts.basis.analysis.sample, past, later)


def steps_table(forecasts: Forecasts) -> Table:
    basis = forecasts.basis
    return steps.steps_table(
        forecasts.outlook.forecast, basis.analysis.sample, method_in_words(forecasts)
    )


def main_steps_table(forecasts: Forecasts) -> Table:
    basis = forecasts.basis
    return steps.main_steps_table(
        forecasts.outlook.forecast, basis.analysis.sample, method_in_words(forecasts)
    )


def risk_table(forecasts: Forecasts) -> Table:
    sample, risk = forecasts.basis.analysis.sample, forecasts.outlook.risk
    variances, frequency = forecasts.outlook.forecast.variances.variance, sample.series.frequency
    spans = {
        1: (risk.loss, risk.shortfall),
        len(variances): (risk.horizon_loss, risk.horizon_shortfall),
    }
    to_per_cent = (sample.to_per_cent or 1) * steps.yearly_factor(sample)
    rows = tuple(
        Row.of(
            capitalised(f"the next {window_text(count, frequency).removeprefix('1 ')}"),
            size_cell(to_per_cent * math.sqrt(variances[:count].mean()), 3),
            *(Cell(_loss_text(loss or 0), loss) for loss in losses),
        )
        for count, losses in spans.items()
    )
    volatility = f"Volatility{steps.by_the_year(sample)}, %"
    columns = ("Over", volatility, "Value at risk, %", "Expected shortfall, %")
    note = " ".join(filter(None, [sentence("risk.note", n=risk.errors), _returns_in_words(sample)]))
    return Table(f"Risk, at the {percent(risk.level)} level", columns, rows, (note,))


def _returns_in_words(sample: Sample) -> str:
    """What the file's own returns are taken for. Those that a transform made leave no doubt."""
    if not sample.returns or sample.transform.id != "none":
        return ""
    kind = "log" if sample.returns.are_logs else "simple"
    return sentence(f"risk.{kind}-{'fractions' if sample.returns.whole == 1 else 'per-cent'}")


def _own_forecasts(basis: Forecasting) -> list[Block]:
    assert basis.models
    named: list[tuple[str, Forecast]] = []
    for model, name in zip(basis.models.fitted, names_of(basis.models.fitted), strict=True):
        with suppress(InputError):  # One that explodes has no column.
            named.append((name, model.forecast))
    return [steps.side_by_side_steps(named, basis.analysis.sample)] if named else []
