"""The page of a many-series run, and its chapter of a report."""

from __future__ import annotations

from collections.abc import Iterator

from core.document.figure import GREY
from core.document.page import Answer, Detail, Page, Reply
from core.document.report import Block, Style, Text
from core.jobs import Job
from core.presentation.batch import (
    batch_figure,
    batch_summary,
    batch_table,
    batch_warnings,
    count_with_arch,
    further_counts,
    on_arch,
)
from core.presentation.break_study import (
    break_caveats,
    breaks_figure,
    breaks_in_words,
    breaks_table,
    count_of_breaks,
)
from core.presentation.colours import ARCH_FOUND, CHANGE_FOUND
from core.presentation.data_page import with_its_formula
from core.presentation.description_tables import summary_detail
from core.presentation.model_report import detail_blocks
from core.presentation.preparation import (
    preparation_texts,
)
from core.presentation.provenance import command_blocks, facts, origin, settings_facts
from core.presentation.report import Chapter, Section, Sections
from core.reading.dataset import Dataset
from core.studies.batch import Batch
from core.studies.breaks import break_study
from core.wording.methods import methods_of_the_preparation, methods_of_the_tests
from core.wording.sentences import sentence


def batch_page(batch: Batch, subject: str, job: Job | None = None) -> Page:
    tested = sum(entry.analysis is not None for entry in batch.entries)
    if not tested:
        answer = Answer(subject, "No series was tested", remark=batch_summary(batch))
        return Page(answer, ((batch_table(batch),),), tuple(_notes(batch)))
    study, found = break_study(batch), count_with_arch(batch)
    on_breaks = " ".join([breaks_in_words(study), *break_caveats(study)])
    answer = Answer(
        subject,
        sentence("batch.headline", found=found, broken=len(study.broken), tested=tested),
        (
            Reply("Did volatility break?", on_breaks, CHANGE_FOUND if study.broken else GREY),
            Reply("Is there ARCH?", " ".join(on_arch(batch)), ARCH_FOUND if found else GREY),
        ),
        " ".join(further_counts(batch)),
        prose=(sentence("batch.breaks-in-a-report", answer=on_breaks),),
    )
    blocks: list[Block] = [batch_table(batch, job)]
    if figure := breaks_figure(study, job):
        blocks = [figure, *blocks, breaks_table(batch)]
    details = (
        summary_detail([(e.series.label, e.analysis) for e in batch.entries if e.analysis]),
        Detail(
            "p-values", "The p-values of each test", lambda _: [batch_figure(batch)], batch.entries
        ),
    )
    return Page(
        answer, tuple((block,) for block in blocks), (*details, *_notes(batch)), first_titled=1
    )


def _notes(batch: Batch) -> Iterator[Detail]:
    samples = [(one.series, one.analysis.sample) for one in batch.entries if one.analysis]
    if done := [
        (series, texts) for series, sample in samples if (texts := preparation_texts(sample))
    ]:
        lines = [Text(f"{series.label}: {' '.join(texts)}", Style.BULLET) for series, texts in done]
        yield Detail("preparation", "How the series were prepared", lambda _: lines, batch.entries)
    if warnings := batch_warnings(batch):
        bullets = [Text(warning, Style.BULLET) for warning in warnings]
        yield Detail("warnings", "Warnings", lambda _: bullets, batch.entries)


def batch_chapter(dataset: Dataset, batch: Batch, job: Job, wanted: Sections) -> Chapter:
    """The reason why a series was not tested is always given, and the warnings in an appendix."""
    settings, series = batch.settings, [entry.series for entry in batch.entries]
    page = batch_page(batch, "", job)
    blocks = list(page.printed())
    failures = (entry for entry in batch.entries if not entry.analysis)
    blocks += [Text(f"{entry.series.label}: {entry.error}", Style.BULLET) for entry in failures]
    blocks += [Text(with_its_formula(one), Style.BULLET) for one in series if one.derivation]
    sections: dict[Section, list[Block]] = {}
    if Section.DETAILS in wanted:
        sections[Section.DETAILS] = detail_blocks(page, job)
    if Section.SETTINGS in wanted:
        sections[Section.SETTINGS] = [
            facts("Data and settings", origin(dataset) | settings_facts(settings)),
            *command_blocks(dataset, series, [("test", [settings])]),
        ]
    samples = (entry.analysis.sample for entry in batch.entries if entry.analysis)
    methods = {
        "preparation": list(methods_of_the_preparation(*samples)),
        "tests": list(methods_of_the_tests(settings)),
    }
    title = f"Breaks and ARCH in {len(series):,} series"
    return Chapter(title, dataset.source.name, _conclusion(batch), blocks, sections, methods)


def _conclusion(batch: Batch) -> str:
    study = break_study(batch)
    on_breaks = [count_of_breaks(study)] if study.entries else []
    return " ".join([*on_breaks, batch_summary(batch)])
