"""A report on any items of a project: one, a few, or all of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from core.analysis.run import analyse
from core.document.report import Block, Report, Style, Text, heading
from core.errors import InputError
from core.jobs import Job
from core.presentation.analysis_report import analysis_report, model_of
from core.presentation.batch import batch_report
from core.presentation.names import full_names
from core.presentation.provenance import reference
from core.presentation.side_by_side import side_by_side
from core.presentation.simulation import simulation_report
from core.project.items import AnalysisItem, BatchItem, FileItem, Item
from core.project.project import Project
from core.text import listed
from core.wording.sentences import headline

# More columns than this do not fit a page.
_SIDE_BY_SIDE = 4


def report_on(project: Project, items: Sequence[Item], job: Job) -> Report:
    """An analysis without current results is run for it."""
    items, names = [item for item in items if not isinstance(item, FileItem)], full_names(project)
    parts, analyses = {}, []
    for number, item in enumerate(items):
        step = job.part(number / len(items), (number + 1) / len(items))
        try:
            if isinstance(item, AnalysisItem):
                analyses.append(item := _completed(item, step))
            parts[item.key] = _report(item, step)
        except InputError as error:
            parts[item.key] = Report(names[item.key], "", (Text(f"Not tested. {error}"),))
    if len(parts) == 1:
        return parts[items[0].key]
    blocks: list[Block] = list(_summary(analyses, names))
    for key, part in parts.items():
        own = (block for block in part.blocks if block not in reference())
        blocks += [Text(names[key], Style.PART), Text(part.subtitle), *own]
    files = dict.fromkeys(i.dataset.source.name for i in items if hasattr(i, "dataset"))
    return Report("ARCH tests", listed(files, "and") if files else "", (*blocks, *reference()))


def _completed(item: AnalysisItem, job: Job) -> AnalysisItem:
    if not item.current:
        item = item.with_analysis(analyse(item.series, item.settings, job))
    with suppress(InputError):  # The item's own part gives the reason.
        item = replace(item, model=model_of(item, job))
    return item


def _report(item: Item, job: Job) -> Report:
    assert not isinstance(item, FileItem)
    if isinstance(item, AnalysisItem):
        return analysis_report(item, job)
    if not isinstance(item, BatchItem):
        return simulation_report(item.simulation)
    if not item.entries:
        raise InputError("It was stopped before its first series; select it, and press Run.")
    return batch_report(item.dataset, item.batch)


def _summary(analyses: Sequence[AnalysisItem], names: dict[int, str]) -> Iterator[Block]:
    if len(analyses) > 1:
        yield heading("Summary")
        for item in analyses:
            assert item.current
            yield Text(f"{names[item.key]}: {headline(item.current)}", Style.BULLET)
        for first in range(0, len(analyses), _SIDE_BY_SIDE):
            yield side_by_side(analyses[first : first + _SIDE_BY_SIDE], names)
