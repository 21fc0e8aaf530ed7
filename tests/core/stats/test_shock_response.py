import numpy as np
import pytest
from scipy import optimize, stats

from core.parts.egarch import EGARCH
from core.parts.garch import GARCH
from core.parts.normal import NORMAL
from core.stats.likelihood import Extensions, Likelihood
from core.stats.shock_response import simulated_half_life
from tests.helpers import noise

N = 4_000


def likelihood_of(shocks, dynamics, window=0):
    return Likelihood(shocks[None], np.empty((0, N)), dynamics, NORMAL, Extensions(window=window))


def half_life(dynamics, values, persistence, window=0):
    """On shocks that the model itself has made."""
    start = likelihood_of(noise(N), dynamics, window)
    variances = start.loop.simulate(start.at(values).run, noise(N, 1)[None], np.zeros(N), N)[0]
    made = likelihood_of(noise(N, 1) * variances**0.5, dynamics, window)
    return simulated_half_life(made, values, persistence)


def test_that_of_garch_is_the_formulas():
    found = half_life(GARCH, np.array([0.05, 0.08, 0.87]), 0.95)
    assert found == pytest.approx(np.log(0.5) / np.log(0.95), rel=0.08)


def test_that_of_egarch_is_of_the_variance_and_not_of_its_logarithm():
    alpha, gamma, beta = 0.5, -0.3, 0.95
    errors = stats.norm.ppf((np.arange(5_000) + 0.5) / 5_000)

    def effect(steps):
        shocked, usual = (
            np.exp(beta**steps * (alpha * np.abs(z) + gamma * z)).mean()
            for z in (np.array([-2, 2]), errors)
        )
        return shocked / usual - 1

    exact = optimize.brentq(lambda steps: effect(steps) - effect(0) / 2, 0, 100)
    assert exact < 0.8 * np.log(0.5) / np.log(beta)
    assert half_life(EGARCH, np.array([0, alpha, gamma, beta]), beta) == pytest.approx(exact, 0.05)


def test_a_moving_level_keeps_a_shock_for_longer():
    values = np.array([0.02, 0.5, 0.48, 0.2, 0.1, 0.7])
    assert half_life(GARCH, values, 0.8, window=10) > 2 * np.log(0.5) / np.log(0.8)
