"""Seeded random actions on the window. It fails on an exception, a stale result, an undo that
does not restore the state, or a project that does not come back as it was saved.

python -m benchmarks.monkey [actions] [seed] [more data files]
"""

import gc
import random
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QMenu, QMessageBox, QPushButton

from benchmarks.driver import Driver
from core.analysis.run import analyse
from core.derived.deriving import remade
from core.document.page import Step
from core.document.table import Table
from core.errors import InputError
from core.examples import EXAMPLES
from core.jobs import Job
from core.model.choice import MODEL_OPTIONS
from core.model.run import fit_models
from core.presentation.analysis_json import analysis_document
from core.presentation.batch import batch_table
from core.presentation.model_estimates import estimates_table
from core.presentation.model_page import model_page
from core.presentation.results_table import results_table
from core.presentation.simulation import simulation_table
from core.project.file import open_project, project_bytes
from core.project.items import AnalysisItem, BatchItem, SimulationItem
from core.project.names import names
from core.project.report import report_on
from core.reading.dataset import ReadOptions, Source
from core.reading.read import read
from core.wording.sentences import headline
from core.writers.terminal import table_text
from resources import ROOT
from tvgui.controls import Choice, Count
from tvgui.deriving.dialog import SeriesDialog
from tvgui.dialogs.report import ReportDialog
from tvgui.views.figure_view import FigureView
from tvgui.views.prose import Link, Prose

TYPED = {
    "lags": ("1", "2, 6", "12", "0", "400", "x"),
    "start": ("", "1980", "1990Q2", "2030", "7"),
    "end": ("", "2005-06", "1900"),
    "level": ("5", "1", "10", "0,1"),
}
MENU = (
    *("Undo", "Undo", "Redo", "Duplicate", "Remove", "Remove", "Subsample…", "Test all series"),
    *("Run", "Cancel", "Calibrate γ…", "How it was read…", "Presentation mode"),
    *("Data", "Tests", "Tests", "Model", "Forecast", "Larger text", "Smaller text"),
)


