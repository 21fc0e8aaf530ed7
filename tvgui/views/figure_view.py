"""A figure on screen, with its legend, read-out, caption and export menu."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QCursor, QPalette
from PySide6.QtWidgets import (
    QFrame,
    QLabel,
    QMenu,
    QSizePolicy,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from core.document.figure import Figure
from tvgui.controls import Label, Scroller, described, letters, row
from tvgui.export.exporter import Exporter
from tvgui.theme import Theme

if TYPE_CHECKING:
    from tvgui.plotting.canvas import Canvas

_ZOOM_HELP = " Scroll (↑ ↓) to zoom, Shift and drag (← →) to move, double-click (Home) to see all."
# The least height of a view with two panels: in lines, and in letters of its upright axis titles.
_LINES_FOR_TWO, _LETTERS_FOR_TWO = 16, 28
_TOP_LEFT = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft


class FigureView(QWidget):
    picked = Signal(float)
    spanned = Signal(object, object)

    def __init__(self, exporter: Exporter, *tools: QWidget, captioned: bool = True) -> None:
        super().__init__()
        # Whether a drag chooses a stretch of time, and whether the first panel may stand alone.
        self.takes_spans = self.may_shorten = False
        self.figure: Figure | None = None
        # Built at the first drawing, since pyqtgraph is slow to import.
        self.canvas: Canvas | None = None
        self._exporter, self._captioned = exporter, captioned
        self._stale = self._undrawn = self._is_shortened = False
        self._next_turn = QTimer(self, singleShot=True, interval=3)
        self._next_turn.timeout.connect(self._draw)
        self._legend = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self._caption, self._message = Label(quiet=True), Label()
        self.read_out = QLabel(self, textFormat=Qt.TextFormat.RichText, margin=4)
        self.read_out.hide()
        self.read_out.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.read_out.setFrameShape(QFrame.Shape.StyledPanel)
        self._stack = QStackedLayout()
        self._words = Scroller()
        self._words.setWidget(self._message)
        self._words.setBackgroundRole(QPalette.ColorRole.Base)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 3, 6, 3)
        layout.setSpacing(0)
        layout.addLayout(row(self._legend, *tools, stretch=0))
        layout.addLayout(self._stack, 1)
        # Only now: a stack without a parent shows its first page as a window of its own.
        self._stack.addWidget(self._words)
        layout.addWidget(self._caption)
        for widget in (self, self.read_out):
            widget.setBackgroundRole(QPalette.ColorRole.Base)
            widget.setAutoFillBackground(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)

    @property
    def current(self) -> Figure | None:
        """The figure, if it is fit to be exported."""
        return None if self._stale else self.figure

    def show_figure(self, figure: Figure) -> None:
        self.figure, self._stale = figure, False
        self._draw()

    def show_message(self, text: str) -> None:
        self.figure = None
        self._message.setText(text)
        is_paragraph = len(text) > 120
        self._message.setAlignment(_TOP_LEFT if is_paragraph else Qt.AlignmentFlag.AlignCenter)
        self._legend.clear()
        self._caption.show_text(None)
        self._stack.setCurrentWidget(self._words)

    def set_stale(self, stale: bool = True) -> None:
        if stale != self._stale:
            self._stale = stale
            self._fade()

    def get_ready(self, panels: int) -> None:
        """Build now what the first drawing will need."""
        (self.canvas or self._new_canvas()).reserve(panels)

    @property
    def is_drawing(self) -> bool:
        return self._next_turn.isActive()

    @property
    def _is_short(self) -> bool:
        room = max(_LINES_FOR_TWO * self.fontMetrics().height(), letters(_LETTERS_FOR_TWO))
        return self.may_shorten and self.height() < room

    @property
    def in_view(self) -> Figure | None:
        """The part of the current figure that the user has zoomed in on, if any."""
        zoom = self.canvas.zoom if self.canvas and not self._undrawn else None
        return self.current.between(*zoom) if self.current and zoom else None

    def _fade(self) -> None:
        self._legend.setEnabled(not self._stale)
        if self.canvas:
            self.canvas.ci.setOpacity(0.4 if self._stale else 1)

    def _draw(self) -> None:
        self._undrawn = not self.isVisible()
        if self.figure is None or self._undrawn:
            return
        if not self.canvas or self.canvas.capacity < len(self.figure.panels):
            # Each takes a turn of the event loop to build, so that no turn is long.
            self.get_ready(self.canvas.capacity + 1 if self.canvas else 0)
            self._undrawn = True
            self._next_turn.start()
            return
        from tvgui.plotting.layers import legend

        figure, theme, canvas = self.figure, Theme.of(self), self.canvas
        if is_short := self._is_short:
            figure = replace(figure, panels=figure.panels[:1])
        self._is_shortened, canvas.takes_spans = is_short, self.takes_spans
        self._legend.setText(legend(figure, theme))
        self._caption.show_text(figure.caption * self._captioned)
        self._stack.setCurrentWidget(canvas)
        canvas.setAccessibleName(figure.title)
        canvas.setAccessibleDescription(figure.caption)
        described(self._legend, "Legend", figure.caption + _ZOOM_HELP * bool(figure.frequency))
        canvas.draw(figure, theme)
        self._fade()

    def _new_canvas(self) -> Canvas:
        from tvgui.plotting.canvas import Canvas

        canvas = self.canvas = Canvas()
        canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        canvas.setMinimumHeight(110)
        canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        canvas.hovered.connect(self._show_read_out)
        canvas.picked.connect(self.picked)
        canvas.spanned.connect(self.spanned)
        self._stack.addWidget(canvas)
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
        resized = event.type() == QEvent.Type.Resize and self._is_short != self._is_shortened
        if restyled or resized or (event.type() == QEvent.Type.Show and self._undrawn):
            self._draw()
        return super().event(event)
