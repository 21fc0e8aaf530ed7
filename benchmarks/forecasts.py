"""The default forecast against GARCH(1,1) with normal errors, by the product's own backtest.

python -m benchmarks.forecasts real FILE...
python -m benchmarks.forecasts false-alarms
python -m benchmarks.forecasts speed
"""

import resource
import sys
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
from arch import arch_model

from benchmarks.common import every_series, mean_over_seeds, print_header, print_row, timed, undated
from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting.backtest import backtest
from core.forecasting.choice import ForecastChoice
from core.forecasting.run import Forecasting
from core.jobs import Job, core_count
from core.model.choice import ModelChoice
from core.model.conclusion import conclude
from core.model.run import fit_models
from core.preparation.sample import sample_of
from core.stats.forecast_tests import christoffersen, diebold_mariano, kupiec, qlike
from tests.helpers import garch, noise

GROUPS = {"d-a2a": "stocks", "d-c2c": "stocks", "d-h2j": "stocks", "dolla": "currencies"}


def judged(series):
    """The average's gains at one step and over the horizon, and who passes Kupiec's test."""
    try:
        tested = sample_of(series, Settings())
    except InputError:
        return None
    horizon = None if tested.series.frequency.months else 22
    found = backtest(tested, Settings(), ForecastChoice(), horizon, (), Job())
    if not (found and len(found.horizon_squares)):
        return None
    average, plain, *_ = found.scores
    checks = (average.coverage, plain.coverage, average.law_coverage, plain.law_coverage)
    passes = (check.p_value > 0.05 for check in checks)
    return plain.qlike - average.qlike, plain.horizon_qlike - average.horizon_qlike, *passes


def real(*paths):
    groups = defaultdict(list)
    for path in paths:
        for series in every_series([path]):
            usual = series.frequency if series.frequency.months else "other daily"
            groups[GROUPS.get(Path(path).name[:5], usual)].append(series)
    with ProcessPoolExecutor() as pool:
        found = {name: [*filter(None, pool.map(judged, each))] for name, each in groups.items()}
    daily = [one for name in found if not groups[name][0].frequency.months for one in found[name]]
    found |= {"in all": [one for each in found.values() for one in each], "daily": daily}
    columns = ("One step, %", "Median gain", "Over the horizon, %", "Pass Kupiec, %")
    others = ("Plain GARCH, %", "With normal tails, %", "Plain GARCH, %")
    print_header("Lower QLIKE than plain GARCH", *columns, *others)
    for name, each in found.items():
        if each:
            first, *shares = (f"{100 * share:.0f}" for share in np.greater(each, 0).mean(axis=0))
            print_row(f"{len(each)} {name}", first, f"{np.median(each, axis=0)[0]:.3f}", *shares)


def alarms(n, seed):
    """Two forecasts that err alike and at length, and a value at risk that is right."""
    rng, horizon = np.random.default_rng([seed, 9]), 20
    squares = rng.standard_t(8, n + horizon) ** 2 * 0.75
    first, second = (
        np.exp(0.3 * np.convolve(noise(n + 9, 2 * seed + k), np.ones(10), "valid") / 10**0.5)
        for k in range(2)
    )
    sums = np.convolve(squares, np.ones(horizon) / horizon, "valid")[:n]
    stride = max(2, n // 200)
    overlapping = (qlike(sums, first) - qlike(sums, second))[::stride]
    breaches = rng.random(n) < 0.01
    checks = (
        diebold_mariano(qlike(squares[:n], first) - qlike(squares[:n], second)),
        diebold_mariano(overlapping, (horizon - 1) // stride),
        kupiec(breaches, 0.01),
        christoffersen(breaches),
    )
    return [check.p_value <= 0.05 for check in checks]


def false_alarms():
    print_header("At 5%", "Diebold-Mariano", "Over 20 steps", "Kupiec", "Christoffersen")
    for n in (250, 1_000, 4_000):
        shares = mean_over_seeds(partial(alarms, n), 4_000)
        print_row(f"n = {n:,}", *(f"{100 * share:.1f}" for share in shares))


def refits_in_arch(values, origins):
    """It has no moving level, so these are four of the six fits at each origin."""
    kinds = ({}, {}, {"o": 1, "dist": "t"}, {"vol": "EGARCH", "o": 1, "dist": "t"})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for first, _ in pairwise(origins):
            for kind in kinds:
                arch_model(values[:first], **kind).fit(disp="off")


def speed():
    values = 0.04 + np.repeat([1, 1.4], 2_500) * garch(5_000, 0.03, 0.89, 0.11, nu=7)
    series, job = undated(values), Job(workers=core_count())
    analysis = conclude(series, Settings())
    models = fit_models(series, Settings(), [ModelChoice()], job, analysis)
    alone, with_model = (
        Forecasting(analysis, ForecastChoice(), None, own) for own in (None, models)
    )
    origins = np.ceil(1_000 * 1.25 ** np.arange(alone.backtest(job).origins + 1)).astype(int)
    print_header("5,000 values", "Seconds")
    print_row("The forecast and its risk", f"{timed(partial(alone.outlook, job), 5):.2f}")
    print_row("The backtest", f"{timed(partial(alone.backtest, job), 5):.2f}")
    print_row("With the default model in it", f"{timed(partial(with_model.backtest, job), 5):.2f}")
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print_row("Its refits in `arch`", f"{timed(partial(refits_in_arch, values, origins), 3):.2f}")
    print(f"\nPeak memory: {megabytes:.0f} MB")


if __name__ == "__main__":
    {"real": real, "false-alarms": false_alarms, "speed": speed}[sys.argv[1]](*sys.argv[2:])
