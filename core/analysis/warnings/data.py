"""Warnings about the data themselves."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from core.analysis.result import Analysis
from core.analysis.robustness import Robustness
from core.data.schedule import is_regular
from core.findings import AS_WRITTEN, Finding, Fix, fix, warning
from core.preparation.sample import FEWEST_RESIDUALS, Sample, index_to_replace
from core.stats.disturbances import rounded

_FEW_RESIDUALS = 100
_REPEATED_SHARE = 0.2
# A share is never told as 100%.
_LARGEST_SHARE_TOLD = 0.99
# A variance within this factor of its floor is on it.
_ON_THE_FLOOR = 1.001


def about_the_data(sample: Sample) -> Iterator[Finding]:
    """Those that bear on every step: the reader's notes, doubtful values, uneven dates and ties."""
    yield from (Finding(AS_WRITTEN, {"text": note}) for note in sample.series.notes)
    yield from sample.doubts
    yield from sample.on_regressors
    if not is_regular(sample.series.times, sample.series.frequency):
        yield warning("irregular")
    yield from _repeated_values(sample)


def _repeated_values(sample: Sample) -> Iterator[Finding]:
    distinct, counts = np.unique(rounded(sample.series.values), return_counts=True)
    if (share := int(counts.max()) / len(sample.series)) >= _REPEATED_SHARE:
        # Adding 0 turns −0 into 0.
        yield warning("repeated", share=share, value=float(distinct[counts.argmax()]) + 0.0)


def decisive(robustness: Robustness) -> Iterator[Finding]:
    """The conclusion depends on what is set aside."""
    if robustness.as_given:
        otherwise = f"otherwise.{robustness.as_given}"
        yield warning("depends", fix("keep", set_aside=False), otherwise=otherwise)


def influential_values(analysis: Analysis, robustness: Robustness) -> Iterator[Finding]:
    """Values that hold most of the variance, or that decide the verdict."""

    def replacing(periods: tuple[str, ...]) -> Fix:
        return fix(f"replace-{len(periods)}", replaced=(*analysis.settings.replaced, *periods))

    dominant = tuple(map(analysis.sample.series.period, robustness.dominant))
    decisive = robustness.decisive_periods
    are_the_same = set(decisive) <= set(dominant)
    is_explained = analysis.settings.deciding_test.is_diagnostic and all(
        t in analysis.set_aside.lockdowns for t in robustness.dominant
    )
    if dominant and not is_explained:
        yield warning(
            f"{'decisive' if decisive and are_the_same else 'dominant'}-{len(dominant)}",
            *_avoiding(analysis, robustness.dominant),
            replacing(dominant),
            periods=dominant,
            share=min(robustness.dominant_share, _LARGEST_SHARE_TOLD),
        )
    if not are_the_same:
        yield warning(f"hinges-on-{len(decisive)}", replacing(decisive), periods=decisive)


def _avoiding(analysis: Analysis, indices: tuple[int, ...]) -> Iterator[Fix]:
    """A shorter sample without these values of the transformed series, if one is long enough."""
    series, needed = analysis.sample.series, FEWEST_RESIDUALS + analysis.ar_order
    before, after = indices[0], len(series) - indices[-1] - 1

    def kept(first: int, stop: int) -> tuple[str, ...]:
        replaced = [change.period for change in analysis.sample.replacements]
        return tuple(
            period for period in replaced if first <= index_to_replace(series, period) < stop
        )

    if before >= needed:
        yield fix("end", end=series.period(before - 1), replaced=kept(0, before))
    if after > max(before, needed):
        first = indices[-1] + 1
        lost = analysis.sample.transform.reach(series.frequency.seasons or 1)
        yield fix("start", start=series.period(first), replaced=kept(first + lost, len(series)))


def vanishing_variance(analysis: Analysis) -> Iterator[Finding]:
    """Where many values are equal, that is the warning."""
    floor = analysis.engine.floor * analysis.engine.unit**2
    is_floored = any(fit.variance.min() <= _ON_THE_FLOOR * floor for fit in analysis.fits)
    if is_floored and not any(_repeated_values(analysis.sample)):
        yield warning("vanishing")


def small_sample(analysis: Analysis) -> Iterator[Finding]:
    """A diagnosis that finds no ARCH says so itself."""
    is_diagnosed = analysis.settings.deciding_test.compares_candidates
    is_said = is_diagnosed and not analysis.rejects(analysis.decided)
    if analysis.n < _FEW_RESIDUALS and not is_said:
        yield warning("few-residuals", n=analysis.n, enough=_FEW_RESIDUALS)
