"""What a user can do to a project. Each function returns a new one, with the result selected."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from core.data.periods import period_span
from core.data.sample import cut
from core.data.series import Series, new_id
from core.engine.settings import Settings
from core.errors import InputError
from core.project.items import AnalysisItem, BatchItem, DataStudy, FileItem, Item, Study
from core.project.items.base import new_key
from core.project.project import Project
from core.project.propagation import (
    with_dataset,
    with_descendants_remade,
    with_formulas_respelt,
    with_regressors_following,
    with_series,
    without_series,
)
from core.reading.dataset import Dataset

# The first and the last period. None leaves that end as it is.
Span = tuple[str | None, str | None]


def add(project: Project, *items: Item) -> Project:
    """At the end."""
    return project.adding(*items).selecting(items)


def look_at(project: Project, dataset: Dataset, series: Series) -> Project:
    """Its first analysis, or else a new one with the default settings."""
    if analyses := project.analyses_of(series):
        return project.selecting(analyses[:1])
    return add(project, AnalysisItem(dataset, series))


def analyse_with(project: Project, dataset: Dataset, series: Series, settings: Settings) -> Project:
    """Its analysis under these settings, which is added if there is none."""
    for item in project.analyses_of(series):
        if item.asked == settings:
            return project.selecting([item])
    return add(project, AnalysisItem(dataset, series, settings=settings))


def add_file(project: Project, dataset: Dataset, series: Series, settings: Settings) -> Project:
    """A file that the project has already, read in the same way, is not added again."""

    def reading(of: Dataset) -> tuple[object, ...]:
        return of.source.name, of.source.content, of.options, [one.name for one in of.as_read]

    for file in project.all(FileItem):
        if reading(file.dataset) == reading(dataset):
            return look_at(project, file.dataset, file.dataset.series[dataset.series.index(series)])
    return add(project.adding(FileItem(dataset)), AnalysisItem(dataset, series, settings=settings))


def merge(project: Project, other: Project) -> Project:
    """Two copies of one project have the same ids, so then those of `other` are made anew."""
    new_ids = {old: new_id() if old in project.series else old for old in other.series}

    def successor(series: Series) -> Series:
        if derivation := series.derivation:
            derivation = replace(
                derivation, sources=tuple(map(new_ids.__getitem__, derivation.sources))
            )
        return replace(series, id=new_ids[series.id], derivation=derivation)

    if project.series.keys() & new_ids.keys():
        for old in other.scope.datasets:
            successors = {series.id: successor(series) for series in old.series}
            new = replace(old, series=tuple(successors.values()))
            other = with_dataset(other, old, new, successors)
        other = with_regressors_following(other, new_ids)
    plan = project.report_plan.joined(other.report_plan)
    return replace(project.adding(*other.items), report_plan=plan)


def test_all(project: Project, dataset: Dataset, series: tuple[Series, ...]) -> Project:
    """Over the dates of the study in view. Its other settings may suit one series alone."""
    studies = (one for one in project.selection if isinstance(one, DataStudy))
    in_view = [one.settings for one in studies if one.dataset is dataset]
    settings = Settings(start=in_view[0].start, end=in_view[0].end) if in_view else Settings()
    new = BatchItem(dataset, series, settings=settings)
    for batch in project.all(BatchItem):
        if (batch.series, batch.settings) == (series, new.settings):
            return project.selecting([batch])
    return add(project, new)


def duplicate(project: Project, study: Study) -> Project:
    """A copy under a new key, with the same results."""
    return add(project, replace(study, key=new_key()))


def subsamples(project: Project, item: AnalysisItem, *spans: Span) -> Project:
    """They keep the item's settings, but for replaced values that lie outside them."""
    series = item.series
    new = []
    for start, end in spans:
        settings = item.asked.changed(start=start or item.asked.start, end=end or item.asked.end)
        times = cut(series, settings.start, settings.end).times
        inside = tuple(
            period
            for period in settings.replaced
            if times[0] < period_span(period, series.frequency)[0] <= times[-1]
        )
        new.append(AnalysisItem(item.dataset, series, settings=settings.changed(replaced=inside)))
    return add(project, *new)


