import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

from core.analysis.diagnosis import diagnosed_candidate
from core.analysis.run import analyse
from core.data.periods import Frequency
from core.data.series import Series
from core.derived.regressors import Regressor
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model
from core.presentation import model as shown
from core.presentation.model_figures import quantile_figure
from core.wording.equations import equations
from core.wording.sentences import templates
from tests.helpers import degenerate, garch, mf2_garch, monthly, noise

N, SETTINGS = 600, Settings(transform="none", ar_order=0, tests="diagnosis", draws=19)
T = np.arange(N)
FALLS = np.where(T < 240, 3, 1) * noise(N)
BOTH = np.where(T < 240, 3, 1) * garch(N, 0.3, 0.4)
PLAIN = {"scale": "constant", "dynamics": "garch", "errors": "normal"}


def fitted(data, settings=SETTINGS, **choice):
    series = data if isinstance(data, Series) else monthly(data)
    return fit_model(series, settings, ModelChoice(**choice), Job(), analyse(series, settings))


def spiked(values, at, size=20):
    return np.where(np.arange(len(values)) == at, size, values)


@pytest.mark.parametrize("values", [noise(N), FALLS, garch(N, 0.2, 0.6), BOTH])
def test_by_default_it_is_the_diagnosed_candidate(values):
    candidate, fit = diagnosed_candidate(analyse(monthly(values), SETTINGS)), fitted(values).fit
    assert (fit.level, fit.has_arch) == (candidate.level, candidate.has_arch)


def test_the_diagnosis_chooses_even_where_another_test_decides():
    theirs = fitted(BOTH, replace(SETTINGS, tests="lb-cv-mc")).fit
    assert theirs.parameters == fitted(BOTH).fit.parameters


def test_a_given_break_has_the_closed_form():
    fit = fitted(
        FALLS, replace(SETTINGS, intercept=False), break_after="2009-12", errors="normal"
    ).fit
    deviations = [np.sqrt(np.mean(part**2)) for part in np.split(FALLS, [240])]
    assert fit.long_run[[0, 239, 240]] == pytest.approx(np.take(deviations, [0, 0, 1]))
    assert fit.breaks[0] == ("2009-12", None, None, pytest.approx(deviations[1] / deviations[0]))
    loglik = stats.norm.logpdf(FALLS, scale=np.repeat(deviations, [240, 360])).sum()
    assert (fit.aic, fit.bic) == pytest.approx((4 - 2 * loglik, 2 * np.log(N) - 2 * loglik))


def test_plain_garch_takes_a_break_for_persistence():
    model = fitted(BOTH, dynamics="garch")
    assert model.plain.persistence > 0.95 > 0.85 > model.fit.persistence
    assert model.fit.persistence**model.fit.half_life == pytest.approx(0.5)
    assert "On a constant level, GARCH(1,1) with normal errors would" in shown.summary_text(model)
    assert "fits about as well" in shown.summary_text(fitted(garch(N, 0.3, 0.5), breaks=3))
    for name in ("alpha", "beta"):
        *_, value, error, (low, high) = model.fit.parameters[name]
        assert low <= max(0, value - 1.96 * error) < value + 1.96 * error <= high


@pytest.mark.parametrize("scale", ["constant", "smooth", "breaks"])
@pytest.mark.parametrize("dynamics", ["none", "arch", "garch", "gjr"])
def test_what_is_chosen_is_fitted(scale, dynamics):
    fit = fitted(BOTH, scale=scale, dynamics=dynamics, errors="t").fit
    assert (fit.level.form, fit.dynamics.key, fit.error_law.key) == (scale, dynamics, "t")
    assert fit.is_converged


def test_the_errors_follow_the_tails():
    assert [fitted(garch(N, 0, nu=nu)).fit.error_law.key for nu in (None, 4)] == ["normal", "t"]


def test_the_checks_and_quantiles():
    model = fitted(garch(N, 0.2, nu=5), errors="t")
    errors, points = model.fit.standardised, quantile_figure(model).panels[0].layers[1]
    assert model.fit.arch_left.p_value == pytest.approx(acorr_ljungbox(errors**2, [10]).iloc[0, 1])
    nu = model.fit.parameters["nu"].value
    assert points.x[0] == pytest.approx(stats.t.ppf(0.5 / len(errors), nu) / stats.t.std(nu))
    assert (points.y[0], points.y[-1]) == (errors.min(), errors.max())


