"""New series: a formula, with a preview of what it makes. It also changes a series' formula."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from core.data.series import Series
from core.derived.deriving import derive, free_name
from core.derived.ready_made import READY_MADE, ReadyMade
from core.derived.syntax import FormulaError
from core.document.figure import Figure
from core.errors import InputError
from core.presentation.description_figures import series_figure
from tvgui.controls import ErrorLabel, button, described, letters, on_white, row
from tvgui.deriving.formula_edit import FormulaEdit
from tvgui.deriving.ready_made_form import ReadyMadeForm
from tvgui.export.exporter import Exporter
from tvgui.plotting.disposal import dismantle_plots
from tvgui.session import Session
from tvgui.views.figure_view import FigureView
from tvgui.views.prose import Link, Prose, Words
from tvgui.workers import Runner, WorkerPool

_HELP = (
    "Use + − * / ^, log, exp, abs, sqrt, diff, lag(x, 12), monthly(x, last), after(2020-02) and "
    "during(2020-03, 2020-06). Type [ to list the series."
)
_LONGEST_AUTOMATIC_NAME, _MARGIN = 80, 6


class _Sheet(QWidget):
    """A plot that takes whatever room is left."""

    def __init__(self, plot: FigureView) -> None:
        super().__init__()
        self._plot = plot
        plot.setParent(on_white(self))
        self.setMinimumHeight(5 * self.fontMetrics().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._plot.set_height(self.height() - 2 * _MARGIN)
        self._plot.setGeometry(self.rect().adjusted(0, _MARGIN, 0, -_MARGIN))


class SeriesDialog(QDialog):
    kinds: Sequence[ReadyMade] = READY_MADE

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        exporter: Exporter,
        pool: WorkerPool,
        changed: Series | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Change the formula" if changed else "New series")
        self._session, self._scope, self._changed = session, session.project.scope, changed
        in_view = (
            changed or session.series or (session.dataset or self._scope.datasets[0]).series[0]
        )
        self._home = self._scope.home_of(in_view)
        # What the formula makes as it stands, once that is known.
        self.series: Series | None = None
        self._is_wanted = False
        self.runner = Runner(pool, self)
        self.runner.succeeded.connect(self._show_preview)
        self.runner.failed.connect(self._show_error)
        self.preview, self.account, self.error = FigureView(exporter), Prose(), ErrorLabel()
        self.add = button(
            "&Change" if changed else "&Add", "Keep it with the file’s own series", self._take
        )
        self.add.setDefault(True)
        layout = QVBoxLayout(self)
        self.form = self._form(in_view)
        layout.addLayout(self.form)
        for widget in (self.error, self.account):
            layout.addWidget(widget)
        layout.addWidget(_Sheet(self.preview), 1)
        layout.addLayout(row(None, self.add, button("Close", "Change nothing", self.reject)))
        self.resize(QSize(letters(92), 29 * self.fontMetrics().height()).boundedTo(parent.size()))
        self.finished.connect(self._let_go)
        if changed:
            self.name.setText(changed.label)
            self.formula.write(self._scope.formula_of(changed))
        self._evaluate()
        self.formula.setFocus()

    def _form(self, in_view: Series) -> QFormLayout:
        scope, form = self._scope, QFormLayout()
        by_name = {scope.name_of(series): series for series in scope.series.values()}
        self.ready_made = ReadyMadeForm(form, by_name, scope.name_of(in_view), self.kinds)
        self.ready_made.chosen.connect(self._write_ready_made)
        self.formula = described(FormulaEdit(list(by_name)), "Formula", _HELP)
        self.formula.setPlaceholderText("Such as 100 * M1 / CPI")
        self.formula.textChanged.connect(self._evaluate)
        self.formula.entered.connect(self._take)
        self.name = described(QLineEdit(), "Name", "What the new series is called")
        self.name.textEdited.connect(self._evaluate)
        form.addRow("&Formula", self.formula)
        form.addRow("", Prose(Words(_HELP, is_quiet=True)))
        form.addRow("&Name", self.name)
        return form

    def _write_ready_made(self) -> None:
        if written := self.ready_made.written:
            self.formula.write(written[1])

    def _automatic_name(self) -> str:
        formula, written = " ".join(self.formula.formula.split()), self.ready_made.written
        name = written[0] if written and written[1] == self.formula.formula else formula
        return free_name(name[:_LONGEST_AUTOMATIC_NAME], self._scope, self._changed)

    def _evaluate(self) -> None:
        formula, typed = self.formula.formula, " ".join(self.name.text().split())
        self.series, self._is_wanted = None, False
        self.name.setPlaceholderText(self._automatic_name())
        self.preview.set_stale()
        self.runner.cancel()
        if not formula.strip():
            self._show_error(None)
        elif typed and free_name(typed, self._scope, self._changed) != typed:
            self._show_error(
                InputError(f"There is a series called “{typed}”; choose another name.")
            )
        else:
            name = typed or self._automatic_name()
            self.runner.start(lambda _: _with_its_figure(self.made(name, formula)))

    def made(self, name: str, formula: str) -> Series:
        """It runs on a worker."""
        return derive(name, formula, self._scope, self._home, self._changed)

    def keep(self, series: Series) -> None:
        if self._changed:
            self._session.change_series(series)
        else:
            self._session.add_series(self._home, series)

    def _show_preview(self, made: tuple[Series, Figure]) -> None:
        self.series, figure = made
        series = self.series
        self.error.show_text(None)
        self.formula.underline(None)
        extent = f"{len(series):,} {series.frequency} values, {series.span}."
        self.account.say(
            Words(extent, is_bold=True),
            Words(" ".join(series.remarks), has_terms=False),
            Words("Warning:" if series.notes else "", is_bold=True),
            Words(" ".join(series.notes), has_terms=False),
        )
        self.add.setEnabled(True)
        if self._is_wanted:
            self._take()
        else:
            self.preview.show_figure(figure)

    def _show_error(self, error: InputError | None) -> None:
        self.error.show_text(str(error) if error else None)
        self.add.setEnabled(False)
        self.formula.underline(error.place if isinstance(error, FormulaError) else None)
        self.account.say()
        if isinstance(error, FormulaError) and (rewrite := error.rewrite):
            mend = partial(self._rewrite, rewrite.of(self.formula.formula))
            self.account.say(Link(rewrite.label, "Change the formula so", mend))

    def _rewrite(self, formula: str) -> None:
        """A ready-made name still suits it."""
        written = self.ready_made.written
        if written and written[1] == self.formula.formula and not self.name.text():
            self.name.setText(self._automatic_name())
        self.formula.write(formula)

    def _take(self) -> None:
        """At once, or as soon as the formula has been worked out."""
        self._is_wanted = self.runner.busy
        if series := self.series:
            self.accept()
            self.keep(series)

    def _let_go(self) -> None:
        self.runner.cancel()
        dismantle_plots(self.findChildren(QWidget))


def _with_its_figure(series: Series) -> tuple[Series, Figure]:
    figure = series_figure(series)
    return series, replace(figure, panels=(replace(figure.panels[0], title=""),))
