import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.stattools import adfuller

import core
from core.cli.main import run
from tests.helpers import degenerate, noise, write_csv

PRICES = 100 * np.exp(noise().cumsum() / 30)


@pytest.fixture
def prices(tmp_path):
    return write_csv(tmp_path / "prices.csv", price=PRICES)


@pytest.fixture
def daily(tmp_path):
    days = pd.bdate_range("1990-01-01", "1994-03-15", name="date")
    pd.Series(5 + noise(len(days)), days, name="rate").to_csv(path := tmp_path / "daily.csv")
    return path


@pytest.mark.filterwarnings("ignore")
def test_describe_gives_the_transformed_series_and_its_level(tvgui, prices):
    (found,) = tvgui("describe", prices, "--json")["descriptions"]
    returns = 100 * np.diff(np.log(PRICES))
    assert (found["transform"], found["n"]) == ("logdiff", 239)
    assert [found["sd"], found["max"]] == pytest.approx([returns.std(ddof=1), returns.max()])
    tests = {test.pop("test"): test for test in found["tests"]}
    roots = [
        test + end for end in ("", "-level", "-level-trend") for test in ("adf", "adf-wild", "kpss")
    ]
    assert list(tests) == ["jarque-bera", "ljung-box", "ljung-box-robust", *roots]
    assert "lags" not in tests["jarque-bera"]
    for name, values in (("adf", returns), ("adf-level", np.log(PRICES))):
        expected = adfuller(values, tests[name]["lags"], autolag=None)[0]
        assert tests[name]["statistic"] == pytest.approx(expected)
    in_python = core.describe(core.read(prices)["price"]).to_frame()
    assert in_python.p_value.tolist() == [test["p_value"] for test in tests.values()]


def test_describe_goes_on_past_a_series_that_fails(tvgui, data, tmp_path):
    found = tvgui("describe", data, "--all-series", "--json", "--report", tmp_path / "a.csv")
    assert ["error" in one for one in found["descriptions"]] == [False, False, True]
    table = pd.read_csv(tmp_path / "a.csv", nrows=3)
    assert table.Kurtosis[0] == pytest.approx(found["descriptions"][0]["kurtosis"])
    assert "constant" in tvgui("describe", data, "--all-series")


def test_odd_values_are_described_or_refused():
    rng, described = np.random.default_rng(0), 0
    for transform in ("none", "diff") * 100:
        try:
            found = core.describe(degenerate(rng), transform=transform, draws=19)
        except core.InputError:
            continue
        described += 1
        assert all(0 <= test.p_value <= 1 and np.isfinite(test.statistic) for test in found.tests)
        assert found.summary()
    assert described > 100


def test_series_of_other_files_are_converted_and_then_combined(tvgui, prices, daily):
    flags = ["--with", daily, "--frequency", "monthly", "--aggregate", "last"]
    flags += ["--define", "twice = 2 * ratio", "--define", "ratio=price / rate"]
    listed = tvgui("inspect", prices, *flags, "--json")["series"]
    assert [(one["name"], one["count"]) for one in listed] == [
        *(("price", 240), ("rate", 50)),
        *(("twice", 50), ("ratio", 50)),
    ]
    assert listed[2]["last_value"] == pytest.approx(2 * PRICES[49] / listed[1]["last_value"])
    found = tvgui("test", prices, *flags, "--series", "twice", "--draws", 19, "--json")
    for told in ("made monthly, by the last value", "incomplete month: 1994-03", "190 dates"):
        assert told in " ".join(found["notes"])
    how = {"frequency": "monthly", "aggregate": "last"}
    in_python = core.read(prices, with_files=daily, define="r = price / rate", **how)
    assert in_python["r"].values[-1] == listed[3]["last_value"]
    assert core.describe(core.read(daily)["rate"], transform="none", **how).n == 50


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--define", "x = y + 1", "--define", "y = 2 * x"], "circular"),
        (["--define", "x = x"], "circular"),
        (["--define", "price = 2"], "already"),
        (["--define", "price * 2"], "a name and a formula"),
        (["--define", "x = price +\n* 2"], "at “*” (character 9)"),
        (["--with", "DAILY", "--define", "x = price - rate"], "monthly(rate, mean)"),
        (["--with", "nowhere.csv"], "nowhere.csv"),
        (["--frequency", "weekly"], "too few values"),
        (["--aggregate", "sum"], "needs a frequency"),
    ],
)
def test_a_bad_definition_is_one_line(capsys, prices, daily, flags, cause):
    flags = [str(daily) if flag == "DAILY" else flag for flag in flags]
    assert run(["describe", str(prices), *flags], None) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert cause in printed.err


def test_a_report_never_replaces_another_file(capsys, prices, daily):
    flags = ["--with", str(daily), "--series", "price", "--report", str(daily)]
    assert run(["describe", str(prices), *flags], None) == 2
    assert "replace the data file" in capsys.readouterr().err
