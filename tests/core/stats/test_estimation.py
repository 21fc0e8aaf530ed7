"""Against the package `arch`, with its start-up set to match."""

from functools import cache

import numpy as np
import pytest
from arch import arch_model
from statsmodels.tools.numdiff import approx_fprime, approx_hess3

from core.jobs import Job
from core.parts.garch import ARCH, GARCH, GJR
from core.parts.normal import NORMAL
from core.parts.student_t import STUDENT_T
from core.stats.estimation import estimate, searched
from core.stats.forecast import forecast
from core.stats.likelihood import Likelihood
from tests.helpers import garch, noise

N = 1_500
VALUES = 0.2 + garch(N, 0.06, 0.75, gamma=0.15, nu=7)
CONSTANT = np.empty((0, N))


@cache
def ours(dynamics, law, factor=1):
    return estimate(
        searched(np.array([np.ones(N), factor * VALUES]), CONSTANT, dynamics, law, Job())
    )


def our_forecast(dynamics, law, horizon):
    likelihood = Likelihood(np.array([np.ones(N), VALUES]), CONSTANT, dynamics, law)
    estimates = ours(dynamics, law)
    return forecast(
        likelihood,
        estimates.values,
        estimates.covariance_root,
        estimates.shock_size,
        np.empty((0, horizon)),
        seed=1,
    )


@pytest.mark.parametrize("dynamics", [ARCH, GARCH, GJR], ids=lambda part: part.key)
@pytest.mark.parametrize("law", [NORMAL, STUDENT_T], ids=lambda part: part.key)
def test_the_estimates_errors_and_forecast_are_those_of_arch(dynamics, law):
    estimates = ours(dynamics, law)
    model = arch_model(VALUES, o=int(dynamics is GJR), q=int(dynamics is not ARCH), dist=law.key)
    backcast = np.mean((VALUES - estimates.values[0]) ** 2)
    theirs = model.fit(disp="off", backcast=backcast, tol=1e-12)
    # It holds the start-up still while μ moves, and its derivatives are numerical.
    assert estimates.log_likelihood == pytest.approx(theirs.loglikelihood, abs=1e-4)
    assert estimates.values == pytest.approx(theirs.params.to_numpy(), rel=1e-3)
    assert estimates.standard_errors == pytest.approx(theirs.std_err.to_numpy(), rel=0.01)
    expected = theirs.forecast(horizon=10).variance.to_numpy()[-1]
    assert our_forecast(dynamics, law, 10).variance == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("factor", [1e-90, 1e-9, 0.01, 10_000, 1e90])
def test_the_units_need_no_care(factor):
    usual, scaled = ours(GJR, STUDENT_T), ours(GJR, STUDENT_T, factor)
    units = np.array([factor, factor**2, 1, 1, 1, 1])
    assert scaled.values / units == pytest.approx(usual.values, rel=1e-7)
    assert scaled.standard_errors / units == pytest.approx(usual.standard_errors, rel=1e-5)
    assert scaled.log_likelihood == pytest.approx(usual.log_likelihood - N * np.log(factor))


def test_the_sandwich_allows_for_the_mean_and_the_level():
    terms = np.array([np.linspace(-1, 1, N), np.repeat([-0.5, 0.5], N // 2)])
    design = np.array([np.ones(N), 5 + noise(N, 1), 3 * VALUES * np.exp(terms.sum(axis=0) / 2)])
    estimates = estimate(searched(design, terms, GJR, NORMAL, Job()))
    plainly = Likelihood(design, terms, GJR, NORMAL)

    def log_densities(parameters):
        residuals, long_run, short_run = plainly.at(parameters).paths
        variances = long_run * short_run
        return -(np.log(2 * np.pi * variances) + residuals**2 / variances) / 2

    scores = approx_fprime(estimates.values, log_densities, centered=True)
    inverse = np.linalg.inv(approx_hess3(estimates.values, lambda at: log_densities(at).sum()))
    sandwich = inverse @ scores.T @ scores @ inverse
    errors = np.sqrt(np.diag(sandwich))
    assert estimates.log_likelihood == pytest.approx(log_densities(estimates.values).sum())
    assert np.array(estimates.paths) == pytest.approx(np.array(plainly.at(estimates.values).paths))
    assert scores.sum(axis=0) == pytest.approx(0, abs=1e-4)
    assert estimates.standard_errors == pytest.approx(errors, rel=1e-3)
    root = estimates.covariance_root / errors[:, None]
    assert root @ root.T == pytest.approx(sandwich / np.outer(errors, errors), abs=2e-3)


def test_the_range_of_a_forecast_widens_and_holds_it():
    variance, lower, upper = our_forecast(GARCH, STUDENT_T, 20)
    assert np.all((lower < variance) & (variance < upper))
    assert upper[-1] / lower[-1] > 2 * upper[0] / lower[0]
