"""The main window's menus, and the one place that decides what is enabled."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from core.analysis.settings import Settings
from core.examples import EXAMPLES
from core.presentation.analysis_report import analysis_report
from core.presentation.analysis_tables import series_table
from tvgui.controls import without_mnemonic
from tvgui.dialogs.help import AboutDialog
from tvgui.dialogs.prompts import open_dialog
from tvgui.preferences import SCHEMES

if TYPE_CHECKING:
    from tvgui.main_window import MainWindow

Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.actions: dict[str, QAction] = {}
        self._conditions: dict[QAction, Callable[[], object]] = {}
        for title, fill in (
            ("&File", self._file),
            ("&Analysis", self._analysis),
            ("&View", self._view),
            ("&Help", self._help),
        ):
            menu = window.menuBar().addMenu(title)
            fill(menu)
            menu.aboutToShow.connect(self.refresh)
        for signal in (
            window.session.changed,
            window.plots.currentChanged,
            window.plots.runner.succeeded,
        ):
            signal.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))

    def _add(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        shortcut: Key | str = "",
        when: Callable[[], object] | None = None,
    ) -> QAction:
        action = self.actions[text.replace("&", "")] = menu.addAction(text)
        action.setShortcut(QKeySequence(shortcut))
        action.triggered.connect(lambda: act())
        if when:
            self._conditions[action] = when
        return action

    def _has_data(self) -> object:
        return self._window.session.series

    def _has_result(self) -> object:
        return self._window.session.current

    def _file(self, menu: QMenu) -> None:
        window, files, add = self._window, self._window.files, partial(self._add, menu)
        add("&Open…", files.choose, Key.Open)
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        examples = menu.addMenu("Open an &example")
        for example in EXAMPLES:
            self._add(examples, example.title, partial(files.open_example, example))
        add("&Paste cells", files.paste, Key.Paste)
        add("&How it was read…", files.review, "Ctrl+I", self._has_data)
        menu.addSeparator()
        add("&Save project", files.save, Key.Save, self._has_data)
        add("Save project &as…", files.save_as, "Ctrl+Shift+S", self._has_data)
        menu.addSeparator()
        add("Save repor&t…", self._save_report, "Ctrl+P", self._has_result)
        add("&Copy results table", window.results.copy, "Ctrl+Shift+C", self._has_result)
        add("Save results ta&ble…", window.results.save, when=self._has_result)
        add("Cop&y plot", window.plots.copy, when=self._has_plot)
        add("Save p&lot…", window.plots.save, when=self._has_plot)
        add("E&xport residuals and variance…", self._save_series, when=self._has_result)
        menu.addSeparator()
        add("&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _has_plot(self) -> object:
        return (view := self._window.plots.view) and view.current

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._window.preferences.recent_files:
            menu.addAction(without_mnemonic(path), partial(self._window.files.open_path, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _save_report(self) -> None:
        if (project := self._window.session.project) and project.analysis:
            self._window.exporter.save_report(
                project.series.name, partial(analysis_report, project)
            )

    def _save_series(self) -> None:
        if analysis := self._window.session.current:
            self._window.exporter.save_data(
                f"{analysis.series.name} residuals", partial(series_table, analysis)
            )

    def _analysis(self, menu: QMenu) -> None:
        window, session, add = self._window, self._window.session, partial(self._add, menu)
        add("&Run", window.settings.finish_and_run, "Ctrl+R", self._has_data)
        add("Ca&ncel", window.job_bar.cancel, "Esc")
        add(
            "Reset settings to the &defaults",
            lambda: session.set_settings(Settings()),
            when=self._has_data,
        )
        menu.addSeparator()
        add("&Calibrate γ…", window.calibrate, "Ctrl+G", self._has_data)
        add(
            "&Test all series…",
            window.test_many,
            "Ctrl+T",
            lambda: session.dataset and len(session.dataset.series) > 1,
        )
        add(
            "&How do the tests do on data like mine?",
            window.simulate_like_mine,
            "Ctrl+Shift+L",
            self._has_result,
        )
        add("Simulation &lab…", window.open_lab, "Ctrl+L")

    def _view(self, menu: QMenu) -> None:
        window, add = self._window, partial(self._add, menu)
        larger = add("&Larger text", partial(window.appearance.resize_text, 1))
        larger.setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
        smaller = add("S&maller text", partial(window.appearance.resize_text, -1), "Ctrl+-")
        for action in (larger, smaller):
            action.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        colours = menu.addMenu("&Colours")
        group = QActionGroup(colours)
        for scheme in SCHEMES:
            action = self._add(
                colours, f"&{scheme.capitalize()}", partial(window.appearance.use_scheme, scheme)
            )
            action.setCheckable(True)
            group.addAction(action)
        colours.aboutToShow.connect(
            lambda: group.actions()[SCHEMES.index(window.preferences.scheme)].setChecked(True)
        )
        menu.addSeparator()
        for dock in window.docks:
            menu.addAction(dock.toggleViewAction())
            self._conditions[dock.toggleViewAction()] = self._has_data
        menu.addSeparator()
        add("&Reset layout and preferences", window.reset_preferences)

    def _help(self, menu: QMenu) -> None:
        window = self._window
        manual = self._add(menu, "&Manual", window.open_help, "F1")
        manual.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        about = self._add(menu, "&About", lambda: open_dialog(AboutDialog(window)))
        about.setMenuRole(QAction.MenuRole.AboutRole)
