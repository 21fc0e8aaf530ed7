"""The tabs of pictures. Most are computed only when they are opened."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from core.analysis import exploration
from core.analysis.catalogue import TESTS
from core.analysis.diagnosis import diagnosed_account
from core.analysis.result import Analysis, Result
from core.document.figure import Figure
from core.document.table import Table
from core.jobs import Job
from core.presentation import analysis_figures as figures
from core.presentation import analysis_tables as tables
from core.presentation.diagnosis import accounts_table
from core.wording.sentences import reasoning_text
from tvgui.controls import described, tooltip
from tvgui.export.exporter import Exporter
from tvgui.panels.model import ModelPage
from tvgui.panels.results import ResultsPanel
from tvgui.session import Session
from tvgui.views.figure_view import FigureView
from tvgui.views.table_splitter import TableSplitter
from tvgui.views.table_view import TableView
from tvgui.workers import Runner, WorkerPool

# A figure, or a sentence in its place, and any tables beside it.
Content = tuple[Figure | str, tuple[Table, ...]]


def _correlogram(analysis: Analysis, _: Result | None, job: Job) -> Content:
    return figures.correlogram_figure(analysis, exploration.correlogram(analysis)), ()


def _sensitivity(analysis: Analysis, _: Result | None, job: Job) -> Content:
    curves = exploration.sensitivity(analysis, job)
    return figures.sensitivity_figure(
        analysis, curves
    ) if curves else "No chosen test has a window.", ()


def _cross_validation(analysis: Analysis, _: Result | None, job: Job) -> Content:
    return figures.cross_validation_figure(analysis, exploration.window_searches(analysis, job)), ()


def _resampling(analysis: Analysis, result: Result | None, job: Job) -> Content:
    if result and TESTS[result.test].has_accounts:
        result = analysis.result(TESTS[result.test].without_accounts.id, result.m)
    if not (result and result.draws):
        return "Select a bootstrap or Monte Carlo p-value in the table to see its draws.", ()
    return figures.null_figure(
        analysis, result, exploration.null_distribution(analysis, result, job)
    ), ()


def _accounts(analysis: Analysis, _: Result | None, job: Job) -> Content:
    comparison = analysis.comparison
    if comparison and comparison.accounts:
        return reasoning_text(analysis), (accounts_table(comparison),)
    return reasoning_text(analysis) or "The diagnostic test is not among those chosen.", ()


def _checks(analysis: Analysis, _: Result | None, job: Job) -> Content:
    return "", (tables.checks_table(analysis.checks),)


def _coefficients(analysis: Analysis, _: Result | None, job: Job) -> Content:
    table = tables.coefficients_table(exploration.coefficients(analysis))
    return figures.order_figure(analysis, exploration.order_search(analysis, job)), (table,)


_MODEL_TIP = "The fitted model: when the variance changed, how much, and what comes next"
_TABS = (
    ("Variance", "The residuals and their estimated variance", None),
    ("Series", "The data as read and as tested", None),
    ("Why", "The reasoning behind the diagnosis, and the accounts that it compares", _accounts),
    ("Correlogram", "Squared residuals before and after allowing for the variance", _correlogram),
    ("Sensitivity", "p-values against the window; click one to use it", _sensitivity),
    ("Window", "How cross-validation chose the window", _cross_validation),
    ("Resampling", "The draws behind the p-value selected in the table", _resampling),
    ("Autoregression", "Its order and its coefficients", _coefficients),
    ("Checks", "Is the fit adequate, and is the variance constant?", _checks),
)


@dataclass(eq=False)
class _Tab:
    view: FigureView | None
    table: TableView | None = None
    compute: Callable[[Analysis, Result | None, Job], Content] | None = None
    # What it shows now, to be compared by identity.
    basis: tuple[Any, ...] = ()


class PlotTabs(QTabWidget):
    def __init__(
        self, session: Session, results: ResultsPanel, exporter: Exporter, pool: WorkerPool
    ) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName("Plots")
        self._session, self._results = session, results
        self._tabs: list[_Tab] = []
        self._awaited: tuple[_Tab, tuple[Any, ...]] | None = None
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._on_computed)
        self.runner.failed.connect(lambda error: self._on_computed((str(error), ())))
        self.runner.cancelled.connect(self._on_cancelled)
        self.log_scale = described(
            QCheckBox("Log scale"), "Log scale", "Show the variance on a log scale"
        )
        self.log_scale.toggled.connect(self._refresh)
        self.variance = FigureView(exporter, self.log_scale, captioned=False)
        self.series, self.sensitivity = FigureView(exporter, captioned=False), FigureView(exporter)
        self.sensitivity.picked.connect(self._use_window)
        checks = TableView(exporter, "Checks", "Tests of what the analysis assumes")
        coefficients = TableView(exporter, "Coefficients", "The autoregression, by OLS and by ALS")
        given = {"Variance": self.variance, "Series": self.series, "Sensitivity": self.sensitivity}
        accounts = TableView(exporter, "Accounts", "The best account of each kind")
        beside = {"Why": accounts, "Autoregression": coefficients, "Checks": checks}
        for title, tip, compute in _TABS:
            view = None if title == "Checks" else given.get(title) or FigureView(exporter)
            self._tabs.append(_Tab(view, beside.get(title), compute))
            self.setTabToolTip(self.addTab(_page(self._tabs[-1]), title), tooltip(tip))
        self.model = ModelPage(session, exporter, pool)
        self._tabs.insert(1, _Tab(None))
        self.setTabToolTip(self.insertTab(1, self.model, "Model"), tooltip(_MODEL_TIP))
        self.currentChanged.connect(self._refresh)
        session.changed.connect(self._refresh)
        results.selection_changed.connect(self._refresh)

    @property
    def view(self) -> FigureView | None:
        """The plot that is in front."""
        return self.model.view if self.shows_model else self._tabs[self.currentIndex()].view

    @property
    def shows_model(self) -> bool:
        return self.currentWidget() is self.model

    def copy(self) -> None:
        if self.view:
            self.view.copy()

    def save(self) -> None:
        if self.view:
            self.view.save()

    def _refresh(self) -> None:
        session, tab = self._session, self._tabs[self.currentIndex()]
        analysis = session.current if tab.compute else session.analysis
        selected = self._results.selected(analysis) if analysis else None
        if tab.compute:
            self._request(tab, analysis, selected if tab.compute is _resampling else None)
            return
        self._stop()
        if tab.view is None:
            return
        if tab.view is self.variance and analysis:
            fit = next((f for f in analysis.fits if selected and f.window == selected.window), None)
            shown = (fit or analysis.fits[0], fit is None and diagnosed_account(analysis))
            if self._takes(tab, (*shown, analysis.comparison, self.log_scale.isChecked())):
                tab.view.show_figure(
                    figures.variance_figure(analysis, fit, self.log_scale.isChecked())
                )
        elif session.series and self._takes(tab, (session.series, analysis and analysis.sample)):
            # Where the analysis fails, the data themselves often show why.
            if analysis or not session.is_working:
                tab.view.show_figure(figures.series_figure(session.series, analysis))
            else:
                tab.basis = ()
        tab.view.set_stale(
            not session.is_current(analysis) and (analysis is not None or session.is_working)
        )

    def _takes(self, tab: _Tab, basis: tuple[Any, ...]) -> bool:
        """Note what a tab is to show, and say whether that is new."""
        is_new, tab.basis = not _same(tab.basis, basis), basis
        return is_new

    def _request(self, tab: _Tab, analysis: Analysis | None, result: Result | None) -> None:
        basis, compute = (analysis, result), tab.compute
        assert compute
        if self._awaited and self._awaited[0] is tab and _same(self._awaited[1], basis):
            return
        self._stop()
        if _same(tab.basis, basis):
            return
        is_of_this_series = tab.basis and tab.basis[0].series is self._session.series
        tab.basis = (tab.basis[0],) if is_of_this_series else ()
        if is_of_this_series:
            for part in (tab.view, tab.table):
                if part:
                    part.set_stale()
        else:
            is_coming = analysis or self._session.is_working
            _put(tab, ("Computing…" if is_coming else "There is no result to show.", ()))
        if analysis:
            self._awaited = (tab, basis)
            self.runner.start(lambda job: compute(analysis, result, job))

    def _stop(self) -> None:
        self._awaited = None
        self.runner.cancel()

    def _on_computed(self, content: Content) -> None:
        if self._awaited:
            (tab, basis), self._awaited = self._awaited, None
            tab.basis = basis
            _put(tab, content)

    def _on_cancelled(self) -> None:
        if self._awaited:
            (tab, _), self._awaited = self._awaited, None
            tab.basis = ()
            _put(tab, ("Stopped. Open this tab again to compute it.", ()))

    def _use_window(self, clicked: float) -> None:
        analysis, figure = self._session.current, self.sensitivity.current
        if analysis and figure:
            windows = figure.panels[0].layers[0].x
            nearest = float(
                min(windows, key=lambda window: max(window / clicked, clicked / window))
            )
            self._session.set_settings(exploration.with_window(analysis, nearest), at_once=True)


def _same(one: tuple[Any, ...], other: tuple[Any, ...]) -> bool:
    return len(one) == len(other) and all(a is b for a, b in zip(one, other, strict=True))


def _put(tab: _Tab, content: Content) -> None:
    figure, beside = content
    if tab.view and isinstance(figure, str):
        tab.view.show_message(figure)
    elif tab.view and isinstance(figure, Figure):
        tab.view.show_figure(figure)
    if tab.table and beside:
        tab.table.show_table(beside[0])
    elif tab.table:
        tab.table.clear()


def _page(tab: _Tab) -> QWidget:
    if tab.view and tab.table:
        return TableSplitter(tab.table, tab.view, table_first=False)
    page = tab.view or tab.table
    assert page
    return page
