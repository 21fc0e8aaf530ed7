"""A file that the release of format 3 wrote, against all that it showed of it."""

import json
import re
from copy import deepcopy

import pytest

from core.jobs import Job
from core.model.conclusion import conclude
from core.presentation.analysis_json import analysis_document
from core.presentation.batch import entry_document
from core.presentation.forecast_report import forecast_document
from core.presentation.model import model_document
from core.presentation.preparation import preparation_texts, set_aside_texts
from core.presentation.simulation import simulation_document
from core.project.file import open_project
from core.project.items import AnalysisItem, BatchItem, SimulationItem
from core.reading.read import load
from tests.core.project.test_version_2 import assert_has
from tests.core.project.test_version_3 import reopened
from tests.helpers import FIXTURES

EVERY_KIND = FIXTURES / "version-3-every-kind.tvarch"
PINNED = json.loads(EVERY_KIND.with_suffix(".json").read_text("utf-8"))
# Only these rows of a backtest are pinned.
EVERY_TWENTIETH = slice(None, None, 20)


@pytest.fixture(scope="module", params=["opened", "saved again"])
def project(request):
    opened = open_project(load(EVERY_KIND), Job())
    return opened if request.param == "opened" else reopened(opened)


def without_what_was_corrected(document):
    """That release took log returns for losses, misstated some half-lives, and misnamed models."""
    sentences = ["Holding the level", "GARCH around a", "On a constant level"]
    for model in document["models"]:
        is_simulated = model["dynamics"] in ("egarch", "aparch") or model["scale"] == "moving"
        model["text"] = without(model["text"], sentences + ["Half of"] * is_simulated)
        model["half_life"] = bool(model["half_life"]) if is_simulated else model["half_life"]
    if forecast := document["forecast"]:
        text = re.sub(r"With [^.]+, the value at risk", "The value at risk", forecast["text"])
        text = re.sub(r"(losing over|would average) [\d.]*\d%?", r"\1", text)
        forecast["text"] = text.replace("%", "").replace("ARCH alone", "ARCH")


def without(text, starts):
    return [one for one in re.split(r"(?<=\.) ", text) if not one.startswith(tuple(starts))]


def as_json(document):
    return json.loads(json.dumps(document))


@pytest.mark.parametrize("number", range(len(PINNED["analyses"])))
def test_an_analysis_its_models_and_its_forecast_show_what_they_showed(project, number):
    item = project.all(AnalysisItem)[number]
    forecast = item.current_forecasts and forecast_document(item.current_forecasts)
    if forecast:
        forecast["backtest"]["rows"] = forecast["backtest"]["rows"][EVERY_TWENTIETH]
    shown = {
        "analysis": analysis_document(item.current),
        "models": [model_document(model) for model in item.current_models.fitted],
        "forecast": forecast,
    }
    pinned = deepcopy(PINNED["analyses"][number])
    # What the program did by itself was a warning, and is now told apart from those.
    for model, then in zip(item.current_models.fitted, pinned["models"], strict=True):
        told = [
            *preparation_texts(model.sample),
            *set_aside_texts(model.fit.data.set_aside, model.sample),
        ]
        for one in model.sample.replacements:
            change = f"{one.period} ({one.original:.6g} → {one.value:.6g})"
            told.append(
                f"Replaced in the transformed series by the median of the neighbours: {change}."
            )
        then["warnings"] = [text for text in then["warnings"] if text not in told]
    if then := pinned["forecast"]:
        then["warnings"] = [text for text in then["warnings"] if text not in told]
    shown = as_json(shown)
    for document in (shown, pinned):
        without_what_was_corrected(document)
    assert_has(shown, pinned)


def test_the_batch_and_the_simulation_show_what_they_showed(project):
    (batch,), (simulation,) = project.all(BatchItem), project.all(SimulationItem)
    assert_has(as_json([entry_document(entry) for entry in batch.batch.entries]), PINNED["batch"])
    assert_has(as_json(simulation_document(simulation.simulation)), PINNED["simulation"])


def test_the_holidays_of_a_regressor_stay_left_out_until_it_is_redone():
    opened = open_project(load(FIXTURES / "version-3-regressor-holidays.tvarch"), Job())
    for project in (opened, reopened(opened)):
        (item,) = project.all(AnalysisItem)
        assert (item.current.n, len(item.series)) == (157, 160)
        assert item.current_model.fit.log_likelihood == pytest.approx(-232.575208)
        risk = forecast_document(item.current_forecasts)["risk"]
        assert [risk["var"], risk["loss"]] == pytest.approx([3.413142] * 2)
        assert item.would_change(Job())
    assert conclude(item.series, item.settings).n == 160