def actions(driver, rng, files):
    window, session, dock = driver.window, driver.session, driver.window.settings
    widgets, view = dock.form.widgets, window.pages.tests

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
        lab.controls.form.widgets["replications"].setValue(3)
        lab.run()
        driver.pause(rng.random() / 2)
        lab.close()

    def on_the_model_page():
        session.go_to(rng.choice((Step.MODEL, Step.FORECAST)))
        widget = widgets[rng.choice(list(MODEL_OPTIONS))]
        if isinstance(widget, Choice):
            choose(widget)
        elif isinstance(widget, Count):
            widget.setValue(rng.randint(0, 4))
        elif isinstance(widget, Prose):
            change_the_regressors(widget)
        else:
            widget.setText(rng.choice((*TYPED["start"], "1", "1, 4")))
            widget.entered.emit()

    def change_the_regressors(listed):
        if session.configurable:
            rng.choice([piece for piece in listed.pieces if isinstance(piece, Link)]).act()
            for dialog in filter(QDialog.isVisible, window.findChildren(SeriesDialog)):
                fill_in(dialog)

    def change_the_models():
        if session.item:
            session.go_to(Step.MODEL)
            links = window.pages.model.links.pieces
            rng.choice([piece for piece in links if isinstance(piece, Link)]).act()

    def select_rows():
        tree = window.project.tree
        rows = tree.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive)
        first, *more = rng.sample(rows, min(len(rows), rng.choice((1, 1, 1, 2, 3))))
        tree.setCurrentItem(first, 0, tree.selectionModel().SelectionFlag.ClearAndSelect)
        for node in more:
            node.setSelected(True)

    def from_the_menu(text):
        (action,) = (
            a for a, item in window.menus.items.items() if item.text.replace("&", "") == text
        )
        return lambda: (window.menus.refresh(), action.trigger())

    def rename():
        if place := window.project.renamable:
            session.rename(place, rng.choice(("", "Mine", "<i>&x", "終値")))

    def drag():
        if session.current and view.variance.isVisible():
            view.variance.spanned.emit(*sorted(rng.sample(list(session.current.times), 2)))

    def open_a_row():
        table = window.pages.summary.table
        if table and table.isVisible() and table.model.rowCount():
            table.grid.activated.emit(table.model.index(rng.randrange(table.model.rowCount()), 0))

    def click_the_map():
        plot = window.pages.summary.plot
        if plot and plot.isVisible() and plot.figure and (shades := plot.figure.panels[-1].shades):
            plot.opened.emit(rng.choice(shades.keys))

    def derive_a_series():
        if not session.project.series:
            return
        is_derived = session.series and session.series.derivation
        (window.change_formula if is_derived and rng.random() < 0.4 else window.new_series)()
        (dialog,) = filter(QDialog.isVisible, window.findChildren(SeriesDialog))
        fill_in(dialog)

    def fill_in(dialog):
        for choice in dialog.findChildren(Choice):
            choose(choice)
        if rng.random() < 0.3:
            dialog.formula.insertPlainText(rng.choice((" + (", " * after(1990)", " ^ 2", "[")))
        driver.pause(rng.choice((0, 0.05, 0.2)))
        dialog.formula.entered.emit()
        driver.wait(
            lambda: not (dialog in window.findChildren(SeriesDialog) and dialog.runner.busy)
        )

    def correct_the_reading():
        if dataset := session.dataset:
            with suppress(InputError):
                options = ReadOptions(
                    last_row=rng.choice((None, 120)), date_column=rng.choice((None, None, 0))
                )
                session.reread(dataset, read(dataset.source, options))

    def fold_a_card():
        page = window.pages.front
        if page.page.details:
            card = page.details[rng.choice(page.page.details).key]
            card.fold.click()
            for plot in card.findChildren(FigureView)[:1]:
                plot.picked.emit(rng.uniform(2, 300))

    def follow_a_link():
        labels = [one for one in window.pages.front.findChildren(Prose) if one.isVisible()]
        pieces = [piece for label in labels if label.isEnabled() for piece in label.pieces]
        if links := [piece for piece in pieces if isinstance(piece, Link)]:
            rng.choice(links).act()

    def scroll_and_resize():
        window.resize(rng.choice((1016, 1358)), rng.choice((564, 732)))
        bar = window.pages.front.verticalScrollBar()
        bar.setValue(rng.randint(0, bar.maximum()))

    def write_a_report():
        if not (scopes := window.reports.scopes):
            return
        window.reports.ask()
        (dialog,) = filter(QDialog.isVisible, window.findChildren(ReportDialog))
        rng.choice(list(dialog.sections.values())).click()
        dialog.title.setText(rng.choice(("", "<b>R&D</b>", "終値")))
        dialog.notes.setPlainText(rng.choice(("", "One.\nTwo & <three>\x07")))
        dialog.reject()
        build = partial(report_on, session.project, rng.choice(list(scopes.values()))[:3])
        path = driver.folder / rng.choice(("a.pdf", "a.docx", "a.html"))
        window.exporter.write_report(build, path)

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
        lambda: view.results.grid.setCurrentIndex(
            view.results.model.index(rng.randrange(8), rng.randrange(8))
        ),
        dock.more.click,
        lambda: (view.results.grid.selectRow(rng.randrange(4)), type_in("lags")),
        lambda: window.appearance.use_scheme(rng.choice(("light", "dark"))),
        lambda: press_any(window.pages.summary),
        *map(from_the_menu, MENU),
        *[select_rows] * 4,
        *[on_the_model_page, fold_a_card, follow_a_link, open_a_row, drag] * 2,
        *[derive_a_series, change_the_models] * 3,
        lambda: change_the_regressors(widgets["mean_regressor"]),
        lambda: change_the_regressors(widgets["variance_regressor"]),
        click_the_map,
        correct_the_reading,
        scroll_and_resize,
        write_a_report,
        rename,
        save_and_reopen,
        in_the_lab,
    ]


def pick_from_menus(window, rng):
    for menu in window.findChildren(QMenu):
        if menu.isVisible():
            rng.choice(menu.actions()).trigger()
            menu.close()


def dismiss_dialogs(window):
    for dialog in window.findChildren(QDialog):
        discard = [
            b
            for b in dialog.findChildren(QPushButton)
            if b.text().startswith(("Don’t save", "Remove"))
        ]
        discard[0].click() if discard and isinstance(dialog, QMessageBox) else dialog.reject()


