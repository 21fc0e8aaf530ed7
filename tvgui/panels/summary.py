"""The page of whatever is not one analysis: a file, a run, a simulation, or analyses compared."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from core.document.figure import Figure
from core.document.table import Cell, Row, Table
from core.presentation import batch as batches
from core.presentation import simulation as simulations
from core.presentation.names import full_names
from core.presentation.side_by_side import side_by_side
from core.project.items import AnalysisItem, BatchItem, FileItem, Item, SimulationItem
from core.studies.batch import Batch, Entry
from core.wording.sentences import headline
from tvgui.controls import Label, Line, button, narrow, row
from tvgui.export.exporter import Exporter
from tvgui.scheduler import Stage
from tvgui.session import Session
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView
from tvgui.workers import Runner, WorkerPool

_OPENS = "Double-click a row to open it."


class Content(NamedTuple):
    words: str
    table: Table
    figure: Figure | None = None
    is_finished: bool = True


def _file(item: FileItem) -> Content:
    dataset = item.dataset
    rows = tuple(
        Row.of(one.label, one.frequency, Cell.number(len(one), ",d"), one.span, key=one.name)
        for one in dataset.series
    )
    table = Table(dataset.source.name, ("Series", "Frequency", "Values", "Span"), rows)
    return Content(" ".join((dataset.summary, *dataset.notes))[:600], table)


def _batch(item: BatchItem) -> Content:
    batch = item.batch
    if not batch.entries:
        return Content("Stopped before the first series.", batches.batch_table(batch), None, False)
    figure = batches.batch_figure(batch) if any(e.analysis for e in batch.entries) else None
    return Content(f"{batches.batch_summary(batch)} {_OPENS}", batches.batch_table(batch), figure)


def _simulation(item: SimulationItem) -> Content:
    found = item.simulation
    return Content(
        simulations.simulation_summary(found),
        simulations.simulation_table(found),
        simulations.simulation_figure(found),
    )


class SummaryPage(QWidget):
    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool) -> None:
        super().__init__()
        self._session = session
        self._basis: tuple[object, ...] = ()
        self._selected = session.project.selected
        self._rows: WeakKeyDictionary[Entry, Row] = WeakKeyDictionary()
        self._known: WeakKeyDictionary[Item, Content] = WeakKeyDictionary()
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._put)
        self.title, self.words = Line(bold=True), narrow(Label())
        self.resume = button("Resume", "Go on from where it stopped", session.run)
        tip = f"Click a heading to sort. {_OPENS}"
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
        is_of_series = isinstance(self._session.selected, FileItem | BatchItem)
        return self._series if is_of_series else self._plain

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
        has_plot = isinstance(self._session.selected, BatchItem | SimulationItem)
        for view in (self._series, self._plain):
            self.tabs.setTabVisible(self.tabs.indexOf(view), view is self.table)
        self.tabs.setTabVisible(self.tabs.indexOf(self._figure), has_plot)
        self.tabs.tabBar().setVisible(has_plot)
        is_simulation = isinstance(self._session.selected, SimulationItem)
        self.tabs.setCurrentWidget(self._figure if is_simulation else self.table)

    def _show_one(self, item: Item, is_running: bool) -> None:
        def remembered(build: Callable[[], Content]) -> Content:
            return self._known.setdefault(item, build())

        if isinstance(item, BatchItem) and is_running:
            self.runner.start(lambda _: self._under_way(item))
        elif item in self._known:
            self._put(self._known[item])
        else:
            self.table.set_stale()
            self._figure.set_stale()
            builders: dict[type, Callable[..., Content]]
            builders = {FileItem: _file, BatchItem: _batch, SimulationItem: _simulation}
            self.runner.start(lambda _: remembered(partial(builders[type(item)], item)))

    def _under_way(self, item: BatchItem) -> Content:
        rows = tuple(
            self._rows.get(entry)
            or self._rows.setdefault(entry, batches.batch_row(item.settings, entry))
            for entry in item.entries
        )
        table = replace(batches.batch_table(Batch(item.settings, ())), rows=rows, narrow=None)
        words = f"Testing: {len(rows):,} of {len(item.series):,} series are done."
        return Content(words, table, None, is_finished=False)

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
        self._put(Content("\n".join(lines), side_by_side(items, names), None, is_finished))

    def _put(self, content: Content) -> None:
        self.words.setText(content.words)
        # Long names give way to the numbers of a comparison.
        self._plain.essential = (len(content.table.columns) - 1) * (self._session.selected is None)
        self.table.show_table(content.table, content.is_finished)
        if content.figure:
            self._figure.show_figure(content.figure)
        else:
            self._figure.show_message("The plot appears when the run ends.")

    def _open(self, name: str) -> None:
        item = self._session.selected
        assert isinstance(item, FileItem | BatchItem)
        series = next(one for one in item.dataset.series if one.name == name)
        if isinstance(item, BatchItem):
            self._session.analyse_with(item.dataset, series, item.settings)
        else:
            self._session.select((item.dataset, series))