def test_the_equations_have_the_estimates():
    fit = fitted(BOTH, replace(SETTINGS, ar_order=1), dynamics="garch", breaks=1).fit
    mean, dynamics, level = (equation.plain for equation in equations(fit))
    assert f"{abs(fit.parameters['ar1'].value):.3g}" in mean
    assert f"{fit.parameters['beta'].value:.3f} g(t−1)" in dynamics
    _, _, _, before, _, fall, _, period = level.split()
    assert period == f"{fit.breaks[0].last_period})"
    ends = [float(before), float(before) - float(fall)]
    assert np.log(fit.paths.long_run[[0, -1]]) == pytest.approx(ends, abs=0.01)


def test_an_error_is_corrected_for_every_model():
    values = spiked(noise(N), 300, size=200)
    for own in ({}, PLAIN):
        model = fitted(values, **own)
        assert len(model.fit.data) == N
        assert np.abs(model.fit.residuals).max() < 5
        (entry,) = shown.model_document(model)["preparation"]
        assert (entry["kind"], entry["first_period"]) == ("error", "2015-01")


@pytest.mark.parametrize("order", [0, 2])
def test_a_crash_that_the_test_sets_aside_drives_the_forecast(order):
    calm = garch(n := 2_000, 0.1, 0.8)
    settings = replace(SETTINGS, ar_order=order)
    before, after = (fitted(values, settings) for values in (calm, spiked(calm, n - 2, size=-14)))
    assert after.comparison.set_aside.outliers == (n - 2,)
    assert len(after.fit.data) == n - order
    assert after.forecast.variances.variance[0] > 5 * before.forecast.variances.variance[0]


def test_a_real_shock_does_not_blur_the_date_of_a_break():
    (change,) = fitted(spiked(FALLS, 500, size=40)).fit.breaks
    assert "2008" < change.earliest <= "2009-12" <= change.latest < "2012"


def test_the_long_run_level_is_the_one_that_the_forecast_tends_to():
    model = fitted(garch(N, 0.2, 0.7), horizon=1_000, **PLAIN)
    far_ahead = model.forecast.variances.variance[-1] ** 0.5
    assert model.fit.long_run == pytest.approx(far_ahead)
    assert f"standard deviation of {far_ahead:.3g}" in shown.summary_text(model)
    explosive = troubled("explosive-constant")
    assert np.isnan(explosive.fit.long_run).all()
    assert "no long-run level" in shown.summary_text(explosive)


@pytest.mark.parametrize("seed", range(8))
def test_the_automatic_model_is_stationary_and_near_the_data(seed):
    model = fitted(garch(1_500, 0.2, 0.795, seed=seed, nu=2.6))
    fit, (variance, lower, upper) = model.fit, model.forecast.variances
    assert fit.persistence < 1
    assert np.mean(fit.long_run**2) <= 1.5**2 * np.mean(fit.residuals**2)
    assert np.all((lower <= variance) & (variance <= upper))


def test_a_short_sample_that_calms_down_has_a_break_and_a_calm_forecast():
    model = fitted(np.r_[300 * noise(13), noise(23, 1)])
    assert model.fit.breaks[0].earliest <= "1991-01" <= model.fit.breaks[0].latest
    assert model.forecast.variances.variance[0] < 300**2 / 20


@pytest.mark.parametrize("seed", range(12))
def test_weak_garch_has_no_wild_range_one_step_ahead(seed):
    variance, _, upper = fitted(garch(750, 0.05, 0.85, seed=seed), **PLAIN).forecast.variances
    assert upper[0] < 1.5 * variance[0]


@pytest.mark.parametrize(
    ("values", "choice"),
    [
        (np.r_[np.zeros(30), noise(30)], {"scale": "breaks", "dynamics": "garch"}),
        (np.where(noise(300) > 1, 0.25, 0), {"scale": "smooth", "dynamics": "gjr", "errors": "t"}),
    ],
)
def test_a_degenerate_fit_gets_one_sentence_and_no_estimates(values, choice):
    with pytest.raises(InputError, match=r"cannot be fitted, because .*; choose a simpler"):
        fitted(values, **choice)


