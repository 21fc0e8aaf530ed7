"""What the pages of the four steps share: each follows the selected analysis while in view."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent

from core.document.page import Answer, Page, Step
from core.errors import InputError
from core.findings import Fix
from core.project.items import AnalysisItem, Key
from tvgui.export.exporter import Exporter
from tvgui.session import Session
from tvgui.views.page_view import PageView
from tvgui.workers import WorkerPool


class StepView(PageView):
    calibration_wanted = Signal()

    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool, step: Step) -> None:
        super().__init__(exporter, pool, step.label)
        self.session, self.step = session, step
        self._key: Key | None = None
        # All that the page on show rests on.
        self._basis: tuple[object, ...] = ()
        self.answer.fix_wanted.connect(self._apply)
        session.changed.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        item = self.session.item
        if not (item and self.isVisible() and self.session.step is self.step):
            return
        if item.key != self._key:
            self._key, self._basis = item.key, ()
            self.verticalScrollBar().setValue(0)
            self.start_afresh(item)
        self.follow(item)
        error, state = self.trouble(item)
        self.answer.error.show_text(error)
        self.answer.state.show_text(state)
        self.answer.offer_to_redo(self.session.run if item.offers_to_redo else None)

    def start_afresh(self, item: AnalysisItem) -> None:
        """Another analysis is selected."""

    def follow(self, item: AnalysisItem) -> None:
        raise NotImplementedError

    def is_new(self, *basis: object) -> bool:
        """Note what is to be shown, and say whether it differs from what is."""
        is_new, self._basis = basis != self._basis, basis
        return is_new

    def show_nothing(self, item: AnalysisItem, words: str) -> None:
        self.show_page(Page(Answer(item.series.label, words)))

    def trouble(self, item: AnalysisItem) -> tuple[str | None, str]:
        """Any error, and why the results are not current."""
        session = self.session
        if item.current or session.is_working:
            return session.error, ""
        earlier = "These results are for earlier settings." if item.analysis else ""
        if session.error:
            return session.error, earlier
        return None, f"{earlier} Press Run." if earlier else "Stopped. Press Run to test."

    def _apply(self, fix: Fix) -> None:
        if not fix.changes:
            self.calibration_wanted.emit()
            return
        try:
            self.session.change(True, **fix.changes)
        except InputError as error:
            self.session.said.emit(str(error))
