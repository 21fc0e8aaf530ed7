"""A table on screen, at its full height, with its notes and export menu."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, QPoint, QRect, Qt, Signal
from PySide6.QtGui import (
    QFont,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QStandardItem,
    QStandardItemModel,
)
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from core.direction import left_to_right
from core.document.columns import (
    ColumnFormat,
    TablePart,
    Widths,
    columns_of,
    fitted,
    needed_widths,
    row_texts,
)
from core.document.table import Cell, Row, Table
from core.text import unbroken
from tvgui import manual
from tvgui.controls import described, letters, narrow, tooltip
from tvgui.export.exporter import Exporter
from tvgui.theme import Theme, tint_selection
from tvgui.views.prose import Link, Prose, Words
from tvgui.views.table_grid import PADDING, TableGrid
from tvgui.workers import Turn

_SORT, _KEY = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_CELLS_AT_ONCE, _FIRST_SERIES = 150, 10
# A row's key where the table can be sorted, and else its number.
_Place = str | int


class TableView(QWidget):
    """Its model is Qt's own, so painting never waits for a worker to let go of the interpreter.

    A table that is too wide is split into parts, each in a grid of its own.
    """

    # The user has selected another cell.
    moved = Signal()
    # The id of a series.
    opened = Signal(str)
    # Where the cursor is, in this view's coordinates.
    pointed = Signal(QRect)

    def __init__(self, exporter: Exporter) -> None:
        super().__init__()
        self.table: Table | None = None
        self._exporter, self._is_sortable = exporter, False
        self._is_stale = self._is_unfolded = self._is_whole = False
        self._columns: list[ColumnFormat] = []
        self._needs: list[Widths] = []
        self._shown: dict[_Place, tuple[Row, list[QStandardItem]]] = {}
        self._waiting: deque[tuple[_Place, Row]] = deque()
        self._next_turn = Turn(self, self._fill_some)
        self.model = QStandardItemModel(self, sortRole=_SORT)
        # After the grids have moved their rows' heights and hiding along with a sort.
        self.model.layoutChanged.connect(self._fit, Qt.ConnectionType.QueuedConnection)
        self.grids: list[TableGrid] = []
        self.notes = Prose()
        self._stack = QVBoxLayout(narrow(self))
        self._stack.setContentsMargins(0, 0, 0, 0)
        self._stack.setSpacing(3)
        self._stack.addWidget(self.notes)
        self.grid = self._add_grid()
        self.grid.selectionModel().currentChanged.connect(self._on_moved)
        self.grid.selectionModel().selectionChanged.connect(lambda: self.moved.emit())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        copy = QShortcut(QKeySequence.StandardKey.Copy, self, self.copy)
        copy.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)

    @property
    def current(self) -> Table | None:
        """The table, if it is fit to be exported."""
        return None if self._is_stale else self.table

    @property
    def is_filling(self) -> bool:
        return bool(self._waiting)

    @property
    def pointed_at(self) -> tuple[str, int]:
        """The key of the selected row, and the cursor's column. Mere focus selects nothing."""
        selection = self.grid.selectionModel()
        index = selection.currentIndex()
        return (index.data(_KEY) or "", index.column()) if selection.hasSelection() else ("", 0)

    def show_table(self, table: Table, is_finished: bool = True) -> None:
        """Only the cells that differ are touched, so the cursor and the order stay."""
        if table is self.current and is_finished:
            return
        shown, before = table.for_a_page, self.table and self.table.for_a_page
        if shown.lists_series != self._is_sortable:
            self.clear()
            self._is_sortable, before = shown.lists_series, None
            for grid in self.grids:
                grid.set_sortable(self._is_sortable)
        places = [row.key if self._is_sortable else at for at, row in enumerate(shown.rows)]
        rows, columns = dict(zip(places, shown.rows, strict=True)), columns_of(shown)
        # Rows can be changed or appended, but not moved.
        was = [(place, row.key, row.heading) for place, (row, _) in self._shown.items()]
        will_be = [(place, row.key, row.heading) for place, row in rows.items()]
        if not (before and before.columns == shown.columns and was == will_be[: len(was)]):
            self.clear()
            self.model.setColumnCount(len(shown.columns))
        unchanged = self._shown if columns == self._columns and not self._waiting else {}
        self._waiting = deque(
            (place, row) for place, row in rows.items() if row != unchanged.get(place, [None])[0]
        )
        self.table, self._columns, self._is_stale = table, columns, not is_finished
        self._is_whole = is_finished
        self.setEnabled(True)
        self._measure()
        self._fill_some()

    def clear(self) -> None:
        # Rows go one by one, and the cursor would move on to each next one.
        self.grid.selectionModel().reset()
        self.table = None
        self._waiting.clear()
        self._shown.clear()
        self.model.clear()
        for grid in self.grids:
            grid.clearSpans()
        self.notes.say()

    def set_stale(self) -> None:
        self._is_stale = True
        self.setEnabled(False)

    def set_unfolded(self, is_unfolded: bool) -> None:
        self._is_unfolded = is_unfolded
        self._fit()

    def copy(self) -> None:
        if self.current:
            self._exporter.copy_table(self.current)

    def save(self) -> None:
        if self.current:
            self._exporter.save_table(self.current)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.PaletteChange) and self.table:
            self._waiting = (
                deque((place, row) for place, (row, _) in self._shown.items()) + self._waiting
            )
            self._measure()
            self._next_turn.start()
        super().changeEvent(event)

    def _add_grid(self) -> TableGrid:
        grid = TableGrid(self.model)
        if self.grids:
            grid.setSelectionModel(self.grids[0].selectionModel())
        grid.set_sortable(self._is_sortable)
        grid.activated.connect(self._open)
        grid.clicked.connect(lambda index: None if index.column() else self._open(index))
        self._stack.insertWidget(len(self.grids), grid)
        self.grids.append(grid)
        return grid

    def _open(self, index: QModelIndex) -> None:
        if self._is_sortable and index.isValid():
            self.opened.emit(index.data(_KEY))

    def _fill_some(self) -> None:
        """A long table fills over several turns of the event loop, so that none of them is long."""
        theme, cells = Theme.of(self), 0
        while self._waiting and cells < _CELLS_AT_ONCE:
            place, row = self._waiting.popleft()
            is_new = place not in self._shown
            items = [QStandardItem() for _ in row.cells] if is_new else self._shown[place][1]
            texts = row_texts(row, self._columns)
            for item, cell, text, column in zip(
                items, row.cells, texts, self._columns, strict=False
            ):
                item.setText(left_to_right(text))
                item.setTextAlignment(_RIGHT if column.is_to_the_right else _LEFT)
                _style(item, cell, row, theme)
            if self._is_sortable:
                items[0].setData(theme.link, Qt.ItemDataRole.ForegroundRole)
            if is_new:
                self.model.appendRow(items)
            self._shown[place] = row, items
            cells += len(items)
        header = self.grid.horizontalHeader()
        if self._waiting:
            self._next_turn.start()
        elif self._is_sortable and 0 <= header.sortIndicatorSection() < self.model.columnCount():
            self.model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self._fit()

    def _measure(self) -> None:
        assert self.table
        shown, metrics = self.table.for_a_page, self.fontMetrics()
        self._needs = needed_widths(shown, self._columns, metrics.horizontalAdvance, self._gap)
        for index, (name, column) in enumerate(zip(shown.columns, self._columns, strict=True)):
            # Not through `horizontalHeaderItem`, whose Python wrapper outlives `model.clear()`.
            # PySide then takes the next object at that address for the dead item, and crashes.
            put = partial(self.model.setHeaderData, index, Qt.Orientation.Horizontal)
            put(left_to_right(unbroken(name)), Qt.ItemDataRole.DisplayRole)
            put(_meanings(name), Qt.ItemDataRole.ToolTipRole)
            put(_RIGHT if column.is_to_the_right else _LEFT, Qt.ItemDataRole.TextAlignmentRole)

    @property
    def _gap(self) -> int:
        """With room for a marked number's bold digits."""
        return 2 * PADDING + letters(1.4)

    def _fit(self) -> None:
        if self.table is None:
            return
        shown = self.table.for_a_page
        parts = fitted(shown, self._needs, max(self.width(), letters(30)), self._gap)
        while len(self.grids) < len(parts):
            self._add_grid()
        for grid, part in zip(self.grids, parts, strict=False):
            self._fit_grid(grid, shown, part)
        for grid in self.grids[len(parts) :]:
            grid.hide()
        self._show_notes(shown)

    def _fit_grid(self, grid: TableGrid, shown: Table, part: TablePart) -> None:
        grid.set_columns(shown.columns, part)
        if not self._waiting:
            wrapped = [k for k, width in part.items() if width < self._needs[k].natural]
            grid.set_rows(self._rows_as_placed(shown), wrapped, self._is_unfolded)
        grid.take_its_height(
            most_rows=len(shown.rows) if self._is_unfolded else self._listed(shown)
        )
        tip = (
            "Click a heading to sort. Click a name to open its series." if self._is_sortable else ""
        )
        described(grid, shown.title, tip or "Right-click to copy or save it")
        tint_selection(grid, Theme.of(self))
        grid.show()

    def _listed(self, shown: Table) -> int:
        """The number of rows in view until the user asks for all. A long list shows its start,
        once it has stopped growing.
        """
        is_long = self._is_whole and shown.lists_series and len(shown.rows) > 2 * _FIRST_SERIES
        return _FIRST_SERIES if is_long else len(shown.rows)

    def _rows_as_placed(self, shown: Table) -> Sequence[Row]:
        if not self._is_sortable:
            return shown.rows
        keys = (self.model.index(number, 0).data(_KEY) for number in range(self.model.rowCount()))
        rows, listed = [self._shown[key][0] for key in keys], self._listed(shown)
        return [replace(row, is_folded=place >= listed) for place, row in enumerate(rows)]

    def _show_notes(self, shown: Table) -> None:
        folded = sum(row.is_folded for row in shown.rows) + len(shown.rows) - self._listed(shown)
        links, notes = [], shown.notes
        if folded and self._is_unfolded:
            links.append(
                Link("Show fewer", "Only the main rows", partial(self.set_unfolded, False))
            )
        elif folded:
            links.append(
                Link(f"Show {folded:,} more", "Every row", partial(self.set_unfolded, True))
            )
            notes = notes[:1]
        self.notes.say(*links, Words(" ".join(notes), is_quiet=True))

    def _on_moved(self, index: QModelIndex) -> None:
        if index.isValid():
            grid = next((grid for grid in self.grids if grid.hasFocus()), self.grid)
            self.pointed.emit(
                grid.visualRect(index).translated(grid.viewport().mapTo(self, QPoint()))
            )
            self.moved.emit()

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, act in (("&Copy table", self.copy), ("&Save table as…", self.save)):
            menu.addAction(text, act).setEnabled(self.current is not None)
        menu.popup(self.mapToGlobal(point))


def _meanings(text: str) -> str:
    return "".join(tooltip(manual.meaning(term)) for term, _ in manual.terms_in(text))


def _style(item: QStandardItem, cell: Cell, row: Row, theme: Theme) -> None:
    item.setData(row.key, _KEY)
    order = float(cell.value) if cell.value is not None else cell.text.casefold() or math.inf
    item.setData(order, _SORT)
    item.setToolTip(cell.tooltip + (_meanings(cell.text) if cell is row.cells[0] else ""))
    font = QFont()
    font.setBold(cell.is_marked)
    font.setItalic(row.heading)
    item.setFont(font)
    item.setData(theme.quiet if cell.is_quiet else None, Qt.ItemDataRole.ForegroundRole)
    item.setData(theme.tint if cell.is_marked else None, Qt.ItemDataRole.BackgroundRole)
    item.setSelectable(not row.heading)
