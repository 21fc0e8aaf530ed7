"""Losses are true losses, and a forecast knows nothing of its own date."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tvgui
from core.data.periods import Frequency
from core.data.returns import Returns, kind_of_returns
from core.data.series import Series
from core.derived.regressors import Regressor
from core.engine.settings import Settings
from core.forecasting.forecaster import Forecaster
from core.forecasting.risk import simulated_values
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.forward import surprises_of
from core.model.run import fit_model
from tests.helpers import garch, monthly, noise

N = 1_200
DAYS = pd.bdate_range("2015-01-05", periods=N)
QUICK = {"draws": 19}
STEADY = {"scale": "constant", "dynamics": "none", "errors": "normal", "ar_order": 0}
Z = stats.norm.ppf((np.random.default_rng(0).permutation(1_000) + 1) / 1_001)


def daily(values, name="Return"):
    return pd.Series(values, DAYS[: len(values)], name=name)


def series_of(values, name="x", rows=slice(None)):
    times = DAYS[: len(values)].to_numpy().astype("datetime64[s]")
    return Series(name, np.asarray(values, float), times, Frequency.DAILY)[rows]


def text_of(result):
    return " ".join(result.summary().split())


def test_a_log_return_is_worded_as_the_loss_that_it_is():
    prices = daily(100 * np.exp(np.cumsum(np.append(0, 0.08 * Z))), "Close")
    found = tvgui.forecast(prices, **QUICK, **STEADY, horizon=100)
    risk = found.risk
    assert risk.horizon_var == pytest.approx(2.326 * 80, rel=0.1)
    for fall, loss in ((risk.var, risk.loss), (risk.horizon_var, risk.horizon_loss)):
        assert loss == pytest.approx(100 * (1 - np.exp(-fall / 100)))
        assert f"losing over {loss:.1f}%" in text_of(found)
    assert risk.shortfall == pytest.approx(100 * np.mean(1 - np.exp(0.08 * np.sort(Z)[:10])), 1e-3)
    assert risk.horizon_loss < risk.horizon_shortfall < 100


@pytest.mark.parametrize("unit", [1, 100])
def test_simple_returns_compound_in_either_unit(unit):
    risk = tvgui.forecast(daily(unit * 0.05 * Z), **QUICK, **STEADY, horizon=100).risk
    growth = np.log1p(0.05 * Z)
    quantile = 100 * growth.mean() - 2.326 * 10 * growth.std()
    assert risk.loss == pytest.approx(100 / unit * risk.var, rel=1e-3)
    assert risk.horizon_loss == pytest.approx(100 * (1 - np.exp(quantile)), rel=0.04)


def test_what_is_no_return_has_no_loss():
    risk = tvgui.forecast(monthly(noise(150), "orders").values + 5, **QUICK).risk
    assert (risk.loss, risk.shortfall, risk.horizon_loss, risk.horizon_shortfall) == (None,) * 4


@pytest.mark.parametrize(
    ("name", "size", "kind"),
    [
        ("Return", 0.01, Returns(False, 1)),
        ("Return", 0.06, Returns(False, 1)),
        ("Return", 0.3, Returns(False, 100)),
        ("Return, %", 0.05, Returns(False, 100)),
        ("log_return", 0.01, Returns(True, 1)),
        ("LogRet", 1.5, Returns(True, 100)),
    ],
)
def test_the_kind_of_returns(name, size, kind):
    assert kind_of_returns(series_of(size * Z, name)) == kind


@pytest.mark.parametrize(
    ("name", "values", "of_a_month"),
    [
        ("Return", Z, lambda days: 100 * (np.prod(1 + days / 100) - 1)),
        ("log return", Z, np.sum),
        ("Mkt-RF", Z, lambda days: 100 * (np.prod(1 + days / 100) - 1)),
        ("Close", 500 + np.cumsum(Z), lambda days: days[-1]),
        ("Squared return", Z**2, np.mean),
        ("Gross return", 1 + Z / 100, np.mean),
        ("Rate", 5 + np.cumsum(Z) / 50, np.mean),
    ],
)
def test_returns_are_not_averaged_unless_told(tmp_path, name, values, of_a_month):
    daily(values, name).rename_axis("Date").to_csv(path := tmp_path / "days.csv")
    february = daily(values)["2015-02"].to_numpy()

    def first_month(**keywords):
        return list(tvgui.read(path, **keywords).values())[-1].values[0]

    assert first_month(frequency="monthly") == pytest.approx(of_a_month(february))
    assert first_month(define=f"m = monthly([{name}])") == pytest.approx(of_a_month(february))
    assert first_month(frequency="monthly", aggregate="mean") == pytest.approx(february.mean())


@pytest.mark.parametrize(
    ("formula", "of_a_month"),
    [
        ("Return^2", lambda days: np.mean(days**2)),
        ("log(abs(Return))", lambda days: np.mean(np.log(np.abs(days)))),
        ("log(1 + Return / 100)", lambda days: np.sum(np.log1p(days / 100))),
    ],
)
def test_a_formula_of_returns_is_judged_by_its_own_values(tmp_path, formula, of_a_month):
    daily(Z).rename_axis("Date").to_csv(path := tmp_path / "days.csv")
    made = tvgui.read(path, define=f"m = monthly({formula})")["m"]
    assert made.values[0] == pytest.approx(of_a_month(daily(Z)["2015-02"].to_numpy()))


def test_every_method_is_judged_with_both_kinds_of_tails():
    found = tvgui.forecast(daily(garch(N, 0.05, 0.9, nu=4)), **QUICK, dynamics="garch", errors="t")
    rows = found.backtest_rows()

    def quantiles(key, method):
        return (rows[f"{key}.{method}"] + rows["mean"]) / rows[f"variance.{method}"] ** 0.5

    for method in ("average", "ewma", "constant"):
        assert quantiles("law_var", method).to_numpy() == pytest.approx(2.326348)
    # The 1% quantile of a standardised t is 2.65 at ν = 4, and the row's mean is not the model's.
    assert quantiles("law_var", "model").mean() == pytest.approx(2.65, abs=0.1)
    assert quantiles("var", "garch").mean() == pytest.approx(quantiles("var", "ewma").mean(), 0.1)
    assert "With the model, the value at risk" in text_of(found)


@pytest.mark.parametrize("part", ["mean_regressor", "variance_regressor"])
def test_a_regressors_own_day_shapes_no_forecast(part):
    other = np.abs(noise(400, 1)) + 0.5
    values = daily(other * noise(400) + other)
    before, after = (
        tvgui.forecast(values, **QUICK, **STEADY | {"dynamics": "egarch", part: daily(x, "x")})
        for x in (other, np.where(np.arange(400) >= 330, 3 * other, other))
    )
    rows, changed = before.backtest_rows(), after.backtest_rows()
    assert rows[: DAYS[330]].equals(changed[: DAYS[330]])
    assert not rows[: DAYS[331]].equals(changed[: DAYS[331]])
    assert any("not known in advance" in warning for warning in before.warnings)


def test_the_risk_has_that_of_a_regressor_in_the_mean():
    market = daily(1.5 * Z, "Market")
    risk = tvgui.forecast(daily(market + 0.3 * noise(1_000)), **QUICK, mean_regressor=market).risk
    assert risk.var == pytest.approx(2.326 * np.hypot(1.5, 0.3), rel=0.12)
    model = tvgui.fit(daily(market + 0.3 * noise(1_000)), **QUICK, mean_regressor=market)
    assert "the part that “Market” leaves unexplained" in text_of(model)


def test_a_delayed_regressor_gives_the_model_that_its_lag_would(tmp_path):
    sizes = np.exp(noise(700, 1) / 2)
    frame = pd.DataFrame({"y": daily(sizes * garch(700, 0.1, 0.8)), "x": daily(sizes)})
    frame.rename_axis("Date").to_csv(path := tmp_path / "both.csv")
    keywords = {**QUICK, "start": "2015-01-06", "backtest_from": "2017-09"}
    delayed, lagged = (
        tvgui.forecast(tvgui.read(path)["y"], **keywords, variance_regressor=formula)
        for formula in ("x", "lag(x, 1)")
    )
    assert delayed.to_frame().variance[1] == pytest.approx(lagged.to_frame().variance[1], 1e-4)


@pytest.mark.parametrize(
    ("formula", "values", "is_known"),
    [
        ("x", Z, False),
        ("diff(x)", Z, False),
        ("lag(x, 1) + x", Z, False),
        ("log(abs(lag(x, 2)))", Z, True),
        ("x", DAYS.day_of_week[:1_000] == 0, True),
        ("x", np.arange(1_000), True),
    ],
)
def test_what_is_known_in_advance(formula, values, is_known):
    count = len(formula.split("x")) - 1
    regressor = Regressor(formula, sources=(series_of(values),) * count)
    assert regressor.as_foreseen.is_delayed != is_known


def test_a_lagged_regressor_strays_only_once_it_is_unknown():
    persistent = series_of(np.convolve(noise(N), 0.6 ** np.arange(50))[:N])
    regressor, future = Regressor("lag(x, 1)", sources=(persistent,)), persistent.times[-3:]
    strays = surprises_of(regressor, persistent[1:-3], future, 20_000, np.random.default_rng(0))
    assert strays.std(axis=0) == pytest.approx([0, 1, np.hypot(1, 0.6)], rel=0.05)


def test_a_regressor_is_carried_over_its_holidays_but_not_over_a_gap():
    every_day, is_open = series_of(Z), np.delete(np.arange(1_000), [500, *range(700, 740)])
    level = 20 + np.cumsum(Z) / 10

    def on(formula, values, name="x"):
        return Regressor(formula, sources=(series_of(values, name, is_open),)).on(every_day)

    assert on("lag(x, 1)", level)[500:502].tolist() == [level[499]] * 2
    assert on("diff(x)", level)[500:502].tolist() == [0, level[501] - level[499]]
    assert on("Return", Z, "Return")[499:501].tolist() == [Z[499], 0]
    assert np.isnan(on("x", level)[700:740]).all()


@pytest.mark.parametrize(("in_mean", "power"), [("sd", 1), ("variance", 2)])
def test_the_paths_follow_the_equation_of_the_mean(in_mean, power):
    shocks = garch(500, 0.2, 0.6)
    values = 1 + np.convolve(shocks, [1, 0.6, 0.1])[:500]
    settings = Settings(transform="none", ar_order=1, seasonal=False, **QUICK)
    choice = ModelChoice(scale="constant", dynamics="garch", ma=1, in_mean=in_mean)
    fit = fit_model(monthly(values), settings, choice, Job()).fit
    mu, phi, theta, premium = (fit.parameters[k].value for k in ("mu", "ar1", "ma1", "in_mean"))
    deviations, residuals = np.array([[2.0, 3.0]]), np.array([[-1.5, 0.7]])
    times = monthly(np.zeros(502)).times[500:]
    (path,) = simulated_values(
        Forecaster.of_a_fit(fit, fit.data), times, deviations, residuals, None
    )
    first = mu + phi * values[-1] + theta * fit.residuals[-1] + premium * 2**power - 1.5
    assert path == pytest.approx([first, mu + phi * first - theta * 1.5 + premium * 3**power + 0.7])
    assert min(abs(theta), abs(premium)) > 1e-3


def test_a_hyperinflation_is_forgotten():
    values = np.where((np.arange(450) > 30) & (np.arange(450) < 90), 2e4, 1) * noise(450)
    found = tvgui.forecast(monthly(values), **QUICK, transform="none", ar_order=0, intercept=False)
    assert np.sqrt(found.to_frame().variance.to_numpy()) == pytest.approx(1, abs=0.5)


def test_a_crash_is_forgotten_within_years_and_a_peg_may_still_end():
    def forecast(values):
        keywords = {"transform": "none", "ar_order": 0, "seasonal": False, "set_aside": False}
        return tvgui.forecast(monthly(values), **QUICK, **keywords).to_frame().variance[1] ** 0.5

    crashed = noise(400)
    crashed[350:354] = [-40, -70, 60, 30]
    assert forecast(crashed) < 2
    assert forecast(np.where(np.arange(400) < 340, 1, 1e-4) * noise(400)) > 0.1


def test_a_wild_egarch_has_a_smooth_forecast_that_no_seed_changes():
    errors, values, log_variance = np.random.default_rng(0).standard_t(4, 700) / 1.41, [], 0.0
    for error in errors:
        values.append(error * np.exp(log_variance / 2))
        log_variance = 1.2 * (abs(error) - 0.8) + 0.88 * log_variance
    choice = ModelChoice(scale="constant", dynamics="egarch", errors="normal")
    settings = Settings(transform="none", ar_order=0, set_aside=False, seasonal=False)
    first, second = (
        fit_model(monthly(values), replace(settings, seed=seed), choice, Job()).forecast
        for seed in (1, 2)
    )
    assert np.array_equal(first.variances.variance, second.variances.variance)
    assert np.abs(np.diff(np.log(first.variances.variance))[2:]).max() < 0.4


def test_the_default_ranges_hold_the_true_variance_of_garch():
    held = np.zeros(2)
    for seed in range(30):
        errors, variances = noise(501, seed), np.ones(501)
        for t in range(500):
            variances[t + 1] = 0.02 + (0.08 * errors[t] ** 2 + 0.9) * variances[t]
        values = (errors * variances**0.5)[:500]
        forecasts = (
            tvgui.fit(values, **QUICK, horizon=1).forecast(),
            tvgui.forecast(values, **QUICK, horizon=1, backtest_from="500").to_frame(),
        )
        held += [one.lower[1] <= variances[500] <= one.upper[1] for one in forecasts]
    assert held.min() >= 25
