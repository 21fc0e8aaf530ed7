import numpy as np
import pytest
from scipy import optimize, stats

from core.stats.garch import Dynamics, Likelihood, _bounded_step
from tests.helpers import garch, noise

N = 500
BASIS = np.array([np.ones(N), np.linspace(-1, 1, N)])
SHOCKS = np.exp(0.4 * BASIS[1]) * garch(N, 0.06, 0.75, gamma=0.2, nu=7)
LIKELIHOOD = Likelihood(SHOCKS**2, (SHOCKS < 0) * 1.0, BASIS)
# The parameters of g, and the α, γ and β that they stand for.
POINTS = {
    Dynamics.NONE: ([], (0, 0, 0)),
    Dynamics.ARCH: ([0.3], (0.3, 0, 0)),
    Dynamics.GARCH: ([0.2, 0.5], (0.2, 0, 0.4)),
    Dynamics.GJR: ([0.1, 0.3, 0.5], (0.1, 0.2, 0.4)),
}


def by_the_definition(theta, alpha, gamma, beta, nu):
    scale, g = np.exp(theta @ BASIS), np.ones(N)
    for t in range(1, N):
        reaction = (alpha + gamma * (SHOCKS[t - 1] < 0)) * SHOCKS[t - 1] ** 2 / scale[t - 1]
        g[t] = 1 - alpha - gamma / 2 - beta + reaction + beta * g[t - 1]
    return stats.t.logpdf(SHOCKS, nu, scale=np.sqrt(scale * g * (nu - 2) / nu)).sum()


@pytest.mark.parametrize("dynamics", Dynamics)
def test_the_likelihood_and_its_score(dynamics):
    own, coefficients = POINTS[dynamics]
    point = LIKELIHOOD.at(np.array([0.1, 0.5, *own, 1 / 6]))
    assert point.value == pytest.approx(by_the_definition(np.array([0.1, 0.5]), *coefficients, 6))
    slopes = optimize.approx_fprime(point.parameters, lambda at: LIKELIHOOD.at(at).value, 1e-7)
    assert LIKELIHOOD._derivatives(point)[0] == pytest.approx(slopes, abs=2e-3)


@pytest.mark.parametrize("dynamics", Dynamics)
def test_the_maximum_is_that_of_a_general_optimiser(dynamics):
    fit = LIKELIHOOD.maximum(dynamics)
    bounds = [(None, None)] * 2 + [(0, 0.999)] * len(fit.own) + [(0.004, 0.42)]
    start = [0, 0, *POINTS[dynamics][0], 0.1]
    best = optimize.minimize(lambda at: -LIKELIHOOD.at(at).value, start, bounds=bounds)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=0.05)
    expected = by_the_definition(fit.parameters[:2], *fit.coefficients, fit.nu)
    assert fit.log_likelihood == pytest.approx(expected)


def test_a_step_ends_within_its_bounds_however_ill_posed():
    for seed in range(300):
        rows = noise((5, 3), seed) * 10.0 ** (4 * noise((5, 1), seed + 1))
        step = _bounded_step(1e6 * noise(5, seed), rows @ rows.T, -np.ones(5), np.ones(5))
        assert np.all(np.abs(step) <= 1)
