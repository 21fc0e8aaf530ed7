"""A page on screen: one scrolling column of cards."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.document.figure import Figure
from core.document.page import Answer, Detail, Page
from core.document.report import Block, Style, Text
from core.document.table import Table
from tvgui.controls import Scroller, paint_later
from tvgui.export.exporter import Exporter
from tvgui.views.answer_card import AnswerCard
from tvgui.views.block_card import BlockCard, DetailCard
from tvgui.views.card import laid_out_once
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView
from tvgui.workers import Runner, Turn, WorkerPool

Shown = TypeVar("Shown", FigureView, TableView)

_GAP = 7
# How far the first plot gives way or grows, as a share of the height that suits it.
_LEAST_SHARE, _MOST_SHARE = 0.68, 1.7
# In lines of text.
_LOWEST_PLOT = 11
# Of the page's height, what the first plot gets at least in a presentation.
_PRESENTED_SHARE = 0.7


class _Sheet(QWidget):
    """An event filter would do, but PySide can crash once one has seen a dying widget."""

    rearranged = Signal()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.rearranged.emit()
        return super().event(event)


class PageView(Scroller):
    # A detail's key, and the x of a click on its first plot.
    picked = Signal(str, float)
    # The id of a series that was clicked, in a table or on a map.
    opened = Signal(str)
    # Other views are on show, or their content has become current or stale.
    changed = Signal()

    def __init__(self, exporter: Exporter, pool: WorkerPool, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Or else its coming and going would wrap the text anew.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._exporter = exporter
        self._is_stale = self._is_presenting = False
        self.page = Page(Answer("", ""))
        self.answer = AnswerCard()
        self.answer.reasons_wanted.connect(self.open_detail)
        self._cards: list[BlockCard] = []
        # By their keys. Each stays open or folded from one page to the next.
        self.details: dict[str, DetailCard] = {}
        self._listed: list[DetailCard] = []
        self._at_work: tuple[DetailCard, Hashable] | None = None
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._fill_detail)
        self.runner.failed.connect(lambda error: self._fill_detail([Text(str(error))]))
        self.runner.cancelled.connect(self._on_cancelled)
        self._sheet = _Sheet()
        self._settling = Turn(self, self._settle)
        self._sheet.rearranged.connect(self._settling.start)
        self._column = QVBoxLayout(self._sheet)
        self._column.setContentsMargins(10, _GAP, _GAP, _GAP)
        self._column.setSpacing(_GAP)
        self._column.addWidget(self.answer)
        self._column.addStretch(1)
        self.setWidget(self._sheet)
        self.verticalScrollBar().valueChanged.connect(self._pin_headers)

    @property
    def plot(self) -> FigureView | None:
        """The one that has the focus, or else the first."""
        return self._front(FigureView)

    @property
    def table(self) -> TableView | None:
        return self._front(TableView)

    @property
    def is_busy(self) -> bool:
        is_drawing = any(view.is_drawing for view in self.views(FigureView))
        is_filling = any(view.is_filling for view in self.views(TableView))
        return self.runner.busy or self._settling.isActive() or is_drawing or is_filling

    def card(self, number: int) -> BlockCard:
        while len(self._cards) <= number:
            card = BlockCard(self._exporter)
            card.view_made.connect(partial(self._adopt, ""))
            self._cards.append(card)
            self._column.insertWidget(len(self._cards), card)
            card.hide()
        return self._cards[number]

    def views(self, kind: type[Shown]) -> Iterator[Shown]:
        """Those on show, from the top."""
        for card in (*self._cards[: len(self.page.cards)], *self._listed):
            yield from (view for view in card.views if isinstance(view, kind))

    def show_page(self, page: Page) -> None:
        self.page, self._is_stale = page, not page.is_finished
        self._sheet.setUpdatesEnabled(False)
        Turn.take()
        self.answer.show_answer(page.answer)
        self.answer.set_stale(False)
        with laid_out_once(self._column):
            for number, blocks in enumerate(page.cards):
                card = self.card(number)
                card.show_blocks(
                    _titled(blocks) if number >= page.first_titled else blocks, page.is_finished
                )
                card.show()
            for card in self._cards[len(page.cards) :]:
                card.hide()
            self._list_details(page.details)
        self._settling.start()
        self._work_on_details()
        self.changed.emit()

    def set_stale(self) -> None:
        self._is_stale = True
        self.answer.set_stale(True)
        for card in self._cards:
            card.set_stale()
        for card in self._listed:
            card.set_stale()
            card.basis = None
        self._stop()
        self.changed.emit()

    def set_presenting(self, is_presenting: bool) -> None:
        self._is_presenting = is_presenting
        self._fit_plot()

    def open_detail(self, key: str) -> None:
        """And bring it to the top, once it has its height."""
        card = self.details[key]
        card.fold.setChecked(True)

        def go_there() -> None:
            if card is (self._at_work or [None])[0]:
                QTimer.singleShot(20, self, go_there)
            else:
                QTimer.singleShot(
                    20, self, lambda: self.verticalScrollBar().setValue(card.y() - _GAP)
                )

        go_there()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_plot()

    def _front(self, kind: type[Shown]) -> Shown | None:
        views, focused = list(self.views(kind)), self.focusWidget()
        return next(
            (v for v in views if focused and v.isAncestorOf(focused)), next(iter(views), None)
        )

    def _adopt(self, key: str, view: QWidget) -> None:
        if isinstance(view, TableView | FigureView):
            # Not at once, since the page changes under the view that is still handling the click.
            view.opened.connect(self.opened, Qt.ConnectionType.QueuedConnection)
        if isinstance(view, TableView):
            view.pointed.connect(partial(self._bring_into_view, view))
        elif isinstance(view, FigureView) and key:
            view.picked.connect(partial(self._on_picked, key, view))

    def _on_picked(self, key: str, view: FigureView, x: float) -> None:
        if view is self.details[key].view(FigureView):
            self.picked.emit(key, x)

    def _bring_into_view(self, view: QWidget, place: QRect) -> None:
        self.ensureVisible(0, view.mapTo(self._sheet, place.center()).y(), 0, 2 * place.height())

    def _pin_headers(self) -> None:
        for view in self.views(TableView):
            for grid in view.grids:
                grid.pin_header(-grid.mapTo(self.viewport(), QPoint()).y())

    def _settle(self) -> None:
        """Filling a page, fitting its plot and painting it take a turn each."""
        self._fit_plot()
        if not self._sheet.updatesEnabled():
            paint_later(self._sheet)

    def _fit_plot(self) -> None:
        """A plot of time takes what the answer and the next card leave of the first screen."""
        cards = self.page.cards
        if not (cards and isinstance(figure := cards[0][0], Figure)):
            return
        view = self.card(0).view(FigureView)
        if not (figure.frequency or self._is_presenting):
            view.set_height(None)
            return
        margins, line = self._column.contentsMargins(), self.fontMetrics().height()
        width = self.viewport().width() - margins.left() - margins.right()
        padding = 2 * self.card(0).column.contentsMargins().top()
        room: float = self.viewport().height() - _height_of(self.answer, width) - 3 * _GAP - padding
        if self._is_presenting:
            view.set_height(round(max(room, _PRESENTED_SHARE * self.viewport().height())))
            return
        if len(cards) > 1:
            # A glimpse of the card after that shows that there is more.
            room -= _height_of(self.card(1), width) + _GAP + 1.5 * line
        usual = figure.lines * line
        least = max(_LOWEST_PLOT * line, _LEAST_SHARE * usual)
        if room < least / 2:
            # The page must scroll whatever the plot gives up.
            room = min(usual, _PRESENTED_SHARE * self.viewport().height())
        view.set_height(round(max(least, min(room, _MOST_SHARE * usual))))

    def _list_details(self, details: Sequence[Detail]) -> None:
        listed = []
        for detail in details:
            if detail.key not in self.details:
                card = self.details[detail.key] = DetailCard(self._exporter, detail)
                card.view_made.connect(partial(self._adopt, detail.key))
                card.fold.toggled.connect(self._work_on_details)
            card = self.details[detail.key]
            card.detail = detail
            if card.basis != detail.basis or self._is_stale:
                card.basis = None
                card.set_stale()
            listed.append(card)
        if listed != self._listed:
            for card in self._listed:
                self._column.removeWidget(card)
                card.hide()
            for card in listed:
                self._column.insertWidget(self._column.count() - 1, card)
                card.show()
            self._listed = listed

    def _work_on_details(self) -> None:
        """On one at a time, and only on those that are open."""
        card = next((card for card in self._listed if card.is_wanting and not self._is_stale), None)
        if card is None:
            self._stop()
        elif self._at_work != (card, card.detail.basis):
            self._at_work = card, card.detail.basis
            if not card.views:
                card.show_blocks([Text("Computing…", Style.NOTE)])
            self.runner.start(card.detail.blocks)

    def _stop(self) -> None:
        self._at_work = None
        self.runner.cancel()

    def _on_cancelled(self) -> None:
        if self._at_work:
            self._fill_detail([Text("Stopped. Fold it and open it again to go on.", Style.NOTE)])

    def _fill_detail(self, blocks: Sequence[Block]) -> None:
        assert self._at_work
        card, basis = self._at_work
        card.basis, self._at_work = basis, None
        card.show_blocks(_titled(blocks) if len(blocks) > 1 else blocks)
        self._work_on_details()
        self.changed.emit()


def _height_of(card: QWidget, width: int) -> int:
    return card.heightForWidth(width) if card.hasHeightForWidth() else card.sizeHint().height()


def _titled(blocks: Sequence[Block]) -> list[Block]:
    """With a title above each table and figure."""
    titled: list[Block] = []
    for block in blocks:
        if isinstance(block, Table | Figure):
            titled.append(Text(block.title, Style.LEAD))
        titled.append(block)
    return titled
