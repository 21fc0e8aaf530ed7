"""The rows that write a formula for the user."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from core.data.conversion import AGGREGATES, LOWER_FREQUENCIES, usual_aggregate
from core.data.periods import Frequency
from core.data.series import Series
from core.derived.ready_made import RETURN_UNITS, ReadyMade, likely_unit
from tvgui.controls import Choice, Label, described, row


class ReadyMadeForm(QObject):
    chosen = Signal()

    def __init__(
        self,
        form: QFormLayout,
        by_name: Mapping[str, Series],
        name: str,
        offered: Sequence[ReadyMade],
    ) -> None:
        """`name` is that of the series in view."""
        super().__init__(form)
        names, series = list(by_name), by_name[name]
        kinds = [(None, "Your own formula"), *((one, one.label) for one in offered)]
        self.kind = described(Choice(kinds), "Make", "A ready-made choice writes the formula")
        self._choices = {
            "a": _choice({one: one for one in names}, name),
            "b": _choice({one: one for one in names}, name),
            "unit": _choice(RETURN_UNITS, likely_unit(series)),
            "frequency": _choice({one: one for one in LOWER_FREQUENCIES}, _next_lower(series)),
            "aggregate": _choice(AGGREGATES, usual_aggregate(series)),
        }
        self.fields: dict[str, Choice | QLineEdit] = {
            **self._choices,
            "first": QLineEdit(series.period(len(series) // 2)),
            "last": QLineEdit(series.period(-1)),
        }
        self._by_name, self._in_view = by_name, name
        self._labels = {key: Label() for key in self.fields}
        self._form, self._questions = form, QWidget()
        self._questions.setLayout(layout := row())
        for key, field in self.fields.items():
            self._labels[key].setWordWrap(False)
            layout.addWidget(self._labels[key])
            layout.addWidget(field, 2 if key in ("a", "b") else 1)
            changed = field.chosen if isinstance(field, Choice) else field.textEdited
            changed.connect(partial(self._on_changed, key))
        form.addRow("&Make", self.kind)
        form.addRow("", self._questions)
        self.kind.chosen.connect(self._ask)
        self.kind.chosen.connect(self.chosen)
        self._ask()

    def choose(self, kind: ReadyMade) -> None:
        self.kind.set_value(kind)
        self.kind.chosen.emit()

    @property
    def written(self) -> tuple[str, str] | None:
        """A name and a formula, unless the formula is the user's own."""
        kind: ReadyMade | None = self.kind.value
        answers = {
            key: str(field.value) if isinstance(field, Choice) else field.text().strip()
            for key, field in self.fields.items()
        }
        return kind.written(answers) if kind else None

    def _on_changed(self, key: str, *_: object) -> None:
        if key == "a":
            self._suit_the_series()
        self.chosen.emit()

    def _suit_the_series(self) -> None:
        series = self._by_name[self._choices["a"].value]
        self._choices["unit"].set_value(likely_unit(series))
        self._choices["aggregate"].set_value(usual_aggregate(series))

    def _ask(self) -> None:
        kind: ReadyMade | None = self.kind.value
        asks = kind.asks if kind else {}
        for key, name in (kind.guess(list(self._by_name), self._in_view) if kind else {}).items():
            self._choices[key].set_value(name)
        self._suit_the_series()
        for key, field in self.fields.items():
            self._labels[key].show_text(asks.get(key))
            described(field, asks.get(key, key), "It goes into the formula").setVisible(key in asks)
        self._form.setRowVisible(self._questions, bool(asks))


def _choice(labels: dict[str, str], value: str) -> Choice:
    choice = Choice(labels.items())
    choice.set_value(value)
    return choice


def _next_lower(series: Series) -> Frequency:
    following = {Frequency.MONTHLY: Frequency.QUARTERLY, Frequency.QUARTERLY: Frequency.ANNUAL}
    return following.get(series.frequency, Frequency.MONTHLY)
