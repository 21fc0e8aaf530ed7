"""The losses and tests of forecasts, against statsmodels and SciPy."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from core.stats import tails
from core.stats.forecast_tests import christoffersen, diebold_mariano, kupiec, qlike
from tests.helpers import noise


def test_qlike_is_the_normal_likelihood_but_for_a_constant():
    shocks, variances = np.append(noise(50), 0), np.exp(noise(51, 1))
    expected = -2 * stats.norm.logpdf(shocks, scale=variances**0.5) - np.log(2 * np.pi)
    assert qlike(shocks**2, variances) == pytest.approx(expected)


@pytest.mark.parametrize(("overlap", "lags"), [(0, 5), (4, 13)])
def test_diebold_mariano_is_a_regression_on_a_constant(overlap, lags):
    differences = 0.3 + np.convolve(noise(404), np.ones(5), "valid")
    expected = sm.OLS(differences, np.ones(400)).fit(
        cov_type="HAC", cov_kwds={"maxlags": lags, "use_correction": False}
    )
    check = diebold_mariano(differences, overlap)
    assert (check.statistic, check.lags) == (pytest.approx(expected.tvalues[0]), lags)
    assert check.p_value == pytest.approx(2 * stats.t.sf(abs(check.statistic), 600 / (lags + 1)))
    assert diebold_mariano(np.zeros(50)) is None


@pytest.mark.parametrize("seed", range(3))
def test_the_tests_of_breaches_are_likelihood_ratios(seed):
    breaches = np.convolve(noise(1_001, seed), [1, 0.4], "valid") > 2
    counts = np.bincount(breaches)
    expected = stats.power_divergence(counts, [980, 20], lambda_="log-likelihood")
    assert (kupiec(breaches, 0.02).statistic, kupiec(breaches, 0.02).p_value) == pytest.approx(
        expected
    )
    pairs = stats.contingency.crosstab(breaches[:-1], breaches[1:]).count
    expected = stats.chi2_contingency(pairs, correction=False, lambda_="log-likelihood")
    assert christoffersen(breaches).p_value == pytest.approx(expected.pvalue)


def test_no_breach_at_all_is_tested_too():
    none = np.zeros(500, bool)
    assert kupiec(none, 0.01).statistic == pytest.approx(-1_000 * np.log(0.99))
    assert christoffersen(none).p_value == 1


def test_the_tails_of_a_normal_sample():
    outcomes = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)
    assert tails.quantile(outcomes, 0.01) == pytest.approx(-2.3263, abs=1e-3)
    assert tails.tail_mean(outcomes, 0.01) == pytest.approx(-2.6652, abs=1e-3)
