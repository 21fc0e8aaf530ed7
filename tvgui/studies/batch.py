"""Many series in one sortable table."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from core.data.series import Series
from core.presentation.batch import (
    ADJUSTED,
    batch_figure,
    batch_report,
    batch_row,
    batch_summary,
    batch_table,
)
from core.studies.batch import Batch, Entry, run_batch
from core.writers.catalogue import REPORT_FORMATS, TABLE_FORMATS, offered
from tvgui.controls import button
from tvgui.preferences import Preferences
from tvgui.session import Session
from tvgui.studies.study_window import StudyWindow
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView
from tvgui.workers import WorkerPool


class BatchWindow(StudyWindow):
    def __init__(
        self,
        parent: QWidget,
        pool: WorkerPool,
        preferences: Preferences,
        session: Session,
        series: list[Series],
    ) -> None:
        super().__init__(
            parent, pool, preferences, f"Tests of {len(series):,} series", QSize(1280, 680)
        )
        assert session.dataset
        self._session, self._dataset = session, session.dataset
        self._series = {one.name: one for one in series}
        # A calibration or a replaced value belongs to one series.
        self._settings = session.settings.for_other_series()
        self._arrived: list[Entry] = []
        self.batch: Batch | None = None
        tip = "Click a heading to sort. Double-click a row, or press Enter, to open that analysis."
        self.table = TableView(self.exporter, "Results by series", tip, sortable=True)
        self.table.activated.connect(self._open)
        self.plot = FigureView(self.exporter)
        self.plot.show_message("The plot appears when every series is tested.")
        tabs = QTabWidget()
        tabs.addTab(self.table, "Table")
        tabs.addTab(self.plot, "Plot")
        self._exports = (
            button("&Copy table", "For Word or Excel", self.table.copy),
            button("Save &table…", offered(TABLE_FORMATS), self.table.save),
            button("Save &report…", offered(REPORT_FORMATS), self._save_report),
        )
        layout = QVBoxLayout(self)
        layout.addWidget(self.summary)
        layout.addWidget(self.error)
        layout.addWidget(tabs, 1)
        layout.addLayout(
            self.bottom_row(*self._exports, button("Close", "Close this table", self.reject))
        )
        self._pace = QTimer(self, singleShot=True, interval=150)
        self._pace.timeout.connect(self._add_arrived)
        self.runner.published.connect(self._on_entry)
        self.runner.succeeded.connect(self._finish)
        self.runner.cancelled.connect(self._add_arrived)
        for export in self._exports:
            export.setEnabled(False)
        self.table.show_table(batch_table(self._settings, []), finished=False)
        self.runner.start(partial(run_batch, series, self._settings))
        self._add_arrived()

    def _on_entry(self, entry: Entry) -> None:
        self._arrived.append(entry)
        if not self._pace.isActive():
            self._pace.start()

    def _add_arrived(self) -> None:
        self._pace.stop()
        self.table.add_rows([batch_row(self._settings, entry) for entry in self._arrived])
        self._arrived.clear()
        state = "Testing" if self.runner.busy else "Stopped"
        self.summary.setText(
            f"{state}: {self.table.model.rowCount():,} of {len(self._series):,} series are done."
        )

    def _finish(self, batch: Batch) -> None:
        self._add_arrived()
        self.batch, table = batch, batch_table(batch.settings, batch.entries)
        self.table.update_column(table, table.columns.index(ADJUSTED))
        self.summary.setText(f"{batch_summary(batch)} Double-click a row to open it.")
        if any(entry.analysis for entry in batch.entries):
            self.plot.show_figure(batch_figure(batch))
        for export in self._exports:
            export.setEnabled(True)

    def _open(self, name: str) -> None:
        if self._session.dataset is self._dataset:
            self._session.select(self._series[name], self._settings)
        self.show_main_window()

    def _save_report(self) -> None:
        if batch := self.batch:
            self.exporter.save_report("ARCH tests", lambda _: batch_report(self._dataset, batch))
