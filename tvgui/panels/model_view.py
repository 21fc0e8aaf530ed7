"""The step Model."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from core.document.page import Step
from core.errors import InputError
from core.model.choice import PLAIN_GARCH, ModelChoice
from core.model.result import Unfitted
from core.parts.catalogue import DYNAMICS
from core.presentation.model_page import model_page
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


class BuiltView(StepView):
    """A step whose page is made on a worker."""

    own_step: Step

    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool) -> None:
        super().__init__(session, exporter, pool, self.own_step)
        self.builder = Runner(pool, self)
        self.builder.succeeded.connect(self.show_page)
        self.builder.failed.connect(lambda error: self.answer.error.show_text(str(error)))

    @property
    def is_busy(self) -> bool:
        return self.builder.busy or super().is_busy

    def start_afresh(self, item: AnalysisItem) -> None:
        self.show_nothing(item, "")


class ModelView(BuiltView):
    """With links that add, compare and remove models."""

    own_step = Step.MODEL

    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool) -> None:
        super().__init__(session, exporter, pool)
        self.links = Prose()
        self.answer.column.addWidget(self.links)

    def follow(self, item: AnalysisItem) -> None:
        between = Words("· ", is_quiet=True)
        self.links.say(*[piece for link in self._links(item) for piece in (between, link)][1:])
        models, model, analysis = item.current_models, item.current_model, item.current
        if self.is_new(models, item.shown):
            self.builder.cancel()
            self.set_stale()
            if models and model:
                self.builder.start(lambda _: model_page(model, analysis, models))

    def trouble(self, item: AnalysisItem) -> tuple[str | None, str]:
        scheduler = self.session.scheduler
        if not item.current and not self.session.is_working:
            return super().trouble(item)
        if models := item.current_models:
            outcome = models.outcomes[item.shown]
            return outcome.error if isinstance(outcome, Unfitted) else None, ""
        if scheduler.is_held(item, Stage.MODEL):
            error = scheduler.error(item, Stage.MODEL)
            return error, "" if error else "Stopped. Press Run to fit."
        return None, "" if self.page.cards else "Fitting…"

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
