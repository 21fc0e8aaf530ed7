"""The table of statistics and p-values, which fills as the tests finish."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent

from core.analysis.result import Analysis, Result
from core.presentation.analysis_tables import lags_by_column, results_table
from core.project.items import Key
from tvgui.export.exporter import Exporter
from tvgui.session import Session
from tvgui.views.table_view import TableView

# That of the default tests, with their headings.
_USUAL_ROWS = 11


class ResultsPanel(TableView):
    selection_changed = Signal()

    def __init__(self, session: Session, exporter: Exporter) -> None:
        tip = "The test in bold decides; a star rejects “no ARCH”. Select one to see its variance."
        super().__init__(exporter, "Results", tip)
        self._session = session
        self._analysis: Analysis | None = None
        self._selected: tuple[Key, ...] = ()
        self._cursor = ("", 0)
        self.moved.connect(self._select)
        session.changed.connect(self._show)

    def selected(self, analysis: Analysis) -> Result | None:
        """The result under the cursor, or else the deciding one."""
        test, column = self._cursor if self.grid.selectionModel().hasSelection() else ("", 0)
        m = lags_by_column(analysis).get(column)
        return analysis.result(test, m) or analysis.result(analysis.settings.deciding_test.id)

    def needed_height(self) -> int:
        """The same before the table has arrived as after, so that the plot does not jump."""
        line = self.fontMetrics().height()
        rows = max(_USUAL_ROWS, min(self.model.rowCount(), 14))
        return rows * (line + 3) + 3 * line + 16

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_deciding()

    def _select(self, test: str, column: int) -> None:
        self._cursor = (test, column)
        self.selection_changed.emit()

    def _show(self) -> None:
        session, before = self._session, self._analysis
        analysis = self._analysis = session.analysis
        is_current = session.is_current(analysis)
        if self._selected != session.project.selected:
            self._selected = session.project.selected
            self.grid.clearSelection()
        if analysis is None:
            self.clear()
        elif analysis is not before or (is_current and not self.grid.isEnabled()):
            self.essential = max(lags_by_column(analysis))
            self.show_table(results_table(analysis), finished=analysis.verdict is not None)
            if not before or before.settings.deciding_test is not analysis.settings.deciding_test:
                self.grid.scrollToTop()
            self._show_deciding()
        if not is_current:
            self.set_stale()

    def _show_deciding(self) -> None:
        """In bold, and in view unless the user is looking at another."""
        if not (self._analysis and self.table):
            return
        keys = [row.key for row in self.table.rows]
        at = keys.index(self._analysis.settings.deciding_test.id)
        for number in range(self.model.rowCount()):
            font = (name := self.model.item(number)).font()
            font.setBold(number == at)
            name.setFont(font)
        if not self.grid.selectionModel().hasSelection():
            self.grid.horizontalScrollBar().setValue(0)
            self.grid.scrollTo(self.model.index(at, self.essential))
