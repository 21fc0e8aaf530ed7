"""A file that the release of format 3 wrote, against all that it showed of it."""

import json

import pytest

from core.jobs import Job
from core.presentation.analysis_json import analysis_document
from core.presentation.batch import entry_document
from core.presentation.forecast_report import forecast_document
from core.presentation.model import model_document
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
    assert_has(as_json(shown), PINNED["analyses"][number])


def test_the_batch_and_the_simulation_show_what_they_showed(project):
    (batch,), (simulation,) = project.all(BatchItem), project.all(SimulationItem)
    assert_has(as_json([entry_document(entry) for entry in batch.batch.entries]), PINNED["batch"])
    assert_has(as_json(simulation_document(simulation.simulation)), PINNED["simulation"])
