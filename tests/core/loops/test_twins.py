"""Each compiled loop against a plain Python twin. The sizes leave remainders for every block."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from core.loops import student_t
from core.loops.candidate import fit_candidate
from core.loops.partitions import Cost
from core.loops.products import lagged_products
from core.loops.recursions import autoregressive_series, first_order_recursion
from core.loops.scoring import bounded_step
from core.loops.smoothing import kernel_means
from core.parts.level import Level
from core.parts.student_t import STUDENT_T
from core.stats.autoregression import Autoregression
from core.stats.partitions import partitions
from core.stats.regression import least_squares
from core.stats.scoring import Bounds, climb
from tests.helpers import garch, noise

pytestmark = pytest.mark.usefixtures("variant")

N = 701
VARIANCES = {
    "steady": np.ones(N),
    "rising": np.geomspace(1, 1e12, N),
    "falling": np.geomspace(1e12, 1, N),
    "step": np.where(np.arange(N) < 300, 1e12, 1),
    "cliff": np.where(np.arange(N) < 100, 1e60, 1),
    "spike": np.where(np.arange(N) == 300, 1e12, 1),
}


def derivatives(function, at, step=1e-6):
    """By central differences, in a row for each element of `at`."""
    nudges = step * np.eye(len(at))
    return np.array([function(at + h) - function(at - h) for h in nudges]) / (2 * step)


def plain_kernel_means(squares, window, neighbours):
    t = np.arange(squares.shape[-1])
    distance = np.abs(np.subtract.outer(t, t))
    weights = np.exp(-0.5 * (distance / window) ** 2) * (distance > neighbours)
    return squares @ weights / weights.sum(axis=0)


@pytest.mark.parametrize("shape", VARIANCES)
@pytest.mark.parametrize("neighbours", [0, 1])
def test_kernel_means_at_every_t(shape, neighbours):
    squares = VARIANCES[shape] * noise((2, N)) ** 2
    windows = np.array([0.8, 1, 3.3, 9.9, 10, 37, 400, 1_760, 1e5, 1e50])
    expected = [plain_kernel_means(squares, window, neighbours) for window in windows]
    np.testing.assert_allclose(kernel_means(squares, windows, neighbours), expected, rtol=1e-7)


def test_kernel_means_of_every_short_length():
    for n in range(4, 140):
        squares = noise(n, n) ** 2
        for window in (2.5, 11, 60, 170):
            expected = plain_kernel_means(squares, window, 1)
            np.testing.assert_allclose(kernel_means(squares, window, 1), expected, rtol=1e-10)


def test_lagged_products():
    now, before = noise((2, 3, 4, 39))
    expected = [np.vecdot(now[..., j:], before[..., :-j]) for j in range(1, 42)]
    np.testing.assert_allclose(lagged_products(now, before, 41), np.stack(expected, -1), atol=1e-13)


def test_the_first_order_recursion():
    inputs, coefficients = noise((3, 50)), noise(50, 1) / 2
    expected = inputs.copy()
    for t in range(1, 50):
        expected[:, t] += coefficients[t] * expected[:, t - 1]
    np.testing.assert_allclose(first_order_recursion(inputs, coefficients), expected, atol=1e-13)


@pytest.mark.parametrize("order", [0, 1, 3, 40])
def test_autoregressive_series(order):
    lags = 0.9 * noise(order) / np.abs(noise(order)).sum()
    shocks, start, drift = noise((7, 150), 1), noise(order, 2), noise(150, 3)
    expected = np.c_[np.tile(start, (7, 1)), shocks + drift]
    for t in range(order, order + 150):
        expected[:, t] += expected[:, t - order : t] @ lags[::-1]
    np.testing.assert_allclose(
        autoregressive_series(lags, start, drift, shocks), expected, atol=1e-12
    )


@pytest.mark.parametrize(("terms", "order"), [(1, 0), (0, 1), (1, 9), (3, 4), (2, 30)])
@pytest.mark.parametrize("n", [101, 2_501])
@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("has_factors", [False, True])
def test_the_regressions_of_a_bootstrap(terms, order, n, is_weighted, has_factors):
    factors = np.exp(noise(n + order, 4)) if has_factors else None
    autoregression = Autoregression(order, noise((terms, n + order)), factors)
    series, targets = noise((3, n + order), 1), noise((3, n), 2)
    variances = np.exp(noise((3, n), 3)) if is_weighted else None
    together = autoregression.regress_many(series, targets, variances)
    for draw in range(3):
        design = np.vstack([autoregression.design(series[draw])[:-1], targets[draw]])
        alone = least_squares(design, variances[draw] if is_weighted else None)
        np.testing.assert_allclose(together.coefficients[draw], alone.coefficients, atol=1e-10)
        np.testing.assert_allclose(together.residuals[draw], alone.residuals, atol=1e-10)


@pytest.mark.parametrize("end", [0, -2])
def test_an_outlier_at_an_end_costs_the_other_lags_no_digits(end):
    autoregression, series = Autoregression.plain(103, 3), noise((1, 103))
    series[0, end] = 1e9
    design = np.vstack([autoregression.design(series[0])[:-1], targets := noise((1, 100), 1)])
    residuals = autoregression.regress_many(series, targets).residuals[0]
    np.testing.assert_allclose(residuals, least_squares(design).residuals, atol=1e-10)


def plain_garch_variances(coefficients, presample, shocks):
    omega, alpha, gamma, beta = coefficients
    variances = [omega + (alpha + gamma / 2 + beta) * presample]
    for shock in shocks:
        reaction = alpha + gamma if shock < 0 else alpha
        variances.append(omega + reaction * shock**2 + beta * variances[-1])
    return np.array(variances)


def t_log_densities(errors, nu):
    return stats.t.logpdf(errors, nu, scale=np.sqrt(1 - 2 / nu))


@pytest.mark.parametrize("nu", [2.05, 3, 7.5, 41, 500])
def test_students_t(nu):
    errors = 2 * noise(33)
    assert STUDENT_T.log_likelihood([nu], errors) == pytest.approx(
        t_log_densities(errors, nu).sum(), rel=1e-11
    )
    expected = derivatives(lambda h: t_log_densities(errors + h[0], nu * (1 + h[1])), np.zeros(2))
    by_error, (by_nu,) = STUDENT_T.scores([nu], errors)
    np.testing.assert_allclose([by_error, nu * by_nu], expected, atol=1e-6)

    def outer_product(z):
        (by_error,), ((by_nu,),) = STUDENT_T.scores([nu], np.array([z]))
        score = np.array([-by_error, -(1 + z * by_error) / 2, nu**2 * by_nu])
        return np.outer(score, score) * np.exp(t_log_densities(z, nu))

    integral = integrate.quad_vec(outer_product, -np.inf, np.inf, epsrel=1e-9)[0]
    by_inverse_nu = np.outer([1, 1, nu**2], [1, 1, nu**2])
    np.testing.assert_allclose(student_t.information(nu) * by_inverse_nu, integral, 1e-5, 1e-7)


def plain_bounded_step(score, information, least, most):
    information, score, held = information + 1e-3 * np.eye(len(score)), score.copy(), []
    while True:
        step = np.linalg.solve(information, score)
        allowed = np.clip(step, least, most)
        crossing = [i for i in np.flatnonzero(np.abs(allowed - step) > 1e-12) if i not in held]
        if not crossing:
            return allowed
        held.append(first := min(crossing, key=lambda i: allowed[i] / step[i]))
        information[first], score[first] = np.eye(len(score))[first], allowed[first]


def test_a_bounded_step():
    for seed in range(100):
        rows = noise((6, 8), seed)
        problem = 3 * noise(6, seed + 1), rows @ rows.T, -np.abs(noise(6, seed + 2)), np.ones(6)
        np.testing.assert_allclose(bounded_step(*problem), plain_bounded_step(*problem), atol=1e-10)


def test_a_step_ends_within_its_bounds_however_ill_posed():
    for seed in range(300):
        rows = noise((5, 3), seed) * 10.0 ** (4 * noise((5, 1), seed + 1))
        step = bounded_step(1e6 * noise(5, seed), rows @ rows.T, -np.ones(5), np.ones(5))
        assert np.all(np.abs(step) <= 1)


def test_a_step_without_a_solution_is_zero():
    for information in (np.full((2, 2), np.nan), -1e-3 * np.eye(2)):
        assert not bounded_step(np.ones(2), information, -np.ones(2), np.ones(2)).any()


@dataclass
class PlainTrial:
    point: np.ndarray
    log_likelihood: float


@dataclass
class PlainCandidate:
    """The likelihood of `candidate.c`, as `climb` needs it, with numerical derivatives."""

    residuals: np.ndarray
    basis: np.ndarray

    def coefficients(self, point):
        values = list(point[len(self.basis) : -1])
        share = values.pop() if len(values) > 1 else 0
        after_a_rise, after_a_fall = (values[0], values[-1]) if values else (0, 0)
        left = 1 - (after_a_rise + after_a_fall) / 2
        return left * (1 - share), after_a_rise, after_a_fall - after_a_rise, left * share

    def log_variances(self, point):
        log_level = point[: len(self.basis)] @ self.basis
        shocks = self.residuals / np.exp(log_level / 2)
        return log_level + np.log(plain_garch_variances(self.coefficients(point), 1, shocks)[:-1])

    def at(self, point):
        log_variances = self.log_variances(point)
        errors = self.residuals / np.exp(log_variances / 2)
        return PlainTrial(point, (t_log_densities(errors, 1 / point[-1]) - log_variances / 2).sum())

    def score_and_information(self, trial):
        score = derivatives(lambda point: self.at(point).log_likelihood, trial.point)
        nu = 1 / trial.point[-1]
        links = np.zeros((len(score), len(self.residuals), 2))
        links[:, :, 0], links[-1, :, 1] = derivatives(self.log_variances, trial.point), -(nu**2)
        return score, np.einsum("ita,ab,jtb->ij", links, student_t.information(nu)[1:, 1:], links)


@pytest.mark.parametrize("of_dynamics", [(), (0.1,), (0.08, 0.95), (0.05, 0.11, 0.95)])
@pytest.mark.parametrize("alpha", [0, 0.2])
def test_the_fit_of_a_candidate_takes_the_steps_of_climb(of_dynamics, alpha):
    residuals = np.repeat([3, 1], [101, 150]) * garch(251, alpha, 0.5, nu=6)
    basis, guess = Level(2, (101,)).regime_regressors(251), np.linspace(2, 0, 251)
    bounds = Bounds.of(4, [*[(0, 0.999)] * len(of_dynamics), (0.004, 0.42)])
    theta = np.linalg.solve(basis @ basis.T + 1e-6 * np.eye(4), basis @ guess)
    plain = PlainCandidate(residuals, basis)
    expected = climb(plain, plain.at(np.array([*theta, *of_dynamics, 0.1])), bounds, 0.04)

    start = np.array([0, 0, 0, 0, *of_dynamics, 0.1])
    fit = fit_candidate(residuals, basis, guess, start, *bounds, 0.04)
    np.testing.assert_allclose(fit.parameters, expected.point, atol=1e-4)
    np.testing.assert_allclose(fit.log_level, fit.parameters[:4] @ basis, atol=1e-13)
    np.testing.assert_allclose(fit.coefficients, plain.coefficients(fit.parameters), atol=1e-15)
    assert fit.log_likelihood == pytest.approx(plain.at(fit.parameters).log_likelihood, rel=1e-12)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("cost", Cost)
def test_partitions_are_those_of_an_exhaustive_search(seed, cost):
    weights, values = np.exp(noise(45, seed + 3) / 4), np.abs(noise(45, seed))

    def regime_cost(first, stop):
        weight, value = weights[first:stop].sum(), values[first:stop].sum()
        if stop - first < 6:
            return np.inf
        return weight * np.log(value / weight) if cost is Cost.SIZES else -(value**2) / weight

    def total(breaks):
        return sum(regime_cost(*regime) for regime in pairwise((0, *breaks, 45)))

    expected = [min(combinations(range(6, 40), count), key=total) for count in (1, 2, 3)]
    assert partitions(weights, values, cost, 6, 3) == expected
