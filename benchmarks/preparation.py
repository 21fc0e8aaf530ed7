"""The default pipeline on raw monthly totals whose truth is known.

python -m benchmarks.preparation [series of each design] [a part of a design's name]

The effects are on the log level, in per cent, beside shocks with a standard deviation of 1.5. Each
has another shape than the regressors that the program tries.
"""

import sys
import zlib
from functools import cache, partial

import holidays
import numpy as np
from dateutil.easter import EASTER_ORTHODOX, easter

from benchmarks.common import mean_over_seeds, print_header, print_row
from core.analysis.run import analyse
from core.data.periods import Frequency
from core.data.series import Series
from core.engine.settings import Settings

N, DEVIATION = 300, 1.5
MONTHS = np.datetime64("2024-01") - N + np.arange(N)
STARTS, ENDS = MONTHS.astype("M8[D]"), (MONTHS + 1).astype("M8[D]")
YEARS = range(1998, 2025)


@cache
def days_named(country, name=""):
    calendar = holidays.country_holidays(country, years=YEARS, language="en_US")
    return np.array(sorted(day for day in calendar if name in calendar[day]), "M8[D]")


def share(days, first, last):
    """Of the days from `first` to `last` around each of the `days`, in each month."""
    around = np.add.outer(np.array(days, "M8[D]"), np.arange(first, last + 1))
    return (around.astype("M8[M]").ravel() == MONTHS[:, None]).sum(axis=1) / around.shape[1]


def first_of_each_year(days):
    return days[np.unique(days.astype("M8[Y]"), return_index=True)[1]]


def shocks(rng, alpha):
    values, variance = rng.standard_normal(N), 1.0
    for t in range(N):
        values[t] *= variance**0.5
        variance = 1 - alpha + alpha * values[t] ** 2
    return DEVIATION * values


def seasons(rng, evolution=0.0):
    pattern = 6 * rng.standard_normal(12) + evolution * rng.standard_normal((N // 12, 12)).cumsum(0)
    return (pattern - pattern.mean(axis=1, keepdims=True)).ravel()


def working_days(country=None):
    days_off = days_named(country) if country else []
    return 2.0 * np.busday_count(STARTS, ENDS, holidays=days_off)


def western_easter(size):
    return size * share([easter(year) for year in YEARS], -4, 2)


def event(first, changes):
    effect = np.zeros(N)
    start = np.searchsorted(MONTHS, np.datetime64(first))
    effect[start : start + len(changes)] = changes
    return effect.cumsum()


def lockdowns(rng):
    return event("2020-03", rng.uniform(0.5, 1.5) * np.array([-11, -20, 12, 9, 5, 1, 2]))


def evolving_and_the_calendar(rng, evolution):
    return seasons(rng, evolution) + working_days() + western_easter(-4)


# By name: α, the effects on the level, and the country that is named.
DESIGNS = {
    "Fixed seasons": (0, seasons, None),
    "Evolving seasons": (0, partial(seasons, evolution=0.6), None),
    "Working days and Easter": (
        0,
        lambda r: seasons(r) + working_days() + western_easter(-4),
        None,
    ),
    "An Easter effect of 12%": (0, lambda r: seasons(r) + western_easter(12), None),
    "Orthodox Easter": (
        0,
        lambda r: seasons(r) - 9 * share([easter(y, EASTER_ORTHODOX) for y in YEARS], -2, 3),
        None,
    ),
    "Chinese New Year": (
        0,
        lambda r: (
            seasons(r) - 15 * share(first_of_each_year(days_named("SG", "Chinese New")), -3, 10)
        ),
        None,
    ),
    "The end of Ramadan": (
        0,
        lambda r: seasons(r) - 4 * share(days_named("TR", "Eid al-Fitr"), 0, 0),
        None,
    ),
    "Public holidays, with the country": (0, lambda r: seasons(r) + working_days("FR"), "FR"),
    "Public holidays, without it": (0, lambda r: seasons(r) + working_days("FR"), None),
    "The lockdowns of 2020": (0, lambda r: seasons(r) + lockdowns(r), None),
    "The lockdowns, without seasons": (0, lockdowns, None),
    "One recession": (0, lambda r: seasons(r) + event("2008-10", [-3 * DEVIATION] * 5), None),
    "ARCH(0.4), no seasons": (0.4, lambda r: 0, None),
    "ARCH(0.4), fixed seasons": (0.4, seasons, None),
    **{
        f"ARCH(0.4), the calendar and seasons that evolve at Θ ≈ {theta}": (
            0.4,
            partial(evolving_and_the_calendar, evolution=evolution),
            None,
        )
        for theta, evolution in ((0.9, 0.12), (0.8, 0.24), (0.6, 0.6))
    },
}


def trial(name, number):
    """Whether ARCH is found, and whether the headline is sure of it."""
    alpha, effects, country = DESIGNS[name]
    rng = np.random.default_rng([zlib.crc32(name.encode()), number])
    logs = np.cumsum(0.2 + shocks(rng, alpha)) + effects(rng)
    series = Series("x", 100 * np.exp(logs / 100), MONTHS.astype("M8[s]"), Frequency.MONTHLY)
    settings = Settings(seed=number, **({"country": country} if country else {}))
    verdict = analyse(series, settings).verdict
    return verdict.arch, verdict.arch and (verdict.rival is None or verdict.rival.has_arch)


def main(replications=300, wanted=""):
    print_header("Design", "ARCH found, %", "And sure of it, %")
    for name in (name for name in DESIGNS if wanted in name):
        shares = mean_over_seeds(partial(trial, name), int(replications))
        print_row(name, *(f"{100 * share:.0f}" for share in shares))


if __name__ == "__main__":
    main(*sys.argv[1:])
