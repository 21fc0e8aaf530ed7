"""What must hold of any dynamics and any error law. A new one in the catalogue is tested here."""

import pickle
from functools import cache

import numpy as np
import pytest
from statsmodels.tools.numdiff import approx_fprime

from core.engine.settings import Settings
from core.jobs import Job
from core.model.fit import Role
from core.model.fitting import fit_parts
from core.model.forward import forecast_of
from core.model.observations import observations
from core.parts.catalogue import DYNAMICS, ERROR_LAWS
from core.parts.garch import ARCH, GARCH, GJR, NO_ARCH
from core.parts.level import Level
from core.parts.normal import NORMAL
from core.preparation.prepare import prepare
from core.stats.likelihood import Likelihood
from core.stats.scoring import Objective
from core.wording.equations import equations, symbols_text
from tests.core.parts.others import LOG_GAMMA
from tests.helpers import garch, monthly, noise, run_forward

N = 500
VALUES = 0.2 + np.exp(np.linspace(0, 0.6, N + 30)) * garch(N + 30, 0.15, 0.65, gamma=0.15, nu=7)
SHOCKS = garch(N, 0.1, 0.7, seed=1)
SLOPE = Level(curve_terms=1)

every_dynamics = pytest.mark.parametrize(
    "dynamics", [*DYNAMICS.values(), ARCH.with_lags(2, 0)], ids=lambda part: part.phrase
)
every_law = pytest.mark.parametrize(
    "law", [*ERROR_LAWS.values(), LOG_GAMMA], ids=lambda part: part.key
)


def some_values(dynamics):
    """Near a start, but with no parameter at 0."""
    return 0.9 * np.array(dynamics.starts[0][-1]) + 0.03


@cache
def fitted(dynamics, law, factor=1):
    prepared = prepare(monthly(factor * VALUES[:N]), Settings(transform="none", ar_order=1), Job())
    return fit_parts(observations(prepared, None), SLOPE, dynamics, law, Job())


@every_dynamics
@every_law
def test_the_score_is_the_derivative_of_the_likelihood(dynamics, law):
    design = np.array([np.ones(N), noise(N, 1), VALUES[:N]])
    objective = Objective(Likelihood(design, SLOPE.regressors(N), dynamics, law))
    trial = objective.at_parameters(np.array([0.3, -0.1, 0.5, *some_values(dynamics), *law.start]))
    assert objective.at(trial.point).log_likelihood == pytest.approx(trial.log_likelihood)
    expected = approx_fprime(trial.point, lambda at: objective.at(at).log_likelihood, centered=True)
    assert objective.score(trial) == pytest.approx(expected, rel=1e-6, abs=1e-5)
    assert objective.scores(trial).sum(axis=1) == pytest.approx(objective.score(trial))
    assert objective.score_and_information(trial)[0] == pytest.approx(objective.score(trial))


@pytest.mark.parametrize("dynamics", [ARCH, GARCH, GJR], ids=lambda part: part.key)
def test_a_held_persistence_binds_only_where_the_free_one_is_higher(dynamics):
    free = fitted(dynamics, NORMAL)
    loose, tight = (fitted(dynamics.held_to(limit), NORMAL) for limit in (0.999, 0.1))
    assert loose.values() == pytest.approx(free.values(), rel=1e-4)
    errors = [[one.standard_error for one in fit.parameters.values()] for fit in (loose, free)]
    assert errors[0] == pytest.approx(errors[1], rel=1e-2)
    assert tight.is_converged
    assert tight.persistence <= 0.1 + 1e-12 < free.persistence


@every_law
def test_a_law_has_a_mean_of_0_a_variance_of_1_and_the_quantiles_of_its_density(law):
    values, z = np.array(law.start), np.linspace(-60, 60, 2_401)
    density = np.exp([law.log_likelihood(values, z[i : i + 1]) for i in range(len(z))])
    moments = [np.trapezoid(z**power * density, z) for power in range(3)]
    assert moments == pytest.approx([1, 0, 1], abs=1e-3)
    below = (np.cumsum(density) - density / 2) * (z[1] - z[0])
    probabilities = np.array([0.01, 0.2, 0.5, 0.9])
    assert np.interp(law.quantiles(values, probabilities), z, below) == pytest.approx(
        probabilities, abs=1e-3
    )


