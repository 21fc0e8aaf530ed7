"""The Overview page: the residuals and their variance, from which subsamples are cut."""

from __future__ import annotations

from functools import partial
from typing import Any

from core.analysis.diagnosis import diagnosed_candidate
from core.data.periods import place_name
from core.model.choice import ModelChoice
from core.presentation import analysis_figures as figures
from tvgui.controls import button, pop_up
from tvgui.export.exporter import Exporter
from tvgui.panels.results import ResultsPanel
from tvgui.session import Session
from tvgui.views.figure_view import FigureView


class Overview(FigureView):
    def __init__(self, session: Session, results: ResultsPanel, exporter: Exporter) -> None:
        tip = "Analyse a part of the sample: split it at a break, or drag across the plot"
        self.parts = button("Subsample…", tip, lambda: self.offer_parts())
        super().__init__(exporter, self.parts, captioned=False)
        self.takes_spans = self.may_shorten = True
        self._session, self._results = session, results
        # What it shows now.
        self._basis: tuple[object, ...] = ()
        self.spanned.connect(self._offer_span)
        session.changed.connect(self._refresh)
        results.selection_changed.connect(self._refresh)

    def breaks(self) -> list[str]:
        """The last period before each: those of the user's own model, or else the verdict's."""
        item, analysis = self._session.item, self._session.current
        if item and item.choice != ModelChoice() and (model := item.current_model):
            return [model.fit.data.period(t - 1) for t in model.fit.level.breaks]
        if not (analysis and analysis.comparison and (candidate := diagnosed_candidate(analysis))):
            return []
        rows = analysis.comparison.rows_before_breaks(candidate.level)
        return list(map(analysis.sample.series.period, rows))

    def offer_parts(self) -> None:
        session, zoom = self._session, self.canvas.zoom if self.canvas else None
        if not (analysis := session.current):
            return
        middle = analysis.sample.source.period(len(analysis.sample.source) // 2 - 1)
        choices = [
            (
                f"Split {where} {place_name(period, analysis.frequency)}",
                partial(session.split, period),
            )
            for where, periods in (
                ("at the break after", self.breaks()),
                ("in half, after", [middle]),
            )
            for period in periods
        ]
        pop_up(self, [*choices, *(self._span_choice(*zoom) if zoom else ())])

    def _span_choice(self, first: Any, last: Any) -> list[tuple[str, partial[None]]]:
        if not (analysis := self._session.current):
            return []
        source = analysis.sample.source
        part = source[source.times.searchsorted(first) : source.times.searchsorted(last, "right")]
        if not len(part):
            return []
        analyse = partial(self._session.subsample, part.period(0), part.period(-1))
        return [(f"Analyse {part.span}", analyse)]

    def _offer_span(self, first: Any, last: Any) -> None:
        assert self.canvas
        zoom = partial(self.canvas.zoom_to, first, last)
        menu = pop_up(self, [*self._span_choice(first, last), ("Zoom in", zoom)])
        self.canvas.band.show()
        menu.aboutToHide.connect(self.canvas.band.hide)

    def _refresh(self) -> None:
        session = self._session
        analysis, series = session.analysis, session.series
        self.parts.setEnabled(session.current is not None)
        if analysis:
            selected = self._results.selected(analysis)
            fit = next((f for f in analysis.fits if selected and f.window == selected.window), None)
            candidate = fit is None and diagnosed_candidate(analysis)
            if self._takes(fit or analysis.fits[0], candidate, analysis.comparison):
                self.show_figure(figures.variance_figure(analysis, fit))
        elif series and not session.is_working:
            # Where the analysis fails, the data themselves often show why.
            if self._takes(series):
                self.show_figure(figures.series_figure(series))
        elif self._takes():
            self.show_message("")
        self.set_stale(analysis is not None and not session.is_current(analysis))

    def _takes(self, *basis: object) -> bool:
        """Note what is to be shown, and say whether that is new."""
        is_new, self._basis = basis != self._basis, basis
        return is_new
