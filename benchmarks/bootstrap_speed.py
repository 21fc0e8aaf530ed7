"""One LM bootstrap beside two plain programs and the last release, on one thread."""

import numpy as np
from scipy.signal import lfilter, lfiltic
from statsmodels.nonparametric.kernel_regression import KernelReg
from statsmodels.regression.linear_model import WLS
from statsmodels.tsa.ar_model import AutoReg

from benchmarks.common import print_header, print_row, timed
from benchmarks.release import in_turns

# The last release has these in other modules, but here too.
from core.analysis.run import TESTS, Engine
from core.jobs import Job
from core.stats.autoregression import Autoregression
from core.studies.designs import Design

N, ORDER, DRAWS, LAGS, WINDOW = 635, 9, 499, (1, 3, 5), 30.0
VALUES = Design(ar=0.5, n=N + ORDER).path(np.random.default_rng(0))
MODEL = Autoregression.plain(N + ORDER, ORDER, intercept=True)


def weights():
    kernel = np.exp(-0.5 * (np.subtract.outer(np.arange(N), np.arange(N)) / WINDOW) ** 2)
    np.fill_diagonal(kernel, 0)
    return kernel / kernel.sum(axis=1, keepdims=True)


def regressors(x):
    return np.column_stack([np.ones(N), *(x[ORDER - j : -j] for j in range(1, ORDER + 1))])


def fit_by_statsmodels(x):
    squares, t = AutoReg(x, ORDER).fit().resid ** 2, np.arange(N)
    variance = KernelReg(squares, t, "c", "lc", bw=[WINDOW], rng=0).fit()[0]
    als = WLS(x[ORDER:], regressors(x), 1 / variance).fit()
    return als.params, als.resid, variance


def fit_by_numpy(x, smoother):
    design, target = regressors(x), x[ORDER:]
    variance = (
        smoother @ (target - design @ np.linalg.solve(design.T @ design, design.T @ target)) ** 2
    )
    weighted = design.T / variance
    coefficients = np.linalg.solve(weighted @ design, weighted @ target)
    return coefficients, target - design @ coefficients, variance


def loop_over_draws(fit, draws):
    coefficients, residuals, variance = fit(VALUES)
    polynomial, deviation = np.r_[1, -coefficients[1:]], np.sqrt(variance)
    start, rng = lfiltic([1], polynomial, VALUES[ORDER - 1 :: -1]), np.random.default_rng(1)
    statistics = []
    for _ in range(draws):
        shocks = coefficients[0] + deviation * rng.choice(residuals / deviation, N)
        _, u, h2 = fit(np.r_[VALUES[:ORDER], lfilter([1], polynomial, shocks, zi=start)[0]])
        excess = (u**2 / h2 - 1) / h2
        statistics.append(
            np.cumsum([(excess[j:] @ u[:-j] ** 2) ** 2 / (4 * N) for j in range(1, 6)])
        )
    return statistics


def bootstrap_seconds():
    def ours():
        Engine(VALUES, MODEL).run([TESTS["lm-fixed-boot"]], WINDOW, LAGS, DRAWS, 1, Job())

    ours()
    return timed(ours, 15)


def main():
    def plain_numpy():
        smoother = weights()
        loop_over_draws(lambda x: fit_by_numpy(x, smoother), DRAWS)

    before, now = np.median(in_turns(bootstrap_seconds, rounds=5), axis=1)
    plain_numpy()
    through_statsmodels = timed(lambda: loop_over_draws(fit_by_statsmodels, 9), 3) * 50
    print_header("One LM bootstrap", "ms", "Against ours")
    for name, seconds in {
        "Through statsmodels (9 draws, scaled)": through_statsmodels,
        "A NumPy loop over draws": timed(plain_numpy, 9),
        "The last release": before,
        "Ours": now,
    }.items():
        print_row(name, f"{1000 * seconds:,.1f}", f"{seconds / now:,.1f}×")


if __name__ == "__main__":
    main()
