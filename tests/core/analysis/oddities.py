"""Series with something odd about them."""

from dataclasses import replace

import numpy as np

from core.analysis.run import analyse
from core.data.periods import Frequency
from core.data.series import Series
from core.engine.settings import Settings
from core.studies.designs import Design
from tests.helpers import monthly, noise

SEASON = np.arange(480) % 12
RAW = {"transform": "none", "ar_order": 0}
BARE = {**RAW, "intercept": False}
# The diagnosis has other answers to these troubles.
UNDIAGNOSED = {"decide_by": "clustering"}


def path(**design):
    return Design(**design).path(np.random.default_rng(0))


def with_values(values, **at):
    """`_150=6` puts 6 at index 150."""
    values = values.copy()
    for index, value in at.items():
        values[int(index[1:])] = value
    return values


def without(*indices):
    series = monthly(noise())
    return replace(
        series, **{n: np.delete(getattr(series, n), indices) for n in ("values", "times")}
    )


def dated(values, frequency, step):
    times = np.datetime64("1900-01", step[-1]) + int(step[:-1]) * np.arange(len(values))
    return Series("x", values, times.astype("datetime64[s]"), frequency)


def autoregression(*lags, n=480):
    values = noise(n)
    for t in range(len(lags), n):
        values[t] += np.dot(lags, values[t - len(lags) : t][::-1])
    return values


def held_flat(stop):
    return np.r_[noise(100), np.zeros(stop - 100), noise(600 - stop, 1)]


def spiked(count, size=14):
    values = noise(600)
    values[40 : 40 + 55 * count : 55] = size
    return values


def with_spells(count, length=8):
    values = noise(600)
    for first in range(40, 40 + 55 * count, 55):
        values[first : first + length] = 0
    return values


def stepped(*means):
    return noise(600) + np.repeat(means, 600 // len(means))


def waving(depth):
    return noise(600) * np.exp(depth * np.sin(2 * np.pi * np.arange(600) / 17))


def unevenly_dated():
    days = np.random.default_rng(0).integers(1, 40, 240).cumsum()
    return replace(
        dated(noise(), Frequency.IRREGULAR, "1D"), times=days.astype("M8[D]").astype("M8[s]")
    )


def rounded(step):
    return step * np.round(noise(600) / step)


def quarterly(factor):
    return dated(noise(240) * np.where(np.arange(240) % 4, 1, factor), Frequency.QUARTERLY, "3M")


def every_day(weekend):
    days = dated(noise(700), Frequency.DAILY, "1D")
    steps = np.where(np.is_busday(days.times.astype("M8[D]")), 1, weekend) * days.values
    return replace(days, values=100 + steps.cumsum())


PRICES = 100 + noise().cumsum()


def run(data, changes):
    series = data if isinstance(data, Series) else monthly(data)
    return analyse(series, Settings(**{"draws": 199, **changes}))
