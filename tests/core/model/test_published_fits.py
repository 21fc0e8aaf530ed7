import csv
import json
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

import tvgui
from core.cli.main import run
from core.examples import EXAMPLES


def series_of(path):
    return next(iter(tvgui.read(path).values()))


@pytest.mark.parametrize("factor", [1, 0.01, 10_000])
def test_every_reference_fit(shared, factor):
    fits = defaultdict(dict)
    with (shared / "expected/volatility_reference.csv").open() as file:
        for row in csv.DictReader(file):
            fits[row["data"], row["model"]][row["quantity"]] = float(row["value"])
    assert len(fits) == 6
    for (file, model), expected in fits.items():
        values = series_of(shared / "data/paper" / file).values
        values = factor * (100 * np.log1p(values) if "intc" in file else values)
        choice = dict(zip(("dynamics", "errors"), model.split("_"), strict=True))
        found = tvgui.fit(values, transform="none", ar_order=0, scale="constant", **choice)
        for name, value in found.params.items():
            unit = {"mu": factor, "omega": factor**2}.get(name, 1)
            assert value / unit == pytest.approx(expected[name], rel=5e-6)
            assert found.std_errors[name] / unit == pytest.approx(expected[f"se_{name}"], rel=5e-5)
        loglik = found.loglik + len(values) * np.log(factor)
        assert loglik == pytest.approx(expected["loglik"], abs=1e-5)
        assert found.persistence == pytest.approx(expected["persistence"], rel=5e-6)
        variances = found.forecast().variance[[1, 10]] / factor**2
        assert list(variances) == pytest.approx([expected[f"forecast_{k}"] for k in (1, 10)], 5e-5)
        assert any("never fade" in text for text in found.warnings) == (found.persistence >= 1)


def test_the_breaks_in_ibm(shared):
    series = series_of(shared / "data/paper/ibm_series_b.csv")
    for choice in ({"breaks": 2}, {"scale": "breaks", "dynamics": "none", "errors": "normal"}):
        found = tvgui.fit(series, ar_order=0, **choice)
        assert [one.last_period for one in found.breaks] == ["236", "280"]


@pytest.mark.parametrize("sample", [{}, {"start": "1953Q1", "end": "1999Q2"}])
def test_the_break_in_gdp_by_default(shared, sample):
    found = tvgui.fit(series_of(shared / "data/paper/GDPC1.csv"), **sample)
    assert [one.last_period for one in found.breaks] == ["1984Q1"]


def test_the_fall_in_gdps_shocks(shared):
    series = series_of(shared / "data/paper/GDPC1.csv")
    found = tvgui.fit(series, start="1952Q4", end="1999Q2", ar_order=1)
    deviations = 4 * found.to_frame().long_run.iloc[[0, -1]]
    assert list(deviations) == pytest.approx([4.22, 1.80], abs=0.03)


def test_the_example_of_a_break():
    (example,) = (one for one in EXAMPLES if "GDP" in one.title)
    found = tvgui.fit(series_of(example.path), **example.changes)
    assert (found.dynamics, found.breaks[0].last_period) == ("none", "1984Q1")


def test_garch_is_not_dismissed_on_intel(shared):
    found = tvgui.analyse(series_of(shared / "data/paper/m-intc7303.txt"))
    assert "may be ARCH" in found.verdict.headline


def reference_models(shared):
    fits = defaultdict(dict)
    with (shared / "expected/model_reference.csv").open() as file:
        for row in csv.DictReader(file):
            fits[row["data"], row["flags"]][row["quantity"]] = float(row["value"])
    assert len(fits) == 9
    return fits.items()


def test_every_reference_model_on_the_command_line(shared, capsys):
    for (file, flags), expected in reference_models(shared):
        arguments = [str(shared / "data" / file), *flags.split(), "--scale", "constant", "--json"]
        assert run(["model", *arguments], None) == 0
        (found,) = json.loads(capsys.readouterr().out)["models"]
        values = {key: one["value"] for key, one in found["parameters"].items()}
        assert values | {"loglik": found["loglik"]} == pytest.approx(expected, rel=5e-5), flags


@pytest.mark.parametrize("factor", [0.01, 10_000])
def test_every_reference_model_in_other_units(shared, factor):
    for (file, flags), expected in reference_models(shared):
        given = dict(zip(flags.split()[::2], flags.split()[1::2], strict=True))
        keywords = {flag[2:].replace("-", "_"): value for flag, value in given.items()}
        columns = tvgui.read(shared / "data" / file)
        series = columns.get(keywords.pop("series", "Adj Close")) or next(iter(columns.values()))
        if keywords.pop("transform") == "logdiff":
            series = replace(series[1:], values=100 * np.diff(np.log(series.values)))
        series = replace(series, values=factor * series.values)
        order = keywords.pop("ar")
        found = tvgui.fit(series, transform="none", ar_order=order, scale="constant", **keywords)
        power = found.params.get("delta", 2)
        for name, value in found.params.items():
            if name == "omega" and found.dynamics == "egarch":
                value -= (1 - found.params["beta"]) * 2 * np.log(factor)
            else:
                value /= factor ** {"mu": 1, "omega": power, "variance1": power}.get(name, 0)
            assert value == pytest.approx(expected[name], rel=5e-5), (flags, name)
        assert found.loglik + found.n * np.log(factor) == pytest.approx(
            expected["loglik"], rel=1e-6
        )


def test_mf2_garch_is_within_a_standard_error_of_conrad_and_engles(shared):
    series = series_of(shared / "data/benchmarks/sp500_mf2.csv")
    found = tvgui.fit(series, transform="none", ar_order=0, scale="moving", errors="normal")
    published = {
        "mu": (0.0304, 0.0070),
        "alpha": (0.0032, 0.0026),
        "gamma": (0.1617, 0.0204),
        "beta": (0.8396, 0.0174),
        "lambda0": (0.0175, 0.0072),
        "lambda1": (0.1118, 0.0464),
        "lambda2": (0.8701, 0.0517),
    }
    for name, (value, error) in published.items():
        assert found.params[name] == pytest.approx(value, abs=error)
    assert "last 63 values" in " ".join(found.summary().split())


def test_a_level_that_wanders_is_no_longer_cut_into_breaks(shared):
    assert tvgui.fit(series_of(shared / "data/paper/dem2gbp.csv")).breaks == ()
    series = series_of(shared / "data/benchmarks/sp500_mf2.csv")
    assert tvgui.fit(series, start="1990", end="2022", dynamics="gjr").scale == "moving"
