"""A series reduced to the few points of a picture without axes."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.engine.settings import Settings
from core.examples import EXAMPLES
from core.jobs import Job
from core.preparation.prepare import prepare
from core.reading.read import read_file
from core.studies.experiments import LESSON, presets


def outline(values: Floats, columns: int) -> Floats:
    """Heights from 0 to 1. Where there are too many values, each column has its two extremes."""
    values = np.clip(values[np.isfinite(values)], -1e300, 1e300)
    if len(values) > 2 * columns:
        starts = np.linspace(0, len(values), columns, endpoint=False).astype(int)
        values = np.array([f.reduceat(values, starts) for f in (np.minimum, np.maximum)]).T.ravel()
    if not len(values) or not np.ptp(values):
        return np.full(2, 0.5)
    return (values - values.min()) / np.ptp(values)


def welcome_values(job: Job) -> list[Floats]:
    """Each example as it is tested, and then a path of the lab's lesson."""
    found = []
    for example in EXAMPLES:
        settings = Settings(**example.changes, ar_order=0)
        found.append(prepare(read_file(example.path).series[0], settings, job).sample.series.values)
    return [*found, presets()[LESSON].arms[-1].design.path(np.random.default_rng(0))]
