"""How often the model's 95% ranges hold the truth, at n = 1,000.

The form of the level and of the dynamics is given. The dates, the number of smooth terms, the
errors, the mean and whatever is set aside are left to the defaults.

python -m benchmarks.model_coverage [replications]
"""

import sys
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.common import print_header, print_row, undated
from benchmarks.diagnosis_designs import VARIANCES
from benchmarks.processes import shocks
from core.engine.settings import Settings
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model

N = 1_000
R = np.arange(1, N + 1) / N
# The standard deviation, the choice that suits it, and the last row of each old regime.
SCALES = {
    "constant": (np.ones(N), {"scale": "constant"}, ()),
    "falls by a third": (np.where(R > 0.7, 1, 1.5), {"breaks": 1}, (700,)),
    "a burst": (np.where((R > 0.3) & (R <= 0.55), 2.5, 1), {"breaks": 2}, (300, 550)),
    "trend": (VARIANCES["trend"](R, None) ** 0.5, {"scale": "smooth"}, ()),
    "the paper’s curve": (VARIANCES["paper"](R, None) ** 0.5, {"scale": "smooth"}, ()),
}
DYNAMICS = {
    "no ARCH": ("none", {}),
    "ARCH(0.3)": ("arch", {"alpha": 0.3}),
    "GARCH(0.1, 0.85)": ("garch", {"alpha": 0.1, "beta": 0.85}),
    "GARCH(0.15, 0.7), t(7)": ("garch", {"alpha": 0.15, "beta": 0.7, "nu": 7}),
}


def trial(scale, arch_name, number):
    (deviation, choice, dates), (dynamics, truth) = SCALES[scale], DYNAMICS[arch_name]
    rng = np.random.default_rng([zlib.crc32((scale + arch_name).encode()), number])
    series = undated(deviation * shocks(rng, N, **truth))
    choice = ModelChoice(dynamics=dynamics, **choice)
    fit = fit_model(series, Settings(transform="none", draws=19), choice, Job()).fit

    def covers(name):
        """By its range, and by ± 1.96 standard errors. To lack those is to miss."""
        if name not in truth:
            return np.nan, np.nan
        *_, value, error, interval = fit.parameters[name]
        low, high = interval or (0, 0)
        return low <= truth[name] <= high, abs(value - truth[name]) <= 1.96 * (error or 0)

    ranges = [(int(one.earliest), int(one.latest)) for one in fit.breaks]
    held = [first <= date <= last for date, (first, last) in zip(dates, ranges, strict=True)]
    widths = [last - first for first, last in ranges]
    return *covers("alpha"), *covers("beta"), np.mean(held or np.nan), np.mean(widths or np.nan)


def main(replications=300):
    print_header(
        "Level", "Dynamics", "α", "α ± 1.96 s.e.", "β", "β ± 1.96 s.e.", "Break", "Its width"
    )
    with ProcessPoolExecutor() as pool:
        for scale, (_, _, dates) in SCALES.items():
            for arch_name, (dynamics, _) in DYNAMICS.items():
                if dates or dynamics != "none":
                    work = partial(trial, scale, arch_name)
                    found = np.array(list(pool.map(work, range(replications), chunksize=10)), float)
                    numbers = (*100 * found[:, :-1].mean(axis=0), np.median(found[:, -1]))
                    print_row(scale, arch_name, *(f"{x:.0f}".replace("nan", "") for x in numbers))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
