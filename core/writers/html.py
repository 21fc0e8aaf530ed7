"""A report, or one table, as HTML: for a browser, the clipboard, and Qt's PDF printer."""

from __future__ import annotations

import base64
from collections.abc import Iterator, Sequence
from html import escape

from core.document.figure import Figure
from core.document.report import Report, Style, Text
from core.document.table import Cell, Table
from core.text import printable

# Within what Qt's rich text understands, too.
STYLES = """
h1 { font-size: 16pt; margin-bottom: 2px }
h1.part { margin-top: 36px }
h2 { font-size: 13pt; margin-top: 18px; margin-bottom: 4px; color: #1f3f66 }
p { margin-top: 4px; margin-bottom: 4px }
table { border-collapse: collapse; font-size: 8pt }
th { border-top: 1px solid #222; border-bottom: 1px solid #222 }
td.last { border-bottom: 1px solid #222 }
.subtitle, .note { color: #555 }
.note { font-size: 8pt; margin-top: 6px; margin-bottom: 10px }
.caption { font-size: 9.5pt; font-weight: bold; margin-top: 12px }
.lead { font-size: 12pt; font-weight: bold }
.code { font-family: monospace; font-size: 8.5pt; background-color: #f2f2f2; white-space: pre-wrap }
"""
PART = '<h1 class="part">'
_MARGIN = "&nbsp;" * 4
_FOR_BROWSERS = """
body { font: 11pt/1.45 system-ui, sans-serif; color: #111; background: #fff; max-width: 56em;
       margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
table { font-size: 10pt } .note { font-size: 9.5pt } .code { padding: .6em; font-size: 10pt }
img { width: 100%; height: auto } h2, .caption { break-after: avoid } tr { break-inside: avoid }
"""


def _text(words: str) -> str:
    return escape(printable(words))


def _cell(cell: Cell, numeric: bool, last: bool, for_excel: bool) -> str:
    attributes = ' class="last"' * last + ' align="right"' * numeric
    words = _text(cell.text).replace("    ", "&nbsp;" * 4)
    if numeric and not for_excel:
        words = "&nbsp;" + words.replace(" ", "&nbsp;")
    if for_excel:
        # Excel takes the number from x:num, and the text format keeps =1+1 from being run.
        as_text = " style='mso-number-format:\"\\@\"'" * (not numeric)
        attributes += as_text if cell.value is None else f' x:num="{cell.value!r}"'
        return f"<td{attributes}>{words}{' *' * cell.starred}</td>"
    # The stars hang outside the column of digits.
    margin = "&nbsp;*&nbsp;" if cell.starred else _MARGIN * numeric
    return f"<td{attributes}>{words}{margin}</td>"


def table_html(table: Table, for_excel: bool = False) -> str:
    numeric = [table.is_numeric(column) for column in range(len(table.columns))]
    margin = "" if for_excel else _MARGIN
    head = "".join(
        f'<th align="{"right" if right else "left"}">{_text(name)}{margin * right}</th>'
        for name, right in zip(table.columns, numeric, strict=True)
    )
    lines = [f'<table width="100%" cellspacing="0" cellpadding="3"><thead><tr>{head}</tr></thead>']
    for row in table.rows:
        if row.heading:
            cells = f'<td colspan="{len(numeric)}"><i>{_text(row.cells[0].text)}</i></td>'
        else:
            last = row is table.rows[-1]
            cells = "".join(
                _cell(c, n, last, for_excel) for c, n in zip(row.cells, numeric, strict=True)
            )
        lines.append(f"<tr>{cells}</tr>")
    return "\n".join(
        [*lines, "</table>", *(f'<p class="note">{_text(n)}</p>' for n in table.notes)]
    )


def _page(title: str, styles: str, body: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en" xmlns:x="urn:schemas-microsoft-com:office:excel">\n'
        f'<head><meta charset="utf-8"><title>{_text(title)}</title><style>{styles}</style></head>\n'
        f"<body>\n{body}\n</body></html>\n"
    )


def clipboard_html(table: Table) -> str:
    return _page(table.title, STYLES, table_html(table, for_excel=True))


def report_html(report: Report, pictures: Sequence[bytes]) -> str:
    """`pictures` are the figures as PNG."""
    images = map(_image, report.figures, pictures)
    body = "\n".join(report_sections(report, images)).replace("</ul>\n<ul>", "\n")
    return _page(report.title, STYLES + _FOR_BROWSERS, body)


def report_sections(report: Report, images: Iterator[str]) -> Iterator[str]:
    """The pieces of a report that should each stay on one page. Each figure takes an image."""
    pending = f'<h1>{_text(report.title)}</h1><p class="subtitle">{_text(report.subtitle)}</p>'
    for block in report.blocks:
        if isinstance(block, Text):
            pending += _paragraph(block)
            if block.style in (Style.PART, Style.HEADING, Style.LEAD):
                continue
        else:
            pending += f'<p class="caption">{_text(report.caption(block))}</p>'
            pending += (
                table_html(block)
                if isinstance(block, Table)
                else f'{next(images)}<p class="note">{_text(block.caption)}</p>'
            )
        yield pending
        pending = ""


def _image(figure: Figure, picture: bytes) -> str:
    source = "data:image/png;base64," + base64.b64encode(picture).decode()
    return f'<p><img src="{source}" alt="{_text(figure.title)}"></p>'


def _paragraph(text: Text) -> str:
    words = _text(text.words)
    if text.style is Style.PART:
        return f"{PART}{words}</h1>"
    if text.style is Style.HEADING:
        return f"<h2>{words}</h2>"
    if text.style is Style.BULLET:
        return f"<ul><li>{words}</li></ul>"
    return f'<p class="{text.style}">{words}</p>'
