"""Puts a typo or a split into real series, and counts how often no step's figures move by a tenth.

python -m benchmarks.wrong_values FILE...

It takes the positive levels among the series, and spoils each once in each way, at a random place.
"""

import sys
import zlib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np

from benchmarks.common import every_series, print_header, print_row
from core.data.levels import is_a_level
from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting.choice import ForecastChoice
from core.forecasting.run import Forecasting
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.conclusion import conclude
from core.model.run import fit_model

SETTINGS = Settings(tests="diagnosis", draws=19)
# By name: the factor, and whether it lasts.
FAULTS = {
    "One value times 100": (100, False),
    "One value over 10": (0.1, False),
    "One value doubled": (2, False),
    "A wrong sign": (-1, False),
    "A split of 2:1": (1 / 2, True),
    "A split of 3:2": (2 / 3, True),
    "Other units, by 1,000": (1e-3, True),
}


def figures(series):
    """One for each step. Those in the series' own units are over its newest value."""
    analysis = conclude(series, SETTINGS)
    model = fit_model(series, SETTINGS, ModelChoice(), Job(), analysis)
    outlook = Forecasting(analysis, ForecastChoice(), None, None, 0).outlook(Job())
    sizes = [
        analysis.sample.series.values.std(),
        analysis.fits[0].residuals.std(),
        model.fit.volatility.mean(),
        outlook.forecast.variances.variance[0] ** 0.5,
    ]
    return np.array(sizes) / (1 if analysis.sample.transform.logs else series.values[-1])


def withstood(series):
    rng, clean, outcomes = (
        np.random.default_rng(zlib.crc32(series.name.encode())),
        figures(series),
        [],
    )
    for factor, lasts in FAULTS.values():
        values, at = series.values.copy(), rng.integers(1, len(series) - 10)
        values[at : None if lasts else at + 1] *= factor
        try:
            outcomes.append(np.allclose(figures(replace(series, values=values)), clean, 0.1, 0))
        except InputError:
            outcomes.append(False)
    return outcomes


def main(*paths):
    levels = [one for one in every_series(paths) if one.values.min() > 0 and is_a_level(one)]
    with ProcessPoolExecutor() as pool:
        shares = np.mean(list(pool.map(withstood, levels)), axis=0)
    print_header(f"In {len(levels)} series", "No figure moves by a tenth, %")
    for name, share in zip(FAULTS, shares, strict=True):
        print_row(name, f"{100 * share:.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
