"""Calibration of γ: its speed, its agreement with the engine, and whether it does its job."""

import sys
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.common import mean_over_seeds, print_header, print_row, timed, undated
from core.engine.catalogue import TESTS
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.engine.smoothing_windows import window_for
from core.examples import EXAMPLES
from core.jobs import Job, core_count
from core.preparation.prepare import prepare
from core.reading.read import read_file
from core.stats.autoregression import Autoregression
from core.studies.calibration import calibrate
from core.studies.designs import Design
from core.studies.false_alarms import NoArch, count_rejections

TEST = TESTS["lm-rule-boot"]
RESIDUALS = Settings(transform="none", ar_order=0, intercept=False, tests=(TEST.id,), lags=(5,))
DESIGNS = {
    "burst": Design(shape="burst"),
    "cycle": Design(shape="cycle"),
    "paper, α = 0.4": Design(alpha=0.4),
}


def before_and_after(design, seed):
    series, job = undated(design.path(np.random.default_rng([6, seed]))), Job()
    settings = replace(RESIDUALS, seed=seed)
    engine = prepare(series, settings, job).engine
    return [
        engine.rejections([TEST], window_for(engine, TEST, 5, s, job), [5], 499, seed, 0.05, job)
        for s in (settings, calibrate(series, settings, job).applied_to(settings))
    ]


def through_the_engine(source, test, gammas, number):
    values = source.series(range(number, number + 1))[0]
    engine = Engine(values, Autoregression.plain(len(values)))
    windows = [engine.thumb_window(gamma, raw_units=False) for gamma in gammas]
    return [engine.rejections([test], w, [5], 499, number, 0.05, Job()).item() for w in windows]


def agreement(replications=2000):
    gammas = np.array([0.02, 0.03, 0.05, 0.08])
    errors = np.random.default_rng(0).standard_t(5, 200)
    source = NoArch(np.sqrt(DESIGNS["burst"].variance()), errors, None, seed=1)
    print_header("False alarms, %: stacked with 39 draws / engine with 499", *gammas)
    for test in (TEST, TESTS["lb-rule-mc"]):
        counts = count_rejections(source, range(replications), test, gammas, (5,), 0.05, 39, Job())
        full = mean_over_seeds(partial(through_the_engine, source, test, gammas), replications)
        pairs = zip(100 * counts[:, 0] / replications, 100 * full, strict=True)
        print_row(test.id, *(f"{stacked:.1f} / {engine:.1f}" for stacked, engine in pairs))


def example(index):
    own = EXAMPLES[index]
    return own.title, read_file(own.path).series[0], Settings(**own.changes)


def simulated(name, design):
    settings = Settings(transform="none", ar_order=0, intercept=False)
    return name, undated(design.path(np.random.default_rng(7))), settings


def steadiness(by_seed):
    """The share of seeds at the modal γ, and the mean and largest distance from it in steps."""
    distances = []
    for curves in zip(*by_seed, strict=True):
        steps = np.array([curve.points.index(curve.chosen) for curve in curves])
        distances.append(np.abs(steps - np.bincount(steps).argmax()))
    return (
        f"{100 * np.mean(np.equal(distances, 0)):.0f}",
        f"{np.mean(distances):.2f}",
        np.max(distances),
    )


def speed_and_stability(name, series, settings, seeds=10):
    chosen = []
    job = Job(workers=core_count())
    remaining = (replace(settings, seed=seed) for seed in range(seeds))
    seconds = timed(lambda: chosen.append(calibrate(series, next(remaining), job).curves), seeds)
    print_row(name, *steadiness(chosen), f"{seconds:.1f}")


def stability():
    print_header("Series", "At the modal γ, %", "Mean distance", "Largest", "Seconds")
    speed_and_stability(*example(1))
    speed_and_stability(*simulated("Break", Design(shape="break")))


def rejections(replications):
    print_header("Rejections, %", "γ = 0.2", "Calibrated")
    for name, design in DESIGNS.items():
        rates = mean_over_seeds(partial(before_and_after, design), replications)
        print_row(name, *(f"{100 * rate:.1f}" for rate in rates.ravel()))


def main(replications=100):
    stability()
    agreement()
    rejections(replications)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