@pytest.mark.parametrize("trend", [10 + 0.137 * T, 100 * 1.004**T, (T / 9) ** 2])
def test_a_rounded_trend_has_nothing_to_fit(trend):
    with pytest.raises(InputError, match="smooth trend and its rounding"):
        fitted(trend.round(2), replace(SETTINGS, transform="diff"))
    assert fitted((trend + noise(N) / 50).round(2), replace(SETTINGS, transform="diff"))


@pytest.mark.parametrize("settings", [SETTINGS, replace(SETTINGS, seasonal_variance=True)])
def test_a_season_carries_on_into_the_forecast(settings):
    values = np.where(T % 12 == 2, 4, 1) * noise(N)
    model = fitted(values, settings, errors="normal")
    assert model.forecast.periods[np.argmax(model.forecast.variances.variance)] == "2040-03"
    assert model.forecast.variances.variance.max() == pytest.approx(16, rel=0.4)
    loglik = stats.norm.logpdf(model.fit.residuals, scale=model.fit.volatility).sum()
    assert model.fit.log_likelihood == pytest.approx(loglik)
    assert model.fit.residuals == pytest.approx(values - model.fit.parameters["mu"].value)


def test_the_forecast_holds_the_last_level():
    model = fitted(FALLS, horizon=3)
    assert model.forecast.variances.variance == pytest.approx([model.fit.long_run[-1] ** 2] * 3)


DAYS = np.busday_offset("2020-01-06", T)


@pytest.mark.parametrize(
    ("name", "times", "frequency", "following", "a_year"),
    [
        ("return", DAYS, "daily", ("2022-04-25", "2022-04-26"), 252),
        ("return", DAYS[0] + T, "daily", ("2021-08-28", "2021-08-29"), 365),
        ("x", DAYS[0] + 7 * T, "weekly", ("2031-07-07", "2031-07-14"), None),
        ("x", np.datetime64("1850-01") + 3 * T, "quarterly", ("2000Q1", "2000Q2"), None),
        ("x", DAYS[0] + T**2 // 9 + T, "irregular", (None, None), None),
        ("x", T + 1, "undated", ("601", "602"), None),
    ],
)
def test_future_dates_and_annualising(name, times, frequency, following, a_year):
    times = times if frequency == "undated" else times.astype("datetime64[s]")
    model = fitted(Series(name, noise(N), times, Frequency(frequency)), horizon=2)
    assert model.forecast.periods == following
    assert shown.model_document(model)["periods_a_year"] == a_year


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ({"breaks": 2, "scale": "smooth"}, "has no breaks"),
        ({"breaks": 2, "break_after": "1995"}, "both by number and by date"),
        ({"breaks": 12}, "room for only"),
        ({"break_after": "2050"}, "under 10 values"),
        ({"break_after": ("1995-01", "1995-04")}, "under 10 values"),
        ({"break_after": "soon"}, "not a period"),
        ({"horizon": 0}, "whole number"),
    ],
)
def test_an_impossible_choice_gets_one_sentence(choice, cause):
    with pytest.raises(InputError, match=cause):
        fitted(noise(120), **choice)


def alternating(n):
    """Small shocks follow large ones, which is the opposite of ARCH."""
    return noise(n) * np.resize([3, 1], n)


def with_g(step, n=N):
    values, g = noise(n), 1.0
    for t in range(1, n):
        g = step(g, values[t - 1])
        values[t] *= g**0.5
    return values


def regressor(values):
    return [Regressor.of(monthly(values, "w"))]


