import gc
import itertools
import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QLocale, QObject, QPoint, Qt
from PySide6.QtGui import QStandardItem
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QSpinBox,
)
from shiboken6 import getAllValidWrappers

from core.analysis.run import analyse
from core.document.columns import columns_of, row_texts
from core.document.page import Step
from core.engine.catalogue import STANDARD, Method, Rule
from core.engine.settings import SETTINGS, Settings
from core.forecasting.choice import FORECAST_OPTIONS
from core.model.choice import MODEL_OPTIONS
from core.presentation.results_table import results_table
from resources import ROOT
from tests.helpers import CHANGED, noise, write_csv
from tvgui import scheduler
from tvgui.dialogs.crash import CrashDialog, _Reporter
from tvgui.dialogs.report import ReportDialog
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView
from tvgui.workers import Runner

ENDLESS = 999_999


def expected_cells(series, settings):
    table = results_table(analyse(series, settings)).for_a_page
    columns = columns_of(table)
    return [[text.strip() for text in row_texts(row, columns)] for row in table.rows]


def test_one_click_on_an_example_gives_plots_a_table_and_a_verdict(user):
    user.qtbot.mouseClick(user.window.welcome.examples[1], Qt.MouseButton.LeftButton)
    user.settle()
    assert user.cells() == expected_cells(user.session.series, user.session.settings)
    assert "The variance changed" in user.view.answer.headline.words
    assert "1959-01 to 2012-09" in user.view.answer.subject.words
    assert len(user.view.variance.canvas.plots) == 2


def test_changing_settings_recomputes(user, data):
    user.open(data)
    dock = user.window.settings
    user.type(user.setting("lags"), "2, 4")
    user.type(user.setting("start"), "1995")
    user.type(user.setting("level"), "10")
    user.choose(dock.rule, Rule.CV)
    user.choose(dock.method, Method.CHI2)
    user.settle()
    ours = ("diagnosis", "clustering", "leverage")
    tests = (*ours, "lb-cv-mc", "lm-cv-chi2", "lb-cv-chi2", *STANDARD)
    settings = Settings(lags=(2, 4), start="1995", level=0.1, tests=tests)
    assert user.cells() == expected_cells(user.session.series, settings)


def test_gamma_takes_a_decimal_comma_and_follows_its_slider(user, data):
    user.open(data)
    gamma = user.window.settings.gamma
    QLocale.setDefault(QLocale("de_DE"))
    try:
        user.type(gamma.entry, "0,05")
        assert (user.session.settings.gamma, gamma.entry.text()) == (0.05, "0,05")
    finally:
        QLocale.setDefault(QLocale.c())
    gamma.slider.setValue(-20)
    user.settle()
    assert user.session.current.result("lm-rule-boot").gamma == 0.1


def test_presets_and_reset(user, data):
    user.open(data)
    paper, residuals, reset = user.window.settings.presets.menu().actions()
    paper.trigger()
    assert user.session.settings == Settings(
        intercept=False, seasonal=False, calendar=False, raw_units=True, decide_by="lb-cv-mc"
    )
    reset.trigger()
    residuals.trigger()
    assert user.session.settings == Settings(
        intercept=False, seasonal=False, calendar=False, transform="none", ar_order=0
    )


def test_a_mistyped_setting_is_explained_and_changes_nothing(user, data):
    user.open(data)
    user.type(user.setting("lags"), "three")
    assert "Lags m cannot be “three”" in user.window.settings.error.text()
    assert user.session.current.settings == Settings()


def test_a_failure_keeps_the_last_results_but_not_as_current(user, data):
    user.open(data)
    before = user.cells()
    user.choose(user.setting("transform"), "log")
    user.settle()
    assert "needs positive values" in user.view.answer.error.text()
    assert user.cells() == before
    assert not user.view.results.grid.isEnabled()
    assert not user.entries["Report…"].isEnabled()
    assert user.view.variance.current is None
    user.choose(user.setting("transform"), "auto")
    assert user.view.results.current


def test_another_series_never_shows_the_results_of_the_last(user, data):
    user.open(data)
    user.qtbot.keyClick(user.window.project.tree, Qt.Key.Key_End)
    user.settle()
    assert "constant" in user.view.answer.error.text()
    assert (user.view.table, user.view.answer.headline.words) == (None, "")
    assert user.view.variance.figure.title == "flat"


