"""Every warning of the selected analysis, with its fixes."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from core.errors import InputError
from core.findings import Finding, Fix
from core.wording.sentences import say
from tvgui.controls import Explained, Label, Scroller, button, row, without_mnemonic
from tvgui.session import Session

FIX_TIP = "Apply this fix, and test again"


class WarningList(Scroller):
    calibration_wanted = Signal()
    explanation_wanted = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: list[tuple[str, Finding]] | None = None
        session.changed.connect(self._show)
        self._show()

    def apply(self, fix: Fix) -> None:
        if not fix.changes:
            self.calibration_wanted.emit()
            return
        try:
            self._session.change(True, **fix.changes)
        except InputError as error:
            self._session.said.emit(str(error))

    def _show(self) -> None:
        analysis = self._session.item.analysis if self._session.item else None
        self.setEnabled(self._session.current is not None)
        found = [(say(one, analysis), one) for one in (analysis.warnings if analysis else ())]
        if found == self._shown:
            return
        self._shown, page = found, QWidget()
        lines = QVBoxLayout(page)
        for text, warning in found:
            words = Explained()
            words.show_findings([(warning.kind, text)])
            words.linkActivated.connect(self.explanation_wanted)
            lines.addLayout(row(QLabel("⚠"), words, stretch=1))
            buttons = (
                button(without_mnemonic(say(fix, analysis)), FIX_TIP, partial(self.apply, fix))
                for fix in warning.fixes
            )
            lines.addLayout(row(None, *buttons))
        if not found:
            lines.addWidget(Label("There are no warnings.", quiet=True))
        lines.addStretch(1)
        if old := self.takeWidget():
            # It may hold the button that is being pressed.
            old.setParent(self)
            old.deleteLater()
        self.setWidget(page)
