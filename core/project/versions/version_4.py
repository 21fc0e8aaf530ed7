"""A project as the document and the members of its archive, and back."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

from core.jobs import Job
from core.presentation.report import ReportPlan, Section
from core.project.items import ITEM_KINDS, AnalysisItem, FileItem, Item, Study
from core.project.items.base import Opening
from core.project.project import Project
from core.project.stored.codecs import TEXT, WHOLE, Codec, known, only, record, several
from core.reading.dataset import Dataset

# The content of a member of the archive, by name.
Members = Callable[[str], bytes]

_KIND = known("kind of item", ITEM_KINDS)
_NAMES = several(known("section of a report", tuple(Section)))
_SECTIONS = Codec(
    lambda sections: _NAMES.write([section for section in Section if section in sections]),
    lambda stored: frozenset(map(Section, _NAMES.read(stored))),
)
_PLAN = record(ReportPlan, title=TEXT, author=TEXT, notes=TEXT, sections=_SECTIONS)


def document(project: Project, job: Job) -> dict[str, Any]:
    """A study's `file`, and each one `selected`, is an index of the items."""
    items = []
    for item in project.items:
        job.check()
        stored: dict[str, Any] = {"kind": item.kind}
        if isinstance(item, Study) and item.of_dataset:
            stored["file"] = project.items.index(project.file_of(item.of_dataset))
        items.append(stored | item.stored())
    selected = [project.items.index(item) for item in project.selection]
    return {"items": items, "selected": selected, "report": _PLAN.write(project.report_plan)}


def members(project: Project) -> Iterator[tuple[str, bytes]]:
    """Each item's are in a folder that has its index for a name."""
    for number, item in enumerate(project.items):
        for name, content in item.members().items():
            yield f"{number}/{name}", content


def restored(document: dict[str, Any], member: Members, job: Job) -> Project:
    """The project that `document` and `members` wrote."""
    stored_items = only(list, document["items"])
    by_number: dict[int, Item] = {}
    scope = cache(lambda: Project(tuple(by_number.values())).scope)
    # Files first, since a regressor may be of one that was opened after its analysis.
    for number, stored in sorted(
        enumerate(stored_items), key=lambda pair: pair[1]["kind"] != FileItem.kind
    ):
        job.report(len(by_number) / len(stored_items))
        opening = Opening(
            partial(_member, member, number), partial(_dataset, stored, by_number), scope, job
        )
        by_number[number] = ITEM_KINDS[_KIND.read(stored["kind"])].restored(stored, opening)
    items = [by_number[number] for number in sorted(by_number)]
    selected = [items[number] for number in several(WHOLE).read(document["selected"])]
    if len(selected) > 1 and not all(isinstance(item, AnalysisItem) for item in selected):
        raise ValueError("only analyses can stand side by side")
    plan = _PLAN.read(document["report"]) if "report" in document else ReportPlan()
    project = Project(tuple(items), report_plan=plan).selecting(selected or items[-1:])
    if len(project.series) != sum(len(file.dataset.series) for file in project.all(FileItem)):
        raise ValueError("two files share the id of a series")
    # These raise if a formula is damaged, or its sources are missing or circular.
    for series in project.scope.ancestry(project.series.values()):
        if series.derivation:
            project.scope.formula_of(series)
    return project


def _member(member: Members, number: int, name: str) -> bytes:
    return member(f"{number}/{name}")


def _dataset(stored: dict[str, Any], by_number: dict[int, Item]) -> Dataset:
    return only(FileItem, by_number[WHOLE.read(stored["file"])]).dataset
