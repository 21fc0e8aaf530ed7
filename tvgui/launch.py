"""Starting the application."""

from __future__ import annotations

import gc
import os
import signal
import sys
from typing import NoReturn

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from core.about import NAME, VERSION
from core.jobs import Job
from core.presentation.outline import welcome_values
from core.wording.sentences import templates
from resources import ROOT
from tvgui.dialogs.crash import report_unexpected_errors
from tvgui.main_window import MainWindow
from tvgui.plotting.disposal import dismantle_plots
from tvgui.preferences import Preferences
from tvgui.workers import RIGHT_OF_WAY, Runner, WorkerPool


class Application(QApplication):
    def __init__(self) -> None:
        super().__init__(sys.argv[:1])
        self.setApplicationName(NAME)
        self.setApplicationDisplayName(NAME)
        self.setApplicationVersion(VERSION)
        self.setWindowIcon(QIcon(str(ROOT / "icon.png")))
        # The one style that follows a dark palette on every system.
        self.setStyle("Fusion")
        # The interface gets the interpreter back from a worker this soon.
        sys.setswitchinterval(0.0005)
        self.pool = WorkerPool()
        RIGHT_OF_WAY.follow(self.eventDispatcher())

    def leave(self, status: int) -> NoReturn:
        """End the process, without Python's own exit, which frees widgets in no fixed order."""
        self.pool.close()
        gc.disable()
        dismantle_plots(self.allWidgets())
        # Qt's shutdown is still wanted: it hands what was copied over to the system.
        self.shutdown()
        for stream in (sys.stdout, sys.stderr):
            stream.flush()
        os._exit(status)


class _FileEvents(QObject):
    """macOS hands over a double-clicked file as an event, not as an argument."""

    opened = Signal(str)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.opened.emit(event.file())
        return False


def load_the_rest(window: MainWindow, pool: WorkerPool) -> Runner:
    """What can wait until the window is up. The slow imports are made on a worker."""

    def load(job: Job) -> None:
        job.publish(welcome_values(job))
        templates()
        import scipy.linalg
        import scipy.special  # noqa: F401

        import tvgui.plotting.canvas  # noqa: F401

    def get_ready(panels: int) -> None:
        """One step at a time, so that none is long."""
        window.view.overview.get_ready(panels)
        if panels < 2:
            QTimer.singleShot(5, window, lambda: get_ready(panels + 1))
        else:
            # What is loaded now stays for good, so no collection need look at it again.
            gc.freeze()

    runner = Runner(pool, window)
    runner.published.connect(window.welcome.show_pictures)
    runner.succeeded.connect(lambda: get_ready(0))
    runner.start(load)
    return runner


def launch(path: str | None) -> NoReturn:
    application = Application()
    report_unexpected_errors()
    window = MainWindow(application.pool, Preferences())
    if sys.platform == "darwin":
        files = _FileEvents(window)
        files.opened.connect(window.files.open_path)
        application.installEventFilter(files)
    signal.signal(signal.SIGINT, lambda *_: application.exit(130))
    window.show()
    QTimer.singleShot(50, lambda: load_the_rest(window, application.pool))
    if path:
        window.files.open_path(path)
    window.files.offer_recovery()
    application.leave(application.exec())
