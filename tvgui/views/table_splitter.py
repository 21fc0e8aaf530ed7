"""A table beside another view."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from tvgui.views.table_view import TableView


class TableSplitter(QSplitter):
    """The table gets the width that it needs, within reason, and the other view the rest."""

    def __init__(self, table: TableView, other: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self.table = table
        self.addWidget(table)
        self.addWidget(other)
        table.fitted.connect(self._share_out)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_out()

    def _share_out(self) -> None:
        grid, total = self.table.grid, self.width()
        needed = grid.horizontalHeader().length() + grid.verticalScrollBar().sizeHint().width() + 6
        width = round(min(max(needed, 0.35 * total), 0.62 * total))
        self.setSizes([width, total - width])
