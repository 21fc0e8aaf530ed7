"""The table of p-values, which fills as the tests finish."""

from __future__ import annotations

from PySide6.QtCore import Signal

from core.analysis.result import Analysis, Result
from core.presentation.analysis_tables import FIRST_P_COLUMN, results_table
from tvgui.export.exporter import Exporter
from tvgui.session import Session
from tvgui.views.table_view import TableView


class ResultsPanel(TableView):
    selection_changed = Signal()

    def __init__(self, session: Session, exporter: Exporter) -> None:
        tip = "p-values. Select one to see its variance estimate and its resampled distribution."
        super().__init__(exporter, "Results", tip)
        self._session = session
        self._shown: Analysis | None = None
        self._cursor = ("", 0)
        self.moved.connect(self._select)
        session.changed.connect(self._show)

    def selected(self, analysis: Analysis) -> Result | None:
        """The result under the cursor, or else the deciding one."""
        test, column = self._cursor if self.grid.selectionModel().hasSelection() else ("", 0)
        m = dict(enumerate(analysis.settings.lags, FIRST_P_COLUMN)).get(column)
        return analysis.result(test, m) or analysis.result(analysis.settings.deciding_test.id)

    def _select(self, test: str, column: int) -> None:
        self._cursor = (test, column)
        self.selection_changed.emit()

    def _show(self) -> None:
        analysis = self._session.analysis
        is_current = self._session.is_current(analysis)
        if analysis is None:
            self.clear()
        elif analysis is not self._shown or (is_current and not self.grid.isEnabled()):
            self.show_table(results_table(analysis), finished=analysis.verdict is not None)
        self._shown = analysis
        if not is_current:
            self.set_stale()
