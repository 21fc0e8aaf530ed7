import json
import shlex
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tvgui
from core.cli.main import run
from core.document.report import Style, Text
from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting import methods
from core.forecasting.choice import ForecastChoice
from core.forecasting.run import forecast_series
from core.jobs import Job
from core.model.choice import PLAIN_GARCH, ModelChoice
from core.parts.egarch import EGARCH
from core.presentation.analysis_report import dated_table
from core.presentation.forecast_page import forecast_page
from core.presentation.forecast_report import forecast_document, forecast_text
from core.project.items import AnalysisItem
from core.project.project import Project
from core.reading.read import read_file
from tests.core.project.test_version_3 import reopened
from tests.helpers import degenerate, garch, monthly, noise, report_of, words_of, write_csv

N, T = 600, np.arange(600)
RAW = {"transform": "none", "draws": 19}
SETTINGS = Settings(**RAW)
RETURNS = 0.1 + garch(N, 0.08, 0.75, gamma=0.15, nu=7)
# With all that a forecast must learn from the past: a trend, a lag, a calendar and a break.
BUSY = (
    0.002 * T
    + np.convolve(np.where(T % 12 == 2, 4, 1) * np.where(T < 150, 2, 1) * RETURNS, [1, 0.5])[:N]
)


def made(values, settings=SETTINGS, model=None, name="returns", **choice):
    choice = ForecastChoice(**({"method": "model"} if model else {}) | choice)
    return forecast_series(monthly(values, name), settings, choice, [model or ModelChoice()], Job())


@cache
def usual():
    return made(RETURNS)


def text_of(result):
    return " ".join(result.summary().split())


@pytest.mark.parametrize("model", [ModelChoice(), ModelChoice(dynamics="egarch", ma=1, breaks=1)])
def test_nothing_after_an_origin_shapes_its_forecast(model):
    settings, changed = (
        replace(SETTINGS, trend=True),
        np.where(T >= 410, 50 * noise(N, 7) + 9, BUSY),
    )
    before, after = (made(values, settings, model).backtest for values in (BUSY, changed))
    known = before.rows <= 410
    assert "model" in before.methods
    assert np.array_equal(before.means[known], after.means[known])
    for name in ("variances", "values_at_risk", "law_values_at_risk"):
        assert np.array_equal(getattr(before, name)[:, known], getattr(after, name)[:, known])
    assert np.all(after.variances[0, known.sum() + 1] > 10 * before.variances[0, known.sum() + 1])


def test_the_backtest_starts_with_the_forecast_that_would_have_been_made():
    backtest = made(BUSY, backtest_from="2020-01").backtest
    then = made(BUSY, replace(SETTINGS, end="2019-12")).outlook
    assert backtest.observed.period(0) == then.forecast.periods[0] == "2020-01"
    assert backtest.variances[0, 0] == pytest.approx(then.forecast.variances.variance[0])
    assert backtest.values_at_risk[0, 0] == pytest.approx(then.risk.var)
    assert then.later_residuals[0] == pytest.approx(BUSY[360] - backtest.means[0])


def test_the_yardsticks_are_what_they_are_called():
    settings = replace(SETTINGS, ar_order=0)
    backtest = made(RETURNS, settings, backtest_from="2030-01").backtest
    variances = dict(zip(backtest.methods, backtest.variances, strict=True))
    textbook = {"scale": "constant", "dynamics": "garch", "errors": "normal", "ar_order": 0}
    plain = tvgui.fit(RETURNS[:480], **RAW, **textbook)
    assert variances["garch"][0] == pytest.approx(plain.forecast().variance[1])
    at_risk = 2.326348 * variances["garch"] ** 0.5 - plain.params["mu"]
    assert backtest.law_values_at_risk[1] == pytest.approx(at_risk)
    squares = pd.Series(RETURNS - backtest.means[0]) ** 2
    assert variances["constant"] == pytest.approx(squares[:480].mean())
    weighted = squares.ewm(alpha=0.03, adjust=False).mean()
    assert variances["ewma"] == pytest.approx(weighted[479:-1].to_numpy(), rel=1e-5)


def test_the_scores_follow_from_the_rows():
    document = forecast_document(usual())["backtest"]
    rows = pd.json_normalize(document["rows"])
    squares = (rows.value - rows["mean"]) ** 2
    for score in document["methods"]:
        variances, at_risk = (rows[f"{key}.{score['method']}"] for key in ("variance", "var"))
        assert score["qlike"] == pytest.approx(np.mean(np.log(variances) + squares / variances))
        assert score["mse"] == pytest.approx(np.mean((squares - variances) ** 2))
        assert score["breaches"] == np.sum(rows.value < -at_risk)
        assert score["law_breaches"] == np.sum(rows.value < -rows[f"law_var.{score['method']}"])
        assert (score["p_value"] is None) == (score["method"] == "garch")


