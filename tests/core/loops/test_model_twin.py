"""The recursion of a whole model against a plain twin, and its scores against differences."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from statsmodels.tools.numdiff import approx_fprime

from core.loops.model import MovingAverage
from core.parts.aparch import APARCH
from core.parts.catalogue import DYNAMICS, ERROR_LAWS
from core.parts.egarch import EGARCH
from core.parts.garch import ARCH, GARCH, GJR
from core.parts.level import Level
from core.parts.normal import NORMAL
from core.stats.likelihood import Extensions, Likelihood
from core.stats.scoring import Objective
from tests.helpers import garch, noise

pytestmark = pytest.mark.usefixtures("variant")

N, STEPS = 121, 7
X, W = np.array([np.ones(N), noise(N, 1)]), np.abs(noise((2, N + STEPS), 2))
Y = 0.2 + garch(N, 0.15, 0.65, gamma=0.15, nu=7)
MA_LAGS = (1, 4)
EVERY_DYNAMICS = [
    *DYNAMICS.values(),
    ARCH.with_lags(3, 0),
    GJR.with_lags(2, 2),
    GARCH.with_lags(1, 3),
]


@dataclass
class Case:
    dynamics: object
    level: str
    has_ma: bool
    in_mean: int
    has_regressors: bool

    @property
    def values(self):
        """Those of the mean, the MA terms, λ, the level, the dynamics and the regressors."""
        level = {"constant": [], "slope": [0.4], "moving": [0.1, 0.3, 0.6]}[self.level]
        dynamics = 0.9 * np.array(self.dynamics.starts[0][-1]) + 0.02
        parts = [0.1, -0.2], [0.3, -0.2] * self.has_ma, [0.15] * bool(self.in_mean)
        return (*parts, level, list(dynamics), [0.05, 0.1] * self.has_regressors)

    def likelihood(self, law=NORMAL):
        lags = np.array(MA_LAGS)[:, None]
        is_there = np.arange(N) >= lags
        extensions = Extensions(
            MovingAverage(1.0 * lags * is_there, 1.0 * is_there) if self.has_ma else None,
            self.in_mean,
            None,
            W[:, :N] if self.has_regressors else None,
            9 if self.level == "moving" else 0,
        )
        terms = Level(curve_terms=int(self.level == "slope")).regressors(N)
        return Likelihood(np.vstack([X, Y]), terms, self.dynamics, law, extensions)


def next_g(dynamics, values, added, shocks, variances, before):
    """`before` are the shocks from which the time before the sample is made."""
    p, mean_square = dict(zip(dynamics.keys, values, strict=True)), np.mean(before**2)
    last = variances[-1] if variances else mean_square
    if dynamics == EGARCH:
        z = shocks[-1] / math.sqrt(last) if shocks else 0
        news = p["alpha"] * (abs(z) - math.sqrt(2 / math.pi)) + p["gamma"] * z if shocks else 0
        return math.exp(p["omega"] + added + news + p["beta"] * math.log(last))
    if dynamics == APARCH:
        v = np.array(shocks[-1:]) if shocks else before
        news = p["alpha"] * np.mean((np.abs(v) - p["gamma"] * v) ** p["delta"])
        return (p["omega"] + added + news + p["beta"] * last ** (p["delta"] / 2)) ** (
            2 / p["delta"]
        )
    g = p["omega"] + added
    g += p.get("gamma", 0) * (min(shocks[-1], 0) ** 2 if shocks else mean_square / 2)
    for lag in range(1, 4):
        number, is_there = str(lag) * (lag > 1), len(shocks) >= lag
        g += p.get(f"alpha{number}", 0) * (shocks[-lag] ** 2 if is_there else mean_square)
        g += p.get(f"beta{number}", 0) * (variances[-lag] if is_there else mean_square)
    return g


def plain_paths(case, future_errors):
    """u and σ² over the sample, and then over the errors that follow it."""
    b, thetas, premium, level, values, of_regressors = case.values

    def moving_average(earlier):
        pairs = zip(MA_LAGS, thetas, strict=False)
        return sum(theta * earlier[-lag] for lag, theta in pairs if len(earlier) >= lag)

    without_premium = []
    for value in Y - b @ X:
        without_premium.append(value - moving_average(without_premium))
    start = np.mean(np.square(without_premium))
    slope = Level(curve_terms=1).regressors(N)[0]
    fixed = np.exp(level[0] * slope) if case.level == "slope" else np.ones(N)
    before = np.array(without_premium) / np.sqrt(start if case.level == "moving" else fixed)

    residuals, shocks, short_run, variances = [], [], [], []
    long_run, deflated = start, [start] * 9
    for t in range(N + len(future_errors)):
        added = of_regressors @ W[:, t] if of_regressors else 0
        short_run.append(next_g(case.dynamics, values, added, shocks, short_run, before))
        if case.level == "moving":
            long_run = level[0] + level[1] * np.mean(deflated[-9:]) + level[2] * long_run
        else:
            long_run = fixed[min(t, N - 1)]
        variances.append(long_run * short_run[-1])
        if t < N:
            in_mean = premium[0] * variances[-1] ** (case.in_mean / 2) if premium else 0
            residuals.append(Y[t] - b @ X[:, t] - in_mean - moving_average(residuals))
        else:
            residuals.append(math.sqrt(variances[-1]) * future_errors[t - N])
        shocks.append(residuals[-1] / math.sqrt(long_run))
        deflated.append(residuals[-1] ** 2 / short_run[-1])
    return np.array(residuals), np.array(variances)


every_case = pytest.mark.parametrize(
    "case",
    [
        Case(dynamics, *rest)
        for dynamics in EVERY_DYNAMICS
        for rest in (
            ("constant", False, 0, False),
            ("constant", True, 2, True),
            ("slope", True, 0, True),
            ("slope", False, 1, False),
            ("moving", False, 0, False),
            ("moving", True, 1, True),
        )
    ],
    ids=lambda case: "-".join(map(str, [case.dynamics.phrase, *list(vars(case).values())[1:]])),
)


@every_case
def test_the_paths_and_their_simulation(case):
    likelihood, future_errors = case.likelihood(), noise((2, STEPS), 5)
    run = likelihood.at(np.concatenate(case.values)).run
    added = case.values[-1] @ W[:, N:] if case.has_regressors else np.zeros(STEPS)
    simulated = likelihood.loop.simulate(run, future_errors, added, N)
    for errors, path in zip(future_errors, simulated, strict=True):
        residuals, variances = plain_paths(case, errors)
        np.testing.assert_allclose(run.residuals, residuals[:N], atol=1e-12)
        np.testing.assert_allclose(np.r_[run.deviations**2, path], variances, rtol=1e-11)


@every_case
def test_every_score_is_the_derivative_of_its_observations_likelihood(case):
    for law in ERROR_LAWS.values():
        likelihood = case.likelihood(law)
        parameters = np.concatenate([*case.values, 0.95 * np.array(law.start)])

        def each(at, likelihood=likelihood, law=law):
            run = likelihood.at(at).run
            return law.log_densities(at[likelihood.of_errors], run.errors) - np.log(run.deviations)

        expected = approx_fprime(parameters, each, 1e-6, centered=True).reshape(N, -1).T
        scores = likelihood.scores(likelihood.at(parameters))
        np.testing.assert_allclose(scores, expected, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("dynamics", [GJR, EGARCH, APARCH], ids=lambda part: part.key)
def test_the_search_under_a_moving_level_has_exact_scores_too(dynamics):
    case = Case(dynamics, "moving", False, 0, False)
    objective = Objective(case.likelihood())
    trial = objective.at_parameters(np.concatenate(case.values))
    expected = approx_fprime(trial.point, lambda at: objective.at(at).log_likelihood, centered=True)
    assert objective.score(trial) == pytest.approx(expected, rel=1e-6, abs=1e-5)


def test_a_fall_without_a_reaction_adds_exactly_nothing_however_large():
    falls = -1e11 * np.abs(noise((1, 20)))
    run = Likelihood(falls, np.empty((0, 20)), GJR, NORMAL).at(np.array([1, 0.3, -0.3, 0])).run
    assert np.all(run.variances[1:] == 1)
