"""How often the default forecasts' 95% ranges hold the true variance, and which model is chosen.

python -m benchmarks.forecast_ranges [SERIES FOR EACH DESIGN]
"""

import sys
from functools import partial

import numpy as np

from benchmarks.common import mean_over_seeds, print_header, print_row, undated
from core.engine.settings import Settings
from core.forecasting.choice import ForecastChoice
from core.forecasting.run import Forecasting
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.conclusion import conclude
from core.model.run import fit_model

SETTINGS = Settings(tests="diagnosis", draws=199)
STEPS = (1, 10)
BURN_IN = 500
# α, γ, β, ν (0 is normal), and the level at each share of the sample.
DESIGNS = {
    "GARCH(0.1, 0.85)": (0.1, 0, 0.85, 0, np.ones_like),
    "GARCH(0.08, 0.9), t(7)": (0.08, 0, 0.9, 7, np.ones_like),
    "GARCH(0.04, 0.955), t(7)": (0.04, 0, 0.955, 7, np.ones_like),
    "GJR(0.02, 0.14, 0.88), t(7)": (0.02, 0.14, 0.88, 7, np.ones_like),
    "ARCH(0.3)": (0.3, 0, 0, 0, np.ones_like),
    "constant": (0, 0, 0, 0, np.ones_like),
    "a break, t(7)": (0, 0, 0, 7, lambda r: np.where(r < 0.4, 1, 0.5)),
    "three regimes, t(7)": (0, 0, 0, 7, lambda r: np.select([r < 0.3, r < 0.6], [1, 2], 0.8)),
    "a bump, t(7)": (0, 0, 0, 7, lambda r: 1 + 1.5 * np.exp(-(((r - 0.5) / 0.1) ** 2))),
    "a trend, t(7)": (0, 0, 0, 7, lambda r: 1 + 1.5 * r),
}


def simulated(design, n, seed):
    """The values, and the true variance at each of the steps after them."""
    alpha, gamma, beta, nu, level = DESIGNS[design]
    rng, length = np.random.default_rng([seed, 31]), BURN_IN + n + max(STEPS)
    errors = rng.standard_t(nu, length) * (1 - 2 / nu) ** 0.5 if nu else rng.normal(size=length)
    variances = np.ones(length)
    for t, error in enumerate(errors[:-1]):
        factor = (alpha + gamma * (error < 0)) * error**2 + beta
        variances[t + 1] = 1 - alpha - gamma / 2 - beta + factor * variances[t]
    variances = variances[BURN_IN:] * level(np.minimum(np.arange(length - BURN_IN) / n, 1)) ** 2
    return (errors[BURN_IN:] * variances**0.5)[:n], variances[n - 1 + np.array(STEPS)]


def trial(design, n, seed):
    values, truth = simulated(design, n, seed)
    series, places = undated(values), np.array(STEPS) - 1
    analysis = conclude(series, SETTINGS)
    model = fit_model(series, SETTINGS, ModelChoice(), Job(), analysis)
    average = Forecasting(analysis, ForecastChoice(), None, None).outlook(Job())
    found = [model.fit.has_arch]
    for forecast in (model.forecast, average.forecast):
        _, lower, upper = (one[places] for one in forecast.variances)
        found += [*((lower <= truth) & (truth <= upper))]
    return found


def main(count=200):
    ranges = (f"{method}, step {step}" for method in ("Model", "Average") for step in STEPS)
    print_header("In %, as n = 500 / 1,000", "The model has ARCH", *ranges)
    for design in DESIGNS:
        shares = [mean_over_seeds(partial(trial, design, n), int(count)) for n in (500, 1_000)]
        print_row(design, *(f"{100 * a:.0f} / {100 * b:.0f}" for a, b in zip(*shares, strict=True)))


if __name__ == "__main__":
    main(*sys.argv[1:])