def test_a_crash_yesterday_raises_todays_forecast():
    crashed = made(np.append(RETURNS[:-1], -25)).outlook
    assert (
        crashed.forecast.variances.variance[0] > 20 * usual().outlook.forecast.variances.variance[0]
    )
    assert crashed.risk.var > 4 * usual().outlook.risk.var


def test_a_calendar_pattern_carries_into_it():
    forecasts = made(BUSY)
    variances = forecasts.outlook.forecast.variances.variance
    assert variances[2] > 6 * np.delete(variances, 2).max()
    assert "vary from" in forecast_page(forecasts).answer.headline
    assert "differs by calendar month" in forecast_page(forecasts).answer.remark


def test_a_method_that_fails_drops_out_and_is_counted(monkeypatch):
    def failing(origin, dynamics, *others, fitted=methods._fitted):
        if dynamics == EGARCH:
            raise np.linalg.LinAlgError
        return fitted(origin, dynamics, *others)

    monkeypatch.setattr(methods, "_fitted", failing)
    monkeypatch.setattr(methods, "plain_garch", lambda *_: None)
    forecasts = made(RETURNS)
    backtest, text = forecasts.backtest, " ".join(forecast_text(forecasts).split())
    assert backtest.failures.tolist() == [backtest.origins, backtest.origins, 0, 0]
    assert np.array_equal(backtest.variances[1], backtest.variances[2])
    assert "7 methods, 1 could not be fitted" in text
    assert "plain GARCH failed" in text


def test_a_short_series_gets_a_simple_forecast_and_says_so():
    found = tvgui.forecast(3 * noise(60), **RAW)
    assert found.backtest() is found.backtest_rows() is None
    assert found.to_frame().variance.to_numpy() == pytest.approx(9, rel=0.3)
    assert "too short for GARCH or a backtest" in found.warnings[0]


def test_the_risk_of_independent_normal_returns():
    found = tvgui.forecast(
        0.2 + 2 * noise(5_000),
        **RAW,
        scale="constant",
        dynamics="none",
        errors="normal",
        horizon=9,
        risk_level=0.05,
    )
    _, var, es, horizon_var, horizon_es, *_ = found.risk
    quantile = stats.norm.ppf(0.95)
    shortfall = stats.norm.pdf(quantile) / 0.05
    assert [var, es] == pytest.approx([2 * quantile - 0.2, 2 * shortfall - 0.2], rel=0.08)
    assert [horizon_var, horizon_es] == pytest.approx(
        [6 * quantile - 1.8, 6 * shortfall - 1.8], rel=0.08
    )


def test_the_risk_has_the_tails_of_the_residuals_and_the_memory_of_the_mean():
    skewed = 1 - np.random.default_rng(0).exponential(size=3_000)
    assert tvgui.forecast(skewed, **RAW).risk.var == pytest.approx(-np.log(0.01) - 1, rel=0.15)
    persistent = np.convolve(noise(3_000), 0.5 ** np.arange(40))[:3_000]
    persistent[-1] = 0
    risk = tvgui.forecast(persistent, **RAW, ar_order=1, scale="constant", dynamics="none").risk
    weights = np.cumsum(0.5 ** np.arange(20))
    assert risk.horizon_var == pytest.approx(2.326 * np.linalg.norm(weights), rel=0.1)


def test_a_named_model_gives_its_own_forecast():
    choice = {"dynamics": "gjr", "errors": "t", "horizon": 7}
    found = tvgui.forecast(RETURNS, **RAW, **choice)
    assert found.to_frame().equals(tvgui.fit(RETURNS, **RAW, **choice).forecast())
    assert (found.method, found.backtest().index[-1]) == ("model", "model")
    assert tvgui.forecast(RETURNS, **RAW, horizon=7).method == "average"


def test_an_event_or_a_break_that_lies_ahead_of_an_origin_is_left_out_there():
    months = pd.period_range("1990-01", periods=N, freq="M")
    late = {"variance_regressor": "during(2030, 2031)", "mean_regressor": "after(2033)"}
    found = tvgui.forecast(
        pd.Series(RETURNS, months), **RAW, **late, dynamics="egarch", break_after="2025-06"
    )
    assert not found.backtest().failures["model"]
    assert len(found.backtest_rows()) == 360


def test_it_tells_what_then_happened():
    values = np.where(T >= 500, 5, 1) * noise(N)
    forecasts = made(values, replace(SETTINGS, end="2031-08", ar_order=0), name="x")
    assert forecasts.outlook.later_residuals == pytest.approx(values[500:512], abs=0.1)
    assert (
        "In fact, volatility over the next 12 months was " in forecast_page(forecasts).answer.remark
    )
    assert "In fact" not in forecast_page(usual()).answer.remark


