"""What the benchmarks share."""

import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from core.data.periods import Frequency
from core.data.series import Series
from core.reading.prices import closing_price
from core.reading.read import read_file


def monthly(values):
    times = (np.datetime64("1960-01") + np.arange(len(values))).astype("datetime64[s]")
    return Series("x", values, times, Frequency.MONTHLY)


def undated(values):
    return Series("x", values, np.arange(1, len(values) + 1), Frequency.UNDATED)


def every_series(paths):
    """Of a price file, only the close."""
    for dataset in map(read_file, paths):
        close = closing_price(dataset)
        yield from [close] if close else dataset.series


def timed(work, repeats=1):
    """The median time in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def mean_over_seeds(trial, replications):
    """The mean of `trial(0)`, `trial(1)`, … on every core."""
    with ProcessPoolExecutor() as pool:
        return np.mean(list(pool.map(trial, range(replications), chunksize=10)), axis=0)


def print_row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*columns):
    print()
    print_row(*columns)
    print("|" + "---|" * len(columns))
