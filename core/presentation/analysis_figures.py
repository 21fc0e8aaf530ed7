"""The figures of one analysis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.about import PAPER
from core.analysis.diagnosis import rows_before_diagnosed_breaks
from core.analysis.exploration import Correlogram, SensitivityCurve
from core.analysis.result import Analysis, Result, VarianceFit
from core.arrays import Floats
from core.data.periods import Frequency
from core.data.series import Series
from core.document.figure import KERNEL, LONG_RUN, Figure, Guide, Layer, Mark, Panel
from core.engine.catalogue import RECOMMENDED, TESTS, ArchTest, Rule
from core.engine.smoothing_windows import window_for
from core.jobs import Job
from core.presentation.colours import colour_of
from core.presentation.diagnosis import diagnosed_variance, set_aside_marks
from core.stats.bandwidth import WindowSearch
from core.wording.numbers import p_clause, percent, window_text

# A peak this many times the usual standard deviation would flatten the rest of a linear scale.
_TOWERING = 5
_MOST_BREAKS_SPELT_OUT = 2
_THEIRS = "Patilea and Raïssi’s estimate"


def time_label(frequency: Frequency) -> str:
    return "Row" if frequency is Frequency.UNDATED else ""


def _window_label(analysis: Analysis) -> str:
    return f"Window ({analysis.frequency.unit}s)"


def time_axis_breaks(series: Series, last_rows: Sequence[int]) -> tuple[Guide, ...]:
    """A line after each of these rows, with its date."""
    is_brief = len(last_rows) > _MOST_BREAKS_SPELT_OUT
    return tuple(
        Guide(
            series.times[row],
            series.place(row) if is_brief else f"Break after {series.place(row)}",
            vertical=True,
        )
        for row in last_rows
    )


def drawn_estimate(analysis: Analysis, chosen: Result | None = None) -> tuple[VarianceFit, str]:
    """That of the chosen result, or else Patilea and Raïssi's as the settings have it."""
    settings, by_window = analysis.settings, {fit.window: fit for fit in analysis.fits}
    if chosen and chosen.window in by_window:
        is_theirs = TESTS[chosen.test].source == PAPER
        return by_window[chosen.window], _THEIRS if is_theirs else "Kernel estimate"

    def priority(test: ArchTest) -> tuple[bool, bool, bool]:
        is_by_hand = test.rule is Rule.FIXED or (test.rule is Rule.THUMB and bool(settings.gamma))
        return test is settings.deciding_test, is_by_hand, test.id == RECOMMENDED

    if theirs := [test for test in settings.chosen_tests if test.source == PAPER]:
        test, m = max(theirs, key=priority), max(settings.lags)
        result = analysis.result(test.id)
        # An unfinished analysis knows every window before it has any result.
        window = result.window if result else window_for(analysis.engine, test, m, settings, Job())
        if window in by_window:
            return by_window[window], _THEIRS
    return analysis.fits[0], "Kernel estimate"


def variance_figure(analysis: Analysis, chosen: Result | None = None) -> Figure:
    """The variance is drawn as a standard deviation, apart from the squares that would dwarf it."""
    fit, name = drawn_estimate(analysis, chosen)
    times, frequency = analysis.times, analysis.frequency
    window = window_text(fit.window, frequency)
    deviations = [Layer(Mark.LINE, times, np.sqrt(fit.variance), name, KERNEL, is_named=True)]
    notes = []
    level, label = None, "Long-run level"
    if analysis.modelled_level:
        level = analysis.modelled_level.deviations
        notes.append("The long-run level, which sets the band, is that of the automatic model.")
    elif (diagnosed := diagnosed_variance(analysis, fit)) is not None:
        level = np.sqrt(diagnosed)
        notes.append("The long-run level, which sets the band, is that of the diagnostic test.")
        if analysis.verdict and analysis.verdict.prefers_arch_alone and np.ptp(level):
            label = "If the level changed"
    if level is not None:
        deviations.append(Layer(Mark.LINE, times, level, label, LONG_RUN, is_named=True))
    if analysis.settings.seasonal_variance:
        notes.append("The residuals are standardised by season.")
    breaks = time_axis_breaks(analysis.sample.series, rows_before_diagnosed_breaks(analysis))
    upper = Panel(
        "",
        "",
        (
            Layer(Mark.BAND, times, 2 * deviations[-1].y, "±2 std. deviations"),
            Layer(Mark.LINE, times, fit.residuals, "Residual"),
            *set_aside_marks(analysis, fit),
        ),
        breaks,
        "Residuals, in a band of two standard deviations",
    )
    top = max(float(layer.y.max()) for layer in deviations)
    usual = float(np.median(deviations[0].y))
    is_log = top > _TOWERING * usual
    least = max(min(float(layer.y.min()) for layer in deviations), usual / 30)
    lower = Panel(
        time_label(frequency),
        "",
        tuple(deviations),
        tuple(replace(guide, label="") for guide in breaks),
        f"Estimated standard deviation{', log scale' if is_log else ''} (window of {window})",
        log_y=is_log,
        y_range=(0.9 * least if is_log else 0, 1.05 * top),
    )
    title = "Residuals and their estimated standard deviation"
    return Figure(title, (upper, lower), " ".join(notes), frequency=frequency)


