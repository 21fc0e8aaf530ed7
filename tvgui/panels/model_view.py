"""The steps Model and Forecast, whose pages are made from the fitted models on a worker."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from core.analysis.result import Analysis
from core.document.page import Page, Step
from core.errors import InputError
from core.model.choice import PLAIN_GARCH, ModelChoice
from core.model.result import Model, ModelSet, Unfitted
from core.parts.catalogue import DYNAMICS
from core.project.items import AnalysisItem
from core.text import capitalised
from tvgui.controls import pop_up
from tvgui.export.exporter import Exporter
from tvgui.panels.model_rows import objection
from tvgui.panels.step_view import StepView
from tvgui.scheduler import Stage
from tvgui.session import Session
from tvgui.views.prose import Link, Prose, Words
from tvgui.workers import Runner, WorkerPool


class FittedView(StepView):
    def __init__(
        self,
        session: Session,
        exporter: Exporter,
        pool: WorkerPool,
        step: Step,
        page_of: Callable[[Model, Analysis, ModelSet], Page],
    ) -> None:
        super().__init__(session, exporter, pool, step)
        self._page_of = page_of
        self._failure: str | None = None
        self.builder = Runner(pool, self)
        self.builder.succeeded.connect(self.show_page)
        self.builder.failed.connect(self._fail)

    @property
    def is_busy(self) -> bool:
        return self.builder.busy or super().is_busy

    def start_afresh(self, item: AnalysisItem) -> None:
        self.show_nothing(item, "")

    def follow(self, item: AnalysisItem) -> None:
        models, analysis = item.current_models, item.current
        if not self.is_new(models, item.shown):
            return
        self._failure = None
        self.builder.cancel()
        self.set_stale()
        if models and analysis:
            outcome = models.outcomes[item.shown]
            if isinstance(outcome, Unfitted):
                self._failure = outcome.error
            else:
                self.builder.start(lambda _: self._page_of(outcome, analysis, models))

    def trouble(self, item: AnalysisItem) -> tuple[str | None, str]:
        scheduler = self.session.scheduler
        if not item.current and not self.session.is_working:
            return super().trouble(item)
        if not item.current_models and scheduler.is_held(item, Stage.MODEL):
            error = scheduler.error(item, Stage.MODEL)
            return error, "" if error else "Stopped. Press Run to fit."
        return self._failure, "" if item.current_models or self.page.cards else "Fitting…"

    def _fail(self, error: InputError) -> None:
        self._failure = str(error)
        self.refresh()


class ModelView(FittedView):
    """With links that add, compare and remove models."""

    def __init__(
        self,
        session: Session,
        exporter: Exporter,
        pool: WorkerPool,
        page_of: Callable[[Model, Analysis, ModelSet], Page],
    ) -> None:
        super().__init__(session, exporter, pool, Step.MODEL, page_of)
        self.links = Prose()
        self.answer.column.addWidget(self.links)

    def follow(self, item: AnalysisItem) -> None:
        super().follow(item)
        between = Words("· ", is_quiet=True)
        self.links.say(*[piece for link in self._links(item) for piece in (between, link)][1:])

    def _links(self, item: AnalysisItem) -> Iterator[Link]:
        session, models = self.session, item.current_models
        yield Link("Add a model…", "Like this one, with other dynamics", self.offer_models)
        if not any(choice.changed(horizon=None) == PLAIN_GARCH for choice in item.choices):
            tip = "The textbook GARCH(1,1), as any other program would fit it"
            yield Link("Add plain GARCH", tip, partial(self._add, PLAIN_GARCH))
        compare = partial(session.compare_models, not item.compares)
        if item.compares:
            yield Link("Hide the usual models", "Take their ranking off the page", compare)
        else:
            yield Link("Compare the usual models", "Fit them all, and mark the best", compare)
        if models and models.ranking and models.ranking.ranked:
            best = models.ranking.ranked[0].choice
            if best not in item.choices:
                yield Link("Add the best", "Put it beside your own", partial(self._add, best))
        if len(item.choices) > 1:
            yield Link("Remove this model", "Undo brings it back", session.remove_model)

    def offer_models(self) -> None:
        if item := self.session.item:
            choice = item.choice
            entries = (
                (capitalised(dynamics.label), partial(self._add, choice.changed(dynamics=key)))
                for key, dynamics in DYNAMICS.items()
                if not objection(choice, dynamics=key)
            )
            self.menu = pop_up(self, entries)

    def _add(self, choice: ModelChoice) -> None:
        try:
            self.session.add_model(choice)
        except InputError as error:
            self.answer.error.show_text(str(error))
