"""Opening data and projects into a session, and saving it, without ever losing work."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from core.analysis.settings import Settings
from core.errors import InputError
from core.examples import Example
from core.jobs import Job
from core.presentation.analysis_report import analysis_report, dated_table
from core.project.file import SUFFIX, is_project, open_project, save_project
from core.project.project import Project
from core.reading.dataset import AmbiguousInput, Dataset, ReadOptions, Source
from core.reading.prices import closing_price
from core.reading.read import DETECT, Reading, examine, load, pasted
from tvgui.dialogs.prompts import Answer, ask, choose_file, choose_target, open_dialog, tell
from tvgui.dialogs.reading import ReadingDialog
from tvgui.export.exporter import Exporter
from tvgui.preferences import Preferences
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
        self._example: Example | None = None
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._on_opened)
        self.runner.failed.connect(lambda error: tell(window, "Not opened", str(error)))

    def choose(self) -> None:
        choose_file(self._window, self._preferences, self.open_path)

    def open_path(self, path: str | Path) -> None:
        self._start(partial(load, path))

    def open_example(self, example: Example) -> None:
        self._start(partial(load, example.path), example=example)

    def open_source(self, source: Source, options: ReadOptions = DETECT) -> None:
        self._start(lambda: source, options)

    def paste(self) -> None:
        self.open_content(QApplication.clipboard().mimeData())

    def open_content(self, content: QMimeData | None) -> None:
        """From a drop or the clipboard: a file, or cells."""
        files = [url.toLocalFile() for url in content.urls()] if content else []
        if len(files) > 1:
            tell(self._window, "Not opened", "Files open one at a time; choose one of them.")
        elif files and not files[0]:
            tell(self._window, "Not opened", "That is a link; download the file, and open it.")
        elif files:
            self.open_path(files[0])
        elif content and content.text().strip():
            self.open_source(pasted(content.text()))
        else:
            tell(self._window, "Nothing to paste", "The clipboard holds no cells; copy some first.")

    def review(self) -> None:
        """Show how the open data were read, and take any correction."""
        if dataset := self._session.dataset:
            self._correct(dataset.source, dataset.options, self._reread)

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self._session.path:
            self.save_to(self._session.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        if series := self._session.series:
            name = self._session.path.stem if self._session.path else series.name
            formats = {SUFFIX: "TV-ARCH project"}
            save = partial(self.save_to, then=then)
            choose_target(self._window, self._preferences, "Save project", name, formats, save)

    def save_to(self, path: Path, then: Callable[[], object] | None = None) -> None:
        project = self._session.project
        assert project

        def saved() -> None:
            self._session.mark_saved(project, path)
            self._remember(path)
            if then:
                then()

        self._exporter.write(path, lambda _: save_project(project, path), saved)

    def save_report(self) -> None:
        if (project := self._session.project) and project.analysis:
            self._exporter.save_report(project.series.name, partial(analysis_report, project))

    def save_series(self) -> None:
        if (project := self._session.project) and project.analysis:
            name = f"{project.series.name} residuals"
            self._exporter.save_data(name, partial(dated_table, project))

    def when_nothing_is_lost(self, then: Callable[[], object]) -> None:
        if self._session.is_modified and self._session.series:
            question = f"Save your work on “{self._session.series.name}” as a project first?"
            answers: list[Answer] = [("Save", partial(self.save, then)), ("Don’t save", then)]
            ask(self._window, "Unsaved work", question, answers)
        else:
            then()

    def _start(
        self,
        source: Callable[[], Source],
        options: ReadOptions = DETECT,
        example: Example | None = None,
    ) -> None:
        def work(job: Job) -> Opened:
            found = source()
            return found, open_project(found, job) if is_project(found) else examine(
                found, options, job
            ).lightened()

        self._example = example
        self.runner.start(work)

    def _on_opened(self, opened: Opened) -> None:
        source, content = opened
        if isinstance(content, Project):
            self._replace(content, source, Path(source.path).absolute() if source.path else None)
        elif isinstance(content.outcome, Dataset):
            self._accept(content.outcome, self._example)
        else:
            self._explain(source, content.outcome, can_be_corrected=content.sheet is not None)

    def _explain(self, source: Source, error: InputError, can_be_corrected: bool) -> None:
        answers: list[Answer] = []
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

    def _reread(self, dataset: Dataset) -> None:
        if self._session.dataset and dataset.options != self._session.dataset.options:
            self._session.reread(dataset)

    def _accept(self, dataset: Dataset, example: Example | None = None) -> None:
        series = closing_price(dataset) or dataset.series[0]
        project = Project(dataset, series, Settings(**example.changes if example else {}))
        self._replace(project, dataset.source, None, remember=example is None)

    def _replace(
        self, project: Project, source: Source, path: Path | None, remember: bool = True
    ) -> None:
        def replace() -> None:
            self._session.open(project, path, is_stored=source.path is not None)
            if source.path and remember:
                self._remember(Path(source.path))

        self.when_nothing_is_lost(replace)

    def _remember(self, path: Path) -> None:
        self._preferences.remember(path)
        self.recent_changed.emit()
