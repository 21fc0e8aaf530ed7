"""The state of the main window: the data, the settings and their analysis."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from core.analysis.catalogue import Rule
from core.analysis.result import Analysis
from core.analysis.run import analyse
from core.analysis.settings import Settings
from core.data.series import Series
from core.errors import InputError
from core.model.choice import ModelChoice
from core.project.project import Project
from core.reading.dataset import Dataset
from core.studies.calibration import Calibration
from core.studies.self_calibration import analyse_as_asked, lacks_calibration
from tvgui.workers import Runner, WorkerPool

_PAUSE_MS = 15
# Observations times draws times cost, summed over the tests: this many take a few seconds.
_LONG_JOB = 60_000_000


class Session(QObject):
    dataset_changed = Signal()
    series_changed = Signal()
    settings_changed = Signal()
    # The results, whether they are current, or whether the work is saved.
    changed = Signal()
    # γ has calibrated itself, and no other setting has changed.
    calibrated = Signal()
    said = Signal(str)

    def __init__(self, pool: WorkerPool, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.dataset: Dataset | None = None
        self.series: Series | None = None
        self.settings = Settings()
        self.calibration: Calibration | None = None
        self.model = self._saved_model = ModelChoice()
        # The latest of this series, which may be under way, and the latest that was finished.
        self.analysis: Analysis | None = None
        self.finished: Analysis | None = None
        self.error: str | None = None
        self.path: Path | None = None
        # The settings as opened or saved; None while the data themselves exist nowhere else.
        self._saved: Settings | None = self.settings
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.run)
        self.runner = Runner(pool, self)
        self.runner.published.connect(self._show)
        self.runner.succeeded.connect(self._show)
        self.runner.succeeded.connect(self._calibrate)
        self.runner.failed.connect(self._fail)
        self.runner.cancelled.connect(self._stopped)
        # If it fails, the rows keep their mark, and Calibrate says why.
        self.background = Runner(pool, self)
        self.background.succeeded.connect(self._fill_in)
        self._is_self_calibrated = False

    def is_current(self, analysis: Analysis | None) -> bool:
        return analysis is not None and analysis.settings == self.settings

    @property
    def current(self) -> Analysis | None:
        """The finished analysis, if it is of the settings as they stand."""
        return self.finished if self.is_current(self.finished) else None

    @property
    def is_working(self) -> bool:
        return self.runner.busy or self._pause.isActive()

    @property
    def is_modified(self) -> bool:
        """A calibration that nobody asked for is not work to be saved."""
        own, saved = self.settings, self._saved
        if self._is_self_calibrated and saved:
            own = replace(own, gammas=saved.gammas, calibrated=saved.calibrated)
        return self.dataset is not None and (own, self.model) != (saved, self._saved_model)

    @property
    def has_many_series(self) -> bool:
        return self.dataset is not None and len(self.dataset.series) > 1

    @property
    def project(self) -> Project | None:
        if self.dataset is None or self.series is None:
            return None
        chosen = self.settings, self.current, self.calibration, self.model
        return Project(self.dataset, self.series, *chosen)

    def open(self, project: Project, path: Path | None = None, is_stored: bool = True) -> None:
        """`path` is that of a project file. Data that are not `is_stored` start as unsaved work."""
        self.dataset, self.path = project.dataset, path
        self._saved = project.settings if is_stored else None
        self.settings, self.calibration = project.settings, project.calibration
        self.model = self._saved_model = project.model
        self._is_self_calibrated = False
        self._switch(project.series, project.analysis, is_new_dataset=True)

    def reread(self, dataset: Dataset) -> None:
        """The same file, read another way."""
        name = self.series.name if self.series else ""
        self.dataset, self._saved = dataset, None
        self._adopt(self.settings.for_other_series())
        namesakes = (series for series in dataset.series if series.name == name)
        self._switch(next(namesakes, dataset.series[0]), is_new_dataset=True)

    def select(self, series: Series, settings: Settings | None = None) -> None:
        if series is not self.series:
            self._adopt(settings or self.settings.for_other_series())
            if self.model != ModelChoice():
                self.said.emit("The model that you chose was for the last series, and was dropped.")
            self.model = ModelChoice()
            self._switch(series)
        elif settings:
            self.set_settings(settings, at_once=True)

    def change(self, at_once: bool = False, /, **changes: Any) -> None:
        """Raises `InputError`, and changes nothing, if the settings would be impossible."""
        self.set_settings(self.settings.changed(**changes), at_once)

    def set_settings(self, settings: Settings, at_once: bool = False) -> None:
        if settings == self.settings:
            self.settings_changed.emit()
            return
        self.runner.cancel()
        self.background.cancel()
        self._adopt(settings)
        self.error = None
        if self.series and not self.current and (at_once or not self._is_long()):
            # Not restarted, so that results follow a slider while it moves.
            if not self._pause.isActive():
                self._pause.start()
        else:
            self._pause.stop()
        self.settings_changed.emit()
        self.changed.emit()

    def choose_model(self, choice: ModelChoice) -> None:
        self.model = choice
        self.changed.emit()

    def reset_settings(self) -> None:
        self.choose_model(ModelChoice())
        self.set_settings(Settings())

    def apply_calibration(self, calibration: Calibration) -> None:
        self.calibration, self._is_self_calibrated = calibration, False
        self.set_settings(calibration.applied_to(self.settings), at_once=True)

    def mark_saved(self, project: Project, path: Path) -> None:
        if project.dataset is self.dataset:
            self._saved, self._saved_model, self.path = project.settings, project.model, path
            self.changed.emit()

    def run(self) -> None:
        self._pause.stop()
        if self.series:
            self.error = None
            self.background.cancel()
            self.runner.start(partial(analyse, self.series, self.settings, earlier=self.analysis))
            self.changed.emit()

    def stop(self) -> None:
        self._pause.stop()
        self.runner.cancel()
        self.background.cancel()

    def _adopt(self, settings: Settings) -> None:
        if self.settings.calibrated and not (settings.calibrated or self._is_self_calibrated):
            self.said.emit("The calibrated γ no longer applies, and was dropped.")
        elif self.settings.replaced and not settings.replaced:
            self.said.emit("The replaced values are back as they were.")
        if self.calibration and self.calibration.applied_to(settings) != settings:
            self.calibration = None
        self._is_self_calibrated &= settings.calibrated
        self.settings = settings

    def _switch(
        self, series: Series, analysis: Analysis | None = None, is_new_dataset: bool = False
    ) -> None:
        self.stop()
        self.series, self.analysis, self.finished, self.error = series, analysis, analysis, None
        if is_new_dataset:
            self.dataset_changed.emit()
        self.series_changed.emit()
        self.settings_changed.emit()
        if analysis:
            self.changed.emit()
        else:
            self.run()

    def _is_long(self) -> bool:
        cost = sum(test.method.cost for test in self.settings.chosen_tests)
        return len(self.series or ()) * self.settings.draws * cost > _LONG_JOB

    def _show(self, analysis: Analysis) -> None:
        self.analysis = analysis
        if analysis.verdict:
            self.finished = analysis
        self.changed.emit()

    def _calibrate(self, analysis: Analysis) -> None:
        """Never under a verdict that rests on γ, which would then change unasked."""
        settings = analysis.settings
        if lacks_calibration(settings) and settings.deciding_test.rule is not Rule.THUMB:
            asked = replace(settings, calibrate=True)
            # On one thread, so that the others are free for whatever the user does next.
            self.background.start(
                lambda job: analyse_as_asked(
                    analysis.series, asked, replace(job, workers=1), analysis
                )
            )

    def _fill_in(self, found: tuple[Analysis, Calibration]) -> None:
        self._is_self_calibrated |= not self.settings.calibrated
        analysis, self.calibration = found
        self.settings = analysis.settings
        self.calibrated.emit()
        self._show(analysis)

    def _fail(self, error: InputError) -> None:
        self.error = str(error)
        self._stopped()

    def _stopped(self) -> None:
        self.analysis = self.finished or self.analysis
        self.changed.emit()
