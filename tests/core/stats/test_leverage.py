import numpy as np
import pytest
from scipy.signal import lfilter

from core.stats.autoregression import Autoregression
from core.stats.leverage import leverage_p_value, leverage_statistic
from core.stats.regression import least_squares
from tests.helpers import garch


def test_the_statistic_is_its_sums_written_out():
    u = garch(90, 0.1, 0.6, gamma=0.3, nu=3) * np.linspace(1, 4, 90) + 2
    n, u0 = len(u), u - u.mean()
    z = np.empty(n)
    for t in range(n):
        weights = np.exp(-0.5 * ((np.arange(n) - t) / (n / 8)) ** 2)
        weights[t] = 0
        z[t] = u0[t] / np.average(np.abs(u0), weights=weights)
    x, y = np.clip(z, -3, 3), np.sqrt(np.abs(z))
    x, y = x - x.mean(), y - y.mean()
    c = [
        x[t] * sum(np.sign(s - t) * 0.85 ** (abs(s - t) - 1) * y[s] for s in range(n))
        for t in range(n)
    ]
    assert leverage_statistic(u, 0) == pytest.approx(sum(c) / np.linalg.norm(c), rel=1e-5)
    assert leverage_p_value(-1.6449) == pytest.approx(0.05, abs=1e-5)


@pytest.mark.parametrize("order", [0, 3])
def test_it_is_no_wider_than_standard_normal_under_a_saw_with_skewed_errors(order):
    """Over 600 series, the mean has a standard error of 0.04 and the deviation one of 0.03."""
    n, rng = 500, np.random.default_rng(0)
    deviation = 1 + (3 * np.arange(n) / n) % 1
    model, statistics = Autoregression.plain(n, order, intercept=True), []
    for _ in range(600):
        values = lfilter([1], [1, -0.1 * order], deviation * (rng.chisquare(3, n) - 3))
        residuals = least_squares(model.design(values)).residuals
        statistics.append(leverage_statistic(residuals, order))
    assert np.mean(statistics) == pytest.approx(0, abs=0.2)
    assert 0.8 < np.std(statistics) < 1.06
