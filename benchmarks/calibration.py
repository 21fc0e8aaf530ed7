"""Calibration of γ: its speed, its agreement with the engine, and whether it does its job."""

import sys
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.common import mean_over_seeds, print_header, print_row, timed, undated
from core.analysis.catalogue import TESTS
from core.analysis.engine import Engine
from core.analysis.prepare import prepare
from core.analysis.settings import Settings
from core.analysis.smoothing_windows import window_for
from core.examples import EXAMPLES
from core.jobs import Job, core_count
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
    "paper": Design(),
    "paper, α = 0.4": Design(alpha=0.4),
    "burst, n = 600": Design(shape="burst", n=600),
    "paper, α = 0.2, n = 600": Design(alpha=0.2, n=600),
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


def speed_and_stability(seeds=10):
    example = EXAMPLES[0]
    series, settings = read_file(example.path).series[0], Settings(**example.changes)
    chosen = []
    job = Job(workers=core_count())
    remaining = (replace(settings, seed=seed) for seed in range(seeds))
    seconds = timed(lambda: chosen.append(calibrate(series, next(remaining), job).curves), seeds)
    print(f"\n{example.title}: {seconds:.1f} s for both tests and three m. γ over {seeds} seeds:")
    for curves in zip(*chosen, strict=True):
        print(f"  {curves[0].test}, m = {curves[0].m}: {dict(Counter(c.gamma for c in curves))}")


def main(replications=400):
    speed_and_stability()
    agreement()
    print_header("Rejections, %", "γ = 0.2", "Calibrated")
    for name, design in DESIGNS.items():
        rates = mean_over_seeds(partial(before_and_after, design), replications * 200 // design.n)
        print_row(name, *(f"{100 * rate:.1f}" for rate in rates.ravel()))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
