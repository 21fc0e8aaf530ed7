"""Series whose true diagnosis is known. A design makes a `Series` from a generator and n."""

from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.common import monthly
from benchmarks.processes import autoregression, gentle_curve, shocks
from core.data.periods import Frequency
from core.data.series import Series
from core.studies.designs import SHAPES, Design


def _between(r, first, last):
    return (r > first) & (r < last)


# The variance at r = t/n.
VARIANCES = {
    **{name: (lambda r, rng, own=shape: own.variance(r)) for name, shape in SHAPES.items()},
    "paper, squared": lambda r, rng: SHAPES["paper"].variance(r) ** 2,
    "fall": lambda r, rng: np.where(r < 0.3, 4, 1),
    "regimes": lambda r, rng: np.array([1, 2, 0.8, 2.5, 1.2])[np.ceil(5 * r).astype(int) - 1] ** 2,
    "bump": lambda r, rng: (1 + 2 * np.exp(-(((r - 0.4) / 0.06) ** 2))) ** 2,
    "fast cycle": lambda r, rng: np.exp(np.sin(12 * np.pi * r)),
    "trend and break": lambda r, rng: np.exp(2 * r) * np.where(r < 0.4, 4, 1),
    "gentle curve": lambda r, rng: np.exp(gentle_curve(rng, r)),
    "walk": lambda r, rng: np.exp(2 * np.cumsum(rng.standard_normal(len(r))) / len(r) ** 0.5),
    "logistic": lambda r, rng: 1 + 5 / (1 + np.exp(25 * (r - 0.5))),
    "U": lambda r, rng: 1 + 20 * (r - 0.5) ** 2,
    "two bursts": lambda r, rng: 1 + 5 * _between(r, 0.2, 0.28) + 8 * _between(r, 0.7, 0.76),
    "late break": lambda r, rng: np.where(r > 0.92, 6, 1),
    "chirp": lambda r, rng: np.exp(np.sin(10 * np.pi * r**2)),
    "saw": lambda r, rng: 1 + 4 * (3 * r % 1),
    "dip": lambda r, rng: np.where(_between(r, 0.45, 0.65), 0.2, 1),
    "crises": lambda r, rng: 1 + sum(7 * (r > at) * np.exp(12 * (at - r)) for at in (0.25, 0.65)),
    "two waves": lambda r, rng: np.exp(0.7 * np.sin(3 * np.pi * r) + 0.6 * np.cos(8 * np.pi * r)),
    "stairs": lambda r, rng: 1.7 ** np.floor(4.5 * r),
    "tent and drop": lambda r, rng: np.where(r < 0.7, 5 - 10 * abs(r - 0.35), 0.6),
}


def scaled(variance, *lags, **dynamics):
    def design(rng, n):
        deviation = VARIANCES[variance](np.arange(1, n + 1) / n, rng) ** 0.5
        return monthly(autoregression(deviation * shocks(rng, n, **dynamics), *lags))

    return design


def papers_arch(alpha):
    return lambda rng, n: monthly(Design(alpha=alpha, n=n).path(rng))


def with_one_offs(count, size, rng, n, name="x", differenced=False, persistence=1):
    level = autoregression(shocks(rng, n), persistence)
    level[rng.choice(np.arange(5, n - 5), count, replace=False)] += size * rng.choice(
        [-1, 1], count
    )
    if name == "price":
        level = 100 * np.exp(level / 100)
    return replace(monthly(np.diff(level) if differenced else level), name=name)


def mistyped(rng, n):
    prices = 100 * np.exp(np.cumsum(shocks(rng, n) / 100))
    prices[rng.choice(np.arange(5, n - 5), 2, replace=False)] *= (10, 0.1)
    return replace(monthly(prices), name="price")


def held_flat(rng, n, step=0.01):
    changes, first = step * np.round(0.25 * shocks(rng, n) / step), rng.integers(10, n - 94)
    changes[first : first + 84] = 0
    return replace(monthly(5 + changes.cumsum()), name="policy rate")


def halted(rng, n):
    prices, first = 50 * np.exp(np.cumsum(shocks(rng, n, nu=6) / 50)), rng.integers(10, n - 40)
    prices[first : first + 25] = prices[first]
    return replace(_weekdays(prices.round(2)), name="close")


def shifted(rng, n, shift=lambda r: 3 * (r > 0.5), lag=0.3):
    return monthly(autoregression(shocks(rng, n) + shift(np.arange(n) / n), lag))


def hourly(rng, n, deviation=lambda hour: np.exp(0.6 * np.sin(np.pi * hour / 12))):
    times = (np.datetime64("2020-01-06T00") + np.arange(n)).astype("datetime64[s]")
    return Series("x", deviation(np.arange(n) % 24) * shocks(rng, n), times, Frequency.IRREGULAR)


