"""One analysis: its verdict, its three pages, and its table of results, one above another."""

from __future__ import annotations

from PySide6.QtCore import QByteArray, QEvent, Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from tvgui.controls import tooltip
from tvgui.export.exporter import Exporter
from tvgui.panels.checks import ChecksPage, Topic
from tvgui.panels.model import ModelPage
from tvgui.panels.overview import Overview
from tvgui.panels.results import ResultsPanel
from tvgui.panels.verdict import VerdictPanel
from tvgui.session import Session
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView
from tvgui.workers import WorkerPool

# The most of the height under the verdict that the table takes unasked.
_MOST_SHARE = 0.46
# In lines of text: what the table leaves to the plot, and what it keeps whatever happens.
_FOR_THE_PLOT, _FOR_THE_TABLE = 12, 6


class AnalysisView(QSplitter):
    """Until the user moves a divider, text gets the height it needs, and the plots the rest."""

    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.verdict, self.results = VerdictPanel(session), ResultsPanel(session, exporter)
        self.overview = Overview(session, self.results, exporter)
        self.model = ModelPage(session, exporter, pool)
        self.checks = ChecksPage(session, exporter, pool)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setAccessibleName("Pages")
        for page, title, tip in (
            (self.overview, "Overview", "The residuals, their variance, and every test"),
            (self.model, "Model", "When the variance changed, how much, and what comes next"),
            (self.checks, "Checks", "What the conclusion rests on"),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(page, title), tooltip(tip))
        self._is_moved = False
        for index, panel in enumerate((self.verdict, self.tabs, self.results)):
            self.addWidget(panel)
            self.setStretchFactor(index, int(panel is self.tabs))
        self.splitterMoved.connect(self._on_moved)
        self.tabs.currentChanged.connect(lambda index: self.results.setVisible(index == 0))
        self.verdict.fix_wanted.connect(self.checks.warnings.apply)
        self.verdict.warnings_wanted.connect(self._show_warnings)

    @property
    def plot(self) -> FigureView | None:
        """The one in front."""
        return (self.overview, self.model.plot, self.checks.plot)[self.tabs.currentIndex()]

    @property
    def table(self) -> TableView | None:
        return (self.results, self.model.table, self.checks.table)[self.tabs.currentIndex()]

    def saved(self) -> QByteArray:
        return self.saveState() if self._is_moved else QByteArray()

    def restore(self, state: QByteArray) -> None:
        self._is_moved = self.restoreState(state)
        self._share_out()

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self._share_out()
        return handled

    def _show_warnings(self) -> None:
        self.checks.open(Topic.WARNINGS)
        self.tabs.setCurrentWidget(self.checks)

    def _on_moved(self) -> None:
        self._is_moved = True

    def _share_out(self) -> None:
        if self.count() < 3 or self._is_moved or not self.isVisible():
            return
        line, top = self.fontMetrics().height(), self.verdict.needed_height()
        rest, bottom = self.height() - top - self.handleWidth(), 0
        if not self.results.isHidden():
            rest -= self.handleWidth()
            most = min(round(_MOST_SHARE * rest), rest - _FOR_THE_PLOT * line)
            bottom = min(self.results.needed_height(), max(most, _FOR_THE_TABLE * line))
        if (sizes := [top, rest - bottom, bottom]) != self.sizes():
            self.setSizes(sizes)
