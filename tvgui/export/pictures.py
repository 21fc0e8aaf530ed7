"""A figure as PNG, SVG or PDF, on white whatever the theme."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QEvent, QIODevice, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QImage,
    QImageWriter,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
    QPicture,
    QTextDocument,
)
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from core.about import NAME
from core.document.figure import Figure
from core.text import printable
from core.writers.catalogue import Format
from tvgui.export.svg import with_plain_strokes
from tvgui.theme import Theme

if TYPE_CHECKING:
    from tvgui.plotting.canvas import Canvas

# In pixels of 1/96 inch: 19 cm, about the width of a page's text.
_WIDTH = 720
_PRINT_SCALE = 300 / 96
_LINE_WIDTH = 0.8


def in_memory(write: Callable[[QBuffer], object]) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    write(buffer)
    return bytes(buffer.data().data())


@dataclass(frozen=True)
class Recording:
    """A figure's drawing commands. Turning them into pixels is slow, and may run on a worker."""

    picture: QPicture
    size: QSize

    def play(self, painter: QPainter, scale: float) -> None:
        # Qt would play it at the size in inches that it had on the screen.
        device = painter.device()
        scale *= self.picture.logicalDpiX() / device.logicalDpiX()
        painter.scale(scale, scale)
        self.picture.play(painter)

    def image(self) -> QImage:
        image = QImage(self.size * _PRINT_SCALE, QImage.Format.Format_RGB32)
        image.setDotsPerMeterX(round(300 / 0.0254))
        image.setDotsPerMeterY(round(300 / 0.0254))
        with QPainter(image) as painter:
            self.play(painter, _PRINT_SCALE)
        return image

    def png(self) -> bytes:
        return in_memory(lambda buffer: QImageWriter(buffer, b"png").write(self.image()))


class Easel:
    """Draws figures out of sight. For the interface thread only."""

    def __init__(self) -> None:
        # Built at first use and kept, since that takes longer than a drawing.
        self._canvas: Canvas | None = None

    def record(self, figure: Figure) -> Recording:
        picture = QPicture()
        self._paint(figure, picture, _PRINT_SCALE)
        return Recording(picture, _size(figure))

    def svg(self, figure: Figure) -> bytes:
        def write(buffer: QBuffer) -> None:
            # The default, SVG Tiny, has no clipping, so curves would run over the axes.
            generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            generator.setOutputDevice(buffer)
            generator.setResolution(96)
            generator.setSize(_size(figure))
            generator.setViewBox(QRectF(0, 0, _WIDTH, _size(figure).height()))
            generator.setTitle(printable(figure.title))
            generator.setDescription(figure.caption)
            self._paint(figure, generator)

        return with_plain_strokes(in_memory(write))

    def pdf(self, figure: Figure) -> bytes:
        def write(buffer: QBuffer) -> None:
            writer = QPdfWriter(buffer)
            writer.setTitle(figure.title)
            writer.setCreator(NAME)
            writer.setResolution(96)
            points, exact = QSizeF(_size(figure)) * 0.75, QPageSize.SizeMatchPolicy.ExactMatch
            writer.setPageSize(QPageSize(points, QPageSize.Unit.Point, "", exact))
            writer.setPageMargins(QMarginsF())
            self._paint(figure, writer)

        return in_memory(write)

    def _paint(self, figure: Figure, device: QPaintDevice, scale: float = 1) -> None:
        from tvgui.plotting.canvas import Canvas
        from tvgui.plotting.layers import legend

        theme, size = Theme.paper(_LINE_WIDTH * scale), _size(figure)
        keys = QTextDocument(defaultFont=theme.font, textWidth=_WIDTH)
        keys.setHtml(
            f'<div align="center" style="color: {theme.text.name()}">{legend(figure, theme)}</div>'
        )
        top = 0 if keys.isEmpty() else round(keys.size().height())
        canvas = self._canvas = self._canvas or Canvas()
        canvas.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        canvas.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        canvas.resize(_WIDTH, size.height() - top)
        canvas.show()
        canvas.draw(figure, theme)
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        canvas.ci.layout.activate()
        canvas.scene().prepareForPaint()
        with QPainter(device) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(0, 0, _WIDTH, size.height(), theme.background)
            keys.drawContents(painter)
            # pyqtgraph's own SVG exporter fails; a scene renders well if given both rectangles.
            source = QRectF(canvas.rect())
            canvas.scene().render(painter, source.translated(0, top), source)
        canvas.hide()


def _size(figure: Figure) -> QSize:
    rows = -(-len(figure.panels) // figure.columns)
    return QSize(_WIDTH, 280 if rows == 1 else 60 + rows * (150 if figure.frequency else 210))


# Each draws on the interface thread. It returns the file, or slow work that a worker can finish.
PICTURE_FORMATS: dict[str, Format[Callable[[Easel, Figure], bytes | Callable[[], bytes]]]] = {
    ".png": Format("PNG at 300 dpi", lambda easel, figure: easel.record(figure).png, b"\x89PNG"),
    ".svg": Format("SVG", Easel.svg, b"<?xml"),
    ".pdf": Format("PDF", Easel.pdf, b"%PDF"),
}