def _weekdays(values):
    times = np.busday_offset("2001-01-01", np.arange(len(values))).astype("datetime64[s]")
    return Series("x", values, times, Frequency.DAILY)


def _seasonal(rng, n):
    return monthly(np.where(np.arange(n) % 12 < 3, 2, 1) * shocks(rng, n))


# By group: each design's true diagnosis, and its series. A * marks those that had no part in
# choosing the method, its penalties or its table.
DESIGNS = {
    "No ARCH": {
        "constant": ("steady", scaled("constant")),
        "constant, t(5)": ("steady", scaled("constant", nu=5)),
        **{
            name: ("changing", scaled(name))
            for name in (
                *("paper", "paper, squared", "break", "trend", "burst", "cycle", "fall"),
                *("regimes", "bump", "fast cycle", "trend and break", "gentle curve"),
                *("two bursts", "chirp"),
            )
        },
        "paper, t(5)": ("changing", scaled("paper", nu=5)),
        "break, t(5)": ("changing", scaled("break", nu=5)),
        "paper, t(3)": ("changing", scaled("paper", nu=3)),
        "paper, skewed": ("changing", scaled("paper", skewed=True)),
        "paper, AR(1) = 0.5": ("changing", scaled("paper", 0.5)),
        "paper, AR(1) = 0.9": ("changing", scaled("paper", 0.9)),
        **{
            f"{name} *": ("changing", scaled(name))
            for name in (
                *("logistic", "U", "late break", "tent and drop"),
                *("saw", "dip", "crises", "two waves", "stairs"),
            )
        },
    },
    "Oddities, no ARCH": {
        "a level, one value off by 6": ("steady", partial(with_one_offs, 1, 6)),
        "a level, three off by 5": ("steady", partial(with_one_offs, 3, 5)),
        "its differences, as given": ("steady", partial(with_one_offs, 3, 5, differenced=True)),
        "a shift in the mean": ("steady", shifted),
        "a rate held flat for 84 months": ("steady", held_flat),
        "hourly, a daily cycle": ("changing", hourly),
        "a loud first quarter *": ("changing", _seasonal),
        "a price, five off by 8 *": ("steady", partial(with_one_offs, 5, 8, name="price")),
        "AR(1) = 0.7, three off by 7 *": ("steady", partial(with_one_offs, 3, 7, persistence=0.7)),
        "two slipped decimal points *": ("steady", mistyped),
        "a mean that shifts and returns *": (
            "steady",
            partial(shifted, shift=lambda r: 2.5 * _between(r, 0.3, 0.5), lag=0),
        ),
        "a rate in quarter points, held flat *": ("steady", partial(held_flat, step=0.25)),
        "a trading halt *": ("steady", halted),
        "hourly, loud office hours *": (
            "changing",
            partial(hourly, deviation=lambda hour: 1 + 2 * _between(hour, 8, 17)),
        ),
    },
    "ARCH(1)": {
        "paper, α = 0.2": ("both", papers_arch(0.2)),
        "paper, α = 0.4": ("both", papers_arch(0.4)),
        "trend × ARCH(0.3)": ("both", scaled("trend", alpha=0.3)),
        "break × ARCH(0.3), t(5)": ("both", scaled("break", alpha=0.3, nu=5)),
    },
    "Persistent GARCH": {
        "GARCH(0.1, 0.85)": ("arch", scaled("constant", alpha=0.1, beta=0.85)),
        "GARCH(0.08, 0.9), t(7)": ("arch", scaled("constant", alpha=0.08, beta=0.9, nu=7)),
        "GJR(0.02, 0.14, 0.88), t(7)": (
            "arch",
            scaled("constant", alpha=0.02, beta=0.88, gamma=0.14, nu=7),
        ),
    },
    "Other ARCH": {
        "break × GARCH(0.1, 0.85)": ("both", scaled("break", alpha=0.1, beta=0.85)),
        "cycle × GARCH(0.2, 0.5)": ("both", scaled("cycle", alpha=0.2, beta=0.5)),
        "regimes × ARCH(0.3) *": ("both", scaled("regimes", alpha=0.3)),
        "ARCH(0.3) at lag 2 only *": ("arch", scaled("constant", alpha=0.3, lag=2)),
        "ARCH(0.3), AR(1) = 0.6, skewed *": (
            "arch",
            scaled("constant", 0.6, alpha=0.3, skewed=True),
        ),
    },
    "A random variance: either answer is fair": {"walk": (None, scaled("walk"))},
}
