"""Descriptions as plain text, and as the chapter of a report."""

from __future__ import annotations

from collections.abc import Sequence

from core.analysis.description import Description
from core.data.series import Series
from core.document.page import Page
from core.document.report import Block, Style, Text
from core.document.table import Table
from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.data_page import data_page, on_the_sample, plain_data_page
from core.presentation.description_tables import description_warnings, descriptions_table
from core.presentation.model_report import detail_blocks
from core.presentation.preparation import (
    preparation_texts,
)
from core.presentation.provenance import command_blocks, facts, origin
from core.presentation.report import Chapter, Section, Sections
from core.reading.dataset import Dataset
from core.wording.methods import methods_of_the_preparation
from core.wording.sentences import sentence
from core.writers.terminal import paragraph, table_text

# A series with its description, or the reason that it has none.
Described = tuple[Series, Description | str]


def page_of(series: Series, description: Description) -> Page:
    plain = plain_data_page(series, description.sample, description.settings)
    return data_page(plain, description)


def description_text(series: Series, description: Description) -> str:
    page = page_of(series, description)
    tables = (block for card in page.cards for block in card if isinstance(block, Table))
    replies = (paragraph(f"{reply.question} {reply.words}") for reply in page.answer.replies)
    parts = (
        f"{series.label} · {description.sample.transform.label} · {page.answer.headline}",
        "\n".join(replies),
        paragraph(" ".join(preparation_texts(description.sample))),
        *map(table_text, tables),
        "\n".join(paragraph(text, "Warning: ") for text in description_warnings(description)),
    )
    return "\n\n".join(filter(None, parts))


def warnings_of(described: Sequence[Described]) -> list[str]:
    return [
        f"{series.label}: {text}"
        for series, one in described
        for text in ([one] if isinstance(one, str) else description_warnings(one))
    ]


def description_chapter(
    dataset: Dataset, settings: Settings, described: Sequence[Described], job: Job, wanted: Sections
) -> Chapter:
    """One series gets its whole page, and several a row each."""
    series, first = described[0]
    blocks: list[Block]
    if len(described) == 1 and isinstance(first, Description):
        page, title = page_of(series, first), f"A description of {series.label}"
        blocks = [Text(" ".join(on_the_sample(series, first.sample))), *page.printed()]
        blocks += detail_blocks(page, job)
    else:
        title = f"A description of {len(described):,} series"
        warnings = (Text(warning, Style.BULLET) for warning in warnings_of(described))
        blocks = [descriptions_table(described, settings.level), *warnings]
    sections: dict[Section, list[Block]] = {}
    if Section.SETTINGS in wanted:
        command = command_blocks(dataset, [one for one, _ in described], [("describe", [settings])])
        sections[Section.SETTINGS] = [facts("Data", origin(dataset)), *command]
    samples = (one.sample for _, one in described if isinstance(one, Description))
    methods = {
        "preparation": list(methods_of_the_preparation(*samples)),
        "data": [sentence("methods.description")],
    }
    return Chapter(title, dataset.source.name, "", blocks, sections, methods)
