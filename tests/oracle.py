"""Patilea and Raïssi's formulas, spelled out one sum at a time, to test the fast engine against.

Nothing here may come from the engine, or a mistake could sit on both sides of a comparison.
Time starts at 0, so a printed sum from t = j + 1 to n is `range(j, n)`. A window is n·b.
Degenerate input, such as a run of zeros or an explosive autoregression, gets no special care.
"""

import math
from collections import namedtuple

import numpy as np
from scipy import stats

Fit = namedtuple("Fit", ["coefficients", "u", "h2"])


def _regressors(x, p, terms, t):
    """The right-hand side of (2.1) at position t of x: the terms (ours), then lags 1..p."""
    return np.array([term[t] for term in terms] + [x[t - j] for j in range(1, p + 1)], dtype=float)


def known_fit(x, p, terms, h2):
    """The GLS estimator of section 3.1. h2 holds one variance for each of the n residuals."""
    n, k = len(x) - p, len(terms) + p
    z = [_regressors(x, p, terms, p + t) for t in range(n)]
    zz, zx = np.zeros((k, k)), np.zeros(k)
    for t in range(n):
        zz += np.outer(z[t], z[t]) / h2[t]
        zx += z[t] * x[p + t] / h2[t]
    coefficients = np.linalg.solve(zz, zx)
    u = np.array([x[p + t] - z[t] @ coefficients for t in range(n)])
    return Fit(coefficients, u, h2)


def ols_residuals(x, p, terms):
    """The residuals of the OLS estimator that opens section 4."""
    return known_fit(x, p, terms, np.ones(len(x) - p)).u


def kernel_variance(squares, window, neighbours=0):
    """The ĥ² of section 4. The Gaussian kernel and the skipped neighbours are ours."""
    n = len(squares)
    kernel = np.zeros((n, n))
    i = np.arange(n)
    for t in range(n):
        kernel[t] = np.exp(-0.5 * ((t - i) / window) ** 2)
        kernel[t, abs(t - i) <= neighbours] = 0
    return np.array([np.sum(kernel[t] * squares) / np.sum(kernel[t]) for t in range(n)])


def fit(x, p, terms, window):
    """The adaptive estimator of section 4: OLS, then ĥ², then GLS with ĥ² as the variance."""
    squares = ols_residuals(x, p, terms) ** 2
    return known_fit(x, p, terms, kernel_variance(squares, window))


def _grid(narrowest, n):
    """Ours: 30 candidate windows in geometric progression, the last being 3n^0.8."""
    widest = 3 * n**0.8
    return [narrowest * (widest / narrowest) ** (k / 29) for k in range(30)]


def cv_window(squares):
    """Cross-validation, from the start of section 6. The grid is ours."""

    def loss(window):
        return np.sum((kernel_variance(squares, window) - squares) ** 2)

    return min(_grid(3, len(squares)), key=loss)


def rule_window(squares, gamma, raw_units):
    """The rule of thumb from the start of section 6. Bringing the mean square to 30 is ours."""
    n = len(squares)
    if not raw_units:
        squares = 30 * squares / np.mean(squares)
    variance = np.mean((squares - np.mean(squares)) ** 2)
    return n * gamma * (variance / n) ** (1 / 5)


def likelihood_window(squares):
    """Ours: the clustering test's window, by the Gaussian likelihood of each square given
    the others, its two neighbours excepted."""
    n = len(squares)

    def loss(window):
        h2 = kernel_variance(squares, window, neighbours=1)
        return sum(math.log(h2[t]) + squares[t] / h2[t] for t in range(n))

    return min(_grid(max(4, 0.05 * n**0.8), n), key=loss)


def _score(u, h2, m):
    """The score vector (4.1)."""
    n = len(u)
    score = np.zeros(m)
    for j in range(1, m + 1):
        for t in range(j, n):
            # h2[t] twice is no slip: the paper divides the lagged square by the current variance.
            score[j - 1] += (u[t] ** 2 / h2[t] - 1) * u[t - j] ** 2 / h2[t]
    return score / (2 * math.sqrt(n))


def lm_plain(u, h2, m):
    """The first statistic of (6.1)."""
    score = _score(u, h2, m)
    return score @ score


def lm_normalised(u, h2, m):
    """Q_ALS, printed just above (4.1). With the true h² it is Q_GLS of section 3.1."""
    fourth_moment = np.mean(u**4 / h2**2)
    variance = fourth_moment - np.mean(u**2 / h2) ** 2
    sigma = np.zeros((m, m))
    for i in range(m):
        for j in range(m):
            sigma[i, j] = variance / 4 * (fourth_moment if i == j else 1)
    score = _score(u, h2, m)
    return score @ np.linalg.inv(sigma) @ score


def _autocovariance(d, j):
    """(4.3) at lag j, for a series d that the caller has centred."""
    n = len(d)
    return sum(d[t] * d[t - j] for t in range(j, n)) / n


def _ljung_box(d, m):
    """The portmanteau sum of (6.1), for a series d that the caller has centred."""
    n = len(d)
    r = [_autocovariance(d, j) / _autocovariance(d, 0) for j in range(m + 1)]
    return n * (n + 2) * sum(r[j] ** 2 / (n - j) for j in range(1, m + 1))


