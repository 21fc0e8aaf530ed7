"""A table as LaTeX that needs only booktabs, and compiles with any engine."""

from __future__ import annotations

import unicodedata
from itertools import groupby

from core.document.table import Cell, Row, Table

# A float cannot run over a page, so a longer table is continued in another.
_LINES_PER_PAGE = 42
_CHARACTERS_PER_LINE = 95
_GREEK = ("alpha", "beta", "gamma", "kappa", "nu", "chi", "omega")
_SYMBOLS = {
    **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
    **{symbol: "{" + symbol + "}" for symbol in "[]*"},
    **{symbol: f"${symbol}$" for symbol in "<>|"},
    **{
        symbol: f"\\{name}{{}}"
        for symbol, name in {
            "\\": "textbackslash",
            "^": "textasciicircum",
            "~": "textasciitilde",
            "`": "textasciigrave",
            "…": "dots",
            "†": "dag",
            "£": "pounds",
            "€": "texteuro",
            "ß": "ss",
            "ø": "o",
            "Ø": "O",
            "æ": "ae",
            "œ": "oe",
            "ł": "l",
            "Ł": "L",
            "ı": "i",
        }.items()
    },
    **{
        symbol: f"$\\{name}$"
        for symbol, name in zip(
            "αβγκνχω≤≥×±·→√",
            (*_GREEK, "le", "ge", "times", "pm", "cdot", "to", "surd"),
            strict=True,
        )
    },
    '"': '\\texttt{"}',
    "-": "-{}",
    "²": "$^2$",
    "₂": "$_2$",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "‘": "{`}",
    "’": "'",
    "“": "{``}",
    "”": "''",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def _spelling(character: str) -> str | None:
    if character in _SYMBOLS or (character.isascii() and character.isprintable()):
        return _SYMBOLS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return None if character.isprintable() else " "


def escaped(text: str) -> str:
    """pdfLaTeX has no other scripts, so there they appear as code points."""
    parts = []
    for known, run in groupby(text, key=lambda character: _spelling(character) is not None):
        letters = "".join(run)
        if known:
            parts.append("".join(_spelling(letter) or "" for letter in letters))
        else:
            points = " ".join(f"U+{ord(letter):04X}" for letter in letters)
            parts.append(f"\\ifdefined\\Umathchar {letters}\\else({points})\\fi{{}}")
    return "".join(parts)


def _cell(cell: Cell) -> str:
    if cell.value is None:
        return "\\quad " * cell.text.startswith(" ") + escaped(cell.text.strip())
    number = escaped(cell.text).replace("-{}", "$-$")
    return number + (f"\\rlap{{$^{{{'*' * cell.stars}}}$}}" if cell.stars else "")


def _line(row: Row, wraps: list[bool]) -> str:
    if row.heading:
        words = f"\\emph{{{_cell(row.cells[0])}}}"
        return f"\\addlinespace\\multicolumn{{{len(wraps)}}}{{@{{}}l}}{{{words}}} \\\\"
    cells = ("\\raggedright " * wrap + _cell(c) for c, wrap in zip(row.cells, wraps, strict=True))
    return " & ".join(cells) + (" \\tabularnewline" if wraps[-1] else " \\\\")


def _widths(table: Table) -> list[int]:
    """In characters. The widest columns of text are narrowed until the table fits."""
    body = [row.cells for row in table.rows if not row.heading]
    widths = [
        max(*map(len, name.split() or [""]), *(len(cells[i].text) for cells in body), 1)
        for i, name in enumerate(table.columns)
    ]
    while sum(widths) + 2 * len(widths) > _CHARACTERS_PER_LINE and max(widths) > 10:
        widths[widths.index(max(widths))] -= 1
    return widths


def _heading(name: str, width: int, numeric: bool) -> str:
    if len(name) <= width + 1 or not numeric:
        return escaped(name)
    lines = name.split(", ") if ", " in name else name.split()
    return "\\shortstack[r]{" + "\\\\ ".join(map(escaped, lines)) + "}"


def table_latex(table: Table) -> str:
    table = table.for_a_page
    widths, count = _widths(table), len(table.columns)
    numeric = [table.is_numeric(column) for column in range(count)]
    total = max(_CHARACTERS_PER_LINE, sum(widths) + 2 * count)
    pages: list[list[Row]] = [[]]
    wraps, used = [False] * count, 0
    for row in table.rows:
        lines = (
            [1]
            if row.heading
            else [-(-len(c.text) // w) for c, w in zip(row.cells, widths, strict=True)]
        )
        wraps = wraps if row.heading else [w or n > 1 for w, n in zip(wraps, lines, strict=True)]
        if (used := used + max(lines)) > _LINES_PER_PAGE and pages[-1]:
            pages, used = [*pages, []], max(lines)
        pages[-1].append(row)
    columns = "".join(
        "r" if right else f"p{{{width / total:.2f}\\linewidth}}" if wrap else "l"
        for right, wrap, width in zip(numeric, wraps, widths, strict=True)
    )
    header = " & ".join(map(_heading, table.columns, widths, numeric))
    output = ["% Needs \\usepackage{booktabs}."]
    for number, rows in enumerate(pages):
        output += [
            "\\begin{table}[htbp]",
            f"\\caption{{{escaped(table.title)}{' (continued)' * bool(number)}}}",
            "\\centering\\footnotesize\\setlength{\\tabcolsep}{6pt}\\smallskip",
            # A table a little wider than the text stays centred on it.
            f"\\makebox[\\linewidth]{{\\begin{{tabular}}{{@{{}}{columns}}}",
            "\\toprule",
            f"{header} \\\\",
            "\\midrule",
            *(_line(row, wraps) for row in rows),
            "\\bottomrule",
            "\\end{tabular}}",
            *(f"\\par\\smallskip\\raggedright {escaped(note)}" for note in table.notes),
            "\\end{table}",
            *["\\clearpage"] * (len(pages) > 1),
        ]
    return "\n".join(output) + "\n"
