"""A row of the project tree: its name, a series' sparkline, and the diagnosis in a word."""

from __future__ import annotations

from collections.abc import Callable
from weakref import WeakKeyDictionary

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPixmap
from PySide6.QtWidgets import (
    QAbstractItemView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolTip,
)

from core.data.series import Series
from tvgui.controls import tooltip
from tvgui.theme import Theme
from tvgui.views.sparkline import draw_sparkline, sparkline
from tvgui.workers import RIGHT_OF_WAY

Index = QModelIndex | QPersistentModelIndex

WORD, HEADLINE = Qt.ItemDataRole.UserRole + 10, Qt.ItemDataRole.AccessibleDescriptionRole
_LONGEST_WORD = " undecided "


class RowPainter(QStyledItemDelegate):
    def __init__(
        self, tree: QAbstractItemView, series_at: Callable[[Index], Series | None]
    ) -> None:
        super().__init__(tree)
        self._tree, self._series_at = tree, series_at
        self._pictures: WeakKeyDictionary[Series, tuple[object, QPixmap]] = WeakKeyDictionary()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        RIGHT_OF_WAY.claim()
        own, metrics = QStyleOptionViewItem(option), option.fontMetrics
        self.initStyleOption(own, index)
        series, word, room = self._series_at(index), index.data(WORD), QRectF(option.rect)
        for_word = metrics.horizontalAdvance(_LONGEST_WORD) if series or word else 0
        for_line = 2.4 * metrics.height() if series else 0
        for_name = round(room.width() - for_word - for_line) - 6
        # Analyses of one series often differ only at the end of their names.
        own.text = metrics.elidedText(own.text, Qt.TextElideMode.ElideMiddle, for_name)
        self._tree.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, own, painter)
        theme, is_selected = Theme.of(self._tree), own.state & QStyle.StateFlag.State_Selected
        light = own.palette.highlightedText().color()
        if series:
            box = room.adjusted(for_name + 6, 1, -for_word, -1).toRect()
            colour = light if is_selected else theme.colour(0)
            painter.drawPixmap(box.topLeft(), self._picture(series, box.size(), colour))
        if word:
            painter.save()
            painter.setPen(light if is_selected else theme.faded(0.75))
            place = room.adjusted(room.width() - for_word, 0, 0, 0)
            painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, f" {word}")
            painter.restore()

    def _picture(self, series: Series, size: QSize, colour: QColor) -> QPixmap:
        ratio = self._tree.devicePixelRatioF()
        style = size.toTuple(), colour.name(), ratio
        if (known := self._pictures.get(series)) is None or known[0] != style:
            picture = QPixmap(size * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                room = QRectF(0, 1, size.width(), size.height() - 2)
                draw_sparkline(painter, sparkline(series.values, 30), room, colour)
            known = self._pictures[series] = style, picture
        return known[1]

    def helpEvent(
        self, event: QHelpEvent, view: QAbstractItemView, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        if not (headline := index.data(HEADLINE)):
            return super().helpEvent(event, view, option, index)
        about = index.data(Qt.ItemDataRole.ToolTipRole)
        QToolTip.showText(event.globalPos(), about + tooltip(headline), view)
        return True
