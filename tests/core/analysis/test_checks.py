"""The checks on the model and what the tabs show, against statsmodels and SciPy."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch
from statsmodels.tsa.stattools import acf

from core.analysis import exploration
from core.analysis.run import analyse
from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.analysis_tables import coefficients_table
from core.studies.designs import Design
from tests import oracle
from tests.helpers import monthly

VALUES = Design(alpha=0.3, ar=0.5, n=400).path(np.random.default_rng(0)) + 7
REGRESSORS = np.c_[np.ones(398), VALUES[1:-1], VALUES[:-2]]
OLS = sm.OLS(VALUES[2:], REGRESSORS).fit(cov_type="HC0")


@pytest.fixture(scope="module")
def analysis():
    return analyse(monthly(VALUES), Settings(transform="none", ar_order=2, draws=19))


@pytest.fixture
def standardised(analysis):
    return analysis.fits[0].residuals / np.sqrt(analysis.fits[0].variance)


@pytest.mark.filterwarnings("ignore:acorr_lm:FutureWarning")
@pytest.mark.parametrize("m", [1, 3, 5])
def test_the_standard_tests(analysis, m):
    engle, mcleod_li = analysis.result("lm-standard", m), analysis.result("lb-standard", m)
    assert (engle.statistic, engle.p_value) == pytest.approx(het_arch(OLS.resid, m)[:2])
    expected = acorr_ljungbox(OLS.resid**2, [m]).iloc[0].tolist()
    assert [mcleod_li.statistic, mcleod_li.p_value] == pytest.approx(expected)


def test_the_coefficients_and_their_errors(analysis):
    als = sm.WLS(VALUES[2:], REGRESSORS, 1 / analysis.fits[0].variance).fit(cov_type="HC0")
    table = coefficients_table(exploration.coefficients(analysis))
    found = [[cell.value for cell in row.cells[1:]] for row in table.rows]
    first, second = (fit.t_test(np.vstack([np.eye(3), [0, 1, 1]])) for fit in (OLS, als))
    expected = np.c_[first.effect, first.sd, second.effect, second.sd, first.pvalue, second.pvalue]
    np.testing.assert_allclose(found, expected, rtol=1e-8)
    assert table.rows[-1].cells[0].text == "Sum of the lags"
    np.testing.assert_allclose(analysis.fits[0].residuals, als.resid, atol=1e-9)


def test_adequacy(analysis, standardised):
    check = analysis.checks.adequacy
    expected = acorr_ljungbox(standardised, [24], model_df=2).iloc[0].tolist()
    assert [check.lags, check.statistic, check.p_value] == pytest.approx([24, *expected])


def test_the_seasonal_checks(analysis, standardised):
    months = [standardised[first::12] for first in range(12)]
    for check, expected in (
        (analysis.checks.seasonal_mean, stats.f_oneway(*months)),
        (analysis.checks.seasonal_variance, stats.levene(*months, center="mean")),
    ):
        assert (check.statistic, check.p_value) == pytest.approx(tuple(expected))


def test_the_constant_variance_check(analysis):
    squares, check = OLS.resid**2, analysis.checks.constant_variance
    mean = sm.OLS(squares, np.ones(398)).fit(cov_type="HAC", cov_kwds={"maxlags": 20})
    expected = np.abs(np.cumsum(mean.resid)).max() / (398 * mean.bse[0])
    assert check.statistic == pytest.approx(expected)
    assert check.statistic == pytest.approx(oracle.cusum_of_squares(squares))
    assert check.p_value == pytest.approx(stats.kstwobign.sf(expected))


def test_the_correlogram(analysis, standardised):
    found = exploration.correlogram(analysis)
    np.testing.assert_allclose(found.before, acf(OLS.resid**2, nlags=24)[1:], atol=1e-10)
    np.testing.assert_allclose(found.after, acf(standardised**2, nlags=24)[1:], atol=1e-10)
    assert found.band == pytest.approx(stats.norm.ppf(0.975) / 398**0.5)


def test_the_largest_root(analysis):
    fitted, engine = sm.tsa.AutoReg(VALUES, 2).fit(), analysis.engine
    root = engine.autoregression.largest_root(engine.ols.coefficients)
    assert root == pytest.approx(1 / np.abs(fitted.roots).min())


def test_a_point_of_the_sensitivity_curve_is_the_result_of_using_its_window(analysis):
    curve = exploration.sensitivity(analysis, Job())[0]
    moved = analyse(analysis.series, exploration.with_window(analysis, curve.windows[5]))
    assert moved.result(moved.verdict.test).p_value == curve.p_values[5]
