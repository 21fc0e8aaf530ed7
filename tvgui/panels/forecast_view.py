"""The step Forecast, which shows the forecast first and its backtest once that is done."""

from __future__ import annotations

from core.document.page import Step
from core.forecasting.outlook import Outlook
from core.presentation.forecast_page import forecast_page
from core.project.items import AnalysisItem
from tvgui.panels.model_view import BuiltView
from tvgui.scheduler import Stage


class ForecastView(BuiltView):
    own_step = Step.FORECAST
    # That of the page on show.
    _outlook: Outlook | None = None

    def follow(self, item: AnalysisItem) -> None:
        forecasts, is_waiting = item.current_forecasts, not item.has_its_backtest
        is_waiting &= not self.session.scheduler.is_held(item, Stage.BACKTEST)
        shown = forecasts and (forecasts.outlook, forecasts.backtest, forecasts.basis.models)
        if not self.is_new(shown, is_waiting):
            return
        # Only the backtest is new, so what is on show stays true.
        if not (forecasts and self._outlook is forecasts.outlook and forecasts.backtest):
            self.set_stale()
        self._outlook = forecasts.outlook if forecasts else None
        self.builder.cancel()
        if forecasts:
            is_stopped = not (item.has_its_backtest or is_waiting)
            pending = "waiting" if is_waiting else "stopped" if is_stopped else ""
            self.builder.start(lambda _: forecast_page(forecasts, pending))

    def start_afresh(self, item: AnalysisItem) -> None:
        self._outlook = None
        super().start_afresh(item)

    def trouble(self, item: AnalysisItem) -> tuple[str | None, str]:
        scheduler = self.session.scheduler
        if not item.current and not self.session.is_working:
            return super().trouble(item)
        if item.current_forecasts:
            return scheduler.error(item, Stage.BACKTEST), ""
        for stage in (Stage.FORECAST, Stage.MODEL):
            if scheduler.is_held(item, stage) and not scheduler.is_running(item, Stage.FORECAST):
                error = scheduler.error(item, stage)
                return error, "" if error else "Stopped. Press Run to forecast."
        return None, "" if self.page.cards else "Forecasting…"
