"""What was filled in comes out again, and nothing real is touched."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.data.periods import Frequency
from core.data.repairs import repaired
from core.data.series import Series
from tests.helpers import monthly, noise

PRICES = (100 * np.exp(noise(200).cumsum() / 100)).round(2)
FILLS = {
    "forward": lambda values: values.ffill(),
    "backward": lambda values: values.bfill(),
    "straight": lambda values: values.interpolate().round(3),
    "by time": lambda values: values.interpolate("time"),
    "in logs": lambda values: np.exp(np.log(values).interpolate()),
    "zeros": lambda values: values.fillna(0),
}
SUNDAY_TO_THURSDAY = pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu")


def filled(real_step, step, frequency, fill):
    real = pd.Series(PRICES, pd.date_range("1900-01-01", periods=len(PRICES), freq=real_step))
    values = fill(real.asfreq(step))
    return Series("x", values.to_numpy(), values.index.to_numpy("M8[s]"), Frequency(frequency))


@pytest.mark.parametrize("way", FILLS)
@pytest.mark.parametrize(
    ("real_step", "step", "frequency", "real_frequency"),
    [
        ("B", "D", "daily", "daily"),
        (SUNDAY_TO_THURSDAY, "D", "daily", "daily"),
        ("W-FRI", "B", "daily", "weekly"),
        ("MS", "D", "daily", "monthly"),
        ("QS", "MS", "monthly", "quarterly"),
        ("YS", "MS", "monthly", "annual"),
        ("YS", "QS", "quarterly", "annual"),
    ],
)
def test_the_real_values_come_back(real_step, step, frequency, real_frequency, way):
    series, findings = repaired(filled(real_step, step, frequency, FILLS[way]))
    assert (series.frequency, len(findings)) == (real_frequency, 1)
    # A block of equal values may be dated by either of its ends.
    assert any(
        len(series) == len(real) and np.allclose(series.values, real)
        for real in (PRICES, PRICES[1:], PRICES[:-1], np.append(PRICES[0], PRICES))
    )


@pytest.mark.parametrize("first_month", [0, 3])
def test_year_to_date_totals_become_flows(first_month):
    flows = pd.Series(50 + 5 * noise(120))
    totals = flows.groupby((flows.index - first_month) // 12).cumsum().to_numpy()
    series, (finding,) = repaired(monthly(totals)[np.delete(np.arange(120), 30)])
    lost = [30, 31, 0] if first_month else [30, 31]
    assert series.values == pytest.approx(np.delete(flows, lost))
    assert finding.facts["month"] == ("April" if first_month else "January")


def test_zeros_before_a_listing_and_within_it_are_missing():
    values = np.r_[np.zeros(30), PRICES[:90], 0, PRICES[90:]]
    assert repaired(monthly(values))[0].values == pytest.approx(PRICES)


T = np.arange(360)
REAL = {
    "a smooth curve, rounded": (1000 * np.exp(T / 200)).round(),
    "a straight line, rounded": (10 + 0.137 * T).round(2),
    "a rate that reaches zero": np.abs(noise(360).cumsum() / 9).round(1),
    "a policy rate": np.repeat([2, 1.5, 1, 0.5, 0.25, 0, 0.25, 0.5, 1], 40),
    "counts": np.random.default_rng(0).poisson(3, 360),
    "Christmas sales": np.where(T % 12 == 11, 90, 10) + noise(360),
    "a season that builds up": 100 + 4 * (T % 12) + noise(360) / 2,
    "prices that rise most in January": (np.where(T % 12, 0.05, 3) * noise(360) ** 2).cumsum(),
}


@pytest.mark.parametrize("kind", REAL)
@pytest.mark.parametrize("is_daily", [False, True])
def test_real_values_stay(kind, is_daily):
    series = monthly(REAL[kind])
    if is_daily:
        days = (np.datetime64("2020-01-01") + T).astype("M8[s]")
        series = replace(series, times=days, frequency=Frequency.DAILY)
    assert repaired(series) == (series, ())
