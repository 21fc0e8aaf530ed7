"""What was tested, the conclusion, and the warnings with their fixes."""

from __future__ import annotations

from functools import partial
from html import escape

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QLabel, QPushButton, QVBoxLayout, QWidget

from core.analysis.result import Analysis
from core.errors import InputError
from core.findings import Fix
from core.presentation.analysis_tables import describe
from core.wording.sentences import headline, say, verdict_lines
from tvgui.controls import ErrorLabel, Label, Scroller, button, narrow, row, without_mnemonic
from tvgui.session import Session


class VerdictPanel(Scroller):
    calibration_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Conclusion")
        self._session = session
        self._warnings: list[tuple[str, tuple[Fix, ...]]] = []
        self.subject, self.error, self.state = (
            narrow(Label(quiet=True)),
            ErrorLabel(),
            Label(bold=True),
        )
        self.headline = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.text, self.warnings = Label(), QWidget()
        self._page = QWidget()
        self._layout = QVBoxLayout(self._page)
        self._layout.setContentsMargins(4, 2, 4, 2)
        self._layout.setSpacing(2)
        for widget in (
            self.subject,
            self.error,
            self.state,
            self.headline,
            self.text,
            self.warnings,
        ):
            self._layout.addWidget(widget)
        self._layout.addStretch(1)
        self.setWidget(self._page)
        session.changed.connect(self._show)

    def needed_height(self) -> int:
        # As if it had a scroll bar, or one that has appeared would never go.
        bar = self.verticalScrollBar().sizeHint().width()
        return self._layout.totalHeightForWidth(self.width() - bar)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self.updateGeometry()
        return super().viewportEvent(event)

    def _show(self) -> None:
        session, finished = self._session, self._session.finished
        shown = finished or session.analysis
        self.subject.setText(
            describe(shown) if shown else session.series.name if session.series else ""
        )
        self.error.show_text(session.error)
        self.state.show_text(self._state())
        waiting = "Testing…" if session.is_working else ""
        self.headline.setText(
            f"<big><b>{escape(headline(finished) if finished else waiting)}</b></big>"
        )
        self.text.show_text(verdict_lines(finished) if finished else None)
        self.setAccessibleDescription(self.text.text())
        self._list(finished)
        for widget in (self.headline, self.text, self.warnings):
            widget.setEnabled(session.current is not None)
        self.updateGeometry()

    def _state(self) -> str | None:
        session = self._session
        if session.current or session.is_working:
            return None
        if session.error:
            return "The results below are for earlier settings." if session.finished else None
        return (
            "These results are for earlier settings. Press Run."
            if session.finished
            else "Stopped. Press Run to test."
        )

    def _list(self, analysis: Analysis | None) -> None:
        found = [(say(one, analysis), one.fixes) for one in (analysis.warnings if analysis else ())]
        if found == self._warnings:
            return
        self._warnings, fresh = found, QWidget()
        lines = QVBoxLayout(fresh)
        lines.setContentsMargins(0, 2, 0, 0)
        lines.setSpacing(2)
        tip = "Apply this fix, and test again"
        for text, fixes in found:
            buttons = [
                button(without_mnemonic(say(fix, analysis)), tip, partial(self._apply, fix))
                for fix in fixes
            ]
            lines.addLayout(row(QLabel("⚠"), narrow(Label(text)), *buttons, stretch=1))
        self._layout.replaceWidget(self.warnings, fresh)
        self.warnings.hide()
        self.warnings.deleteLater()
        self.warnings = fresh
        fresh.show()
        previous: QWidget = self
        for fix_button in fresh.findChildren(QPushButton):
            QWidget.setTabOrder(previous, previous := fix_button)

    def _apply(self, fix: Fix) -> None:
        if not fix.changes:
            self.calibration_wanted.emit()
            return
        try:
            self._session.change(True, **fix.changes)
        except InputError as error:
            self.error.show_text(str(error))
