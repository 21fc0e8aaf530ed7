"""The page of whatever is not one analysis: a file, a run, a simulation, or analyses compared."""

from __future__ import annotations

from dataclasses import replace
from weakref import WeakKeyDictionary

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from core.document.table import Row
from core.jobs import Job
from core.presentation import batch as batches
from core.presentation.side_by_side import side_by_side
from core.project.items import AnalysisItem, BatchItem, DataItem, DataStudy, Item
from core.project.items.base import ItemSummary
from core.project.names import full_names
from core.studies.batch import Batch, BatchEntry
from core.wording.sentences import headline
from tvgui.controls import Label, Line, button, narrow, row
from tvgui.export.exporter import Exporter
from tvgui.scheduler import Stage
from tvgui.session import Session
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView
from tvgui.workers import Runner, WorkerPool


class SummaryPage(QWidget):
    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool) -> None:
        super().__init__()
        self._session = session
        self._basis: tuple[object, ...] = ()
        self._selected = session.project.selected
        self._rows: WeakKeyDictionary[BatchEntry, Row] = WeakKeyDictionary()
        self._known: WeakKeyDictionary[Item, ItemSummary] = WeakKeyDictionary()
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._put)
        self.title, self.words = Line(bold=True), narrow(Label())
        self.resume = button("Resume", "Go on from where it stopped", session.run)
        tip = "Click a heading to sort. Double-click a row to open it."
        self._series = TableView(exporter, "Series", tip, sortable=True)
        self._series.activated.connect(self._open)
        self._plain = TableView(exporter, "Results", "Right-click to copy or save it")
        self._figure = FigureView(exporter)
        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        for view, title in (
            (self._series, "Table"),
            (self._figure, "Plot"),
            (self._plain, "Table"),
        ):
            self.tabs.addTab(view, title)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 0)
        layout.addLayout(row(self.title, self.resume, stretch=0))
        layout.addWidget(self.words)
        layout.addWidget(self.tabs, 1)
        session.changed.connect(self._refresh)

    @property
    def plot(self) -> FigureView:
        return self._figure

    @property
    def table(self) -> TableView:
        item = self._session.selected
        return self._series if item and item.lists_series else self._plain

    def _refresh(self) -> None:
        session, project, scheduler = self._session, self._session.project, self._session.scheduler
        selection, item = [] if session.item else project.selection, session.selected
        states = [
            (scheduler.is_running(one, Stage.BATCH), scheduler.is_held(one, Stage.TESTS))
            for one in selection
        ]
        if (basis := (*selection, *states)) == self._basis:
            return
        self._basis, is_running = basis, bool(states and states[0][0])
        self.runner.cancel()
        if not selection or self._selected != project.selected:
            self._start_afresh()
        if isinstance(item, BatchItem):
            self.resume.setVisible(not (is_running or item.is_finished))
        if len(selection) > 1:
            self._compare([one for one in selection if isinstance(one, AnalysisItem)])
        elif item and selection:
            self.title.set_line(full_names(project)[item.key])
            self._show_one(item, is_running)

    def _start_afresh(self) -> None:
        self._selected = self._session.project.selected
        self._series.clear()
        self._plain.clear()
        self._figure.show_message("")
        self.words.clear()
        self.resume.hide()
        item = self._session.selected
        has_plot = item is not None and item.has_figure
        for view in (self._series, self._plain):
            self.tabs.setTabVisible(self.tabs.indexOf(view), view is self.table)
        self.tabs.setTabVisible(self.tabs.indexOf(self._figure), has_plot)
        self.tabs.tabBar().setVisible(has_plot)
        self.tabs.setCurrentWidget(self._figure if item and item.opens_on_figure else self.table)

    def _show_one(self, item: Item, is_running: bool) -> None:
        def remembered(job: Job) -> ItemSummary:
            summary = item.summary()
            assert summary, "an item with a page of its own is not shown here"
            return self._known.setdefault(item, summary)

        if isinstance(item, BatchItem) and is_running:
            self.runner.start(lambda _: self._under_way(item))
        elif item in self._known:
            self._put(self._known[item])
        else:
            self.table.set_stale()
            self._figure.set_stale()
            self.runner.start(remembered)

    def _under_way(self, item: BatchItem) -> ItemSummary:
        rows = tuple(
            self._rows.get(entry)
            or self._rows.setdefault(entry, batches.batch_row(item.settings, entry))
            for entry in item.entries
        )
        table = replace(batches.batch_table(Batch(item.settings, ())), rows=rows, narrow=None)
        words = f"Testing: {len(rows):,} of {len(item.series):,} series are done."
        return ItemSummary(words, table, None, is_finished=False)

    def _compare(self, items: list[AnalysisItem]) -> None:
        scheduler, names = self._session.scheduler, full_names(self._session.project)
        is_held = [scheduler.is_held(item, Stage.TESTS) for item in items]
        errors = [scheduler.error(item, Stage.TESTS) for item in items]
        lines = (
            f"{names[item.key]}: "
            + (headline(item.current) if item.current else error or ("Stopped." if held else "…"))
            for item, held, error in zip(items, is_held, errors, strict=True)
        )
        self.title.set_line(f"{len(items)} analyses side by side")
        self.resume.setVisible(sum(is_held) > sum(map(bool, errors)))
        is_finished = all(item.current or error for item, error in zip(items, errors, strict=True))
        table = side_by_side([item.column(names[item.key]) for item in items])
        self._put(ItemSummary("\n".join(lines), table, None, is_finished))

    def _put(self, content: ItemSummary) -> None:
        self.words.setText(content.words)
        # Long names give way to the numbers of a comparison.
        is_comparison = self._session.selected is None
        self._plain.essential = len(content.table.columns) - 1 if is_comparison else 0
        self.table.show_table(content.table, content.is_finished)
        if content.figure:
            self._figure.show_figure(content.figure)
        else:
            self._figure.show_message("The plot appears when the run ends.")

    def _open(self, series_id: str) -> None:
        item = self._session.selected
        assert isinstance(item, DataItem)
        series = item.dataset.by_id[series_id]
        if isinstance(item, DataStudy):
            self._session.analyse_with(item.dataset, series, item.settings)
        else:
            self._session.select((item.dataset, series))
