"""What was tested and the conclusion. Its height does not depend on what it says."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.analysis.result import Analysis
from core.findings import AS_WRITTEN, Fix
from core.presentation.analysis_tables import describe, describe_briefly
from core.wording.sentences import headline, say, verdict_lines, warning_texts
from tvgui.controls import (
    ErrorLabel,
    Explained,
    Label,
    Line,
    Scroller,
    button,
    narrow,
    row,
    without_mnemonic,
)
from tvgui.panels.warnings import FIX_TIP
from tvgui.session import Session

# Under the headline, in lines of text.
_LINES = 4


class VerdictPanel(QWidget):
    fix_wanted = Signal(object)
    warnings_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._fix: Fix | None = None
        self.subject, self.notice = Line(quiet=True), Line()
        self.error, self.text = narrow(ErrorLabel()), narrow(Label())
        self.headline = Explained()
        self.fix = button("Fix", FIX_TIP, lambda: self.fix_wanted.emit(self._fix))
        self.more = button("Warnings", "Read every warning in full", self.warnings_wanted.emit)
        policy = self.more.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.more.setSizePolicy(policy)
        page = QWidget()
        lines = QVBoxLayout(page)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.setSpacing(1)
        for widget in (self.error, self.headline, self.text):
            lines.addWidget(widget)
        lines.addStretch(1)
        self.answer = Scroller()
        self.answer.setWidget(page)
        self.answer.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.answer.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.answer.setAccessibleName("Conclusion")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 2, 4, 0)
        layout.setSpacing(1)
        layout.addWidget(self.subject)
        layout.addWidget(self.answer, 1)
        layout.addLayout(row(self.notice, self.fix, self.more, stretch=0))
        session.changed.connect(self._show)

    def needed_height(self) -> int:
        line = self.fontMetrics().lineSpacing()
        return round((_LINES + 2.3) * line) + self.more.sizeHint().height() + 6

    def _show(self) -> None:
        session, item = self._session, self._session.item
        finished = item.analysis if item else None
        if shown := finished or session.analysis:
            self.subject.set_line(describe_briefly(shown), describe(shown))
        else:
            self.subject.set_line(item.series.label if item else "")
        self.error.show_text(session.error)
        words = headline(finished) if finished else "Testing…" * session.is_working
        kind = finished.verdict.headline.kind if finished and finished.verdict else ""
        # A project of format 1 has only the words, and no diagnosis.
        kind = kind.replace(AS_WRITTEN, "headline.detected")
        self.headline.show_findings([(kind, words)], "<big><b>{}</b></big>")
        self.text.show_text(verdict_lines(finished) if finished else None)
        self.answer.setAccessibleDescription(f"{words} {self.text.text()}")
        for widget in (self.headline, self.text, self.fix, self.more):
            widget.setEnabled(session.current is not None)
        self._give_notice(finished)

    def _give_notice(self, finished: Analysis | None) -> None:
        """Why the results are not current, or else the first warning."""
        state = self._state(finished)
        warnings = warning_texts(finished) if finished and not state else []
        self.notice.set_line(state or "".join(f"⚠ {text}" for text in warnings[:1]))
        self.notice.setEnabled(bool(state or self._session.current))
        self._fix = next(iter(finished.warnings[0].fixes), None) if finished and warnings else None
        self.fix.setText(without_mnemonic(say(self._fix, finished)) if self._fix else "")
        self.fix.setVisible(self._fix is not None)
        self.more.setText(f"{len(warnings)} warnings…" if len(warnings) > 1 else "Read it…")
        self.more.setVisible(bool(warnings))

    def _state(self, finished: Analysis | None) -> str:
        session = self._session
        if session.current or session.is_working:
            return ""
        if session.error:
            return "These results are for earlier settings." * bool(finished)
        if finished:
            return "These results are for earlier settings. Press Run."
        return "Stopped. Press Run to test."
