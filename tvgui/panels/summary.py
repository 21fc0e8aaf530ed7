"""The page of whatever is not one analysis: a file, a run, a simulation, or analyses compared."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from weakref import WeakKeyDictionary

from core.analysis.result import Analysis
from core.document.figure import Figure
from core.document.page import Answer, Page
from core.document.report import Block, Style, Text
from core.document.table import Row
from core.jobs import Job
from core.presentation import batch as batches
from core.presentation.batch_page import batch_page
from core.presentation.compared_volatility import sizes_in_words, volatility_figure
from core.presentation.description_tables import summary_detail
from core.presentation.side_by_side import side_by_side
from core.project.items import AnalysisItem, BatchItem, DataItem, DataStudy, Item
from core.project.names import full_names
from core.studies.batch import Batch, BatchEntry
from core.wording.sentences import headline
from tvgui.controls import button, row
from tvgui.export.exporter import Exporter
from tvgui.scheduler import Stage
from tvgui.session import Session
from tvgui.views.page_view import PageView
from tvgui.views.table_view import TableView
from tvgui.workers import Runner, WorkerPool


class SummaryView(PageView):
    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool) -> None:
        super().__init__(exporter, pool, "Summary")
        self._session = session
        self._basis: tuple[object, ...] = ()
        self._selected = session.project.selected
        self._rows: WeakKeyDictionary[BatchEntry, Row] = WeakKeyDictionary()
        self._drawn: tuple[list[tuple[str, Analysis]], Figure | None] = [], None
        self.builder = Runner(pool, self)
        self.builder.published.connect(self.show_page)
        self.builder.succeeded.connect(self.show_page)
        self.resume = button("Resume", "Go on from where it stopped", session.run)
        self.answer.column.addLayout(row(self.resume, None))
        self.opened.connect(self._open)
        session.changed.connect(self._refresh)

    @property
    def is_busy(self) -> bool:
        return self.builder.busy or super().is_busy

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
        self.builder.cancel()
        is_outdated = isinstance(item, BatchItem) and item.offers_to_redo
        self.answer.offer_to_redo(session.run if is_outdated else None)
        if not selection or self._selected != project.selected:
            self._start_afresh()
        if isinstance(item, BatchItem):
            self.resume.setVisible(not (is_running or item.is_finished))
        if len(selection) > 1:
            self._compare([one for one in selection if isinstance(one, AnalysisItem)])
        elif isinstance(item, BatchItem) and is_running:
            self.builder.start(lambda _: self._under_way(item))
        elif item and selection:
            self.set_stale()
            self.builder.start(partial(_page_of, item, len(self.page.cards)))

    def _start_afresh(self) -> None:
        self._selected = self._session.project.selected
        for number in range(len(self.page.cards)):
            for view in self.card(number).views:
                if isinstance(view, TableView):
                    view.clear()
        self.show_page(Page(Answer("", "")))
        self.verticalScrollBar().setValue(0)
        self.resume.hide()

    def _under_way(self, item: BatchItem) -> Page:
        rows = tuple(
            self._rows.get(entry)
            or self._rows.setdefault(entry, batches.page_row(item.settings, entry))
            for entry in item.entries
        )
        table = batches.page_table(Batch(item.settings, ()), rows)
        answer = Answer(item.subject, f"Testing: {len(rows):,} of {len(item.series):,} series")
        return Page(answer, ((table,),), is_finished=False)

    def _compare(self, items: list[AnalysisItem]) -> None:
        scheduler, names = self._session.scheduler, full_names(self._session.project)
        is_held = [scheduler.is_held(item, Stage.TESTS) for item in items]
        errors = [scheduler.error(item, Stage.TESTS) for item in items]
        lines = []
        for item, held, error in zip(items, is_held, errors, strict=True):
            state = (
                headline(item.current) if item.current else error or ("Stopped." if held else "…")
            )
            lines.append(Text(f"{names[item.key]}: {state}", Style.BULLET))
        self.resume.setVisible(sum(is_held) > sum(map(bool, errors)))
        is_finished = all(item.current or error for item, error in zip(items, errors, strict=True))
        table = side_by_side([item.column(names[item.key]) for item in items])
        named = [(names[item.key], item.current) for item in items if item.current]
        sizes = sizes_in_words(named) if is_finished else ""
        answer = Answer("", f"{len(items)} analyses side by side", remark=sizes)
        cards: tuple[tuple[Block, ...], ...] = ((*lines, table),)
        if is_finished and (figure := self._figure_of(named)):
            cards = ((figure,), *cards)
        details = (summary_detail(named),) if named else ()
        self.show_page(Page(answer, cards, details, is_finished))

    def _figure_of(self, named: list[tuple[str, Analysis]]) -> Figure | None:
        """The same one while only models arrive, since it is slow to draw."""
        if named != self._drawn[0]:
            self._drawn = named, volatility_figure(named)
        return self._drawn[1]

    def _open(self, series_id: str) -> None:
        item = self._session.selected
        if not (isinstance(item, DataItem) and series_id in item.dataset.by_id):
            return
        series = item.dataset.by_id[series_id]
        if isinstance(item, DataStudy):
            self._session.analyse_with(item.dataset, series, item.settings)
        else:
            self._session.select((item.dataset, series))


def _page_of(item: Item, cards_on_show: int, job: Job) -> Page:
    """New cards are published one by one, since each long table takes a while to lay out."""
    page: Page | None
    if isinstance(item, BatchItem) and item.entries:
        page = batch_page(item.batch, item.subject, job)
    else:
        page = item.page()
    assert page, "an item with a page for each step is not shown here"
    for count in range(max(cards_on_show, 1), len(page.cards)):
        job.publish(replace(page, cards=page.cards[:count], details=()))
    return page
