"""The Model page: a row of choices, the fit in words, and a tab for each side of it."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QTabWidget, QVBoxLayout, QWidget

from core.errors import InputError
from core.jobs import Job
from core.model.choice import MODEL_OPTIONS, ModelChoice
from core.model.result import Model
from core.presentation import model as shown
from core.project.items import Key
from core.wording.equations import equations
from core.wording.sentences import say
from tvgui.controls import Entry, ErrorLabel, Explained, Label, Scroller, described, narrow, tooltip
from tvgui.export.exporter import Exporter
from tvgui.option_form import editor_for
from tvgui.scheduler import Stage
from tvgui.session import Session
from tvgui.views.figure_view import FigureView
from tvgui.views.table_splitter import TableSplitter
from tvgui.views.table_view import TableView
from tvgui.workers import Runner, WorkerPool


class _Content(NamedTuple):
    words: str
    # The kind and the words of each.
    warnings: list[tuple[str, str]]
    equations: list[str]
    sides: dict[shown.Side, shown.SideContent]


def _content(model: Model, job: Job) -> _Content:
    return _Content(
        f"{shown.title_text(model)} {shown.summary_text(model)}",
        [(warning.kind, say(warning, model)) for warning in model.warnings],
        equations(model.fit),
        shown.sides(model),
    )


class _SideView(TableSplitter):
    def __init__(self, exporter: Exporter, side: shown.Side) -> None:
        figure = FigureView(exporter, captioned=False)
        super().__init__(TableView(exporter, side.title, side.about), figure)
        self.figure = figure

    def show_content(self, content: shown.SideContent | None) -> None:
        self.figure.setVisible(bool(content and content.figure))
        if content and content.table:
            self.table.show_table(content.table)
        else:
            self.table.clear()
        if content and content.figure:
            self.figure.show_figure(content.figure)
        else:
            self.figure.show_message("")

    def set_stale(self) -> None:
        self.table.set_stale()
        self.figure.set_stale()


class ModelPage(Scroller):
    def __init__(self, session: Session, exporter: Exporter, pool: WorkerPool) -> None:
        super().__init__()
        self._session = session
        self._known: WeakKeyDictionary[Model, _Content] = WeakKeyDictionary()
        # The one on show, or on its way.
        self._model: Model | None = None
        self._chosen: tuple[Key, ModelChoice] | None = None
        self._failure: str | None = None
        self.error = narrow(ErrorLabel())
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._keep)
        self.runner.failed.connect(self._fail)
        self.editors = {name: editor_for(option) for name, option in MODEL_OPTIONS.items()}
        self.words, self.warnings, self.equations = narrow(Label()), Explained(), narrow(Label())
        self.tabs = QTabWidget(documentMode=True, tabPosition=QTabWidget.TabPosition.South)
        self.tabs.setAccessibleName("Sides of the model")
        self.views = {side: _SideView(exporter, side) for side in shown.Side}
        for side, view in self.views.items():
            self.tabs.setTabToolTip(self.tabs.addTab(view, side.title), tooltip(side.about))
        self.equations.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.equations.setMargin(12)
        self.tabs.insertTab(1, self.equations, "Equations")
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(4, 4, 4, 0)
        layout.setSpacing(4)
        layout.addLayout(self._choices())
        for label in (self.error, self.words, self.warnings):
            layout.addWidget(label)
        layout.addWidget(self.tabs, 1)
        self.setWidget(page)
        session.changed.connect(self._refresh)

    @property
    def plot(self) -> FigureView | None:
        """The one in front."""
        front = self.tabs.currentWidget()
        return front.figure if isinstance(front, _SideView) else None

    @property
    def table(self) -> TableView | None:
        front = self.tabs.currentWidget()
        return front.table if isinstance(front, _SideView) else None

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _choices(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for column, (name, editor) in enumerate(self.editors.items()):
            option, label = MODEL_OPTIONS[name], QLabel(MODEL_OPTIONS[name].label)
            is_typed = isinstance(editor.widget, Entry)
            described(editor.widget, option.label, option.explanation if is_typed else option.help)
            label.setBuddy(editor.widget)
            grid.addWidget(label, 0, column)
            grid.addWidget(narrow(editor.widget), 1, column)
            grid.setColumnStretch(column, 1)
            editor.edited.connect(partial(self._edited, name))
        return grid

    def _edited(self, name: str, *_: object) -> None:
        if not (item := self._session.item):
            return
        option, typed = MODEL_OPTIONS[name], self.editors[name].read()
        try:
            choice = item.choice.changed(**{name: option.read(typed, option.title)})
        except InputError as error:
            self._fail(error)
        else:
            self._failure = None
            self._session.choose_model(choice)

    def _refresh(self) -> None:
        item, scheduler = self._session.item, self._session.scheduler
        if item and (item.key, item.choice) != self._chosen:
            if not self._chosen or self._chosen[0] != item.key:
                self._show(None)
            self._chosen, self._failure = (item.key, item.choice), None
            for name, editor in self.editors.items():
                editor.show(getattr(item.choice, name))
        model = item.current_model if item and self.isVisible() else None
        if model is not self._model:
            self._model, self._failure = model, None
            self.runner.cancel()
            self._outdate()
            if model and model in self._known:
                self._show(self._known[model])
            elif model:
                self.runner.start(partial(_content, model))
        if item and not item.current_model and scheduler.is_held(item, Stage.MODEL):
            self.error.show_text(scheduler.error(item, Stage.MODEL) or "Stopped. Press Run to fit.")
        else:
            self.error.show_text(self._failure)

    def _fail(self, error: InputError) -> None:
        self._failure = str(error)
        self.error.show_text(self._failure)

    def _keep(self, content: _Content) -> None:
        assert self._model
        self._known[self._model] = content
        self._show(content)

    def _outdate(self) -> None:
        for view in self.views.values():
            view.set_stale()
        for label in (self.words, self.warnings, self.equations):
            label.setEnabled(False)

    def _show(self, content: _Content | None) -> None:
        words, warnings, lines, sides = content or _Content("", [], [], {})
        self.words.setText(words)
        self.warnings.show_findings(warnings, "⚠ {}")
        self.warnings.setVisible(bool(warnings))
        self.equations.setText("\n\n".join(lines))
        for label in (self.words, self.warnings, self.equations):
            label.setEnabled(True)
        for side, view in self.views.items():
            view.show_content(sides.get(side))
            if content:
                self.tabs.setTabEnabled(self.tabs.indexOf(view), sides[side].table is not None)
