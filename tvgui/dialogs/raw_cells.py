"""A file's cells as a Qt model, styled by what the reader took each for."""

from __future__ import annotations

from enum import Enum
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from core.reading.read import Reading
from core.reading.sheet import text
from tvgui.theme import Theme

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()


class Use(Enum):
    """What a cell was taken for, with its label and the number of its colour."""

    NAME = "Name", 2
    DATE = "Date", 1
    DATA = "Data", 0

    def __init__(self, label: str, tint: int) -> None:
        self.label, self.tint = label, tint


class RawCells(QAbstractTableModel):
    def __init__(self, reading: Reading, theme: Theme, parent: QObject) -> None:
        super().__init__(parent)
        self._reading, self._theme = reading, theme
        self._shape = reading.sheet.cells.shape if reading.sheet else (0, 0)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self._shape[0]

    def columnCount(self, parent: Index = _ROOT) -> int:
        return self._shape[1]

    def use_of(self, row: int, column: int) -> Use | None:
        view, survey = self._reading.view, self._reading.survey
        if not (view and survey):
            return None
        if view.turned:
            row, column = column, row
        if row in survey.header_rows:
            return Use.NAME
        if row not in survey.data_rows:
            return None
        uses = (
            (Use.DATE, survey.date_columns),
            (Use.NAME, survey.key_columns),
            (Use.DATA, survey.value_columns),
        )
        return next((use for use, columns in uses if column in columns), None)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        assert self._reading.sheet
        if role == Role.DisplayRole:
            return text(self._reading.sheet.cells[index.row(), index.column()])[:200]
        use, theme = self.use_of(index.row(), index.column()), self._theme
        if role in (Role.ToolTipRole, Role.AccessibleDescriptionRole):
            return use.label if use else "Not used"
        if role == Role.BackgroundRole and use:
            return theme.faded(0.18, theme.colour(use.tint))
        if role == Role.ForegroundRole and not use:
            return theme.faded(0.6)
        if role == Role.FontRole:
            font = QFont()
            font.setBold(use is Use.NAME)
            font.setItalic(use is Use.DATE)
            return font
        return None
