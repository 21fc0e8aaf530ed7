"""Warnings about the data themselves."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from core.analysis.engine import Engine
from core.analysis.prepare import FEWEST_RESIDUALS
from core.analysis.result import Analysis, Fix, Notice
from core.analysis.robustness import Robustness
from core.data.periods import Frequency
from core.text import listed

_FEW_RESIDUALS = 100
_REPEATED_SHARE = 0.2


def about_the_data(analysis: Analysis) -> Iterator[Notice]:
    sample = analysis.sample
    yield from map(Notice, analysis.series.notes)
    if sample.gap:
        yield Notice(sample.gap)
    if analysis.series.frequency is Frequency.IRREGULAR:
        yield Notice(
            "The dates are not those of a daily, weekly, monthly, quarterly or annual series, "
            "and the tests treat the values as evenly spaced."
        )
    if sample.replacements:
        changes = listed(
            f"{change.period} ({change.original:.6g} → {change.value:.6g})"
            for change in sample.replacements
        )
        yield Notice(
            f"Replaced in the transformed series by the median of the neighbours: {changes}.",
            (Fix("Undo", {"replaced": ()}),),
        )


def influential_values(analysis: Analysis, robustness: Robustness) -> Iterator[Notice]:
    series = analysis.sample.series
    rows = "row " if series.frequency is Frequency.UNDATED else ""

    def replacing(periods: tuple[str, ...]) -> Fix:
        them = "it" if len(periods) == 1 else "them"
        replaced = (*analysis.settings.replaced, *periods)
        return Fix(f"Replace {them} by the local median", {"replaced": replaced})

    dominant = tuple(map(series.period, robustness.dominant))
    if dominant:
        subject = "The residual of {} holds" if len(dominant) == 1 else "The residuals of {} hold"
        reverses = set(robustness.hinges) <= set(dominant) and robustness.hinges
        share = min(robustness.dominant_share, 0.99)
        yield Notice(
            f"{subject.format(listed(rows + period for period in dominant))} "
            f"{share:.0%} of all the variance, which distorts every test"
            f"{' and decides the verdict' if reverses else ''}.",
            (*_avoiding(analysis, robustness.dominant), replacing(dominant)),
        )
    if not set(robustness.hinges) <= set(dominant):
        them = "that value" if len(robustness.hinges) == 1 else "those two values"
        yield Notice(
            f"The verdict hinges on {listed(rows + period for period in robustness.hinges)}: "
            f"without {them} it is reversed.",
            (replacing(robustness.hinges),),
        )


def _avoiding(analysis: Analysis, indices: tuple[int, ...]) -> Iterator[Fix]:
    """A shorter sample without these values of the transformed series, if one is long enough."""
    series, needed = analysis.sample.series, FEWEST_RESIDUALS + analysis.ar_order
    before, after = indices[0], len(series) - indices[-1] - 1

    def kept(first: int, stop: int) -> tuple[str, ...]:
        inside = set(map(series.period, range(first, stop))) if analysis.sample.replacements else ()
        return tuple(r.period for r in analysis.sample.replacements if r.period in inside)

    if before >= needed:
        changes = {"end": series.period(before - 1), "replaced": kept(0, before)}
        yield Fix(f"End the sample at {series.place(before - 1)}", changes)
    if after > max(before, needed):
        first = indices[-1] + 1
        lost = len(analysis.sample.source) - len(series)
        changes = {"start": series.period(first), "replaced": kept(first + lost, len(series))}
        yield Fix(f"Start the sample at {series.place(first)}", changes)


def repeated_values(analysis: Analysis, engine: Engine) -> Iterator[Notice]:
    values = analysis.sample.series.values
    # Differences of rounded numbers agree only to rounding, so compare nine digits of each.
    fraction, exponent = np.frexp(values)
    distinct, counts = np.unique(np.ldexp(fraction.round(9), exponent), return_counts=True)
    share = counts.max() / len(values)
    floored = any(
        fit.variance.min() <= 1.001 * engine.floor * engine.unit**2 for fit in analysis.fits
    )
    if share >= _REPEATED_SHARE:
        held = ", and a vanishing variance had to be kept above zero" if floored else ""
        yield Notice(
            f"{share:.0%} of the values are exactly {distinct[counts.argmax()] + 0.0:.6g}, as with "
            "a policy rate, a peg or coarse rounding, so the p-values are only a rough "
            f"guide{held}."
        )
    elif floored:
        yield Notice(
            "The residuals vanish over part of the sample, where the variance had to be kept above "
            "zero, so the p-values are only a rough guide."
        )


def small_sample(analysis: Analysis) -> Iterator[Notice]:
    if analysis.n < _FEW_RESIDUALS:
        yield Notice(
            f"With only {analysis.n} residuals, fewer than {_FEW_RESIDUALS}, the p-values are "
            "rough and real ARCH is easily missed."
        )
