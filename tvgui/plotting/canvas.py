"""Draws a figure with pyqtgraph, for the screen and for export alike."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QGraphicsItem, QRubberBand

from core.direction import left_to_right
from core.document.figure import Figure
from tvgui.plotting.axes import Scale
from tvgui.plotting.maps import row_at
from tvgui.plotting.plot import Plot
from tvgui.theme import Theme
from tvgui.workers import RIGHT_OF_WAY

_KEY_STEPS = {
    Qt.Key.Key_Left: (1, -0.1),
    Qt.Key.Key_Right: (1, 0.1),
    Qt.Key.Key_Up: (0.7, 0),
    Qt.Key.Key_Down: (1.4, 0),
}


def _depth(item: QGraphicsItem) -> int:
    parent = item.parentItem()
    return 0 if parent is None else 1 + _depth(parent)


class Canvas(pg.GraphicsLayoutWidget):
    # Rich text for what is under the pointer; empty when nothing is.
    hovered = Signal(str)
    # The x of a click, in the data's units.
    picked = Signal(float)
    # The key of a map's row that was clicked.
    opened = Signal(str)
    # The first and last time of a stretch that the user has dragged over, if it `takes_spans`.
    spanned = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.ci.setContentsMargins(2, 2, 16, 2)
        self.ci.setSpacing(4)
        self.plots: list[Plot] = []
        self.figure: Figure | None = None
        self._spare: list[Plot] = []
        self._theme = Theme.of(self)
        self._extent = (0.0, 1.0)
        # The number of panels and of columns.
        self._arrangement = (0, 0)
        self._is_dismantled = False
        self._last_view: tuple[Scale | None, Any, Any] = None, None, None
        self.takes_spans = False
        self.band = QRubberBand(QRubberBand.Shape.Rectangle, self.viewport())
        self._drag_start: int | None = None
        self._pressed_at = QPointF()

    def drawing(self, figure: Figure, theme: Theme) -> Iterator[None]:
        """It yields after each short step, and ends early if the canvas is dismantled meanwhile."""
        steps = self._steps(figure, theme)
        while not self._is_dismantled and next(steps, True) is None:
            yield

    def _steps(self, figure: Figure, theme: Theme) -> Iterator[None]:
        """A time plot stays zoomed if its span is as before."""
        if self.figure:
            self._last_view = self.plots[0].x_scale, self._extent, self.plots[0].viewRange()[0]
        # Until it is drawn, the pointer finds nothing to read.
        self.figure, self._theme = None, theme
        while self.capacity < len(figure.panels):
            self.reserve(self.capacity + 1)
            yield
        self.setBackground(theme.background)
        if self._arrangement != (len(figure.panels), figure.columns):
            self._arrange(figure)
        is_time, first = figure.frequency is not None, figure.panels[0].layers[0].x
        origin = first[0] if first.dtype.kind == "M" and len(first) else None
        for plot, panel in zip(self.plots, figure.panels, strict=True):
            RIGHT_OF_WAY.claim()
            scale = Scale(panel.log_x, origin, panel.x_ticks, whole=is_time)
            plot.draw(panel, scale, theme, is_time, not is_time or plot is self.plots[-1])
            yield
        self._line_up(figure)
        self.figure = figure
        lows, highs = zip(*(plot.extent() for plot in self.plots), strict=True)
        self._extent = (min(lows), max(max(highs), min(lows) + 1e-3))
        self.show_all()
        last_scale, last_extent, zoom = self._last_view
        if is_time and (last_scale, last_extent) == (self.plots[0].x_scale, self._extent):
            self.plots[0].setXRange(*zoom, padding=0)
        yield

    def _line_up(self, figure: Figure) -> None:
        """Panels of time share their left edge, and the height by their weights."""
        for row, panel in enumerate(figure.panels[:: figure.columns]):
            self.ci.layout.setRowStretchFactor(row, panel.weight)
        if figure.frequency:
            axes = [plot.getAxis("left") for plot in self.plots]
            widest = max(axis.fixedWidth for axis in axes)
            for axis in axes:
                axis.setWidth(widest)

    @property
    def capacity(self) -> int:
        """The number of panels that are built."""
        return len(self.plots) + len(self._spare)

    def reserve(self, count: int) -> None:
        self._spare += [self._new_plot() for _ in range(count - self.capacity)]

    def dismantle(self) -> None:
        """Part every item from its parent, which must be done before the canvas is destroyed.

        Qt resizes an item while it destroys that item's parent. pyqtgraph's handler then finds its
        labels gone and raises, and PySide crashes in reporting that.
        """
        if self._is_dismantled:
            return
        self.figure, self._is_dismantled, scene = None, True, self.scene()
        for spare in self._spare:
            scene.addItem(spare)
        # Kept, so that no item is freed while another still has it as a child.
        self._spare, self.plots = sorted(scene.items(), key=_depth, reverse=True), []
        for item in self._spare:
            scene.removeItem(item)

    def _arrange(self, figure: Figure) -> None:
        self._arrangement = len(figure.panels), figure.columns
        for plot in self.plots:
            self.ci.removeItem(plot)
        self._spare += self.plots
        self.plots = [self._spare.pop() for _ in figure.panels]
        for index, plot in enumerate(self.plots):
            self.ci.addItem(plot, *divmod(index, figure.columns))

    def _new_plot(self) -> Plot:
        plot = Plot()
        plot.vb.sigXRangeChanged.connect(self._follow)
        return plot

    def _follow(self, _: object, span: tuple[float, float]) -> None:
        if self.figure and self.figure.frequency:
            for plot in self.plots:
                if list(span) != plot.viewRange()[0]:
                    plot.vb.setXRange(*span, padding=0)
                plot.fit_height()

    def show_all(self) -> None:
        if self.figure is None:
            return
        is_time = self.figure.frequency is not None
        low, high = self._extent
        for plot in self.plots:
            margin = (high - low) / 200
            limits = (
                (low - margin, high + margin, min(5.0, (high - low) / 1e4))
                if is_time
                else (None,) * 3
            )
            plot.setLimits(xMin=limits[0], xMax=limits[1], minXRange=limits[2])
        for plot in self.plots:
            is_tight = is_time or (plot.panel and plot.panel.named_bars)
            span = self._extent if is_time else plot.extent()
            plot.setXRange(*span, padding=0.005 if is_tight else 0.05)
            plot.fit_height()

    @property
    def zoom(self) -> tuple[Any, Any] | None:
        """The first and last time in view, unless that is all of them."""
        if not (self.figure and self.figure.frequency):
            return None
        (low, high), scale = self.plots[0].viewRange()[0], self.plots[0].x_scale
        is_zoomed = low > self._extent[0] or high < self._extent[1]
        return (scale.time(low), scale.time(high)) if is_zoomed else None

    def zoom_to(self, first: Any, last: Any) -> None:
        self.plots[0].setXRange(*self.plots[0].x_scale.place(np.array([first, last])), padding=0)

    def _time_at(self, x: int) -> Any:
        plot = self.plots[0]
        low, high = plot.viewRange()[0]
        position = plot.vb.mapSceneToView(self.mapToScene(x, 0)).x()
        return plot.x_scale.time(min(max(position, low), high))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if self.takes_spans and is_plain and self._under(event):
            self._drag_start = event.position().toPoint().x()
        else:
            super().mousePressEvent(event)

    def _under(self, event: QMouseEvent) -> tuple[Plot, QPointF] | None:
        point: QPointF = self.mapToScene(event.position().toPoint())
        for plot in self.plots if self.figure else ():
            if plot.vb.sceneBoundingRect().contains(point):
                return plot, plot.vb.mapSceneToView(point)
        return None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag_start is None:
            super().mouseMoveEvent(event)
        else:
            left, right = sorted((self._drag_start, event.position().toPoint().x()))
            self.band.setGeometry(left, 0, right - left, self.height())
            self.band.show()
        if not (self.figure and (under := self._under(event))):
            self.hovered.emit("")
            return
        (pointed, point), frequency = under, self.figure.frequency
        if frequency and pointed.shades:
            self.hovered.emit(pointed.row_read_out(point.x(), point.y(), frequency))
            return
        plots = [plot for plot in self.plots if not plot.shades] if frequency else [pointed]
        readings = [plot.read_out(point.x(), frequency, self._theme) for plot in plots]
        place = readings[-1][0]
        lines = [line for own, lines in readings if own == place for line in lines]
        read_out = map(left_to_right, [f"<b>{escape(place)}</b>", *lines])
        self.hovered.emit("<br>".join(read_out) if lines else "")

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel alone scrolls the page."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            self.hovered.emit("")
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        RIGHT_OF_WAY.claim()
        super().paintEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.hovered.emit("")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag_start is not None:
            left, right = sorted((self._drag_start, event.position().toPoint().x()))
            self._drag_start = None
            self.band.hide()
            if right - left >= QApplication.startDragDistance():
                self.spanned.emit(self._time_at(left), self._time_at(right))
            return
        super().mouseReleaseEvent(event)
        travel = (event.position() - self._pressed_at).manhattanLength()
        is_click = travel < QApplication.startDragDistance()
        if (
            is_click
            and event.button() == Qt.MouseButton.LeftButton
            and (under := self._under(event))
        ):
            plot, point = under
            if plot.shades:
                self.opened.emit(plot.shades.keys[row_at(plot.shades, point.y())])
            else:
                self.picked.emit(plot.x_scale.value(point.x()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_all()

    def move_view(self, factor: float, shift: float) -> None:
        """Widen the stretch in view by that factor, and move it by that share of its length."""
        low, high = self.plots[0].viewRange()[0]
        middle, half = (low + high) / 2 + shift * (high - low), factor * (high - low) / 2
        self.plots[0].setXRange(middle - half, middle + half, padding=0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        pressed = Qt.Key(event.key())
        if self.figure and self.figure.frequency and pressed in _KEY_STEPS:
            self.move_view(*_KEY_STEPS[pressed])
        elif pressed == Qt.Key.Key_Home:
            self.show_all()
        else:
            event.ignore()
