"""What the parts of the self-test share."""

from __future__ import annotations

import time
from collections.abc import Callable

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

# A title, and a step that passes if it returns something true.
Trial = tuple[str, Callable[[], object]]

_PATIENCE_SECONDS = 120


def wait(done: Callable[[], object]) -> bool:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    # An idle window may get no event, and would then sleep past the deadline.
    ticks = QTimer()
    ticks.start(100)
    while not done() and time.monotonic() < deadline:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    return bool(done())
