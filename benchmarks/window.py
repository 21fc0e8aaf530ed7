"""How quickly the window answers. Run it on a screen, real or virtual.

python -m benchmarks.window [a file of many series]
"""

import subprocess
import sys
import time
from functools import partial

import numpy as np

from benchmarks.common import print_header, print_row, timed
from benchmarks.driver import Driver
from core.document.page import Step
from core.examples import EXAMPLES
from core.presentation.batch_page import batch_page
from core.project.report import report_on
from core.stats.break_test import break_test
from core.studies.designs import Design
from tvgui.deriving.dialog import SeriesDialog
from tvgui.dialogs.report import ReportDialog
from tvgui.panels.values import ValuesDialog
from tvgui.studies.calibration import CalibrationDialog

_UNTIL_PAINTED = """
import os, main
main._one_thread_for_each_worker()
from tvgui import launch
launch.MainWindow.paintEvent = lambda *_: os._exit(0)
launch.launch()
"""


def report(name, *measurements):
    seconds, *longest = np.transpose(measurements)
    print_row(name, f"{np.median(seconds):.2f}", *(f"{1000 * one.max():.0f}" for one in longest))


def cancelling(driver):
    """Until the workers have stopped using the processor, not just until the window says so."""
    driver.session.change(True, draws=99_999)
    driver.pause(2)
    samples = [(time.perf_counter(), time.process_time())]

    def is_quiet():
        now, used = time.perf_counter(), time.process_time()
        if now - samples[-1][0] < 0.02:
            return False
        samples.append((now, used))
        return used - samples[-2][1] < 0.4 * (now - samples[-2][0])

    return driver.wait(is_quiet, driver.window.job_bar.cancel)


def on_an_example(driver):
    window, session = driver.window, driver.session
    report(
        "Open an example",
        driver.wait(driver.is_idle, partial(window.files.open_example, EXAMPLES[0])),
    )
    report("Calibrate γ in the background", driver.wait(lambda: not session.scheduler.busy))
    afresh = (partial(session.change, start=f"1959-{month:02}") for month in range(2, 9))
    report("A new sample, n ≈ 635", *(driver.wait(driver.is_idle, change) for change in afresh))
    session.change(start="1959-01")
    driver.wait(driver.is_idle)
    changes = (
        partial(session.change, gamma=gamma) for gamma in np.linspace(0.02, 0.3, 15).tolist()
    )
    report("Change γ, n = 635", *(driver.wait(driver.is_idle, change) for change in changes))
    steps, details = [], []
    for step in (Step.DATA, Step.MODEL, Step.FORECAST, Step.TESTS):
        steps.append(driver.wait(driver.is_idle, partial(session.go_to, step)))
        page = window.pages.front
        for detail in page.page.details:
            details.append(driver.wait(driver.is_idle, partial(page.open_detail, detail.key)))
            details.append(driver.wait(driver.is_idle, page.details[detail.key].fold.click))
    report("Open each step", *steps)
    report("Open and fold each card", *details)
    bar = window.pages.front.verticalScrollBar()
    scrolls = (partial(bar.setValue, top) for top in (*range(0, bar.maximum(), 40), 0))
    report("Scroll the page", *(driver.wait(lambda: True, scroll) for scroll in scrolls))
    report("Open the report’s dialog", driver.wait(lambda: True, window.reports.ask))
    window.findChild(ReportDialog).reject()
    window.calibrate()
    dialog = window.findChild(CalibrationDialog)
    report("Calibrate both tests", driver.wait(dialog.apply.isEnabled))
    dialog.reject()
    report("Open the lab", driver.wait(lambda: True, window.open_lab), driver.pause(0.3))
    lab = window.lab
    report("Run the lab’s lesson", driver.wait(lambda: not lab.runner.busy, lab.run))
    lab.close()
    report("Cancel, n = 635", cancelling(driver))


def with_the_data(driver):
    window, session = driver.window, driver.session
    data = driver.wait(driver.is_idle, partial(session.go_to, Step.DATA))
    report("Open their Data step", data)
    opening = driver.wait(lambda: True, window.new_series)
    dialog = window.findChild(SeriesDialog)
    formulas = ("Close", "log(Close)", "monthly(Close, last)", "100 * diff(log(Close))")
    typed = [
        driver.wait(
            lambda: dialog.series and not dialog.preview.is_drawing,
            partial(dialog.formula.write, formula),
        )
        for formula in formulas
    ]
    report("Open New series, and preview a formula", opening, *typed)
    report("Add that series", driver.wait(driver.is_idle, dialog.add.click))
    session.undo()
    driver.wait(driver.is_idle, partial(session.go_to, Step.TESTS))


