"""`--self-test`: uses every part that is imported lazily, since freezing loses those."""

from __future__ import annotations

import math
import tempfile
import traceback
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from core.analysis.result import Diagnosis
from core.derived.deriving import derive
from core.derived.syntax import spelt
from core.document.page import Step
from core.engine.settings import Settings
from core.examples import EXAMPLES
from core.jobs import Job
from core.preparation.sample import sample_of
from core.presentation.analysis_report import dated_table
from core.project.report import report_on
from core.reading.read import read_file
from core.studies.calibration import FEWEST_REPLICATIONS, calibrate
from core.writers.catalogue import REPORT_FORMATS, TABLE_FORMATS, Format
from resources import ROOT
from tvgui.dialogs.help import AboutDialog
from tvgui.export.pictures import PICTURE_FORMATS
from tvgui.launch import Application
from tvgui.main_window import MainWindow
from tvgui.preferences import Preferences
from tvgui.self_test.loops import loop_trials
from tvgui.self_test.models import model_trials
from tvgui.self_test.trials import Trial, wait

Writer = Callable[[Path], object]

_GDP = next(example for example in EXAMPLES if example.file == "GDP.csv")
_WTI = next(example for example in EXAMPLES if example.file == "WTI.csv")
_OIL = replace(_WTI, changes={**_WTI.changes, "start": "2012"})
# What each file in resources/formats holds.
_SAMPLE = ("2000-01", "2003-04", [number % 7 + number / 4 for number in range(40)])


def self_test() -> NoReturn:
    """Print a line for each step, and exit with status 1 if any failed."""
    application, failures = Application(), 0
    with tempfile.TemporaryDirectory() as name:
        window = MainWindow(application.pool, Preferences(Path(name) / "preferences.ini"))
        window.show()
        for title, step in _steps(window, Path(name)):
            try:
                passed = bool(step())
            except Exception:
                traceback.print_exc()
                passed = False
            failures += not passed
            print(f"{'ok    ' if passed else 'FAILED'} {title}", flush=True)
        window.close_without_asking()
    print(f"{failures} failed." if failures else "All passed.")
    application.leave(int(failures > 0))


def _steps(window: MainWindow, folder: Path) -> Iterator[Trial]:
    session, exporter = window.session, window.exporter

    def opens(start: Callable[[], object]) -> object:
        before = session.dataset
        start()
        wait(lambda: not window.is_busy)
        return (
            session.dataset is not before and session.current and window.pages.tests.variance.canvas
        )

    def writes(name: str, signature: bytes, write: Writer) -> bool:
        write(path := folder / name)
        return wait(lambda: not exporter.busy) and path.read_bytes().startswith(signature)

    def each(kind: str, formats: Mapping[str, Format[Any]], write: Writer) -> Iterator[Trial]:
        for suffix, own in formats.items():
            yield f"write {kind}{suffix}", partial(writes, kind + suffix, own.signature, write)

    yield "open the window", lambda: wait(lambda: window.windowHandle().isExposed())
    yield from loop_trials()
    yield "analyse an example", partial(opens, partial(window.files.open_example, _GDP))
    yield "diagnose its changing variance", partial(_diagnoses, window)
    for path in sorted((ROOT / "formats").iterdir()):
        yield f"read {path.name}", partial(_reads, path)
    item, figure = session.item, window.pages.tests.variance.figure
    if not (item and item.current and figure):
        return
    yield "describe it, and derive a series", partial(_describes, window)
    yield "fit the model, with its break after 1984Q1", partial(_fits, window)
    session.go_to(Step.TESTS)
    yield "analyse the oil price", partial(opens, partial(window.files.open_example, _OIL))
    yield from model_trials(window)
    studies = [item, session.item] if session.item else [item]
    report, table = (
        partial(report_on, session.project, studies),
        partial(dated_table, item.analysed),
    )
    yield from each("report", REPORT_FORMATS, partial(exporter.write_report, report))
    yield from each("table", TABLE_FORMATS, partial(exporter.write_table, table))
    yield from each("plot", PICTURE_FORMATS, partial(exporter.write_figure, figure))
    yield "write a project", partial(writes, "project.tvarch", b"PK", window.files.save_to)
    yield (
        "reopen the project",
        partial(opens, partial(window.files.open_path, folder / "project.tvarch")),
    )
    yield (
        "calibrate",
        lambda: calibrate(item.series, item.settings, Job(), FEWEST_REPLICATIONS).curves,
    )
    yield "find Easter and a country’s holidays", _knows_the_calendar
    yield "simulate", partial(_simulates, window)
    yield "show the help", partial(_has_help, window)


def _reads(path: Path) -> bool:
    (series,) = read_file(path).series
    return (series.period(0), series.period(-1), series.values.tolist()) == _SAMPLE


def _knows_the_calendar() -> bool:
    """Each country and exchange is imported by its name, which a package cannot foresee."""
    (prices,) = read_file(ROOT / "examples" / "PPIACO.csv").series
    samples = (sample_of(prices, Settings(calendar=True, country=one)) for one in ("CN", "NYSE"))
    return all(
        one.adjustment and {"public-holidays", "easter"} <= set(one.adjustment.calendar_effects)
        for one in samples
    )


def _diagnoses(window: MainWindow) -> object:
    found = window.session.current
    return found and found.verdict and found.verdict.diagnosis is Diagnosis.CHANGING


def _describes(window: MainWindow) -> object:
    session, page = window.session, window.pages.data
    session.go_to(Step.DATA)
    has_tests = wait(lambda: page.page.answer.replies)
    assert session.series and session.dataset
    formula = f"annual({spelt(session.series.name)}, sum)"
    annual = derive("Annual", formula, session.project.scope, session.dataset)
    return has_tests and math.isclose(annual.values[0], session.series.values[:4].sum())


def _fits(window: MainWindow) -> object:
    page = window.pages.model
    window.session.go_to(Step.MODEL)
    has_a_plot = wait(lambda: page.plot and page.plot.current)
    return has_a_plot and "after 1984Q1" in page.answer.replies[0].words


def _simulates(window: MainWindow) -> object:
    lab = window.open_lab()
    lab.controls.form.widgets["replications"].setValue(5)
    lab.run()
    return wait(lambda: not lab.runner.busy) and lab.simulation


def _has_help(window: MainWindow) -> object:
    page = window.open_help().page
    has_picture = not page.loadResource(0, "pictures/overview.png").isNull()
    return has_picture and page.toPlainText() and AboutDialog(window).text.toPlainText()
