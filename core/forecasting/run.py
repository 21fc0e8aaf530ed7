"""From a series and all that was chosen to its forecast and its backtest."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from core.analysis.result import Analysis
from core.analysis.settings import Settings
from core.data.series import Series
from core.errors import InputError
from core.forecasting.backtest import Backtest, backtest
from core.forecasting.choice import AVERAGE, MODEL, ForecastChoice, model_key
from core.forecasting.outlook import Outlook, outlook
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.footing import diagnosed
from core.model.result import Model, ModelSet, Unfitted
from core.model.run import fit_models


class Forecasting(NamedTuple):
    """All that a forecast rests on."""

    analysis: Analysis
    choice: ForecastChoice
    horizon: int | None
    # The user's, which the backtest tries too, and the place of the one in view.
    models: ModelSet | None
    shown: int = 0

    @property
    def method(self) -> str:
        """The key of the one that forecasts."""
        return model_key(self.shown) if self.choice.method == MODEL else AVERAGE

    @property
    def model(self) -> Model | None:
        """The one that forecasts, if any. It raises `InputError` if that has no fit."""
        if self.choice.method != MODEL or not self.models:
            return None
        outcome = self.models.outcomes[self.shown]
        if isinstance(outcome, Unfitted):
            raise InputError(outcome.error)
        return outcome

    def outlook(self, job: Job) -> Outlook:
        return outlook(self.analysis, self.horizon, self.choice.risk_level, self.model, job)

    def backtest(self, job: Job) -> Backtest | None:
        analysis, choices = self.analysis, self.models.choices if self.models else ()
        tested = analysis.sample.series
        return backtest(tested, analysis.settings, self.choice, self.horizon, choices, job)


class Forecasts(NamedTuple):
    """What it came to."""

    basis: Forecasting
    outlook: Outlook
    # None if the series is too short.
    backtest: Backtest | None


def forecast_series(
    series: Series,
    settings: Settings,
    choice: ForecastChoice,
    horizon: int | None,
    models: Sequence[ModelChoice],
    job: Job,
) -> Forecasts:
    """The first of any `models` is the one in view."""
    analysis = diagnosed(series, settings, job.part(0, 0.2), None)
    fitted = fit_models(series, settings, models, job.part(0.2, 0.3), analysis) if models else None
    basis = Forecasting(analysis, choice, horizon, fitted)
    return Forecasts(basis, basis.outlook(job.part(0.3, 0.4)), basis.backtest(job.part(0.4, 1)))
