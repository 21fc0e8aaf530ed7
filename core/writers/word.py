"""A report as a Word document."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from core.about import NAME
from core.document.equation import Equation
from core.document.figure import Figure
from core.document.report import Report, Style, Text
from core.document.table import Table
from core.text import printable, unbroken
from core.writers import word_markup as markup
from core.writers.mathematics import office_math
from core.writers.paper import (
    A4,
    BODY_SIZE,
    LINE_HEIGHT,
    MARGIN,
    REFERENCE_SIZE,
    SMALL_SIZE,
    TEXT_WIDTH,
)

_STYLES = {
    Style.PART: "Heading 1",
    Style.LEAD: "Lead",
    Style.BODY: "Normal",
    Style.BULLET: "List Bullet",
    Style.CODE: "Command",
    Style.NOTE: "Note",
    Style.REFERENCE: "Reference",
}
# In points: each style's size, and its space before and after.
_MEASURES = {
    "Normal": (BODY_SIZE, 0, 4),
    "Title": (17, 0, 4),
    "Byline": (BODY_SIZE, 0, 3),
    "Heading 1": (13, 10, 3),
    "Heading 2": (11.5, 8, 2),
    "Lead": (BODY_SIZE, 6, 3),
    "Caption": (SMALL_SIZE, 7, 2),
    "Note": (SMALL_SIZE, 2, 5),
    "Cell": (SMALL_SIZE, 0.5, 0.5),
    "Display": (BODY_SIZE, 0, 2),
    "Reference": (REFERENCE_SIZE, 0, 1),
    "Command": (8, 2, 6),
    "toc 1": (BODY_SIZE, 0, 2),
}
_FONT = "Times New Roman"


def report_docx(report: Report, pictures: Sequence[bytes]) -> bytes:
    document = _blank(report)
    _add(document, printable(report.title), "Title")
    for line in filter(None, (report.author, report.subtitle)):
        _add(document, printable(line), "Byline")
    if report.contents:
        _add(document, "Contents", "Lead")
        entry = document.styles["toc 1"].style_id
        _insert(document, markup.contents([part.words for part in report.contents], entry))
    _add_blocks(document, report, iter(pictures))
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _add_blocks(document: Any, report: Report, pictures: Iterator[bytes]) -> None:
    styles = _STYLES | {Style.HEADING: "Heading 2" if report.contents else "Heading 1"}
    parts = 0
    for block in report.blocks:
        if isinstance(block, Equation):
            for line in block.lines:
                document.add_paragraph(style="Display")._p.append(parse_xml(office_math(line)))
        elif isinstance(block, Figure):
            _add(document, printable(report.caption(block)), "Caption")
            picture = document.add_paragraph(style="Display")
            shape = picture.add_run().add_picture(io.BytesIO(next(pictures)), Mm(TEXT_WIDTH))
            shape._inline.docPr.set("descr", printable(block.title))
            if block.caption:
                picture.paragraph_format.keep_with_next = True
                _add(document, unbroken(block.caption), "Note")
        elif isinstance(block, Table):
            _add(document, printable(report.caption(block)), "Caption")
            _insert(document, markup.table(block.for_a_page))
            if notes := block.for_a_page.notes:
                _add(document, unbroken(" ".join(notes)), "Note")
        elif report.introduces_a_command(block):
            _add(document, unbroken(block.words), "Normal")
            document.paragraphs[-1].paragraph_format.keep_with_next = True
        else:
            parts += block.style is Style.PART
            _add_text(document, block, styles[block.style], parts)


def _add_text(document: Any, text: Text, style: str, part: int) -> None:
    if text.style is Style.CODE:
        document.add_paragraph("\n".join(map(printable, text.words.splitlines())), style)
    else:
        _add(document, unbroken(text.words), style, part if text.style is Style.PART else 0)


def _add(document: Any, words: str, style: str, bookmark: int = 0) -> None:
    _insert(document, [markup.paragraph(words, document.styles[style].style_id, bookmark)])


def _insert(document: Any, elements: Iterator[str] | list[str]) -> None:
    for element in elements:
        document.element.body.sectPr.addprevious(parse_xml(element))


def _blank(report: Report) -> Any:
    document: Any = docx.Document()
    about = document.core_properties
    about.title, about.comments = printable(report.title)[:250], ""
    about.author = about.last_modified_by = printable(report.author)[:250] or NAME
    about.created = about.modified = datetime.now(UTC)
    section = document.sections[0]
    section.page_width, section.page_height = map(Mm, A4)
    section.left_margin = section.right_margin = Mm(MARGIN)
    section.top_margin = section.bottom_margin = Mm(MARGIN)
    section.footer_distance = Mm(MARGIN / 2)
    _set_styles(document.styles)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    return document


def _set_styles(styles: Any) -> None:
    for name, (size, before, after) in _MEASURES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        # The template's theme fonts, colours and rules would win over these.
        for element in style.element.xpath("w:rPr/w:rFonts | w:rPr/w:spacing | w:pPr/w:pBdr"):
            element.getparent().remove(element)
        style.font.name, style.font.size, style.font.color.rgb = _FONT, Pt(size), RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after = Pt(before), Pt(after)
        # A fixed height would cut a picture or an equation off.
        spacing.line_spacing = 1 if name == "Display" else Pt(LINE_HEIGHT * size)
    for name in ("Title", "Byline"):
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    for name in ("Title", "Lead"):
        styles[name].font.bold = True
    styles["Command"].font.name = "Courier New"
    for name in _MEASURES:
        _same_for_complex_scripts(styles[name])
    for name in ("Caption", "Lead"):
        styles[name].paragraph_format.keep_with_next = True
    styles["Command"].paragraph_format.keep_together = True
    reference = styles["Reference"].paragraph_format
    reference.left_indent, reference.first_line_indent = Mm(6), Mm(-6)
    stops = styles["toc 1"].paragraph_format.tab_stops
    stops.add_tab_stop(Mm(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)


def _same_for_complex_scripts(style: Any) -> None:
    """Word keeps a second font, size and weight for Arabic, Hebrew and the like."""
    looks = style.element.rPr
    looks.rFonts.set(qn("w:cs"), style.font.name)
    style.font.cs_bold = style.font.bold
    for old in looks.findall(qn("w:szCs")):
        looks.remove(old)
    looks.sz.addnext(OxmlElement("w:szCs", dict(looks.sz.attrib)))
