"""A report as PDF."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter

from core.about import NAME
from core.document.equation import Equation
from core.document.figure import Figure
from core.document.report import Report, Style, Text, heading
from core.jobs import Job
from core.writers.catalogue import REPORT_FORMATS, DrawnReport, save
from core.writers.paper import MARGIN
from tvgui.export.pdf_strips import BYLINE, CAPTION, TITLE, Cutter, Look, Strip
from tvgui.export.pictures import Easel, Recording, in_memory

_DOTS_PER_INCH = 300
# The page's number stands in this much of the lower margin.
_FOOTER_MM = 10

# Each strip of a page, with its top.
PrintedPage = list[tuple[float, Strip]]


def report_pdf(report: Report, drawn: Sequence[Recording], job: Job) -> bytes:
    """It uses no widget, so it may run on a worker."""

    def write(buffer: QBuffer) -> None:
        writer = _writer(buffer, report)
        cutter = Cutter(writer, writer.width())
        part_pages: list[int] = []
        strips = []
        for strip in _strips(report, iter(drawn), cutter, part_pages):
            job.check()
            strips.append(strip)
        pages = _paged(strips, writer.height() - _FOOTER_MM * _DOTS_PER_INCH / 25.4)
        for number, page in enumerate(pages, 1):
            part_pages += [number for _, strip in page if strip.starts_part]
        with QPainter(writer) as painter:
            for number, page in enumerate(pages, 1):
                if number > 1:
                    writer.newPage()
                _paint(painter, page, job)
                painter.setFont(cutter.font(Look()))
                foot = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
                painter.drawText(QRectF(0, 0, writer.width(), writer.height()), foot, str(number))

    return in_memory(write)


def _writer(buffer: QBuffer, report: Report) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setTitle(report.title)
    writer.setCreator(NAME)
    writer.setResolution(_DOTS_PER_INCH)
    a4 = QPageSize(QPageSize.PageSizeId.A4)
    margins = QMarginsF(MARGIN, MARGIN, MARGIN, MARGIN - _FOOTER_MM)
    upright, unit = QPageLayout.Orientation.Portrait, QPageLayout.Unit.Millimeter
    writer.setPageLayout(QPageLayout(a4, upright, margins, unit))
    return writer


def _strips(
    report: Report, drawn: Iterator[Recording], cutter: Cutter, part_pages: list[int]
) -> Iterator[Strip]:
    """`part_pages` is filled in before they are painted."""
    yield from cutter.paragraph(report.title, TITLE)
    for line in filter(None, (report.author, report.subtitle)):
        yield from cutter.paragraph(line, BYLINE)
    if report.contents:
        yield from cutter.text(heading("Contents"))
        for number, part in enumerate(report.contents):
            yield from cutter.entry(part.words, partial(part_pages.__getitem__, number))
    for block in report.blocks:
        if isinstance(block, Text) and report.introduces_a_command(block):
            yield from (replace(line, stays_with_next=True) for line in cutter.text(block))
        elif isinstance(block, Text):
            yield from cutter.text(block)
        elif isinstance(block, Equation):
            yield cutter.equation(block)
        elif isinstance(block, Figure):
            yield from cutter.paragraph(report.caption(block), CAPTION)
            yield cutter.picture(next(drawn), has_note=bool(block.caption))
            if block.caption:
                yield from cutter.text(Text(block.caption, Style.NOTE))
        else:
            yield from cutter.paragraph(report.caption(block), CAPTION)
            yield from cutter.table(block.for_a_page)


def _runs(strips: Sequence[Strip], height: float) -> Iterator[list[Strip]]:
    """Those that should share a page. What no page could hold may part anywhere."""
    run: list[Strip] = []
    for strip in strips:
        run.append(strip)
        if not strip.stays_with_next or strip is strips[-1]:
            yield from [run] if _height(run) <= height else ([one] for one in run)
            run = []


def _height(run: Sequence[Strip]) -> float:
    return sum(strip.space_above + strip.height for strip in run)


def _paged(strips: Sequence[Strip], height: float) -> list[PrintedPage]:
    pages: list[PrintedPage] = [[]]
    used = 0.0
    for run in _runs(strips, height):
        if used and used + _height(run) > height:
            pages.append([])
            used = 0
            if header := run[0].header:
                run.insert(0, header)
        for strip in run:
            top = used + strip.space_above if used else 0
            pages[-1].append((top, strip))
            used = top + strip.height
    return pages


def _paint(painter: QPainter, page: PrintedPage, job: Job) -> None:
    for top, strip in page:
        job.check()
        painter.save()
        painter.translate(0, top)
        strip.paint(painter)
        painter.restore()


def finish_report(report: Report, drawn: Sequence[Recording], path: Path, job: Job) -> None:
    pictures = partial(job.map, lambda recording, _: recording.png(), drawn)
    save(
        DrawnReport(report, pictures, partial(report_pdf, report, drawn, job)), path, REPORT_FORMATS
    )


def save_report_now(report: Report, path: Path) -> None:
    easel = Easel(is_for_reports=True)
    finish_report(report, [easel.record(figure) for figure in report.figures], path, Job())