def with_the_models(driver):
    window, session = driver.window, driver.session

    def is_on_screen():
        return session.item.current_forecasts and not window.pages.front.is_busy

    forecast = driver.wait(is_on_screen, partial(session.go_to, Step.FORECAST))
    report("Open their Forecast step", forecast)
    report("Then their backtest", driver.wait(driver.is_idle))
    report("Open their Model step", driver.wait(driver.is_idle, partial(session.go_to, Step.MODEL)))
    comparison = driver.wait(driver.is_idle, partial(session.compare_models, True))
    report("Compare the usual models", comparison)


def in_the_grid(driver):
    window = driver.window
    data = driver.wait(driver.is_idle, partial(driver.session.go_to, Step.DATA))
    report("Open its Data step", data)
    opening = driver.wait(lambda: True, window.pages.data.show_values)
    dialog = window.findChild(ValuesDialog)
    bar = dialog.grid.verticalScrollBar()
    scrolls = [partial(bar.setValue, row) for row in range(0, 100_000, 5_000)]
    moves = [driver.wait(lambda: True, move) for move in (*scrolls, dialog.grid.selectAll)]
    report("Open and scroll its values", opening, *moves)
    dialog.reject()
    driver.wait(driver.is_idle, partial(driver.session.go_to, Step.TESTS))


def on_daily_prices(driver):
    window, session, path = driver.window, driver.session, driver.folder / "daily.csv"
    returns = Design(shape="break", alpha=0.08, beta=0.9, n=6_000).path(np.random.default_rng(0))
    days = np.busday_offset("2000-01-03", np.arange(6_000))
    rows = map("{},{:.4f}".format, days, 100 * np.exp(returns.cumsum() / 1_000))
    path.write_text("\n".join(["Date,Close", *rows]))
    report("Open and analyse 6,000 daily prices", driver.open(path))
    driver.wait(lambda: not session.scheduler.busy)

    def saving(suffix):
        build = partial(report_on, session.project, [session.item])
        save = partial(window.exporter.write_report, build, driver.folder / f"a.{suffix}")
        return driver.wait(driver.is_idle, save)

    report("Save their Word report, with the backtest still to do", saving("docx"))
    with_the_models(driver)
    report("Save their Word report", saving("docx"))
    report("Save their PDF report", saving("pdf"))
    daily = session.item
    with_the_data(driver)
    driver.wait(driver.is_idle, partial(window.files.open_example, EXAMPLES[1]))
    driver.wait(lambda: not session.scheduler.busy)
    back = (partial(session.select, item) for item in [daily, session.item] * 5)
    report("Go back to a finished analysis", *(driver.wait(lambda: True, go) for go in back))


def seconds_for_the_breaks(batch):
    """At most what their study adds, since the page has more than that."""
    analyses = filter(None, (entry.analysis for entry in batch.entries))
    residuals = [one.engine.without_caches().ols.residuals for one in analyses]
    return timed(lambda: (list(map(break_test, residuals)), batch_page(batch, "")), 5)


def on_many_series(driver, many):
    window, path = driver.window, driver.folder / "many.tvarch"
    report("Open the file of many series", driver.open(many))
    count = len(driver.session.dataset.series)
    report(f"Test all {count}", driver.wait(driver.is_idle, window.project.test_all))
    study = seconds_for_the_breaks(driver.session.selected.batch)
    print_row("Of that, the tests for a break and the whole page", f"{study:.2f}", "", "")
    build = partial(report_on, driver.session.project, [driver.session.selected])
    for name, suffix in (("Word", "docx"), ("PDF", "pdf")):
        save = partial(window.exporter.write_report, build, driver.folder / f"many.{suffix}")
        report(f"Save its {name} report", driver.wait(driver.is_idle, save))
    report("Save that project", driver.wait(driver.is_idle, partial(window.files.save_to, path)))
    report("Open it again", driver.open(path))


def on_a_long_series(driver):
    path = driver.folder / "long.txt"
    np.savetxt(path, Design(ar=0.5, n=100_000).path(np.random.default_rng(0)))
    report("Open and analyse n = 100,000", driver.open(path))
    plot = driver.window.pages.tests.variance.canvas.plots[0]
    zooms = (partial(plot.setXRange, 1_000 * step, 100_000 - 2_000 * step) for step in range(30))
    report("Zoom its plot", *(driver.wait(lambda: True, zoom) for zoom in zooms))
    in_the_grid(driver)
    report("Cancel, n = 100,000", cancelling(driver))


def main(many=None):
    first = timed(lambda: subprocess.run([sys.executable, "-c", _UNTIL_PAINTED], check=True), 5)
    print_header("Action", "s", "Longest stall, ms", "Most work in one turn, ms")
    print_row("First window", f"{first:.2f}", "", "")
    driver = Driver()
    report("Load the libraries", driver.loading)
    on_an_example(driver)
    on_daily_prices(driver)
    if many:
        on_many_series(driver, many)
    on_a_long_series(driver)
    driver.leave()


if __name__ == "__main__":
    main(*sys.argv[1:])
