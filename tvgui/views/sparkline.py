"""A series as a small line without axes."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from core.arrays import Floats
from core.presentation.outline import outline


def sparkline(values: Floats, columns: int) -> QPolygonF:
    """In a square of 1."""
    heights = outline(values, columns).tolist()
    return QPolygonF([QPointF(k / (len(heights) - 1), 1 - y) for k, y in enumerate(heights)])


def draw_sparkline(painter: QPainter, line: QPolygonF, place: QRectF, colour: QColor) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(place.topLeft())
    painter.scale(place.width(), place.height())
    painter.setPen(QPen(colour, 0))
    painter.drawPolyline(line)
    painter.restore()
