"""The names of a plot's lines and breaks, which stand beside them in place of a legend."""

from __future__ import annotations

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from core.arrays import Floats
from core.direction import left_to_right
from core.document.figure import Layer, Mark
from tvgui.plotting.layers import ring_size
from tvgui.plotting.placing import Box, Trace, beside_a_break, beside_a_line, beside_a_ring
from tvgui.theme import Theme

_OPACITY = 0.75


class Names(pg.GraphicsWidget):
    """It lies over the plot's view, in pixels."""

    def __init__(self, view: Any) -> None:
        super().__init__()
        # Given to the constructor, the view would not own it, and both would destroy it.
        self.setParentItem(view)
        self.setZValue(100)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._view = view
        self._lines: list[tuple[Layer, Floats, Floats]] = []
        self._breaks: list[tuple[float, str]] = []
        self._theme: Theme | None = None
        self._placed: list[tuple[str, QColor, Box]] | None = None

    def show_names(
        self,
        layers: list[tuple[Layer, Floats, Floats]],
        breaks: list[tuple[float, str]],
        theme: Theme,
    ) -> None:
        """Each layer and break comes with its place in the plot's coordinates."""
        self._lines = [one for one in layers if one[0].mark in (Mark.LINE, Mark.RINGS)]
        self._breaks, self._theme = breaks, theme
        self.outdate()

    def outdate(self) -> None:
        """They are placed anew only when they are next painted."""
        self._placed = None
        self.setGeometry(self._view.rect())
        self.update()

    @property
    def placed(self) -> list[tuple[str, QColor, Box]]:
        if self._placed is None:
            self._placed = self._place(self._theme) if self._theme else []
        return self._placed

    def paint(self, painter: QPainter, *_: Any) -> None:
        if not self._theme:
            return
        ground = QColor(self._theme.background)
        ground.setAlphaF(_OPACITY)
        painter.setFont(self._theme.font)
        for text, colour, box in self.placed:
            painter.fillRect(QRectF(*box), ground)
            painter.setPen(colour)
            painter.drawText(
                QRectF(*box),
                Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip,
                left_to_right(text),
            )

    def _place(self, theme: Theme) -> list[tuple[str, QColor, Box]]:
        plot, metrics = (
            Box(0, 0, self._view.width(), self._view.height()),
            QFontMetricsF(theme.font),
        )
        (left, right), (low, high) = self._view.viewRange()

        def across(x: Any) -> Any:
            return (x - left) / (right - left) * plot.width

        def down(y: Any) -> Any:
            return (high - y) / (high - low) * plot.height

        def sized(text: str) -> Box:
            return Box(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height())

        size = ring_size(theme)
        rings_of = {
            layer: [
                Box(x - size / 2, y - size / 2, size, size)
                for x, y in zip(across(xs).tolist(), down(ys).tolist(), strict=True)
            ]
            for layer, xs, ys in self._lines
            if layer.mark is Mark.RINGS
        }
        rings = [ring for own in rings_of.values() for ring in own]
        placed: list[tuple[str, QColor, Box]] = []
        for x, text in self._breaks:
            taken = [box for _, _, box in placed]
            if text and (box := beside_a_break(sized(text), across(x), taken, rings, plot)):
                placed.append((text, theme.text, box))
        if not any(layer.is_named for layer, _, _ in self._lines):
            return placed
        traces = [
            Trace.of(across(x), down(y), plot.width, layer.mark is Mark.LINE)
            for layer, x, y in self._lines
        ]
        uprights = [Box(across(x), 0, 1, plot.height) for x, _ in self._breaks]
        for (layer, _, _), trace in zip(self._lines, traces, strict=True):
            others = [other for other in traces if other is not trace]
            taken = [*(box for _, _, box in placed), *uprights[:2]]
            if not layer.is_named:
                continue
            if layer.mark is Mark.RINGS:
                taken += rings
                box = beside_a_ring(sized(layer.label), rings_of[layer], others, taken, plot)
            else:
                box = beside_a_line(sized(layer.label), trace, others, taken, plot)
            if box:
                placed.append((layer.label, theme.colour(layer.colour), box))
        return placed
