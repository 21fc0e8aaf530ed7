"""The simulation lab."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QTabWidget, QVBoxLayout, QWidget

from core.arrays import Floats
from core.errors import InputError
from core.presentation import simulation as shown
from core.presentation.simulation import simulation_report
from core.reading.dataset import SIMULATED, Source
from core.studies.simulation import Simulation, simulate
from core.writers.catalogue import REPORT_FORMATS, offered
from tvgui.controls import Entry, Scroller, button, letters
from tvgui.export.pictures import PICTURE_FORMATS
from tvgui.preferences import Preferences
from tvgui.session import Session
from tvgui.studies.lab_controls import LabControls
from tvgui.studies.study_window import StudyWindow
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView
from tvgui.workers import WorkerPool

_LESSON = (
    "The series above has a break in its variance, and no ARCH.\n"
    "Press Run to see how often each test says ARCH all the same."
)


class LabWindow(StudyWindow):
    # The sample path, as a `Source`.
    sent = Signal(object)

    def __init__(
        self, parent: QWidget, pool: WorkerPool, preferences: Preferences, session: Session
    ) -> None:
        super().__init__(parent, pool, preferences, "Simulation lab", QSize(1320, 820))
        self._session = session
        self._values: Floats | None = None
        self._path_number = 0
        self.simulation: Simulation | None = None
        self.controls = LabControls()
        self.controls.edited.connect(self._outdate)
        self.controls.design_changed.connect(self._draw_path)
        another = button("An&other path", "Draw new shocks", self._next_path)
        self.send = button("&Use as data", "Add this path to the project", self._send)
        self.path = FigureView(self.exporter, another, self.send, captioned=False)
        self.plot = FigureView(self.exporter)
        self.plot.show_message(_LESSON)
        self.table = TableView(self.exporter, "Rejection rates", "Rejections in per cent")
        self.run_button = button("&Run", "Simulate, and test each series", self.run)
        self.run_button.setDefault(True)
        self._exports = (
            button("&Copy table", "For Word or Excel", self.table.copy),
            button("Save &plot…", offered(PICTURE_FORMATS), self.plot.save),
            button("&Save report…", offered(REPORT_FORMATS), self._save_report),
        )
        self._arrange()
        self.runner.published.connect(partial(self._show, finished=False))
        self.runner.succeeded.connect(self._show)
        self.runner.succeeded.connect(session.add_simulation)
        self.runner.cancelled.connect(self._stopped)
        session.changed.connect(self._offer_analysis)
        self._allow_exports(False)
        self._draw_path()

    def _arrange(self) -> None:
        self._tabs = QTabWidget()
        self._tabs.addTab(self.plot, "Rejection rates")
        self._tabs.addTab(self.table, "Table")
        self._tabs.currentChanged.connect(self._fill_table)
        right = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        right.addWidget(self.path)
        right.addWidget(self._tabs)
        right.setSizes([300, 700])
        both = QSplitter(childrenCollapsible=False)
        both.addWidget(Scroller(self.controls))
        both.addWidget(right)
        both.setStretchFactor(1, 1)
        both.setSizes([letters(38), 800])
        layout = QVBoxLayout(self)
        layout.addWidget(both, 1)
        layout.addWidget(self.summary)
        layout.addWidget(self.error)
        bottom = self.bottom_row(*self._exports, button("Close", "Close the lab", self.reject))
        bottom.insertWidget(0, self.run_button)
        layout.addLayout(bottom)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._offer_analysis()

    def run(self) -> None:
        for entry in self.findChildren(Entry):
            entry.finish()
        try:
            experiment = self.controls.experiment()
        except InputError as error:
            self.error.show_text(str(error))
            return
        self._outdate()
        self.summary.setText("Simulating…")
        self.runner.start(partial(simulate, experiment))

    def run_like_mine(self) -> None:
        if analysis := self._session.current:
            self.controls.choose_like(analysis)
            self.run()

    def _offer_analysis(self) -> None:
        if self.isVisible() and (analysis := self._session.current):
            self.controls.offer(analysis)

    def _outdate(self) -> None:
        self.simulation = None
        self.runner.cancel()
        self.error.show_text(None)
        self.summary.setText(
            "These rates are for an earlier design. Press Run." * bool(self.plot.figure)
        )
        if not self.plot.figure:
            self.plot.show_message("Press Run to see how often each test says ARCH.")
        self.plot.set_stale()
        self.table.set_stale()
        self._allow_exports(False)

    def _show(self, simulation: Simulation, finished: bool = True) -> None:
        self.simulation = simulation
        self.plot.show_figure(shown.simulation_figure(simulation))
        progress = (
            f"{simulation.replications:,} of {simulation.experiment.replications:,} replications…"
        )
        self.summary.setText(shown.simulation_summary(simulation) if finished else progress)
        self._fill_table()
        self._allow_exports(finished)

    def _fill_table(self) -> None:
        if self.simulation and (self.table.isVisible() or not self.runner.busy):
            self.table.show_table(shown.simulation_table(self.simulation))

    def _stopped(self) -> None:
        """The rates so far are sound, and their notes say how many series they rest on."""
        if self.simulation:
            self._show(self.simulation)
            self._session.add_simulation(self.simulation)
        self.summary.setText("Stopped early. " + self.summary.text() * bool(self.simulation))

    def _allow_exports(self, allowed: bool) -> None:
        for export in self._exports:
            export.setEnabled(allowed)

    def _next_path(self) -> None:
        self._path_number += 1
        self._draw_path()

    def _draw_path(self) -> None:
        try:
            design = self.controls.process.design()
        except InputError as error:
            self._values = None
            self.path.show_message(str(error))
        else:
            self._values = design.path(
                np.random.default_rng([self.controls.form.value("seed"), self._path_number])
            )
            self.path.show_figure(shown.path_figure(design, self._values))
        self.send.setEnabled(self._values is not None)

    def _send(self) -> None:
        if self._values is not None:
            text = "\n".join([SIMULATED, *map(repr, self._values.tolist())])
            self.sent.emit(Source(SIMULATED, text.encode()))
            self.show_main_window()

    def _save_report(self) -> None:
        if simulation := self.simulation:
            self.exporter.save_report(
                simulation.experiment.title, lambda _: simulation_report(simulation)
            )
