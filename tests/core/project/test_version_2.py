"""Files that the release of format 2 wrote, against the numbers that it showed of them."""

import json

import pytest

from core.analysis.run import analyse
from core.engine.catalogue import DEFAULT_TESTS
from core.jobs import Job
from core.presentation.analysis_json import analysis_document
from core.presentation.batch import batch_table, entry_document
from core.presentation.model import model_document
from core.presentation.results_table import results_table
from core.presentation.simulation import simulation_document
from core.project.file import open_project
from core.project.items import AnalysisItem, BatchItem, SimulationItem
from core.project.names import names
from core.reading.read import load
from core.stats import forecast
from tests.core.project.test_version_3 import VERSION_2, reopened
from tests.helpers import FIXTURES

EVERY_KIND = FIXTURES / "version-2-every-kind.tvarch"
PINNED = json.loads(EVERY_KIND.with_suffix(".json").read_text("utf-8"))


@pytest.fixture(scope="module", params=["opened", "saved again"])
def project(request):
    opened = open_project(load(EVERY_KIND), Job())
    return opened if request.param == "opened" else reopened(opened)


def assert_has(shown, pinned, place=""):
    """Every pinned value is among those shown."""
    if isinstance(pinned, dict):
        for key in pinned:
            assert_has(shown[key], pinned[key], f"{place}.{key}")
    elif isinstance(pinned, list):
        if place.endswith(".set_aside") and "resumption" not in str(pinned):
            # The move that ends a flat spell was left out all along, and is now listed too.
            shown = [entry for entry in shown if entry["kind"] != "resumption"]
        for one, expected in zip(shown, pinned, strict=True):
            assert_has(one, expected, place)
    elif place.endswith((".lower", ".upper")):
        # The draws behind a range follow the signs that LAPACK gives to eigenvectors, which differ
        # between processors. The test below allows for that.
        assert shown > 0, place
    elif isinstance(pinned, float):
        assert shown == pytest.approx(pinned, rel=1e-9, abs=1e-14), place
    else:
        assert shown == pinned, place


def test_the_file_has_every_kind_of_part():
    kinds = {
        tuple(one["model"][key] for key in ("scale", "dynamics", "errors"))
        for one in PINNED["analyses"]
    }
    assert len(kinds) == 3 * 4 * 2
    keys = {key for one in PINNED["analyses"] for key in one["model"]["parameters"]}
    assert {"wave_sin", "curve4", "break2", "shift1", "trend", "dec", "ar2"} <= keys


@pytest.mark.parametrize("number", range(len(PINNED["analyses"])))
def test_an_analysis_and_its_model_show_what_they_showed(project, number):
    item = project.all(AnalysisItem)[number]
    fit = item.current_model.fit
    rows = [0, len(fit.data) // 2, -1]
    shown = {
        "analysis": analysis_document(item.current),
        "model": model_document(item.current_model),
        "paths": {
            name: getattr(fit, name)[rows] for name in ("residuals", "volatility", "long_run")
        },
        "warning_kinds": [warning.kind for warning in item.current_model.warnings],
    }
    assert_has(shown, PINNED["analyses"][number])


def test_the_ranges_of_the_forecasts_are_those_that_were_shown_but_for_wild_draws(monkeypatch):
    """Another processor may draw a few of them afresh, but a wrong formula would move them all."""
    monkeypatch.setattr(
        forecast, "_plausible", lambda likelihood, _, drawn, __: likelihood.at(drawn)
    )
    project, same = open_project(load(EVERY_KIND), Job()), 0
    for item, pinned in zip(project.all(AnalysisItem), PINNED["analyses"], strict=True):
        _, lower, upper = item.current_model.forecast.variances
        expected = [step[end] for end in ("lower", "upper") for step in pinned["model"]["forecast"]]
        same += [*lower, *upper] == pytest.approx(expected, rel=1e-7)
    assert same >= 0.75 * len(PINNED["analyses"])


def test_the_batch_and_the_simulation_show_what_they_showed(project):
    (batch,), (simulation,) = project.all(BatchItem), project.all(SimulationItem)
    assert_has([entry_document(entry) for entry in batch.batch.entries], PINNED["batch"])
    assert_has(simulation_document(simulation.simulation), PINNED["simulation"])


def test_the_default_tests_of_then_are_still_the_default_ones():
    (item,) = open_project(load(VERSION_2), Job()).selection
    assert item.settings.tests == DEFAULT_TESTS
    assert "leverage" not in [row.key for row in results_table(item.current).rows]
    assert analyse(item.series, item.settings, earlier=item.current).result("leverage").statistic


def test_a_version_2_file_opens_whole():
    project = open_project(load(VERSION_2), Job())
    assert list(names(project).values()) == [
        "two.csv",
        "Later part",
        "All 2 series, Draws 99",
        "Engle’s false alarms against ours",
        "whole sample",
    ]
    (batch,), (simulation,) = project.all(BatchItem), project.all(SimulationItem)
    assert (batch.is_finished, len(batch_table(batch.batch).rows)) == (True, 2)
    assert [rate.rejections for rate in simulation.simulation.rates] == [8, 0, 1, 9, 0, 0, 10, 1, 0]
    (item,) = project.selection
    assert (item.series.label, item.current.ar_order, item.current.n) == ("Şimdi 終値", 2, 286)
    assert item.current.decided.p_value == pytest.approx(0.0007045149825732572, rel=1e-9)
    assert item.current_model.fit.log_likelihood == pytest.approx(-501.9851080672974, rel=1e-9)
    assert len(item.calibration.curves) == 2
