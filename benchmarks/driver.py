"""The real application, driven from a script, with a watch on its event loop."""

import gc
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from core.project.project import Project
from tvgui.launch import Application, load_the_rest
from tvgui.main_window import MainWindow
from tvgui.preferences import Preferences


class Driver:
    def __init__(self):
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        self.application = Application()
        self.pool = self.application.pool
        self.window = MainWindow(self.pool, Preferences(self.folder / "preferences.ini"))
        self.session = self.window.session
        self.window.show()
        self.pause(0.3)
        # Its last step freezes the garbage collector's objects.
        self.loading = self.wait(gc.get_freeze_count, lambda: load_the_rest(self.window, self.pool))

    def wait(self, done, start=lambda: None):
        """The seconds until `done()`, the longest that the event loop stalled meanwhile, and the
        most processor time that one turn of it used, which other programs hardly change.
        """
        loop, timer, beats = (
            QEventLoop(),
            QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer),
            [],
        )

        def beat():
            beats.append((time.perf_counter(), time.thread_time()))
            if len(beats) == 1:
                start()
            elif done():
                # One more turn, in which what was finished gets painted.
                timer.stop()
                QTimer.singleShot(0, lambda: (self.application.processEvents(), loop.quit()))

        timer.timeout.connect(beat)
        timer.start()
        loop.exec()
        beats.append((time.perf_counter(), time.thread_time()))
        return beats[-1][0] - beats[0][0], *np.diff(beats, axis=0).max(axis=0)

    def pause(self, seconds):
        end = time.perf_counter() + seconds
        return self.wait(lambda: time.perf_counter() > end)

    def is_idle(self):
        return not self.window.is_busy

    def open(self, path):
        """In a new project."""
        self.session.open(Project())
        return self.wait(self.is_idle, lambda: self.window.files.open_path(path))

    def leave(self, status=0):
        self.window.close_without_asking()
        self._scratch.cleanup()
        self.application.leave(status)
