import numpy as np
import pytest
from scipy import optimize, stats

from core.stats.garch import Dynamics, Errors, Likelihood
from core.stats.quick_fit import Targeted, quick_fit
from core.stats.scoring import bounded_step
from tests.helpers import garch, noise

N = 500
BASIS = np.array([np.ones(N), np.linspace(-1, 1, N)])
SHOCKS = np.exp(0.4 * BASIS[1]) * garch(N, 0.06, 0.75, gamma=0.2, nu=7)
DESIGN = np.array([np.ones(N), noise(N, 1), SHOCKS])
# The parameters of g, free and targeted, and the ω, α, γ and β that they stand for.
POINTS = {
    Dynamics.NONE: ([1], [], (1, 0, 0, 0)),
    Dynamics.ARCH: ([0.7, 0.3], [0.3], (0.7, 0.3, 0, 0)),
    Dynamics.GARCH: ([0.4, 0.2, 0.4], [0.2, 0.5], (0.4, 0.2, 0, 0.4)),
    Dynamics.GJR: ([0.4, 0.1, 0.3, 0.4], [0.1, 0.3, 0.5], (0.4, 0.1, 0.2, 0.4)),
}


def by_the_definition(u, scale, omega, alpha, gamma, beta, nu, presample=None):
    scaled = u**2 / scale
    g = np.full(N, omega + (alpha + gamma / 2 + beta) * (presample or scaled.mean()))
    for t in range(1, N):
        g[t] = omega + (alpha + gamma * (u[t - 1] < 0)) * scaled[t - 1] + beta * g[t - 1]
    if nu is None:
        return stats.norm.logpdf(u, scale=np.sqrt(scale * g)).sum()
    return stats.t.logpdf(u, nu, scale=np.sqrt(scale * g * (nu - 2) / nu)).sum()


def check_the_score(likelihood, point):
    slopes = optimize.approx_fprime(point.parameters, lambda at: likelihood.at(at).value, 1e-7)
    assert likelihood.derivatives(point)[0] == pytest.approx(slopes, abs=2e-3)
    assert likelihood.scores(point).sum(axis=1) == pytest.approx(likelihood.score(point))


@pytest.mark.parametrize("dynamics", Dynamics)
@pytest.mark.parametrize("nu", [None, 6])
def test_the_likelihood_and_its_score(dynamics, nu):
    own, _, coefficients = POINTS[dynamics]
    likelihood = Likelihood(DESIGN, BASIS[1:], dynamics, Errors.T if nu else Errors.NORMAL)
    point = likelihood.at(np.array([0.3, -0.2, 0.5, *own, *[1 / 6] * bool(nu)]))
    u, scale = SHOCKS - 0.3 + 0.2 * DESIGN[1], np.exp(0.5 * BASIS[1])
    assert point.value == pytest.approx(by_the_definition(u, scale, *coefficients, nu))
    check_the_score(likelihood, point)


@pytest.mark.parametrize("dynamics", Dynamics)
def test_the_same_with_a_targeted_mean_of_one(dynamics):
    _, own, coefficients = POINTS[dynamics]
    likelihood = Targeted(SHOCKS[None], BASIS, dynamics, Errors.T)
    point = likelihood.at(np.array([0.1, 0.5, *own, 1 / 6]))
    scale = np.exp(0.1 + 0.5 * BASIS[1])
    assert point.value == pytest.approx(by_the_definition(SHOCKS, scale, *coefficients, 6, 1))
    check_the_score(likelihood, point)


@pytest.mark.parametrize("dynamics", Dynamics)
def test_a_quick_fit_comes_near_the_maximum_of_a_general_optimiser(dynamics):
    likelihood, own = Targeted(SHOCKS[None], BASIS, dynamics, Errors.T), POINTS[dynamics][1]
    bounds = [(None, None)] * 2 + [(0, 0.999)] * len(own) + [(0.004, 0.42)]
    best = optimize.minimize(lambda at: -likelihood.at(at).value, [0, 0, *own, 0.1], bounds=bounds)
    found = quick_fit(SHOCKS, BASIS, dynamics, 0)
    assert found.log_likelihood == pytest.approx(-best.fun, abs=0.05)


def test_a_step_ends_within_its_bounds_however_ill_posed():
    for seed in range(300):
        rows = noise((5, 3), seed) * 10.0 ** (4 * noise((5, 1), seed + 1))
        step = bounded_step(1e6 * noise(5, seed), rows @ rows.T, -np.ones(5), np.ones(5))
        assert np.all(np.abs(step) <= 1)
