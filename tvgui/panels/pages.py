"""The middle of the window: the page of the step and the selection."""

from __future__ import annotations

from PySide6.QtWidgets import QStackedWidget

from core.document.page import Step
from tvgui.export.exporter import Exporter
from tvgui.panels.data_view import DataView
from tvgui.panels.forecast_view import ForecastView
from tvgui.panels.model_view import ModelView
from tvgui.panels.step_view import StepView
from tvgui.panels.summary import SummaryView
from tvgui.panels.tests_view import TestsView
from tvgui.session import Session
from tvgui.views.page_view import PageView
from tvgui.workers import WorkerPool


class Pages(QStackedWidget):
    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool) -> None:
        super().__init__()
        self._session = session
        shared = session, exporter, pool
        self.data = DataView(*shared, Step.DATA)
        self.tests = TestsView(*shared, Step.TESTS)
        self.model = ModelView(*shared)
        self.forecast = ForecastView(*shared)
        self.summary = SummaryView(*shared)
        views = self.data, self.tests, self.model, self.forecast
        self.steps: dict[Step, StepView] = dict(zip(Step, views, strict=True))
        self.all: tuple[PageView, ...] = (*views, self.summary)
        for view in self.all:
            self.addWidget(view)
        session.changed.connect(lambda: self.setCurrentWidget(self.front))

    @property
    def front(self) -> PageView:
        return self.steps[self._session.step] if self._session.item else self.summary
