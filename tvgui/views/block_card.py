"""A card that shows any blocks, and one that is folded until it is opened."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from core.document.equation import Equation
from core.document.figure import Figure
from core.document.page import Detail
from core.document.report import Block, Style, Text
from core.document.table import Table
from tvgui.controls import Fold, described, without_mnemonic
from tvgui.export.exporter import Exporter
from tvgui.views.card import Card, laid_out_once
from tvgui.views.equation_view import EquationView
from tvgui.views.figure_view import FigureView
from tvgui.views.prose import Prose, Words
from tvgui.views.table_view import TableView

Made = TypeVar("Made", bound=QWidget)

_VIEWS = {Text: Prose, Equation: EquationView, Table: TableView, Figure: FigureView}


class BlockCard(Card):
    """Views are slow to build, so each is kept for the next block of its kind."""

    view_made = Signal(QWidget)

    def __init__(self, exporter: Exporter) -> None:
        super().__init__()
        self._exporter = exporter
        self._made: dict[tuple[type, int], QWidget] = {}
        # Those in use, from the top.
        self.views: list[QWidget] = []

    def view(self, kind: type[Made], number: int = 0) -> Made:
        if (kind, number) not in self._made:
            arguments = [self._exporter] if kind in (TableView, FigureView) else []
            made = self._made[kind, number] = kind(*arguments)  # type: ignore[arg-type]
            made.setParent(self)
            made.hide()
            self.view_made.emit(made)
        view = self._made[kind, number]
        assert isinstance(view, kind)
        return view

    def show_blocks(self, blocks: Sequence[Block], is_finished: bool = True) -> None:
        counts, views = Counter[type](), list[QWidget]()
        for block in blocks:
            kind = _VIEWS[type(block)]
            views.append(self.view(kind, counts[kind]))
            counts[kind] += 1
        if views != self.views:
            for view in self.views:
                self.column.removeWidget(view)
                view.hide()
            for view in views:
                self.column.addWidget(view)
            self.views = views
        with laid_out_once(self.column):
            for view, block in zip(views, blocks, strict=True):
                _fill(view, block, is_finished)
                view.show()

    def set_stale(self) -> None:
        for view in self.views:
            if isinstance(view, TableView | FigureView):
                view.set_stale()
            else:
                view.setEnabled(False)


def _fill(view: QWidget, block: Block, is_finished: bool) -> None:
    view.setEnabled(True)
    if isinstance(view, Prose) and isinstance(block, Text):
        words = f"• {block.words}" if block.style is Style.BULLET else block.words
        view.say(
            Words(words, is_bold=block.style is Style.LEAD, is_quiet=block.style is Style.NOTE)
        )
    elif isinstance(view, EquationView) and isinstance(block, Equation):
        view.show_equation(block)
    elif isinstance(view, TableView) and isinstance(block, Table):
        view.show_table(block, is_finished)
    elif isinstance(view, FigureView) and isinstance(block, Figure):
        view.show_figure(block)


class DetailCard(BlockCard):
    """It builds no view until it has been opened."""

    def __init__(self, exporter: Exporter, detail: Detail) -> None:
        super().__init__(exporter)
        self.detail = detail
        # That of the blocks on show.
        self.basis: Hashable = None
        self.fold = described(Fold(without_mnemonic(detail.title)), detail.title, "Open or fold it")
        self.fold.toggled.connect(self._on_toggled)
        self.column.addWidget(self.fold)
        self.column.setContentsMargins(14, 4, 14, 4)

    @property
    def is_wanting(self) -> bool:
        return self.fold.isChecked() and not self.isHidden() and self.basis != self.detail.basis

    def _on_toggled(self, is_open: bool) -> None:
        if not is_open:
            self.basis = None
            self.show_blocks(())