def test_it_tells_whether_an_undecided_diagnosis_matters():
    told = set()
    for seed in range(12):
        forecasts = made(garch(300, 0.08, 0.9, seed=seed), backtest_from="2014")
        finding = forecasts.outlook.explanations
        assert bool(finding) == bool(forecasts.basis.analysis.verdict.rival)
        if finding:
            ratio = finding.facts["first"] / finding.facts["second"]
            assert finding.kind.endswith("alike") == (1 / 1.1 <= ratio <= 1.1)
            assert "cannot tell" in forecast_page(forecasts).answer.remark
            told.add(finding.kind)
    assert len(told) == 2


def test_only_returns_are_told_what_could_be_lost():
    questions = (
        forecast_page(one).answer.replies[0].question
        for one in (usual(), made(RETURNS, name="output"))
    )
    assert list(questions) == ["What could be lost?", "What comes next?"]


@pytest.mark.parametrize("start", ["1991", "2100", "soon"])
def test_a_start_that_leaves_no_backtest_gets_one_sentence(start):
    with pytest.raises(InputError, match=f"“{start}”"):
        made(RETURNS, backtest_from=start)


@pytest.mark.parametrize("factor", [1e-8, 1e8])
def test_the_units_need_no_care(factor):
    scaled = made(factor * RETURNS)
    assert scaled.backtest.variances / factor**2 == pytest.approx(
        usual().backtest.variances, rel=1e-4
    )
    assert scaled.outlook.risk.es / factor == pytest.approx(usual().outlook.risk.es, rel=1e-4)


@pytest.mark.filterwarnings("error")
def test_no_degenerate_series_gives_a_nan():
    done = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        values = np.concatenate([degenerate(rng) for _ in range(1 + seed % 3)])
        try:
            forecasts = made(values, method="average" if seed % 2 else "auto")
        except InputError:
            continue
        done += 1
        json.dumps(forecast_document(forecasts), allow_nan=False)
        assert not {"nan", "inf", "-inf"} & set(forecast_text(forecasts).split())
    assert done > 25


def test_the_command_line_forecasts_many_series(tmp_path, capsys):
    path = write_csv(tmp_path / "a.csv", returns=RETURNS, flat=np.ones(N))
    flags = ["--all-series", "--from", "2030-01", "--risk-level", "0.05", "--horizon", "3"]
    assert run(["forecast", str(path), *flags, "--json"], None) == 0
    first, second = json.loads(capsys.readouterr().out)["forecasts"]
    assert (first["method"], first["risk"]["level"], len(first["forecast"])) == ("average", 0.05, 3)
    assert first["backtest"]["rows"][0]["period"] == "2030-01"
    assert "constant" in second["error"]


@pytest.fixture
def item(tmp_path):
    dataset = read_file(write_csv(tmp_path / "a.csv", returns=RETURNS))
    item = AnalysisItem(
        dataset,
        dataset.series[0],
        settings=SETTINGS,
        choices=(ModelChoice(), PLAIN_GARCH.changed(dynamics="gjr")),
        shown=1,
        forecast_choice=ForecastChoice(method="model", backtest_from="2025", risk_level=0.025),
    ).completed(Job())
    basis = item.forecasting
    return item.with_outlook(basis.outlook(Job())).with_backtest(basis.backtest(Job()))


def test_a_project_keeps_it_as_it_was_shown(item, monkeypatch):
    monkeypatch.setattr(methods, "average", None)
    (back,) = reopened(Project.of(item)).selection
    assert forecast_document(back.current_forecasts) == forecast_document(item.current_forecasts)
    assert replace(back, forecast_choice=ForecastChoice()).current_forecasts is None


def test_it_reaches_the_export_by_date_and_a_report_whose_command_repeats_it(
    item, tmp_path, monkeypatch, capsys
):
    forecasts, table = item.current_forecasts, dated_table(item.analysed, Job())
    column = table.columns.index("Backtest: variance, The average")
    values = [row.cells[column].value for row in table.rows]
    assert values == [None] * 420 + forecasts.backtest.variances[0].tolist()
    blocks = report_of(item, sections="all").blocks
    assert all(
        words in words_of(blocks)
        for words in ("Gain over time", "Risk, at the 2.5% level", "Kupiec, P. H.")
    )
    *_, command = (one.words for one in blocks if isinstance(one, Text) and one.style is Style.CODE)
    words = shlex.split(command.replace("\\\n", ""))
    monkeypatch.chdir(tmp_path)
    assert run([*words[words.index("forecast") :], "--json"], None) == 0
    (again,) = json.loads(capsys.readouterr().out)["forecasts"]
    assert again["risk"] == forecast_document(forecasts)["risk"]
