"""Copying and saving for one window: asks where, works on the pool, and says how it went."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from core.document.figure import Figure
from core.document.report import Report
from core.document.table import Table
from core.errors import InputError
from core.jobs import Job
from core.saving import ChangedElsewhere, write_atomically
from core.writers.catalogue import (
    REPORT_FORMATS,
    TABLE_FORMATS,
    Format,
    format_of,
    save,
)
from core.writers.html import clipboard_html
from core.writers.spreadsheets import table_tsv
from tvgui.dialogs.prompts import ask, choose_target, tell
from tvgui.export.pdf_report import finish_report
from tvgui.export.pictures import PICTURE_FORMATS, Easel, Recording
from tvgui.preferences import Preferences
from tvgui.workers import Runner, Turn, WorkerPool

_PATIENCE_MS = 400


class Exporter(QObject):
    # A few words for a status bar.
    said = Signal(str)

    def __init__(self, window: QWidget, pool: WorkerPool, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._pool, self._preferences = window, pool, preferences
        # A plot may be copied between the steps of a report's.
        self._easel, self._report_easel = Easel(), Easel(is_for_reports=True)
        self._failures, self._is_drawing = 0, False
        self._waiting: deque[Callable[[], object]] = deque()

    @property
    def busy(self) -> bool:
        return self._is_writing or bool(self._waiting)

    @property
    def _is_writing(self) -> bool:
        return self._is_drawing or any(runner.busy for runner in self.findChildren(Runner))

    def in_turn(self, start: Callable[[], object]) -> None:
        """Start a save once all that were asked for before it have ended."""

        def look() -> None:
            if self._is_writing or self._waiting[0] is not start:
                QTimer.singleShot(20, self, look)
            else:
                self._waiting.popleft()()

        self._waiting.append(start)
        look()

    def when_done(self, then: Callable[[], object]) -> None:
        """Call back once every save has ended, unless one has failed."""
        failures = self._failures

        def look() -> None:
            if self.busy:
                QTimer.singleShot(20, self, look)
            elif self._failures == failures:
                then()

        look()

    def copy_table(self, table: Table) -> None:
        content = QMimeData()
        content.setHtml(clipboard_html(table))
        content.setText(table_tsv(table))
        QApplication.clipboard().setMimeData(content)
        self.said.emit("The table is copied; paste it into Word or Excel.")

    def copy_figure(self, figure: Figure) -> None:
        QApplication.clipboard().setImage(self._easel.record(figure).image())
        self.said.emit("The plot is copied.")

    def save_table(self, table: Table) -> None:
        self.choose(
            "Save table", table.title, TABLE_FORMATS, partial(self.write_table, lambda _: table)
        )

    def save_data(self, name: str, build: Callable[[Job], Table]) -> None:
        formats = {suffix: own for suffix, own in TABLE_FORMATS.items() if not own.is_typeset}
        self.choose("Export series", name, formats, partial(self.write_table, build))

    def save_figure(self, figure: Figure, zoomed: Figure | None = None) -> None:
        if zoomed:
            parts = (("The part in view", zoomed), ("The whole sample", figure))
            answers = [(text, partial(self.save_figure, part)) for text, part in parts]
            ask(self._window, "Save plot", "The plot is zoomed in. Save which?", answers)
        else:
            write = partial(self.write_figure, figure)
            self.choose("Save plot", figure.title, PICTURE_FORMATS, write)

    def save_report(self, name: str, build: Callable[[Job], Report]) -> None:
        self.choose("Save report", name, REPORT_FORMATS, partial(self.write_report, build))

    def choose(
        self,
        title: str,
        name: str,
        formats: Mapping[str, Format[Any]],
        then: Callable[[Path], object],
    ) -> None:
        labels = {suffix: own.label for suffix, own in formats.items()}
        choose_target(self._window, self._preferences, title, name, labels, then)

    def write_table(self, build: Callable[[Job], Table], path: Path) -> None:
        self.write(path, lambda job: save(build(job), path, TABLE_FORMATS))

    def write_figure(self, figure: Figure, path: Path) -> None:
        drawn = format_of(path, PICTURE_FORMATS).write(self._easel, figure)
        self.write(path, lambda _: write_atomically(path, drawn() if callable(drawn) else drawn))

    def write_report(self, build: Callable[[Job], Report], path: Path) -> None:
        def draw(report: Report) -> None:
            """Only this thread may draw, so it does it in short steps between other events."""
            drawn: list[Recording] = []
            steps = chain.from_iterable(map(self._report_easel.recording, report.figures))

            def take_step() -> None:
                self._is_drawing = False
                for recording in steps:
                    drawn.extend([recording] if recording else [])
                    self._is_drawing = True
                    next_turn.start()
                    return
                next_turn.deleteLater()
                self.write(path, partial(finish_report, report, drawn, path))

            next_turn = Turn(self, take_step)
            take_step()

        # In turn, since reports have one easel.
        self.in_turn(partial(self._run, path, build, draw, can_cancel=True))

    def write(
        self,
        path: Path,
        work: Callable[[Job], object],
        then: Callable[[Any], object] | None = None,
        if_changed: Callable[[InputError], object] | None = None,
    ) -> None:
        """`then` gets what `work` returns, and `if_changed` any `ChangedElsewhere`."""

        def saved(outcome: object) -> None:
            self.said.emit(f"Saved “{path.name}”.")
            if then:
                then(outcome)

        self._run(path, work, saved, if_changed=if_changed)

    def _run(
        self,
        path: Path,
        work: Callable[[Job], object],
        then: Callable[[Any], object],
        can_cancel: bool = False,
        if_changed: Callable[[InputError], object] | None = None,
    ) -> None:
        """Each step has a runner of its own, so that no save supersedes another."""
        runner = Runner(self._pool, self)
        runner.succeeded.connect(then)
        runner.failed.connect(partial(self._on_failed, if_changed))
        runner.start(work)
        runner.busy_changed.connect(runner.deleteLater)
        self.said.emit(f"Saving “{path.name}”…")
        if can_cancel:
            QTimer.singleShot(_PATIENCE_MS, runner, partial(self._offer_to_cancel, runner))

    def _on_failed(
        self, if_changed: Callable[[InputError], object] | None, error: InputError
    ) -> None:
        self._failures += 1
        self.said.emit("")
        if if_changed and isinstance(error, ChangedElsewhere):
            if_changed(error)
        else:
            tell(self._window, "Not saved", str(error))

    def _offer_to_cancel(self, runner: Runner) -> None:
        if runner.busy:
            dialog = QProgressDialog("Preparing the report…", "Cancel", 0, 0, self._window)
            dialog.setWindowModality(Qt.WindowModality.WindowModal)
            dialog.canceled.connect(runner.cancel)
            dialog.canceled.connect(lambda: self.said.emit("The report was not saved."))
            runner.busy_changed.connect(dialog.deleteLater)
            dialog.show()