def check_nothing_is_stale(driver, afresh):
    window, session = driver.window, driver.session
    page, current = window.pages.front, session.current
    if session.item and page is window.pages.tests:
        results = page.results.current if page.results.isVisible() else None
        assert results is None or (current and results == results_table(current))
        is_shown_as_current = bool(page.page.answer.kind and page.answer.headline.isEnabled())
        assert is_shown_as_current or not current or session.is_working
        assert not is_shown_as_current or (
            current and page.answer.headline.words == headline(current)
        )
    elif page is window.pages.model and page.table and page.table.current:
        item = session.item
        assert current and item.current_model
        if afresh:
            chosen = current.series, current.settings, item.choices
            models = fit_models(*chosen, Job(), current, item.compares)
            cards = model_page(models.outcomes[item.shown], current, models).cards
            tables = (block for card in cards for block in card if isinstance(block, Table))
            assert page.table.current == next(tables)
    elif page is window.pages.data and page.table and page.table.current:
        assert page.answer.subject.words.startswith(session.series.label)
    for series in session.project.series.values() if afresh else ():
        if series.derivation:
            assert remade(series, session.project.scope).fingerprint == series.fingerprint
    if current:
        assert (current.series, current.settings) == (session.series, session.settings)
        assert not afresh or analyse(session.series, session.settings).results == current.results


def state(window):
    """The user's inputs, and the rows of the tree."""
    rows = window.project.tree.findItems(
        "", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive
    )
    project = window.session.project
    return project.work, project.report_plan, [row.text(0) for row in rows]


def check_undo(window, before, last_step):
    """Unless the action was itself an undo or a redo, or opened another project."""
    history, after = window.session.history, state(window)
    steps = list(history.done)
    new = steps[steps.index(last_step) + 1 :] if last_step in steps else []
    for _ in new:
        window.session.undo()
    assert not new or state(window) == before
    for _ in new:
        window.session.redo()
    assert state(window) == after
    return bool(new)


def contents(project):
    """All that a user could see of it."""
    found = [list(names(project).values()), list(map(project.items.index, project.selection))]
    found.append(project.report_plan)
    for item in project.items:
        if isinstance(item, AnalysisItem):
            found += [item.series.label, item.settings, item.choices, item.is_self_calibrated]
            found += [item.calibration and item.calibration.curves]
            found += [item.current and analysis_document(item.current)]
            found += [item.current_model and table_text(estimates_table(item.current_model))]
        elif isinstance(item, BatchItem):
            found += [item.settings, item.is_finished, batch_table(item.batch)]
        elif isinstance(item, SimulationItem):
            found.append(simulation_table(item.simulation))
        else:
            found += [(one.label, one.fingerprint, one.derivation) for one in item.dataset.series]
    return found


def check_saving(project):
    saved = Source("work.tvarch", project_bytes(project, Job()))
    assert contents(open_project(saved, Job())) == contents(project)


def resident_megabytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def main(count=600, seed=1, *more):
    errors, rng, driver = [], random.Random(int(seed)), Driver()
    sys.excepthook = lambda *error: (errors.append(error), sys.__excepthook__(*error))
    files = [*sorted((ROOT / "formats").iterdir())[:2], ROOT / "icon.png", *more]
    driver.open(EXAMPLES[0].path)
    choices = actions(driver, rng, files)
    window, session, undone = driver.window, driver.session, 0
    for step in range(1, int(count) + 1):
        before, last_step = state(window), next(reversed(session.history.done), None)
        to_redo = len(session.history.undone)
        driver.wait(lambda: True, rng.choice(choices))
        pick_from_menus(window, rng)
        driver.pause(rng.choice((0, 0.02, 0.1, 0.4)))
        driver.wait(lambda: not (window.files.runner.busy or window.exporter.busy))
        dismiss_dialogs(window)
        check_nothing_is_stale(driver, afresh=step % 10 == 0)
        if not to_redo and step % 2:
            undone += check_undo(window, before, last_step)
        if step % 10 == 5:
            check_saving(session.project)
        if step % 100 == 0:
            widgets, items = len(QApplication.allWidgets()), len(session.project.items)
            about = (
                f"{items} items, {undone} undone, {resident_megabytes():.0f} MB, {widgets} widgets"
            )
            print(f"{step} actions: {about}", flush=True)
    driver.leave(len(errors))


if __name__ == "__main__":
    main(*sys.argv[1:])
