"""A running copy of unsaved work, which the next start offers back if this one ends badly."""

from __future__ import annotations

import os
import secrets
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from core.errors import InputError
from core.jobs import Job
from core.project.file import SUFFIX, open_project, project_bytes
from core.project.project import Project
from core.reading.read import load
from core.saving import remove_old_drafts, write_atomically
from tvgui.session import Session
from tvgui.workers import Runner, WorkerPool

_SOONEST_MS = 1_000
_RETRY_MS = 5_000
# The wait before new results are copied, in the times that the last copy took.
_RESTS = 15
# A program shows that it runs by touching its note, since no other machine can see its process.
_PULSE_MS = 15_000
_SILENCE_MS = 60_000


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
    def digest_note(self) -> Path:
        return self.path.with_suffix(".sha256")

    @property
    def notes(self) -> tuple[Path, ...]:
        return self.note, self.digest_note

    @property
    def digest(self) -> str | None:
        """Of the project's own file, as the window last saw it."""
        with suppress(OSError, ValueError):
            return self.digest_note.read_text("ascii") or None
        return None

    @property
    def original(self) -> Path | None:
        with suppress(OSError, ValueError):
            if text := self.note.read_text("utf-8", "surrogateescape"):
                return Path(text)
        return None

    @property
    def is_there(self) -> bool:
        return os.access(self.path, os.F_OK)

    @property
    def time(self) -> float:
        return _changed(self.path)

    @property
    def is_overtaken(self) -> bool:
        """Whether its project's own file holds later work, which saving this would overwrite."""
        return self.original is not None and _changed(self.original) > self.time

    def take(self) -> bool:
        """Lock it, if its program has gone."""
        if self.lock.tryLock(0):
            return True
        lock_file = Path(self.lock.fileName())
        # In either direction, as the clocks of two machines may differ.
        silence = abs(time.time() - max(map(_changed, (lock_file, self.path, self.note))))
        try:
            is_left = 1_000 * silence > _SILENCE_MS or not lock_file.stat().st_size
        except OSError:
            return False
        # Qt does not remove a lock that a process of this machine still holds.
        return is_left and self.lock.removeStaleLockFile() and self.lock.tryLock(0)

    def discard(self) -> None:
        for file in (self.path, *self.notes):
            with suppress(OSError):
                file.unlink()
        self.lock.unlock()


def latest_that_opens(copies: Sequence[Copy], job: Job) -> tuple[Copy, Project | InputError]:
    """With its project. If none opens, it is the first, with the reason."""
    errors = []
    for copy in copies:
        try:
            return copy, open_project(load(copy.path), job)
        except InputError as error:
            errors.append(error)
    return copies[0], errors[0]


class _State(NamedTuple):
    """What a copy holds."""

    project: Project
    original: Path | None
    digest: str | None

    @property
    def edits(self) -> object:
        """All but the results, which can be worked out again."""
        return self.project.work, self.project.report_plan, self.original, self.digest


