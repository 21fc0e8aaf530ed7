"""Testing many series, with the false discovery rate kept in check."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.analysis.result import Analysis
from core.arrays import Floats
from core.data.series import Series
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.model.result import Concluded
from core.studies.self_calibration import analyse_as_asked

# A p-value that rests on this many larger draws is known well enough to be ranked.
_ENOUGH_ABOVE = 10
_MOST_DRAWS = 19_999


@dataclass(frozen=True, eq=False)
class BatchEntry:
    """One series of a batch: its analysis, or the sentence that says why it has none."""

    series: Series
    analysis: Analysis | None = None
    error: str | None = None
    # The deciding p-value, with more draws where it is small, and their number.
    p_value: float | None = None
    draws: int = 0
    # Benjamini and Hochberg's adjustment of it, once the whole batch is in.
    adjusted: float | None = None

    def of(self, series: Series) -> BatchEntry:
        """For the same values under another name."""
        analysis = replace(self.analysis, series=series) if self.analysis else None
        return replace(self, series=series, analysis=analysis)


@dataclass(frozen=True, eq=False)
class Batch:
    settings: Settings
    entries: tuple[BatchEntry, ...]
    # The number of series that a stopped run did not get to.
    left: int = 0


def so_far(series: Sequence[Series], settings: Settings, done: Sequence[BatchEntry]) -> Batch:
    """The batch of a run that was stopped, adjusted among the series that it got to."""
    by_id = {entry.series.id: entry for entry in done}
    entries = [by_id[one.id] for one in series if one.id in by_id]
    return Batch(settings, _adjusted(entries), len(series) - len(entries))


def run_batch(
    series: Sequence[Series], settings: Settings, job: Job, done: Sequence[BatchEntry] = ()
) -> Batch:
    """Analyse each series as if it were alone. Each new `BatchEntry` is published as it arrives."""
    tested = {entry.series.id for entry in done}
    found = job.part(0.95 * len(done) / len(series), 0.95).map(
        lambda one, inner: _entry(one, settings, inner),
        [one for one in series if one.id not in tested],
        each=lambda _, entry: job.publish(entry),
    )
    entries = so_far(series, settings, [*done, *found]).entries
    # A p-value near the least that its draws allow may be far smaller. That matters unless it
    # survives the adjustment with room to spare.
    coarse = [
        entry
        for entry in entries
        if entry.draws and entry.p_value and entry.adjusted
        if entry.adjusted > settings.level / 2 and not _is_fine(entry.p_value, entry.draws)
    ]
    most_draws = fdr_draws(len(series), settings)
    finer = job.part(0.95, 1).map(lambda entry, inner: _refined(entry, most_draws, inner), coarse)
    replacements = dict(zip(coarse, finer, strict=True))
    return Batch(settings, _adjusted([replacements.get(entry, entry) for entry in entries]))


def fdr_draws(count: int, settings: Settings) -> int:
    """Enough draws for one series among `count` to survive the adjustment on its own."""
    return max(settings.draws, min(math.ceil(count / settings.level), _MOST_DRAWS))


def benjamini_hochberg(p_values: Floats) -> Floats:
    order = np.argsort(p_values)[::-1]
    ranks = np.arange(len(p_values), 0, -1)
    adjusted = np.empty_like(p_values)
    adjusted[order] = np.minimum.accumulate(p_values[order] * (len(p_values) / ranks))
    return adjusted


def _adjusted(entries: Sequence[BatchEntry]) -> tuple[BatchEntry, ...]:
    p_values = np.array([entry.p_value for entry in entries if entry.p_value is not None])
    adjusted = iter(benjamini_hochberg(p_values).tolist())
    return tuple(e if e.p_value is None else replace(e, adjusted=next(adjusted)) for e in entries)


def _entry(series: Series, settings: Settings, job: Job) -> BatchEntry:
    try:
        analysis, _ = analyse_as_asked(series, settings, job)
    except InputError as error:
        return BatchEntry(series, error=str(error))
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        return BatchEntry(series, error=f"The computation failed ({error}); try another transform.")
    decided = analysis.decided
    # Thousands of series must not each keep their curves and draws.
    results = tuple(replace(result, null=None) for result in analysis.results)
    prepared = replace(analysis.prepared, engine=analysis.engine.without_caches())
    comparison = analysis.comparison and replace(analysis.comparison, candidates=(), engine=None)
    light = replace(
        analysis,
        prepared=prepared,
        fits=(),
        comparison=comparison,
        results=results,
        comparison_as_given=None,
    )
    if isinstance(light, Concluded):
        light = replace(light, default=None, modelled_level=None)
    return BatchEntry(series, light, None, decided.p_value, decided.draws or 0)


def _is_fine(p_value: float, draws: int) -> bool:
    return round(p_value * (draws + 1)) > _ENOUGH_ABOVE


def _refined(entry: BatchEntry, most_draws: int, job: Job) -> BatchEntry:
    assert entry.analysis
    settings, decided = entry.analysis.settings, entry.analysis.decided
    p_value, draws = entry.analysis.engine.without_caches().p_value_until(
        lambda p_value, draws: draws >= settings.draws and _is_fine(p_value, draws),
        settings.deciding_test,
        decided.window,
        decided.m,
        most_draws,
        settings.seed,
        job,
    )
    return replace(entry, p_value=p_value, draws=draws)
