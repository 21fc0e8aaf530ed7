"""From a series and all that was chosen to its forecast and its backtest."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.analysis.result import Analysis
from core.data.series import Series
from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting.backtest import Backtest, backtest
from core.forecasting.choice import AVERAGE, MODEL, ForecastChoice, model_key
from core.forecasting.outlook import Outlook, outlook
from core.jobs import Job
from core.model.choice import MODEL_OPTIONS, ModelChoice
from core.model.conclusion import concluded
from core.model.footing import diagnosed
from core.model.result import Model, ModelSet, Unfitted
from core.model.run import fit_models
from core.options import AUTO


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
        return backtest(
            analysis.sample, analysis.settings_as_applied, self.choice, self.horizon, choices, job
        )


class Forecasts(NamedTuple):
    """What it came to."""

    basis: Forecasting
    outlook: Outlook
    # None if the series is too short.
    backtest: Backtest | None


def settled(choice: ForecastChoice, named: Collection[str]) -> ForecastChoice:
    """A script that has `named` any part of a model wants that model's forecast."""
    names_a_model = any(name in MODEL_OPTIONS and name != "horizon" for name in named)
    return replace(choice, method=MODEL) if choice.method == AUTO and names_a_model else choice


def forecast_series(
    series: Series,
    settings: Settings,
    choice: ForecastChoice,
    models: Sequence[ModelChoice],
    job: Job,
) -> Forecasts:
    """The first of the `models` is in view. Until a method is named, they give only the horizon."""
    analysis = diagnosed(series, settings, job.part(0, 0.1), None)
    analysis, fitted = concluded(analysis, job.part(0.1, 0.2)), None
    if choice.method != AUTO:
        fitted = fit_models(series, settings, models, job.part(0.2, 0.3), analysis)
    basis = Forecasting(analysis, choice, models[0].horizon, fitted)
    return Forecasts(basis, basis.outlook(job.part(0.3, 0.4)), basis.backtest(job.part(0.4, 1)))
