"""A report as PDF, printed from its HTML."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import repeat
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from core.about import NAME
from core.document.report import Report
from core.jobs import Job
from core.writers.catalogue import REPORT_FORMATS, DrawnReport, save
from core.writers.html import PART, STYLES, report_sections
from tvgui.export.pictures import Easel, Recording, in_memory

_DOTS_PER_INCH = 300
_DOTS_PER_MM = _DOTS_PER_INCH / 25.4
_PICTURE_MM, _FOOTER_MM, _GAP_MM = 168, 9, 3
# It marks the place of a figure, and no printable text has it.
_FIGURE = "\0"


def report_pdf(report: Report, drawn: Sequence[Recording]) -> bytes:
    """It uses no widget, so it may run on a worker."""

    def write(buffer: QBuffer) -> None:
        pages, remaining = _Pages(buffer, report), iter(drawn)
        for section in report_sections(report, repeat(_FIGURE)):
            if section.startswith(PART):
                pages.start_afresh()
            above, has_figure, below = section.partition(_FIGURE)
            if has_figure:
                pages.add_figure(above, next(remaining), below)
            else:
                pages.add(section)
        pages.finish()

    return in_memory(write)


def finish_report(report: Report, drawn: Sequence[Recording], path: Path, job: Job) -> None:
    pictures = partial(job.map, lambda recording, _: recording.png(), drawn)
    save(DrawnReport(report, pictures, partial(report_pdf, report, drawn)), path, REPORT_FORMATS)


def save_report_now(report: Report, path: Path) -> None:
    easel = Easel()
    finish_report(report, [easel.record(figure) for figure in report.figures], path, Job())


class _Pages:
    """Stacks sections on pages. Rich text alone would part a caption from its figure."""

    def __init__(self, buffer: QBuffer, report: Report) -> None:
        writer = self._writer = QPdfWriter(buffer)
        writer.setTitle(report.title)
        writer.setCreator(NAME)
        writer.setResolution(_DOTS_PER_INCH)
        way = (
            QPageLayout.Orientation.Landscape
            if report.is_wide
            else QPageLayout.Orientation.Portrait
        )
        a4, margins = QPageSize(QPageSize.PageSizeId.A4), QMarginsF(20, 18, 20, 12)
        writer.setPageLayout(QPageLayout(a4, way, margins, QPageLayout.Unit.Millimeter))
        self._page = QSizeF(writer.width(), writer.height() - _FOOTER_MM * _DOTS_PER_MM)
        self._font = QFont(QFont().family(), 9)
        self._painter = QPainter(writer)
        self._number, self._used = 1, 0.0

    def add(self, html: str) -> None:
        document, height = self._document(html), self._page.height()
        document.setTextWidth(self._page.width())
        needed = document.size().height()
        if self._used and self._used + needed > height:
            self._turn()
        if needed > height:
            document = self._document(html)
            document.setPageSize(self._page)
            for number in range(document.pageCount() - 1):
                self._draw(document, number * height)
                self._turn()
            top = (document.pageCount() - 1) * height
            needed = (
                document.documentLayout().blockBoundingRect(document.lastBlock()).bottom() - top
            )
            self._draw(document, top)
        else:
            self._draw(document, 0)
        self._used += needed + _GAP_MM * _DOTS_PER_MM

    def add_figure(self, above: str, recording: Recording, below: str) -> None:
        """As lines and letters, which stay sharp."""
        caption, note = self._document(above), self._document(below)
        for document in (caption, note):
            document.setTextWidth(self._page.width())
        scale = _PICTURE_MM * _DOTS_PER_MM / recording.size.width()
        heights = caption.size().height(), scale * recording.size.height(), note.size().height()
        if self._used and self._used + sum(heights) > self._page.height():
            self._turn()
        self._draw(caption, 0)
        self._used += heights[0]
        self._painter.save()
        self._painter.translate(0, self._used)
        recording.play(self._painter, scale)
        self._painter.restore()
        self._used += heights[1]
        self._draw(note, 0)
        self._used += heights[2] + _GAP_MM * _DOTS_PER_MM

    def start_afresh(self) -> None:
        if self._used:
            self._turn()

    def finish(self) -> None:
        self._number_the_page()
        self._painter.end()

    def _document(self, html: str) -> QTextDocument:
        document = QTextDocument(defaultFont=self._font, documentMargin=0, defaultStyleSheet=STYLES)
        document.documentLayout().setPaintDevice(self._writer)
        document.setHtml(html)
        return document

    def _draw(self, document: QTextDocument, top: float) -> None:
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, QColor("black"))
        context.clip = QRectF(0, top, self._page.width(), self._page.height())
        self._painter.save()
        self._painter.translate(0, self._used - top)
        self._painter.setClipRect(context.clip)
        document.documentLayout().draw(self._painter, context)
        self._painter.restore()

    def _turn(self) -> None:
        self._number_the_page()
        self._writer.newPage()
        self._number, self._used = self._number + 1, 0

    def _number_the_page(self) -> None:
        self._painter.setFont(self._font)
        place = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
        whole = QRectF(0, 0, self._writer.width(), self._writer.height())
        self._painter.drawText(whole, place, str(self._number))
