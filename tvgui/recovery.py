"""A running copy of unsaved work, which the next start offers back if this one ends badly."""

from __future__ import annotations

import secrets
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from core.errors import InputError
from core.jobs import Job
from core.project.file import SUFFIX, project_bytes
from core.project.project import Project
from core.saving import write_atomically
from tvgui.session import Session
from tvgui.workers import Runner, WorkerPool

_SOONEST_MS = 1_000
# The wait between copies, in the times that the last one took.
_RESTS = 15


def _changed(path: Path) -> float:
    with suppress(OSError):
        return path.stat().st_mtime
    return 0


class Copy(NamedTuple):
    """A copy is in use, by this window or another, for as long as its lock is held."""

    path: Path
    lock: QLockFile

    @classmethod
    def at(cls, path: Path) -> Copy:
        lock = QLockFile(str(path.with_suffix(".lock")))
        # However old it is, a lock is stale only once its process has gone.
        lock.setStaleLockTime(0)
        return cls(path, lock)

    @property
    def note(self) -> Path:
        """It holds the path of the project's own file, if that has one."""
        return self.path.with_suffix(".txt")

    @property
    def original(self) -> Path | None:
        with suppress(OSError, ValueError):
            if text := self.note.read_text("utf-8", "surrogateescape"):
                return Path(text)
        return None

    @property
    def time(self) -> float:
        return _changed(self.path)

    @property
    def is_overtaken(self) -> bool:
        """Whether its project's own file holds later work, which saving this would overwrite."""
        return self.original is not None and _changed(self.original) > self.time

    def discard(self) -> None:
        for file in (self.path, self.note):
            with suppress(OSError):
                file.unlink()
        self.lock.unlock()


class Recovery(QObject):
    def __init__(self, session: Session, pool: WorkerPool, folder: Path) -> None:
        super().__init__(session)
        self._session, self._folder = session, folder
        self._copy = Copy.at(folder / f"{secrets.token_hex(8)}{SUFFIX}")
        self._copied: Project | None = None
        self._writing = threading.Lock()
        self._has_warned = False
        self._timer = QTimer(self, singleShot=True, interval=_SOONEST_MS)
        self._timer.timeout.connect(self._keep)
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._on_kept)
        self.runner.failed.connect(self._on_failed)
        session.changed.connect(self._schedule)

    def abandoned(self) -> Copy | None:
        """The latest copy whose program has gone. It comes locked."""
        with suppress(OSError):
            paths = sorted(self._folder.glob(f"*{SUFFIX}"), key=_changed, reverse=True)
            others = (Copy.at(path) for path in paths if path != self._copy.path)
            return next((copy for copy in others if copy.lock.tryLock(0)), None)
        return None

    def adopt(self, copy: Copy) -> None:
        """Its work is the session's now, and stays on the disk until that is saved."""
        self.discard()
        self._copy = copy

    def discard(self) -> None:
        self._timer.stop()
        self.runner.cancel()
        with self._writing:
            self._copy.discard()
        self._copied = None

    def _schedule(self) -> None:
        if not self._session.is_modified:
            # The copy of a project that was emptied stays for as long as Undo could refill it.
            is_emptied = self._session.history.done and not self._session.project.items
            if self._copy.lock.isLocked() and not is_emptied:
                self.discard()
        elif not (self._timer.isActive() or self.runner.busy):
            self._timer.start()

    def _keep(self) -> None:
        project, copy, original = self._session.project, self._copy, self._session.path
        if not project.items or (self._copied and project.items == self._copied.items):
            return

        def write(job: Job) -> float:
            started = time.thread_time()
            content = project_bytes(project, job)
            with self._writing:
                job.check()
                write_atomically(copy.path, content)
                write_atomically(copy.note, str(original or "").encode("utf-8", "surrogateescape"))
            return time.thread_time() - started

        with suppress(OSError):  # Then writing fails too, and says so.
            self._folder.mkdir(parents=True, exist_ok=True)
        if not copy.lock.isLocked():
            copy.lock.tryLock(0)
        self._copied = project
        self.runner.start(write)

    def _on_kept(self, seconds: float) -> None:
        self._timer.setInterval(max(_SOONEST_MS, round(1_000 * _RESTS * seconds)))
        self._schedule()

    def _on_failed(self, _: InputError) -> None:
        if not self._has_warned:
            self._has_warned = True
            self._session.said.emit("No copy of your work can be kept against a crash; save often.")
