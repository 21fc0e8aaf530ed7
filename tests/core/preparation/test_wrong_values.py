"""A typo or a split changes no step's figures, and a real move is never taken for one."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tvgui
from core.engine.settings import Settings
from core.preparation.sample import sample_of
from core.reading.read import read_file
from resources import ROOT
from tests.core.preparation.raw_series import raw_series
from tests.helpers import garch, monthly, noise


def daily_prices(seed):
    returns = 1.5 * garch(900, 0.1, 0.8, seed=seed, nu=8)
    return pd.Series(60 * np.exp(returns.cumsum() / 100), pd.bdate_range("2015", periods=900))


def monthly_totals(seed):
    series = raw_series(seed=seed, working_day=1, easter=4, alpha=0.3)
    return pd.Series(series.values, pd.DatetimeIndex(series.times))


def spoiled(clean, rng):
    """With a typo or a split anywhere but in the last rows, in other units, under another name."""
    values, at = clean.to_numpy(copy=True), int(rng.integers(5, len(clean) - 10))
    if rng.random() < 0.5:
        values[at] *= rng.choice([-1, 0.01, 0.1, 10, 100])
    else:
        values[at:] /= rng.choice([2, 3, 4, 10, 1000])
    name = rng.choice(["Retail turnover", "Sales", "x", "VALUE"])
    return pd.Series(values * 10.0 ** rng.integers(-3, 7), clean.index, name=name)


def figures_of_each_step(series):
    described, tested = tvgui.describe(series, draws=19), tvgui.analyse(series, draws=19)
    model, forecast = tvgui.fit(series, draws=19), tvgui.forecast(series, draws=19)
    told = [
        [entry.text for entry in one.preparation] for one in (described, tested, model, forecast)
    ]
    assert told[1:] == told[:-1]
    return {
        "sd": described.sd,
        "kurtosis": described.kurtosis,
        "size before the break": tested.break_test.sd_before,
        "size after the break": tested.break_test.sd_after,
        "fitted volatility": model.to_frame().volatility.mean(),
        "the model's forecast": model.forecast().variance.iloc[0] ** 0.5,
        "forecast": forecast.to_frame().variance.iloc[-1] ** 0.5,
        "value at risk": forecast.risk.var,
    }, (tested.transform, tested.verdict.arch)


@pytest.mark.parametrize("seed", range(1, 7))
@pytest.mark.parametrize("make", [daily_prices, monthly_totals])
def test_no_steps_figures_move_by_over_a_tenth(make, seed):
    clean = make(seed)
    expected, answers = figures_of_each_step(clean)
    found, same_answers = figures_of_each_step(spoiled(clean, np.random.default_rng(seed)))
    assert found == pytest.approx(expected, rel=0.1)
    assert same_answers == answers


def with_moves(*moves, at=150):
    returns = noise(300)
    returns[at : at + len(moves)] = moves
    return monthly(100 * np.exp(returns.cumsum() / 100))


@pytest.mark.parametrize(
    "moves",
    [(-25,), (-64, 41, -12, 9, 14), (-69, -9, 7, 6, -8), (12, -14, -60, 45, 10), (-88,)],
    ids=[
        "a crash",
        "with a rebound",
        "by half, with turbulence",
        "amid turmoil",
        "by no round ratio",
    ],
)
def test_a_real_move_stays(moves):
    assert sample_of(with_moves(*moves), Settings()).repairs == ()


def test_the_defence_of_a_currency_stays():
    rate = np.repeat(10 + np.round(2 * noise(60).cumsum()) / 4, 5)
    rate[150] += 25
    assert sample_of(monthly(rate), Settings()).repairs == ()


def test_no_value_of_the_examples_is_corrected_but_for_the_new_definition_of_m1():
    """The Treasury bill rate fell to a tenth in 2008Q4, whatever it is called."""
    corrected = [
        (path.name, correction.facts["first"])
        for path in sorted((ROOT / "examples").glob("*.csv"))
        for series in read_file(path).series
        for correction in sample_of(replace(series, name="x"), Settings()).corrections
    ]
    assert corrected == [("M1SL.csv", "2020-05")]


@pytest.mark.parametrize("moves", [(), (2.5, -2.5)], ids=["a quiet month", "a lively one"])
def test_a_slipped_decimal_point_is_put_back_exactly(moves):
    series = with_moves(*moves, at=99)
    original = series.values[99] = round(series.values[99], 2)
    series.values[99] *= 100
    assert sample_of(series, Settings()).source.values[99] == original


def test_a_dropped_digit_is_not_taken_for_a_slipped_point():
    series = with_moves()
    original = series.values[99]
    series.values[99] *= 0.103
    assert sample_of(series, Settings()).source.values[99] == pytest.approx(original, rel=0.015)


@pytest.mark.parametrize("factor", [-1, 1.5])
def test_a_wrong_value_is_found_among_seasons_that_have_changed_much(factor):
    series = raw_series(evolution=2.5)
    original = series.values[280]
    series.values[280] *= factor
    assert sample_of(series, Settings()).source.values[280] == pytest.approx(original, rel=0.1)


def test_the_newest_value_is_asked_about_on_every_step():
    clean = monthly_totals(1)
    series = clean.mask(clean.index == clean.index[-1], 1.6 * clean)
    for step in (tvgui.describe, tvgui.analyse, tvgui.fit, tvgui.forecast):
        assert any("an error, or real?" in text for text in step(series, draws=19).warnings)
    assert not tvgui.describe(series, keep="2023-12", draws=19).warnings


def test_the_oil_price_with_a_typo_or_a_split(shared):
    def forecast(name):
        (series,) = tvgui.read(shared / f"data/faults/oil_{name}.csv").values()
        return tvgui.forecast(series).to_frame().variance.to_numpy()

    assert forecast("typo") == pytest.approx(forecast("clean"))
    assert forecast("split") == pytest.approx(forecast("clean"), rel=0.01)


def test_no_devaluation_or_end_of_a_hyperinflation_is_corrected(shared):
    """Venezuela's bolívar did lose six zeros in 2021."""
    corrected = {
        path.stem
        for path in (shared / "data/national").glob("*.csv")
        if sample_of(read_file(path).series[0], Settings()).corrections
    }
    assert corrected == {"fx_Venezuela"}


def test_the_crash_of_april_2020_is_real(shared):
    (brent,) = tvgui.read(shared / "data/returns/brent-daily.csv").values()
    assert sample_of(brent, Settings()).corrections == []
