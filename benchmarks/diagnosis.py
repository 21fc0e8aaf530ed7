"""The diagnosis on series whose truth is known, with the default settings throughout.

Only the clustering test runs beside it, since no p-value depends on which others do.

python -m benchmarks.diagnosis [series at n = 200 and 600] [a part of a design's name]
"""

import sys
import zlib
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.common import print_header, print_row
from benchmarks.diagnosis_designs import DESIGNS
from core.analysis.result import Diagnosis
from core.analysis.run import analyse
from core.engine.settings import Settings

LENGTHS = (200, 600, 2_000)


class Trial(NamedTuple):
    p_value: float
    clustering: float
    diagnosis: str
    rival: str | None


def trial(group, name, n, number):
    rng = np.random.default_rng([zlib.crc32(name.encode()), n, number])
    settings = Settings(tests=("diagnosis", "clustering"), seed=number)
    found = analyse(DESIGNS[group][name][1](rng, n), settings)
    p_values = found.decided.p_value, found.result("clustering").p_value
    return Trial(*p_values, found.verdict.diagnosis, found.verdict.rival)


def shares(by_length, holds):
    return " / ".join(f"{100 * np.mean(list(map(holds, own))):.0f}" for own in by_length)


def print_design(name, truth, trials):
    print_row(
        name,
        shares(trials, lambda one: one.p_value <= 0.05),
        shares(trials, lambda one: one.clustering <= 0.05),
        shares(trials, lambda one: one.diagnosis == truth) if truth else "",
        shares(trials, lambda one: truth in (one.diagnosis, one.rival)) if truth else "",
    )


def print_levels(found):
    print_header("Rejections, %", "at 1%", "at 5%", "at 10%")
    for group in (group for group in found if "no arch" in group.lower()):
        for name, summary in (("mean", np.mean), ("worst design", np.max)):
            p_values = [
                [np.array([one.p_value for one in own]) for own in d] for d in found[group].values()
            ]
            rates = (
                summary([[100 * np.mean(own <= level) for own in d] for d in p_values], axis=0)
                for level in (0.01, 0.05, 0.1)
            )
            print_row(f"{group}: {name}", *(" / ".join(f"{r:.1f}" for r in own) for own in rates))


def print_confusion(found):
    counts = defaultdict(Counter)
    for group, designs in found.items():
        for name, trials in designs.items():
            for n, own in zip(LENGTHS, trials, strict=True):
                counts[DESIGNS[group][name][0], n].update(one.diagnosis for one in own)
    print_header("True, then diagnosed as", *Diagnosis)
    for truth in (truth for truth in Diagnosis if counts[truth, LENGTHS[0]]):
        rows = [counts[truth, n] for n in LENGTHS]
        cells = (" / ".join(f"{100 * row[d] / row.total():.0f}" for row in rows) for d in Diagnosis)
        print_row(truth, *cells)


def main(replications=300, wanted=""):
    counts, found = (
        (int(replications), int(replications), int(replications) // 3),
        defaultdict(dict),
    )
    print_header(
        "Design", "ARCH found", "Clustering test", "Diagnosis right", "Right, or the rival"
    )
    with ProcessPoolExecutor() as pool:
        for group, designs in DESIGNS.items():
            print_row(f"*{group}*", *[""] * 4)
            for name in (name for name in designs if wanted in f"{group} {name}"):
                found[group][name] = [
                    list(pool.map(partial(trial, group, name, n), range(count), chunksize=5))
                    for n, count in zip(LENGTHS, counts, strict=True)
                ]
                print_design(name, designs[name][0], found[group][name])
    print_levels(found)
    print_confusion(found)


if __name__ == "__main__":
    main(*sys.argv[1:])
