"""A project as the document and the members of its archive, and back."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from core.jobs import Job
from core.project.items import AnalysisItem, BatchItem, FileItem, Item, SimulationItem
from core.project.project import Project
from core.project.stored import schema
from core.project.stored.datasets import dataset_members, dataset_parts, restored_dataset
from core.project.stored.fits import (
    Parts,
    analysis_parts,
    model_parts,
    restored_analysis,
    restored_model,
)
from core.project.stored.shapes import WHOLE, only, several
from core.reading.dataset import Dataset
from core.studies.batch import Entry
from core.studies.simulation import Rate, Simulation


def document(project: Project, job: Job) -> dict[str, Any]:
    stored = (_parts(item, project, job) for item in project.items)
    return {
        "items": [{"kind": kind, **schema.ITEMS[kind].write(parts)} for kind, parts in stored],
        "selected": [project.items.index(item) for item in project.selection],
    }


def members(project: Project) -> Iterator[tuple[str, bytes]]:
    for number, item in enumerate(project.items):
        if isinstance(item, FileItem):
            yield from ((f"{number}/{k}", v) for k, v in dataset_members(item.dataset).items())


def _parts(item: Item, project: Project, job: Job) -> tuple[str, Parts]:
    job.check()
    if isinstance(item, FileItem):
        return "file", dataset_parts(item.dataset)
    if isinstance(item, SimulationItem):
        rates = item.simulation.rates
        return "simulation", {
            "name": item.name,
            "experiment": item.simulation.experiment,
            "rejections": [rate.rejections for rate in rates],
            "replications": [rate.replications for rate in rates],
        }
    place = {series: number for number, series in enumerate(item.dataset.series)}
    parts = vars(item) | {"file": project.items.index(project.file_of(item.dataset))}
    if isinstance(item, BatchItem):
        entries = (
            vars(e)
            | {"series": place[e.series], "analysis": e.analysis and analysis_parts(e.analysis)}
            for e in item.entries
        )
        return "batch", parts | {"series": [place[one] for one in item.series], "entries": entries}
    analysis, model = item.current, item.current_model
    return "analysis", parts | {
        "series": place[item.series],
        "analysis": analysis and analysis_parts(analysis),
        "model": model_parts(model, analysis) if model and analysis else None,
    }


def restored(stored: dict[str, Any], member: Callable[[str], bytes], job: Job) -> Project:
    items: list[Item] = []
    for number, own in enumerate(only(list, stored["items"])):
        job.report(number / len(stored["items"]))
        kind, parts = own["kind"], schema.ITEMS[own["kind"]].read(own)
        if kind == "file":
            items.append(FileItem(restored_dataset(parts, _within(number, member))))
        elif kind == "simulation":
            items.append(_simulation(parts))
        else:
            dataset = only(FileItem, items[parts.pop("file")]).dataset
            items.append(_batch(parts, dataset, job) if kind == "batch" else _item(parts, dataset))
    selected = [items[number] for number in several(WHOLE).read(stored["selected"])]
    for item in selected if len(selected) > 1 else ():
        only(AnalysisItem, item)
    return Project(tuple(items)).selecting(selected or items[-1:])


def _within(number: int, member: Callable[[str], bytes]) -> Callable[[str], bytes]:
    return lambda name: member(f"{number}/{name}")


def _item(parts: Parts, dataset: Dataset) -> AnalysisItem:
    series, analysis, model = dataset.series[parts["series"]], None, None
    if parts["analysis"]:
        analysis = restored_analysis(parts["analysis"], series, parts["settings"])
        if not analysis.fits:
            raise ValueError("an analysis has no variance")
        model = parts["model"] and restored_model(parts["model"], analysis, parts["choice"])
    parts.update(series=series, analysis=analysis, model=model)
    return AnalysisItem(dataset, **parts)


def _batch(parts: Parts, dataset: Dataset, job: Job) -> BatchItem:
    entries = []
    for entry in parts["entries"]:
        job.check()
        series, stored = dataset.series[entry["series"]], entry["analysis"]
        analysis = stored and restored_analysis(stored, series, parts["settings"])
        entries.append(Entry(**entry | {"series": series, "analysis": analysis}))
    if not (chosen := tuple(dataset.series[number] for number in parts["series"])):
        raise ValueError("a run has no series")
    parts.update(series=chosen, entries=tuple(entries))
    return BatchItem(dataset, **parts)


def _simulation(parts: Parts) -> SimulationItem:
    experiment = parts["experiment"]
    if min(parts["replications"]) < 1 or experiment.axis not in (None, "n", "alpha"):
        raise ValueError("a simulation has no rates")
    cells = (
        (a.design, c, m) for a in experiment.arms for c in a.contenders for m in experiment.lags
    )
    counts = zip(cells, parts["rejections"], parts["replications"], strict=True)
    rates = tuple(Rate(*cell, rejections, total) for cell, rejections, total in counts)
    if any(rate.rejections > rate.replications for rate in rates):
        raise ValueError("a rate is over 100%")
    return SimulationItem(Simulation(experiment, rates), parts["name"])
