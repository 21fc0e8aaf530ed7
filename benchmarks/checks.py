"""How often each check errs at the level at which it acts: 1,000 series of n = 200 and n = 600."""

from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.common import mean_over_seeds, monthly, print_header, print_row
from core.analysis.checks import run_checks
from core.analysis.warnings.model import CHECK_LEVEL
from core.engine.settings import Settings
from core.jobs import Job
from core.preparation.prepare import prepare
from core.studies.designs import Design

FLAT = Design(shape="constant", multiplied=True, ar=0.5)
DESIGNS = {
    "constant": FLAT,
    "constant, t(5)": replace(FLAT, errors="t5"),
    "constant × ARCH(0.3)": replace(FLAT, alpha=0.3),
    "constant × GARCH(0.1, 0.8)": replace(FLAT, alpha=0.1, beta=0.8),
    "constant × GARCH(0.1, 0.85)": replace(FLAT, alpha=0.1, beta=0.85),
    **{shape: replace(FLAT, shape=shape) for shape in ("paper", "break", "trend", "burst")},
}


def trial(design, seed):
    values = design.path(np.random.default_rng([design.n, seed]))
    prepared = prepare(monthly(values), Settings(transform="none"), Job())
    found, order = run_checks(prepared, Job()), prepared.engine.autoregression.order
    checks = (found.adequacy, found.seasonal_mean, found.seasonal_variance)
    warned = [check.p_value <= CHECK_LEVEL for check in checks]
    return [order < 1, order > 1, *warned, found.constant_variance.p_value <= Settings.level]


def main():
    columns = ("Order too low", "Order too high", "Adequacy", "Seasonal mean", "Seasonal variance")
    print_header("AR(1) = 0.5, variance", *columns, "Constant variance")
    for name, design in DESIGNS.items():
        short, long = (
            mean_over_seeds(partial(trial, replace(design, n=n)), 1_000) for n in (200, 600)
        )
        print_row(
            name, *(f"{100 * a:.1f} / {100 * b:.1f}" for a, b in zip(short, long, strict=True))
        )


if __name__ == "__main__":
    main()
