"""“How it was read”: the raw cells with their roles marked, and each guess open to correction."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QFormLayout, QHBoxLayout, QTableView, QVBoxLayout, QWidget

from core.errors import InputError
from core.reading.dataset import (
    DATE_ORDERS,
    DECIMAL_MARKS,
    DELIMITERS,
    LAYOUTS,
    AmbiguousInput,
    Dataset,
    ReadOptions,
    Source,
)
from core.reading.limits import MOST_ROWS
from core.reading.read import Reading, examine
from tvgui.controls import Choice, Count, Entry, ErrorLabel, JobBar, Label, button, described, row
from tvgui.dialogs.raw_cells import RawCells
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
_CHOICES = {
    "sheet": ("&Sheet", "The worksheet, or the file in an archive", {}),
    "encoding": ("&Encoding", "How the file stores letters", _ENCODINGS),
    "delimiter": ("De&limiter", "What separates the columns", DELIMITERS),
    "decimal": ("&Decimal mark", "Whether 1,234 or 1.234 is a little over one", DECIMAL_MARKS),
    "date_order": ("Date &order", "Whether 01/02/2024 is in January or February", DATE_ORDERS),
    "layout": ("La&yout", "Which way time runs", LAYOUTS),
}
_COUNTS = {
    "header_row": (
        "&Header row",
        "The row of names, or of dates if time runs across; 0 for none",
        0,
    ),
    "first_row": ("&First row", "The first row of data", 1),
    "last_row": ("L&ast row", "The last row of data", 1),
    "date_column": ("Date &column", "The column of dates; 0 for none", 0),
}
_SERIES_PREVIEWED = 3


class ReadingDialog(QDialog):
    chosen = Signal(object)

    def __init__(
        self, parent: QWidget, pool: WorkerPool, source: Source, options: ReadOptions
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
        top.addLayout(self._form(options))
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

    def _form(self, options: ReadOptions) -> QFormLayout:
        form = QFormLayout()
        self.choices: dict[str, Choice] = {}
        self.counts: dict[str, Count] = {}
        for name, (label, tip, _) in _CHOICES.items():
            choice = self.choices[name] = described(Choice(), label, tip)
            choice.setMinimumContentsLength(24)
            choice.offer([(getattr(options, name), "")])
            choice.chosen.connect(self._read)
            form.addRow(label, choice)
        for name, (label, tip, least) in _COUNTS.items():
            count = self.counts[name] = described(Count(least, MOST_ROWS, "Detect"), label, tip)
            count.set_number(getattr(options, name))
            count.valueChanged.connect(self._read)
            form.addRow(label, count)
        tip = "A number that stands for a missing value, such as -999, or “none”"
        self.missing = described(Entry("Detect"), "Missing code", tip)
        self.missing.setText(options.missing_code or "")
        self.missing.entered.connect(self._read)
        form.addRow("&Missing code", self.missing)
        self._offer(Reading(InputError()))
        return form

    def _read(self) -> None:
        self.dataset = None
        self.use.setEnabled(False)
        try:
            options = ReadOptions(
                **{name: choice.value for name, choice in self.choices.items()},
                **{name: count.number for name, count in self.counts.items()},  # type: ignore[arg-type]
                missing_code=self.missing.text().strip() or None,
            )
        except InputError as error:
            self.runner.cancel()
            self.error.show_text(str(error))
            return
        self.runner.start(partial(examine, self._source, options))

    def _offer(self, reading: Reading) -> None:
        """Each list, with what was detected named in its first entry."""
        sheet, survey = reading.sheet, reading.survey
        detected = {
            "sheet": reading.sheet_name,
            "encoding": sheet and sheet.encoding,
            "delimiter": sheet and sheet.delimiter,
            "decimal": survey and survey.decimal,
            "date_order": survey and survey.date_order,
            "layout": survey and survey.layout,
        }
        for name, choice in self.choices.items():
            value = choice.value
            labels = (
                {own: own for own in reading.sheets} if name == "sheet" else dict(_CHOICES[name][2])
            )
            if value is not None:
                labels.setdefault(value, value)
            found = str(detected[name] or "") if value is None else ""
            choice.offer(
                [
                    (None, f"Detect: {labels.get(found, found)}" if found else "Detect"),
                    *labels.items(),
                ]
            )
            choice.set_value(value)
            is_for_text = name in ("encoding", "delimiter")
            choice.setEnabled(
                len(labels) > 0 and not (is_for_text and sheet and not sheet.encoding)
            )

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
        self.missing.finish()
        if self.dataset:
            self.accept()
            self.chosen.emit(self.dataset)
