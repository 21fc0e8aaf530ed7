"""Size and power of the tests that smooth: m = 5, 199 draws, the 5% level.

Every series goes through the product's own preparation and engine.
"""

import sys
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from benchmarks.common import mean_over_seeds, monthly, print_header, print_row
from core.engine.catalogue import TESTS
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.engine.smoothing_windows import window_for
from core.jobs import Job
from core.preparation.prepare import prepare
from core.studies.designs import Design

RESIDUALS = Settings(transform="none", ar_order=0, intercept=False, lags=(5,), draws=199)
FITTED = {"ar_order": None, "intercept": True}
COLUMNS = ("lb-standard", "lb-cv-mc", "lm-rule-boot", "clustering")


@dataclass(frozen=True)
class Case:
    design: Design
    changes: dict = field(default_factory=dict)
    # A further factor on the standard deviation, by name.
    factor: str = ""


def times_arch(shape, **more):
    return Design(shape=shape, multiplied=True, **more)


FLAT = Design(shape="constant")
FACTORS = {
    "": lambda t, rng: 1,
    "seasons": lambda t, rng: np.where(t % 12 < 3, 2, 1),
    "fall": lambda t, rng: np.where(t < 0.3 * len(t), 2, 1),
    "regimes": lambda t, rng: np.array([1, 2, 0.8, 2.5, 1.2])[5 * t // len(t)],
    "bump": lambda t, rng: 1 + 2 * np.exp(-(((t / len(t) - 0.4) / 0.06) ** 2)),
    "fast cycle": lambda t, rng: np.exp(0.5 * np.sin(12 * np.pi * t / len(t))),
    "walk": lambda t, rng: np.exp(np.cumsum(rng.standard_normal(len(t))) / len(t) ** 0.5),
}
CASES = {
    "constant": Case(FLAT),
    "paper": Case(Design()),
    "paper, squared": Case(Design(strength=2)),
    "break": Case(Design(shape="break")),
    "trend": Case(Design(shape="trend")),
    "burst": Case(Design(shape="burst")),
    "cycle": Case(Design(shape="cycle")),
    "constant, t(5)": Case(replace(FLAT, errors="t5")),
    "paper, t(5)": Case(Design(errors="t5")),
    "break, t(5)": Case(Design(shape="break", errors="t5")),
    "paper, t(3)": Case(Design(errors="t3")),
    "paper, centred χ²(3)": Case(Design(errors="skewed")),
    "paper, AR(1) = 0.5, order chosen": Case(Design(ar=0.5), FITTED),
    "paper, AR(1) = 0.9, order chosen": Case(Design(ar=0.9), FITTED),
    "seasonal, standardised by season": Case(FLAT, {"seasonal_variance": True}, "seasons"),
    "paper, α = 0.2": Case(Design(alpha=0.2)),
    "paper, α = 0.4": Case(Design(alpha=0.4)),
    "trend × ARCH(0.3)": Case(times_arch("trend", alpha=0.3)),
    "break × ARCH(0.3), t(5)": Case(times_arch("break", alpha=0.3, errors="t5")),
    "constant × GARCH(0.1, 0.85)": Case(times_arch("constant", alpha=0.1, beta=0.85)),
    **{name: Case(FLAT, factor=name) for name in ("fall", "regimes", "bump", "fast cycle", "walk")},
    "regimes × ARCH(0.3)": Case(times_arch("constant", alpha=0.3), factor="regimes"),
    "cycle × GARCH(0.2, 0.5)": Case(times_arch("cycle", alpha=0.2, beta=0.5)),
}


def trial(name, n, seed):
    case, row = CASES[name], list(CASES).index(name)
    design, rng, job = replace(case.design, n=n), np.random.default_rng([row, n, seed]), Job()
    factor = FACTORS[case.factor](np.arange(n), rng)
    values, settings = design.path(rng) * factor, replace(RESIDUALS, **case.changes)
    engine = prepare(monthly(values), settings, job).engine
    truth = (design.variance() * factor**2)[engine.autoregression.order :] / engine.unit**2
    known = Engine(engine.values, replace(engine.autoregression, factors=None), true_variance=truth)

    def rejects(engine, test):
        window = window_for(engine, test, 5, settings, job)
        return engine.rejections([test], window, [5], 199, seed, 0.05, job).item()

    found = [rejects(engine, TESTS[test]) for test in COLUMNS]
    return [*found, rejects(known, TESTS["lm-known"])]


def main(replications=2000):
    print_header("Design, as n = 200 / n = 600", *COLUMNS, "lm-known")
    for name in CASES:
        short = mean_over_seeds(partial(trial, name, 200), replications)
        long = mean_over_seeds(partial(trial, name, 600), replications // 2)
        print_row(
            name, *(f"{100 * a:.1f} / {100 * b:.1f}" for a, b in zip(short, long, strict=True))
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
