"""A figure's layers and guides as pyqtgraph items, and its legend as rich text."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontMetrics

from core.arrays import Floats
from core.direction import left_to_right
from core.document.figure import GREY, OBSERVED, Figure, Guide, Layer, Mark
from tvgui.plotting.maps import map_item, map_key
from tvgui.theme import Theme

# Each colour has a symbol of its own, so that colour is never the only signal.
_SYMBOLS = (
    ("o", "●"),
    ("s", "■"),
    ("t1", "▲"),
    ("d", "◆"),
    ("t", "▼"),
    ("star", "★"),
    ("+", "✚"),
    ("x", "✖"),
)
# Smoothing the edges of a longer line takes more time than it is worth.
_MOST_SMOOTHED = 250
# A longer zigzag is one dot of the device wide.
_MOST_WITH_A_WIDTH = 1_000
# How often a line may travel its own height.
_MOST_FOR_BOLD, _MOST_FOR_THIN = 12, 40
_MOST_CORNERS = 40
_PALE = 0.14
# Of the distance between two named bars.
_BAR_THICKNESS = 0.36


def ring_size(theme: Theme) -> float:
    """Its diameter, in pixels."""
    return 1.1 * QFontMetrics(theme.font).height()


def layer_items(layer: Layer, x: Floats, y: Floats, theme: Theme) -> Iterator[Any]:
    colour, size = theme.colour(layer.colour), QFontMetrics(theme.font).height() / 2
    if layer.shades:
        yield map_item(layer.shades, x, theme)
    elif layer.mark is Mark.BAND:
        for side in (y, -y):
            fill = theme.faded(_PALE, colour)
            yield _curve(
                x, side, theme, "subsample", pen=theme.hairline(fill), fillLevel=0, brush=fill
            )
    elif layer.mark is Mark.RANGE:
        fill = theme.faded(_PALE, colour)
        edges = [pg.PlotCurveItem(x, side, pen=theme.pen(fill)) for side in (layer.low, y)]
        yield from (pg.FillBetweenItem(*edges, brush=fill), *edges)
    elif layer.mark is Mark.NAMED_BAR:
        yield from _named_bar(layer, theme)
    elif layer.mark is Mark.BARS:
        width = 0.75 * (np.diff(x).min() if len(x) > 1 else 1)
        base = 0 if layer.low is None else layer.low
        yield pg.BarGraphItem(x=x, y0=base, height=y, width=width, brush=colour, pen=pg.mkPen(None))
    elif layer.mark is Mark.RINGS:
        ring = theme.pen(colour, width=2)
        yield pg.ScatterPlotItem(
            x, y, size=ring_size(theme), pen=ring, brush=None, useCache=False, antialias=True
        )
    elif layer.mark is Mark.POINTS:
        yield pg.ScatterPlotItem(
            x, y, size=0.6 * size, pen=None, brush=colour, useCache=False, antialias=True
        )
    elif layer.mark is Mark.LINE:
        yield _line(layer, x, y, theme)
    else:
        if layer.errors is not None:
            pen = theme.pen(theme.faded(0.6, colour))
            yield pg.ErrorBarItem(x=x, y=y, height=2 * layer.errors, pen=pen)
        yield pg.PlotCurveItem(x, y, pen=theme.pen(colour, width=1.5), antialias=True)
        symbol = _SYMBOLS[layer.colour % len(_SYMBOLS)][0]
        yield pg.ScatterPlotItem(
            x, y, symbol=symbol, size=size, pen=None, brush=colour, useCache=False, antialias=True
        )


def _line(layer: Layer, x: Floats, y: Floats, theme: Theme) -> Any:
    """Data are thin, and estimates bold. A wide zigzag is slow to draw, and hides its detail."""
    colour = theme.colour(layer.colour)
    travel, height = np.abs(np.diff(y)).sum(), np.ptp(y) if len(y) else 0
    is_rough = len(y) > _MOST_SMOOTHED and travel > _MOST_FOR_BOLD * height
    if len(y) > _MOST_WITH_A_WIDTH and travel > _MOST_FOR_THIN * height:
        return _curve(x, y, theme, "peak", theme.line_scale, pen=theme.hairline(colour))
    is_thin = is_rough or layer.colour in (OBSERVED, GREY)
    line = _curve(x, y, theme, "peak", pen=theme.pen(colour, 1 if is_thin else 2))
    if is_rough and theme.line_scale > 1:
        # Outlining a wide zigzag as one path takes seconds.
        line.curve.setSegmentedLineMode("on")
    return line


def _named_bar(layer: Layer, theme: Theme) -> Iterator[Any]:
    colour, length, middle = theme.colour(layer.colour), layer.x, layer.y
    yield pg.BarGraphItem(
        x0=[0], width=length, y=middle, height=_BAR_THICKNESS, brush=colour, pen=pg.mkPen(None)
    )
    if layer.errors is not None:
        yield pg.ErrorBarItem(x=length, y=middle, width=2 * layer.errors, pen=theme.pen(theme.text))
    name = pg.TextItem(layer.label, theme.text, anchor=(0, 1), fill=theme.background)
    name.setFont(theme.font)
    name.textItem.document().setDocumentMargin(0)
    name.setPos(0, middle[0] + _BAR_THICKNESS / 2)
    name.setZValue(1)
    yield name


def _corners(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Only those, for a line of a few steps. Thinning needs any other to keep its even spacing."""
    is_corner = np.ones(len(y), dtype=bool)
    is_corner[1:-1] = (y[1:-1] != y[:-2]) | (y[1:-1] != y[2:])
    return (x[is_corner], y[is_corner]) if is_corner.sum() <= _MOST_CORNERS else (x, y)


