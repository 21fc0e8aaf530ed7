"""Works out whatever the selected items lack, and puts each result in its item."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from enum import Enum, auto
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakSet

from PySide6.QtCore import QObject, QTimer, Signal

from core.analysis.result import Analysis
from core.engine.catalogue import Rule
from core.forecasting.choice import AVERAGE
from core.jobs import Job
from core.model.conclusion import conclude
from core.model.result import ModelSet
from core.model.run import fit_models
from core.preparation.prepare import Prepared
from core.project.history import History
from core.project.items import AnalysisItem, BatchItem, DataStudy, Item, Key
from core.studies.batch import Batch, BatchEntry, run_batch
from core.studies.calibration import Calibration
from core.studies.self_calibration import analyse_as_asked, lacks_calibration
from tvgui.workers import Runner, WorkerPool

_PAUSE_MS, _ROWS_MS = 15, 400
_MOST_AT_ONCE = 2


class Stage(Enum):
    TESTS = auto()
    MODEL = auto()
    FORECAST = auto()
    BACKTEST = auto()
    CALIBRATION = auto()
    BATCH = auto()
    # Whether an earlier release's results would come out otherwise now.
    RECHECK = auto()


Slot = tuple[Key, Stage]


class _Attempt(NamedTuple):
    """Work under way or, without a runner, work that failed or must wait for the user."""

    basis: Hashable
    runner: Runner | None = None
    error: str | None = None
    # The latest unfinished analysis.
    partial: Analysis | None = None


def _basis(item: Item | None, stage: Stage) -> Hashable:
    """All that a result depends on."""
    if isinstance(item, AnalysisItem) and stage is Stage.MODEL:
        return item.fingerprints, item.asked, item.choices, item.compares
    if isinstance(item, AnalysisItem) and stage in (Stage.FORECAST, Stage.BACKTEST):
        return item.outlook_basis if stage is Stage.FORECAST else item.backtest_basis
    return (item.fingerprints, item.settings) if isinstance(item, DataStudy) else None


class Scheduler(QObject):
    changed = Signal()
    # γ has calibrated itself, and no other setting has changed.
    calibrated = Signal()
    progressed = Signal(float)
    busy_changed = Signal(bool)

    def __init__(self, pool: WorkerPool, history: History, parent: QObject) -> None:
        super().__init__(parent)
        self._pool, self._history = pool, history
        self._attempts: dict[Slot, _Attempt] = {}
        # Forecasts take long, so they are made only once they are looked at or reported.
        self._wants_forecasts = False
        self._arrived: dict[Key, list[BatchEntry]] = {}
        # Fits from a project file may be another release's, so nothing new is built on them.
        self._made_here: WeakSet[Prepared] = WeakSet()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._advance)
        self._pace = QTimer(self, singleShot=True, interval=_ROWS_MS)
        self._pace.timeout.connect(self._add_rows)

    @property
    def busy(self) -> bool:
        return any(attempt.runner for attempt in self._attempts.values())

    def is_at(self, *stages: Stage) -> bool:
        """Whether work of any of these kinds is under way, or about to start."""
        running = (stage for (_, stage), attempt in self._attempts.items() if attempt.runner)
        return self._pause.isActive() or any(stage in stages for stage in running)

    def is_running(self, item: Item, stage: Stage) -> bool:
        return self._attempt(item, stage).runner is not None

    def is_held(self, item: Item, stage: Stage) -> bool:
        return (item.key, stage) in self._attempts and not self.is_running(item, stage)

    def error(self, item: Item, stage: Stage) -> str | None:
        return self._attempt(item, stage).error

    def latest(self, item: AnalysisItem) -> Analysis | None:
        """Its analysis, which may be under way or for earlier settings."""
        _, runner, _, partial = self._attempt(item, Stage.TESTS)
        return (partial or item.analysis) if runner else (item.analysis or partial)

    def follow(self) -> None:
        """Call it after any change to the project."""
        project = self._history.project
        for (key, stage), attempt in list(self._attempts.items()):
            item = project.get(key)
            # Looking through a file's series must not leave a job behind for each.
            is_dispensable = key not in project.work or stage in (Stage.BACKTEST, Stage.CALIBRATION)
            is_left = attempt.runner and is_dispensable and key not in project.selected
            if is_left or attempt.basis != _basis(item, stage):
                self._drop((key, stage))
        # Not restarted, so that results follow a slider while it moves.
        if not self._pause.isActive():
            self._pause.start()

    def want_forecasts(self, are_wanted: bool) -> None:
        if are_wanted and not self._wants_forecasts:
            self._pause.start()
        self._wants_forecasts = are_wanted

    def hold(self, item: DataStudy) -> None:
        """Until the user runs it."""
        self._drop(slot := (item.key, Stage.TESTS))
        self._attempts[slot] = _Attempt(_basis(item, Stage.TESTS))

    def run(self, item: DataStudy) -> None:
        """An analysis afresh, or what is left of a batch."""
        if isinstance(item, AnalysisItem):
            for stage in Stage:
                self._drop((item.key, stage))
            self._test(item)
        elif isinstance(item, BatchItem) and not (
            item.is_finished or self.is_running(item, Stage.BATCH)
        ):
            work = partial(run_batch, item.series, item.settings, done=item.entries)
            runner = self._start(item, Stage.BATCH, work, _with_batch)
            runner.published.connect(partial(self._on_row, item.key))
        self.changed.emit()

    def cancel(self, *stages: Stage) -> None:
        """By default, all work. What a batch has done is kept."""
        self._add_rows()
        for (key, stage), attempt in list(self._attempts.items()):
            if attempt.runner and stage in (stages or Stage):
                self._halt((key, stage))
        if not stages:
            self._pause.stop()
            for item in self._history.project.selection:
                if isinstance(item, AnalysisItem) and not item.current:
                    waiting = _Attempt(_basis(item, Stage.TESTS))
                    self._attempts.setdefault((item.key, Stage.TESTS), waiting)
        self.changed.emit()

    def _attempt(self, item: Item, stage: Stage) -> _Attempt:
        return self._attempts.get((item.key, stage), _Attempt(None))

    def _advance(self) -> None:
        selection = self._history.project.selection
        for item in selection:
            at_work = sum(
                self.is_running(one, stage)
                for one in selection
                for stage in (Stage.TESTS, Stage.MODEL)
            )
            if isinstance(item, AnalysisItem) and at_work < _MOST_AT_ONCE:
                self._next_for(item, is_alone=len(selection) == 1)
        if len(selection) == 1 and isinstance(study := selection[0], DataStudy):
            self._recheck(study)

    def _recheck(self, item: DataStudy) -> None:
        is_free = (item.key, Stage.RECHECK) not in self._attempts
        if item.is_outdated is None and is_free and item.earlier_analyses:
            self._start(item, Stage.RECHECK, item.would_change, _with_recheck)

    def _next_for(self, item: AnalysisItem, is_alone: bool) -> None:
        def is_free(stage: Stage) -> bool:
            return (item.key, stage) not in self._attempts

        analysis, settings = item.current, item.settings
        if self.is_running(item, Stage.TESTS) or self.is_running(item, Stage.MODEL):
            return
        if not analysis:
            if is_free(Stage.TESTS):
                self._test(item)
        elif not item.current_models and is_free(Stage.MODEL):
            work = partial(
                fit_models,
                item.series,
                settings,
                item.choices,
                analysis=analysis,
                compare=item.compares,
                earlier=item.models,
            )
            self._start(item, Stage.MODEL, work, _with_models)
        elif self._wants_forecasts and is_alone and self._forecasts(item):
            return
        elif is_alone and is_free(Stage.CALIBRATION) and self._should_calibrate(analysis):
            asked = replace(settings, calibrate=True)
            self._start(
                item,
                Stage.CALIBRATION,
                # On one thread, so that the others are free for whatever the user does next.
                lambda job: analyse_as_asked(item.series, asked, replace(job, workers=1), analysis),
                _with_calibration,
            )

    def _forecasts(self, item: AnalysisItem) -> bool:
        """Whether the forecast or its backtest is under way, now that any that is due has begun."""
        # Only the average can do without models that have failed.
        can_do_without = self.error(item, Stage.MODEL) and item.forecasting.method == AVERAGE
        if self.is_held(item, Stage.MODEL) and not can_do_without:
            return False
        work: Callable[[Job], object]
        put: Callable[[Any, Any], Item]
        if not item.has_its_outlook:
            stage, work, put = Stage.FORECAST, item.forecasting.outlook, AnalysisItem.with_outlook
        elif not item.has_its_backtest:
            stage, work, put = Stage.BACKTEST, item.forecasting.backtest, AnalysisItem.with_backtest
        else:
            return False
        if (item.key, stage) not in self._attempts:
            # It would hold a worker up, and can start again afterwards.
            if self.is_running(item, Stage.CALIBRATION):
                self._drop((item.key, Stage.CALIBRATION))
            self._start(item, stage, work, put)
        return self.is_running(item, stage)

    def _should_calibrate(self, analysis: Analysis) -> bool:
        """Never under a verdict that rests on γ, which would then change unasked."""
        settings = analysis.settings
        is_safe = analysis.prepared in self._made_here and not self.is_at(Stage.BATCH)
        return (
            is_safe
            and lacks_calibration(settings)
            and settings.deciding_test.rule is not Rule.THUMB
        )

    def _test(self, item: AnalysisItem) -> None:
        def note(analysis: Analysis) -> None:
            self._made_here.add(analysis.prepared)
            self._attempts[slot] = self._attempts[slot]._replace(partial=analysis)
            self.changed.emit()

        slot, earlier = (item.key, Stage.TESTS), item.analysis
        earlier = earlier if earlier and earlier.prepared in self._made_here else None
        work = partial(conclude, item.series, item.settings, earlier=earlier)
        self._start(item, Stage.TESTS, work, AnalysisItem.with_analysis).published.connect(note)

    def _start(
        self,
        item: Item,
        stage: Stage,
        work: Callable[[Job], object],
        put: Callable[[Any, Any], Item],
    ) -> Runner:
        slot, runner = (item.key, stage), Runner(self._pool, self)
        self._attempts[slot] = _Attempt(_basis(item, stage), runner)
        runner.progressed.connect(partial(self._on_progress, runner))
        runner.succeeded.connect(partial(self._finish, slot, put))
        runner.failed.connect(lambda error: self._fail(slot, str(error)))
        # Only a bug in the work cancels a runner that is still listened to.
        runner.cancelled.connect(lambda: self._fail(slot, None))
        runner.start(work)
        self.busy_changed.emit(True)
        return runner

    def _on_progress(self, runner: Runner, fraction: float) -> None:
        """One bar can follow only one job: the oldest."""
        if runner is next(one.runner for one in self._attempts.values() if one.runner):
            self.progressed.emit(fraction)

    def _halt(self, slot: Slot, error: str | None = None) -> None:
        attempt = self._attempts[slot]
        self._attempts[slot] = attempt._replace(runner=None, error=error)
        if attempt.runner:
            self._arrived.pop(slot[0], None)
            attempt.runner.blockSignals(True)
            attempt.runner.cancel()
            attempt.runner.deleteLater()
            self.busy_changed.emit(self.busy)

    def _drop(self, slot: Slot) -> None:
        if slot in self._attempts:
            self._halt(slot)
            del self._attempts[slot]

    def _fail(self, slot: Slot, error: str | None) -> None:
        self._add_rows()
        self._halt(slot, error)
        self._advance()
        self.changed.emit()

    def _finish(self, slot: Slot, put: Callable[[Any, Any], Item], result: object) -> None:
        self._drop(slot)
        self._put(put(self._history.project.get(slot[0]), result))
        if slot[1] is Stage.CALIBRATION:
            self.calibrated.emit()
        self._advance()
        self.changed.emit()

    def _put(self, item: Item) -> None:
        self._history.project = self._history.project.replacing(item)

    def _on_row(self, key: Key, entry: BatchEntry) -> None:
        self._arrived.setdefault(key, []).append(entry)
        if not self._pace.isActive():
            self._pace.start()

    def _add_rows(self) -> None:
        arrived, self._arrived = self._arrived, {}
        for key, entries in arrived.items():
            item = self._history.project.get(key)
            assert isinstance(item, BatchItem)
            self._put(replace(item, entries=(*item.entries, *entries)))
        if arrived:
            self.changed.emit()


def _with_models(item: AnalysisItem, models: ModelSet) -> AnalysisItem:
    return replace(item, models=models)


def _with_calibration(item: AnalysisItem, found: tuple[Analysis, Calibration]) -> AnalysisItem:
    analysis, calibration = found
    return replace(
        item.with_analysis(analysis),
        settings=analysis.settings,
        calibration=calibration,
        is_self_calibrated=item.is_self_calibrated or not item.settings.calibrated,
    )


def _with_recheck(item: DataStudy, is_outdated: bool) -> DataStudy:
    return replace(item, is_outdated=is_outdated)


def _with_batch(item: BatchItem, batch: Batch) -> BatchItem:
    return replace(item, entries=batch.entries, is_finished=True)
