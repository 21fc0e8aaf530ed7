"""Opening data and projects into a session, and saving it, without ever losing work."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from os.path import realpath
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from core.engine.settings import Settings
from core.errors import InputError
from core.examples import Example
from core.jobs import Job
from core.project import edits
from core.project.file import SUFFIX, is_project, open_project, save_project
from core.project.items import FileItem
from core.project.project import Project
from core.reading.dataset import AmbiguousInput, Dataset, ReadOptions, Source
from core.reading.prices import closing_price
from core.reading.read import DETECT, Reading, examine, load, pasted
from core.saving import digest, free_name_beside
from tvgui.dialogs.prompts import (
    Alternative,
    ask,
    ask_before_losing,
    choose_files,
    choose_target,
    open_dialog,
    tell,
)
from tvgui.dialogs.reading import ReadingDialog
from tvgui.export.exporter import Exporter
from tvgui.preferences import Preferences
from tvgui.recovery import Copy, Recovery, latest_that_opens
from tvgui.session import Session
from tvgui.workers import Runner, WorkerPool

# The file, and what came of it: a project, or an attempt at reading it as data.
Opened = tuple[Source, Project | Reading]


class ProjectFiles(QObject):
    recent_changed = Signal()

    def __init__(
        self,
        window: QWidget,
        session: Session,
        exporter: Exporter,
        pool: WorkerPool,
        preferences: Preferences,
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._exporter = window, session, exporter
        self._pool, self._preferences = pool, preferences
        self.recovery = Recovery(session, pool, preferences.recovery_folder)
        self.recovery.fell_silent.connect(self.offer_recovery)
        # What reads each file that is to be opened, and what takes the outcome.
        self._waiting: deque[tuple[Callable[[Job], Any], Callable[[Any], object]]] = deque()
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(lambda outcome: self._next()(outcome))
        self.runner.failed.connect(self._on_failed)
        self.runner.cancelled.connect(self._waiting.clear)

    def new(self) -> None:
        self.when_nothing_is_lost(lambda: self._session.open(Project()))

    def choose(self) -> None:
        choose_files(self._window, self._preferences, self.open_paths)

    def open_path(self, path: str | Path) -> None:
        """Data join the project. A project file takes its place."""
        self._open(partial(load, path))

    def open_paths(self, paths: Sequence[str]) -> None:
        """Files that come together end up together: the first project takes in all the rest."""
        projects = [path for path in paths if path.lower().endswith(SUFFIX)]
        data = [path for path in paths if path not in projects]
        if not projects or len(paths) == 1:
            for path in paths:
                self.open_path(path)
            return
        taken: list[Source] = []

        def read(path: str, job: Job) -> tuple[Source, Project]:
            return (source := load(path)), open_project(source, job)

        def take(opened: tuple[Source, Project]) -> None:
            source, project = opened
            if taken:
                self._session.take_in(project, source.name)
            else:
                self._replace(project, source)
            taken.append(source)

        def start() -> None:
            for path in projects:
                self._queue(partial(read, path), take)
            self.open_paths(data)

        self.when_nothing_is_lost(start)

    def open_example(self, example: Example) -> None:
        self._open(partial(load, example.path), example=example)

    def open_source(self, source: Source, options: ReadOptions = DETECT) -> None:
        self._open(lambda: source, options)

    def paste(self) -> None:
        self.open_content(QApplication.clipboard().mimeData())

    def open_content(self, content: QMimeData | None) -> None:
        """From a drop or the clipboard: files, or cells."""
        files = [url.toLocalFile() for url in content.urls()] if content else []
        if not all(files):
            tell(self._window, "Not opened", "That is a link; download the file, and open it.")
        elif files:
            self.open_paths(files)
        elif content and content.text().strip():
            self.open_source(pasted(content.text()))
        else:
            tell(self._window, "Nothing to paste", "The clipboard holds no cells; copy some first.")

    def review(self) -> None:
        """Show how the selected data were read, and take any correction."""
        if dataset := self._session.dataset:
            self._correct(dataset.source, dataset.options, partial(self._reread, dataset))

    def offer_recovery(self) -> None:
        """Cancel leaves the work for the next start."""
        if copies := self.recovery.abandoned():
            self._queue(partial(latest_that_opens, copies), partial(self._offer, copies))

    def _offer(self, copies: Sequence[Copy], found: tuple[Copy, Project | InputError]) -> None:
        copy, content = found
        for other in copies:
            if other is not copy:
                other.lock.unlock()

        def restore(project: Project) -> None:
            path = None if copy.is_overtaken else copy.original
            self._session.open(project, path, copy.digest, is_saved=False)
            self.recovery.adopt(copy)

        def discard() -> None:
            copy.discard()
            self.offer_recovery()

        what = f"your work on “{copy.original.name}”" if copy.original else "your work"
        when = time.strftime("%d %B at %H:%M", time.localtime(copy.time))
        question = f"The program stopped on {when}, before {what} was saved."
        answers: list[Alternative] = [("Discard", discard)]
        if isinstance(content, InputError):
            question += f" Its copy cannot be brought back: {content}"
        else:
            question += " Bring it back?"
            if copy.is_overtaken:
                question += " That file has been saved since, so this would be a separate project."
            answers.insert(
                0, ("Restore", partial(self.when_nothing_is_lost, partial(restore, content)))
            )
        ask(self._window, "Unsaved work", question, answers)

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self._session.path:
            self.save_to(self._session.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        path, files = self._session.path, self._session.project.all(FileItem)
        name = Path(path or (files[0].dataset.source.name if files else "Project")).stem
        formats, save = {SUFFIX: "TV-ARCH project"}, partial(self.save_to, then=then)
        choose_target(self._window, self._preferences, "Save project", name, formats, save)

    def save_to(self, path: Path, then: Callable[[], object] | None = None) -> None:
        """It asks first if the project's own file now holds someone else's work."""
        session, project = self._session, self._session.project

        def write(target: Path, replaces: str | None) -> None:
            work = partial(save_project, project, target, replaces=replaces)
            self._exporter.write(target, work, partial(saved, target), offer_to_keep_both)

        def saved(target: Path, new_digest: str) -> None:
            session.mark_saved(project, target, new_digest)
            self._remember(target)
            if then:
                then()

        def offer_to_keep_both(error: InputError) -> None:
            beside = free_name_beside(path)
            answers: list[Alternative] = [
                # No file has an empty digest, so none that appears meanwhile is replaced.
                ("Keep both", partial(write, beside, "")),
                ("Replace it", partial(write, path, None)),
            ]
            question = f"{error} Keep both, with yours as “{beside.name}”?"
            ask(self._window, "Not saved yet", question, answers)

        def start() -> None:
            is_its_own = session.path and realpath(session.path) == realpath(path)
            write(path, session.digest if is_its_own else None)

        # In turn, or an earlier save could land on top of this one.
        self._exporter.in_turn(start)

    def when_nothing_is_lost(self, then: Callable[[], object]) -> None:
        if self._session.is_modified:
            answers: list[Alternative] = [("Save", partial(self.save, then)), ("Don’t save", then)]
            ask(self._window, "Unsaved work", "Save your work as a project first?", answers)
        else:
            then()

    def _open(
        self,
        source: Callable[[], Source],
        options: ReadOptions = DETECT,
        example: Example | None = None,
    ) -> None:
        def work(job: Job) -> Opened:
            if is_project(found := source()):
                return found, open_project(found, job)
            return found, examine(found, options, job).lightened()

        self._queue(work, partial(self._on_opened, example))

    def _queue(self, work: Callable[[Job], Any], then: Callable[[Any], object]) -> None:
        self._waiting.append((work, then))
        if len(self._waiting) == 1:
            self.runner.start(work)

    def _next(self) -> Callable[[Any], object]:
        """Start on the next file, and return what takes the outcome of the last."""
        _, then = self._waiting.popleft()
        if self._waiting:
            self.runner.start(self._waiting[0][0])
        return then

    def _on_failed(self, error: InputError) -> None:
        self._next()
        tell(self._window, "Not opened", str(error))

    def _on_opened(self, example: Example | None, opened: Opened) -> None:
        source, content = opened
        if isinstance(content, Project):
            self.when_nothing_is_lost(partial(self._replace, content, source))
        elif isinstance(content.outcome, Dataset):
            self._accept(content.outcome, example)
        else:
            self._explain(source, content.outcome, can_be_corrected=content.sheet is not None)

    def _explain(self, source: Source, error: InputError, can_be_corrected: bool) -> None:
        answers: list[Alternative] = []
        if isinstance(error, AmbiguousInput):
            answers = [
                (label, partial(self.open_source, source, how)) for label, how in error.choices
            ]
        if can_be_corrected:
            answers.append(
                ("Show the cells…", partial(self._correct, source, DETECT, self._accept))
            )
        text = error.question if isinstance(error, AmbiguousInput) else str(error)
        if answers:
            ask(self._window, source.name, text, answers)
        else:
            tell(self._window, "Not opened", text)

    def _correct(
        self, source: Source, options: ReadOptions, then: Callable[[Dataset], object]
    ) -> None:
        dialog = ReadingDialog(self._window, self._pool, source, options)
        dialog.chosen.connect(then)
        open_dialog(dialog)

    def _reread(self, old: Dataset, new: Dataset) -> None:
        is_open = any(file.dataset is old for file in self._session.project.all(FileItem))
        if is_open and new.options != old.options:
            project = self._session.project
            lost = project.derived_and_not_in(edits.reread(project, old, new))
            ask_before_losing(self._window, lost, partial(self._session.reread, old, new))

    def _accept(self, dataset: Dataset, example: Example | None = None) -> None:
        series = closing_price(dataset) or dataset.series[0]
        self._session.add_file(dataset, series, Settings(**example.changes if example else {}))
        if dataset.source.path and not example:
            self._remember(Path(dataset.source.path))

    def _replace(self, project: Project, source: Source) -> None:
        path = Path(source.path).absolute() if source.path else None
        self._session.open(project, path, digest(source.content))
        if path:
            self._remember(path)

    def _remember(self, path: Path) -> None:
        self._preferences.remember(path)
        self.recent_changed.emit()
