"""A report on any studies of a project: one, a few, or all of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from core.document.report import Block, Report, Style, Text, heading
from core.errors import InputError
from core.jobs import Job
from core.presentation.provenance import reference
from core.presentation.side_by_side import side_by_side
from core.project.items import AnalysisItem, Key, Study
from core.project.names import full_names
from core.project.project import Project
from core.text import listed
from core.wording.sentences import headline

# More columns than this do not fit a page.
_SIDE_BY_SIDE = 4


def report_on(project: Project, studies: Sequence[Study], job: Job) -> Report:
    """An analysis without current results is run for it."""
    names = full_names(project)
    reports, completed = {}, []
    for number, study in enumerate(studies):
        step = job.part(number / len(studies), (number + 1) / len(studies))
        try:
            completed.append(study.completed(step))
            reports[study.key] = completed[-1].report(step)
        except InputError as error:
            reports[study.key] = Report(names[study.key], "", (Text(f"Not tested. {error}"),))
    if len(studies) == 1:
        return reports[studies[0].key]

    analyses = [study for study in completed if isinstance(study, AnalysisItem)]
    blocks: list[Block] = list(_summary(analyses, names))
    for key, report in reports.items():
        blocks += [Text(names[key], Style.PART), Text(report.subtitle)]
        blocks += [block for block in report.blocks if block not in reference()]
    files = dict.fromkeys(study.of_dataset.source.name for study in studies if study.of_dataset)
    return Report("ARCH tests", listed(files, "and") if files else "", (*blocks, *reference()))


def _summary(analyses: Sequence[AnalysisItem], names: dict[Key, str]) -> Iterator[Block]:
    if len(analyses) < 2:
        return
    yield heading("Summary")
    for item in analyses:
        yield Text(f"{names[item.key]}: {headline(item.analysed.analysis)}", Style.BULLET)
    columns = [item.column(names[item.key]) for item in analyses]
    for first in range(0, len(columns), _SIDE_BY_SIDE):
        yield side_by_side(columns[first : first + _SIDE_BY_SIDE])
