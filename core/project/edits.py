"""What a user can do to a project. Each function returns a new one, with the result selected."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.analysis.settings import Settings
from core.data.periods import period_span
from core.data.sample import cut
from core.data.series import Series
from core.project.items import AnalysisItem, BatchItem, FileItem, Item, SimulationItem, new_key
from core.project.project import Project
from core.reading.dataset import Dataset

# The first and the last period. None leaves that end as it is.
Span = tuple[str | None, str | None]


def add(project: Project, *items: Item) -> Project:
    return project.adding(*items).selecting(items)


def look_at(project: Project, dataset: Dataset, series: Series) -> Project:
    """Its first analysis, or else a new one with the default settings."""
    found = project.analyses_of(series)
    return project.selecting(found[:1]) if found else add(project, AnalysisItem(dataset, series))


def analyse_with(project: Project, dataset: Dataset, series: Series, settings: Settings) -> Project:
    found = [item for item in project.analyses_of(series) if item.asked == settings]
    new = AnalysisItem(dataset, series, settings)
    return project.selecting(found[:1]) if found else add(project, new)


def add_file(project: Project, dataset: Dataset, series: Series, settings: Settings) -> Project:
    """A file that the project has already, read in the same way, is not added again."""

    def reading(of: Dataset) -> tuple[object, ...]:
        return of.source.name, of.source.content, of.options, [one.name for one in of.series]

    for file in project.all(FileItem):
        if reading(file.dataset) == reading(dataset):
            return look_at(project, file.dataset, file.dataset.series[dataset.series.index(series)])
    return add(project.adding(FileItem(dataset)), AnalysisItem(dataset, series, settings))


def test_all(project: Project, dataset: Dataset, series: tuple[Series, ...]) -> Project:
    """With the default settings, whatever those of any one series are."""
    new = BatchItem(dataset, series)
    same = [b for b in project.all(BatchItem) if (b.series, b.settings) == (series, new.settings)]
    return project.selecting(same[:1]) if same else add(project, new)


def duplicate(project: Project, item: AnalysisItem | BatchItem | SimulationItem) -> Project:
    return add(project, replace(item, key=new_key()))


def subsamples(project: Project, item: AnalysisItem, *spans: Span) -> Project:
    """They keep the item's settings, but for replaced values that lie outside them."""
    series, new = item.series, []
    for start, end in spans:
        settings = item.asked.changed(start=start or item.asked.start, end=end or item.asked.end)
        times = cut(series, settings.start, settings.end).times
        inside = tuple(
            period
            for period in settings.replaced
            if times[0] < period_span(period, series.frequency)[0] <= times[-1]
        )
        new.append(AnalysisItem(item.dataset, series, settings.changed(replaced=inside)))
    return add(project, *new)


def split(project: Project, item: AnalysisItem, last_period: str) -> Project:
    series = item.series
    after = int(series.times.searchsorted(period_span(last_period, series.frequency)[1]))
    return subsamples(project, item, (None, last_period), (series.period(after), None))


def remove(project: Project, items: Sequence[Item]) -> Project:
    """A file takes its analyses with it. The nearest item that is left gets selected."""
    datasets = [item.dataset for item in items if isinstance(item, FileItem)]
    left = tuple(
        item
        for item in project.items
        if item not in items and getattr(item, "dataset", None) not in datasets
    )

    def nearness(item: Item) -> list[bool]:
        return [getattr(item, n, 0) is getattr(items[0], n, None) for n in ("series", "dataset")]

    selected = [item for item in project.selection if item in left]
    nearest = sorted(left, key=nearness)[-1:]
    return Project(left).selecting(selected or nearest)


def rename_series(project: Project, dataset: Dataset, series: Series, alias: str) -> Project:
    new = {one: one for one in dataset.series}
    new[series] = replace(series, alias="" if alias == series.name else alias)
    return _with_dataset(project, dataset, replace(dataset, series=tuple(new.values())), new)


def reread(project: Project, old: Dataset, new: Dataset) -> Project:
    """The same file, read another way. Analyses go by their series' name, or else its place.

    Those whose series is gone are dropped.
    """
    aliases = {series.name: series.alias for series in old.series}
    new = replace(new, series=tuple(replace(s, alias=aliases.get(s.name, "")) for s in new.series))
    named = {series.name: series for series in new.series}
    heirs = {series: named[series.name] for series in old.series if series.name in named}
    if not heirs and len(old.series) == len(new.series):
        heirs = dict(zip(old.series, new.series, strict=True))
    afresh: list[Item] = []
    for item in project.items:
        if isinstance(item, AnalysisItem) and item.dataset is old:
            without = replace(item, analysis=None, model=None)
            afresh.append(without.with_settings(item.settings.for_other_series()))
        elif isinstance(item, BatchItem) and item.dataset is old:
            afresh.append(item.with_settings(item.settings))
    found = _with_dataset(project.replacing(*afresh), old, new, heirs)
    return found if found.selected else look_at(found, new, new.series[0])


def _with_dataset(
    project: Project, old: Dataset, new: Dataset, heirs: Mapping[Series, Series]
) -> Project:
    items: list[Item] = []
    for item in project.items:
        if isinstance(item, SimulationItem) or item.dataset is not old:
            items.append(item)
        elif isinstance(item, FileItem):
            items.append(replace(item, dataset=new))
        elif isinstance(item, AnalysisItem):
            if item.series in heirs:
                items.append(replace(item, dataset=new, series=heirs[item.series]))
        elif series := tuple(heirs[one] for one in item.series if one in heirs):
            items.append(replace(item, dataset=new, series=series))
    keys = {item.key for item in items}
    return Project(tuple(items), tuple(key for key in project.selected if key in keys))
