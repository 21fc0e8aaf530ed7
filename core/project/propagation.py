"""How a change to a series reaches its file, its studies and all that is derived from it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from core.data.series import Series
from core.derived.deriving import remade
from core.derived.regressors import Regressor
from core.project.items import DataItem, DataStudy
from core.project.items.base import Successors
from core.project.project import Project
from core.reading.dataset import Dataset


def with_dataset(
    project: Project, old: Dataset, new: Dataset, successors: Successors | None = None
) -> Project:
    """By default, each series is succeeded by the one with its id."""
    moved = {
        item.key: item.with_dataset(new, successors or new.by_id)
        for item in project.items
        if isinstance(item, DataItem) and item.dataset is old
    }
    items = tuple(filter(None, (moved.get(item.key, item) for item in project.items)))
    keys = {item.key for item in items}
    selected = tuple(key for key in project.selected if key in keys)
    return replace(project, items=items, selected=selected)


def with_series(project: Project, series: Series) -> Project:
    old = project.scope.home_of(series)
    new = replace(old, series=tuple((old.by_id | {series.id: series}).values()))
    return with_dataset(project, old, new)


def without_series(project: Project, ids: Collection[str]) -> Project:
    for old in project.scope.datasets:
        left = tuple(series for series in old.series if series.id not in ids)
        if len(left) < len(old.series):
            project = with_dataset(project, old, replace(old, series=left))
    return project


def with_descendants_remade(project: Project, ids: Collection[str]) -> Project:
    """So are any derived ones among those ids, since a dummy has its file's dates."""
    scope = project.scope
    touched = {*ids, *(series.id for series in scope.descendants(ids))}
    for series in scope.ancestry(project.series.values()):
        if series.derivation and series.id in touched:
            project = with_series(project, remade(series, project.scope))
    return project


def with_formulas_respelt(project: Project) -> Project:
    """With the names that their sources have now."""
    scope = project.scope
    for series in scope.series.values():
        if series.derivation and (formula := scope.formula_of(series)) != series.derivation.formula:
            derivation = replace(series.derivation, formula=formula)
            project = with_series(project, replace(series, derivation=derivation))
    return project


def with_regressors_following(
    project: Project, new_ids: Mapping[str, str] | None = None
) -> Project:
    """Each with its series as they are now. One whose series is gone fails, and says so."""

    def following(regressor: Regressor) -> Regressor:
        ids = tuple((new_ids or {}).get(old, old) for old in regressor.ids)
        return Regressor(regressor.formula, ids).within(project.scope)

    studies = (item for item in project.items if isinstance(item, DataStudy) and item.regressors)
    return project.replacing(*(study.with_regressors(following) for study in studies))