def test_a_long_job_waits_for_run_fills_the_table_and_can_be_cancelled(user, data):
    user.open(data)
    user.setting("draws").setValue(ENDLESS)
    assert not user.session.is_working
    user.window.settings.run.click()
    user.wait(
        lambda: user.session.analysis.settings.draws == ENDLESS and user.session.analysis.results
    )
    user.wait(lambda: user.cells()[0][2] == "…")
    assert user.view.results.current is None
    user.window.job_bar.cancel_button.click()
    assert not user.session.is_working
    assert "earlier settings" in user.view.answer.state.text()


def test_a_superseded_job_is_never_heard_from(user, data):
    user.open(data)
    seen = []
    before = user.session.analysis
    user.session.changed.connect(lambda: seen.append(user.session.analysis.settings.seed))
    for seed in range(2, 8):
        user.session.change(seed=seed)
        user.session.run()
    user.settle()
    assert set(seen) == {before.settings.seed, 7}


def test_garbage_is_never_collected_on_a_worker(user, pool):
    threads, runner = [], Runner(pool)
    gc.callbacks.append(lambda *_: threads.append(threading.current_thread()))
    try:
        runner.start(lambda _: [[] for _ in range(50_000)])
        user.wait(lambda: threads and not runner.busy)
    finally:
        gc.callbacks.pop()
    assert set(threads) == {threading.main_thread()}


def test_no_wrapper_outlives_a_cleared_table(user, data):
    """PySide crashes on the next object that is given such a wrapper's address."""

    def items():
        return {id(one) for one in getAllValidWrappers() if isinstance(one, QStandardItem)}

    before = items()
    user.open(data)
    assert items() - before
    for table in user.window.findChildren(TableView):
        table.clear()
    assert not items() - before


def test_no_part_flashes_up_as_a_window_of_its_own(qapp, request, data):
    shown = set()

    class Watcher(QObject):
        def eventFilter(self, widget, event):
            if event.type() == QEvent.Type.Show and widget.isWidgetType() and widget.isWindow():
                shown.add(type(widget))
            return False

    qapp.installEventFilter(watcher := Watcher())
    try:
        user = request.getfixturevalue("user")
        user.open(data)
        windows = user.window, user.window.open_lab(), user.window.open_help()
        user.wait(user.window.lab.isVisible)
    finally:
        qapp.removeEventFilter(watcher)
    assert shown == set(map(type, windows))


def test_a_bug_in_a_job_reaches_the_crash_dialog(user, data, monkeypatch, qapp):
    user.open(data)
    monkeypatch.setattr(scheduler, "conclude", lambda *_, **__: 1 / 0)
    with user.qtbot.captureExceptions() as errors:
        user.session.run()
        user.wait(lambda: errors)
    assert not user.session.is_working
    _Reporter()(*errors[0])
    dialog = next(w for w in qapp.topLevelWidgets() if isinstance(w, CrashDialog))
    dialog.findChild(QPushButton).click()
    dialog.accept()
    assert "ZeroDivisionError" in qapp.clipboard().text()


