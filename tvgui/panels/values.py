"""A series' values by date, in a window of their own, since no page could hold them all."""

from __future__ import annotations

from functools import partial
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSize,
    Qt,
)
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTableView, QVBoxLayout, QWidget

from core.direction import left_to_right
from core.errors import InputError
from core.presentation.values import ValuesByDate
from core.text import printable
from tvgui.controls import ErrorLabel, button, described, letters, row
from tvgui.export.exporter import Exporter
from tvgui.workers import RIGHT_OF_WAY, Runner, WorkerPool

Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_TEXT, _ALIGNMENT = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_MOST_COPIED = 10_000


class _Model(QAbstractTableModel):
    def __init__(self, values: ValuesByDate, parent: QObject) -> None:
        super().__init__(parent)
        self._values, self._rows, self._headings = values, len(values), values.headings

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self._rows

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self._headings)

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role == _TEXT:
            RIGHT_OF_WAY.claim()
            return self._values.cell(index.row(), index.column()).text
        return _side(index.column()) if role == _ALIGNMENT else None

    def headerData(self, column: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if orientation is not Qt.Orientation.Horizontal:
            return None
        return {_TEXT: self._headings[column], _ALIGNMENT: _side(column)}.get(role)  # type: ignore[call-overload]


def _side(column: int) -> Qt.AlignmentFlag:
    return _RIGHT if column else _LEFT


class ValuesDialog(QDialog):
    def __init__(
        self, parent: QWidget, values: ValuesByDate, exporter: Exporter, pool: WorkerPool
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(left_to_right(printable(values.title)))
        self._values = values
        self.grid = described(QTableView(), "Values", "Select rows, and press Ctrl+C to copy them")
        self.grid.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.grid.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.grid.setTabKeyNavigation(False)
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.grid.horizontalHeader().setHighlightSections(False)
        self.grid.horizontalHeader().setSectionsClickable(False)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.grid.setModel(model := _Model(values, self))
        # With the grid's selection, each heading asks every row whether its column is selected.
        self.grid.horizontalHeader().setSelectionModel(QItemSelectionModel(model, self))
        self.period = described(QLineEdit(), "Go to", "A period, such as 1984, 1984Q1 or 1984-03")
        self.period.setPlaceholderText("Go to a period…")
        self.period.returnPressed.connect(self._go)
        self.error = ErrorLabel()
        self.copier = Runner(pool, self)
        self.copier.succeeded.connect(exporter.copy_table)
        QShortcut(QKeySequence.StandardKey.Copy, self.grid, self._copy)
        every_row = partial(values.table, range(len(values)))
        actions = (
            button("&Copy", "The selected rows, or else all, for Excel", self._copy),
            button(
                "&Save…", "As CSV or Excel", partial(exporter.save_data, values.title, every_row)
            ),
            button("Close", "Back to the page", self.reject),
        )
        layout = QVBoxLayout(self)
        layout.addWidget(self.grid)
        layout.addWidget(self.error)
        layout.addLayout(row(self.period, *actions, stretch=0))
        size = QSize(letters(30 * len(values.headings)), 28 * self.fontMetrics().height())
        self.resize(size.boundedTo(parent.size()))

    def _go(self) -> None:
        try:
            found = self._values.row_of(self.period.text())
        except InputError as error:
            self.error.show_text(str(error))
            return
        self.error.show_text(None)
        self.grid.selectRow(found)
        self.grid.scrollTo(self.grid.model().index(found, 0), QTableView.ScrollHint.PositionAtTop)

    def _copy(self) -> None:
        rows = range(len(self._values))
        if not (selection := self.grid.selectionModel().selection()).isEmpty():
            rows = range(selection.first().top(), selection.last().bottom() + 1)
        if len(rows) > _MOST_COPIED:
            advice = f"Up to {_MOST_COPIED:,} rows can be copied; select fewer, or save them all."
            self.error.show_text(advice)
        else:
            self.error.show_text(None)
            self.copier.start(partial(self._values.table, rows))
