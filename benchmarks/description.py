"""False alarms and power of the Data step's tests, through the whole of `describe`.

python -m benchmarks.description [replications]
"""

import sys
from functools import partial

import numpy as np
from scipy.signal import lfilter

from benchmarks.common import mean_over_seeds, monthly, print_header, print_row
from core.analysis.description import describe
from core.engine.settings import Settings
from core.jobs import Job
from core.preparation.sample import sample_of

SETTINGS = Settings(transform="none", draws=199, repair=False)
# The deviation at each share of the sample.
VARIANCES = {
    "constant": lambda r: 1 + 0 * r,
    "halves at 60%": lambda r: np.where(r < 0.6, 2, 1),
    "falls to a quarter at 15%": lambda r: np.where(r < 0.15, 4, 1),
    "triples at 70%": lambda r: np.where(r < 0.7, 1, 3),
    "a burst": lambda r: np.where(np.abs(r - 0.4) < 0.05, 4, 1),
    "a steady rise": lambda r: 1 + 4 * r,
    "constant, GARCH(0.1, 0.85)": lambda r: 1 + 0 * r,
}


def shocks(name, n, rng):
    """With t(6) errors."""
    values = rng.standard_t(6, n) * np.sqrt(4 / 6)
    if "GARCH" in name:
        variance = 1.0
        for t in range(1, n):
            variance = 0.05 + 0.1 * values[t - 1] ** 2 + 0.85 * variance
            values[t] *= np.sqrt(variance)
    return values * VARIANCES[name](np.arange(n) / n)


def described(values):
    return describe(sample_of(monthly(values), SETTINGS), SETTINGS, Job())


def trial(name, n, seed):
    noise = shocks(name, n, np.random.default_rng([22, seed]))
    plain = described(noise)
    walk = described(lfilter([1, 0.3], [1, -1], noise)).unit_roots
    stationary = described(lfilter([1], [1, -0.8], noise)).unit_roots[0]
    checks = (
        *(plain.ljung_box, plain.robust_portmanteau, walk[0].adf, walk[0].wild, walk[1].wild),
        *(plain.unit_roots[0].kpss, stationary.wild),
    )
    return [check.p_value <= SETTINGS.level for check in checks]


def main(replications=1_000):
    tests = ("Ljung-Box", "Robust", "ADF", "Wild", "Wild, trend", "KPSS", "Wild’s power")
    print_header("Deviation", "n", *tests)
    for name in VARIANCES:
        for n in (150, 600):
            rates = mean_over_seeds(partial(trial, name, n), int(replications))
            print_row(name, n, *(f"{100 * rate:.1f}" for rate in rates))


if __name__ == "__main__":
    main(*sys.argv[1:])
