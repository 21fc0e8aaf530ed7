"""Whole analyses beside the last release: many series on one and two workers, and long series.

python -m benchmarks.analysis_speed FILE_OF_MANY_SERIES
"""

import resource
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.common import print_header, print_row, timed, undated
from benchmarks.release import ROOT, call_in, in_turns
from core.jobs import Job, core_count
from core.reading.read import read_file
from core.studies.batch import run_batch
from core.studies.designs import Design

# The last release has `Settings` in another module, but here too.
from core.studies.self_calibration import Settings, analyse_as_asked

ROUNDS = 5


def batch_seconds(path, workers):
    series = read_file(path).series
    run_batch(series[:2], Settings(), Job())
    return [timed(lambda n=n: run_batch(series, Settings(), Job(workers=n))) for n in workers]


def long_series(n, draws):
    """The seconds, and the peak of memory in MB, which is why each has a process of its own."""
    series = undated(Design(ar=0.5, n=n).path(np.random.default_rng(0)))
    seconds = timed(
        lambda: analyse_as_asked(series, Settings(draws=draws), Job(workers=core_count()))
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def gain_from_two_processes(path):
    """The most that the second core can give on this machine, with no interpreter to share."""
    (alone,) = call_in(ROOT, batch_seconds, path, [1])
    with ThreadPoolExecutor() as pool:
        together = list(pool.map(lambda _: call_in(ROOT, batch_seconds, path, [1]), range(2)))
    return 2 * alone / np.mean(together)


def main(path):
    path = str(Path(path).resolve())
    print_header("Test all", "One worker, s", "Two workers, s", "Gain from the second")
    rounds = in_turns(batch_seconds, path, [1, 2], rounds=ROUNDS)
    for name, seconds in zip(("The last release", "Ours"), np.array(rounds), strict=True):
        one, two = np.median(seconds, axis=0)
        gains = seconds[:, 0] / seconds[:, 1]
        spread = f"{np.median(gains):.2f}× ({gains.min():.2f} to {gains.max():.2f})"
        print_row(name, f"{one:.1f}", f"{two:.1f}", spread)
    ceiling = np.median([gain_from_two_processes(path) for _ in range(3)])
    print(f"\nTwo processes side by side gain {ceiling:.2f}×.")

    print_header("n", "Draws", "s", "Peak MB", "The last release, s", "Peak MB")
    for n, draws in ((10_000, 499), (10_000, 4_999), (100_000, 499)):
        before, now = np.median(in_turns(long_series, n, draws, rounds=3), axis=1)
        cells = (f"{seconds:.1f} | {peak:.0f}" for seconds, peak in (now, before))
        print_row(f"{n:,}", f"{draws:,}", *cells)


if __name__ == "__main__":
    main(*sys.argv[1:])
