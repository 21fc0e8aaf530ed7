import doctest
import inspect
import os
import pickle
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import core
import core.api
import tvgui
from core.api import results
from core.data.conversion import Conversion
from core.derived.definitions import Definitions
from core.engine.settings import Settings
from core.options import options
from core.reading.dataset import ReadOptions
from resources import ROOT
from tests.helpers import noise


def test_the_example_in_the_docs():
    outcome = doctest.testfile(
        str(ROOT.parent / "docs" / "python.md"), module_relative=False, encoding="utf-8"
    )
    assert outcome.attempted > 4
    assert not outcome.failed


def test_nan_is_a_hole():
    values = noise(200)
    values[50] = np.nan
    assert "gap between row 50 and row 52" in core.analyse(values, draws=19).preparation[0].text


@pytest.mark.parametrize("data", [["a", "b"], noise((50, 2)), [], None, "a.csv", {1.0, 2.0}])
def test_other_objects_are_refused(data):
    with pytest.raises(core.InputError):
        core.analyse(data)


def test_read_gives_series_to_analyse():
    series = core.read(ROOT / "examples" / "with-arch.csv")
    assert core.analyse(series["Changing variance with ARCH"]).verdict.arch


def test_one_lag_one_test_and_a_bare_row_number():
    analysis = core.analyse(noise(), lags=2, tests="lb-standard", start=41, ar_order=0)
    assert (analysis.n, [(r.test, r.m) for r in analysis.results]) == (200, [("lb-standard", 2)])


@pytest.mark.parametrize("module", [core.api, results])
def test_the_examples_in_the_docstrings(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted > 4
    assert not outcome.failed


def test_the_released_keywords_and_attributes():
    found = core.analyse(
        noise(), start=None, end=None, transform="auto", ar_order=None, intercept=1, trend=0,
        seasonal=False, seasonal_variance=False, lags=[5, 1, 3], tests=["clustering", "lb-cv-mc"],
        decide_by=None, gamma=None, raw_units=False, bandwidth=None, draws=99, seed=1, level=0.05,
    )  # fmt: skip
    assert (found.verdict.arch, found.verdict.test, found.verdict.m) == (False, "clustering", 5)
    assert "not detected" in found.verdict.text
    assert (found.n + found.ar_order, found.transform, found.warnings) == (240, "none", ())
    assert found.result("lb-cv-mc", 3) is found.results[4]
    assert (found.result("lm-standard", 3), found.result("lb-cv-mc", 0)) == (None, None)
    assert tvgui.analyse is core.analyse
    assert issubclass(tvgui.InputError, ValueError)


def test_help_lists_every_keyword():
    for function, kinds in (
        (tvgui.analyse, (Settings, Conversion)),
        (tvgui.read, (ReadOptions, Definitions, Conversion)),
    ):
        names = [name for choices in kinds for name in options(choices)]
        assert list(inspect.signature(function).parameters)[1:] == names
        assert all(f"\n{name} : " in function.__doc__ for name in names)


def test_a_result_is_brief_and_has_a_summary_and_a_table():
    found = tvgui.analyse(pd.Series(noise(60), name="gdp"), draws=99)
    assert repr(found).startswith("<ArchResults 'gdp': The sample is too short")
    assert len(repr(found)) < 100
    summary = " ".join(repr(found.summary()).split())
    assert all(text in summary for text in (found.verdict.text, *found.warnings, "m = 5"))
    frame = found.to_frame().set_index(["test", "m"])
    assert frame.p_value.to_dict() == {(r.test, r.m): r.p_value for r in found.results}
    assert frame.bandwidth.isna().sum() == 12
    assert pickle.loads(pickle.dumps(found)).results == found.results


@pytest.mark.parametrize(
    ("keyword", "given", "meant"),
    [
        ("lags", np.array([3, 1]), (1, 3)),
        ("lags", np.int64(2), (2,)),
        ("lags", np.array(2), (2,)),
        ("lags", np.array([1.0, 2.0]), (1, 2)),
        ("lags", pd.Series([1, 2]), (1, 2)),
        ("lags", range(1, 3), (1, 2)),
        ("lags", "1, 12", (1, 12)),
        ("tests", np.array(["lb-cv-mc"]), ("lb-cv-mc",)),
        ("trend", np.True_, True),
        ("ar_order", np.int8(2), 2),
        ("ar_order", "auto", None),
        ("level", np.float32(0.25), 0.25),
        ("start", np.int64(1992), "1992"),
        ("start", pd.Period("1992Q2"), "1992Q2"),
        ("end", np.datetime64("1992-02-01", "ns"), "1992-02-01T00:00:00"),
    ],
)
def test_numpy_and_pandas_values_are_read(keyword, given, meant):
    assert repr(getattr(Settings(**{keyword: given}), keyword)) == repr(meant)


@pytest.mark.parametrize(
    ("keyword", "given"),
    [
        *(("trend", value) for value in ("no", "False", "", 2, None, [], np.array([0, 1]))),
        *(("lags", value) for value in (1.5, 0, True, None, [], np.ones((2, 2)), {1: "a"}.items())),
        *(("draws", value) for value in (99.5, np.nan, "many", None, 10**400)),
        ("tests", 3),
        ("transform", ["diff"]),
        ("decide_by", 1),
        ("level", pd.NA),
        ("gamma", 1j),
        ("nlags", 3),
    ],
)
def test_anything_else_is_refused_by_name(keyword, given):
    with pytest.raises(tvgui.InputError, match=keyword):
        tvgui.analyse(noise(), **{keyword: given})


@pytest.mark.parametrize(
    ("keyword", "user"), [("gamma", "lb-rule-mc"), ("bandwidth", "lb-fixed-mc")]
)
def test_a_keyword_that_no_test_uses_gets_a_warning(keyword, user):
    def warnings(test):
        return " ".join(tvgui.analyse(noise(), tests=test, **{keyword: 0.1}).warnings)

    assert f"No chosen test uses {keyword}" in warnings("lb-standard")
    assert "No chosen" not in warnings(user)


@pytest.mark.parametrize("given", [{"sheet": 0}, {"delimiter": 1}, {"sep": ","}, {"last_row": 2.5}])
def test_read_refuses_what_it_cannot_use(given):
    with pytest.raises(tvgui.InputError, match=next(iter(given))):
        tvgui.read(ROOT / "formats" / "sample.csv", **given)


@pytest.mark.parametrize("namesake", ["", "core.py", "core/__init__.py", "resources.py"])
def test_it_loads_neither_qt_nor_the_network_and_minds_no_namesake(tmp_path, namesake):
    script = (
        "import sys, numpy as np, tvgui\n"
        "print(tvgui.analyse(np.random.default_rng(0).random(99), draws=19).summary()[:6])\n"
        "print(sorted({'PySide6', 'pyqtgraph', 'http', 'ssl'} & sys.modules.keys()))\n"
    )
    if namesake:
        (tmp_path / namesake).parent.mkdir(exist_ok=True)
        (tmp_path / namesake).write_text("mine = True")
        name = re.match(r"\w+", namesake)[0]
        script = f"import {name}\n{script}import {name} as again\nassert again is {name}"
    environment = {**os.environ, "PYTHONPATH": str(ROOT.parent)}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (0, ["Series", "[]"]), done.stderr