@every_law
def test_the_information_is_the_variance_of_the_scores(law):
    n, shape = 200_000, np.array(law.start)
    errors = law.quantiles(shape, np.random.default_rng(0).permutation(n) / n + 0.5 / n)
    level_terms, regressors = SLOPE.regressors(n), np.array([np.ones(n), 1 + noise(n)])
    design = np.vstack([regressors, 2 * np.exp(0.25 * level_terms[0]) * errors])
    likelihood = Likelihood(design, level_terms, NO_ARCH, law)
    truth = likelihood.at(np.array([0, 0, 0.5, 4, *shape]))
    scores, information = likelihood.scores(truth), likelihood.information(truth)
    scaling = np.sqrt(np.outer(information.diagonal(), information.diagonal()))
    assert scores @ scores.T / scaling == pytest.approx(information / scaling, abs=0.05)


def variances(dynamics, values, shocks):
    likelihood = Likelihood(shocks[None], np.empty((0, len(shocks))), dynamics, NORMAL)
    return likelihood.at(values).run.variances


@pytest.mark.parametrize("key", ["arch", "garch", "gjr", "egarch", "aparch", "igarch"])
def test_the_news_impact_is_one_step_of_the_recursion(key):
    dynamics = DYNAMICS[key]
    path = variances(dynamics, values := some_values(dynamics), SHOCKS)
    for t in range(5, 15):
        assert dynamics.news_impact(values, SHOCKS[t], path[t]) == pytest.approx(path[t + 1])


@every_dynamics
def test_rescaled_values_suit_rescaled_shocks(dynamics):
    values = some_values(dynamics)
    rescaled = variances(dynamics, dynamics.rescaled(values, 30), 30 * SHOCKS)
    assert rescaled == pytest.approx(900 * variances(dynamics, values, SHOCKS))


@every_dynamics
@every_law
def test_a_fit_is_at_a_maximum_in_the_datas_units_and_is_plain_data(dynamics, law):
    fit = pickle.loads(pickle.dumps(fitted(dynamics, law, 50)))
    assert (fit.dynamics, fit.error_law, fit.is_converged) == (dynamics, law, True)
    assert fit.parameters == fitted(dynamics, law, 50).parameters
    likelihood = Likelihood(fit.data.design, SLOPE.regressors(N - 1), dynamics, law)
    evaluation = likelihood.at(fit.values())
    assert evaluation.log_likelihood == pytest.approx(fit.log_likelihood, rel=1e-10)
    assert np.array(evaluation.paths) == pytest.approx(np.array(fit.paths))
    errors = np.array([estimate.standard_error or 0 for estimate in fit.parameters.values()])
    assert likelihood.score(evaluation) * errors == pytest.approx(0, abs=1e-3)
    assert np.linalg.norm(fit.covariance_root, axis=1)[errors > 0] == pytest.approx(
        errors[errors > 0]
    )
    assert law.equation(fit.values(Role.ERRORS)) in symbols_text(fit, is_adjusted=False)
    assert all(equation.terms for equation in equations(fit))


@every_dynamics
def test_running_forward_starts_at_the_forecast_and_never_looks_ahead(dynamics):
    fit, later = fitted(dynamics, NORMAL), monthly(VALUES)[N:]
    forward, forecast = run_forward(fit, later), forecast_of(fit, 5, seed=1).variances
    assert forward.variances[0] == pytest.approx(forecast.variance[0])
    assert np.all((forecast.lower < forecast.variance) & (forecast.variance < forecast.upper))
    changed = monthly(np.where(np.arange(N + 30) >= N + 20, -40, VALUES))[N:]
    for before, after in zip(forward, run_forward(fit, changed), strict=True):
        assert np.array_equal(before[:21], after[:21])
    assert (run_forward(fit, changed).variances[23] > 5 * forward.variances[23]) == fit.reacts


def test_an_expected_variance_without_a_formula_is_simulated(monkeypatch):
    fit = fitted(GARCH, NORMAL)
    exact = forecast_of(fit, 8, seed=1).variances.variance
    monkeypatch.setattr(type(GARCH), "expected_variances", lambda *_: None)
    simulated = forecast_of(fit, 8, seed=1).variances.variance
    assert simulated == pytest.approx(exact, rel=0.03)
    assert not np.array_equal(simulated, exact)


def test_a_part_that_words_no_bound_itself_still_names_it():
    (trouble,) = LOG_GAMMA.troubles({"shape": 8}, on_a_bound={"shape", "alpha"})
    assert (trouble.kind, trouble.facts) == ("trouble.on-a-bound", {"symbol": "k"})