def test_closing_mid_run_exits_cleanly(data, tmp_path):
    script = f"""
import sys
from PySide6.QtWidgets import QApplication
from tvgui import launch

class Hasty(launch.MainWindow):
    def show(self):
        super().show()
        self.session.scheduler.changed.connect(self.leave)

    def leave(self):
        session = self.session
        if session.current:
            session.change(True, draws={ENDLESS})
        elif session.settings.draws == session.analysis.settings.draws == {ENDLESS}:
            session.scheduler.changed.disconnect(self.leave)
            self.open_lab().run()
            self.close_without_asking()

launch.MainWindow = Hasty
launch.Preferences = lambda real=launch.Preferences: real(sys.argv[2])
launch.report_unexpected_errors = lambda: None
launch.launch(sys.argv[1:2])
"""
    command = [sys.executable, "-c", script, os.fspath(data), os.fspath(tmp_path / "p.ini")]
    done = subprocess.run(command, cwd=ROOT.parent, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr


def test_a_warning_carries_its_fix(user):
    user.window.welcome.examples[1].click()
    user.settle()
    user.session.change(True, decide_by="lm-standard")
    user.settle()
    warnings = user.session.current.warnings
    (first,) = user.view.answer.notices
    user.follow(first, first.pieces[-1].text)
    labels = user.view.answer.notices
    assert len(labels) == len(warnings) > 1
    user.follow(next(one for one in labels if "dummies" in one.text()), "Add seasonal dummies")
    user.settle()
    assert user.session.current.settings.seasonal


def test_a_detail_costs_nothing_until_it_is_opened_and_then_follows_the_settings(user, tmp_path):
    user.open(write_csv(tmp_path / "spiked.csv", a=np.where(np.arange(240) == 99, 30, noise())))
    keys = [detail.key for detail in user.view.page.details]
    assert len(keys) >= 8
    assert len(user.view.findChildren(FigureView) + user.view.findChildren(TableView)) == 2
    cards = list(map(user.unfold, keys[:8]))
    views = [next(view for view in card.views if hasattr(view, "current")) for card in cards]
    assert all(view.current for view in views)
    user.session.change(seed=2)
    assert not any(view.current for view in views)
    user.settle()
    assert all(view.current for view in views)


def test_a_selected_row_does_not_move_while_its_table_is_replaced(user, data):
    """Each move would show the page anew, in the midst of clearing it."""
    user.open(data)
    results, moves = user.view.results, []
    results.grid.setCurrentIndex(results.model.index(0, 3))
    assert results.pointed_at == ("diagnosis", 3)
    results.moved.connect(lambda: moves.append(results.pointed_at))
    user.session.change(lags=(2,))
    user.settle()
    assert (moves, results.pointed_at) == ([], ("", 0))
    assert user.cells() == expected_cells(user.session.series, user.session.settings)


def test_why_opens_the_reasoning_and_brings_it_into_view(user, data):
    user.open(data)
    user.follow(user.view.answer.replies[1], "Why?")
    card = user.view.details["reasoning"]
    user.wait(lambda: len(card.views) > 3 and not card.views[1].visibleRegion().isEmpty())
    assert "The diagnostic test fits" in card.views[0].words


def test_the_plot_has_patilea_and_raissis_estimate_and_follows_gamma_and_the_cursor(user, data):
    def drawn():
        line = user.view.variance.figure.panels[1].layers[0]
        (fit,) = (fit for fit in user.session.current.fits if np.allclose(fit.variance, line.y**2))
        return line.label, fit.window

    def window_of(test):
        return user.session.current.result(test).window

    user.open(write_csv(data, a=noise() * np.linspace(1, 6, 240)))
    theirs = "Patilea and Raïssi’s estimate"
    assert drawn() == (theirs, window_of("lb-cv-mc"))
    assert theirs in [text for text, _, _ in user.view.variance.canvas.plots[1].names.placed]
    user.session.change(gamma=0.03)
    user.settle()
    assert drawn() == (theirs, window_of("lm-rule-boot"))
    row = [cells[0] for cells in user.cells()].index("Clustering test")
    user.view.results.grid.setCurrentIndex(user.view.results.model.index(row, 0))
    user.wait(lambda: drawn() == ("Kernel estimate", window_of("clustering")))


def test_a_window_picked_on_the_sensitivity_plot_makes_a_new_analysis_that_says_so(user, data):
    user.open(data)
    first = user.session.item
    user.session.scheduler.cancel()
    canvas = user.unfold("window").view(FigureView).canvas
    user.qtbot.wait(50)
    user.qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=canvas.rect().center())
    assert user.session.item.asked == Settings()
    user.pick("Try a window of")
    assert user.session.current.verdict.test == "clustering-fixed"
    assert 10 < user.session.current.fits[0].window < 40
    assert "chosen by hand" in user.view.answer.headline.words
    assert user.window.settings.rule.value is Rule.FIXED
    user.menu("Undo")
    assert user.session.current is first.current


