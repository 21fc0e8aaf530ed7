from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.data.conversion import Conversion
from core.data.periods import Frequency
from core.data.series import Series
from core.errors import InputError
from tests.helpers import monthly, noise


def dated(index, frequency=Frequency.DAILY):
    return Series("x", 50 + noise(len(index)), index.to_numpy("M8[s]"), frequency)


def left_out(series, frequency="monthly"):
    return " ".join(Conversion(frequency).of(series).remarks[1:]).partition(": ")[2]


@pytest.mark.parametrize("aggregate", ["mean", "last", "sum"])
@pytest.mark.parametrize(
    ("frequency", "rule"),
    [("weekly", "W-FRI"), ("monthly", "MS"), ("quarterly", "QS"), ("annual", "YS")],
)
def test_whole_periods_are_those_of_pandas(frequency, rule, aggregate):
    days = pd.bdate_range("2010-02-17", "2014-08-12")
    series = dated(days)
    expected = pd.Series(series.values, days).resample(rule).agg(aggregate)[1:-1]
    found = Conversion(frequency, aggregate).of(series)
    assert found.times.tolist() == expected.index.to_numpy("M8[s]").tolist()
    np.testing.assert_allclose(found.values, expected)
    assert found.frequency == frequency
    assert f"made {frequency}, by the {aggregate}" in found.remarks[0]
    assert "2 incomplete" in found.remarks[1]


@pytest.mark.parametrize(
    ("first", "last", "named"),
    [
        ("2019-01-02", "2021-07-30", ""),  # After New Year's Day, to the last Friday.
        ("2017-01-03", "2021-07-29", "2021-07."),  # New Year's Day was kept on the Monday.
        ("2019-06-03", "2021-06-30", ""),
        ("2019-06-04", "2021-06-30", "2019-06."),
    ],
)
def test_a_month_is_whole_if_no_trading_day_lies_beyond_the_series(first, last, named):
    days = pd.bdate_range(first, last)
    assert left_out(dated(days[days.strftime("%m-%d") != "01-01"])) == named


def test_a_market_that_never_closes_has_no_holidays():
    assert left_out(dated(pd.date_range("2019-01-02", "2020-05-30"))) == "2019-01 and 2020-05."


def test_a_gap_takes_the_periods_that_it_cuts():
    days = pd.bdate_range("2019-04-01", "2020-01-31")
    assert (
        left_out(dated(days[(days < "2019-06-20") | (days > "2019-07-15")]))
        == "2019-06 and 2019-07."
    )
    series = monthly(noise(24))
    assert left_out(series[np.delete(np.arange(24), 7)], "quarterly") == "1990Q3."
    assert left_out(series[1:-1], "quarterly") == "1990Q1 and 1991Q4."


def test_a_week_ends_with_its_markets_last_day():
    days = pd.bdate_range("2021-01-03", periods=100, freq="C", weekmask="Sun Mon Tue Wed Thu")
    weekly = Conversion("weekly", "sum").of(series := dated(days))
    assert (weekly.period(0), weekly.remarks[1:]) == ("2021-01-07", ())
    np.testing.assert_allclose(weekly.values, series.values.reshape(-1, 5).sum(axis=1))


def test_a_last_week_that_is_missing_costs_its_month():
    series = dated(pd.date_range("2020-01-03", "2020-12-18", freq="W-FRI"), Frequency.WEEKLY)
    assert left_out(series) == "2020-12."


def test_the_sum_of_a_level_is_warned_of_and_that_of_changes_is_not():
    changes = replace(dated(pd.bdate_range("2019-04-01", "2021-01-29")), values=noise(480))
    level = replace(changes, values=100 + changes.values.cumsum())
    assert "number of values" in Conversion("monthly", "sum").of(level).notes[0]
    assert (
        Conversion("monthly", "sum").of(changes).notes
        == Conversion("monthly").of(level).notes
        == ()
    )


def test_a_zero_price_is_left_out_before_a_mean_is_taken():
    series = dated(pd.bdate_range("2019-04-01", "2020-01-31"))
    series.values[4] = 0
    mended, kept = (Conversion("monthly").of(series, repair) for repair in (True, False))
    assert (mended.values[0], kept.values[0]) == pytest.approx(
        series.values[:22].sum() / np.array([21, 22])
    )
    assert "Zero prices were left out first (1, from 2019-04-05)" in mended.notes[0]
    assert kept.notes == ()


@pytest.mark.parametrize(
    ("series", "frequency", "cause"),
    [
        (monthly(noise()), "weekly", "too few values"),
        (monthly(noise(5)), "annual", "no whole year"),
        (Series("x", noise(), np.arange(240), Frequency.UNDATED), "annual", "without dates"),
    ],
)
def test_what_cannot_be_converted_is_refused(series, frequency, cause):
    with pytest.raises(InputError, match=cause):
        Conversion(frequency).of(series)


def test_the_last_of_some_returns_is_warned_of_and_that_of_a_level_is_not():
    returns = replace(dated(pd.bdate_range("2019-04-01", "2021-01-29")), values=noise(480))
    last = Conversion("monthly", "last")
    assert "one day only; for the whole month, take the sum" in last.of(returns).notes[0]
    for level in (returns.values.cumsum(), 100 + returns.values.cumsum(), 100 + returns.values):
        assert last.of(replace(returns, values=level)).notes == ()
