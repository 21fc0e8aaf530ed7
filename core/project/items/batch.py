"""A run of Test all."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any, Self

from core.analysis.result import Analysis
from core.data.series import Series
from core.derived.regressors import looked_up
from core.document.page import Answer, Page
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.presentation.batch_page import batch_chapter, batch_page
from core.presentation.names import differences
from core.presentation.report import Chapter, Sections
from core.project.items.base import DataStudy, Opening, Successors
from core.project.stored import schema
from core.project.stored.analyses import analysis_fields, restored_analysis
from core.project.stored.codecs import PROBABILITY, SWITCH, TEXT, WHOLE, optional, record, several
from core.reading.dataset import Dataset
from core.studies.batch import Batch, BatchEntry, so_far

_ENTRY = record(
    dict,
    series=TEXT,
    analysis=optional(schema.ANALYSIS),
    error=optional(TEXT),
    p_value=optional(PROBABILITY),
    draws=WHOLE,
    adjusted=optional(PROBABILITY),
)
_STORED = record(
    dict,
    series=several(TEXT),
    name=TEXT,
    settings=schema.SETTINGS,
    is_finished=SWITCH,
    entries=several(_ENTRY),
)


@dataclass(frozen=True, eq=False)
class BatchItem(DataStudy):
    kind = "batch"

    series: tuple[Series, ...]
    # In the order of their arrival, until it is finished.
    entries: tuple[BatchEntry, ...] = field(default=(), kw_only=True)
    is_finished: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        # Results follow their series when it is renamed.
        by_id = {series.id: series for series in self.series}
        if any(entry.series is not by_id[entry.series.id] for entry in self.entries):
            entries = tuple(entry.of(by_id[entry.series.id]) for entry in self.entries)
            object.__setattr__(self, "entries", entries)

    @property
    def tested(self) -> tuple[Series, ...]:
        return self.series

    @property
    def earlier_analyses(self) -> list[Analysis]:
        analyses = (entry.analysis for entry in self.entries if entry.analysis)
        return [analysis for analysis in analyses if analysis.is_of_an_earlier_release]

    @property
    def automatic_name(self) -> str:
        count = f"{len(self.series):,} series"
        if len(self.series) == len(self.dataset.series):
            count = f"All {count}"
        return ", ".join([count, *differences(self.settings)])

    @property
    def batch(self) -> Batch:
        """Its results, or those so far."""
        if self.is_finished:
            return Batch(self.settings, self.entries)
        return so_far(self.series, self.settings, self.entries)

    @property
    def inputs(self) -> Hashable:
        return self.series, self.settings, self.name

    @property
    def progress(self) -> Hashable:
        return len(self.entries), self.is_finished

    def with_settings(self, settings: Settings) -> Self:
        return replace(self, settings=settings, entries=(), is_finished=False)

    def with_dataset(self, dataset: Dataset, successors: Successors) -> Self | None:
        series = tuple(successors[one.id] for one in self.series if one.id in successors)
        if not series:
            return None
        entries = tuple(
            entry.of(successor)
            for entry in self.entries
            if (successor := successors.get(entry.series.id)) is not None
            and successor.fingerprint == entry.series.fingerprint
        )
        is_finished = self.is_finished and len(entries) == len(series)
        if is_finished:  # The adjustment depends on the number of series.
            entries = so_far(series, self.settings, entries).entries
        return replace(
            self, dataset=dataset, series=series, entries=entries, is_finished=is_finished
        )

    def with_results_of(self, other: Self) -> Self:
        is_same = (self.fingerprints, self.settings) == (other.fingerprints, other.settings)
        if self.is_finished or not is_same:
            return self
        return replace(self, entries=other.entries, is_finished=other.is_finished)

    def page(self) -> Page:
        if not self.entries:
            return Page(Answer(self.subject, "Stopped before the first series"))
        return batch_page(self.batch, self.subject)

    @property
    def subject(self) -> str:
        return f"{self.dataset.source.name} · {self.label}"

    @property
    def has_results(self) -> bool:
        return bool(self.entries)

    def chapter(self, job: Job, wanted: Sections) -> Chapter:
        if not self.entries:
            raise InputError("It was stopped before its first series; select it, and press Run.")
        return batch_chapter(self.dataset, self.batch, job, wanted)

    def stored(self) -> dict[str, Any]:
        entries = []
        for entry in self.entries:
            analysis = analysis_fields(entry.analysis) if entry.analysis else None
            entries.append(vars(entry) | {"series": entry.series.id, "analysis": analysis})
        ids = [series.id for series in self.series]
        return _STORED.write(vars(self) | {"series": ids, "entries": entries})

    @classmethod
    def restored(cls, stored: dict[str, Any], opening: Opening) -> Self:
        fields, dataset = _STORED.read(stored), opening.dataset()
        fields["settings"] = looked_up(fields["settings"], opening.scope())
        tested = tuple(dataset.by_id[series_id] for series_id in fields["series"])
        if not tested:
            raise ValueError("a run has no series")
        entries = []
        for entry in fields["entries"]:
            opening.job.check()
            series, analysis = dataset.by_id[entry["series"]], None
            if entry["analysis"]:
                analysis = restored_analysis(entry["analysis"], series, fields["settings"])
            entries.append(BatchEntry(**entry | {"series": series, "analysis": analysis}))
        return cls(dataset, **fields | {"series": tested, "entries": tuple(entries)})
