"""Seasons, the calendar and the lockdowns are found where they are, at their true size."""

from dataclasses import replace

import holidays
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from dateutil.easter import EASTER_ORTHODOX, easter

from core.analysis.run import analyse
from core.arrays import group_medians
from core.data.periods import Frequency
from core.data.transforms import TRANSFORMS
from core.engine.settings import AS_IN_THE_PAPER, Settings
from core.errors import InputError
from core.preparation.patterns import adjusted_level, seasonal_pattern
from core.preparation.sample import past_of, sample_of
from core.stats.seasonal import Noise, SeasonalRegression
from tests.core.preparation.raw_series import raw_series, share_of_days
from tests.helpers import garch, monthly, noise

DEFAULTS, QUICK = Settings(), Settings(tests="diagnosis", draws=99)
MONTHS = np.datetime64("1999-01") + np.arange(300)
STARTS, ENDS = MONTHS.astype("M8[D]"), (MONTHS + 1).astype("M8[D]")
YEARS = range(1998, 2025)


def test_group_medians_are_those_of_pandas():
    values, labels = noise(101), np.random.default_rng(0).choice([0, 1, 2, 5], 101)
    expected = pd.Series(values).groupby(labels).transform("median")
    assert group_medians(values, labels) == pytest.approx(expected.to_numpy())


def white_noise(n):
    return Noise(np.zeros(0), np.ones(n, bool), 1.0, np.ones(n), np.ones(n))


def test_a_fixed_pattern_is_least_squares_on_dummies():
    season, x = np.arange(120) % 12, noise(120, 1)
    y = 3 * noise(12, 2)[season] + 0.7 * x + noise(120)
    fit = SeasonalRegression(season, 1.0, white_noise(120)).fit(y, x[None])
    expected = sm.OLS(y, np.column_stack([x, np.eye(12)[season]])).fit()
    assert fit.coefficients == pytest.approx(expected.params[:1])
    assert fit.errors == pytest.approx(expected.resid, abs=1e-7)


def test_an_evolving_pattern_leaves_the_innovations_of_the_airline_models_seasonal_part():
    y = sm.tsa.ArmaProcess([1, 0, 0, 0, -1], [1, 0, 0, 0, -0.6]).generate_sample(
        240, distrvs=lambda size: noise(size[0])
    )
    regression = SeasonalRegression(np.arange(240) % 4, 0.6, white_noise(240))
    expected = sm.tsa.SARIMAX(y, order=(0, 0, 0), seasonal_order=(0, 1, 1, 4)).filter([-0.6, 1])
    errors = regression.fit(y, np.zeros((0, 240))).errors
    assert errors[120:] == pytest.approx(expected.resid[120:], abs=1e-5)


@pytest.mark.parametrize("seed", range(1, 4))
def test_the_adjusted_series_is_the_shocks_and_the_effects_have_their_size(seed):
    sample = sample_of(raw_series(seed=seed, working_day=1.5, easter=-8), DEFAULTS)
    terms = {term.key: size for term, size in sample.adjustment.terms.items()}
    assert terms["weekdays"] == pytest.approx(1.5, abs=0.15)
    assert sum(terms.values()) - terms["weekdays"] == pytest.approx(-8, abs=1.2)
    assert np.std(sample.adjusted.values - noise(300, seed)[1:]) < 0.4


def test_theta_follows_the_pace_of_the_seasons():
    def theta(evolution):
        each = (raw_series(seed=seed, evolution=evolution) for seed in range(1, 6))
        return np.median([sample_of(one, DEFAULTS).adjustment.seasons.theta for one in each])

    # A step of q times the shocks' variance gives (1 − Θ)²/Θ = q.
    assert [theta(0), theta(0.25), theta(0.7)] == pytest.approx([1, 0.78, 0.5], abs=0.1)


def named(country, name, years=YEARS):
    calendar = holidays.country_holidays(country, years=years, language="en_US")
    days = np.array(sorted(day for day in calendar if name in calendar[day]), "M8[D]")
    return days[np.append(True, np.diff(days).astype(int) > 20)]


@pytest.mark.parametrize(
    ("effect", "days"),
    [
        ("orthodox-easter", np.array([easter(y, EASTER_ORTHODOX) for y in YEARS], "M8[D]")),
        ("chinese-new-year", named("SG", "Chinese New Year")),
        ("eid-al-fitr", named("TR", "Eid al-Fitr")),
        ("diwali", np.append(named("SG", "Diwali")[:3], named("IN", "Diwali", YEARS[3:]))),
    ],
)
def test_a_moving_feast_is_found_without_a_country(effect, days):
    more = -12 * share_of_days(MONTHS, days[:, None] + range(7))
    sample = sample_of(raw_series(more=more), DEFAULTS)
    assert sample.adjustment.calendar_effects[0] == effect
    assert sample.adjusted.values.std() < 1.25


