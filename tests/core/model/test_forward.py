import pickle

import numpy as np
import pytest

from core.engine.settings import Settings
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model
from tests.helpers import garch, monthly, run_forward

N, T = 480, np.arange(504)
MARCH = T % 12 == 2
SERIES = monthly(
    0.01 * T
    + np.where(T % 12 == 6, 2, 0)
    + np.where(T < 200, 3, 1) * np.where(MARCH, 4, 1) * garch(len(T), 0.2, 0.5, gamma=0.1)
)


def test_a_fit_from_another_process_runs_forward_by_its_equations():
    settings = Settings(
        transform="none", ar_order=2, trend=True, seasonal=True, seasonal_variance=True, draws=19
    )
    choice = ModelChoice(break_after="2006-08", dynamics="gjr", errors="t")
    fit = pickle.loads(pickle.dumps(fit_model(SERIES[:N], settings, choice, Job()).fit))
    assert fit.data.rows[-1] == N - 1
    b, y = {key: estimate.value for key, estimate in fit.parameters.items()}, SERIES.values
    months = ["feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
    dummies = [0, *(b[month] for month in months)]
    factors = dict(zip(fit.data.rows % 12, fit.data.factors, strict=True))
    long_run, g = fit.paths.long_run[-1], fit.paths.short_run[-1]
    shock = fit.residuals[-1] / factors[(N - 1) % 12] / long_run**0.5

    means, variances = [], []
    for t in range(N, len(T)):
        lags = b["ar1"] * y[t - 1] + b["ar2"] * y[t - 2]
        means.append(b["mu"] + b["trend"] * (t + 1) + dummies[t % 12] + lags)
        g = b["omega"] + (b["alpha"] + b["gamma"] * (shock < 0)) * shock**2 + b["beta"] * g
        variances.append(factors[t % 12] ** 2 * long_run * g)
        shock = (y[t] - means[-1]) / factors[t % 12] / long_run**0.5

    forward = run_forward(fit, SERIES[N:])
    assert forward.means == pytest.approx(means)
    assert forward.variances == pytest.approx(variances)
    assert MARCH[N + np.argmax(variances)]
