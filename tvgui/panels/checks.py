"""The Checks page: all that a verdict rests on. Each part is computed when it is opened."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from core.analysis import exploration
from core.analysis.catalogue import TESTS
from core.analysis.result import Analysis, Result
from core.document.figure import Figure
from core.document.table import Table
from core.jobs import Job
from core.presentation import analysis_figures as figures
from core.presentation import analysis_tables as tables
from core.presentation.break_test import break_test_table
from core.presentation.diagnosis import candidates_table, set_aside_table
from core.wording.numbers import window_text
from core.wording.sentences import reasoning_text
from tvgui.controls import Choice, described, pop_up, tooltip
from tvgui.export.exporter import Exporter
from tvgui.panels.warnings import WarningList
from tvgui.session import Session
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView
from tvgui.workers import Runner, WorkerPool


class Content(NamedTuple):
    # Or a text in its place.
    figure: Figure | str | None
    table: Table | None = None


def _reasoning(analysis: Analysis, job: Job) -> Content:
    comparison = analysis.comparison
    table = candidates_table(comparison) if comparison and comparison.candidates else None
    return Content(reasoning_text(analysis) or "The diagnostic test does not decide here.", table)


def _break_test(analysis: Analysis, job: Job) -> Content:
    table = break_test_table(analysis)
    return Content(None if table else "There is no test for a break here.", table)


def _set_aside(analysis: Analysis, job: Job) -> Content:
    table = set_aside_table(analysis)
    return Content(None, table) if table.rows else Content("The diagnosis sets nothing aside.")


def _series(analysis: Analysis, job: Job) -> Content:
    return Content(figures.series_figure(analysis.series, analysis))


def _correlogram(analysis: Analysis, job: Job) -> Content:
    return Content(figures.correlogram_figure(analysis, exploration.correlogram(analysis)))


def _sensitivity(analysis: Analysis, job: Job) -> Content:
    if curves := exploration.sensitivity(analysis, job):
        return Content(figures.sensitivity_figure(analysis, curves))
    return Content("No chosen test has a window.")


def _window(analysis: Analysis, job: Job) -> Content:
    searches = exploration.window_searches(analysis, job)
    return Content(figures.cross_validation_figure(analysis, searches))


def _resampling(analysis: Analysis, job: Job, result: Result | None = None) -> Content:
    if result is None:
        return Content("No chosen test is resampled.")
    null = exploration.null_distribution(analysis, result, job)
    return Content(figures.null_figure(analysis, result, null))


def _autoregression(analysis: Analysis, job: Job) -> Content:
    table = tables.coefficients_table(exploration.coefficients(analysis))
    return Content(figures.order_figure(analysis, exploration.order_search(analysis, job)), table)


def _assumptions(analysis: Analysis, job: Job) -> Content:
    return Content(None, tables.checks_table(analysis.checks))


class Topic(Enum):
    """An entry of the list: its title, its tip, and what works out its content, if anything."""

    REASONING = "Reasoning", "Why this diagnosis, and which explanations it compared", _reasoning
    BREAK = "Break test", "Was one part of the sample calmer than the other?", _break_test
    SET_ASIDE = "Set aside", "Every value that the diagnosis leaves out", _set_aside
    SERIES = "The series", "The data as read and as tested", _series
    CORRELOGRAM = (
        "Correlogram",
        "Squared residuals before and after allowing for the variance",
        _correlogram,
    )
    SENSITIVITY = "Sensitivity", "How the p-values depend on the window", _sensitivity
    WINDOW = "Window", "How cross-validation chose the window", _window
    RESAMPLING = "Resampling", "The draws behind a p-value", _resampling
    AUTOREGRESSION = "Autoregression", "Its order and its coefficients", _autoregression
    ASSUMPTIONS = "Assumptions", "Is the fit adequate, and is the variance constant?", _assumptions
    WARNINGS = "Warnings", "Each warning, with its remedy", None

    def __init__(self, title: str, tip: str, content: Callable[..., Content] | None) -> None:
        self.title, self.tip, self.content = title, tip, content


class ChecksPage(QWidget):
    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool) -> None:
        super().__init__()
        self._session = session
        self._known: WeakKeyDictionary[Analysis, dict[object, Content]] = WeakKeyDictionary()
        # The analysis and the part that are on show, or on their way.
        self._wanted: tuple[Analysis | None, object] = None, None
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._on_computed)
        self.runner.failed.connect(lambda error: self._on_computed(Content(str(error))))
        self.runner.cancelled.connect(
            lambda: self._put(Content("Stopped. Open it again to go on."))
        )
        self.parts = described(QListWidget(), "Checks", "What to look at")
        self.parts.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.parts.setSizeAdjustPolicy(QListWidget.SizeAdjustPolicy.AdjustToContents)
        for topic in Topic:
            QListWidgetItem(topic.title, self.parts).setToolTip(tooltip(topic.tip))
        self.result = described(Choice(), "Test", "The test and m whose draws are shown")
        self.result.setMinimumContentsLength(28)
        self.result.chosen.connect(self._refresh)
        self._figure = FigureView(exporter, self.result)
        self._figure.picked.connect(self._offer_window)
        self._table = TableView(exporter, "Check", "The numbers behind this check")
        self.warnings = WarningList(session)
        self._views = QStackedWidget()
        both = QWidget()
        column = QVBoxLayout(both)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._figure, 3)
        column.addWidget(self._table, 2)
        self._views.addWidget(both)
        self._views.addWidget(self.warnings)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.parts)
        layout.addWidget(self._views, 1)
        self.parts.setCurrentRow(0)
        self.parts.currentRowChanged.connect(self._refresh)
        session.changed.connect(self._refresh)

    @property
    def part(self) -> Topic:
        return list(Topic)[self.parts.currentRow()]

    def open(self, part: Topic) -> None:
        self.parts.setCurrentRow(list(Topic).index(part))

    @property
    def plot(self) -> FigureView | None:
        return None if self.part is Topic.WARNINGS else self._figure

    @property
    def table(self) -> TableView | None:
        return None if self.part is Topic.WARNINGS else self._table

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        part, analysis = self.part, self._session.current
        self._views.setCurrentIndex(1 if part is Topic.WARNINGS else 0)
        self.result.setVisible(part is Topic.RESAMPLING)
        more = [self._resampled(analysis)] if analysis and part is Topic.RESAMPLING else []
        wanted = analysis if self.isVisible() and part.content else None, (part, *more)
        if wanted == self._wanted:
            return
        before, self._wanted = self._wanted, wanted
        self._stop()
        if (analysis := wanted[0]) is None:
            self._figure.set_stale()
            self._table.set_stale()
            if not self._session.analysis or before[1] != wanted[1]:
                self._put(Content("There is no result to show yet."))
        elif content := self._known.setdefault(analysis, {}).get(wanted[1]):
            self._put(content)
        elif compute := part.content:
            self._put(Content("Computing…"))
            self.runner.start(lambda job: compute(analysis, job, *more))

    def _resampled(self, analysis: Analysis) -> Result | None:
        """The one that the user chose, or else the first at the deciding m."""
        own = {(r.test, r.m): r for r in analysis.results if r.draws}
        chosen = self.result.value
        self.result.offer(((test, m), f"{TESTS[test].label}, m = {m}") for test, m in own)
        first = next((key for key in own if key[1] == max(analysis.settings.lags)), None)
        self.result.set_value(chosen if chosen in own else first)
        return own.get(self.result.value)

    def _stop(self) -> None:
        self.runner.blockSignals(True)
        self.runner.cancel()
        self.runner.blockSignals(False)
        self.runner.busy_changed.emit(False)

    def _on_computed(self, content: Content) -> None:
        analysis, part = self._wanted
        assert analysis
        self._known[analysis][part] = content
        self._put(content)

    def _put(self, content: Content) -> None:
        figure, table = content
        self._figure.setVisible(figure is not None)
        self._table.setVisible(table is not None)
        if isinstance(figure, Figure):
            self._figure.show_figure(figure)
        else:
            self._figure.show_message(figure or "")
        if table:
            self._table.show_table(table)
        else:
            self._table.clear()

    def _offer_window(self, clicked: float) -> None:
        """In a new analysis, since a window that is picked for its p-value proves little."""
        item, figure = self._session.item, self._figure.current
        if self.part is Topic.SENSITIVITY and item and item.current and figure:
            windows = figure.panels[0].layers[0].x
            nearest = float(min(windows, key=lambda one: max(one / clicked, clicked / one)))
            settings = exploration.with_window(item.current, nearest)
            text = (
                f"Try a window of {window_text(nearest, item.current.frequency)} in a new analysis"
            )
            act = partial(self._session.analyse_with, item.dataset, item.series, settings)
            pop_up(self, [(text, act)])
