"""Word's own XML, for what python-docx lacks or is slow at: fields, and long tables."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from html import escape

from docx.oxml.ns import nsdecls

from core.direction import by_direction, left_to_right
from core.document.columns import ColumnFormat, TablePart, columns_of, row_texts
from core.document.table import Row, Table
from core.text import printable, unbroken
from core.writers.paper import table_parts

_TWIPS_PER_MM = 1440 / 25.4
_RULE = 'w:val="single" w:sz="6" w:color="222222"'
# A longer table may run over a page.
_MOST_ROWS_KEPT_TOGETHER = 16
_BOLD, _ITALIC, _GREY = "<w:b/><w:bCs/>", "<w:i/><w:iCs/>", '<w:color w:val="666666"/>'


def _run(words: str, looks: str = "") -> str:
    """Word goes by a run's own direction, and other programs by the marks."""
    pieces = by_direction(left_to_right(words)) or [("", False)]
    return "".join(
        _one_way(piece, f"{looks}<w:rtl/>" if is_reversed else looks)
        for piece, is_reversed in pieces
    )


def _one_way(words: str, looks: str) -> str:
    """Word would break a date at its hyphen."""
    pieces = re.split(r"(?<=\d)-(?=\d)", words)
    texts = (f'<w:t xml:space="preserve">{escape(piece)}</w:t>' for piece in pieces)
    return f"<w:r><w:rPr>{looks}</w:rPr>{'<w:noBreakHyphen/>'.join(texts)}</w:r>"


def _paragraph(content: str, style: str, properties: str = "") -> str:
    start = f'<w:p {nsdecls("w")}><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>'
    return f"{start}{content}</w:p>"


def paragraph(words: str, style: str, bookmark: int = 0) -> str:
    """With a `bookmark`, it is what that entry of the contents leads to."""
    content = _run(words)
    if bookmark:
        start = f'<w:bookmarkStart w:id="{bookmark}" w:name="_Toc{bookmark}"/>'
        content = f'{start}{content}<w:bookmarkEnd w:id="{bookmark}"/>'
    return _paragraph(content, style)


def _field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def _field_start(instruction: str) -> str:
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return _field_mark("begin") + code + _field_mark("separate")


def contents(titles: Sequence[str], style: str) -> Iterator[str]:
    """Only the program that lays the pages out can fill in their numbers."""
    for number, title in enumerate(titles, 1):
        page = _field_start(f"PAGEREF _Toc{number} \\h") + _field_mark("end")
        entry = f"{_run(printable(title))}<w:r><w:tab/></w:r>{page}"
        yield _paragraph(f'<w:hyperlink w:anchor="_Toc{number}">{entry}</w:hyperlink>', style)


def table(shown: Table) -> Iterator[str]:
    columns = columns_of(shown)
    for number, part in enumerate(table_parts(shown, columns)):
        if number:  # Or else Word joins the two.
            yield _paragraph("", "Cell")
        yield _table_part(shown, columns, part)


def _cell(
    run: str, width: float, is_to_the_right: bool, is_kept: bool, properties: str = ""
) -> str:
    size = f'<w:tcW w:w="{round(width * _TWIPS_PER_MM)}" w:type="dxa"/>'
    keep = "<w:keepNext/>" if is_kept else ""
    side = '<w:jc w:val="right"/>' if is_to_the_right else ""
    return f"<w:tc><w:tcPr>{size}{properties}</w:tcPr>{_paragraph(run, 'Cell', keep + side)}</w:tc>"


def _header(shown: Table, columns: list[ColumnFormat], part: TablePart) -> str:
    under = f'<w:tcBorders><w:bottom {_RULE}/></w:tcBorders><w:vAlign w:val="bottom"/>'
    cells = (
        _cell(
            _run(unbroken(shown.columns[index]), _BOLD),
            width,
            columns[index].is_to_the_right,
            True,
            under,
        )
        for index, width in part.items()
    )
    return f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(cells)}</w:tr>"


def _row(row: Row, columns: list[ColumnFormat], part: TablePart, is_kept: bool) -> str:
    texts, cells = row_texts(row, columns), []
    if row.heading:
        span = f'<w:gridSpan w:val="{len(part)}"/>'
        cells.append(_cell(_run(texts[0], _ITALIC), sum(part.values()), False, True, span))
    else:
        for index, width in part.items():
            cell = row.cells[index]
            looks = _BOLD if cell.is_marked else _GREY if cell.is_quiet else ""
            cells.append(
                _cell(_run(texts[index], looks), width, columns[index].is_to_the_right, is_kept)
            )
    return f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(cells)}</w:tr>"


def _table_part(shown: Table, columns: list[ColumnFormat], part: TablePart) -> str:
    twips = [round(width * _TWIPS_PER_MM) for width in part.values()]
    padding = "".join(f'<w:{side} w:w="50" w:type="dxa"/>' for side in ("left", "right"))
    properties = (
        f'<w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        f"<w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders>"
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{padding}</w:tblCellMar>'
    )
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    is_short = len(shown.rows) <= _MOST_ROWS_KEPT_TOGETHER
    rows = (
        _row(row, columns, part, bool(shown.notes) if row is shown.rows[-1] else is_short)
        for row in shown.rows
    )
    return (
        f"<w:tbl {nsdecls('w')}><w:tblPr>{properties}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>"
        f"{_header(shown, columns, part)}{''.join(rows)}</w:tbl>"
    )
