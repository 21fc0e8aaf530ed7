"""“How it was read”: the raw cells with their roles marked, and each guess open to correction."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QTableView, QVBoxLayout, QWidget

from core.errors import InputError
from core.options import OneOf, options
from core.reading.dataset import (
    AmbiguousInput,
    Dataset,
    ReadOptions,
    Source,
)
from core.reading.read import Reading, examine
from tvgui.controls import Choice, Entry, ErrorLabel, JobBar, Label, button, described, row
from tvgui.dialogs.raw_cells import RawCells
from tvgui.option_form import OptionForm, choice_editor
from tvgui.theme import Theme
from tvgui.workers import Runner, WorkerPool

_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western",
    "mac_roman": "Western (old Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
_SERIES_PREVIEWED = 3


class ReadingDialog(QDialog):
    chosen = Signal(object)

    def __init__(
        self, parent: QWidget, pool: WorkerPool, source: Source, chosen: ReadOptions
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"How {source.name} was read")
        self.resize(1000, 620)
        self._source = source
        self.dataset: Dataset | None = None
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._show)
        self.finished.connect(self.runner.cancel)
        self.cells = described(QTableView(wordWrap=False), "Cells", "The file’s cells as they are")
        self.cells.setTabKeyNavigation(False)
        self.preview, self.error = Label(), ErrorLabel()
        self.use = button("&Use this reading", "Analyse the data as they are read here", self._use)
        self.use.setDefault(True)
        top = QHBoxLayout()
        top.addLayout(self._form(chosen))
        top.addWidget(self.cells, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(top, 1)
        layout.addWidget(
            Label(
                "Names are bold, dates italic, and data tinted blue. Grey cells are not used.",
                quiet=True,
            )
        )
        layout.addWidget(self.preview)
        layout.addWidget(self.error)
        layout.addLayout(
            row(JobBar(self.runner), None, self.use, button("Close", "Change nothing", self.reject))
        )
        self._read()

    def _form(self, chosen: ReadOptions) -> OptionForm:
        form = self.form = OptionForm()
        for name, option in options(ReadOptions).items():
            if name in ("sheet", "encoding") or isinstance(option.kind, OneOf):
                choice = Choice([(getattr(chosen, name), "")])
                choice.setMinimumContentsLength(24)
                form.add(option, choice_editor(choice))
            else:
                form.add(option)
        form.show_values(chosen)
        form.edited.connect(self._read)
        self._offer(Reading(InputError()))
        return form

    def _read(self) -> None:
        self.dataset = None
        self.use.setEnabled(False)
        try:
            chosen = ReadOptions(**self.form.values())
        except InputError as error:
            self.runner.cancel()
            self.error.show_text(str(error))
            return
        self.runner.start(partial(examine, self._source, chosen))

    def _offer(self, reading: Reading) -> None:
        """Each list, with what was detected named in its first entry."""
        sheet = reading.sheet
        listed = {"sheet": {own: own for own in reading.sheets}, "encoding": _ENCODINGS}
        for name, option in options(ReadOptions).items():
            if not isinstance(choice := self.form.widgets[name], Choice):
                continue
            value = choice.value
            labels = dict(option.kind.labels if isinstance(option.kind, OneOf) else listed[name])
            if value is not None:
                labels.setdefault(value, value)
            found = reading.detected(name) if value is None else None
            detect = f"Detect: {labels.get(found, found)}" if found else "Detect"
            choice.offer([(None, detect), *labels.items()])
            choice.set_value(value)
            is_for_text = name in ("encoding", "delimiter")
            choice.setEnabled(bool(labels) and not (is_for_text and sheet and not sheet.encoding))

    def _show(self, reading: Reading) -> None:
        self._offer(reading)
        previous = self.cells.model()
        self.cells.setModel(RawCells(reading, Theme.of(self), self.cells))
        if previous:
            previous.deleteLater()
        outcome = reading.outcome
        if isinstance(outcome, InputError):
            self.preview.show_text(None)
            self.error.show_text(
                f"{outcome.question} Choose on the left."
                if isinstance(outcome, AmbiguousInput)
                else str(outcome)
            )
            return
        self.dataset = outcome
        self.use.setEnabled(True)
        self.error.show_text(None)
        lines = [
            f"{series.name[:60]}: {len(series):,} {series.frequency} values, from "
            f"{series.values[0]:.8g} in {series.place(0)} to "
            f"{series.values[-1]:.8g} in {series.place(-1)}."
            for series in outcome.series[:_SERIES_PREVIEWED]
        ]
        if len(outcome.series) > _SERIES_PREVIEWED:
            lines[-1] += f" And {len(outcome.series) - _SERIES_PREVIEWED:,} more series."
        self.preview.show_text("\n".join([" ".join((outcome.summary, *outcome.notes)), *lines]))

    def _use(self) -> None:
        for entry in self.findChildren(Entry):
            entry.finish()
        if self.dataset:
            self.accept()
            self.chosen.emit(self.dataset)