def _curve(
    x: Floats, y: Floats, theme: Theme, thinning: str, density: float = 1.0, **style: Any
) -> Any:
    """A line of any length, thinned to about `density` points a pixel."""
    x, y = _corners(x, y)
    return pg.PlotDataItem(
        x,
        y,
        antialias=theme.is_for_print or len(x) <= _MOST_SMOOTHED,
        downsampleMethod=thinning,
        autoDownsampleFactor=density,
        dynamicRangeLimit=None,
        **style,
    )


def guide_item(guide: Guide, position: float, on_the_right: bool, theme: Theme) -> Any:
    colour = theme.faded(0.7) if guide.colour == GREY else theme.colour(guide.colour)
    pen = theme.pen(colour, width=1 if guide.colour == GREY else 2)
    pen.setStyle(Qt.PenStyle.DashLine)
    line = pg.InfiniteLine(position, angle=90 * guide.vertical, pen=pen)
    if guide.label:
        anchor = (float(on_the_right), 0) if guide.vertical else (0, 1)
        ground = QColor(theme.background)
        ground.setAlphaF(0.75)
        along = 0.98 if guide.vertical else 0.005
        label = pg.InfLineLabel(
            line, guide.label, position=along, color=colour, anchors=[anchor] * 2, fill=ground
        )
        label.setFont(theme.font)
    return line


def key(layer: Layer, theme: Theme) -> str:
    """A layer's mark and label."""
    colour = theme.colour(layer.colour)
    glyph = {
        Mark.LINE: "—" if layer.colour in (0, GREY) else "▬",
        Mark.RINGS: "◯",
        Mark.BARS: "▮",
        Mark.BAND: "█",
        Mark.RANGE: "█",
    }.get(layer.mark, _SYMBOLS[layer.colour % len(_SYMBOLS)][1])
    shade = theme.faded(0.4, colour) if glyph == "█" else colour
    words = escape(left_to_right(layer.label)).replace(" ", "&nbsp;")
    return f'<span style="color: {shade.name()}"><b>{glyph}</b></span>&nbsp;{words}'


def legend(figure: Figure, theme: Theme) -> str:
    """Empty where lines and bars bear their names, or each panel has one thing to show."""
    has_a_map = any(panel.shades for panel in figure.panels)
    labelled = [[layer for layer in panel.layers if layer.label] for panel in figure.panels]
    is_named = figure.frequency or any(panel.named_bars for panel in figure.panels)
    if not has_a_map and (is_named or all(len(layers) < 2 for layers in labelled)):
        return ""
    layers = (layer for layers in labelled for layer in layers)
    keys = dict.fromkeys(map_key(theme) if layer.shades else key(layer, theme) for layer in layers)
    return "&nbsp;&nbsp;&nbsp; ".join(keys)
