"""The series as read and as tested, its histogram and its correlograms."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from core.analysis.description import Description
from core.arrays import Floats
from core.data.series import Series
from core.document.figure import KERNEL, LONG_RUN, Figure, Guide, Layer, Mark, Panel
from core.preparation.patterns import adjusted_level
from core.preparation.sample import Sample, index_to_replace
from core.presentation.analysis_figures import time_label
from core.stats.description import Autocorrelations
from core.wording.numbers import percent

_FEWEST_BINS, _MOST_BINS, _CURVE_POINTS = 10, 80, 240


def series_figure(series: Series, sample: Sample | None = None) -> Figure:
    """The data as read and, if there is a sample, as tested."""

    def panel(shown: Series, label: str, *more: Layer) -> Panel:
        finite = np.isfinite(shown.values)
        line = Layer(Mark.LINE, shown.times[finite], shown.values[finite], label.partition(":")[0])
        return Panel(time_label(series.frequency), "", (line, *more), title=label)

    if sample is None:
        return Figure(series.label, (panel(series, as_given(series)),), frequency=series.frequency)
    first = panel(sample.source, as_given(sample.source, sample), *_corrections(sample))
    if level := adjusted_level(sample):
        adjusted = Layer(Mark.LINE, level.times, level.values, "Adjusted", KERNEL, is_named=True)
        first = replace(first, layers=(*first.layers, adjusted))
    panels = [first]
    periods = {replacement.period for replacement in sample.replacements}
    at = [t for t in range(len(sample.series)) if periods and sample.series.period(t) in periods]
    if at or sample.adjustment or sample.transform.id != "none":
        times, values = sample.series.times[at], sample.adjusted.values[at]
        replaced = [Layer(Mark.RINGS, times, values, "Replaced", 1, is_named=True)] if at else []
        label = f"As tested: {sample.transform.label}" + ", adjusted" * bool(sample.adjustment)
        panels.append(panel(sample.adjusted, label, *replaced))
    return Figure(series.label, tuple(panels), frequency=sample.series.frequency)


def _corrections(sample: Sample) -> Iterator[Layer]:
    source = sample.source
    if at := sorted(index_to_replace(source, one.facts["first"]) for one in sample.corrections):
        yield Layer(Mark.RINGS, source.times[at], source.values[at], "Corrected", 2, is_named=True)


def as_described(sample: Sample) -> str:
    """What to call the transformed series, which is tested as it is unless it is adjusted."""
    return "Transformed" if sample.adjustment else "As tested"


def as_given(series: Series, sample: Sample | None = None) -> str:
    """What to call it before its transform."""
    if sample and sample.repairs:
        return "As repaired"
    if series.derivation:
        return "As derived"
    return "As converted" if series.remarks else "As read"


def histogram_figure(description: Description) -> Figure:
    values, figures = description.sample.series.values, description.moments
    lower, upper = np.quantile(values, [0.25, 0.75])
    # Freedman and Diaconis's width, which is 0 where most values are equal.
    width = 2 * (upper - lower) / len(values) ** (1 / 3) or np.ptp(values) / _MOST_BINS
    bins = int(np.clip(math.ceil(np.ptp(values) / width), _FEWEST_BINS, _MOST_BINS))
    standardised = (values - figures.mean) / figures.deviation
    counts, edges = np.histogram(standardised, bins)
    grid = np.linspace(edges[0], edges[-1], _CURVE_POINTS)
    expected = len(values) * (edges[1] - edges[0]) * np.exp(-(grid**2) / 2) / math.sqrt(2 * math.pi)
    middles = figures.mean + figures.deviation * (edges[1:] + edges[:-1]) / 2
    layers = (
        Layer(Mark.BARS, middles, counts.astype(float), "Values"),
        Layer(Mark.LINE, figures.mean + figures.deviation * grid, expected, "Normal law", KERNEL),
    )
    return Figure(
        "Histogram",
        (Panel(f"Value, {as_described(description.sample).lower()}", "Count", layers),),
        "The normal law has the same mean and standard deviation. A changing variance gives a "
        "higher peak and longer tails than it has, and so does ARCH.",
    )


def correlograms_figure(description: Description) -> Figure:
    level, squares = description.settings.level, description.correlations_of_squares
    quantile = NormalDist().inv_cdf(1 - level / 2)
    panels = _correlogram_pair("the series", description.correlations, quantile, is_robust=True)
    if squares:
        panels += _correlogram_pair("its squares", squares, quantile, is_robust=False)
    return Figure(
        "Autocorrelations",
        tuple(panels),
        f"The dashed {percent(1 - level)} bands assume a constant variance, and the robust band "
        "does not. The squares are those of the deviations from the mean. ARCH makes them "
        "correlated, but so does a changing variance.",
        columns=2,
    )


def _correlogram_pair(
    subject: str, correlations: Autocorrelations, quantile: float, is_robust: bool
) -> list[Panel]:
    lags = np.arange(1.0, len(correlations.values) + 1)
    usual, robust = quantile / math.sqrt(correlations.n), quantile * correlations.robust_errors
    band = [Layer(Mark.BAND, lags, robust, "Robust band", LONG_RUN)] if is_robust else []

    def panel(name: str, heights: Floats) -> Panel:
        layers = (*band, Layer(Mark.BARS, lags, heights, "Correlation"))
        return Panel("Lag", "", layers, (Guide(usual), Guide(-usual)), f"{name} of {subject}")

    panels = [panel("ACF", correlations.values), panel("PACF", correlations.partial)]
    reach = max(usual, robust.max()) if is_robust else usual
    every = np.concatenate([correlations.values, correlations.partial, [-reach, reach]])
    y_range = (1.1 * float(every.min()), 1.1 * float(every.max()))
    return [replace(one, y_range=y_range) for one in panels]
