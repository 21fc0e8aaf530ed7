"""The first card of a page: its answer, its warnings, and whatever keeps it from being current."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QVBoxLayout, QWidget

from core.document.figure import GREY
from core.document.page import Answer, Notice
from tvgui.controls import ErrorLabel, Label, letters, narrow, pop_up
from tvgui.theme import Theme
from tvgui.views.card import Card, laid_out_once
from tvgui.views.prose import Link, Prose, Words
from tvgui.views.treatment_list import TreatmentList

_HEADLINE_SIZE = 1.55
# In letters, for two replies and for three. On a narrower card, they stand one above the other.
_ROOM_FOR_TWO, _ROOM_FOR_THREE = 72, 84
_BAR = 3


class _ReplyView(Prose):
    """With a bar beside it."""

    def __init__(self) -> None:
        super().__init__()
        self.colour = GREY
        self.setContentsMargins(4 * _BAR, 0, 0, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        theme, is_plain = Theme.of(self), self.colour == GREY or not self.isEnabled()
        with QPainter(self) as painter:
            colour = theme.faded(0.3) if is_plain else theme.colour(self.colour)
            painter.fillRect(0, 1, _BAR, self.height() - 2, colour)


class AnswerCard(Card):
    fix_wanted = Signal(object)
    # A kind of finding, which the manual explains.
    explanation_wanted = Signal(str)
    # The key of a detail.
    reasons_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.answer = Answer("", "")
        self._shows_all_notices = False
        self.subject, self.headline, self.remark = Prose(), Prose(), Prose()
        self.replies = _ReplyView(), _ReplyView(), _ReplyView()
        self.preparation, self.treatments = Prose(), TreatmentList()
        self.treatments.fix_wanted.connect(self.fix_wanted)
        self.redo = Prose()
        self.notices: list[Prose] = []
        self.error, self.state = narrow(ErrorLabel()), narrow(Label(bold=True))
        self._body = QWidget()
        self._side_by_side = QBoxLayout(QBoxLayout.Direction.LeftToRight)
        self._side_by_side.setSpacing(8)
        for reply in self.replies:
            self._side_by_side.addWidget(reply, 1)
        self._lines = QVBoxLayout(self._body)
        self._lines.setContentsMargins(0, 0, 0, 0)
        self._lines.setSpacing(3)
        self._lines.addWidget(self.subject)
        self._lines.addWidget(self.headline)
        self._lines.addLayout(self._side_by_side)
        for line in (self.remark, self.preparation, self.treatments):
            self._lines.addWidget(line)
        for widget in (self.error, self.state, self.redo, self._body):
            self.column.addWidget(widget)
        self.state.hide()
        self.redo.hide()
        self._show()

    def show_answer(self, answer: Answer) -> None:
        if answer != self.answer:
            self._shows_all_notices &= answer.subject == self.answer.subject
            self.answer = answer
            with laid_out_once(self._lines):
                self._show()

    def set_stale(self, is_stale: bool) -> None:
        self._body.setEnabled(not is_stale)

    def offer_to_redo(self, redo: Callable[[], object] | None) -> None:
        """The line on results of an earlier release. None takes it away."""
        if redo is None:
            self.redo.say()
        else:
            words = Words("An earlier version saved this, and today’s would answer differently.")
            self.redo.say(words, Link("Redo it", "Work it out afresh, as this version does", redo))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange_replies()

    def _arrange_replies(self) -> None:
        room = _ROOM_FOR_THREE if len(self.answer.replies) > 2 else _ROOM_FOR_TWO
        is_wide, directions = self.width() >= letters(room), QBoxLayout.Direction
        self._side_by_side.setDirection(
            directions.LeftToRight if is_wide else directions.TopToBottom
        )

    def _show(self) -> None:
        answer = self.answer
        self.subject.say(Words(answer.subject, is_quiet=True))
        headline = Words(answer.headline, is_bold=True, size=_HEADLINE_SIZE, has_terms=False)
        self.headline.say(headline, *self._explanation(answer.kind))
        for view, reply in zip(self.replies, answer.replies, strict=False):
            open_reasons = partial(self.reasons_wanted.emit, reply.reasons)
            why = [Link("Why?", "See the reasoning", open_reasons)] if reply.reasons else []
            view.colour = reply.colour
            view.say(Words(reply.question, is_bold=True), Words(reply.words), *why)
            view.update()
        for view in self.replies[len(answer.replies) :]:
            view.say()
        self._arrange_replies()
        self.remark.say(Words(answer.remark))
        self._show_treatments()
        self._show_notices()

    def _show_treatments(self) -> None:
        line, treatments = self.answer.preparation, self.answer.treatments
        self.treatments.show_treatments(treatments if line is None else ())
        links = [Link("Change…", "Switch any of this off", self.offer_switches)]
        is_switchable = line and any(treatment.switch for treatment in treatments)
        self.preparation.say(Words(line or "", is_quiet=True), *(links if is_switchable else ()))

    def offer_switches(self) -> None:
        switches = dict(one.switch for one in self.answer.treatments if one.switch)
        entries = ((label, partial(self.fix_wanted.emit, fix)) for label, fix in switches.items())
        self.menu = pop_up(self, entries)

    def _explanation(self, kind: str) -> list[Link]:
        explain = partial(self.explanation_wanted.emit, kind)
        return [Link("Explain", "Read about this in the manual", explain)] if kind else []

    def _show_notices(self) -> None:
        """Only the first, until the user asks for the others."""
        notices = self.answer.notices
        shown = [self._notice(one) for one in (notices if self._shows_all_notices else notices[:1])]
        if others := len(notices) - len(shown):
            text = "1 more warning" if others == 1 else f"{others} more warnings"
            shown[0].append(Link(text, "Show every warning", self.show_all_notices))
        while len(self.notices) < len(shown):
            self.notices.append(Prose())
            self._lines.addWidget(self.notices[-1])
        for number, view in enumerate(self.notices):
            view.say(*(shown[number] if number < len(shown) else ()))

    def _notice(self, notice: Notice) -> list[Words | Link]:
        fixes = (
            Link(text, "Apply this, and test again", partial(self.fix_wanted.emit, fix))
            for text, fix in notice.fixes
        )
        words = Words(f"{notice.words} {notice.advice}".strip())
        return [Words("Warning:", is_bold=True), words, *fixes, *self._explanation(notice.kind)]

    def show_all_notices(self) -> None:
        self._shows_all_notices = True
        self._show_notices()
