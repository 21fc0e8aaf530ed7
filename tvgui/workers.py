"""The pool of QThread workers, and the runner through which the window uses it."""

from __future__ import annotations

import gc
import math
import queue
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from PySide6.QtCore import (
    QAbstractEventDispatcher,
    QObject,
    Qt,
    QThread,
    QTimer,
    Signal,
    SignalInstance,
)
from shiboken6 import isValid

from core.errors import Cancelled, InputError
from core.jobs import Job, core_count

Task = Callable[[], None]

_LONGEST_CLAIM, _LONGEST_TURN, _PAUSE = 0.15, 0.003, 0.0005
_SECONDS_BETWEEN_REPORTS, _LULL = 0.08, 3.0
# As Python gives its own threads on macOS. Qt's get 512 kB there, which deep JSON overflows.
_STACK_BYTES = 16 * 2**20
# In objects, and in turns of the garbage collector.
_FLOOD, _MOST_PUT_OFF, _TURNS_BETWEEN_FULL_COLLECTIONS, _MOST_TURNS = 20_000, 2, 120, 1_200


class _Worker(QThread):
    def __init__(
        self, tasks: queue.SimpleQueue[Task | None], idle: threading.Semaphore, spent: list[Task]
    ) -> None:
        super().__init__()
        self.setStackSize(_STACK_BYTES)
        self._tasks, self._idle, self._spent = tasks, idle, spent

    def run(self) -> None:
        while (task := self._tasks.get()) is not None:
            task()
            # It may hold the last reference to a Qt object, which must not be freed here.
            handed_over = [task]
            del task
            self._spent.append(handed_over.pop())
            self._idle.release()


class _RightOfWay:
    """Has the workers stand still while the interface thread is at work.

    Drawing a plot takes thousands of small Python steps, and beside busy workers each would first
    have to wait for the interpreter.
    """

    def __init__(self) -> None:
        self._is_free = threading.Event()
        self._until = self._longest = 0.0

    def follow(self, events: QAbstractEventDispatcher) -> None:
        # For a limited time, since a system's own dialog may never say that it is idle.
        self._longest = _LONGEST_CLAIM
        events.awake.connect(self.claim)
        events.aboutToBlock.connect(self.release)

    def claim(self) -> None:
        """Until the event loop is idle. GLib's says that it is awake only after the work."""
        self._until = time.monotonic() + self._longest
        self._is_free.clear()

    def release(self) -> None:
        self._is_free.set()

    def give_way(self) -> None:
        if not self._is_free.is_set():
            self._is_free.wait(max(0, self._until - time.monotonic()))


RIGHT_OF_WAY = _RightOfWay()


class Turn(QTimer):
    """Calls `step` soon after each `start()`, in a turn of the event loop that no other shares.

    Plain timers that are due together would run their steps, and the painting that each causes,
    without a look at the user's events in between.
    """

    _free_from = 0.0
    _waiting: ClassVar[list[Turn]] = []
    _came = Signal()

    def __init__(self, parent: QObject, step: Callable[[], object]) -> None:
        super().__init__(parent, singleShot=True, interval=1, timerType=Qt.TimerType.PreciseTimer)
        self.timeout.connect(self._try)
        self._came.connect(step)

    @staticmethod
    def take() -> None:
        """Have all wait until the event loop has dealt with what has just been done."""

        def set_free() -> None:
            Turn._free_from = time.monotonic() + _PAUSE

        if Turn._free_from < math.inf:
            Turn._free_from = math.inf
            QTimer.singleShot(1, set_free)

    @staticmethod
    def seconds_at_rest() -> float:
        """Since the last step. Each report of a job's progress is one."""
        return time.monotonic() - Turn._free_from

    def _try(self) -> None:
        """In the order of arrival, or else a long run of steps would keep the others out."""
        waiting = Turn._waiting
        waiting[:] = [one for one in waiting if one is self or (isValid(one) and one.isActive())]
        if self not in waiting:
            waiting.append(self)
        if waiting[0] is not self or time.monotonic() < Turn._free_from:
            self.start()
        else:
            waiting.pop(0)
            RIGHT_OF_WAY.claim()
            self._came.emit()
            Turn.take()


class _Courier(QObject):
    """Carries calls to the interface thread. The pool keeps it, so it outlives any runner."""

    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._calls: deque[Task] = deque()
        self._turn = Turn(self, self._deliver)
        self.posted.connect(self._take, Qt.ConnectionType.QueuedConnection)

    def _take(self, call: Task) -> None:
        RIGHT_OF_WAY.claim()
        self._calls.append(call)
        if not self._turn.isActive():
            self._turn.start()

    def _deliver(self) -> None:
        """What is left after a long call waits, so that the user's own events come first."""
        deadline = time.monotonic() + _LONGEST_TURN
        try:
            while self._calls and time.monotonic() < deadline:
                self._calls.popleft()()
        finally:
            if self._calls:
                self._turn.start()


