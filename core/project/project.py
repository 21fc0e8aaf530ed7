"""All of a user's work, as one value that is replaced and never changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from core.data.series import Series
from core.project.items import AnalysisItem, BatchItem, FileItem, Item, Key
from core.reading.dataset import Dataset

Kind = TypeVar("Kind", bound=Item)


@dataclass(frozen=True, eq=False)
class Project:
    items: tuple[Item, ...] = ()
    # One item, or several analyses that stand side by side.
    selected: tuple[Key, ...] = ()

    @classmethod
    def of(cls, item: AnalysisItem) -> Project:
        return cls((FileItem(item.dataset), item), (item.key,))

    @cached_property
    def _by_key(self) -> dict[Key, Item]:
        return {item.key: item for item in self.items}

    def get(self, key: Key) -> Item | None:
        return self._by_key.get(key)

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [item for item in self.items if isinstance(item, kind)]

    def analyses_of(self, series: Series) -> list[AnalysisItem]:
        return [item for item in self.all(AnalysisItem) if item.series is series]

    def file_of(self, dataset: Dataset) -> FileItem:
        return next(file for file in self.all(FileItem) if file.dataset is dataset)

    @property
    def selection(self) -> list[Item]:
        return [self._by_key[key] for key in self.selected]

    @cached_property
    def work(self) -> dict[Key, Hashable]:
        """What the user has put in. A series that was only looked at is no part of it."""
        counts = Counter(item.series for item in self.all(AnalysisItem))
        return {
            item.key: item.inputs
            for item in self.items
            if not (isinstance(item, AnalysisItem) and counts[item.series] == 1)
            or not item.is_untouched
        }

    def adding(self, *items: Item) -> Project:
        return replace(self, items=(*self.items, *items))

    def selecting(self, items: Iterable[Item]) -> Project:
        return replace(self, selected=tuple(dict.fromkeys(item.key for item in items)))

    def replacing(self, *items: Item) -> Project:
        """Each in the place of the one with its key."""
        new = {item.key: item for item in items}
        return replace(self, items=tuple(new.get(item.key, item) for item in self.items))

    def with_results_of(self, other: Project, with_looks: bool) -> Project:
        """With whatever `other` has worked out for the same inputs, so that undo wastes nothing."""
        items = tuple(_with_results(item, other.get(item.key)) for item in self.items)
        free = {series for file in self.all(FileItem) for series in file.dataset.series}
        free -= {item.series for item in self.all(AnalysisItem)}
        datasets = [file.dataset for file in self.all(FileItem)]
        looked_at = (
            item
            for item in other.all(AnalysisItem)
            if item.key not in other.work and item.series in free and item.dataset in datasets
        )
        return replace(self, items=(*items, *looked_at) if with_looks else items)


def _with_results(item: Item, other: Item | None) -> Item:
    if isinstance(item, AnalysisItem) and isinstance(other, AnalysisItem):
        is_same = item.series.values is other.series.values and item.asked == other.asked
        if is_same and other.current:
            model = item.current_model if item.current is other.current else None
            own = {"dataset": item.dataset, "series": item.series, "choice": item.choice}
            return replace(other, **own, name=item.name, model=model or other.model)  # type: ignore[arg-type]
    elif isinstance(item, BatchItem) and isinstance(other, BatchItem):
        is_same = item.series[0].values is other.series[0].values
        if is_same and item.settings == other.settings and not item.is_finished:
            return replace(item, entries=other.entries, is_finished=other.is_finished)
    return item
