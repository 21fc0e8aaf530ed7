import numpy as np
import pandas as pd
import pytest

from core.data.periods import Frequency
from core.data.schedule import following, is_regular, schedule_of


def days(weekmask, count=300, start="2021-01-01"):
    return np.busday_offset(start, np.arange(count), "forward", weekmask).astype("M8[s]")


def sessions(opening, count, minutes):
    steps = np.timedelta64(opening, "m") + np.timedelta64(minutes, "m") * np.arange(count)
    return np.add.outer(days("1111100", 30), steps).ravel()


@pytest.mark.parametrize(
    ("times", "frequency", "a_year"),
    [
        (days("1111100"), "daily", 252),
        (days("1111001"), "daily", 252),
        (days("1111110"), "daily", 302),
        (days("1111111"), "daily", 365),
        (np.r_[days("1111111", 900, "2018-01-01"), days("1111100")], "daily", 252),
        (np.r_[days("1111100", 700, "2018-01-01"), days("1111111")], "daily", 365),
        (sessions(570, 78, 5), "irregular", 252 * 78),
        (pd.date_range("2021", periods=900, freq="h").to_numpy("M8[s]"), "irregular", 365 * 24),
    ],
)
@pytest.mark.parametrize("held_back", [23, 100])
def test_the_times_that_were_held_back_are_foreseen(times, frequency, a_year, held_back):
    known, frequency = times[:-held_back], Frequency(frequency)
    assert following(known, frequency, held_back).tolist() == times[-held_back:].tolist()
    assert schedule_of(known, frequency).periods_a_year == a_year
    assert is_regular(known, frequency)


def test_holidays_and_a_stray_saturday_do_not_change_the_week():
    times = np.sort(np.r_[np.delete(days("1111100"), [280, 285, 290]), days("0000010", 56)[-1]])
    assert schedule_of(times, Frequency.DAILY).weekdays == (True,) * 5 + (False,) * 2


def test_trades_at_random_times_have_no_session():
    times = np.random.default_rng(0).integers(1, 9_000, 800).cumsum().astype("M8[s]")
    assert not is_regular(times, Frequency.IRREGULAR)
