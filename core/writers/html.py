"""A report as a web page, and a table as HTML for the clipboard."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterator, Sequence
from html import escape

from core.direction import left_to_right
from core.document.columns import ColumnFormat, TablePart, columns_of, row_texts
from core.document.equation import Equation
from core.document.figure import Figure
from core.document.report import Report, Style, Text
from core.document.table import Cell, Table
from core.text import printable, unbroken
from core.writers.mathematics import mathml
from core.writers.paper import BODY_SIZE, LINE_HEIGHT, MARGIN, SMALL_SIZE, table_parts

_TABLE_STYLES = """
table { border-collapse: collapse; border-top: 1px solid #222; border-bottom: 1px solid #222 }
th { border-bottom: 1px solid #222 }
"""
_PAGE_STYLES = f"""
body {{ font: 12.5pt/1.35 "Times New Roman", "Liberation Serif", serif; color: #111;
        background: #fff; max-width: 46em; margin: 2em auto; padding: 0 1em;
        overflow-wrap: break-word }}
h1 {{ font-size: 1.6em; margin: 0 0 .2em }} h1, .byline {{ text-align: center }}
h2 {{ font-size: 1.3em; margin: 1.2em 0 .3em }} h3 {{ font-size: 1.12em; margin: .9em 0 .2em }}
p, ul {{ margin: .35em 0 }} .lead, .marked {{ font-weight: bold }} .quiet {{ color: #666 }}
table, .note, .caption, .reference {{ font-size: {SMALL_SIZE / BODY_SIZE:.2f}em }}
table {{ width: 100%; margin-bottom: .3em }} th, td {{ padding: .1em .5em; text-align: left }}
th {{ vertical-align: bottom }} td {{ vertical-align: top }}
.right {{ text-align: right }} td.number, .date {{ white-space: nowrap }}
.caption {{ font-weight: bold; margin-top: 1em }} .note {{ color: #444 }}
.reference {{ padding-left: 2em; text-indent: -2em; margin: .15em 0 }}
pre {{ font-size: .68em; background: #f2f2f2; padding: .6em; overflow-x: auto }}
math {{ margin: .4em 0 }} figure {{ margin: 0 }} img {{ width: 100%; height: auto }}
h2, h3, .caption {{ break-after: avoid }} tr, figure {{ break-inside: avoid }}
@page {{ size: A4; margin: {MARGIN}mm }}
@media print {{ body {{ font-size: {BODY_SIZE}pt; line-height: {LINE_HEIGHT};
                        margin: 0; padding: 0 }} }}
"""


def _text(words: str) -> str:
    return escape(printable(words))


def _shown(words: str) -> str:
    """For a reader. What is to be run or pasted must get no marks."""
    return escape(left_to_right(printable(words)))


def _dates_kept(text: str) -> str:
    """A browser would break a date at its hyphen."""
    return re.sub(r"\d+(-\d+)+", r'<span class="date">\g<0></span>', escape(left_to_right(text)))


def _page(title: str, styles: str, body: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en" xmlns:x="urn:schemas-microsoft-com:office:excel">\n'
        f'<head><meta charset="utf-8"><title>{_text(title)}</title><style>{styles}</style></head>\n'
        f"<body>\n{body}\n</body></html>\n"
    )


def _heading_row(markup: str, span: int) -> str:
    return f'<tr><td colspan="{span}"><i>{markup}</i></td></tr>'


def _clipboard_cell(cell: Cell, is_numeric: bool) -> str:
    """Excel takes the number from x:num, and the text format keeps =1+1 from being run."""
    attributes = ' align="right"' if is_numeric else " style='mso-number-format:\"\\@\"'"
    if cell.value is not None:
        attributes += f' x:num="{cell.value!r}"'
    return f"<td{attributes}>{_text(cell.shown).replace('    ', '&nbsp;' * 4)}</td>"


def clipboard_html(table: Table) -> str:
    numeric = [table.is_numeric(column) for column in range(len(table.columns))]
    head = "".join(
        f'<th align="{"right" if is_numeric else "left"}">{_text(name)}</th>'
        for name, is_numeric in zip(table.columns, numeric, strict=True)
    )
    lines = [f'<table cellspacing="0" cellpadding="3"><thead><tr>{head}</tr></thead>']
    for row in table.rows:
        if row.heading:
            lines.append(_heading_row(_text(row.cells[0].text), len(numeric)))
        else:
            lines.append(f"<tr>{''.join(map(_clipboard_cell, row.cells, numeric))}</tr>")
    lines += ["</table>", *(f"<p>{_text(note)}</p>" for note in table.notes)]
    return _page(table.title, _TABLE_STYLES, "\n".join(lines))


def report_html(report: Report, pictures: Sequence[bytes]) -> str:
    """`pictures` are the figures as PNG."""
    body = "\n".join(_elements(report, iter(pictures))).replace("</ul>\n<ul>", "\n")
    return _page(report.title, _TABLE_STYLES + _PAGE_STYLES, body)


def _elements(report: Report, pictures: Iterator[bytes]) -> Iterator[str]:
    yield f"<h1>{_shown(report.title)}</h1>"
    for line in filter(None, (report.author, report.subtitle)):
        yield f'<p class="byline">{_shown(line)}</p>'
    if report.contents:
        yield "<nav><h2>Contents</h2><ul>"
        for number, part in enumerate(report.contents, 1):
            yield f'<li><a href="#part-{number}">{_shown(part.words)}</a></li>'
        yield "</ul></nav>"
    parts = 0
    for block in report.blocks:
        if isinstance(block, Text) and block.style is Style.PART:
            parts += 1
            yield f'<h2 id="part-{parts}">{_shown(block.words)}</h2>'
        elif isinstance(block, Text):
            yield _paragraph(block)
        elif isinstance(block, Equation):
            yield from map(mathml, block.lines)
        elif isinstance(block, Figure):
            yield _figure(block, report.caption(block), next(pictures))
        else:
            yield f'<p class="caption">{_shown(report.caption(block))}</p>'
            yield from _table(block.for_a_page)


def _paragraph(text: Text) -> str:
    if text.style is Style.CODE:
        return "<pre>" + "\n".join(map(_text, text.words.splitlines())) + "</pre>"
    words = _dates_kept(unbroken(text.words))
    if text.style is Style.HEADING:
        return f"<h3>{words}</h3>"
    if text.style is Style.BULLET:
        return f"<ul><li>{words}</li></ul>"
    return f'<p class="{text.style}">{words}</p>'


def _figure(figure: Figure, caption: str, picture: bytes) -> str:
    source = "data:image/png;base64," + base64.b64encode(picture).decode()
    note = _paragraph(Text(figure.caption, Style.NOTE)) if figure.caption else ""
    return (
        f'<figure><figcaption class="caption">{_shown(caption)}</figcaption>'
        f'<img src="{source}" alt="{_text(figure.title)}">{note}</figure>'
    )


def _table(table: Table) -> Iterator[str]:
    columns = columns_of(table)
    for part in table_parts(table, columns):
        yield from _table_part(table, columns, part)
    if table.notes:
        yield _paragraph(Text(" ".join(table.notes), Style.NOTE))


def _table_part(table: Table, columns: list[ColumnFormat], part: TablePart) -> Iterator[str]:
    def element(tag: str, index: int, text: str, cell: Cell) -> str:
        looks = {
            "right": columns[index].is_to_the_right,
            "number": cell.value is not None,
            "quiet": cell.is_quiet,
            "marked": cell.is_marked,
        }
        classes = " ".join(look for look, applies in looks.items() if applies)
        return f'<{tag} class="{classes}">{_dates_kept(text)}</{tag}>'

    head = "".join(element("th", index, unbroken(table.columns[index]), Cell("")) for index in part)
    yield f"<table><thead><tr>{head}</tr></thead>"
    for row in table.rows:
        if row.heading:
            yield _heading_row(_shown(row.cells[0].text), len(part))
        else:
            texts = row_texts(row, columns)
            cells = (element("td", index, texts[index], row.cells[index]) for index in part)
            yield f"<tr>{''.join(cells)}</tr>"
    yield "</table>"