def split(project: Project, item: AnalysisItem, last_period: str) -> Project:
    """Into the subsamples up to `last_period`, and after it."""
    series = item.series
    after = int(series.times.searchsorted(period_span(last_period, series.frequency)[1]))
    sample = cut(series, item.asked.start, item.asked.end)
    if not (after < len(series) and sample.times[0] < series.times[after] <= sample.times[-1]):
        raise InputError(
            f"Nothing would be left on one side; choose a period inside {sample.span}."
        )
    return subsamples(project, item, (None, last_period), (series.period(after), None))


def remove(project: Project, items: Sequence[Item], derived: Sequence[Series] = ()) -> Project:
    """A file takes its studies with it, and a series all that is derived from it.

    The nearest item that is left gets selected.
    """
    datasets = [item.dataset for item in items if isinstance(item, FileItem)]
    gone = [one.id for one in (*derived, *(one for file in datasets for one in file.series))]
    gone += [one.id for one in project.scope.descendants(gone)]
    series = items[0].of_series if items else None
    dataset = items[0].of_dataset if items else project.scope.home_of(derived[0])
    keys = {item.key for item in items}
    left = [one for one in project.items if one.key not in keys and one.of_dataset not in datasets]
    left = [item for item in left if item.of_series is None or item.of_series.id not in gone]

    def nearness(item: Item) -> tuple[bool, bool]:
        return (
            series is not None and item.of_series is series,
            dataset is not None and item.of_dataset is dataset,
        )

    still_selected = [item for item in project.selection if item in left]
    nearest = sorted(left, key=nearness)[-1:]
    project = replace(project, items=tuple(left)).selecting(still_selected or nearest)
    return _with_a_selection(with_regressors_following(without_series(project, gone)))


def add_derived(project: Project, home: Dataset, series: Series) -> Project:
    """It is kept with the file of its first source, or else with `home`."""
    assert series.derivation
    for source in series.derivation.sources[:1]:
        home = project.scope.home_of(project.series[source])
    new = replace(home, series=(*home.series, series))
    return look_at(with_dataset(project, home, new), new, series)


def change_series(project: Project, series: Series) -> Project:
    """In place of the one with its id. All that is derived from it follows."""
    changed = with_descendants_remade(with_series(project, series), [series.id])
    return with_regressors_following(changed)


def rename_series(project: Project, series: Series, alias: str) -> Project:
    """Give it an alias. Its own name takes the alias away."""
    renamed = replace(series, alias="" if alias == series.name else alias)
    return with_regressors_following(with_formulas_respelt(with_series(project, renamed)))


def reread(project: Project, old: Dataset, new: Dataset) -> Project:
    """The same file, read another way. A series is known again by its name, or else its place.

    It keeps its id. The analyses of one that is gone are dropped, with all that is derived from it.
    """
    by_name = {series.heading or series.name: series for series in old.as_read}
    series = list(new.series)
    if any((one.heading or one.name) in by_name for one in series):
        for number, one in enumerate(series):
            if (before := by_name.get(one.heading or one.name)) is not None:
                series[number] = replace(one, id=before.id, alias=before.alias)
    elif len(series) == len(old.as_read):
        pairs = zip(series, old.as_read, strict=True)
        series = [replace(one, id=before.id) for one, before in pairs]
    gone = {one.id for one in old.as_read} - {one.id for one in series}
    orphans = [one.id for one in project.scope.descendants(gone)]
    derived = _with_other_names([one for one in old.series if one.derivation], series)
    new = replace(new, series=(*series, *derived))
    changed = without_series(with_dataset(project, old, new), orphans)
    changed = with_descendants_remade(changed, [one.id for one in new.series])
    changed = with_regressors_following(changed)
    first = changed.series[series[0].id]
    return changed if changed.selected else look_at(changed, changed.scope.home_of(first), first)


def _with_other_names(derived: Sequence[Series], than: Sequence[Series]) -> list[Series]:
    taken = {series.name for series in than}
    return [
        replace(one, name=f"{one.name} (derived)") if one.name in taken else one for one in derived
    ]


def _with_a_selection(project: Project) -> Project:
    return project if project.selected else project.selecting(project.items[-1:])
