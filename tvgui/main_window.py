"""The main window, which arranges the panels and menus, and connects them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QKeySequence,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QDialog,
    QMainWindow,
    QStackedWidget,
    QWidget,
)

from core.direction import left_to_right
from core.document.page import Step
from core.errors import InputError
from core.examples import EXAMPLES
from core.project.items import Study
from core.studies.calibration import calibrated_tests
from tvgui.controls import Count, Entry, JobBar, paint_later, without_mnemonic
from tvgui.deriving.dialog import SeriesDialog
from tvgui.deriving.regressor_dialog import RegressorDialog
from tvgui.dialogs.help import AboutDialog, HelpWindow
from tvgui.dialogs.prompts import open_dialog, tell
from tvgui.docks import Docks
from tvgui.export.exporter import Exporter
from tvgui.export.reports import Reports
from tvgui.menus import Entries, Menu, MenuItem, Menus
from tvgui.panels.pages import Pages
from tvgui.panels.project import ProjectPanel
from tvgui.panels.settings import SettingsPanel
from tvgui.panels.welcome import Welcome
from tvgui.preferences import SCHEMES, Preferences
from tvgui.project_files import ProjectFiles
from tvgui.scheduler import Stage
from tvgui.session import Session
from tvgui.step_bar import StepBar
from tvgui.studies.calibration import CalibrationDialog
from tvgui.studies.lab import LabWindow
from tvgui.theme import Appearance
from tvgui.toolbar import Toolbar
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
        self.reports = Reports(self, session, self.exporter)
        self.welcome = Welcome(self.files, preferences, self.open_lab)
        self.project = ProjectPanel(session, self.files.review, self.new_series)
        self.pages = Pages(session, self.exporter, pool)
        self.steps = StepBar(session)
        self.settings = SettingsPanel(session)
        details = (page.runner for page in self.pages.all)
        self.job_bar = JobBar(
            self.files.runner,
            session.scheduler,
            self.pages.data.builder,
            *details,
            words=self._work_in_the_background,
        )
        self.lab: LabWindow | None = None
        self.help: HelpWindow | None = None
        self._may_close = self._is_presenting = False
        if not self.restoreGeometry(preferences.layout("window")):
            self._take_usual_size()
        self._arrange()
        self._connect()
        self._follow()
        self.welcome.setFocus()

    @property
    def is_busy(self) -> bool:
        """With anything that the user waits for."""
        is_at_a_file = self.files.runner.busy or self.exporter.busy
        return self._is_computing or is_at_a_file or self.pages.front.is_busy

    @property
    def _is_computing(self) -> bool:
        return self.session.scheduler.is_at(*set(Stage) - {Stage.CALIBRATION})

    def _work_in_the_background(self) -> str:
        """So that a finished answer is not taken for an unfinished one."""
        is_calibrating = self.session.scheduler.is_at(Stage.CALIBRATION)
        return "Calibrating γ…" if is_calibrating and not self.is_busy else ""

    def _arrange(self) -> None:
        self._middle = QStackedWidget()
        self._middle.addWidget(self.welcome)
        self._middle.addWidget(self.pages)
        self.setCentralWidget(self._middle)
        self.docks = Docks(self, self.project, self.settings)
        self.menus = Menus(self.menuBar(), self._menus())
        self.toolbar = Toolbar(self.menus.actions, self.steps)
        self.addToolBar(self.toolbar)
        on_a_row = ("duplicate", "rename", "remove", "new-series", "formula", "test-all", "review")
        self.project.tree.addActions([self.menus.actions[entry] for entry in on_a_row])
        self.docks.restore(self.preferences.layout("docks"))
        self.job_bar.setMaximumWidth(300)
        self.statusBar().addPermanentWidget(self.job_bar)

    def _connect(self) -> None:
        session = self.session
        session.changed.connect(self._follow)
        self.menus.acting.connect(self._finish_typing)
        self.steps.tabBarClicked.connect(self._finish_typing)
        for signal in (session.said, self.exporter.said):
            signal.connect(
                lambda text: self.statusBar().showMessage(left_to_right(text), _MESSAGE_MS)
            )
        self.settings.calibration_wanted.connect(self.calibrate)
        self.settings.regressor_wanted.connect(self.add_regressor)
        self.pages.data.formula_wanted.connect(self.change_formula)
        for page in self.pages.all:
            page.changed.connect(self.menus.refresh)
        for view in self.pages.steps.values():
            view.calibration_wanted.connect(self.calibrate)
            view.answer.explanation_wanted.connect(lambda kind: self.open_help().explain(kind))

    def _menus(self) -> list[Menu]:
        help = (
            MenuItem("&Manual", self.open_help, "F1", is_global=True),
            MenuItem(
                "&About", lambda: open_dialog(AboutDialog(self)), role=QAction.MenuRole.AboutRole
            ),
        )
        entries = (self._file_menu(), self._edit_menu(), self._analysis_menu(), self._view_menu())
        return list(map(Menu, ("&File", "&Edit", "&Analysis", "&View", "&Help"), (*entries, help)))

    def _on_page(self, text: str, part: str, act: str, keys: str = "") -> MenuItem:
        """To `act` on the table or the plot that is in front."""

        def front() -> Any:
            return getattr(self.pages.front, part)

        return MenuItem(
            text,
            lambda: getattr(front(), act)(),
            keys,
            lambda: front() and front().current,
            id=f"{act}-{part}",
        )

    def _file_menu(self) -> Entries:
        session, files, reports = self.session, self.files, self.reports

        def anything() -> object:
            return session.project.items

        def recent() -> list[MenuItem]:
            paths = self.preferences.recent_files
            return [
                MenuItem(without_mnemonic(path), partial(files.open_path, path)) for path in paths
            ]

        examples = [MenuItem(one.title, partial(files.open_example, one)) for one in EXAMPLES]
        return (
            MenuItem("&New project", files.new, Key.New, anything),
            MenuItem("&Open…", files.choose, Key.Open, id="open"),
            Menu("Open &recent", recent),
            Menu("Open an &example", examples),
            MenuItem(
                "&How it was read…", files.review, "Ctrl+I", lambda: session.dataset, id="review"
            ),
            None,
            MenuItem("&Save project", files.save, Key.Save, anything, id="save"),
            MenuItem("Save project &as…", files.save_as, "Ctrl+Shift+S", anything),
            None,
            MenuItem("Repor&t…", reports.ask, "Ctrl+P", lambda: reports.scopes, id="report"),
            self._on_page("Save ta&ble…", "table", "save"),
            self._on_page("Save p&lot…", "plot", "save"),
            MenuItem(
                "E&xport residuals and variance…", reports.by_date, when=lambda: session.current
            ),
            None,
            MenuItem("&Quit", self.close, "Ctrl+Q", role=QAction.MenuRole.QuitRole),
        )

    def _edit_menu(self) -> Entries:
        session, history = self.session, self.session.history

        def step(text: str, act: Callable[[], None], keys: str, steps: str, id: str) -> MenuItem:
            def label() -> str:
                return own[-1].label[:50] if (own := getattr(history, steps)) else ""

            return MenuItem(text, act, keys, label, detail=label, id=id)

        def is_derived() -> object:
            return session.series and session.series.derivation

        def can_duplicate() -> object:
            return isinstance(session.selected, Study)

        return (
            step("&Undo", session.undo, "Ctrl+Z", "done", "undo"),
            step("&Redo", session.redo, "Ctrl+Shift+Z; Ctrl+Y", "undone", "redo"),
            None,
            self._on_page("&Copy table", "table", "copy", "Ctrl+Shift+C"),
            self._on_page("Cop&y plot", "plot", "copy"),
            MenuItem("&Paste cells", self.files.paste, Key.Paste),
            None,
            MenuItem(
                "New &series…",
                self.new_series,
                "Ctrl+E",
                lambda: session.project.series,
                id="new-series",
            ),
            MenuItem("Change the &formula…", self.change_formula, when=is_derived, id="formula"),
            MenuItem("&Duplicate", session.duplicate, "Ctrl+D", can_duplicate, id="duplicate"),
            MenuItem(
                "Re&name…", self.project.rename, "F2", lambda: self.project.renamable, id="rename"
            ),
            MenuItem(
                "Re&move",
                self.project.remove,
                when=lambda: any(self.project.removable),
                id="remove",
            ),
        )

    def _analysis_menu(self) -> Entries:
        session = self.session

        def has_settings() -> object:
            return session.configurable

        def result() -> object:
            return session.current

        def has_many() -> object:
            return session.dataset and len(session.dataset.series) > 1

        like_mine = "&How do the tests do on data like mine?"
        return (
            MenuItem("&Run", self.settings.finish_and_run, "Ctrl+R", has_settings),
            MenuItem("Ca&ncel", self._cancel, "Esc"),
            MenuItem("Reset settings to the &defaults", session.reset_settings, when=has_settings),
            None,
            MenuItem("&Subsample…", self.pages.tests.subsamples.offer, "Ctrl+B", result),
            MenuItem("&Calibrate γ…", self.calibrate, "Ctrl+G", lambda: session.item),
            MenuItem("&Test all series", self.project.test_all, "Ctrl+T", has_many, id="test-all"),
            MenuItem(like_mine, lambda: self.open_lab().run_like_mine(), "Ctrl+Shift+L", result),
            MenuItem("Simulation &lab…", self.open_lab, "Ctrl+L", id="lab"),
        )

    def _view_menu(self) -> Entries:
        looks = self.appearance

        def scheme(name: str) -> MenuItem:
            use = partial(looks.use_scheme, name)
            return MenuItem(
                f"&{name.title()}", use, is_chosen=lambda: self.preferences.scheme == name
            )

        def step_entry(number: int, step: Step) -> MenuItem:
            go = partial(self.session.go_to, step)
            return MenuItem(f"&{step.label}", go, f"Ctrl+{number}", lambda: self.session.item)

        return (
            *(step_entry(number, step) for number, step in enumerate(Step, 1)),
            None,
            MenuItem(
                "&Presentation mode",
                self._present,
                "F5",
                is_on=lambda: self._is_presenting,
                id="present",
            ),
            MenuItem(
                "&Larger text", partial(looks.resize_text, 1), "Ctrl++; Ctrl+=", is_global=True
            ),
            MenuItem("&Smaller text", partial(looks.resize_text, -1), "Ctrl+-", is_global=True),
            Menu("&Colours", list(map(scheme, SCHEMES))),
            None,
            *(dock.toggleViewAction() for dock in self.docks.both),
            None,
            MenuItem("&Reset layout and preferences", self.reset_preferences),
        )

    def _take_usual_size(self) -> None:
        room = self.screen().availableSize() - QSize(8, 36)
        self.resize(_USUAL_SIZE.boundedTo(room))

    def _follow(self) -> None:
        session, items = self.session, self.session.project.items
        was_empty = self._middle.currentWidget() is self.welcome
        self._middle.setCurrentWidget(self.pages if items else self.welcome)
        self.docks.put_away(self._is_presenting or not items)
        if items and was_empty:
            for part in (self._middle, *self.docks.both):
                paint_later(part)
            self.project.tree.setFocus()
        name = session.path.name if session.path else "Untitled project"
        self.setWindowTitle(
            left_to_right(name).replace("[*]", "[*][*]") + "[*]" if items else "[*]"
        )
        self.setWindowModified(session.is_modified)
        self.menus.refresh()

    def _finish_typing(self) -> None:
        """Neither the toolbar nor a shortcut takes the focus from a field, as a button would."""
        typed = self.focusWidget()
        if isinstance(typed, Entry):
            typed.finish()
        elif isinstance(typed, Count):
            typed.interpretText()

    def _cancel(self) -> None:
        """With nothing to wait for, Esc ends a presentation, as in other programs."""
        if self._is_presenting and not self._is_computing:
            self._present()
        else:
            self.job_bar.cancel()

    def _present(self) -> None:
        self._is_presenting = not self._is_presenting
        for page in self.pages.all:
            page.set_presenting(self._is_presenting)
        self._follow()

    def new_series(self) -> None:
        open_dialog(SeriesDialog(self, self.session, self.exporter, self._pool))

    def change_formula(self) -> None:
        session = self.session
        open_dialog(SeriesDialog(self, session, self.exporter, self._pool, session.series))

    def add_regressor(self, option: str) -> None:
        open_dialog(RegressorDialog(self, self.session, self.exporter, self._pool, option))

    def calibrate(self) -> None:
        session = self.session
        try:
            calibrated_tests(session.settings)
        except InputError:
            advice = (
                "Only resampled rule-of-thumb tests use a calibration; set Window to Automatic "
                "or the rule of thumb, and Resampling to anything but χ²."
            )
            tell(self, "Nothing to calibrate", advice)
        else:
            session.scheduler.cancel(Stage.CALIBRATION)
            open_dialog(CalibrationDialog(self, self._pool, self.preferences, session))

    def open_lab(self) -> LabWindow:
        if self.lab is None:
            self.lab = LabWindow(self, self._pool, self.preferences, self.session)
            self.lab.sent.connect(self.files.open_source)
        # Building it and painting it would make one long turn of the event loop.
        QTimer.singleShot(5, self, self._show_lab)
        return self.lab

    def _show_lab(self) -> None:
        if self.lab and self.isVisible():
            _bring_up(self.lab)

    def open_help(self) -> HelpWindow:
        self.help = self.help or HelpWindow()
        _bring_up(self.help)
        return self.help

    def reset_preferences(self) -> None:
        self.preferences.reset()
        self.appearance.apply()
        self.files.recent_changed.emit()
        self.showNormal()
        self._take_usual_size()
        self.docks.reset()
        self._follow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.docks.fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange and self.isVisible():
            self.docks.fit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.source() is None and (event.mimeData().hasUrls() or event.mimeData().hasText()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_content(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._finish_typing()
        exporters = (window.exporter for window in (self, self.lab) if window)
        if busy := next((exporter for exporter in exporters if exporter.busy), None):
            event.ignore()
            self.session.said.emit("The window will close once the file is saved.")
            busy.when_done(self.close)
            return
        if self.lab:
            # What it has simulated so far joins the project, and is asked about with the rest.
            self.lab.runner.cancel()
        if self.session.is_modified and not self._may_close:
            event.ignore()
            self.files.when_nothing_is_lost(self.close_without_asking)
            return
        self.job_bar.cancel()
        for window in filter(None, (self.lab, self.help)):
            window.close()
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        self.preferences.set_layout("window", self.saveGeometry())
        if self.session.project.items:
            self.preferences.set_layout("docks", self.docks.state)
        self.files.recovery.discard()
        self.preferences.flush()

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()


def _bring_up(window: QWidget) -> None:
    window.show()
    window.raise_()
    window.activateWindow()