def test_the_time_plots_zoom_together_and_read_out(user, data):
    user.open(data)
    view = user.view.variance
    upper, lower = view.canvas.plots
    whole = upper.viewRange()[0]
    user.qtbot.keyClick(view.canvas, Qt.Key.Key_Up)
    assert whole != upper.viewRange()[0] == lower.viewRange()[0]
    wobble = itertools.cycle((0, 1))

    def reads_out():
        # One move alone may come before the layout, or within pyqtgraph's limit on their rate.
        point = QPoint(view.canvas.width() // 2 + next(wobble), 50)
        user.qtbot.mouseMove(view.canvas.viewport(), point)
        return "Residual" in view.read_out.text()

    user.wait(reads_out)


def test_every_control_is_named_and_explained(user, data):
    user.open(data)
    kinds = (QAbstractButton, QAbstractSlider, QComboBox, QSpinBox, QLineEdit)
    user.menu("Report…")
    lab = user.window.open_lab()
    panels = (user.window.settings, user.window.project, user.pages, user.dialog(ReportDialog), lab)
    controls = [c for panel in panels for kind in kinds for c in panel.findChildren(kind)]
    reachable = [
        c
        for c in controls
        if c.focusPolicy() & Qt.FocusPolicy.TabFocus and not isinstance(c.parent(), kinds)
    ]
    assert len(reachable) > 35
    assert [c for c in reachable if not (c.accessibleName() and c.toolTip())] == []


def test_each_underlined_letter_reaches_its_setting(user, data):
    user.open(data)
    buddies = [
        label.buddy() for label in user.window.settings.findChildren(QLabel) if label.buddy()
    ]
    assert len(buddies) > 10
    assert all(buddy.focusPolicy() != Qt.FocusPolicy.NoFocus for buddy in buddies)


def test_no_control_moves_when_a_warning_or_an_error_appears(user, data):
    def places():
        user.qtbot.wait(30)
        parts = (user.window.steps, user.pages, user.setting("lags"), user.window.toolbar.report)
        return [part.mapTo(user.window, QPoint()) for part in parts]

    user.window.resize(1358, 732)
    user.open(data)
    before = places()
    assert not user.session.current.warnings
    user.window.welcome.examples[1].click()
    user.settle()
    assert user.view.answer.notices[0].words.startswith("Warning")
    assert places() == before
    user.session.change(lags=(400,))
    user.settle()
    assert user.session.error
    assert places() == before


def test_a_file_opens_on_tests_and_the_dock_has_the_settings_of_the_step(user, data):
    def listed():
        return {name for name, w in user.window.settings.form.widgets.items() if w.isVisible()}

    user.open(data)
    sample, variance = (
        {"transform", "start", "end", "country"},
        {"dynamics", "errors", "scale", "variance_regressor"},
    )
    assert user.pages.front is user.view
    assert listed() == {*sample, "ar_order", "lags", "level", "gamma"}
    assert user.window.settings.method.isVisible()
    for step, names in (
        (Step.DATA, sample),
        (Step.MODEL, {*sample, "ar_order", *variance}),
        (Step.FORECAST, {*sample, "horizon", "method", "backtest_from"}),
    ):
        assert user.go_to(step).step is step
        assert listed() == names
    user.select("data.csv")
    assert [user.window.steps.isTabEnabled(k) for k in range(4)] == [True, False, False, False]
    user.window.welcome.examples[1].click()
    user.settle()
    assert user.pages.front is user.view


def test_presentation_mode_hides_the_docks_and_brings_back_those_that_were_there(user, data):
    user.open(data)
    docks = user.window.docks.both
    docks[0].close()
    user.menu("Presentation mode")
    assert [dock.isVisible() for dock in docks] == [False, False]
    user.menu("Presentation mode")
    assert [dock.isVisible() for dock in docks] == [False, True]


def test_it_fits_a_small_laptop(user, data):
    user.open(data)
    for window in (user.window, user.window.open_lab()):
        assert window.minimumSizeHint().width() < 1_100
        assert window.minimumSizeHint().height() < 600


def test_each_setting_shows_in_its_control_and_comes_back_from_it(user, data):
    user.open(data)
    settings = Settings(**{**CHANGED, "decide_by": "lm-standard"})
    user.session.set_settings(settings)
    shown = user.window.settings.form.values()
    assert shown.keys() == (SETTINGS | MODEL_OPTIONS | FORECAST_OPTIONS).keys() - {
        "tests",
        "replaced",
        "keep",
        "lockdowns",
        "gammas",
        "calibrated",
        "calibrate",
    }
    chosen = vars(settings) | vars(user.session.item.choice) | {"gamma": None}
    chosen |= {"arch_lags": 1, "garch_lags": 1} | vars(user.session.item.forecast_choice)
    assert shown == {name: chosen[name] for name in shown}


@pytest.mark.parametrize(
    ("name", "text", "remedy"),
    [
        ("level", "60", "up to 50, such as 5"),
        ("level", "", "empty"),
        ("start", "May", "1959Q1"),
        ("start", "Jan 2100", "holds no values"),
    ],
)
def test_a_refused_entry_speaks_in_the_docks_terms(user, data, name, text, remedy):
    user.open(data)
    user.setting(name).setText(text)
    user.setting(name).entered.emit()
    form = user.window.settings.form
    assert remedy in form.error.text()
    assert form.row_of(form.error) == form.row_of(user.setting(name)) + 1
    assert user.session.settings == Settings()