def test_a_country_adds_its_public_holidays():
    days_off = np.array(sorted(holidays.country_holidays("FR", years=YEARS)), "M8[D]")
    series = raw_series(more=3 * np.busday_count(STARTS, ENDS, holidays=days_off))
    without, french = (sample_of(series, Settings(country=one)) for one in (None, "France"))
    terms = {term.key: size for term, size in french.adjustment.terms.items()}
    assert [terms["weekdays"], terms["on-weekdays"]] == pytest.approx([3, -3], abs=0.25)
    assert french.adjusted.values.std() < 1.1 < 2 < without.adjusted.values.std()


def test_an_unknown_country_and_seasons_without_months_are_refused():
    with pytest.raises(InputError, match="such as DE"):
        Settings(country="Atlantis")
    undated = replace(raw_series(), times=np.arange(1, 301), frequency=Frequency.UNDATED)
    with pytest.raises(InputError, match="monthly or quarterly"):
        sample_of(undated, Settings(calendar=True))


def test_a_series_that_needs_nothing_gets_nothing():
    """At a true rate of 2%, four or more of 30 has a chance of 0.3%."""
    samples = [sample_of(monthly(garch(300, 0.2, 0.6, seed=seed)), DEFAULTS) for seed in range(30)]
    assert sum(bool(one.adjustment or one.repairs or one.lockdowns) for one in samples) < 4
    assert samples[1].adjusted is samples[1].series


def test_the_papers_preset_keeps_the_plain_autoregression():
    settings = DEFAULTS.changed(**AS_IN_THE_PAPER.changes)
    assert sample_of(raw_series(easter=8), settings).adjustment is None


def test_a_trend_that_the_user_asks_for_is_not_taken_for_evolving_seasons():
    values = 0.02 * np.arange(300) + np.resize(4 * noise(12, 2), 300) + noise(300, 1)
    sample = sample_of(monthly(values), Settings(transform="none", trend=True))
    assert np.polyfit(range(300), sample.adjusted.values, 1)[0] == pytest.approx(0.02, abs=0.002)


@pytest.mark.parametrize("design", [{"easter": 12}, {"lockdown": 1}, {"evolution": 0.5}])
def test_they_seldom_pass_for_arch(design):
    """At a true rate of 6%, four or more of 12 has a chance of 0.4%."""
    assert sum(analyse(raw_series(seed=s, **design), QUICK).verdict.arch for s in range(12)) < 4


def test_they_do_not_hide_arch():
    """At a true rate of 85%, seven or fewer of 12 has a chance of 2%."""
    each = (raw_series(seed=s, alpha=0.4, working_day=2, easter=-5) for s in range(12))
    assert sum(analyse(series, QUICK).verdict.arch for series in each) > 7


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_the_way_back_gives_the_files_own_values(transform):
    series, settings = raw_series(evolution=0.5, easter=6), Settings(transform=transform)
    whole = sample_of(series, settings)
    past, later = past_of(whole, len(whole.series) - 30, settings), whole.series[-30:]
    adjusted = past.adjusted_later(later).values
    assert past.in_the_files_units(later.times, adjusted) == pytest.approx(series.values[-30:])


def test_later_values_move_their_seasons_as_earlier_ones_did():
    whole = sample_of(raw_series(evolution=0.7), DEFAULTS)
    past, later = past_of(whole, 179, DEFAULTS), whole.series[179:]
    assert past.adjusted_later(later).values.std() < 1.15 * whole.adjusted.values[179:].std()


def test_an_origin_is_adjusted_as_if_the_file_ended_there():
    series = raw_series(evolution=0.5, easter=6)
    past, short = past_of(sample_of(series, DEFAULTS), 199, DEFAULTS), series[:200]
    assert past.adjusted.values.tolist() == sample_of(short, DEFAULTS).adjusted.values.tolist()


def test_the_pattern_and_the_adjusted_level_are_those_of_the_level():
    pattern = seasonal_pattern(sample_of(raw_series(), DEFAULTS))[-1]
    truth = (6 * (noise(12, 7) - noise(12, 7).mean())).cumsum()
    # From 25 years of a random walk, each has a standard error of about 0.2.
    assert np.std(pattern - truth) < 0.5
    sample = sample_of(raw_series(easter=8), DEFAULTS)
    misses = 100 * np.log(adjusted_level(sample).values / raw_series(seasons=0).values)
    assert misses.std() < 0.6