def correlogram_figure(analysis: Analysis, correlogram: Correlogram) -> Figure:
    lags, band = np.arange(1.0, len(correlogram.before) + 1), correlogram.band
    both = np.concatenate([correlogram.before, correlogram.after, [-band, band]])
    y_range = (1.15 * float(both.min()), 1.15 * float(both.max()))
    panels = tuple(
        Panel(
            "Lag",
            "Autocorrelation",
            (Layer(Mark.BARS, lags, values, "Autocorrelation", colour),),
            (Guide(band), Guide(-band)),
            title,
            y_range=y_range,
        )
        for title, values, colour in (
            ("Squared residuals", correlogram.before, 0),
            ("After allowing for the variance", correlogram.after, 1),
        )
    )
    return Figure(
        "Correlogram of the squared residuals",
        panels,
        "What stands out only on the left comes from slow movement in the variance. The dashed "
        f"{percent(1 - analysis.settings.level)} bands are approximate: a narrow window pulls the "
        "right-hand bars down, which the resampled tests allow for.",
        columns=2,
    )


def sensitivity_figure(analysis: Analysis, curves: tuple[SensitivityCurve, ...]) -> Figure:
    level = analysis.settings.level
    least, is_rough = 1 / (curves[0].draws + 1), curves[0].draws < analysis.settings.draws
    lines: dict[str, Layer] = {}
    rings = []
    for curve in curves:
        test = TESTS[curve.result.test].at_fixed_window
        if test.id not in lines:
            label = test.label.replace(", fixed window", "")
            # A χ² p-value can be 1e-50, which would flatten everything of interest.
            shown = np.maximum(curve.p_values, least if is_rough else min(1e-4, least))
            colour = colour_of(curve.result.test)
            lines[test.id] = Layer(Mark.DOTTED_LINE, curve.windows, shown, label, colour)
        line = lines[test.id]
        at = line.x == curve.result.window
        rings.append(Layer(Mark.RINGS, line.x[at], line.y[at], colour=line.colour))
    panel = Panel(
        _window_label(analysis),
        "p-value",
        (*lines.values(), *rings),
        (Guide(level, f"{percent(level)} level"),),
        log_x=True,
        log_y=True,
    )
    return Figure(
        "Sensitivity to the window",
        (panel,),
        f"p-values at m = {max(analysis.settings.lags)}, with rings at the selected windows. A "
        "narrow window can absorb real ARCH; a wide one can take changing variance for it."
        + f" They use {curves[0].draws} draws, so none is drawn below {least:.2g}."
        * is_rough,
    )


def cross_validation_figure(analysis: Analysis, searches: dict[Rule, WindowSearch]) -> Figure:
    panels: list[Panel] = []
    for rule, search in searches.items():
        least = search.criterion.min()
        if rule is Rule.CV:
            title, label = "Patilea and Raïssi’s tests", "Error, % above best"
            excess = 100 * (search.criterion / least - 1)
        else:
            title, label = "The clustering test", "Deviance above best"
            excess = search.criterion - least
        chosen = Guide(search.best, window_text(search.best, analysis.frequency), True)
        colour = colour_of(RECOMMENDED if rule is Rule.CV else "clustering")
        curve = Layer(Mark.DOTTED_LINE, search.windows, excess, label, colour)
        panels.append(Panel(_window_label(analysis), label, (curve,), (chosen,), title, log_x=True))
    return Figure(
        "Choice of the window by cross-validation",
        tuple(panels),
        "The window with the lowest criterion is used. Where the curve is flat, the data say "
        "little about the window.",
        columns=2,
    )


def null_figure(analysis: Analysis, result: Result, null: Floats) -> Figure:
    null = null[np.isfinite(null)]
    # A few enormous draws would leave one bar; they are counted in the last.
    top = max(np.quantile(null, 0.995), min(result.statistic, null.max()))
    counts, edges = np.histogram(np.minimum(null, top), bins=40)
    p = p_clause(result.p_value, result.draws, analysis.settings.level)
    panel = Panel(
        "Statistic",
        "Draws",
        (Layer(Mark.BARS, (edges[1:] + edges[:-1]) / 2, counts.astype(float), "Draws"),),
        (Guide(result.statistic, f"Observed: {result.statistic:.4g}", True, colour=1),),
        f"{TESTS[result.test].label}, m = {result.m}: {p}",
    )
    return Figure(
        "Resampled distribution without ARCH",
        (panel,),
        "The statistic as it would be without ARCH. The p-value is the share of draws at or "
        "beyond the observed value; the last bar includes any draws further out.",
    )


def order_figure(analysis: Analysis, criterion: Floats) -> Figure:
    criterion = criterion - criterion.min()
    orders = np.arange(len(criterion), dtype=float)
    used = slice(analysis.ar_order, analysis.ar_order + 1)
    layers = (
        Layer(Mark.DOTTED_LINE, orders, criterion, "Criterion above the best"),
        Layer(Mark.RINGS, orders[used], criterion[used], "Order used", colour=1),
    )
    ticks = tuple(orders[:: 1 + len(orders) // 14].tolist())
    return Figure(
        "Choice of the AR order",
        (Panel("AR order", "Criterion", layers, x_ticks=ticks),),
        "Akaike’s criterion, weighted for a changing variance after Raïssi (2015). The lowest is "
        "best.",
    )
