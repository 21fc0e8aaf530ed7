"""A report on any studies of a project: one, a few, or all of them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace

from core.derived.definitions import as_a_command_has_it
from core.document.report import Report, Text
from core.errors import InputError
from core.jobs import Job
from core.presentation.analysis_report import analysis_chapter
from core.presentation.names import differences
from core.presentation.overview import overview
from core.presentation.report import Chapter, Section, composed
from core.project.items import AnalysisItem, DataStudy, Study
from core.project.names import full_names
from core.project.project import Project


def report_on(project: Project, studies: Sequence[Study], job: Job) -> Report:
    """As the project's plan has it. An analysis without current results is run for it."""
    plan, names, groups = project.report_plan, full_names(project), _sharing_a_diagnosis(studies)
    chapters, analyses = [], []
    for number, group in enumerate(groups):
        part = job.part(number / len(groups), (number + 1) / len(groups))
        title = _title(group) or names[group[0].key]
        try:
            first, *others = (_standing_alone(project, one.completed(part)) for one in group)
            if isinstance(first, AnalysisItem):
                items = [one.analysed for one in (first, *others) if isinstance(one, AnalysisItem)]
                chapter = analysis_chapter(items, part, plan.sections)
                analyses.append((title, items[0].analysis))
            else:
                chapter = first.chapter(part, plan.sections)
        except InputError as error:
            chapter = Chapter(title, "", "Not tested.", [Text(str(error))])
        chapters.append(replace(chapter, title=title) if len(groups) > 1 else chapter)
    is_compared = len(analyses) > 1 and Section.TESTS in plan.sections
    return composed(chapters, plan, overview(analyses) if is_compared else ())


def _standing_alone(project: Project, study: Study) -> Study:
    """With the data that its reproducing command would have."""
    if not isinstance(study, DataStudy):
        return study
    needed = [*study.tested, *(source for one in study.regressors for source in one.sources)]
    return replace(study, dataset=as_a_command_has_it(study.dataset, needed, project.scope))


def _sharing_a_diagnosis(studies: Sequence[Study]) -> list[list[Study]]:
    """Analyses that differ only in their models, and each other study by itself."""
    groups: dict[Hashable, list[Study]] = {}
    for study in studies:
        key = (study.series.id, study.asked) if isinstance(study, AnalysisItem) else study.key
        groups.setdefault(key, []).append(study)
    return list(groups.values())


def _title(group: Sequence[Study]) -> str:
    """Of several models: what they have in common."""
    first = group[0]
    if len(group) > 1 and isinstance(first, AnalysisItem):
        return ", ".join([first.series.label, *differences(first.asked)])
    return ""
