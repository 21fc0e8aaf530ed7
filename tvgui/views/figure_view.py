"""A figure on screen, with its legend, read-out, caption and export menu."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QMenu,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from core.document.figure import Figure
from tvgui.controls import narrow, on_white
from tvgui.export.exporter import Exporter
from tvgui.theme import Theme
from tvgui.views.prose import Link, Prose, Words
from tvgui.workers import Turn

if TYPE_CHECKING:
    from tvgui.plotting.canvas import Canvas

_ZOOM_HELP = " The arrow keys zoom and move, and Home shows all."


class FigureView(QWidget):
    picked = Signal(float)
    # The id of a series.
    opened = Signal(str)
    spanned = Signal(object, object)

    def __init__(self, exporter: Exporter) -> None:
        super().__init__()
        # Whether a drag chooses a stretch of time.
        self.takes_spans = False
        self.figure: Figure | None = None
        # Built at the first drawing, since pyqtgraph is slow to import.
        self.canvas: Canvas | None = None
        self._exporter = exporter
        self._stale = self._undrawn = False
        self._height: int | None = None
        self._steps: Iterator[None] = iter(())
        self._next_turn = Turn(self, self._take_step)
        self._legend = narrow(QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText))
        self._caption, self._sheet = Prose(), QWidget()
        self.links = Prose()
        self.links.setWordWrap(False)
        self.links.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.read_out = on_white(QLabel(self, textFormat=Qt.TextFormat.RichText, margin=4))
        self.read_out.hide()
        self.read_out.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.read_out.setFrameShape(QFrame.Shape.StyledPanel)
        self._layers = QGridLayout(self._sheet)
        self._layers.setContentsMargins(0, 0, 0, 0)
        corner = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight
        self._layers.addWidget(self.links, 0, 0, corner)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self._legend, self._sheet, self._caption):
            layout.addWidget(widget)
        self._legend.hide()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)

    def offer(self, *links: Link) -> None:
        """In the corner, beside the first panel's title."""
        self.links.say(*links)

    def set_height(self, height: int | None) -> None:
        """Of the plot itself. With None, it is the one that suits the figure."""
        self._height = height
        if self.figure:
            usual = round(self.figure.lines * self.fontMetrics().height())
            if self._sheet.maximumHeight() != (height or usual):
                self._paint_later()
                self._sheet.setFixedHeight(height or usual)

    @property
    def current(self) -> Figure | None:
        """The figure, if it is fit to be exported."""
        return None if self._stale else self.figure

    def show_figure(self, figure: Figure) -> None:
        is_new, self.figure = figure is not self.figure, figure
        self.set_stale(False)
        # A plot of time has its titles, and a page no room for more.
        self._caption.say(Words("" if figure.frequency else figure.caption, is_quiet=True))
        self.set_height(self._height)
        if is_new:
            self._draw()

    def set_stale(self, stale: bool = True) -> None:
        if stale != self._stale:
            self._stale = stale
            self._paint_later()
            self._fade()

    def dismantle(self) -> None:
        """So that it builds no canvas between now and its destruction."""
        self._steps = iter(())
        self.hide()

    def get_ready(self, panels: int) -> None:
        """Build now what the first drawing will need."""
        (self.canvas or self._new_canvas()).reserve(panels)

    @property
    def is_drawing(self) -> bool:
        return self._next_turn.isActive()

    @property
    def in_view(self) -> Figure | None:
        """The part of the current figure that the user has zoomed in on, if any."""
        zoom = self.canvas.zoom if self.canvas and not self._undrawn else None
        return self.current.between(*zoom) if self.current and zoom else None

    def _fade(self) -> None:
        for label in (self._legend, self.links, self._caption):
            label.setEnabled(not self._stale)
        if self.canvas:
            self.canvas.ci.setOpacity(0.4 if self._stale else 1)

    def _draw(self) -> None:
        """Over several turns of the event loop, so that no turn is long."""
        self._undrawn = True
        self._steps = self._drawing(self.figure) if self.figure and self.isVisible() else iter(())
        self._next_turn.start()

    def _paint_later(self) -> None:
        """In a turn of its own, and not in the one that changes the rest of the page."""
        if self.canvas:
            self.canvas.setUpdatesEnabled(False)
            self._next_turn.start()

    def _take_step(self) -> None:
        for _ in self._steps:
            self._next_turn.start()
            return
        if not self.updatesEnabled():
            self._next_turn.start()  # Or else it would be painted in the turn of its page.
        elif self.canvas:
            self.canvas.setUpdatesEnabled(True)

    def _drawing(self, figure: Figure) -> Iterator[None]:
        from tvgui.plotting.layers import legend

        if (canvas := self.canvas) is None:
            canvas = self._new_canvas()
            yield
        theme, canvas.takes_spans = Theme.of(self), self.takes_spans
        self._legend.setText(legend(figure, theme))
        self._legend.setVisible(bool(self._legend.text()))
        canvas.setAccessibleName(figure.title)
        canvas.setAccessibleDescription(figure.caption + (_ZOOM_HELP if figure.frequency else ""))
        canvas.setUpdatesEnabled(False)
        yield from canvas.drawing(figure, theme)
        self._undrawn = False
        self._fade()

    def _new_canvas(self) -> Canvas:
        from tvgui.plotting.canvas import Canvas

        canvas = self.canvas = Canvas()
        canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        canvas.hovered.connect(self._show_read_out)
        canvas.picked.connect(self.picked)
        canvas.opened.connect(self.opened)
        canvas.spanned.connect(self.spanned)
        self._layers.addWidget(canvas, 0, 0)
        canvas.lower()
        return canvas

    def _show_read_out(self, text: str) -> None:
        box = self.read_out
        box.setText(text)
        box.adjustSize()
        pointer = self.mapFromGlobal(QCursor.pos())
        x = pointer.x() + 16 if pointer.x() < self.width() / 2 else pointer.x() - 16 - box.width()
        box.move(x, max(0, min(pointer.y() + 12, self.height() - box.height())))
        box.setVisible(bool(text))
        box.raise_()

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, act in (("&Copy plot", self.copy), ("&Save plot as…", self.save)):
            menu.addAction(text, act).setEnabled(self.current is not None)
        if self.canvas and self.figure and self.figure.frequency:
            menu.addAction("Zoom &in\tCtrl+wheel", partial(self.canvas.move_view, 0.5, 0))
            menu.addAction("Show &all", self.canvas.show_all)
        menu.popup(self.mapToGlobal(point))

    def copy(self) -> None:
        if self.current:
            self._exporter.copy_figure(self.in_view or self.current)

    def save(self) -> None:
        if self.current:
            self._exporter.save_figure(self.current, self.in_view)

    def event(self, event: QEvent) -> bool:
        restyled = event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange)
        if restyled:
            self.set_height(self._height)
        if self.figure and (restyled or (event.type() == QEvent.Type.Show and self._undrawn)):
            self._draw()
        elif event.type() == QEvent.Type.Show:
            self._paint_later()
        return super().event(event)