def lb_plain(u, h2, m):
    """The second statistic of (6.1)."""
    return _ljung_box(u**2 - h2, m)


def lb_normalised(u, h2, m):
    """Q*_ALS, printed between (4.2) and (4.3). With the true h² it is Q*_GLS of section 3.2."""
    omega4 = np.mean(u**4) / np.mean(u**4 / h2**2)
    omega8 = np.mean(u**8) / np.mean(u**8 / h2**4)
    return lb_plain(u, h2, m) * omega4**2 / omega8


def clustering(u, h2, m):
    """Ours: the autocorrelations of u²/h², weighted by 1/j and summed with their signs."""
    e = u**2 / h2
    d = e - np.mean(e)
    rho = [_autocovariance(d, j) / _autocovariance(d, 0) for j in range(m + 1)]
    total = sum(rho[j] / j for j in range(1, m + 1))
    return math.sqrt(len(u)) * total / math.sqrt(sum(1 / j**2 for j in range(1, m + 1)))


def engle(residuals, m):
    """LM_S of section 6. The paper prints no formula for it, so this is the usual (n - m)R²."""
    n = len(residuals)
    squares = residuals**2
    unexplained = np.sum(ols_residuals(squares, m, [np.ones(n)]) ** 2)
    total = np.sum((squares[m:] - np.mean(squares[m:])) ** 2)
    return (n - m) * (1 - unexplained / total)


def mcleod_li(residuals, m):
    """Q*_S of section 5."""
    return _ljung_box(residuals**2 - np.mean(residuals**2), m)


def mammen(uniforms):
    """Monte Carlo step (a) of section 6: one multiplier for each uniform number."""
    root = math.sqrt(5)
    negative, positive = -(root - 1) / 2, (root + 1) / 2
    return np.array([negative if v < (root + 1) / (2 * root) else positive for v in uniforms])


def lm_perturbed(u, h2, eta, m):
    """Monte Carlo steps (b) and (c) of section 6, for the LM test."""
    n = len(u)
    score = np.zeros(m)
    for j in range(1, m + 1):
        for t in range(j, n):
            lagged = eta[t - j] * (u[t - j] ** 2 / h2[t] - 1) + 1
            score[j - 1] += eta[t] * (u[t] ** 2 / h2[t] - 1) * lagged
    score /= 2 * math.sqrt(n)
    return score @ score


def lb_perturbed(u, h2, eta, m):
    """Monte Carlo steps (b) and (c) of section 6, for the portmanteau test."""
    return _ljung_box(eta * (u**2 - h2), m)


def bootstrap_fit(x, p, terms, window, uniforms, pilot=1.0):
    """Bootstrap steps 1 to 4 of section 6, for one draw. A pilot other than 1 is ours."""
    n = len(x) - p
    observed = fit(x, p, terms, window)
    errors = observed.u / np.sqrt(observed.h2)
    deviation = np.sqrt(kernel_variance(ols_residuals(x, p, terms) ** 2, pilot * window))
    series = list(x[:p])
    for t in range(n):
        shock = deviation[t] * errors[math.floor(n * uniforms[t])]
        series.append(_regressors(series, p, terms, p + t) @ observed.coefficients + shock)
    return fit(np.array(series), p, terms, window)


def resampled_p_value(observed, draws):
    """Steps 7 and (d) of section 6. Counting the observed statistic as a draw is ours."""
    return (1 + sum(1 for draw in draws if draw >= observed)) / (1 + len(draws))


def chi2_p_value(statistic, m):
    """The tail probability in the rejection rules of sections 3.1 and 3.2."""
    return stats.chi2.sf(statistic, m)


def order_criterion(x, largest, terms):
    """Ours: Akaike's criterion under a moving variance, for each order from 0 to `largest`."""
    squares = ols_residuals(x, largest, terms) ** 2
    h2 = kernel_variance(squares, likelihood_window(squares))
    values = []
    for p in range(largest + 1):
        # Shorter orders drop the starting values they don't need, so all explain the same points.
        start = largest - p
        u = known_fit(x[start:], p, [term[start:] for term in terms], h2).u
        values.append(np.sum(u**2 / h2) + 2 * p)
    return values


def cusum_of_squares(squares):
    """Ours, not the paper's: κ₂ of Sansó, Aragó and Carrion, with ceil(√n) Bartlett lags."""
    n = len(squares)
    lags = math.ceil(math.sqrt(n))
    d = squares - np.mean(squares)
    long_run = _autocovariance(d, 0)
    for j in range(1, lags + 1):
        long_run += 2 * (1 - j / (lags + 1)) * _autocovariance(d, j)
    gaps = [abs(np.sum(squares[:k]) - k / n * np.sum(squares)) for k in range(1, n + 1)]
    return max(gaps) / math.sqrt(n * long_run)


def paper_variance(n):
    """The sinusoid g of section 6.1, taken as h²: taken as h, it misses the paper's tables."""
    r = np.arange(1, n + 1) / n
    return 30 - 10 * np.sin(1.5 * math.pi * r + math.pi / 6) * (1 + r)


def arch_path(h2, alpha, errors):
    """The simulated model of section 6.1. Starting from zero is ours."""
    u = [0.0]
    for t in range(len(h2)):
        u.append(errors[t] * math.sqrt(h2[t] + alpha * u[-1] ** 2))
    return np.array(u[1:])
