from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from core.data.periods import Frequency
from core.preparation.transform_choice import choose_transform
from core.wording.sentences import sentence
from tests.helpers import monthly, noise

WALK = noise(250).cumsum()
PRICE = 100 * np.exp(0.01 * WALK)
# Positive and small, so that only a name can say what it is.
SMALL = PRICE / 20


def chosen(values, name="x", **fields):
    transform, reason = choose_transform(replace(monthly(values, name), **fields))
    assert sentence(reason)
    return transform.id


def autoregression(seed, coefficient=0.8, n=250):
    return lfilter([1], [1, -coefficient], noise(n, seed))


@pytest.mark.parametrize(
    ("wanted", "names"),
    [
        ("logdiff", "Adj Close;CPIAUCSL;realgdp;Exchange rate;EUR/USD rate;Schlusskurs;終値"),
        ("logdiff", "GDP, annual rate;Unemployment, thousands;VOD LN Equity price"),
        ("logdiff", "Total return index;Cumulative return, dollars"),
        ("diff", "UNRATE;DGS10;TB3MS;Taux de chômage;Debt (% of GDP);Inflation-indexed yield"),
        ("diff", "ln_gdp;LogPrice;lgdp;log(CPI)"),
        ("none", "GDP growth;Inflation, consumer prices (annual %);dln_inv;logReturn;resid"),
    ],
)
def test_names(wanted, names):
    for values in (SMALL, SMALL.round(2)):
        assert [name for name in names.split(";") if chosen(values, name) != wanted] == []


def test_units_count_as_a_name_does_and_the_files_code_wins():
    assert chosen(SMALL, "VALUE") == "logdiff"
    assert chosen(SMALL, "VALUE", description="Percent") == "diff"
    assert chosen(SMALL, "price", suggested_transform="log") == "log"


@pytest.mark.parametrize(
    ("values", "name", "wanted"),
    [
        (noise(), "price", "none"),
        (1 + noise() / 100, "price", "none"),
        (6 + autoregression(0, 0.7), "GDP", "none"),
        (noise(), "rate", "none"),
        (PRICE - np.median(PRICE), "price", "diff"),
        (PRICE, "Growth fund", "logdiff"),
        (50 * PRICE, "unemployment", "logdiff"),
    ],
)
def test_the_values_overrule_a_name(values, name, wanted):
    assert chosen(values, name) == wanted


def test_only_the_name_of_a_price_makes_a_level_of_less_persistent_values():
    sideways = 100 + autoregression(0, 0.7)
    assert [chosen(sideways), chosen(sideways, "Close")] == ["none", "logdiff"]


@pytest.mark.parametrize("name", ["Retail sales", "Retail turnover", "x"])
@pytest.mark.parametrize("unit", [1e-3, 1, 1e6])
@pytest.mark.parametrize("noisiness", [0, 0.04])
def test_a_seasonal_amount_gets_log_differences_whatever_its_name_and_units(name, unit, noisiness):
    pattern = np.resize(0.3 * noise(12, 1), 250)
    logs = np.linspace(0, 1, 250) + 0.01 * WALK + pattern + noisiness * noise(250, 2)
    assert chosen(unit * np.exp(logs), name) == "logdiff"


def test_the_collapse_of_2020_leaves_a_level_a_level():
    journeys = 1e8 * np.exp(0.02 * noise(432).cumsum())
    journeys[362:] *= 1 - 0.9 * 0.95 ** np.arange(70)
    assert choose_transform(monthly(journeys)[348:])[0].id in ("diff", "logdiff")


def test_a_level_whose_steps_keep_their_size_gets_plain_differences():
    assert chosen(20 + 2 * np.arange(250) + 3 * WALK) == "diff"


def test_a_year_of_unnamed_prices_is_a_price_even_if_it_goes_sideways():
    paths = [100 * np.exp(0.01 * noise(250, seed).cumsum()) for seed in range(400)]
    sideways = [p for p in paths if 0.86 < np.corrcoef(p[1:], p[:-1])[0, 1] < 0.95]
    assert len(sideways) > 10
    assert {chosen(path) for path in sideways} == {"logdiff"}


@pytest.mark.parametrize("coefficient", [0, 0.5, 0.8])
@pytest.mark.parametrize(
    "added",
    [0, 10, 100, 10 * (np.arange(500) > 200), 40 * (np.arange(500) % 90 == 50)],
    ids=["plain", "mean", "large mean", "shift", "outliers"],
)
def test_stationary_series_stay_as_they_are(coefficient, added):
    assert {chosen(autoregression(s, coefficient, 500) + added) for s in range(10)} == {"none"}


def test_unnamed_levels():
    cheap_share = (15 * np.exp(0.015 * WALK)).round(2)
    assert chosen(WALK - WALK.mean()) == "diff"
    rate = (SMALL - 2).round(2)
    assert chosen(rate) == chosen(100 * rate) == chosen(rate, frequency=Frequency.DAILY) == "diff"
    assert chosen(cheap_share, frequency=Frequency.DAILY) == "logdiff"
    assert chosen(np.geomspace(2, 25, 250).round(2)) == "logdiff"


@pytest.mark.parametrize("values", [[1], [1, 2], [5] * 40, [0] * 40, [1, np.inf, 2, 3]])
@pytest.mark.parametrize("name", ["x", "price", "return"])
def test_degenerate_values_are_left_alone(values, name):
    assert chosen(values, name) == "none"