class Recovery(QObject):
    # A copy that seemed to be in use at the start has turned out not to be.
    fell_silent = Signal()

    def __init__(self, session: Session, pool: WorkerPool, folder: Path) -> None:
        super().__init__(session)
        self._session, self._folder = session, folder
        self._copy = Copy.at(folder / f"{secrets.token_hex(8)}{SUFFIX}")
        self._copied: _State | None = None
        self._writing = threading.Lock()
        self._is_failing = False
        self._rest_ms = _SOONEST_MS
        # The copies that were locked at the first look.
        self._in_doubt: list[Copy] | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._keep)
        self._pulse = QTimer(self, interval=_PULSE_MS)
        self._pulse.timeout.connect(self.show_life)
        self._pulse.start()
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._on_kept)
        self.runner.failed.connect(self._on_failed)
        session.changed.connect(self._schedule)

    def abandoned(self) -> list[Copy]:
        """The copies whose programs have gone, the latest first. They come locked."""
        remove_old_drafts(self._folder, ".*.tmp")
        paths = set()
        with suppress(OSError):
            for suffix in (SUFFIX, ".lock"):
                paths |= {path.with_suffix(SUFFIX) for path in self._folder.glob(f"*{suffix}")}
        taken, locked = [], []
        for copy in map(Copy.at, sorted(paths - {self._copy.path}, key=_changed, reverse=True)):
            if not copy.take():
                locked.append(copy)
            elif copy.is_there:
                taken.append(copy)
            else:  # Its program was killed before the first copy was whole.
                copy.discard()
        if self._in_doubt is None:
            self._in_doubt = locked
            if locked:
                QTimer.singleShot(_SILENCE_MS + _PULSE_MS, self, self.look_again)
        return taken

    def look_again(self) -> None:
        """For a user who has gone straight from a machine that failed to this one."""
        silent = [copy for copy in self._in_doubt or () if copy.take()]
        for copy in silent:
            copy.lock.unlock()
        if any(copy.is_there for copy in silent):
            self.fell_silent.emit()

    def adopt(self, copy: Copy) -> None:
        """Its work is the session's now, and stays on the disk until that is saved."""
        self.discard()
        self._copy.lock.tryLock(0)
        # Under this window's name, in case its first owner was only asleep.
        with suppress(OSError):
            copy.path.replace(self._copy.path)
            for old, new in zip(copy.notes, self._copy.notes, strict=True):
                with suppress(OSError):
                    old.replace(new)
        copy.lock.unlock()
        self._schedule()

    def discard(self) -> None:
        self._timer.stop()
        self.runner.cancel()
        with self._writing:
            self._copy.discard()
        self._copied = None

    def show_life(self) -> None:
        """If another machine has taken the copy for abandoned, it is made again."""
        copy = self._copy
        if not self._copied or self.runner.busy:
            return
        with suppress(OSError):
            os.utime(copy.note)
        if not (copy.is_there and os.access(copy.lock.fileName(), os.F_OK)):
            copy.lock.unlock()
            self._copied = None
            self._schedule()

    @property
    def _state(self) -> _State:
        return _State(self._session.project, self._session.path, self._session.digest)

    def _schedule(self) -> None:
        if not self._session.is_modified:
            # The copy of a project that was emptied stays for as long as Undo could refill it.
            is_emptied = self._session.history.done and not self._session.project.items
            if self._copy.lock.isLocked() and not is_emptied:
                self.discard()
        elif not self.runner.busy:
            wait = _RETRY_MS if self._is_failing else _SOONEST_MS
            if self._copied and self._copied.edits == self._state.edits:
                wait = self._rest_ms
            if not self._timer.isActive() or self._timer.remainingTime() > 2 * wait:
                self._timer.start(wait)

    def _keep(self) -> None:
        state, copied, copy = self._state, self._copied, self._copy
        project = state.project
        is_kept = copied and (copied.project.items, copied.edits) == (project.items, state.edits)
        if is_kept or not project.items:
            return

        def write(job: Job) -> float:
            started = time.thread_time()
            content = project_bytes(project, job, is_urgent=True)
            original = str(state.original or "").encode("utf-8", "surrogateescape")
            with self._writing:
                job.check()
                write_atomically(copy.path, content)
                write_atomically(copy.digest_note, (state.digest or "").encode())
                write_atomically(copy.note, original)
            return time.thread_time() - started

        with suppress(OSError):  # Then writing fails too, and says so.
            self._folder.mkdir(parents=True, exist_ok=True)
        if not copy.lock.isLocked():
            copy.lock.tryLock(0)
        self._copied = state
        self.runner.start(write)

    def _on_kept(self, seconds: float) -> None:
        self._rest_ms = max(_SOONEST_MS, round(1_000 * _RESTS * seconds))
        if self._is_failing:
            self._is_failing = False
            self._session.said.emit("A copy of your work is being kept again.")
        self._schedule()

    def _on_failed(self, _: InputError) -> None:
        if not self._is_failing:
            self._is_failing = True
            self._session.said.emit("No copy of your work can be kept against a crash; save often.")
        self._copied = None
        self._schedule()
