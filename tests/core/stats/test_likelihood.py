import numpy as np
import pytest
from scipy import optimize, stats

from core.parts.garch import ARCH, GARCH, GJR, NO_ARCH
from core.parts.level import Level
from core.parts.normal import NORMAL
from core.parts.student_t import STUDENT_T
from core.stats import candidates
from core.stats.likelihood import Likelihood
from tests.helpers import garch, noise

N = 500
SLOPE = Level(curve_terms=1).regressors(N)
RESIDUALS = np.exp(0.4 * SLOPE[0]) * garch(N, 0.06, 0.75, gamma=0.2, nu=7)
DESIGN = np.array([np.ones(N), noise(N, 1), RESIDUALS])
# Each kind of dynamics at some values, and the ω, α, γ and β that those stand for.
CASES = {
    "none": (NO_ARCH, [1.1], (1.1, 0, 0, 0)),
    "arch": (ARCH, [0.7, 0.3], (0.7, 0.3, 0, 0)),
    "garch": (GARCH, [0.4, 0.2, 0.4], (0.4, 0.2, 0, 0.4)),
    "gjr": (GJR, [0.4, 0.1, 0.2, 0.4], (0.4, 0.1, 0.2, 0.4)),
}


def by_the_definition(u, long_run, omega, alpha, gamma, beta, nu, presample=None):
    squares = u**2 / long_run
    g = np.full(N, omega + (alpha + gamma / 2 + beta) * (presample or squares.mean()))
    for t in range(1, N):
        g[t] = omega + (alpha + gamma * (u[t - 1] < 0)) * squares[t - 1] + beta * g[t - 1]
    if nu is None:
        return stats.norm.logpdf(u, scale=np.sqrt(long_run * g)).sum()
    return stats.t.logpdf(u, nu, scale=np.sqrt(long_run * g * (nu - 2) / nu)).sum()


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("nu", [None, 6])
def test_the_likelihood_is_that_of_its_definition(case, nu):
    dynamics, values, coefficients = CASES[case]
    likelihood = Likelihood(DESIGN, SLOPE, dynamics, STUDENT_T if nu else NORMAL)
    parameters = np.array([0.3, -0.2, 0.5, *values, *([nu] if nu else [])])
    u, long_run = RESIDUALS - 0.3 + 0.2 * DESIGN[1], np.exp(0.5 * SLOPE[0])
    expected = by_the_definition(u, long_run, *coefficients, nu)
    assert likelihood.at(parameters).log_likelihood == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("law", [NORMAL, STUDENT_T], ids=["normal", "t"])
def test_the_information_is_the_variance_of_the_score(law):
    n, nu = 200_000, 12 if law.parameters else None
    slope = Level(curve_terms=1).regressors(n)
    values = 0.3 + np.exp(0.25 * slope[0]) * garch(n, 0.1, 0.6, gamma=0.1, nu=nu)
    likelihood = Likelihood(np.array([np.ones(n), values]), slope, GJR, law)
    truth = likelihood.at(np.array([0.3, 0.5, 0.25, 0.1, 0.1, 0.6, *([nu] if nu else [])]))
    scores, information = likelihood.scores(truth), likelihood.information(truth)
    scaling = np.sqrt(np.outer(information.diagonal(), information.diagonal()))
    assert scores @ scores.T / scaling == pytest.approx(information / scaling, abs=0.05)


@pytest.mark.parametrize("case", CASES)
def test_a_candidate_comes_near_the_maximum_of_a_general_optimiser(case):
    dynamics = CASES[case][0]

    def log_likelihood(level, slope, nu, alpha, gamma, beta):
        long_run, omega = np.exp(level + slope * SLOPE[0]), 1 - alpha - gamma / 2 - beta
        return by_the_definition(RESIDUALS, long_run, omega, alpha, gamma, beta, nu, presample=1)

    fitted = candidates.fit(RESIDUALS, Level(curve_terms=1), dynamics).candidate
    reached = [*fitted.level_coefficients, fitted.nu, *fitted.coefficients[1:]]
    assert fitted.log_likelihood == pytest.approx(log_likelihood(*reached), rel=1e-12)
    ranges = [(0, most) if is_free else (0, 0) for most, is_free in
              zip((0.3, 0.4, 0.85), CASES[case][2][1:], strict=True)]  # fmt: skip
    bounds = [(None, None), (None, None), (2.5, 250), *ranges]
    with np.errstate(invalid="ignore"):
        best = optimize.minimize(
            lambda at: -log_likelihood(*at), reached, method="Nelder-Mead", bounds=bounds
        )
    assert fitted.log_likelihood == pytest.approx(-best.fun, abs=0.05)
