"""What every kind of item declares. The tree, the pages, reports and the file ask nothing else.

An item has inputs, whose changes are steps of the history, and the results that those gave.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any, ClassVar, NamedTuple, Self

from core.analysis.result import Analysis
from core.data.series import Series
from core.derived.regressors import Regressor, regressors_in, with_each_regressor
from core.derived.scope import Scope
from core.document.page import Page, Step
from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.report import Chapter, Sections
from core.project.outdated import answers_differently
from core.reading.dataset import Dataset

# It names an item through all its changes, for as long as the program runs.
Key = int
# By the id of a series, the one that takes its place.
Successors = Mapping[str, Series]

_keys = count(1)


def new_key() -> Key:
    return next(_keys)


class Opening(NamedTuple):
    """What an item needs, beside its own JSON, to come back from a file."""

    # The content of one of the item's `members`, by name.
    member: Callable[[str], bytes]
    # The data of the file that it belongs to. It raises `LookupError` if there is none.
    dataset: Callable[[], Dataset]
    # The series of all the files.
    scope: Callable[[], Scope]
    job: Job


@dataclass(frozen=True, eq=False)
class Item(ABC):
    """A row of the project. A kind of item is a subclass of one of those below."""

    # In a project file, so it may never change.
    kind: ClassVar[str]
    # The step that shows its page.
    step: ClassVar[Step] = Step.TESTS

    key: Key = field(default_factory=new_key, kw_only=True)

    @property
    def of_dataset(self) -> Dataset | None:
        """The data that it is listed under, and is removed with."""
        return None

    @property
    def of_series(self) -> Series | None:
        """The one series that it is listed under."""
        return None

    @property
    @abstractmethod
    def label(self) -> str:
        """What it is called among its neighbours."""

    @property
    @abstractmethod
    def inputs(self) -> Hashable:
        """All that the user has put into it."""

    @property
    def progress(self) -> Hashable:
        """How far it has got with work that would take more than a moment to do again."""
        return None

    def with_results_of(self, other: Self) -> Self:
        """With whatever another state of the same item has worked out for the same inputs."""
        return self

    @abstractmethod
    def page(self) -> Page | None:
        """None if it has one for each step."""

    @abstractmethod
    def stored(self) -> dict[str, Any]:
        """Its JSON in a project file."""

    def members(self) -> dict[str, bytes]:
        """Whatever it keeps in the project's archive beside that."""
        return {}

    @classmethod
    @abstractmethod
    def restored(cls, stored: dict[str, Any], opening: Opening) -> Self:
        """It raises `TypeError`, `LookupError` or `ValueError` if the JSON is damaged."""


@dataclass(frozen=True, eq=False)
class DataItem(Item):
    """A data file, or something that is done with one."""

    dataset: Dataset

    @property
    def of_dataset(self) -> Dataset:
        return self.dataset

    @abstractmethod
    def with_dataset(self, dataset: Dataset, successors: Successors) -> Self | None:
        """It keeps the results of each series that is unchanged. None if they are all gone."""


@dataclass(frozen=True, eq=False)
class Study(Item):
    """Something that the user has done, which can be named, duplicated and reported."""

    name: str = field(default="", kw_only=True)

    @property
    def label(self) -> str:
        return self.name or self.automatic_name

    @property
    @abstractmethod
    def automatic_name(self) -> str:
        """What tells it from its neighbours."""

    @property
    def has_results(self) -> bool:
        """Whether there is anything to report yet."""
        return True

    def completed(self, job: Job) -> Self:
        """With whatever its report needs and it lacks."""
        return self

    @abstractmethod
    def chapter(self, job: Job, wanted: Sections) -> Chapter:
        """Its part of a report. It raises `InputError` if there can be none."""


@dataclass(frozen=True, eq=False)
class DataStudy(Study, DataItem):
    """Tests of one or more of a file's series, under the settings of the dock."""

    settings: Settings = field(default_factory=Settings, kw_only=True)
    # Whether this release would answer differently from its `earlier_analyses`, once that is known.
    is_outdated: bool | None = field(default=None, kw_only=True)

    @property
    @abstractmethod
    def earlier_analyses(self) -> list[Analysis]:
        """Those on show that an earlier release has worked out."""

    def would_change(self, job: Job) -> bool:
        """Whether this release would answer differently from any of those."""
        return any(answers_differently(analysis, job) for analysis in self.earlier_analyses)

    @property
    def offers_to_redo(self) -> bool:
        return bool(self.is_outdated and self.earlier_analyses)

    @property
    @abstractmethod
    def tested(self) -> tuple[Series, ...]:
        """The series that it tests."""

    @cached_property
    def fingerprints(self) -> tuple[bytes, ...]:
        """Those of its series. Results hold for as long as these and the settings stay."""
        return tuple(series.fingerprint for series in self.tested)

    @abstractmethod
    def with_settings(self, settings: Settings) -> Self:
        """Without whatever those make obsolete."""

    @property
    def regressors(self) -> list[Regressor]:
        return regressors_in(self.settings)

    def with_regressors(self, change: Callable[[Regressor], Regressor]) -> Self:
        """Results stay only where each regressor is equal to what it was."""
        settings = with_each_regressor(self.settings, change)
        if settings == self.settings:
            return replace(self, settings=settings)
        return self.with_settings(self.settings.changed(mean_regressor=settings.mean_regressor))
