"""The step Data, whose page is made on a worker. It does not wait for the ARCH tests."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal

from core.analysis.description import describe
from core.data.series import Series
from core.document.page import Page, Step
from core.engine.settings import SETTINGS, Settings
from core.errors import InputError
from core.jobs import Job
from core.preparation.sample import Sample, sample_of
from core.presentation.data_page import data_page, plain_data_page
from core.presentation.values import ValuesByDate
from core.project.items import AnalysisItem
from tvgui.dialogs.prompts import open_dialog
from tvgui.export.exporter import Exporter
from tvgui.panels.step_view import StepView
from tvgui.panels.values import ValuesDialog
from tvgui.session import Session
from tvgui.views.figure_view import FigureView
from tvgui.views.prose import Link
from tvgui.workers import Runner, WorkerPool

_DEPENDS_ON = [name for name, option in SETTINGS.items() if option.group != "tests"]
_DEPENDS_ON += ["draws", "seed", "level"]
# Values times draws. Beyond this the plot is shown first, while the tests run.
_SLOW = 10_000_000
_FEWEST_TO_SUM_UP = 8


class _Built(NamedTuple):
    page: Page
    values: ValuesByDate
    # Why there is no sample to test.
    failure: str | None = None


class DataView(StepView):
    formula_wanted = Signal()

    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool, step: Step) -> None:
        super().__init__(session, exporter, pool, step)
        self._pool = pool
        self._built: _Built | None = None
        self.builder = Runner(pool, self)
        self.builder.published.connect(self._show)
        self.builder.succeeded.connect(self._show)
        self.builder.cancelled.connect(self.refresh)

    @property
    def is_busy(self) -> bool:
        return self.builder.busy or super().is_busy

    def start_afresh(self, item: AnalysisItem) -> None:
        self._built = None
        self.set_stale()

    def follow(self, item: AnalysisItem) -> None:
        settings = (getattr(item.settings, name) for name in _DEPENDS_ON)
        is_as_saved = bool(item.current and item.earlier_analyses)
        if self.is_new(item.series, is_as_saved, *settings):
            self._built = None
            self.set_stale()
            sample = item.current.sample if item.current else None
            self.builder.start(partial(_build, item.series, item.settings, sample))
        elif self.session.is_working and not (self.builder.busy or self._is_complete):
            self.is_new()  # It was stopped, and the user has pressed Run.
            self.follow(item)

    @property
    def _is_complete(self) -> bool:
        return self._built is not None and self._built.page.is_finished

    def trouble(self, item: AnalysisItem) -> tuple[str | None, str]:
        is_stopped = not (self.builder.busy or self._is_complete)
        return self._built and self._built.failure, "Stopped. Press Run." if is_stopped else ""

    def show_values(self) -> None:
        if self._built:
            open_dialog(ValuesDialog(self.window(), self._built.values, self._exporter, self._pool))

    def _show(self, built: _Built) -> None:
        self._built = built
        links = [Link("Values by date…", "See every value in a grid", self.show_values)]
        if built.values.series.derivation:
            links.insert(0, Link("Formula…", "Change how it is made", self.formula_wanted.emit))
        self.card(0).view(FigureView).offer(*links)
        self.show_page(built.page)
        self.refresh()


def _build(series: Series, settings: Settings, sample: Sample | None, job: Job) -> _Built:
    try:
        sample = sample or sample_of(series, settings)
    except InputError as error:
        # Where a series cannot be tested, its values often show why.
        with suppress(InputError):
            sample = sample_of(series, settings, _FEWEST_TO_SUM_UP)
        page = plain_data_page(series, sample, settings)
        return _Built(page, ValuesByDate(series, sample), str(error))
    plain, values = plain_data_page(series, sample, settings), ValuesByDate(series, sample)
    if len(sample.series) * settings.draws > _SLOW:
        job.publish(_Built(replace(plain, is_finished=False), values))
    return _Built(data_page(plain, describe(sample, settings, job)), values)
