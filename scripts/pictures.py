"""`python -m scripts.pictures` takes the manual's pictures of the real window, as it now is."""

from __future__ import annotations

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from PIL import Image, ImageOps
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from core.derived.syntax import spelt
from core.document.page import Step
from core.examples import EXAMPLES
from core.model.choice import PLAIN_GARCH
from core.project.project import Project
from tvgui.deriving.dialog import SeriesDialog
from tvgui.dialogs.report import ReportDialog
from tvgui.launch import Application, load_the_rest
from tvgui.main_window import MainWindow
from tvgui.manual import FOLDER
from tvgui.preferences import Preferences
from tvgui.scheduler import Stage


def _wait(is_busy: Callable[[], object]) -> None:
    """Until it has been idle for a second, since one job starts another after a pause."""
    loop, last = QEventLoop(), time.monotonic()
    while time.monotonic() < last + 1:
        QTimer.singleShot(50, loop.quit)
        loop.exec()
        last = time.monotonic() if is_busy() else last


def _scenes(window: MainWindow) -> Iterator[tuple[str, QWidget]]:
    session, view = window.session, window.pages.tests

    def settle() -> None:
        _wait(lambda: window.is_busy or session.scheduler.is_at(Stage.CALIBRATION))

    def start(file: str) -> None:
        session.open(Project())
        window.files.open_example(next(one for one in EXAMPLES if one.file == file))
        settle()

    def shot(name: str, width: int = 960, height: int = 700) -> tuple[str, QWidget]:
        """A narrow one is of the middle alone."""
        for dock in window.docks.both:
            dock.setVisible(width > 1000 and bool(session.project.items))
        window.resize(width, height)
        settle()
        return name, window if width > 1000 else window.centralWidget() or window

    yield shot("welcome", height=680)
    start("GDP.csv")
    yield shot("overview", 1366, 768)
    window.reports.ask()
    settle()
    (dialog,) = window.findChildren(ReportDialog)
    yield "report", dialog
    dialog.reject()
    session.go_to(Step.DATA)
    yield shot("data", height=900)
    session.go_to(Step.MODEL)
    yield shot("model", height=900)
    session.split("1984Q1")
    yield shot("side-by-side", 1100, 700)
    start("without-arch.csv")
    view.open_detail("correlogram")
    shot("")
    yield "correlogram", view.details["correlogram"]
    view.details["correlogram"].fold.click()
    start("PPIACO.csv")
    shot("")
    yield "warnings", view.answer
    session.change(True, transform="auto", start="1990", end=None, seasonal=None, calendar=None)
    session.go_to(Step.DATA)
    yield shot("preparation", height=1120)
    start("WTI.csv")
    session.change(True, start="2009", end="2018")
    yield shot("oil", height=760)
    session.change(True, start="2005", end="2018-10")
    session.go_to(Step.FORECAST)
    yield shot("forecast", height=720)
    yield "backtest", window.pages.forecast.card(2)
    session.go_to(Step.MODEL)
    session.choose_model(PLAIN_GARCH)
    for dynamics in ("gjr", "egarch"):
        session.add_model(PLAIN_GARCH.changed(dynamics=dynamics, errors="t"))
    yield shot("models", height=820)
    window.new_series()
    (formula,) = window.findChildren(SeriesDialog)
    formula.formula.write(
        f"monthly({spelt(next(iter(session.project.series.values())).name)}, last)"
    )
    settle()
    yield "new-series", formula
    formula.reject()
    start("US-economy.csv")
    window.project.test_all()
    session.change(True, end="2006Q4")
    yield shot("breaks", height=760)
    lab = window.open_lab()
    lab.resize(1100, 700)
    lab.run()
    _wait(lambda: lab.runner.busy)
    yield "lab", lab


def main(folder: Path) -> None:
    application = Application()
    with tempfile.TemporaryDirectory() as scratch:
        preferences = Preferences(Path(scratch, "preferences.ini"))
        preferences.scheme = "light"
        window = MainWindow(application.pool, preferences)
        window.show()
        loading = load_the_rest(window, application.pool)
        _wait(lambda: loading.busy)
        for name, widget in _scenes(window):
            widget.grab().save(str(path := folder / f"{name}.png"))
            framed = ImageOps.expand(Image.open(path).convert("RGB"), 1, "grey")
            # With 256 colours it is smaller, and no different to the eye.
            framed.quantize(dither=Image.Dither.NONE).save(path, optimize=True)
        window.close_without_asking()
    application.leave(0)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else FOLDER / "pictures")
