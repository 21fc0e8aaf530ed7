"""A report's blocks cut into strips, such as a line or a row, which pages are then filled with."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QPaintDevice,
    QPainter,
    QPen,
    QTextLayout,
    QTextOption,
)

from core.direction import has_right_to_left, left_to_right
from core.document.columns import (
    ColumnFormat,
    TablePart,
    columns_of,
    fitted,
    needed_widths,
    row_texts,
)
from core.document.equation import Equation
from core.document.report import Style, Text
from core.document.table import Row, Table
from core.text import printable, unbroken
from core.writers.paper import BODY_SIZE, COLUMN_GAP, LINE_HEIGHT, REFERENCE_SIZE, SMALL_SIZE
from tvgui.export.pictures import Recording
from tvgui.typesetting import TypesetEquation, serif_font

Align = Qt.AlignmentFlag

_BLACK, _GREY = QColor("black"), QColor("#666666")
# The width of this text in Times, in ems. Another font is scaled to it, so that pages hold as much.
_SAMPLE, _SAMPLE_EMS = "The variance changed after 1984, and no ARCH was found.", 23.9
_MOST_ROWS_KEPT_TOGETHER = 16


@dataclass(frozen=True)
class Strip:
    height: float
    # With its top at 0.
    paint: Callable[[QPainter], object] = lambda _: None
    # Unless it starts a page.
    space_above: float = 0.0
    stays_with_next: bool = False
    # What stands above it if it starts a page.
    header: Strip | None = None
    # Whether it is the title of a part, which the contents lead to.
    starts_part: bool = False


@dataclass(frozen=True)
class Look:
    """In points."""

    size: float = BODY_SIZE
    space_above: float = 4
    is_bold: bool = False
    is_italic: bool = False
    stays_with_next: bool = False
    # Of every line but the first.
    hanging: float = 0
    align: Qt.AlignmentFlag = Align.AlignLeft


TITLE = Look(17, 0, is_bold=True, align=Align.AlignHCenter)
BYLINE = Look(align=Align.AlignHCenter)
CAPTION = Look(SMALL_SIZE, 8, is_bold=True, stays_with_next=True)
_CELL = Look(SMALL_SIZE)
_LOOKS = {
    Style.PART: Look(14, 18, is_bold=True, stays_with_next=True),
    Style.HEADING: Look(12, 11, is_bold=True, stays_with_next=True),
    Style.LEAD: Look(space_above=8, is_bold=True, stays_with_next=True),
    Style.BODY: Look(space_above=5),
    Style.BULLET: Look(space_above=2, hanging=7),
    Style.NOTE: Look(SMALL_SIZE, 2),
    Style.REFERENCE: Look(REFERENCE_SIZE, 1, hanging=16),
}


class Cutter:
    """Lengths are in the device's dots."""

    def __init__(self, device: QPaintDevice, width: float) -> None:
        self._device, self._width, self._point = device, width, device.logicalDpiY() / 72
        sample = QFontMetricsF(serif_font(10), device).horizontalAdvance(_SAMPLE)
        self._scale = _SAMPLE_EMS * 10 * self._point / sample

    def font(self, look: Look, words: str = "") -> QFont:
        font = serif_font(look.size * self._scale)
        # A ligature can be lost when the text is searched or copied. But Arabic letters must join.
        if not has_right_to_left(words):
            font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)
        font.setBold(look.is_bold)
        font.setItalic(look.is_italic)
        return font

    def text(self, text: Text) -> list[Strip]:
        if text.style is Style.CODE:
            return self._code(text.words)
        bullet = "• " if text.style is Style.BULLET else ""
        first, *others = self.paragraph(bullet + text.words, _LOOKS[text.style])
        return [replace(first, starts_part=text.style is Style.PART), *others]

    def paragraph(self, words: str, look: Look) -> list[Strip]:
        """No page ends with its first line alone, or starts with its last."""
        lines = self._lines(unbroken(words), look, self._width)
        kept = {0, len(lines) - 2} - {len(lines) - 1}
        return [
            replace(
                line,
                space_above=0 if number else look.space_above * self._point,
                stays_with_next=look.stays_with_next or number in kept,
            )
            for number, line in enumerate(lines)
        ]

    def entry(self, title: str, page: Callable[[], int]) -> list[Strip]:
        """Of the contents. Its page is known only once all strips are placed."""
        *others, last = self._lines(printable(title), Look(hanging=16), 0.93 * self._width)

        def paint(painter: QPainter) -> None:
            last.paint(painter)
            self._lines(str(page()), Look(align=Align.AlignRight), self._width)[0].paint(painter)

        return [*others, replace(last, paint=paint)]

    def equation(self, equation: Equation) -> Strip:
        typeset = TypesetEquation(equation, self.font(Look()), self._device)
        paint = partial(typeset.paint, top=0, width=self._width)
        return Strip(typeset.height(self._width), paint, space_above=self._point)

    def picture(self, recording: Recording, has_note: bool) -> Strip:
        """As lines and letters, which stay sharp."""
        scale = self._width / recording.size.width()
        paint = partial(recording.play, scale=scale)
        return Strip(scale * recording.size.height(), paint, stays_with_next=has_note)

    def table(self, table: Table) -> Iterator[Strip]:
        columns, gap = columns_of(table), COLUMN_GAP * 72 / 25.4 * self._point
        metrics = QFontMetricsF(self.font(_CELL), self._device)
        # With a little to spare, for what is set in bold.
        needs = needed_widths(
            table, columns, lambda text: 1.05 * metrics.horizontalAdvance(text), gap
        )
        is_short = len(table.rows) <= _MOST_ROWS_KEPT_TOGETHER
        for part in fitted(table, needs, self._width, gap):
            header = self._header(table, columns, part, gap)
            yield replace(header, space_above=3 * self._point)
            for row in table.rows:
                is_kept = is_short or row.heading or row is table.rows[-1]
                strip = self._row(row, columns, part, gap)
                yield replace(strip, stays_with_next=is_kept, header=header)
            yield Strip(self._point, partial(self._rule, y=0), stays_with_next=bool(table.notes))
        if table.notes:
            yield from self.text(Text(" ".join(table.notes), Style.NOTE))

    def _lines(self, words: str, look: Look, width: float) -> list[Strip]:
        layout = QTextLayout(left_to_right(words), self.font(look, words), self._device)
        option = QTextOption(look.align)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        if look.align is Align.AlignRight:  # A number's padding lines its digits up.
            option.setFlags(QTextOption.Flag.IncludeTrailingSpaces)
        layout.setTextOption(option)
        height = LINE_HEIGHT * look.size * self._point
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            indent = look.hanging * self._point if line.lineNumber() else 0
            line.setLineWidth(width - indent)
            line.setPosition(QPointF(indent, 0.8 * height - line.ascent()))
        layout.endLayout()

        def paint(number: int, painter: QPainter) -> None:
            layout.lineAt(number).draw(painter, QPointF())

        return [Strip(height, partial(paint, number)) for number in range(layout.lineCount())]

    def _code(self, command: str) -> list[Strip]:
        """In smaller letters if need be, since a line that wrapped would not run."""
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)
        font.setPointSizeF(8)
        lines = list(map(printable, command.splitlines()))
        widest = max(map(QFontMetricsF(font, self._device).horizontalAdvance, lines))
        line_height = 10 * self._point

        def paint(painter: QPainter) -> None:
            painter.setFont(font)
            # Not by marks, which would be copied with the command.
            painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
            painter.scale(shrunk := min(1, self._width / widest), shrunk)
            for number, line in enumerate(lines):
                painter.drawText(QPointF(0, (number + 0.8) * line_height), line)

        return [Strip(len(lines) * line_height, paint, space_above=5 * self._point)]

    def _rule(self, painter: QPainter, y: float) -> None:
        painter.setPen(QPen(_BLACK, 0.6 * self._point))
        painter.drawLine(QPointF(0, y), QPointF(self._width, y))

    def _header(
        self, table: Table, columns: list[ColumnFormat], part: TablePart, gap: float
    ) -> Strip:
        look = replace(_CELL, is_bold=True)
        cells = [(unbroken(table.columns[index]), look, _BLACK) for index in part]
        row = self._cells(cells, columns, part, gap)

        def paint(painter: QPainter) -> None:
            row.paint(painter)
            self._rule(painter, 0)
            self._rule(painter, row.height)

        return Strip(row.height + self._point, paint, stays_with_next=True)

    def _row(self, row: Row, columns: list[ColumnFormat], part: TablePart, gap: float) -> Strip:
        texts = row_texts(row, columns)
        if row.heading:
            heading = (texts[0], replace(_CELL, is_italic=True), _BLACK)
            return self._cells([heading], [ColumnFormat(is_numeric=False)], {0: self._width}, gap)
        cells = [
            (
                texts[index],
                replace(_CELL, is_bold=row.cells[index].is_marked),
                _GREY if row.cells[index].is_quiet else _BLACK,
            )
            for index in part
        ]
        return self._cells(cells, columns, part, gap)

    def _cells(
        self,
        cells: list[tuple[str, Look, QColor]],
        columns: list[ColumnFormat],
        part: TablePart,
        gap: float,
    ) -> Strip:
        placed, left = [], gap / 4
        for (text, look, colour), (index, width) in zip(cells, part.items(), strict=True):
            side = Align.AlignRight if columns[index].is_to_the_right else Align.AlignLeft
            lines = self._lines(text, replace(look, align=side), width - gap / 2) if text else []
            placed += [
                (line, QPointF(left, k * line.height), colour) for k, line in enumerate(lines)
            ]
            left += width

        def paint(painter: QPainter) -> None:
            for line, corner, colour in placed:
                painter.save()
                painter.setPen(colour)
                painter.translate(corner + QPointF(0, self._point))
                line.paint(painter)
                painter.restore()

        height = max((corner.y() + line.height for line, corner, _ in placed), default=0)
        return Strip(height + 1.5 * self._point, paint)
