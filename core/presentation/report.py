"""A report as a paper: what the user ticks, what each study gives, and the order of it all."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from core.document.report import Block, Report, Style, Text, heading
from core.text import listed
from core.wording.references import references


class Section(StrEnum):
    """Project files store the values."""

    DATA = "data"
    TESTS = "tests"
    MODEL = "model"
    FORECAST = "forecast"
    METHODS = "methods"
    DETAILS = "details"
    SETTINGS = "settings"


Sections = frozenset[Section]

APPENDICES = frozenset({Section.DETAILS, Section.SETTINGS})
HEADINGS = {
    Section.DATA: "Data",
    Section.TESTS: "Tests",
    Section.MODEL: "Model",
    Section.FORECAST: "Forecast",
    Section.METHODS: "Methods",
    Section.DETAILS: "Appendix: checks and details",
    Section.SETTINGS: "Appendix: settings and command",
}


@dataclass(frozen=True)
class ReportPlan:
    """What the user asks of a project's reports. Without a title, a report names itself."""

    title: str = ""
    author: str = ""
    notes: str = ""
    sections: Sections = frozenset(Section) - APPENDICES

    def joined(self, other: ReportPlan) -> ReportPlan:
        """For two projects that become one. Neither's notes are lost."""
        notes = "\n".join(dict.fromkeys(filter(None, (self.notes, other.notes))))
        title, author = self.title or other.title, self.author or other.author
        return ReportPlan(title, author, notes, self.sections | other.sections)


@dataclass(frozen=True, eq=False)
class Chapter:
    """What one study gives a report."""

    title: str
    # The source of its data.
    subject: str
    conclusion: str
    # Of a study that is not told in steps, and so is printed whatever is ticked.
    blocks: Sequence[Block] = ()
    sections: Mapping[Section, Sequence[Block]] = field(default_factory=dict)
    # The sentences of each paragraph on methods, by its topic.
    methods: Mapping[str, Sequence[str]] = field(default_factory=dict)


def composed(
    chapters: Sequence[Chapter], plan: ReportPlan, overview: Sequence[Block] = ()
) -> Report:
    """The summary of several chapters has their `overview`."""
    is_long = len(chapters) > 1
    # In a long report, whatever stands beside the chapters is in the contents too.
    style = Style.PART if is_long else Style.HEADING

    def titled(title: str, blocks: Sequence[Block]) -> list[Block]:
        return [Text(title, style), *blocks] if blocks else []

    notes = [Text(line) for line in plan.notes.splitlines() if line.strip()]
    body: list[Block]
    if is_long:
        body = titled("Summary", list(_summary(chapters, overview))) + titled("Notes", notes)
        for chapter in chapters:
            body += titled(chapter.title, list(_steps(chapter)))
    else:
        body = [Text(chapters[0].conclusion, Style.LEAD)] if chapters[0].conclusion else []
        body += [*titled("Notes", notes), *_steps(chapters[0])]
    if Section.METHODS in plan.sections:
        body += titled(HEADINGS[Section.METHODS], _methods(chapters))
    appendices: list[Block] = []
    for section in (Section.DETAILS, Section.SETTINGS):
        appendices += titled(HEADINGS[section], list(_appendix(chapters, section)))
    cited = [Text(work, Style.REFERENCE) for work in references([*body, *appendices])]
    subjects = dict.fromkeys(chapter.subject for chapter in chapters if chapter.subject)
    return Report(
        plan.title or ("Changing variance and ARCH" if is_long else chapters[0].title),
        listed(subjects) if subjects else "",
        (*body, *titled("References", cited), *appendices),
        plan.author,
    )


def _summary(chapters: Sequence[Chapter], overview: Sequence[Block]) -> Iterator[Block]:
    for chapter in chapters:
        if chapter.conclusion:
            yield Text(f"{chapter.title}: {chapter.conclusion}", Style.BULLET)
    yield from overview


def _steps(chapter: Chapter) -> Iterator[Block]:
    yield from chapter.blocks
    for section, blocks in chapter.sections.items():
        if blocks and section not in APPENDICES:
            yield heading(HEADINGS[section])
            yield from blocks


def _methods(chapters: Sequence[Chapter]) -> list[Text]:
    by_topic: dict[str, list[str]] = {}
    for chapter in chapters:
        for topic, sentences in chapter.methods.items():
            by_topic.setdefault(topic, []).extend(sentences)
    paragraphs = (" ".join(dict.fromkeys(said)) for said in by_topic.values())
    return [Text(words, Style.NOTE) for words in paragraphs if words]


def _appendix(chapters: Sequence[Chapter], section: Section) -> Iterator[Block]:
    for chapter in chapters:
        blocks = chapter.sections.get(section, ())
        if blocks and len(chapters) > 1:
            yield heading(chapter.title)
        yield from blocks
