"""The models beyond GARCH(1,1): against `arch`, in their combinations, and side by side."""

import json
from functools import cache

import numpy as np
import pytest
import statsmodels.api as sm
from arch import arch_model
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

import tvgui
from core.analysis.run import analyse
from core.document.equation import Equation
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.model import findings
from core.model.choice import PLAIN_GARCH, ModelChoice
from core.model.result import Unfitted
from core.model.run import fit_model, fit_models
from core.parts.catalogue import DYNAMICS
from core.presentation.model import model_document
from core.presentation.model_estimates import estimates_table, journal_table
from core.presentation.model_figures import news_impact_figure
from core.presentation.model_names import names_of
from core.presentation.model_page import comparison_text, model_page
from core.wording.equations import equations
from tests.helpers import garch, mf2_garch, monthly, noise, words_of

N = 1_500
VALUES = 0.1 + garch(N, 0.06, 0.75, gamma=0.2, nu=7)
SETTINGS = Settings(transform="none", ar_order=0, tests="diagnosis", draws=19)
HALTED = np.repeat([3, 1], 300) * garch(600, 0.3, 0.4)
HALTED[100:130] = 0


def fitted(values=VALUES, scale="constant", errors="normal", **choice):
    choice = ModelChoice(scale=scale, errors=errors, **choice)
    return fit_model(monthly(values), SETTINGS, choice, Job())


@cache
def side_by_side(*choices, compare=False):
    series = monthly(HALTED)
    return fit_models(series, SETTINGS, choices, Job(), analyse(series, SETTINGS), compare)


@pytest.mark.parametrize(
    ("choice", "theirs"),
    [
        ({"dynamics": "arch", "arch_lags": 3}, {"p": 3, "q": 0}),
        ({"dynamics": "gjr", "arch_lags": 2}, {"p": 2, "o": 1}),
        ({"garch_lags": 2}, {"q": 2}),
        ({"dynamics": "egarch"}, {"vol": "EGARCH", "o": 1}),
        ({"dynamics": "aparch"}, {"vol": "APARCH", "o": 1}),
    ],
)
@pytest.mark.parametrize("errors", ["normal", "t", "ged"])
def test_it_is_the_fit_of_arch_but_for_the_start(choice, theirs, errors):
    model = fitted(errors=errors, **choice)
    other = arch_model(VALUES, dist=errors, **theirs).fit(disp="off", tol=1e-12)
    fit, estimates = model.fit, other.params.to_numpy()
    assert 0 <= fit.log_likelihood - fit.likelihood().at(estimates).log_likelihood < 0.02
    # At EGARCH's kinks, its numerical Hessian gives μ a tenth of the right standard error.
    spread = np.append(VALUES.std() / N**0.5, other.std_err.to_numpy()[1:])
    assert np.all(np.abs(fit.values() - estimates) < 0.15 * spread)
    if all(one.standard_error for one in fit.parameters.values()):
        errors = [one.standard_error for one in fit.parameters.values()]
        assert errors[1:] == pytest.approx(other.std_err.to_numpy()[1:], rel=0.05)
    ahead = other.forecast(
        horizon=12, method="bootstrap", simulations=5_000, random_state=np.random.RandomState(0)
    )
    assert model.forecast.variances.variance == pytest.approx(
        ahead.variance.to_numpy()[-1], rel=0.05
    )


def test_ma_terms_are_those_of_statsmodels():
    shocks = noise(N + 4)
    values = 1 + shocks[4:] + 0.5 * shocks[3:-1] - 0.3 * shocks[:-4]
    ours = fitted(values, dynamics="none", ma=(1, 4)).fit
    theirs = ARIMA(values, order=(0, 0, [1, 4])).fit()
    assert ours.values() == pytest.approx(theirs.params, abs=0.005)
    assert ours.data.mean.name == "AR(0), MA at 1, 4"


def test_no_ma_term_reaches_across_a_gap():
    series = monthly(noise(300))[np.delete(np.arange(300), [100, 101])]
    fit = fit_model(series, SETTINGS, PLAIN_GARCH.changed(ma=1), Job()).fit
    mu, theta = fit.values()[:2]
    expected = series.values - mu - theta * np.append(0, fit.residuals[:-1])
    expected[100] = series.values[100] - mu
    assert fit.residuals == pytest.approx(expected)


def test_igarch_has_a_parameter_fewer_and_is_not_called_explosive():
    model = fitted(dynamics="igarch")
    fit, (alpha, beta) = model.fit, (model.fit.parameters[key].value for key in ("alpha", "beta"))
    assert (alpha + beta, fit.parameter_count, fit.half_life) == (pytest.approx(1), 3, None)
    assert np.diff(model.forecast.variances.variance) == pytest.approx(
        fit.parameters["omega"].value
    )
    assert not model.warnings


