"""A table on screen, with its notes and export menu."""

from __future__ import annotations

import math
from collections.abc import Iterable

from PySide6.QtCore import QEvent, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QFont, QKeySequence, QShortcut, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView, QVBoxLayout, QWidget

from core.document.table import Cell, Row, Table
from tvgui.controls import Label, described, tooltip
from tvgui.export.exporter import Exporter

_SORT, _KEY = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WIDEST_COLUMN = 50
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
        """Only the cells that differ are touched, so the cursor and the scrolling stay."""
        old = self.table.rows if self.table and self.table.columns == table.columns else ()
        shape = [(row.key, row.heading) for row in table.rows]
        if self._sortable or not old or shape != [(row.key, row.heading) for row in old]:
            self._start(table)
        else:
            for number, (before, row) in enumerate(zip(old, table.rows, strict=True)):
                for column, cell in enumerate(row.cells):
                    if cell != before.cells[column]:
                        _fill(self.model.item(number, column), cell, row)
        self.table, self._stale = table, not finished
        self._notes.show_text(" ".join(table.notes))
        self.grid.setEnabled(True)
        self._fit()

    def _start(self, table: Table) -> None:
        self.model.clear()
        self.grid.clearSpans()
        self.model.setHorizontalHeaderLabels(table.columns)
        self._append(table.rows)

    def add_rows(self, rows: Iterable[Row]) -> None:
        assert self.table
        rows = tuple(rows)
        self.table = Table(
            self.table.title, self.table.columns, self.table.rows + rows, self.table.notes
        )
        self._append(rows)
        if len(self.table.rows) < 200:
            self._fit()

    def update_column(self, table: Table, column: int) -> None:
        """Finish a table whose rows arrived in any order, and lack only one column."""
        rows = {row.key: row for row in table.rows}
        for number in range(self.model.rowCount()):
            row = rows[self.model.item(number).data(_KEY)]
            _fill(self.model.item(number, column), row.cells[column], row)
        self.table, self._stale = table, False
        self._notes.show_text(" ".join(table.notes))
        self._append(())
        self._fit()

    def _append(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self.model.appendRow([_fill(QStandardItem(), cell, row) for cell in row.cells])
            if row.heading:
                self.grid.setSpan(self.model.rowCount() - 1, 0, 1, self.model.columnCount())
        header = self.grid.horizontalHeader()
        if self._sortable and 0 <= header.sortIndicatorSection() < self.model.columnCount():
            self.model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())

    def clear(self) -> None:
        self.table = None
        self.model.clear()
        self._notes.show_text(None)

    def set_stale(self) -> None:
        self._stale = True
        self.grid.setEnabled(False)

    def _fit(self) -> None:
        if self.table is None:
            return
        metrics, body = (
            self.fontMetrics(),
            [row for row in self.table.rows[:200] if not row.heading],
        )
        self.grid.verticalHeader().setDefaultSectionSize(metrics.height() + 4)
        for column, name in enumerate(self.table.columns):
            numeric = any(row.cells[column].value is not None for row in body)
            longest = sorted((row.cells[column].shown for row in body), key=len)[-3:]
            width = max(
                metrics.horizontalAdvance(text[:_WIDEST_COLUMN]) for text in (name, *longest)
            )
            width = round(width * (1.12 if numeric else 1)) + metrics.height() * (
                1 + self._sortable
            )
            self.grid.setColumnWidth(column, width)
            heading = self.model.horizontalHeaderItem(column)
            heading.setText(name + _MARGIN * numeric)
            heading.setTextAlignment(_RIGHT if numeric else _LEFT)
        # A last column of numbers would drift away from the rest.
        self.grid.horizontalHeader().setStretchLastSection(not numeric)
        self.updateGeometry()
        self.fitted.emit()

    def needed_height(self) -> int:
        """To show up to a dozen rows without scrolling."""
        header = self.grid.horizontalHeader()
        rows = min(self.model.rowCount(), 12) * self.grid.verticalHeader().defaultSectionSize()
        notes = max(0, self._notes.heightForWidth(self.width())) + 2
        bar = self.grid.horizontalScrollBar().sizeHint().height() * (header.length() > self.width())
        return header.sizeHint().height() + rows + notes + bar + 4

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


def _fill(item: QStandardItem, cell: Cell, row: Row) -> QStandardItem:
    is_number = cell.value is not None or cell.text == "…"
    item.setText(cell.shown if cell.starred or not is_number else cell.text + _MARGIN)
    item.setTextAlignment(_RIGHT if is_number else _LEFT)
    item.setData(row.key, _KEY)
    item.setData(
        float(cell.value) if cell.value is not None else cell.text.casefold() or math.inf, _SORT
    )
    item.setToolTip(cell.tooltip or (tooltip(cell.text) if len(cell.text) > 25 else ""))
    font = QFont()
    font.setBold(cell.starred)
    font.setItalic(row.heading)
    item.setFont(font)
    item.setSelectable(not row.heading)
    return item
