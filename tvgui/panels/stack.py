"""The verdict, the plots and the table, one above another."""

from __future__ import annotations

from PySide6.QtCore import QByteArray, QEvent, Qt
from PySide6.QtWidgets import QSplitter, QWidget

from tvgui.panels.verdict import VerdictPanel
from tvgui.views.table_view import TableView

# The most of the height that the verdict or the table takes unasked.
_MOST_SHARE = 1 / 3


class Stack(QSplitter):
    """Until the user moves a divider, text gets the height it needs, and the plots the rest."""

    def __init__(self, verdict: VerdictPanel, plots: QWidget, table: TableView) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._verdict, self._table, self._is_moved = verdict, table, False
        for index, panel in enumerate((verdict, plots, table)):
            self.addWidget(panel)
            self.setStretchFactor(index, int(panel is plots))
        self.splitterMoved.connect(self._on_moved)

    def saved(self) -> QByteArray:
        return self.saveState() if self._is_moved else QByteArray()

    def restore(self, state: QByteArray) -> None:
        self._is_moved = self.restoreState(state)
        self._share_out()

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self._share_out()
        return handled

    def _on_moved(self) -> None:
        self._is_moved = True

    def _share_out(self) -> None:
        if self._is_moved or self.count() < 3 or not self.isVisible():
            return
        total = self.height() - 2 * self.handleWidth()
        top = min(self._verdict.needed_height(), round(_MOST_SHARE * total))
        bottom = min(self._table.needed_height(), round(_MOST_SHARE * total))
        if self._table.isHidden():
            total, bottom = total + self.handleWidth(), 0
        if (sizes := [top, total - top - bottom, bottom]) != self.sizes():
            self.setSizes(sizes)