TROUBLES = {
    "too-short": (noise(35), {}),
    "too-coarse": (np.where(noise(N, 1) > 0.5, noise(N), 0), {}),
    "as-given": (spiked(noise(N), 300), PLAIN),
    "not-converged": (np.r_[noise(300), np.zeros(300)], {**PLAIN, "errors": "t"}),
    "no-reaction": (alternating(N), {**PLAIN, "dynamics": "arch"}),
    "only-falls": (
        with_g(lambda g, u: 1 + 0.8 * u**2 if u < 0 else 1 / (1 + u)),
        {"dynamics": "gjr"},
    ),
    "only-rises": (
        -with_g(lambda g, u: 1 + 0.8 * u**2 if u < 0 else 1 / (1 + u)),
        {"dynamics": "gjr"},
    ),
    "no-memory": (with_g(lambda g, u: max(0.2, 1 + 0.5 * u**2 - 0.4 * g)), PLAIN),
    "no-constant": (noise(N) * np.exp(-T / 60), PLAIN),
    "heavy-tails": (garch(N, 0, nu=2.2), {**PLAIN, "dynamics": "none", "errors": "t"}),
    "normal-tails": (np.sin(T**2), {"errors": "t"}),
    "explosive-constant": (noise(N) * np.exp(T / 60), PLAIN),
    "explosive": (noise(N) * np.exp(T / 30), {"break_after": "1991", "dynamics": "garch"}),
    "arch-unmodelled": (garch(N, 0.4), {"dynamics": "none"}),
    "arch-left": (FALLS, {**PLAIN, "dynamics": "arch"}),
    "few": (garch(150, 0.4), PLAIN),
    "ends-early": (np.where(T < N - 9, noise(N), 0), {}),
    "ends-at-a-gap": (monthly(noise(N))[np.delete(T, N - 2)], {}),
    "idle-lags": (garch(N, 0.3, 0.4), {**PLAIN, "arch_lags": 6}),
    "still-level": (alternating(N), {"scale": "moving", "dynamics": "none"}),
    "unbounded-level": (noise(N) * np.exp(T / 60), {"scale": "moving", "dynamics": "none"}),
    "held-level": (mf2_garch(3_000, 1, window=12, lambdas=(0.001, 0.3, 0.71)), {}),
    "not-invertible": (np.diff(noise(N)), {**PLAIN, "dynamics": "none", "ma": 1}),
    "negative-variance": (
        np.where((T >= 120) & (T < 150), 0.85 ** (T % 120), 1) * garch(N, 0.1, 0.85),
        {**PLAIN, "variance_regressor": regressor(1.0 * ((T >= 120) & (T < 123)))},
    ),
    "ends-with-a-regressor": (noise(N), {"variance_regressor": regressor(noise(N - 3, 1) ** 2)}),
    "held": (with_g(lambda g, u: 1 + 1.6 * u**2), {}),
    "held-tails": (np.random.default_rng(0).standard_t(1.5, N), {}),
    "next-best": (degenerate(np.random.default_rng(97)), {}),
}


@cache
def troubled(kind):
    values, choice = TROUBLES[kind]
    return fitted(values, replace(SETTINGS, ar_order=int(kind == "ends-at-a-gap")), **choice)


def test_every_trouble_has_its_case_and_a_sound_fit_has_none():
    # The parts in the catalogue all word their own bounds; tests/core/parts has one that does not.
    # The other needs two models, as in test_family.py.
    assert {f"trouble.{k}" for k in (*TROUBLES, "on-a-bound", "same-rows")} == {
        k for k in templates() if k.startswith("trouble.")
    }
    assert fitted(BOTH).warnings == fitted(garch(N, 0.2, 0.6), **PLAIN).warnings == ()


@pytest.mark.parametrize("kind", TROUBLES)
def test_a_trouble_is_one_sentence_with_its_remedy(kind):
    assert f"trouble.{kind}" in [one.kind for one in troubled(kind).warnings]
    sentence = templates()[f"trouble.{kind}"]
    assert "; " in sentence
    assert ". " not in sentence
    json.dumps(shown.model_document(troubled(kind)), allow_nan=False)


@pytest.mark.parametrize(
    ("kind", "without"),
    [
        ("not-converged", {"mu", "omega", "alpha", "beta", "nu"}),
        ("no-reaction", {"omega", "alpha"}),
        ("only-falls", {"alpha"}),
        ("no-memory", {"beta"}),
        ("normal-tails", {"nu"}),
    ],
)
def test_a_meaningless_standard_error_is_left_out(kind, without):
    assert without <= {
        key for key, one in troubled(kind).fit.parameters.items() if one.standard_error is None
    }


@pytest.mark.filterwarnings("error")
def test_no_degenerate_series_gives_a_nan():
    choices, done = ({}, PLAIN, {"breaks": 1, "dynamics": "gjr", "errors": "t"}), 0
    for seed in range(90):
        try:
            model = fitted(degenerate(np.random.default_rng(seed)), **choices[seed % 3])
            json.dumps(shown.model_document(model), allow_nan=False)
        except InputError:
            continue
        done += 1
        assert not {"nan", "inf", "-inf"} & set(shown.model_text(model).split())
    assert done > 60
