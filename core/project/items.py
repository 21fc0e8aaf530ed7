"""The things that a project holds. Each has the user's inputs, and the results that they gave."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from core.analysis.result import Analysis
from core.analysis.settings import UNCALIBRATED, Settings
from core.data.series import Series
from core.model.choice import ModelChoice
from core.model.result import Model
from core.reading.dataset import Dataset
from core.studies.batch import Batch, Entry, so_far
from core.studies.calibration import Calibration
from core.studies.simulation import Simulation

# It names an item through all its changes, for as long as the program runs.
Key = int

_keys = count(1)
_DEFAULTS = Settings(), ModelChoice(), ""


def new_key() -> Key:
    return next(_keys)


@dataclass(frozen=True, eq=False)
class FileItem:
    dataset: Dataset
    key: Key = field(default_factory=new_key)

    @property
    def inputs(self) -> Hashable:
        return self.dataset


@dataclass(frozen=True, eq=False)
class AnalysisItem:
    dataset: Dataset
    series: Series
    settings: Settings = field(default_factory=Settings)
    # The last that was finished, which may be for earlier settings.
    analysis: Analysis | None = None
    # The one that the settings' calibrated γ came from.
    calibration: Calibration | None = None
    choice: ModelChoice = field(default_factory=ModelChoice)
    # Of `analysis`, though maybe for an earlier choice.
    model: Model | None = None
    name: str = ""
    # Whether γ calibrated itself, which is a result rather than a change by the user.
    is_self_calibrated: bool = False
    key: Key = field(default_factory=new_key)

    def __post_init__(self) -> None:
        # Results follow their series when it is renamed.
        for name in ("analysis", "model"):
            if (found := getattr(self, name)) and found.series is not self.series:
                object.__setattr__(self, name, replace(found, series=self.series))

    @property
    def current(self) -> Analysis | None:
        """The analysis, if it is of the settings as they stand."""
        return self.analysis if self.analysis and self.analysis.settings == self.settings else None

    @property
    def current_model(self) -> Model | None:
        is_current = self.current and self.model and self.model.choice == self.choice
        return self.model if is_current else None

    @cached_property
    def asked(self) -> Settings:
        return replace(self.settings, **UNCALIBRATED) if self.is_self_calibrated else self.settings

    @property
    def is_untouched(self) -> bool:
        """Whether the user has only looked at the series."""
        return (self.asked, self.choice, self.name) == _DEFAULTS

    @property
    def inputs(self) -> Hashable:
        return self.series, self.asked, self.choice, self.name

    def with_settings(self, settings: Settings) -> AnalysisItem:
        """Without a calibration that they no longer use."""
        found = self.calibration
        return replace(
            self,
            settings=settings,
            calibration=found if found and found.applied_to(settings) == settings else None,
            is_self_calibrated=self.is_self_calibrated and settings.calibrated,
        )

    def with_analysis(self, analysis: Analysis) -> AnalysisItem:
        """The model stays if all that it rests on does."""

        def basis(of: Analysis) -> tuple[object, ...]:
            return of.prepared, of.comparison, of.verdict, of.settings.seed

        holds = self.analysis and basis(self.analysis) == basis(analysis)
        return replace(self, analysis=analysis, model=self.model if holds else None)


@dataclass(frozen=True, eq=False)
class BatchItem:
    """A run of Test all."""

    dataset: Dataset
    series: tuple[Series, ...]
    settings: Settings = field(default_factory=Settings)
    # In the order of their arrival, until it is finished.
    entries: tuple[Entry, ...] = ()
    is_finished: bool = False
    name: str = ""
    key: Key = field(default_factory=new_key)

    def __post_init__(self) -> None:
        own = {series.name: series for series in self.series}
        if any(entry.series is not own[entry.series.name] for entry in self.entries):
            entries = (
                replace(
                    e, series=series, analysis=e.analysis and replace(e.analysis, series=series)
                )
                for e in self.entries
                for series in [own[e.series.name]]
            )
            object.__setattr__(self, "entries", tuple(entries))

    @property
    def batch(self) -> Batch:
        if self.is_finished:
            return Batch(self.settings, self.entries)
        return so_far(self.series, self.settings, self.entries)

    @property
    def inputs(self) -> Hashable:
        return self.series, self.settings, self.name

    def with_settings(self, settings: Settings) -> BatchItem:
        return replace(self, settings=settings, entries=(), is_finished=False)


@dataclass(frozen=True, eq=False)
class SimulationItem:
    simulation: Simulation
    name: str = ""
    key: Key = field(default_factory=new_key)

    @property
    def inputs(self) -> Hashable:
        return self.simulation, self.name


Item = FileItem | AnalysisItem | BatchItem | SimulationItem
