"""The scheduler without a window. Its work waits at a gate, so that each test decides the order."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QObject

from core.engine.settings import Settings
from core.forecasting.choice import ForecastChoice
from core.model.choice import ModelChoice
from core.project import edits
from core.project.history import History
from core.project.items import AnalysisItem, BatchItem, FileItem
from core.project.project import Project
from core.reading.dataset import ReadOptions
from core.reading.read import read_file
from core.studies import batch
from tests.tvgui.conftest import PATIENCE_MS
from tvgui import scheduler as scheduling
from tvgui.scheduler import Scheduler, Stage

QUICK = Settings(tests=("diagnosis",), draws=19)


class Bench:
    def __init__(self, qtbot, pool, dataset):
        self.qtbot, self.dataset, self.owner = qtbot, dataset, QObject()
        self.history = History()
        self.scheduler = Scheduler(pool, self.history, self.owner)
        self.history.start(Project((FileItem(dataset),)))
        self.gate, self.begun = threading.Event(), []
        self.gate.set()

    def gated(self, name, work):
        def waiting(series, *arguments, **keywords):
            self.begun.append((name, series.name))
            assert self.gate.wait(PATIENCE_MS / 1000)
            return work(series, *arguments, **keywords)

        return waiting

    @property
    def project(self):
        return self.history.project

    @property
    def item(self):
        return self.project.selection[0]

    def change(self, project):
        self.history.change("change", project)
        self.scheduler.follow()

    def add(self, number, settings=QUICK):
        series = self.dataset.series[number]
        self.change(edits.add(self.project, AnalysisItem(self.dataset, series, settings=settings)))

    def wait(self, done):
        self.qtbot.waitUntil(lambda: bool(done()), timeout=PATIENCE_MS)

    def settle(self):
        self.gate.set()
        self.wait(lambda: not self.scheduler.is_at(*Stage))

    def stall_on(self, number, settings=QUICK):
        self.gate.clear()
        self.add(number, settings)
        self.wait(lambda: self.begun)


@pytest.fixture
def bench(qtbot, pool, data, monkeypatch):
    bench = Bench(qtbot, pool, read_file(data))
    monkeypatch.setattr(scheduling, "conclude", bench.gated("tests", scheduling.conclude))
    monkeypatch.setattr(scheduling, "fit_models", bench.gated("model", scheduling.fit_models))
    yield bench
    bench.scheduler.cancel()
    bench.gate.set()


def test_the_selection_gets_its_tests_and_then_its_model_once(bench):
    bench.add(0)
    bench.settle()
    bench.scheduler.follow()
    bench.settle()
    assert bench.begun == [("tests", "a"), ("model", "a")]
    assert bench.item.current_model and len(bench.history.done) == 1


def test_a_new_choice_of_model_does_not_test_again(bench):
    bench.add(0)
    bench.settle()
    bench.change(
        bench.project.replacing(replace(bench.item, choices=(ModelChoice(dynamics="gjr"),)))
    )
    bench.settle()
    assert [name for name, _ in bench.begun] == ["tests", "model", "model"]
    assert bench.item.current_model.fit.dynamics.key == "gjr"


def test_a_forecast_by_a_model_that_cannot_be_fitted_is_not_tried_for_ever(bench):
    bench.add(0)
    unfit = ModelChoice(variance_regressor="during(2080, 2081)")
    by_it = {"choices": (unfit,), "forecast_choice": ForecastChoice(method="model")}
    bench.change(bench.project.replacing(replace(bench.item, **by_it)))
    bench.scheduler.want_forecasts(True)
    bench.settle()
    assert "explains nothing" in bench.scheduler.error(bench.item, Stage.MODEL)
    assert bench.item.outlook is None


def test_work_for_earlier_settings_is_dropped(bench):
    bench.stall_on(0)
    bench.change(bench.project.replacing(bench.item.with_settings(replace(QUICK, ar_order=3))))
    assert not bench.scheduler.busy
    bench.settle()
    assert bench.item.current.ar_order == 3


def test_renaming_a_series_leaves_its_work_running(bench):
    bench.stall_on(0)
    bench.change(edits.rename_series(bench.project, bench.item.series, "Mine"))
    bench.settle()
    assert bench.begun == [("tests", "a"), ("model", "a")]
    assert bench.item.current.series.label == "Mine"


def test_a_new_reading_of_the_values_does_not(bench, data):
    bench.stall_on(0)
    shorter = read_file(data, ReadOptions(last_row=101))
    bench.change(edits.reread(bench.project, bench.dataset, shorter))
    bench.settle()
    assert len(bench.item.current.sample.source) == 100


@pytest.mark.parametrize(("settings", "goes_on"), [(Settings(), False), (QUICK, True)])
def test_leaving_a_series_stops_its_work_only_if_it_was_merely_looked_at(bench, settings, goes_on):
    bench.stall_on(0, settings)
    left = bench.item
    bench.add(1)
    assert bench.scheduler.is_running(left, Stage.TESTS) == goes_on


def test_a_failure_is_kept_and_not_tried_again(bench):
    bench.add(2)
    bench.settle()
    bench.scheduler.follow()
    bench.settle()
    assert "constant" in bench.scheduler.error(bench.item, Stage.TESTS)
    assert bench.begun == [("tests", "flat")]


def test_cancelled_work_waits_for_run(bench):
    bench.stall_on(0)
    bench.scheduler.cancel()
    bench.scheduler.follow()
    bench.settle()
    assert bench.scheduler.is_held(bench.item, Stage.TESTS) and not bench.item.current
    bench.scheduler.run(bench.item)
    bench.settle()
    assert bench.item.current_model


def test_no_more_than_two_analyses_run_at_once(bench):
    bench.gate.clear()
    series = bench.dataset.series[0]
    items = [AnalysisItem(bench.dataset, series, settings=replace(QUICK, seed=k)) for k in range(4)]
    bench.change(edits.add(bench.project, *items))
    bench.wait(lambda: len(bench.begun) == 2)
    assert sum(bench.scheduler.is_running(item, Stage.TESTS) for item in items) == 2
    bench.settle()
    assert all(item.current_model for item in bench.project.selection)


def test_a_stopped_batch_keeps_its_rows_and_goes_on_from_there(bench, monkeypatch):
    analyse, slow = batch.analyse_as_asked, bench.gated("row", batch.analyse_as_asked)
    begun = []

    def only_the_last_waits(series, *arguments):
        begun.append(series.name)
        return (slow if series.name == "flat" else analyse)(series, *arguments)

    monkeypatch.setattr(batch, "analyse_as_asked", only_the_last_waits)
    bench.gate.clear()
    bench.change(
        edits.add(bench.project, BatchItem(bench.dataset, bench.dataset.series, settings=QUICK))
    )
    bench.scheduler.run(bench.item)
    bench.wait(lambda: len(bench.item.entries) == 2 and bench.begun)
    bench.scheduler.cancel()
    assert (bench.item.batch.left, bench.item.is_finished) == (1, False)
    bench.scheduler.run(bench.item)
    bench.settle()
    assert bench.item.is_finished and begun[3:] == ["flat"]
