"""The diagnosis's search beside an exhaustive one, and how easily a verdict flips.

python -m benchmarks.search FILE...

The exhaustive search gives every level every kind of dynamics, from two starts. Its levels are all
the curves, all the partitions, a break at each fiftieth of the sample, and curves with breaks.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.common import every_series, print_header, print_row
from core.analysis import comparison
from core.analysis.run import analyse
from core.engine.settings import Settings
from core.errors import InputError
from core.parts.garch import NO_ARCH
from core.parts.level import Level
from core.stats.candidate_search import (
    CandidateSearch,
    by_criterion,
    fit_candidates,
    shortest_regime,
)
from core.stats.candidates import CANDIDATE_DYNAMICS

SETTINGS = Settings(tests="diagnosis", lags=5, draws=199)
DROPPED = (1, 2, 3)
LONGEST = 3_000


def exhaustive_candidates(residuals, floor, job):
    usual = fit_candidates(residuals, floor, job)
    searches = [CandidateSearch(residuals, floor, job) for _ in range(2)]
    n, shortest = len(residuals), shortest_regime(len(residuals))
    partitions, curves = searches[0].best_breaks(), searches[0].smooth_levels
    levels = {candidate.level for candidate in usual} | set(curves)
    levels |= {Level(breaks=breaks) for breaks in partitions}
    levels |= {Level(breaks=(t,)) for t in range(shortest, n - shortest + 1, max(1, n // 50))}
    levels |= {replace(curve, breaks=breaks) for curve in curves[:5] for breaks in partitions[:4]}
    for level, dynamics in product(levels, CANDIDATE_DYNAMICS.values()):
        from_the_level, from_the_dynamics = searches
        start = from_the_level.fit(level, NO_ARCH, from_the_level.constant)
        from_the_level.fit(level, dynamics, start)
        from_the_dynamics.fit(level, dynamics, from_the_dynamics.fit(Level(), dynamics, None))
    fitted = [*usual, *searches[0].fitted, *searches[1].fitted]
    return sorted(fitted, key=by_criterion, reverse=True)


def diagnosed(series, search=fit_candidates):
    comparison.fit_candidates = search
    return analyse(series, SETTINGS)


def trial(series):
    series = series[-LONGEST:]
    try:
        usual = diagnosed(series)
        shorter = [diagnosed(series[count:]) for count in DROPPED]
    except InputError:
        return None
    if not usual.comparison.candidates:
        return None
    exhaustive = diagnosed(series, exhaustive_candidates)
    best, found = (one.comparison.candidates[0].criterion for one in (exhaustive, usual))
    verdict = usual.verdict

    def flips(other):
        return other.verdict.arch != verdict.arch

    def flips_unannounced(other):
        return flips(other) and not (verdict.fragile or other.verdict.fragile)

    return {
        "The exhaustive search finds a candidate better by over 1": best - found > 1,
        "… by over 3": best - found > 3,
        "It reverses the answer on ARCH": flips(exhaustive),
        "… where neither verdict names a doubt": flips_unannounced(exhaustive),
        "Dropping the first one to three values reverses it": np.mean(list(map(flips, shorter))),
        "… where neither names a doubt": np.mean(list(map(flips_unannounced, shorter))),
    }


def main(*paths):
    with ProcessPoolExecutor() as pool:
        trials = list(filter(None, pool.map(trial, every_series(paths))))
    print_header(f"Of {len(trials)} series", "%")
    for question in trials[0]:
        print_row(question, f"{100 * np.mean([one[question] for one in trials]):.1f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
