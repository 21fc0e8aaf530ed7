"""The main window, which arranges the panels and connects them."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QFontMetrics
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDockWidget,
    QMainWindow,
    QStackedWidget,
    QWidget,
)

from core.errors import InputError
from core.studies.calibration import calibrated_tests
from tvgui.controls import JobBar
from tvgui.dialogs.help import HelpWindow
from tvgui.dialogs.prompts import open_dialog, tell
from tvgui.export.exporter import Exporter
from tvgui.menus import Menus
from tvgui.panels.data import DataPanel
from tvgui.panels.plots import PlotTabs
from tvgui.panels.results import ResultsPanel
from tvgui.panels.settings import SettingsPanel
from tvgui.panels.stack import Stack
from tvgui.panels.verdict import VerdictPanel
from tvgui.panels.welcome import Welcome
from tvgui.preferences import Preferences
from tvgui.project_files import ProjectFiles
from tvgui.session import Session
from tvgui.studies.batch import BatchWindow
from tvgui.studies.calibration import CalibrationDialog
from tvgui.studies.lab import LabWindow
from tvgui.theme import Appearance
from tvgui.workers import WorkerPool

_USUAL_SIZE = QSize(1400, 900)
_MESSAGE_MS = 10_000


class MainWindow(QMainWindow):
    def __init__(self, pool: WorkerPool, preferences: Preferences) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.preferences, self._pool = preferences, pool
        self.appearance = Appearance(preferences)
        session = self.session = Session(pool, self)
        self.exporter = Exporter(self, pool, preferences)
        self.files = ProjectFiles(self, session, self.exporter, pool, preferences)
        self.welcome = Welcome(self.files, preferences)
        self.data = DataPanel(session, self.files.review, self.test_many)
        self.verdict = VerdictPanel(session)
        self.results = ResultsPanel(session, self.exporter)
        self.plots = PlotTabs(session, self.results, self.exporter, pool)
        self.settings = SettingsPanel(session)
        self.job_bar = JobBar(self.files.runner, session.runner, self.plots.runner)
        self.lab: LabWindow | None = None
        self.batch: BatchWindow | None = None
        self.help: HelpWindow | None = None
        self._may_close = False
        self._arrange()
        self.menus = Menus(self)
        session.dataset_changed.connect(self._show_data)
        session.changed.connect(self._show_title)
        for signal in (session.said, self.exporter.said):
            signal.connect(self._say)
        for signal in (self.verdict.calibration_wanted, self.settings.calibration_wanted):
            signal.connect(self.calibrate)
        if not self.restoreGeometry(preferences.layout("window")):
            self._take_usual_size()
        self.welcome.setFocus()

    def _arrange(self) -> None:
        self._stack = Stack(self.verdict, self.plots, self.results)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self._stack)
        self.setCentralWidget(self._pages)
        self.docks = (self._dock("Data", self.data), self._dock("Settings", self.settings))
        self._place_docks()
        self.job_bar.setMaximumWidth(300)
        self.statusBar().addPermanentWidget(self.job_bar)

    def _dock(self, title: str, panel: QWidget) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(panel)
        return dock

    def _place_docks(self) -> None:
        areas = (Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea)
        for area, dock in zip(areas, self.docks, strict=True):
            self.addDockWidget(area, dock)
            dock.setFloating(False)
            dock.setVisible(self.session.dataset is not None)
        letter = QFontMetrics(QApplication.font()).horizontalAdvance("0")
        self.resizeDocks(self.docks, [22 * letter, 36 * letter], Qt.Orientation.Horizontal)

    def _take_usual_size(self) -> None:
        room = self.screen().availableSize() - QSize(8, 36)
        self.resize(_USUAL_SIZE.boundedTo(room))

    def _show_data(self) -> None:
        if self.batch:
            self.batch.close()
        if self._pages.currentWidget() is self.welcome:
            self._pages.setCurrentWidget(self._stack)
            self._place_docks()
            self.restoreState(self.preferences.layout("docks"))
            self._stack.restore(self.preferences.layout("panels"))
            self.data.list.setFocus()

    def _show_title(self) -> None:
        session = self.session
        if session.dataset:
            name = session.path.name if session.path else session.dataset.source.name
            self.setWindowTitle(name.replace("[*]", "[*][*]") + "[*]")
            self.setWindowModified(session.is_modified)

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MS)

    def calibrate(self) -> None:
        session = self.session
        try:
            calibrated_tests(session.settings)
        except InputError:
            advice = (
                "Only resampled rule-of-thumb tests use a calibration; set Bandwidth to the "
                "default set or the rule of thumb, and Resampling to anything but χ²."
            )
            tell(self, "Nothing to calibrate", advice)
        else:
            open_dialog(CalibrationDialog(self, self._pool, self.preferences, session))

    def test_many(self) -> None:
        if self.batch:
            self.batch.close()
        if series := self.data.batch():
            self.batch = BatchWindow(self, self._pool, self.preferences, self.session, series)
            self.batch.finished.connect(partial(self._forget, self.batch))
            self.batch.show()

    def _forget(self, batch: BatchWindow, _: int) -> None:
        batch.deleteLater()
        if batch is self.batch:
            self.batch = None

    def open_lab(self) -> LabWindow:
        if self.lab is None:
            self.lab = LabWindow(self, self._pool, self.preferences, self.session)
            self.lab.sent.connect(self.files.open_source)
        _bring_up(self.lab)
        return self.lab

    def simulate_like_mine(self) -> None:
        self.open_lab().run_like_mine()

    def open_help(self) -> None:
        self.help = self.help or HelpWindow()
        _bring_up(self.help)

    def reset_preferences(self) -> None:
        self.preferences.reset()
        self.appearance.apply()
        self.files.recent_changed.emit()
        self.showNormal()
        self._take_usual_size()
        self._place_docks()
        self._stack.restore(self.preferences.layout("panels"))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.source() is None and (event.mimeData().hasUrls() or event.mimeData().hasText()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_content(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def closeEvent(self, event: QCloseEvent) -> None:
        exporters = (window.exporter for window in (self, self.lab, self.batch) if window)
        if busy := next((exporter for exporter in exporters if exporter.busy), None):
            event.ignore()
            self._say("The window will close once the file is saved.")
            busy.when_done(self.close)
            return
        if self.session.is_modified and not self._may_close:
            event.ignore()
            self.files.when_nothing_is_lost(self.close_without_asking)
            return
        self.session.stop()
        self.job_bar.cancel()
        for window in filter(None, (self.lab, self.batch, self.help)):
            window.close()
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        self.preferences.set_layout("window", self.saveGeometry())
        if self.session.dataset:
            self.preferences.set_layout("docks", self.saveState())
            self.preferences.set_layout("panels", self._stack.saved())
        self.preferences.flush()

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()


def _bring_up(window: QWidget) -> None:
    window.show()
    window.raise_()
    window.activateWindow()
