import numpy as np
import pytest
import statsmodels.api as sm
from scipy.interpolate import PchipInterpolator
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch

from core.analysis.checks import diagnose
from core.analysis.run import analyse
from core.analysis.settings import Settings
from core.data.transforms import TRANSFORMS, apply_transform, choose_transform
from core.jobs import Job
from core.reading.read import read_file
from core.stats import arch_statistics as statistics
from core.stats import resampling
from core.stats.autoregression import Autoregression, Recursion
from core.stats.interpolation import pchip
from core.stats.smoothing import Smoother, at_each_window
from core.studies.designs import Design
from tests.helpers import monthly, noise

N = 700
VARIANCES = {
    "rising": np.geomspace(1, 1e12, N),
    "falling": np.geomspace(1e12, 1, N),
    "step": np.where(np.arange(N) < 300, 1e12, 1),
    "spike": np.where(np.arange(N) == 300, 1e12, 1),
}


@pytest.mark.parametrize("shape", VARIANCES)
@pytest.mark.parametrize("window", [1, 3.3, 9.9, 10, 37, 400, 1e5])
@pytest.mark.parametrize("neighbours", [0, 1])
def test_the_smoother_is_the_direct_sum_at_every_t(shape, window, neighbours):
    squares = VARIANCES[shape] * noise((2, N)) ** 2
    distance = np.abs(np.subtract.outer(np.arange(N), np.arange(N)))
    weights = np.exp(-0.5 * (distance / window) ** 2) * (distance > neighbours)
    direct = squares @ weights / weights.sum(axis=0)
    np.testing.assert_allclose(Smoother(N, window, neighbours)(squares), direct, rtol=1e-6)
    (at_once,) = at_each_window(squares[0], np.array([window]), neighbours)
    np.testing.assert_allclose(at_once, direct[0], rtol=1e-6)


def test_the_standard_tests_and_the_fits_agree_with_statsmodels():
    values = Design(alpha=0.3, ar=0.5, n=400).path(np.random.default_rng(0)) + 7
    analysis = analyse(monthly(values), Settings(transform="none", ar_order=2, draws=19))
    regressors = np.c_[np.ones(398), values[1:-1], values[:-2]]
    ols = sm.OLS(values[2:], regressors).fit(cov_type="HC0")
    als = sm.WLS(values[2:], regressors, 1 / analysis.fits[0].variance).fit(cov_type="HC0")
    for m in (1, 3, 5):
        engle, mcleod_li = analysis.result("lm-standard", m), analysis.result("lb-standard", m)
        assert (engle.statistic, engle.p_value) == pytest.approx(het_arch(ols.resid, m)[:2])
        expected = acorr_ljungbox(ols.resid**2, [m]).iloc[0].tolist()
        assert [mcleod_li.statistic, mcleod_li.p_value] == pytest.approx(expected)
    found = [
        (c.ols, c.ols_error, c.als, c.als_error) for c in diagnose(analysis, Job()).coefficients
    ]
    np.testing.assert_allclose(found, np.c_[ols.params, ols.bse, als.params, als.bse], rtol=1e-8)
    np.testing.assert_allclose(analysis.fits[0].residuals, als.resid, atol=1e-9)


def test_engles_statistic_in_tsays_textbook(shared):
    returns = read_file(shared / "data/paper/m-intc7303.txt").series[0].values
    assert statistics.engle(np.log1p(returns) ** 2, 12) == pytest.approx(43.50412, abs=1e-5)


@pytest.mark.parametrize("order", [1, 3, 40])
def test_the_recursion_is_the_plain_loop(order):
    lags, shocks, start = (
        0.9 * noise(order) / np.abs(noise(order)).sum(),
        noise((3, 150), 1),
        noise(order, 2),
    )
    expected = np.c_[np.tile(start, (3, 1)), shocks + 0.3]
    for t in range(order, order + 150):
        expected[:, t] += expected[:, t - order : t] @ lags[::-1]
    model = Autoregression.plain(order + 150, order, intercept=True)
    np.testing.assert_allclose(
        Recursion(model, np.r_[0.3, lags], start)(shocks), expected, atol=1e-12
    )


def test_an_undefined_draw_counts_against_a_rejection():
    assert resampling.resampled_p_value(np.array(5.0), np.array([1, np.nan, 5, 2])) == 3 / 5


@pytest.mark.parametrize("seed", range(5))
def test_the_interpolant_is_scipys(seed):
    knots, positions = noise(10, seed), np.linspace(0, 9, 200)
    expected = PchipInterpolator(np.arange(10), knots)(positions)
    np.testing.assert_allclose(pchip(knots, positions), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "last"),
    [
        ("none", 196),
        ("log", np.log(196)),
        ("diff", 27),
        ("diff2", 2),
        ("logdiff", 100 * np.log(196 / 169)),
        ("logdiff2", 100 * np.log(196 * 144 / 169**2)),
        ("pct", 2700 / 169),
        ("pct-diff", 2700 / 169 - 2500 / 144),
        ("seasonal-diff", 192),
        ("seasonal-logdiff", 100 * np.log(49)),
    ],
)
def test_transforms(name, last):
    transformed = apply_transform(monthly(np.arange(1, 15) ** 2), TRANSFORMS[name])
    assert (transformed.period(-1), transformed.values[-1]) == ("1991-02", pytest.approx(last))


def test_auto_differences_a_level_and_leaves_returns_alone():
    assert choose_transform(monthly(noise().cumsum()))[0].id == "diff"
    assert choose_transform(monthly(noise()))[0].id == "none"
