"""A table on screen, with its notes and export menu."""

from __future__ import annotations

import math
from collections import deque
from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import (
    QFont,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QStandardItem,
    QStandardItemModel,
)
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView, QVBoxLayout, QWidget

from core.document.table import PENDING, Cell, Row, Table
from tvgui.controls import Label, described, tooltip
from tvgui.export.exporter import Exporter

_SORT, _KEY = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WIDEST_COLUMN, _CELLS_AT_ONCE = 60, 300
# In lines of text. In a lower view, the rows need all the room.
_ROOM_FOR_NOTES = 9
# As wide as a star, which hangs outside the digits.
_MARGIN = "\u2007\u2009"


class TableView(QWidget):
    """Its model is Qt's own, so painting never waits for a worker to let go of the interpreter."""

    # A row's key and a column, as the cursor moves.
    moved = Signal(str, int)
    activated = Signal(str)
    # The columns have taken the widths of their cells.
    fitted = Signal()

    def __init__(self, exporter: Exporter, name: str, tip: str, sortable: bool = False) -> None:
        super().__init__()
        self.table: Table | None = None
        self._exporter, self._sortable, self._stale = exporter, sortable, False
        # The last column that must not be pushed out of view, if any.
        self.essential = 0
        self._widths: list[int] = []
        self._is_numeric: list[bool] = []
        # By a row's key where it can be sorted, and else by its number.
        self._shown: dict[str | int, tuple[Row, list[QStandardItem]]] = {}
        self._waiting: deque[tuple[str | int, Row]] = deque()
        self._next_turn = QTimer(self, singleShot=True, interval=1)
        self._next_turn.timeout.connect(self._fill_some)
        self.model = QStandardItemModel(self, sortRole=_SORT)
        self.grid = described(QTableView(showGrid=False, wordWrap=False), name, tip)
        self.grid.setModel(self.model)
        self.grid.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.grid.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.grid.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.grid.setTabKeyNavigation(False)
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setMinimumSectionSize(1)
        header = self.grid.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        if sortable:
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            self.grid.setSortingEnabled(True)
            self.grid.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self._notes = Label(quiet=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self._notes)
        self.grid.selectionModel().currentChanged.connect(self._on_moved)
        self.grid.activated.connect(self._on_activated)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        copy = QShortcut(QKeySequence.StandardKey.Copy, self.grid, self.copy)
        copy.setContext(Qt.ShortcutContext.WidgetShortcut)

    @property
    def current(self) -> Table | None:
        """The table, if it is fit to be exported."""
        return None if self._stale else self.table

    def show_table(self, table: Table, finished: bool = True) -> None:
        """Only the cells that differ are touched, so the cursor, order and scrolling stay."""
        places = [row.key if self._sortable else at for at, row in enumerate(table.rows)]
        rows = dict(zip(places, table.rows, strict=True))
        body = [row.cells for row in table.rows[:200] if not row.heading]
        numeric = [any(_is_number(row[k]) for row in body) for k in range(len(table.columns))]
        is_like = self.table and (self.table.columns, self._is_numeric) == (table.columns, numeric)
        self._is_numeric = numeric
        if not is_like or any(
            place not in rows or (rows[place].key, rows[place].heading) != (row.key, row.heading)
            for place, (row, _) in self._shown.items()
        ):
            self.clear()
            self.model.setColumnCount(len(table.columns))
        self._waiting = deque(
            (at, row) for at, row in rows.items() if row != self._shown.get(at, [None])[0]
        )
        self.table, self._stale = table, not finished
        self._notes.setText(" ".join(table.notes))
        self.grid.setEnabled(True)
        self._fill_some()
        self._fit()

    def _fill_some(self) -> None:
        """A long table fills over several turns of the event loop, so that none of them is long."""
        cells = 0
        while self._waiting and cells < _CELLS_AT_ONCE:
            place, row = self._waiting.popleft()
            before, items = self._shown.get(place) or (None, [QStandardItem() for _ in row.cells])
            for column, cell in enumerate(row.cells):
                if before is None or cell != before.cells[column]:
                    _fill(items[column], cell, row, self._is_numeric[column] and not row.heading)
                    cells += 1
            if before is None:
                self.model.appendRow(items)
                if row.heading:
                    self.grid.setSpan(self.model.rowCount() - 1, 0, 1, self.model.columnCount())
            self._shown[place] = row, items
        header = self.grid.horizontalHeader()
        if self._waiting:
            self._next_turn.start()
        elif self._sortable and 0 <= header.sortIndicatorSection() < self.model.columnCount():
            self.model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())

    def clear(self) -> None:
        self.table, self._widths = None, []
        self._waiting.clear()
        self._shown.clear()
        self.model.clear()
        self.grid.clearSpans()
        self._notes.show_text(None)

    def set_stale(self) -> None:
        self._stale = True
        self.grid.setEnabled(False)

    def _fit(self) -> None:
        if self.table is None:
            return
        metrics, self._widths = self.fontMetrics(), []
        body = [row for row in self.table.rows[:200] if not row.heading]
        self.grid.verticalHeader().setDefaultSectionSize(metrics.height() + 3)
        for column, name in enumerate(self.table.columns):
            numeric = self._is_numeric[column]
            lines = name.rsplit(", ", 1) if numeric else [name]
            texts = (row.cells[column].text + _MARGIN * numeric for row in body)
            longest = (*(line + _MARGIN * numeric for line in lines), *sorted(texts, key=len)[-3:])
            width = max(metrics.horizontalAdvance(text[:_WIDEST_COLUMN]) for text in longest)
            self._widths.append(width + metrics.height() * (2 + 2 * self._sortable) // 3)
            if any(row.cells[column].starred for row in body):
                self._widths[-1] += width // 9
            self._set_heading(column, "\n".join(line + _MARGIN * numeric for line in lines))
        # A last column of numbers would drift away from the rest.
        self.grid.horizontalHeader().setStretchLastSection(not numeric)
        self._share_out()
        self.updateGeometry()
        self.fitted.emit()

    def _set_heading(self, column: int, text: str) -> None:
        """Not through `horizontalHeaderItem`, whose Python wrapper outlives `model.clear()`.

        PySide then takes the next object at that address for the dead item, and crashes.
        """
        put = partial(self.model.setHeaderData, column, Qt.Orientation.Horizontal)
        put(text, Qt.ItemDataRole.DisplayRole)
        put(_RIGHT if self._is_numeric[column] else _LEFT, Qt.ItemDataRole.TextAlignmentRole)

    def _share_out(self) -> None:
        """The outer columns give way, within reason, to keep the `essential` ones in view."""
        if self.table is None:
            return
        widths, line = list(self._widths), self.fontMetrics().height()
        if self.essential:
            bar = self.grid.verticalScrollBar().sizeHint().width()
            room = self.width() - bar - 4 - sum(widths[1 : self.essential + 1])
            widths[0] = min(widths[0], max(room, 8 * line))
        if 0 < self.essential < len(widths) - 1:
            widths[-1] = min(
                widths[-1], max(room - widths[0] - sum(widths[self.essential + 1 : -1]), line)
            )
        for column, width in enumerate(widths):
            self.grid.setColumnWidth(column, width)
        self._notes.setVisible(bool(self.table.notes) and self.height() > _ROOM_FOR_NOTES * line)

    def needed_height(self) -> int:
        """To show up to a dozen rows without scrolling."""
        header = self.grid.horizontalHeader()
        rows = min(self.model.rowCount(), 12) * self.grid.verticalHeader().defaultSectionSize()
        notes = max(0, self._notes.heightForWidth(self.width())) + 2
        bar = self.grid.horizontalScrollBar().sizeHint().height() * (
            sum(self._widths) > self.width()
        )
        return header.sizeHint().height() + rows + notes + bar + 4

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_out()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._fit()
        super().changeEvent(event)

    def _on_moved(self, index: QModelIndex) -> None:
        if index.isValid():
            self.moved.emit(index.data(_KEY) or "", index.column())

    def _on_activated(self, index: QModelIndex) -> None:
        self.activated.emit(index.data(_KEY) or "")

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, act in (("&Copy table", self.copy), ("&Save table as…", self.save)):
            menu.addAction(text, act).setEnabled(self.current is not None)
        menu.popup(self.mapToGlobal(point))

    def copy(self) -> None:
        if self.current:
            self._exporter.copy_table(self.current)

    def save(self) -> None:
        if self.current:
            self._exporter.save_table(self.current)


def _is_number(cell: Cell) -> bool:
    return cell.value is not None or cell == PENDING


def _fill(item: QStandardItem, cell: Cell, row: Row, is_number: bool) -> None:
    item.setText(cell.shown if cell.starred or not is_number else cell.text + _MARGIN)
    item.setTextAlignment(_RIGHT if is_number else _LEFT)
    item.setData(row.key, _KEY)
    item.setData(
        float(cell.value) if cell.value is not None else cell.text.casefold() or math.inf, _SORT
    )
    item.setToolTip(cell.tooltip or (tooltip(cell.text) if len(cell.text) > 12 else ""))
    font = QFont()
    font.setBold(cell.starred)
    font.setItalic(row.heading)
    item.setFont(font)
    item.setSelectable(not row.heading)
