"""The list of what was done to a series, with a switch for each entry."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from core.document.page import Treatment
from tvgui.controls import described
from tvgui.views.prose import Link, Prose, Words

_MOST_SHOWN = 5


class TreatmentList(QWidget):
    fix_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.treatments: Sequence[Treatment] = ()
        # A check box cannot wrap its own text.
        self.rows: list[tuple[QCheckBox, Prose]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        self._grid.setColumnStretch(1, 1)
        self.hide()

    def show_treatments(self, treatments: Sequence[Treatment], shows_all: bool = False) -> None:
        self.treatments = treatments
        shown = treatments if shows_all else treatments[:_MOST_SHOWN]
        while len(self.rows) < len(shown):
            self._add_row()
        for box, words in self.rows[len(shown) :]:
            box.hide()
            words.say()
        for (box, words), treatment in zip(self.rows, shown, strict=False):
            tip = treatment.switch[0] if treatment.switch else "This is always done"
            described(box, treatment.words, tip).setChecked(treatment.is_on)
            box.setEnabled(treatment.switch is not None)
            box.show()
            words.say(Words(treatment.words, is_quiet=not treatment.is_on))
        if others := len(treatments) - len(shown):
            _, last = self.rows[len(shown) - 1]
            last.say(*last.pieces, Link(f"{others} more", "Show the whole list", self._show_all))
        self.setVisible(bool(treatments))

    def _show_all(self) -> None:
        self.show_treatments(self.treatments, shows_all=True)

    def _add_row(self) -> None:
        number, box, words = len(self.rows), QCheckBox(), Prose()
        box.clicked.connect(lambda: self._switch(number))
        self._grid.addWidget(box, number, 0, Qt.AlignmentFlag.AlignTop)
        self._grid.addWidget(words, number, 1)
        self.rows.append((box, words))

    def _switch(self, number: int) -> None:
        """The box shows the page's state, and so changes only with the next page."""
        (box, _), treatment = self.rows[number], self.treatments[number]
        box.setChecked(treatment.is_on)
        if treatment.switch:
            self.fix_wanted.emit(treatment.switch[1])
