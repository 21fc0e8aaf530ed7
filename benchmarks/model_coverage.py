"""How often the model's 95% ranges hold the truth, at n = 1,000.

The form of the scale and of the dynamics is given. The dates, the number of smooth terms, the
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
from core.analysis.settings import Settings
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model

N = 1_000
R = np.arange(1, N + 1) / N
# The standard deviation, the choice that suits it, and the last row of each old regime.
SCALES = {
    "constant": (np.ones(N), {"scale": "constant"}, ()),
    "doubles": (np.where(R > 0.4, 2, 1), {"breaks": 1}, (400,)),
    "falls by a third": (np.where(R > 0.7, 1, 1.5), {"breaks": 1}, (700,)),
    "a burst": (np.where((R > 0.3) & (R <= 0.55), 2.5, 1), {"breaks": 2}, (300, 550)),
    "trend": (VARIANCES["trend"](R, None) ** 0.5, {"scale": "smooth"}, ()),
    "the paper’s curve": (VARIANCES["paper"](R, None) ** 0.5, {"scale": "smooth"}, ()),
}
DYNAMICS = {
    "no ARCH": ("none", {}),
    "no ARCH, t(5)": ("none", {"nu": 5}),
    "ARCH(0.3)": ("arch", {"alpha": 0.3}),
    "GARCH(0.1, 0.85)": ("garch", {"alpha": 0.1, "beta": 0.85}),
    "GARCH(0.15, 0.7), t(7)": ("garch", {"alpha": 0.15, "beta": 0.7, "nu": 7}),
}


def trial(scale, swings, number):
    (deviation, choice, dates), (dynamics, truth) = SCALES[scale], DYNAMICS[swings]
    rng = np.random.default_rng([zlib.crc32((scale + swings).encode()), number])
    series = undated(deviation * shocks(rng, N, **truth))
    choice = ModelChoice(dynamics=dynamics, **choice)
    fit = fit_model(series, Settings(transform="none", draws=19), choice, Job()).fit

    def covers(name):
        """A missing standard error counts as a miss."""
        if name not in truth:
            return np.nan
        return abs(fit.parameters[name].value - truth[name]) <= 1.96 * (
            fit.parameters[name].se or 0
        )

    ranges = [(int(one.earliest), int(one.latest)) for one in fit.breaks]
    held = [first <= date <= last for date, (first, last) in zip(dates, ranges, strict=True)]
    widths = [last - first for first, last in ranges]
    return covers("alpha"), covers("beta"), np.mean(held or np.nan), np.mean(widths or np.nan)


def main(replications=500):
    print_header("Level", "Swings", "α", "β", "Break date", "Its median width")
    with ProcessPoolExecutor() as pool:
        for scale, (_, _, dates) in SCALES.items():
            for swings, (dynamics, _) in DYNAMICS.items():
                if dates or dynamics != "none":
                    work = partial(trial, scale, swings)
                    found = np.array(list(pool.map(work, range(replications), chunksize=10)), float)
                    numbers = (*100 * found[:, :3].mean(axis=0), np.median(found[:, 3]))
                    print_row(scale, swings, *(f"{x:.0f}".replace("nan", "") for x in numbers))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
