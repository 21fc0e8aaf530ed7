"""Tables as plain text, for the terminal."""

from __future__ import annotations

import textwrap

from core.document.table import Table
from core.text import NO_BREAK_SPACE, unbroken

_WIDTH = 100


def paragraph(text: str, bullet: str = "") -> str:
    lines = textwrap.fill(
        unbroken(text),
        _WIDTH,
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace(NO_BREAK_SPACE, " ")


def table_text(table: Table) -> str:
    table = table.for_a_page
    columns = range(len(table.columns))
    numeric = [table.is_numeric(column) for column in columns]
    indent = "  " if any(row.heading for row in table.rows) else ""
    # Stars hang in a margin of their own, so that the digits line up.
    rows = [row.cells for row in table.rows if not row.heading]
    margins = [1 + max([1, *(cells[column].stars for cells in rows)]) for column in columns]

    def with_margin(column: int, text: str, stars: int = 0) -> str:
        margin = f" {'*' * stars}".ljust(margins[column])
        return text + (margin if numeric[column] else margin.rstrip())

    body = [[with_margin(i, c.text, c.stars) for i, c in enumerate(cells)] for cells in rows]
    header = [with_margin(i, name) for i, name in enumerate(table.columns)]
    widths = [max(len(cells[column]) for cells in (header, *body)) for column in columns]

    def line(cells: list[str]) -> str:
        padded = (
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(cells, widths, numeric, strict=True)
        )
        return (indent + "  ".join(padded)).rstrip()

    remaining = iter(body)
    lines = [row.cells[0].text if row.heading else line(next(remaining)) for row in table.rows]
    return "\n".join([line(header), *lines, *map(paragraph, table.notes)])
