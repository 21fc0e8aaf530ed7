"""A report as a Word document."""

from __future__ import annotations

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from core.about import NAME
from core.document.figure import Figure
from core.document.report import Report, Style, Text
from core.document.table import Table
from core.text import printable

_STYLES = {
    Style.PART: "Title",
    Style.HEADING: "Heading 1",
    Style.BULLET: "List Bullet",
    Style.CODE: "Command",
}
_A4, _MARGIN, _PICTURE_WIDTH = (210, 297), 20, 170


def report_docx(report: Report, pictures: Sequence[bytes]) -> bytes:
    document, width = _blank(report)
    document.add_paragraph(printable(report.title), "Title")
    document.add_paragraph(printable(report.subtitle), "Note")
    remaining = iter(pictures)
    for block in report.blocks:
        if isinstance(block, Text):
            paragraph = document.add_paragraph(style=_STYLES.get(block.style))
            paragraph.add_run(printable(block.words)).bold = block.style is Style.LEAD or None
            paragraph.paragraph_format.page_break_before = block.style is Style.PART or None
            continue
        document.add_paragraph(printable(report.caption(block)), "Caption")
        if isinstance(block, Figure):
            document.add_picture(io.BytesIO(next(remaining)), Mm(_PICTURE_WIDTH))
            document.paragraphs[-1].paragraph_format.keep_with_next = True
        else:
            _add_table(document, block, width)
        for note in (block.caption,) if isinstance(block, Figure) else block.notes:
            document.add_paragraph(printable(note), "Note")
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _blank(report: Report) -> tuple[Any, int]:
    """An empty document, and the width of its text in mm."""
    document: Any = docx.Document()
    about = document.core_properties
    about.title, about.author, about.comments = printable(report.title)[:250], NAME, ""
    about.last_modified_by, about.created = NAME, datetime.now(UTC)
    about.modified = about.created
    section, (width, height) = document.sections[0], _A4[:: -1 if report.is_wide else 1]
    section.page_width, section.page_height = Mm(width), Mm(height)
    section.orientation = int(report.is_wide)
    section.left_margin = section.right_margin = Mm(_MARGIN)
    section.top_margin = section.bottom_margin = Mm(_MARGIN)
    styles = document.styles
    styles["Normal"].font.name, styles["Normal"].font.size = "Arial", Pt(10)
    styles["Normal"].paragraph_format.space_after = Pt(6)
    styles["Title"].font.size, styles["Title"].paragraph_format.space_after = Pt(20), Pt(4)
    styles["Caption"].paragraph_format.keep_with_next = True
    styles["Caption"].paragraph_format.space_before = Pt(10)
    styles["Caption"].paragraph_format.space_after = Pt(4)
    for name in ("Note", "Cell", "Command"):
        style = styles.add_style(name, styles["Normal"].type)
        style.base_style, style.font.size = styles["Normal"], Pt(8)
    styles["Note"].font.color.rgb = RGBColor(0x55, 0x55, 0x55)
    styles["Note"].paragraph_format.space_before = Pt(3)
    styles["Cell"].paragraph_format.space_before = styles["Cell"].paragraph_format.space_after = Pt(
        1
    )
    styles["Command"].font.name = "Courier New"
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    return document, width - 2 * _MARGIN


def _rules(element: str, *edges: str) -> Any:
    lines = "".join(f'<w:{edge} w:val="single" w:sz="6" w:color="222222"/>' for edge in edges)
    return parse_xml(f"<w:{element} {nsdecls('w')}>{lines}</w:{element}>")


def _column_widths(table: Table, width: int) -> list[float]:
    """In mm. Short columns get all that they need, and long ones share the rest and wrap."""
    body = [row.cells for row in table.rows if not row.heading]
    needs = [
        4.5
        + 1.5
        * min(60, max(min(len(name), 8), *map(len, name.split()), *(len(c[i].shown) for c in body)))
        for i, name in enumerate(table.columns)
    ]
    short = sum(need for need in needs if need < 30)
    if sum(needs) > width > short + 30:
        share = (width - short) / (sum(needs) - short)
        return [need if need < 30 else need * share for need in needs]
    return [need * width / sum(needs) for need in needs]


def _add_table(document: Any, table: Table, width: int) -> None:
    count = len(table.columns)
    numeric = [table.is_numeric(column) for column in range(count)]
    grid = document.add_table(0, count)
    grid.autofit = False
    grid._tbl.tblPr.insert_element_before(
        _rules("tblBorders", "top", "bottom"), "w:tblLayout", "w:tblLook"
    )
    for column, millimetres in zip(grid.columns, _column_widths(table, width), strict=True):
        column.width = Mm(millimetres)
    cell_style = document.styles["Cell"].style_id

    is_kept_with_next = len(table.rows) < 25

    def write(cell: Any, words: str, right: bool) -> Any:
        paragraph = cell.paragraphs[0]
        paragraph._p.style = cell_style  # By its id: looking a style up for each cell is slow.
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if right else None
        paragraph.paragraph_format.keep_with_next = is_kept_with_next or None
        return paragraph.add_run(printable(words))

    header = grid.add_row()
    header._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    for cell, name, right in zip(header.cells, table.columns, numeric, strict=True):
        write(cell, name, right).bold = True
        cell._tc.get_or_add_tcPr().append(_rules("tcBorders", "bottom"))
    for row in table.rows:
        cells = grid.add_row().cells
        is_kept_with_next &= row is not table.rows[-1] or bool(table.notes)
        if row.heading:
            write(cells[0].merge(cells[-1]), row.cells[0].text, False).italic = True
        else:
            for cell, own, right in zip(cells, row.cells, numeric, strict=True):
                write(cell, own.shown, right)
