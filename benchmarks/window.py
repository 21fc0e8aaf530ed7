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
from core.examples import EXAMPLES
from core.presentation.analysis_report import analysis_report
from core.studies.designs import Design
from tvgui.studies.calibration import CalibrationDialog

_UNTIL_PAINTED = """
import os, main
main._one_thread_for_each_worker()
from tvgui import launch
launch.MainWindow.paintEvent = lambda *_: os._exit(0)
launch.launch(None)
"""


def report(name, *measurements):
    seconds, stalls = np.transpose(measurements)
    print_row(name, f"{np.median(seconds):.2f}", f"{1000 * stalls.max():.0f}")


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
    report("Calibrate γ in the background", driver.wait(lambda: not session.background.busy))
    afresh = (partial(session.change, start=f"1959-{month:02}") for month in range(2, 9))
    report("A new sample, n ≈ 635", *(driver.wait(driver.is_idle, change) for change in afresh))
    session.change(start="1959-01")
    driver.wait(driver.is_idle)
    changes = (
        partial(session.change, gamma=gamma) for gamma in np.linspace(0.02, 0.3, 15).tolist()
    )
    report("Change γ, n = 635", *(driver.wait(driver.is_idle, change) for change in changes))
    tabs = (
        partial(window.plots.setCurrentIndex, tab) for tab in (*range(1, window.plots.count()), 0)
    )
    report("Open each tab", *(driver.wait(driver.is_idle, tab) for tab in tabs))
    save = partial(window.exporter.write_report, partial(analysis_report, session.project))
    report("Save a PDF report", driver.wait(driver.is_idle, partial(save, driver.folder / "a.pdf")))
    window.calibrate()
    dialog = window.findChild(CalibrationDialog)
    report("Calibrate both tests", driver.wait(dialog.apply.isEnabled))
    dialog.reject()
    lab = window.open_lab()
    driver.pause(0.3)
    lab.controls.form.widgets["replications"].setValue(300)
    report("Run the lab, 300 replications", driver.wait(lambda: not lab.runner.busy, lab.run))
    lab.close()
    report("Cancel, n = 635", cancelling(driver))


def on_a_long_series(driver):
    path = driver.folder / "long.txt"
    np.savetxt(path, Design(ar=0.5, n=100_000).path(np.random.default_rng(0)))
    report("Open and analyse n = 100,000", driver.open(path))
    plot = driver.window.plots.variance.canvas.plots[0]
    zooms = (partial(plot.setXRange, 1_000 * step, 100_000 - 2_000 * step) for step in range(30))
    report("Zoom its plot", *(driver.wait(lambda: True, zoom) for zoom in zooms))
    report("Cancel, n = 100,000", cancelling(driver))


def main(many=None):
    first = timed(lambda: subprocess.run([sys.executable, "-c", _UNTIL_PAINTED], check=True), 5)
    print_header("Action", "s", "Longest stall, ms")
    print_row("First window", f"{first:.2f}", "")
    driver = Driver()
    on_an_example(driver)
    on_a_long_series(driver)
    if many:
        report("Open the file of many series", driver.open(many))
        driver.window.test_many()
        report(
            f"Test all {len(driver.session.dataset.series)}",
            driver.wait(lambda: driver.window.batch.batch),
        )
    driver.leave()


if __name__ == "__main__":
    main(*sys.argv[1:])
