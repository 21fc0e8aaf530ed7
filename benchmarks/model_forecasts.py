"""The default model's forecasts against plain GARCH(1,1), out of sample, by QLIKE loss.

Each series is refitted at eight origins in its last third, with the transform of the whole sample.
Both forecasts are of the same target: the squared error of an autoregression that was fitted up to
the origin. Plain GARCH sees the data as given, and chooses its errors as the model does.

python -m benchmarks.model_forecasts FILE...
"""

import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np

from benchmarks.common import print_header, print_row
from benchmarks.real_series import cases
from core.analysis.prepare import prepare
from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model
from core.stats.regression import least_squares

HORIZON, ORIGINS, FEWEST = 12, 8, 240
CHOICES = (
    ModelChoice(horizon=HORIZON),
    ModelChoice(scale="constant", dynamics="garch", horizon=HORIZON),
)


def losses(case):
    """The frequency, and the model's loss less that of plain GARCH by origin and step."""
    (series, settings), job, found = case, Job(), []
    try:
        tested = prepare(series, settings, job).sample.series
    except InputError:
        return None
    if len(tested) < FEWEST:
        return None
    settings = replace(settings, transform="none")
    for origin in np.linspace(2 * len(tested) / 3, len(tested) - HORIZON, ORIGINS).astype(int):
        past = tested[:origin]
        try:
            mean = prepare(past, settings, job).engine.autoregression
            variances = [fit_model(past, settings, c, job).forecast.variances[0] for c in CHOICES]
        except InputError:
            return None
        length = origin + HORIZON
        design = replace(mean, terms=np.ones((1, length))).design(tested.values[:length])
        coefficients = least_squares(design[:, :-HORIZON]).coefficients
        squares = (design[-1, -HORIZON:] - coefficients @ design[:-1, -HORIZON:]) ** 2
        ours, plain = (np.log(variance) + squares / variance for variance in variances)
        found.append(ours - plain)
    return series.frequency, np.array(found)


def main(*paths):
    groups = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for frequency, found in filter(None, pool.map(losses, cases(paths, False))):
            for name in (frequency, "all"):
                groups[name].append(found)
    print_header("Series", "Steps ahead", "Model better, %", "Median difference", "Mean difference")
    for name, found in groups.items():
        for steps, own in (("1", np.array(found)[..., :1]), (f"1 to {HORIZON}", np.array(found))):
            means = own.mean(axis=(1, 2))
            numbers = (f"{average(means):+.3f}" for average in (np.median, np.mean))
            print_row(f"{len(found)} {name}", steps, f"{100 * np.mean(means < 0):.0f}", *numbers)


if __name__ == "__main__":
    main(*sys.argv[1:])
