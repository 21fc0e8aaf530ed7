"""Starting the application."""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from PySide6.QtCore import QEvent, QTimer, Signal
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
from tvgui.typesetting import load_the_serifs
from tvgui.workers import RIGHT_OF_WAY, Runner, WorkerPool

# Files that macOS hands over within this time were dropped together.
_TOGETHER_MS = 100


class Application(QApplication):
    files_opened = Signal(list)

    def __init__(self) -> None:
        super().__init__(sys.argv[:1])
        self._files: list[str] = []
        self.setApplicationName(NAME)
        self.setApplicationDisplayName(NAME)
        self.setApplicationVersion(VERSION)
        self.setWindowIcon(QIcon(str(ROOT / "icon.png")))
        # The one style that follows a dark palette on every system.
        self.setStyle("Fusion")
        # The interface gets the interpreter back from a worker this soon. Windows rounds the wait
        # down to whole milliseconds, and with none the waiting threads would spin.
        sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0002)
        self.pool = WorkerPool()
        RIGHT_OF_WAY.follow(self.eventDispatcher())

    def event(self, event: QEvent) -> bool:
        """macOS sends files as events. A filter would run Python for every dying widget too."""
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        if not self._files:
            QTimer.singleShot(_TOGETHER_MS, self, self._hand_over_files)
        self._files.append(event.file())
        return True

    def _hand_over_files(self) -> None:
        files, self._files = self._files, []
        self.files_opened.emit(files)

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


def load_the_rest(window: MainWindow, pool: WorkerPool) -> Runner:
    """What can wait until the window is up. The slow imports are made on a worker."""

    def load(job: Job) -> None:
        job.publish(welcome_values(job))
        templates()
        import scipy.special  # noqa: F401

        import tvgui.plotting.canvas  # noqa: F401

    def get_ready(panels: int) -> None:
        """One step at a time, so that none is long."""
        window.pages.tests.variance.get_ready(panels)
        QTimer.singleShot(5, window, finish if panels == 2 else lambda: get_ready(panels + 1))

    def finish() -> None:
        load_the_serifs(window)
        # What is loaded now stays for good, so no collection need look at it again.
        gc.freeze()

    runner = Runner(pool, window)
    runner.published.connect(window.welcome.show_pictures)
    runner.succeeded.connect(lambda: get_ready(0))
    runner.start(load)
    return runner


def launch(paths: Sequence[str] = ()) -> NoReturn:
    application = Application()
    report_unexpected_errors()
    window = MainWindow(application.pool, Preferences())
    application.files_opened.connect(window.files.open_paths)
    signal.signal(signal.SIGINT, lambda *_: application.exit(130))
    window.show()
    QTimer.singleShot(50, lambda: load_the_rest(window, application.pool))
    window.files.open_paths(paths)
    window.files.offer_recovery()
    application.leave(application.exec())
