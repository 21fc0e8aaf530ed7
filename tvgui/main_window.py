"""The main window, which arranges the panels and menus, and connects them."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import (
    QAction,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QFontMetrics,
    QKeySequence,
)
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDockWidget,
    QMainWindow,
    QStackedWidget,
    QWidget,
)

from core.errors import InputError
from core.examples import EXAMPLES
from core.studies.calibration import calibrated_tests
from tvgui.controls import JobBar, without_mnemonic
from tvgui.dialogs.help import AboutDialog, HelpWindow
from tvgui.dialogs.prompts import open_dialog, tell
from tvgui.export.exporter import Exporter
from tvgui.menus import Item, Menu, Menus
from tvgui.panels.data import DataPanel
from tvgui.panels.plots import PlotTabs
from tvgui.panels.results import ResultsPanel
from tvgui.panels.settings import SettingsPanel
from tvgui.panels.stack import Stack
from tvgui.panels.verdict import VerdictPanel
from tvgui.panels.welcome import Welcome
from tvgui.preferences import SCHEMES, Preferences
from tvgui.project_files import ProjectFiles
from tvgui.session import Session
from tvgui.studies.batch import BatchWindow
from tvgui.studies.calibration import CalibrationDialog
from tvgui.studies.lab import LabWindow
from tvgui.theme import Appearance
from tvgui.workers import WorkerPool

Key = QKeySequence.StandardKey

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
        runners = self.plots.runner, self.plots.model.runner
        self.job_bar = JobBar(self.files.runner, session.runner, *runners, session.background)
        self.lab: LabWindow | None = None
        self.batch: BatchWindow | None = None
        self.help: HelpWindow | None = None
        self._may_close = False
        self._arrange()
        self.menus = Menus(self.menuBar(), self._menus())
        moves = self.plots.currentChanged, self.plots.model.tabs.currentChanged
        for signal in (session.changed, *moves, *(runner.succeeded for runner in runners)):
            signal.connect(self.menus.refresh)
        self.plots.currentChanged.connect(lambda: self.results.setHidden(self.plots.shows_model))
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

    def _menus(self) -> list[Menu]:
        session, files, plots, looks = self.session, self.files, self.plots, self.appearance

        def data() -> object:
            return session.series

        def result() -> object:
            return session.current

        def plot() -> object:
            return plots.view and plots.view.current

        def recent() -> list[Item]:
            paths = self.preferences.recent_files
            return [Item(without_mnemonic(path), partial(files.open_path, path)) for path in paths]

        def scheme(name: str) -> Item:
            use = partial(looks.use_scheme, name)
            return Item(f"&{name.title()}", use, is_chosen=lambda: self.preferences.scheme == name)

        examples = [Item(one.title, partial(files.open_example, one)) for one in EXAMPLES]
        file = (
            Item("&Open…", files.choose, Key.Open),
            Menu("Open &recent", recent),
            Menu("Open an &example", examples),
            Item("&Paste cells", files.paste, Key.Paste),
            Item("&How it was read…", files.review, "Ctrl+I", data),
            None,
            Item("&Save project", files.save, Key.Save, data),
            Item("Save project &as…", files.save_as, "Ctrl+Shift+S", data),
            None,
            Item("Save repor&t…", files.save_report, "Ctrl+P", result),
            Item("&Copy results table", self.results.copy, "Ctrl+Shift+C", result),
            Item("Save results ta&ble…", self.results.save, when=result),
            Item("Cop&y plot", plots.copy, when=plot),
            Item("Save p&lot…", plots.save, when=plot),
            Item("E&xport residuals and variance…", files.save_series, when=result),
            None,
            Item("&Quit", self.close, "Ctrl+Q", role=QAction.MenuRole.QuitRole),
        )
        like_mine = "&How do the tests do on data like mine?"
        analysis = (
            Item("&Run", self.settings.finish_and_run, "Ctrl+R", data),
            Item("Ca&ncel", self.job_bar.cancel, "Esc"),
            Item("Reset settings to the &defaults", session.reset_settings, when=data),
            None,
            Item("&Calibrate γ…", self.calibrate, "Ctrl+G", data),
            Item("&Test all series…", self.test_many, "Ctrl+T", lambda: session.has_many_series),
            Item(like_mine, lambda: self.open_lab().run_like_mine(), "Ctrl+Shift+L", result),
            Item("Simulation &lab…", self.open_lab, "Ctrl+L"),
        )
        view = (
            Item("&Larger text", partial(looks.resize_text, 1), "Ctrl++; Ctrl+=", is_global=True),
            Item("S&maller text", partial(looks.resize_text, -1), "Ctrl+-", is_global=True),
            Menu("&Colours", list(map(scheme, SCHEMES))),
            None,
            *(dock.toggleViewAction() for dock in self.docks),
            None,
            Item("&Reset layout and preferences", self.reset_preferences),
        )
        help = (
            Item("&Manual", self.open_help, "F1", is_global=True),
            Item("&About", lambda: open_dialog(AboutDialog(self)), role=QAction.MenuRole.AboutRole),
        )
        return list(
            map(Menu, ("&File", "&Analysis", "&View", "&Help"), (file, analysis, view, help))
        )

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
            dock.toggleViewAction().setEnabled(self.session.dataset is not None)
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
            session.background.cancel()
            open_dialog(CalibrationDialog(self, self._pool, self.preferences, session))

    def test_many(self) -> None:
        if self.batch:
            self.batch.close()
        if series := self.data.batch():
            self.session.background.cancel()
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
