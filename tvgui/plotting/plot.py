"""One panel of a figure, as a pyqtgraph plot."""

from __future__ import annotations

from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

from core.arrays import Floats
from core.data.periods import Frequency, period_label
from core.direction import left_to_right
from core.document.figure import Mark, Panel, Shades
from tvgui.plotting.axes import Axis, Scale, number_text
from tvgui.plotting.layers import guide_item, key, layer_items, ring_size
from tvgui.plotting.maps import row_at
from tvgui.plotting.names import Names
from tvgui.theme import Theme

_MOST_ROWS_NAMED, _LONGEST_ROW_NAME = 14, 18
# pyqtgraph raises on a range that is not finite, once padded.
_HIGHEST = 1e306
_PADDING = 0.07


def _in_reach(arrays: list[Floats]) -> Floats:
    every = np.concatenate(arrays)
    return every[np.abs(every) < _HIGHEST]


class Plot(pg.PlotItem):
    """Building one is slow, so it is kept and drawn on again."""

    def __init__(self) -> None:
        super().__init__(
            axisItems={side: Axis(side) for side in ("left", "bottom")}, enableMenu=False
        )
        self.hideButtons()
        self.vb.sigResized.connect(self._on_resized)
        self.panel: Panel | None = None
        self.x_scale = self.y_scale = Scale()
        self._xs: list[Any] = []
        self._ring_size = 0.0
        self.names = Names(self.vb)

    @property
    def shades(self) -> Shades | None:
        return self.panel.shades if self.panel else None

    def draw(
        self, panel: Panel, x_scale: Scale, theme: Theme, is_time: bool, has_x_labels: bool
    ) -> None:
        self.clear()
        self.panel, self.x_scale, self.y_scale = panel, x_scale, Scale(panel.log_y)
        self._xs = [x_scale.place(layer.x) for layer in panel.layers]
        has_rings = any(layer.mark is Mark.RINGS for layer in panel.layers)
        self._ring_size = ring_size(theme) if has_rings else 0
        self._label(panel, theme, has_x_labels)
        self.setMouseEnabled(x=is_time, y=False)
        self.vb.disableAutoRange()
        low, high = self.extent()
        # A line is thinned to the range in view, and the last panel's may be in quite other units.
        self.setLimits(xMin=None, xMax=None, minXRange=None)
        self.setXRange(low, high, padding=0)
        for layer, x in zip(panel.layers, self._xs, strict=True):
            for item in layer_items(layer, x, self.y_scale.place(layer.y), theme):
                self.addItem(item)
                if isinstance(item, pg.PlotDataItem):
                    item.setDownsampling(auto=True, method=item.opts["downsampleMethod"])
                    item.setClipToView(True)
        breaks = []
        for guide in panel.guides:
            position = float((x_scale if guide.vertical else self.y_scale).place(guide.position))
            is_break = is_time and guide.vertical
            if is_break:
                breaks.append((position, guide.label))
            line = replace(guide, label="") if is_break else guide
            is_on_the_right = position > (low + high) / 2
            self.addItem(guide_item(line, position, is_on_the_right, theme), ignoreBounds=True)
        ys = (self.y_scale.place(layer.y) for layer in panel.layers)
        self.names.show_names(list(zip(panel.layers, self._xs, ys, strict=True)), breaks, theme)

    def _on_resized(self) -> None:
        # pyqtgraph thins a line to the plot's width only when its range changes.
        for item in self.items:
            if isinstance(item, pg.PlotDataItem):
                item.viewRangeChanged()
        if self._ring_size:
            self._set_y_range()
        self.names.outdate()

    def _label(self, panel: Panel, theme: Theme, has_x_labels: bool) -> None:
        metrics = QFontMetrics(theme.font)
        size = (
            f"{theme.font.pixelSize()}px" if theme.is_for_print else f"{theme.font.pointSizeF()}pt"
        )
        title = escape(left_to_right(panel.title)) or None
        self.titleLabel.item.setFont(theme.font)
        self.setTitle(title, color=theme.text, size=size, bold=True, justify="left")
        self.titleLabel.setMinimumWidth(0)
        if panel.title:
            self.titleLabel.setMaximumHeight(metrics.height() + 6)
            self.layout.setRowFixedHeight(0, metrics.height() + 6)
        for side, text, scale in (
            ("left", panel.y_label, self.y_scale),
            ("bottom", panel.x_label * has_x_labels, self.x_scale),
        ):
            axis = self.getAxis(side)
            axis.set_scale(scale)
            axis.setPen(theme.pen(theme.faded(0.3)))
            axis.setTextPen(theme.faded(0.75))
            axis.setStyle(
                tickFont=theme.font,
                hideOverlappingLabels=False,
                showValues=side == "left" or has_x_labels,
            )
            axis.label.setFont(theme.font)
            axis.setLabel(escape(left_to_right(text)), color=theme.text.name())
            axis.showLabel(bool(text))
        # A fixed width keeps the panels of one figure in line.
        label = metrics.height() * bool(panel.y_label)
        self.showAxis("left", not panel.named_bars)
        self.getAxis("left").setWidth(metrics.horizontalAdvance(self._widest_number()) + label + 12)
        self._name_rows(panel, metrics)
        self.getAxis("bottom").setHeight(
            (metrics.height() + 3) * (has_x_labels * (1 + bool(panel.x_label))) + 4
        )

    def _name_rows(self, panel: Panel, metrics: QFontMetrics) -> None:
        """Those of a map, in place of its heights, if they are few enough to be read."""
        axis, names = self.getAxis("left"), panel.shades.names if panel.shades else ()
        room = metrics.horizontalAdvance("0" * _LONGEST_ROW_NAME)
        legible = names[::-1] if len(names) <= _MOST_ROWS_NAMED else ()
        shown = [metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room) for name in legible]
        axis.setTicks([[(row + 0.5, name) for row, name in enumerate(shown)]] if names else None)
        if shown:
            axis.setWidth(max(axis.fixedWidth, max(map(metrics.horizontalAdvance, shown)) + 12))

    def row_read_out(self, x: float, y: float, frequency: Frequency) -> str:
        """For a map."""
        assert self.panel and self.panel.shades
        shades = self.panel.shades
        row, column = row_at(shades, y), int(np.argmin(np.abs(self._xs[0] - x)))
        name, ratio = f"<b>{escape(shades.names[row])}</b>", shades.ratios[row, column]
        period = period_label(self.panel.layers[0].x[column], frequency)
        reading = "" if np.isnan(ratio) else f"<br>{period}: {ratio:.2f} times its average"
        return f"{name}{reading}<br>Click to open it"

    def _widest_number(self) -> str:
        return "-0.00000" if self.x_scale.origin is not None or self.x_scale.whole else "0.0000"

    def extent(self) -> tuple[float, float]:
        assert self.panel
        guides = [
            self.x_scale.place(np.array([g.position])) for g in self.panel.guides if g.vertical
        ]
        if not len(every := _in_reach([*self._xs, *guides])):
            return 0, 1
        if self.panel.named_bars:
            return 0, 1.15 * float(every.max())
        return float(every.min()), float(every.max())

    def fit_height(self) -> None:
        """To what is in view."""
        if self.panel:
            self._set_y_range()
            self.names.outdate()

    def _set_y_range(self) -> None:
        assert self.panel
        if self.panel.y_range and np.all(np.abs(self.panel.y_range) < _HIGHEST):
            padding = 0 if self.panel.shades else 0.02
            self.setYRange(*self.y_scale.place(np.array(self.panel.y_range)), padding=padding)
            return
        left, right = self.viewRange()[0]
        heights = [np.array([guide.position for guide in self.panel.guides if not guide.vertical])]
        for layer, x in zip(self.panel.layers, self._xs, strict=True):
            first, stop = np.searchsorted(x, (left, right))
            # A line runs on to its next point beyond the edge, but that ring may be far away.
            beyond = int(layer.mark is not Mark.RINGS)
            y = layer.y[seen := slice(max(first - beyond, 0), stop + beyond)]
            heights += [] if layer.low is None else [layer.low[seen]]
            heights += [y, {Mark.BAND: -y, Mark.BARS: np.zeros(len(y))}.get(layer.mark, y[:0])]
        if len(every := _in_reach(heights)):
            ends = self.y_scale.place(
                np.array(
                    [
                        every[every > 0].min(initial=1) if self.y_scale.log else every.min(),
                        every.max(),
                    ]
                )
            )
            self.setYRange(*ends, padding=max(_PADDING, self._padding_for_rings()))

    def _padding_for_rings(self) -> float:
        """As a share of the values' range, so that a ring around an extreme is whole."""
        radius = self._ring_size / 2 + 1
        return radius / max(self.vb.height() - 2 * radius, 4 * radius)

    def read_out(
        self, position: float, frequency: Frequency | None, theme: Theme
    ) -> tuple[str, list[str]]:
        """The x nearest a position, and each labelled layer's value there."""
        assert self.panel
        nearest = [
            (abs(x[at] - position), layer, at)
            for layer, x in zip(self.panel.layers, self._xs, strict=True)
            if layer.label and len(x) and layer.mark is not Mark.NAMED_BAR
            for at in [int(np.argmin(np.abs(x - position)))]
        ]
        least = min((distance for distance, _, _ in nearest), default=0)
        place, lines = "", []
        for distance, layer, at in nearest:
            if distance <= least * 1.000001:
                x = layer.x[at]
                place = (
                    period_label(x, frequency)
                    if frequency
                    else f"{self.panel.x_label}: {number_text(x)}"
                )
                lines.append(f"{key(layer, theme)}: {number_text(layer.y[at])}")
        return place, lines
