"""The tests, the models and the forecast of one series."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

from core.analysis.result import Analysis
from core.data.series import Series
from core.derived.regressors import Regressor, looked_up, regressors_in, with_each_regressor
from core.engine.settings import UNCALIBRATED, Settings
from core.errors import InputError
from core.forecasting.backtest import Backtest
from core.forecasting.choice import AVERAGE, MODEL, ForecastChoice
from core.forecasting.outlook import Outlook
from core.forecasting.run import Forecasting, Forecasts
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.conclusion import conclude
from core.model.result import Model, ModelSet
from core.presentation.analysis_report import AnalysedSeries, analysis_chapter
from core.presentation.forecast_page import forecast_page
from core.presentation.model_names import choice_words
from core.presentation.names import differences
from core.presentation.report import Chapter, Sections
from core.presentation.side_by_side import Column
from core.project.items.base import DataStudy, Opening, Successors
from core.project.outdated import answers_differently
from core.project.stored.analyses import analysis_fields, restored_analysis
from core.project.stored.analysis_items import (
    ANALYSIS_ITEM,
    models_fields,
    restored_models,
    take_models,
)
from core.project.stored.forecasts import outlook_fields, restored_backtest, restored_outlook
from core.reading.dataset import Dataset
from core.studies.calibration import Calibration

MOST_MODELS = 12
_DEFAULTS = Settings(), (ModelChoice(),), False, ForecastChoice(), ""
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Made(Generic[Result]):
    """A result, with all that it depends on."""

    basis: Hashable
    result: Result


@dataclass(frozen=True, eq=False)
class AnalysisItem(DataStudy):
    """Its results may lag behind its settings and its choices of model."""

    kind = "analysis"

    series: Series
    # The last that was finished, which may be for earlier settings.
    analysis: Analysis | None = field(default=None, kw_only=True)
    # The one that the settings' calibrated γ came from.
    calibration: Calibration | None = field(default=None, kw_only=True)
    choices: tuple[ModelChoice, ...] = field(default=(ModelChoice(),), kw_only=True)
    # The place of the one in view, and whether the usual models are ranked beside them.
    shown: int = field(default=0, kw_only=True)
    compares: bool = field(default=False, kw_only=True)
    # Of `analysis`, though maybe for earlier choices.
    models: ModelSet | None = field(default=None, kw_only=True)
    forecast_choice: ForecastChoice = field(default_factory=ForecastChoice, kw_only=True)
    # The latest of each, which may be for earlier choices.
    outlook: Made[Outlook] | None = field(default=None, kw_only=True)
    backtest: Made[Backtest | None] | None = field(default=None, kw_only=True)
    # Whether γ calibrated itself, which is a result rather than a change by the user.
    is_self_calibrated: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        # Results follow their series when it is renamed.
        if self.analysis and self.analysis.series is not self.series:
            object.__setattr__(self, "analysis", replace(self.analysis, series=self.series))
        if self.models:
            object.__setattr__(self, "models", self.models.of(self.series))

    @property
    def of_series(self) -> Series:
        return self.series

    @property
    def tested(self) -> tuple[Series, ...]:
        return (self.series,)

    @property
    def automatic_name(self) -> str:
        count = len(self.choices)
        models = choice_words(self.choice) if count == 1 else [f"{count} models"]
        return ", ".join([*models, *differences(self.asked)]) or "whole sample"

    @property
    def choice(self) -> ModelChoice:
        return self.choices[self.shown]

    @property
    def current(self) -> Analysis | None:
        """The analysis, if it is of the settings as they stand."""
        return self.analysis if self.analysis and self.analysis.settings == self.settings else None

    @property
    def earlier_analyses(self) -> list[Analysis]:
        return [self.current] if self.current and self.current.is_of_an_earlier_release else []

    def would_change(self, job: Job) -> bool:
        """Any forecast would, since its weights and its tails are not those of that release."""
        if self.earlier_analyses and self.current_forecasts:
            return True
        models = self._models_as_chosen
        return any(answers_differently(one, job, models) for one in self.earlier_analyses)

    @property
    def current_models(self) -> ModelSet | None:
        """The models, if they are of the settings and the choices as they stand."""
        models = self._models_as_chosen
        return models if models and bool(models.ranking) == self.compares else None

    @property
    def _models_as_chosen(self) -> ModelSet | None:
        is_current = self.current and self.models and self.models.choices == self.choices
        return self.models if is_current else None

    @property
    def current_model(self) -> Model | None:
        """The one in view, if it is current and could be fitted."""
        outcome = self._models_as_chosen and self._models_as_chosen.outcomes[self.shown]
        return outcome if isinstance(outcome, Model) else None

    @property
    def forecasting(self) -> Forecasting:
        """For an item that `has_results`. It has no models if none could be fitted."""
        assert self.current
        models, horizon = self._models_as_chosen, self.choice.horizon
        return Forecasting(self.current, self.forecast_choice, horizon, models, self.shown)

    @property
    def outlook_basis(self) -> Hashable:
        """All that the forecast depends on."""
        choice = self.forecast_choice
        method = (self.choices, self.shown) if choice.method == MODEL else self.choice.horizon
        return self.fingerprints, self.asked, method, choice.risk_level

    @property
    def backtest_basis(self) -> Hashable:
        choice = self.forecast_choice
        return self.fingerprints, self.asked, self.choices, choice.backtest_from, choice.risk_level

    def with_outlook(self, outlook: Outlook) -> Self:
        return replace(self, outlook=Made(self.outlook_basis, outlook))

    def with_backtest(self, backtest: Backtest | None) -> Self:
        return replace(self, backtest=Made(self.backtest_basis, backtest))

    @property
    def has_its_outlook(self) -> bool:
        return bool(self.outlook and self.outlook.basis == self.outlook_basis)

    @property
    def has_its_backtest(self) -> bool:
        """Or has been found too short for one."""
        return bool(self.backtest and self.backtest.basis == self.backtest_basis)

    @property
    def current_forecasts(self) -> Forecasts | None:
        """If the forecast is of the choices as they stand. It has its backtest once that is too."""
        if not (self.current and self.outlook and self.has_its_outlook):
            return None
        basis = self.forecasting
        backtest = self.backtest.result if self.backtest and self.has_its_backtest else None
        needs_models = basis.method != AVERAGE or (backtest and MODEL in backtest.methods)
        if needs_models and not basis.models:
            return None
        return Forecasts(basis, self.outlook.result, backtest)

    @cached_property
    def asked(self) -> Settings:
        """The settings as the user made them."""
        return replace(self.settings, **UNCALIBRATED) if self.is_self_calibrated else self.settings

    @property
    def is_untouched(self) -> bool:
        """Whether the user has only looked at the series."""
        return (
            self.asked,
            self.choices,
            self.compares,
            self.forecast_choice,
            self.name,
        ) == _DEFAULTS

    @property
    def inputs(self) -> Hashable:
        return self.series, self.asked, self.choices, self.compares, self.forecast_choice, self.name

    def with_settings(self, settings: Settings) -> Self:
        """Without a calibration that they no longer use."""
        is_used = self.calibration and self.calibration.applied_to(settings) == settings
        return replace(
            self,
            settings=settings,
            calibration=self.calibration if is_used else None,
            is_self_calibrated=self.is_self_calibrated and settings.calibrated,
        )

    def with_choice(self, choice: ModelChoice) -> Self:
        """In place of the one in view. Its horizon holds for all."""
        choices = [replace(one, horizon=choice.horizon) for one in self.choices]
        choices[self.shown] = choice
        return replace(self, choices=tuple(choices))

    def with_another(self, choice: ModelChoice) -> Self:
        """In view. One that is there already is not added again."""
        choice = replace(choice, horizon=self.choice.horizon)
        if choice in self.choices:
            return replace(self, shown=self.choices.index(choice))
        if len(self.choices) >= MOST_MODELS:
            raise InputError(f"An analysis holds {MOST_MODELS} models at most; remove one first.")
        return replace(self, choices=(*self.choices, choice), shown=len(self.choices))

    def without_the_shown(self) -> Self:
        choices = self.choices[: self.shown] + self.choices[self.shown + 1 :]
        return replace(self, choices=choices, shown=max(0, self.shown - 1))

    @property
    def regressors(self) -> list[Regressor]:
        return [one for own in (self.settings, *self.choices) for one in regressors_in(own)]

    def with_regressors(self, change: Callable[[Regressor], Regressor]) -> Self:
        choices = tuple(with_each_regressor(choice, change) for choice in self.choices)
        return replace(super().with_regressors(change), choices=choices)

    def with_analysis(self, analysis: Analysis) -> Self:
        """The models stay if all that they rest on does."""

        def basis(of: Analysis) -> tuple[object, ...]:
            return of.prepared, of.comparison, of.verdict, of.settings.seed

        models_hold = self.analysis and basis(self.analysis) == basis(analysis)
        item = replace(self, analysis=analysis, models=self.models if models_hold else None)
        # An earlier release's forecasts are of the same settings, but of another sample.
        is_redone = self.analysis and self.analysis.is_of_an_earlier_release
        return replace(item, outlook=None, backtest=None) if is_redone else item

    def with_dataset(self, dataset: Dataset, successors: Successors) -> Self | None:
        if self.series.id not in successors:
            return None
        series = successors[self.series.id]
        item = self if series.fingerprint == self.series.fingerprint else self._without_results()
        return replace(item, dataset=dataset, series=series)

    def _without_results(self) -> Self:
        emptied = replace(self, analysis=None, models=None)
        return emptied.with_settings(self.settings.for_other_series())

    def with_results_of(self, other: Self) -> Self:
        is_same = (self.fingerprints, self.asked) == (other.fingerprints, other.asked)
        if not (is_same and other.current):
            return self
        models = self.current_models if self.current is other.current else None
        return replace(
            other,
            dataset=self.dataset,
            series=self.series,
            choices=self.choices,
            shown=self.shown,
            compares=self.compares,
            name=self.name,
            models=models or other.models,
            forecast_choice=self.forecast_choice,
            outlook=self.outlook if self.current_forecasts else other.outlook,
            backtest=self.backtest if self.has_its_backtest else other.backtest,
        )

    def page(self) -> None:
        return None

    @property
    def has_results(self) -> bool:
        return self.current is not None

    @property
    def analysed(self) -> AnalysedSeries:
        """For an item that `has_results`."""
        assert self.current
        return AnalysedSeries(
            self.dataset,
            self.current,
            self.calibration,
            self.choices,
            self.shown,
            self.compares,
            self.forecast_choice,
            self.current_models,
            self.current_forecasts if self.has_its_backtest else None,
            self.name,
        )

    def column(self, name: str) -> Column:
        """Its place in a table of analyses side by side."""
        return Column(name, self.settings, self.current, self.current_model)

    def completed(self, job: Job) -> Self:
        item = self
        if not item.current:
            item = item.with_analysis(conclude(item.series, item.settings, job))
        with suppress(InputError):  # Its report gives the reason.
            item = replace(item, models=item.analysed.fitted_models(job))
        return item

    def chapter(self, job: Job, wanted: Sections) -> Chapter:
        return analysis_chapter([self.analysed], job, wanted)

    def stored(self) -> dict[str, Any]:
        """Results for earlier settings are left out."""
        analysis, models, forecasts = self.current, self._models_as_chosen, self.current_forecasts
        results = {
            "series": self.series.id,
            "analysis": analysis_fields(analysis) if analysis else None,
            "outlook": forecasts and outlook_fields(forecasts.outlook),
            "backtest": forecasts and forecasts.backtest,
        }
        return ANALYSIS_ITEM.write(
            vars(self) | models_fields(self.choices, models, analysis) | results
        )

    @classmethod
    def restored(cls, stored: dict[str, Any], opening: Opening) -> Self:
        fields, dataset, scope = ANALYSIS_ITEM.read(stored), opening.dataset(), opening.scope()
        series = fields["series"] = dataset.by_id[fields["series"]]
        settings = fields["settings"] = looked_up(fields["settings"], scope)
        each = take_models(fields)
        choices = tuple(looked_up(one["choice"], scope) for one in each)
        if fields.get("shown", 0) >= len(choices):
            raise ValueError("the model in view is not there")
        models = None
        if fields["analysis"]:
            analysis = fields["analysis"] = restored_analysis(fields["analysis"], series, settings)
            if not analysis.fits:
                raise ValueError("an analysis has no variance")
            models = restored_models(each, choices, analysis)
        outlook, backtest = fields.pop("outlook", None), fields.pop("backtest", None)
        item = cls(dataset, **fields, choices=choices, models=models)
        if not (item.current and outlook):
            return item
        tested = item.current.sample.series
        item = item.with_outlook(restored_outlook(outlook, item.current.sample))
        if backtest:
            item = item.with_backtest(restored_backtest(backtest, tested))
        if forecasts := item.current_forecasts:
            forecast_page(forecasts)  # It raises now, not on screen.
        return item
