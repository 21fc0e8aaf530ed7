"""A prepared series comes back as it was, and an earlier release's results can be redone."""

import numpy as np
import pytest

from core.analysis.run import analyse
from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.analysis_json import analysis_document
from core.presentation.forecast_report import forecast_document
from core.presentation.model import model_document
from core.project.file import open_project
from core.project.items import AnalysisItem, BatchItem
from core.project.project import Project
from core.reading.read import load, read_file
from tests.core.preparation.raw_series import raw_series
from tests.core.project.test_released_version_3 import EVERY_KIND
from tests.core.project.test_version_3 import reopened
from tests.helpers import write_csv


def documents(item):
    forecasts = item.analysed.made_forecasts(Job())
    return [
        analysis_document(item.current),
        model_document(item.current_model),
        forecast_document(forecasts),
    ]


def test_all_that_was_done_to_a_series_comes_back(tmp_path):
    values = raw_series(408, evolution=0.5, easter=9, working_day=1).values
    values *= np.where(np.arange(408) == 99, 100, 1) * np.where(np.arange(408) == 363, 0.7, 1)
    dataset = read_file(write_csv(tmp_path / "a.csv", sales=values))
    settings = Settings(draws=19, country="DE")
    item = AnalysisItem(dataset, dataset.series[0], settings=settings).completed(Job())
    (opened,) = reopened(Project.of(item)).all(AnalysisItem)
    kinds = [entry["kind"] for entry in analysis_document(opened.current)["preparation"]]
    assert kinds == ["error", "seasons", "calendar", "lockdown"]
    assert documents(opened) == documents(item)
    assert not opened.earlier_analyses


@pytest.fixture(scope="module")
def released():
    return reopened(open_project(load(EVERY_KIND), Job()))


def test_the_default_of_no_seasons_becomes_automatic_and_the_results_stay_unadjusted(released):
    items = released.all(AnalysisItem)
    assert {item.settings.seasonal for item in items if item.settings.intercept} == {None, True}
    assert all(item.earlier_analyses and not item.current.sample.adjustment for item in items)


def test_only_what_would_be_answered_differently_is_outdated(released):
    outcomes = set()
    for item in released.all(AnalysisItem):
        fresh = analyse(item.series, item.settings)
        outcomes.add(is_outdated := item.would_change(Job()))
        if fresh.sample.adjustment or fresh.sample.corrections:
            assert is_outdated
        redone = item.with_analysis(fresh)
        assert not (redone.earlier_analyses or redone.outlook or redone.backtest or redone.models)
    assert outcomes == {False, True}
    assert released.all(BatchItem)[0].earlier_analyses