class _Collector(QTimer):
    """Collects garbage on the interface thread only.

    Left alone, Python collects on any thread, and a widget destroyed on a worker hangs or crashes.
    """

    def __init__(self) -> None:
        super().__init__(interval=500)
        # The tasks that workers have finished.
        self.spent: list[Task] = []
        self._turns = self._put_off = 0
        self.timeout.connect(self._collect)
        gc.disable()
        self.start()

    def _collect(self) -> None:
        self.spent.clear()
        # A flood of new objects is a job's own, is slow to look through, and soon goes by itself.
        if gc.get_count()[0] > _FLOOD and self._put_off < _MOST_PUT_OFF:
            self._put_off += 1
            return
        self._turns, self._put_off = self._turns + 1, 0
        # A full collection is slow, so it waits for a lull, though not for ever.
        is_a_lull = Turn.seconds_at_rest() > _LULL
        if self._turns >= (_TURNS_BETWEEN_FULL_COLLECTIONS if is_a_lull else _MOST_TURNS):
            self._turns = 0
        gc.collect(1 if self._turns else 2)

    def finish(self) -> None:
        self.stop()
        self.spent.clear()
        gc.enable()


class WorkerPool:
    """Threads that are started as needed, so that a long job never holds up a short one."""

    def __init__(self, workers: int | None = None) -> None:
        self.workers = workers or core_count()
        self._tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._idle = threading.Semaphore(0)
        self._threads: list[_Worker] = []
        self._cancellations: weakref.WeakSet[threading.Event] = weakref.WeakSet()
        self._closed = False
        self._collector = _Collector()
        self.courier = _Courier()

    def start(self, job: Job, task: Task) -> None:
        """Run a job's main task, with enough threads standing by for its helpers."""
        if self._closed:
            return
        self._cancellations.add(job.cancelled)
        idle = 0
        while idle < self.workers and self._idle.acquire(blocking=False):
            idle += 1
        room = 4 * self.workers + 4 - len(self._threads)
        added = min(self.workers - idle, room)
        for _ in range(added):
            self._threads.append(_Worker(self._tasks, self._idle, self._collector.spent))
            self._threads[-1].start(QThread.Priority.LowPriority)
        if idle + added:
            self._idle.release(idle + added)
        self.submit(task)

    def submit(self, task: Task) -> None:
        self._idle.acquire(blocking=False)
        self._tasks.put(task)

    def close(self) -> None:
        """Cancel everything and wait: Qt aborts the process if a running QThread is destroyed."""
        self._closed = True
        for cancellation in list(self._cancellations):
            cancellation.set()
        for _ in self._threads:
            self._tasks.put(None)
        for thread in self._threads:
            thread.wait()
        self._threads.clear()
        self._collector.finish()


def _cancel(cancellations: list[threading.Event], *_: object) -> None:
    while cancellations:
        cancellations.pop().set()


class Runner(QObject):
    """Runs one job at a time. Nothing is heard from a job once it is cancelled or superseded.

    All signals are emitted on the interface thread. `failed` carries an `InputError`; any other
    exception is a bug, and is raised again there for the crash dialog.
    """

    progressed = Signal(float)
    published = Signal(object)
    succeeded = Signal(object)
    failed = Signal(object)
    cancelled = Signal()
    busy_changed = Signal(bool)

    def __init__(self, pool: WorkerPool, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pool = pool
        # The cancellation of the job that is running, if one is.
        self._current: list[threading.Event] = []
        # Not to the event's own method: PySide would then undo the connection wherever that event
        # is freed, and on a worker that corrupts its records.
        self.destroyed.connect(partial(_cancel, self._current))

    @property
    def busy(self) -> bool:
        return bool(self._current)

    def start(self, work: Callable[[Job], object]) -> None:
        """Run `work` on the pool, in place of the job that is running."""
        was_busy = self._stop()
        cancelled = threading.Event()
        self._current.append(cancelled)
        reported = time.monotonic()

        def post(call: Task) -> None:
            self._pool.courier.posted.emit(lambda: None if cancelled.is_set() else call())

        def on_progress(fraction: float) -> None:
            nonlocal reported
            if time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
                reported = time.monotonic()
                post(lambda: self.progressed.emit(fraction))

        def on_partial(value: object) -> None:
            post(lambda: self.published.emit(value))

        pool = self._pool
        job = Job(
            on_progress,
            on_partial,
            pool.workers,
            pool.submit,
            cancelled,
            RIGHT_OF_WAY.give_way,
        )

        def run() -> None:
            try:
                post(partial(self._finish, work(job)))
            except Cancelled:
                pass
            except Exception as error:
                post(partial(self._fail, error))

        self._pool.start(job, run)
        if not was_busy:
            self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._stop():
            self.busy_changed.emit(False)
            self.cancelled.emit()

    def _stop(self) -> bool:
        was_busy = self.busy
        _cancel(self._current)
        return was_busy

    def _finish(self, result: object) -> None:
        self._end(self.succeeded, result)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            self.cancel()
            raise error
        self._end(self.failed, error)

    def _end(self, signal: SignalInstance, value: object) -> None:
        self._stop()
        self.busy_changed.emit(False)
        signal.emit(value)
