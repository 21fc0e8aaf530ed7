"""Seeded random actions on the window. It fails on an exception or a stale result.

python -m benchmarks.monkey [actions] [seed] [more data files]
"""

import gc
import random
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QMessageBox, QPushButton

from benchmarks.driver import Driver
from core.analysis.run import analyse
from core.examples import EXAMPLES
from core.jobs import Job
from core.model.run import fit_model
from core.presentation.analysis_tables import results_table
from core.presentation.model_tables import estimates_table
from core.wording.sentences import verdict_lines
from resources import ROOT
from tvgui.controls import Choice, Count

TYPED = {
    "lags": ("1", "2, 6", "12", "0", "400", "x"),
    "start": ("", "1980", "1990Q2", "2030", "7"),
    "end": ("", "2005-06", "1900"),
    "level": ("5", "1", "10", "0,1"),
}


def actions(driver, rng, files):
    window, session, dock = driver.window, driver.session, driver.window.settings
    widgets = dock.form.widgets

    def choose(choice):
        choice.setCurrentIndex(rng.randrange(choice.count()))
        choice.chosen.emit()

    def type_in(name):
        entry = widgets[name]
        entry.setText(rng.choice(TYPED[name]))
        entry.entered.emit()

    def press_any(parent):
        buttons = [
            b for b in parent.findChildren(QPushButton) if b.isVisible() and "Save" not in b.text()
        ]
        if buttons:
            rng.choice(buttons).click()

    def in_the_lab():
        lab = window.open_lab()
        choose(rng.choice(lab.findChildren(Choice)))
        press_any(lab)
        lab.run()
        driver.pause(rng.random() / 2)
        lab.close()

    def on_the_model_page():
        page = window.plots.model
        window.plots.setCurrentWidget(page)
        page.tabs.setCurrentIndex(rng.randrange(page.tabs.count()))
        widget = rng.choice(list(page.editors.values())).widget
        if isinstance(widget, Choice):
            choose(widget)
        elif isinstance(widget, Count):
            widget.setValue(rng.randint(0, 4))
        else:
            widget.setText(rng.choice(TYPED["start"]))
            widget.entered.emit()

    def select_a_series():
        model = window.data.list.model()
        window.data.list.setCurrentIndex(model.index(rng.randrange(model.rowCount()), 0))

    def save_and_reopen():
        path = driver.folder / "work.tvarch"
        window.files.save_to(path, lambda: window.files.open_path(path))

    return [
        lambda: window.files.open_example(rng.choice(EXAMPLES)),
        lambda: window.files.open_path(rng.choice(files)),
        lambda: choose(rng.choice(dock.findChildren(Choice))),
        lambda: type_in(rng.choice(list(TYPED))),
        lambda: dock.gamma.slider.setValue(rng.randint(-60, 0)),
        lambda: widgets["ar_order"].setValue(rng.randint(-1, 14)),
        lambda: widgets["draws"].setValue(rng.choice((99, 199, 499))),
        lambda: rng.choice(dock.findChildren(QCheckBox)).click(),
        lambda: rng.choice(dock.presets.menu().actions()).trigger(),
        lambda: window.plots.setCurrentIndex(rng.randrange(window.plots.count())),
        lambda: window.results.grid.setCurrentIndex(
            window.results.model.index(rng.randrange(8), rng.randrange(5))
        ),
        lambda: window.plots.sensitivity.picked.emit(rng.uniform(2, 300)),
        lambda: window.appearance.use_scheme(rng.choice(("light", "dark"))),
        lambda: press_any(window.verdict),
        window.plots.log_scale.click,
        window.job_bar.cancel,
        window.calibrate,
        window.test_many,
        window.files.review,
        session.run,
        select_a_series,
        save_and_reopen,
        in_the_lab,
        *[on_the_model_page] * 3,
    ]


def dismiss_dialogs(window):
    for dialog in window.findChildren(QDialog):
        discard = [b for b in dialog.findChildren(QPushButton) if b.text() == "Don’t save"]
        discard[0].click() if discard and isinstance(dialog, QMessageBox) else dialog.reject()


def check_nothing_is_stale(driver, afresh):
    window, session = driver.window, driver.session
    table, current = window.results.current, session.current
    assert table is None or (current and table == results_table(current))
    assert current or not window.verdict.text.isEnabled()
    if estimates := window.plots.model.views["Estimates"].table.current:
        assert current
        chosen = current.series, current.settings, session.model
        assert not afresh or estimates == estimates_table(fit_model(*chosen, Job(), current))
    if current:
        assert (current.series, current.settings) == (session.series, session.settings)
        assert window.verdict.text.text() == verdict_lines(current)
        assert not afresh or analyse(session.series, session.settings).results == current.results


def resident_megabytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def main(count=600, seed=1, *more):
    errors, rng, driver = [], random.Random(int(seed)), Driver()
    sys.excepthook = lambda *error: (errors.append(error), sys.__excepthook__(*error))
    files = [*sorted((ROOT / "formats").iterdir())[:2], ROOT / "icon.png", *more]
    driver.open(EXAMPLES[0].path)
    choices = actions(driver, rng, files)
    for step in range(1, int(count) + 1):
        driver.wait(lambda: True, rng.choice(choices))
        driver.pause(rng.choice((0, 0.02, 0.1, 0.4)))
        dismiss_dialogs(driver.window)
        check_nothing_is_stale(driver, afresh=step % 10 == 0)
        if step % 100 == 0:
            widgets = len(QApplication.allWidgets())
            print(f"{step} actions: {resident_megabytes():.0f} MB, {widgets} widgets", flush=True)
    driver.leave(len(errors))


if __name__ == "__main__":
    main(*sys.argv[1:])
