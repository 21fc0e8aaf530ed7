"""A row of the project tree: its name, a series' sparkline, and the diagnosis in a word."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QHelpEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import (
    QAbstractItemView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolTip,
)

from core.data.series import Series
from core.direction import left_to_right
from core.document.figure import OBSERVED
from core.text import printable
from tvgui.controls import tooltip
from tvgui.panels.short_names import shortened
from tvgui.theme import Theme
from tvgui.views.sparkline import draw_sparkline, sparkline
from tvgui.workers import RIGHT_OF_WAY, Turn

Index = QModelIndex | QPersistentModelIndex

WORD, HEADLINE = Qt.ItemDataRole.UserRole + 10, Qt.ItemDataRole.AccessibleDescriptionRole
COLOUR = Qt.ItemDataRole.UserRole + 11
# As a share of the text's size, and in lines of text.
_WORD_SIZE, _SPARKLINE_WIDTH = 0.85, 1.9
_SPACE = 4
_SPARKLINES_AT_ONCE = 6


class Neighbours(NamedTuple):
    """The sorted names of the rows under one parent, and the short forms made of them so far."""

    names: list[str]
    shortened: dict[tuple[str, int, str], str]


class _Row(NamedTuple):
    series: Series | None
    word: str
    font: QFont
    indent: int
    pill_width: int


class RowPainter(QStyledItemDelegate):
    def __init__(
        self,
        tree: QAbstractItemView,
        series_at: Callable[[Index], Series | None],
        neighbours_at: Callable[[Index], Neighbours],
    ) -> None:
        super().__init__(tree)
        self._tree, self._series_at, self._neighbours_at = tree, series_at, neighbours_at
        self._pictures: WeakKeyDictionary[Series, tuple[object, QPixmap]] = WeakKeyDictionary()
        self._drawn_now = 0
        self._next_turn = Turn(self, self._go_on)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, option.fontMetrics.height() + 6)

    def shown_name(self, index: Index, width: int) -> str:
        """In a row that wide."""
        return self._name(index, self._row(index), width)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        RIGHT_OF_WAY.claim()
        theme, room, row = Theme.of(self._tree), option.rect, self._row(index)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(room, theme.tint)
        if row.series:
            size = QSize(row.indent - 2 * _SPACE, room.height() - 4)
            if picture := self._picture(row.series, size, theme.colour(OBSERVED)):
                painter.drawPixmap(room.left() + _SPACE, room.top() + 2, picture)
        painter.setFont(row.font)
        painter.setPen(theme.faded(0.75) if row.font.bold() else theme.text)
        place = room.adjusted(row.indent, 0, -row.pill_width - _SPACE, 0)
        name = left_to_right(self._name(index, row, room.width()))
        painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, name)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(theme.link, 1, Qt.PenStyle.DotLine))
            painter.drawRect(room.adjusted(0, 0, -1, -1))
        if row.word:
            pill = QRectF(room).adjusted(room.width() - row.pill_width - _SPACE, 3, -_SPACE, -3)
            self._paint_pill(painter, pill, row.word, theme, index.data(COLOUR))
        painter.restore()

    def _row(self, index: Index) -> _Row:
        series, word, font = self._series_at(index), index.data(WORD), self._tree.font()
        font.setBold(not index.parent().isValid())
        font.setItalic(bool(series and series.derivation))
        sparkline_width = round(_SPARKLINE_WIDTH * QFontMetrics(font).height()) if series else 0
        pill = QFontMetrics(self._pill_font()).horizontalAdvance(word) + 3 * _SPACE if word else 0
        return _Row(series, word, font, sparkline_width + _SPACE, pill)

    def _name(self, index: Index, row: _Row, width: int) -> str:
        metrics, name = QFontMetrics(row.font), printable(index.data())
        room = width - row.indent - row.pill_width - 2 * _SPACE
        if metrics.horizontalAdvance(name) <= room:
            return name
        key = name, room, row.font.key()
        neighbours = self._neighbours_at(index)
        if key not in neighbours.shortened:
            short = shortened(
                name, neighbours.names, lambda text: metrics.horizontalAdvance(text) <= room
            )
            neighbours.shortened[key] = short
        return neighbours.shortened[key]

    def _pill_font(self) -> QFont:
        font = self._tree.font()
        font.setPointSizeF(_WORD_SIZE * font.pointSizeF())
        return font

    def _paint_pill(
        self, painter: QPainter, pill: QRectF, word: str, theme: Theme, colour: int
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.faded(0.3, theme.colour(colour)))
        painter.drawRoundedRect(pill, pill.height() / 2, pill.height() / 2)
        painter.setFont(self._pill_font())
        painter.setPen(theme.text)
        painter.drawText(pill, Qt.AlignmentFlag.AlignCenter, word)

    def _picture(self, series: Series, size: QSize, colour: QColor) -> QPixmap | None:
        """None if it must wait: only a few are drawn in one turn of the event loop."""
        ratio = self._tree.devicePixelRatioF()
        style = size.toTuple(), colour.name(), ratio
        if (known := self._pictures.get(series)) is None or known[0] != style:
            self._next_turn.start()
            self._drawn_now += 1
            if self._drawn_now > _SPARKLINES_AT_ONCE:
                return None
            picture = QPixmap(size * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                room = QRectF(0, 1, size.width(), size.height() - 2)
                draw_sparkline(painter, sparkline(series.values, 30), room, colour)
            known = self._pictures[series] = style, picture
        return known[1]

    def _go_on(self) -> None:
        if self._drawn_now > _SPARKLINES_AT_ONCE:
            self._tree.viewport().update()
        self._drawn_now = 0

    def helpEvent(
        self, event: QHelpEvent, view: QAbstractItemView, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        if not (headline := index.data(HEADLINE)):
            return super().helpEvent(event, view, option, index)
        about = index.data(Qt.ItemDataRole.ToolTipRole)
        QToolTip.showText(event.globalPos(), about + tooltip(headline), view)
        return True
