"""The figures of one analysis."""

from __future__ import annotations

import numpy as np

from core.analysis.catalogue import TESTS, Rule
from core.analysis.exploration import Correlogram, SensitivityCurve
from core.analysis.result import Analysis, Result, VarianceFit
from core.arrays import Floats
from core.data.periods import Frequency
from core.data.series import Series
from core.document.figure import Figure, Guide, Layer, Mark, Panel
from core.presentation.diagnosis import diagnosed_variance, set_aside_marks
from core.stats.bandwidth import WindowSearch
from core.wording.numbers import p_clause, percent, window_text

# A peak this many times the usual standard deviation would flatten the rest of a linear scale.
_TOWERING = 5


def time_label(frequency: Frequency) -> str:
    return "Row" if frequency is Frequency.UNDATED else ""


def _window_label(analysis: Analysis) -> str:
    return f"Window ({analysis.frequency.unit}s)"


def variance_figure(analysis: Analysis, fit: VarianceFit | None = None) -> Figure:
    """Without a `fit`, the band is that of the diagnosis, if there is one.

    The variance is drawn as a standard deviation, and apart from the squares that would dwarf it.
    """
    diagnosed = None if fit else diagnosed_variance(analysis, analysis.fits[0])
    fit, times, frequency = fit or analysis.fits[0], analysis.times, analysis.frequency
    window = window_text(fit.window, frequency)
    deviations = [Layer(Mark.LINE, times, np.sqrt(fit.variance), f"Window of {window}", colour=1)]
    if diagnosed is not None:
        deviations.append(Layer(Mark.LINE, times, np.sqrt(diagnosed), "Long-run level", colour=5))
    shown = deviations[-1]
    residuals = (
        Layer(Mark.BAND, times, 2 * shown.y, "±2 std. deviations", shown.colour),
        Layer(Mark.LINE, times, fit.residuals, "Residual"),
        *set_aside_marks(analysis, fit),
    )
    top = max(float(layer.y.max()) for layer in deviations)
    usual = float(np.median(deviations[0].y))
    is_log = top > _TOWERING * usual
    least = max(min(float(layer.y.min()) for layer in deviations), usual / 30)
    lower = Panel(
        time_label(frequency),
        "Std. dev., log scale" if is_log else "Std. deviation",
        tuple(deviations),
        log_y=is_log,
        y_range=(0.9 * least if is_log else 0, 1.05 * top),
    )
    seasonal = ", standardised by season," if analysis.settings.seasonal_variance else ""
    return Figure(
        "Residuals and their estimated variance",
        (Panel("", "Residual", residuals), lower),
        f"The residuals{seasonal} and the root of their variance, estimated with a window of "
        f"{window}. ARCH means that large residuals follow one another beyond what slow movement "
        "in the variance explains.",
        frequency=frequency,
    )


def series_figure(series: Series, analysis: Analysis | None = None) -> Figure:
    """The data as read and, once they are analysed, as tested."""

    def panel(shown: Series, label: str, *more: Layer) -> Panel:
        finite = np.isfinite(shown.values)
        line = Layer(Mark.LINE, shown.times[finite], shown.values[finite], label.partition(":")[0])
        return Panel(time_label(series.frequency), "", (line, *more), title=label)

    if analysis is None:
        return Figure(series.label, (panel(series, "As read"),), frequency=series.frequency)
    sample = analysis.sample
    periods = {replacement.period for replacement in sample.replacements}
    at = [t for t in range(len(sample.series)) if periods and sample.series.period(t) in periods]
    replaced = Layer(Mark.RINGS, sample.series.times[at], sample.series.values[at], "Replaced", 1)
    tested = panel(sample.series, f"As tested: {sample.transform.label}", *[replaced][: len(at)])
    return Figure(
        series.label,
        (panel(sample.source, "As read"), tested),
        "The sample before and after the transform.",
        frequency=analysis.frequency,
    )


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
    colours: dict[str, int] = {}
    lines, rings = [], []
    for curve in curves:
        test = TESTS[curve.result.test].at_fixed_window
        if test.id not in colours:
            colours[test.id] = len(colours)
            label = test.label.replace(", fixed window", "")
            # A χ² p-value can be 1e-50, which would flatten everything of interest.
            shown = np.maximum(curve.p_values, least if is_rough else min(1e-4, least))
            lines.append(Layer(Mark.DOTTED_LINE, curve.windows, shown, label, colours[test.id]))
        line = lines[colours[test.id]]
        at = line.x == curve.result.window
        rings.append(Layer(Mark.RINGS, line.x[at], line.y[at], colour=line.colour))
    panel = Panel(
        _window_label(analysis),
        "p-value",
        (*lines, *rings),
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
        curve = Layer(Mark.DOTTED_LINE, search.windows, excess, label, len(panels))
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
        "Akaike’s criterion, weighted for changing variance; the lowest is best.",
    )
