"""Against the package `arch`, with its start-up set to match."""

from functools import cache

import numpy as np
import pytest
from arch import arch_model
from statsmodels.tools.numdiff import approx_fprime, approx_hess3

from core.jobs import Job
from core.stats.estimation import estimate
from core.stats.forecast import forecast
from core.stats.garch import Dynamics, Errors, Likelihood
from tests.helpers import garch, noise

N = 1_500
VALUES = 0.2 + garch(N, 0.06, 0.75, gamma=0.15, nu=7)
NO_SCALE = np.empty((0, N))
MODELS = [(dynamics, errors) for dynamics in list(Dynamics)[1:] for errors in Errors]


@cache
def ours(dynamics, errors, factor=1):
    return estimate(np.array([np.ones(N), factor * VALUES]), NO_SCALE, dynamics, errors, Job())


@pytest.mark.parametrize(("dynamics", "errors"), MODELS)
def test_the_estimates_errors_and_forecast_are_those_of_arch(dynamics, errors):
    found = ours(dynamics, errors)
    model = arch_model(VALUES, o=int(dynamics == "gjr"), q=int(dynamics != "arch"), dist=errors)
    backcast = np.mean((VALUES - found.values[0]) ** 2)
    theirs = model.fit(disp="off", backcast=backcast, tol=1e-12)
    # It holds the start-up still while μ moves, and its derivatives are numerical.
    assert found.log_likelihood == pytest.approx(theirs.loglikelihood, abs=1e-4)
    assert found.values == pytest.approx(theirs.params.to_numpy(), rel=1e-3)
    assert found.standard_errors() == pytest.approx(theirs.std_err.to_numpy(), rel=0.01)
    expected = theirs.forecast(horizon=10).variance.to_numpy()[-1]
    assert forecast(found, 10, 1).variance == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("factor", [1e-9, 0.01, 10_000])
def test_the_units_need_no_care(factor):
    usual, found = (ours(Dynamics.GJR, Errors.T, own) for own in (1, factor))
    units = np.array([factor, factor**2, 1, 1, 1, 1])
    assert found.values / units == pytest.approx(usual.values, rel=1e-7)
    assert found.standard_errors() / units == pytest.approx(usual.standard_errors(), rel=1e-5)
    assert found.log_likelihood == pytest.approx(usual.log_likelihood - N * np.log(factor))


def test_the_sandwich_allows_for_the_mean_and_the_scale():
    basis = np.array([np.linspace(-1, 1, N), np.repeat([-0.5, 0.5], N // 2)])
    design = np.array([np.ones(N), 5 + noise(N, 1), VALUES * np.exp(basis.sum(axis=0) / 2)])
    found = estimate(design, basis, Dynamics.GARCH, Errors.NORMAL, Job())
    plainly = Likelihood(design, basis, Dynamics.GARCH, Errors.NORMAL)

    def terms(parameters):
        point = plainly.at(parameters)
        return -(np.log(2 * np.pi * point.scale * point.g) + point.errors) / 2

    scores = approx_fprime(found.values, terms, centered=True)
    inverse = np.linalg.inv(approx_hess3(found.values, lambda at: terms(at).sum()))
    expected = np.sqrt(np.diag(inverse @ scores.T @ scores @ inverse))
    assert found.log_likelihood == pytest.approx(terms(found.values).sum())
    assert scores.sum(axis=0) == pytest.approx(0, abs=1e-4)
    assert found.standard_errors() == pytest.approx(expected, rel=1e-3)


def test_the_range_of_a_forecast_widens_and_holds_it():
    variance, lower, upper = forecast(ours(Dynamics.GARCH, Errors.T), 20, 1)
    assert np.all((lower < variance) & (variance < upper))
    assert upper[-1] - lower[-1] > 2 * (upper[0] - lower[0])
