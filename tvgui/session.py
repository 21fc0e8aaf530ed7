"""The state of the main window: the project, what is selected in it, and every change to it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from core.analysis.result import Analysis
from core.data.series import Series
from core.derived.regressors import Regressor
from core.document.page import Step
from core.engine.settings import SETTINGS, Settings
from core.forecasting.backtest import first_origin
from core.forecasting.choice import ForecastChoice
from core.model.choice import ModelChoice
from core.presentation.report import ReportPlan
from core.project import edits
from core.project.history import History
from core.project.items import AnalysisItem, BatchItem, DataStudy, Item, SimulationItem, Study
from core.project.project import Project
from core.reading.dataset import Dataset
from core.studies.calibration import Calibration
from core.studies.simulation import Simulation
from tvgui.scheduler import Scheduler, Stage
from tvgui.workers import WorkerPool

# Observations times draws times cost, summed over the tests: this many take a few seconds.
_LONG_JOB = 60_000_000

# A row of the tree: an item, or a series that may have none yet.
Place = Item | tuple[Dataset, Series]


def _effort(project: Project) -> object:
    """All that would be lost with it, and take more than a moment to get back."""
    progress = [item.progress for item in project.items if item.progress]
    return project.work, project.report_plan, progress


class Session(QObject):
    # Anything at all: the project, the selection, a result, or whether the work is saved.
    changed = Signal()
    # The user has changed the project or the selection.
    edited = Signal()
    said = Signal(str)

    def __init__(self, pool: WorkerPool, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = History()
        self.scheduler = Scheduler(pool, self.history, self)
        self.scheduler.changed.connect(self.changed)
        self.path: Path | None = None
        # Of that file, as this window last saw it.
        self.digest: str | None = None
        # As it was opened or saved.
        self._saved = self.project
        self._step = Step.TESTS

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def is_modified(self) -> bool:
        return bool(self.project.items) and _effort(self.project) != _effort(self._saved)

    @property
    def selected(self) -> Item | None:
        """None unless there is exactly one."""
        selection = self.project.selection
        return selection[0] if len(selection) == 1 else None

    @property
    def item(self) -> AnalysisItem | None:
        return self.selected if isinstance(self.selected, AnalysisItem) else None

    @property
    def step(self) -> Step:
        """The one in view. Only an analysis has all four."""
        if self.item:
            return self._step
        return self.selected.step if self.selected else Step.TESTS

    @property
    def configurable(self) -> DataStudy | None:
        return self.selected if isinstance(self.selected, DataStudy) else None

    @property
    def dataset(self) -> Dataset | None:
        return next((item.of_dataset for item in self.project.selection), None)

    @property
    def series(self) -> Series | None:
        return self.item.series if self.item else None

    @property
    def settings(self) -> Settings:
        return self.configurable.settings if self.configurable else Settings()

    @property
    def analysis(self) -> Analysis | None:
        """The latest, which may be under way or for earlier settings."""
        return self.scheduler.latest(self.item) if self.item else None

    @property
    def current(self) -> Analysis | None:
        """The finished analysis, if it is of the settings as they stand."""
        return self.item.current if self.item else None

    @property
    def error(self) -> str | None:
        return self.scheduler.error(self.item, Stage.TESTS) if self.item else None

    @property
    def is_working(self) -> bool:
        """On the tests of the selected analysis."""
        item, scheduler = self.item, self.scheduler
        if item is None or scheduler.is_held(item, Stage.TESTS):
            return False
        return scheduler.is_running(item, Stage.TESTS) or not item.current

    def is_current(self, analysis: Analysis | None) -> bool:
        return analysis is not None and analysis.settings == self.settings

    def open(
        self,
        project: Project,
        path: Path | None = None,
        digest: str | None = None,
        is_saved: bool = True,
    ) -> None:
        self.history.start(project)
        self._step = Step.TESTS
        self.path, self.digest = path, digest
        self._saved = project if is_saved else Project()
        self._announce()

    def go_to(self, step: Step) -> None:
        self._step = step
        self.scheduler.want_forecasts(step is Step.FORECAST)
        self.changed.emit()

    def mark_saved(self, project: Project, path: Path, digest: str | None = None) -> None:
        # A save that ends after another project was opened says nothing about that one.
        if any(self.project.get(item.key) for item in project.items):
            self._saved, self.path, self.digest = project, path, digest
            self.changed.emit()

    def undo(self) -> None:
        if self.history.done:
            self.said.emit(f"Undone: {self.history.done[-1].label}.")
            self.history.undo()
            self._announce()

    def redo(self) -> None:
        if self.history.undone:
            self.said.emit(f"Redone: {self.history.undone[-1].label}.")
            self.history.redo()
            self._announce()

    def select(self, *places: Place) -> None:
        project, items = self.project, list[Item]()
        for place in places:
            if isinstance(place, tuple):
                project = edits.look_at(project, *place)
            items += project.selection if isinstance(place, tuple) else [place]
        self.history.project = project.selecting(items)
        self._announce()

    def add_file(self, dataset: Dataset, series: Series, settings: Settings) -> None:
        """Merely opening a file that is on the disk leaves nothing to save."""
        self._forget_file_if_empty()
        project, self._step = edits.add_file(self.project, dataset, series, settings), Step.TESTS
        if dataset.source.path and not (self.path or self.is_modified):
            self._saved = project
        self._do(f"open {dataset.source.name}", project)

    def take_in(self, other: Project, name: str) -> None:
        """The two make a new project, so that saving it overwrites neither."""
        self.path = None
        self._do(f"open {name}", edits.merge(self.project, other))
        self.said.emit(f"“{name}” is open too; saving makes one new project of them.")

    def add_simulation(self, simulation: Simulation) -> None:
        """The user is in the lab, so whatever the main window shows stays."""
        self._forget_file_if_empty()
        project = edits.add(self.project, SimulationItem(simulation))
        self._do("simulation", replace(project, selected=self.project.selected or project.selected))

    def analyse_with(self, dataset: Dataset, series: Series, settings: Settings) -> None:
        self._do("new analysis", edits.analyse_with(self.project, dataset, series, settings))

    def test_all(self, dataset: Dataset, series: Sequence[Series]) -> None:
        self._do("Test all", edits.test_all(self.project, dataset, tuple(series)))
        assert isinstance(self.selected, BatchItem)
        self.scheduler.run(self.selected)

    def subsample(self, start: str, end: str) -> None:
        assert self.item
        self._do("subsample", edits.subsamples(self.project, self.item, (start, end)))

    def split(self, last_period: str) -> None:
        assert self.item
        self._do("split", edits.split(self.project, self.item, last_period))

    def duplicate(self) -> None:
        if isinstance(self.selected, Study):
            self._do("duplicate", edits.duplicate(self.project, self.selected))

    def rename(self, place: Place, name: str) -> None:
        """An empty name brings back the automatic one."""
        name = " ".join(name.split())
        if isinstance(place, tuple):
            if (name or place[1].name) != place[1].label:
                self._do("rename", edits.rename_series(self.project, place[1], name))
        elif isinstance(item := self.project.get(place.key), Study):
            self._do("rename", self.project.replacing(replace(item, name=name)))

    def add_series(self, home: Dataset, series: Series) -> None:
        self._step = Step.DATA
        self._do("new series", edits.add_derived(self.project, home, series))

    def change_series(self, series: Series) -> None:
        self._do("change of formula", edits.change_series(self.project, series))

    def remove(self, items: Sequence[Item], derived: Sequence[Series] = ()) -> None:
        if items or derived:
            self.history.change("remove", edits.remove(self.project, items, derived))
            self._announce()
            self.said.emit("Removed. Undo brings it back.")

    def reread(self, old: Dataset, new: Dataset) -> None:
        project = edits.reread(self.project, old, new)
        lost = len([key for key in self.project.work if project.get(key) is None])
        self._do("new reading", project)
        if lost:
            self.said.emit(f"Analyses removed with their series: {lost}. Undo brings them back.")

    def change(self, at_once: bool = False, /, **changes: Any) -> None:
        """Raises `InputError`, and changes nothing, if the settings would be impossible."""
        what = SETTINGS[next(iter(changes))].title
        self.set_settings(self.settings.changed(**changes), at_once, f"change of {what}")

    def slide(self, gesture: Hashable, **changes: Any) -> None:
        """As `change`, but all changes in a row with one `gesture` are undone together."""
        self.set_settings(self.settings.changed(**changes), False, "change of γ", gesture)

    def set_settings(
        self,
        settings: Settings,
        at_once: bool = False,
        label: str = "change of settings",
        gesture: Hashable = None,
    ) -> None:
        if item := self.configurable:
            self._configure(label, item.with_settings(settings), at_once, gesture)

    def choose_model(self, choice: ModelChoice) -> None:
        if self.item:
            self._do("change of model", self.project.replacing(self.item.with_choice(choice)))

    def add_model(self, choice: ModelChoice) -> None:
        """Raises `InputError` if there is no room for it."""
        if self.item:
            self._do("new model", self.project.replacing(self.item.with_another(choice)))

    def remove_model(self) -> None:
        if self.item and len(self.item.choices) > 1:
            self._do("removal of a model", self.project.replacing(self.item.without_the_shown()))

    def show_model(self, number: int) -> None:
        if self.item:
            self._do("", self.project.replacing(replace(self.item, shown=number)))

    def compare_models(self, compares: bool) -> None:
        if self.item:
            self._do("comparison", self.project.replacing(replace(self.item, compares=compares)))

    def choose_forecast(self, shown: int | None = None, **changes: Any) -> None:
        """Raises `InputError`, and changes nothing, if the backtest cannot start there."""
        if item := self.item:
            choice = replace(item.forecast_choice, **changes)
            if item.current and "backtest_from" in changes:
                first_origin(item.current.sample.series, choice.backtest_from)
            item = replace(
                item, forecast_choice=choice, shown=item.shown if shown is None else shown
            )
            self._do("change of forecast", self.project.replacing(item))

    def add_regressor(self, option: str, regressor: Regressor, to_every_model: bool) -> None:
        """To the setting or the choice of that name."""
        if option in SETTINGS:
            self.change(**{option: (*getattr(self.settings, option), regressor)})
        elif item := self.item:
            choices = tuple(
                choice.changed(**{option: (*getattr(choice, option), regressor)})
                if to_every_model or number == item.shown
                else choice
                for number, choice in enumerate(item.choices)
            )
            self._do("new regressor", self.project.replacing(replace(item, choices=choices)))

    def plan_reports(self, plan: ReportPlan) -> None:
        if plan != self.project.report_plan:
            self.history.change("change to the report", replace(self.project, report_plan=plan))
            self._announce()

    def reset_settings(self) -> None:
        if item := self.configurable:
            item = item.with_settings(Settings())
            if isinstance(item, AnalysisItem):
                item = replace(item.with_choice(ModelChoice()), forecast_choice=ForecastChoice())
            self._configure("reset", item)

    def apply_calibration(self, calibration: Calibration) -> None:
        if item := self.item:
            item = replace(item, calibration=calibration, is_self_calibrated=False)
            settings = calibration.applied_to(item.settings)
            self._configure("calibration", item.with_settings(settings), at_once=True)

    def run(self) -> None:
        """Afresh, except that a batch that this release began and was stopped goes on."""
        for item in self.project.selection:
            if isinstance(item, BatchItem) and (item.is_finished or item.earlier_analyses):
                item = item.with_settings(item.settings)
                self.history.change("new run", self.project.replacing(item))
            if isinstance(item, DataStudy):
                self.scheduler.run(item)

    def _forget_file_if_empty(self) -> None:
        """It looks like a fresh start, so saving must not overwrite the emptied project."""
        if not self.project.items:
            self.path, self._saved = None, self.project

    def _configure(
        self,
        label: str,
        item: DataStudy,
        at_once: bool = False,
        gesture: Hashable = None,
    ) -> None:
        before = self.configurable
        assert before
        if (item.inputs, item.settings) == (before.inputs, before.settings):
            self.edited.emit()
            return
        was_calibrated = isinstance(before, AnalysisItem) and before.asked.calibrated
        if was_calibrated and not item.settings.calibrated:
            self.said.emit("The calibrated γ no longer applies, and was dropped.")
        elif before.settings.replaced and not item.settings.replaced:
            self.said.emit("The replaced values are back as they were.")
        self.history.change(label, self.project.replacing(item), gesture and (item.key, gesture))
        self.scheduler.follow()
        if isinstance(item, BatchItem):
            self.scheduler.run(item)
        elif not (at_once or item.has_results) and _is_long(item):
            self.scheduler.hold(item)
        self._announce()

    def _do(self, label: str, project: Project) -> None:
        """It is a step to undo unless it only moves the selection."""
        if project.work == self.project.work:
            self.history.project = project
        else:
            self.history.change(label, project)
        self._announce()

    def _announce(self) -> None:
        self.scheduler.want_forecasts(self._step is Step.FORECAST)
        self.scheduler.follow()
        self.edited.emit()
        self.changed.emit()


def _is_long(item: DataStudy) -> bool:
    cost = sum(test.method.cost for test in item.settings.chosen_tests)
    return sum(map(len, item.tested)) * item.settings.draws * cost > _LONG_JOB