@pytest.mark.parametrize("scale", ["smooth", "breaks", "moving"])
@pytest.mark.parametrize("dynamics", ["arch", "egarch", "aparch"])
def test_the_parts_combine(scale, dynamics):
    values = np.repeat([2, 1], N // 2) * VALUES
    model = fitted(values, scale, "skew-t", dynamics=dynamics, ma=1, in_mean="sd")
    assert (model.fit.level.form, model.fit.is_converged) == (scale, True)
    assert {"ma1", "in_mean", "skew"} <= model.fit.parameters.keys()
    json.dumps(model_document(model), allow_nan=False)
    assert all(equation.lines for equation in equations(model.fit))


@pytest.mark.parametrize(
    ("choice", "reason"),
    [
        ({"dynamics": "igarch", "scale": "moving"}, "never returns"),
        ({"dynamics": "egarch", "arch_lags": 2}, "ARCH lags cannot be set"),
        ({"dynamics": "arch", "garch_lags": 1}, "GARCH lags cannot be set"),
        ({"dynamics": "none", "scale": "constant", "in_mean": "sd"}, "repeat the intercept"),
    ],
)
def test_a_combination_that_makes_no_sense_has_its_reason(choice, reason):
    with pytest.raises(InputError, match=reason):
        ModelChoice(**choice)


def test_other_dynamics_keep_only_the_lags_that_they_can_have():
    choice = ModelChoice(arch_lags=2, garch_lags=3)
    phrases = [
        choice.changed(dynamics=key).given_dynamics.phrase for key in ("gjr", "arch", "egarch")
    ]
    assert phrases == ["GJR-GARCH(2,3)", "ARCH(2)", "EGARCH(1,1)"]


def test_the_half_life_of_more_lags_is_that_of_a_shocks_effect():
    dynamics, values = DYNAMICS["garch"].with_lags(1, 2), np.array([0.1, 0.1, 0.85, 0.0])
    assert dynamics.half_life(values, 0.95) == pytest.approx(np.log(0.5) / np.log(0.95))


def test_an_effect_that_comes_at_every_other_lag_takes_twice_as_long_to_halve():
    dynamics, values = DYNAMICS["garch"].with_lags(2, 2), np.array([0.1, 0, 0.1, 0, 0.899])
    assert dynamics.half_life(values, 0.999) == pytest.approx(1 + 2 * np.log(0.5) / np.log(0.999))


def test_each_p_value_is_of_its_own_null():
    fit = fitted(errors="skew-t", dynamics="aparch").fit
    for key, null in (("mu", 0), ("gamma", 0), ("delta", 2), ("skew", 1)):
        *_, value, error, _ = fit.parameters[key]
        assert fit.p_values[key] == pytest.approx(2 * stats.norm.sf(abs(value - null) / error))
    assert fit.p_values["nu"] is None
    assert fitted(HALTED, "breaks").fit.p_values["break1"] is None
    assert fitted(HALTED, "breaks", break_after="2014-12").fit.p_values["break1"] < 0.001


@pytest.mark.parametrize("dynamics", ["gjr", "egarch", "aparch"])
def test_leverage_is_told_in_the_right_direction(dynamics):
    def kind(values):
        return findings.leverage(fitted(values, dynamics=dynamics).fit).kind

    only_falls = garch(N, 0, 0.8, gamma=0.25)
    assert (kind(only_falls), kind(-only_falls)) == ("leverage.falls", "leverage.rises")
    assert kind(garch(N, 0.15, 0.75)) == "leverage.alike"


def test_on_a_bound_the_test_for_leverage_keeps_its_level():
    """Without any ARCH, α or α + γ is nearly always on its bound."""
    fits = [fitted(noise(400, seed), dynamics="gjr").fit for seed in range(100)]
    assert sum(fit.parameters["alpha"].standard_error is None for fit in fits) > 30
    assert sum(bool(fit.leverage and fit.leverage.p_value <= 0.05) for fit in fits) <= 11


def test_the_sign_bias_tests_are_a_regression_of_the_squares():
    fit = fitted(dynamics="garch").fit
    last, squares = fit.standardised[:-1], fit.standardised[1:] ** 2
    terms = sm.add_constant(np.column_stack([last < 0, np.minimum(last, 0), np.maximum(last, 0)]))
    expected = sm.OLS(squares, terms).fit(cov_type="HC0")
    assert [check.p_value for check in fit.sign_bias[:3]] == pytest.approx(expected.pvalues[1:])
    assert fit.sign_bias.joint.statistic == pytest.approx((N - 1) * expected.rsquared)


def test_the_news_impact_curve_is_steeper_after_a_fall():
    model = fitted(dynamics="gjr")
    (curve,) = news_impact_figure([model]).panels[0].layers
    _, omega, alpha, gamma, beta = model.fit.values()
    after_a_fall = (
        omega + (alpha + gamma) * curve.x[0] ** 2 + beta * np.mean(model.fit.residuals**2)
    )
    assert curve.y[0] == pytest.approx(after_a_fall)
    assert curve.y[0] - curve.y[-1] == pytest.approx(gamma * curve.x[0] ** 2)


def test_a_moving_level_finds_its_window_and_forecasts_its_own_return():
    values = mf2_garch(4_000, window=21)
    model = tvgui.fit(values, scale="moving", ar_order=0, errors="normal", horizon=1_000)
    truth = {"alpha": 0.03, "gamma": 0.14, "beta": 0.75, "lambda1": 0.1, "lambda2": 0.88}
    for key, value in truth.items():
        assert model.params[key] == pytest.approx(value, abs=3 * model.std_errors[key])
    assert "last 21 values" in " ".join(model.summary().split())
    assert model.forecast().variance.iloc[-1] == pytest.approx(values.var(), rel=0.2)


def test_a_power_and_an_index_are_typeset():
    (atoms,) = Equation("σ(t)^{1.5} = (x₁(t))^{2}").terms
    assert [(atom.text, atom.power) for atom in atoms if atom.power] == [("σ", "1.5"), (")", "2")]
    assert "".join(atom.text for atom in atoms[3].subscript) == "1,t"


def test_plain_garch_is_the_textbook_model_even_where_values_are_set_aside():
    (alone,) = side_by_side(ModelChoice()).fitted
    textbook = fitted(HALTED, dynamics="garch").fit
    assert len(alone.fit.data) < len(alone.plain.data)
    assert alone.plain.parameters == textbook.parameters
    assert "cannot be compared" in estimates_table(alone).notes[0]


def test_models_side_by_side_are_on_the_same_rows():
    models = side_by_side(
        ModelChoice(), PLAIN_GARCH, ModelChoice(dynamics="gjr", breaks=1, errors="normal")
    )
    assert [len(model.fit.data) for model in models.fitted] == [600] * 3
    assert "trouble.same-rows" in [one.kind for one in models.fitted[0].warnings]
    table = journal_table(models.fitted).for_a_page
    assert table.columns[1:] == tuple(names_of(models.outcomes))
    assert table.columns[2] == "Plain GARCH"
    (bic,) = (row.cells[1:] for row in table.rows if row.cells[0].text == "BIC")
    assert [cell.is_marked for cell in bic] == [
        cell.value == min(c.value for c in bic) for cell in bic
    ]


def test_a_model_that_fails_leaves_the_others_and_says_why():
    models = side_by_side(PLAIN_GARCH, ModelChoice(break_after="1990-02"))
    assert isinstance(models.outcomes[1], Unfitted)
    assert "was not fitted. A break after" in comparison_text(models)


def test_only_what_has_changed_is_fitted_again():
    earlier = side_by_side(ModelChoice())
    series, gjr = earlier.fitted[0].series, ModelChoice(dynamics="gjr")
    for other, is_kept in ((gjr, True), (PLAIN_GARCH, False)):
        later = fit_models(series, SETTINGS, [ModelChoice(), other], Job(), earlier=earlier)
        assert (later.fitted[0] is earlier.fitted[0]) == is_kept


def test_the_usual_models_are_ranked_and_the_best_is_marked():
    models = side_by_side(ModelChoice(), compare=True)
    fits, own = [one.fit for one in models.ranking.ranked], models.fitted[0]
    assert len(fits) + len(models.ranking.failed) >= 20
    assert [fit.bic for fit in fits] == sorted(fit.bic for fit in fits)
    assert all(fit.data.has_the_rows_of(own.fit.data) for fit in fits)
    assert own.fit in fits
    assert len(fits[0].level.breaks) == 1
    (table,) = model_page(own, None, models).cards[0]
    assert [row.cells[4].is_marked for row in table.rows][:2] == [True, False]
    assert "Plain GARCH" not in words_of([table])


def test_a_ranked_model_is_what_its_choice_gives():
    series = monthly(VALUES)
    models = fit_models(series, SETTINGS, [PLAIN_GARCH], Job(), compare=True)
    for choice, fit, _ in models.ranking.ranked[:4]:
        again = fit_model(series, SETTINGS, choice, Job()).fit
        assert again.bic == pytest.approx(fit.bic)


@pytest.mark.parametrize("seed", [81, 170])
def test_the_peak_on_which_one_beta_is_zero_is_not_passed(seed):
    """In these two samples, a free search from every start ends on a lower one."""
    values = garch(400, 0.3, 0.6, seed=seed, nu=5)
    fit = fitted(values, dynamics="garch", arch_lags=2, garch_lags=2).fit
    theirs = arch_model(values, p=2, q=2, rescale=False).fit(disp="off").params.to_numpy()
    assert fit.log_likelihood > fit.likelihood().at(theirs).log_likelihood - 1e-6
