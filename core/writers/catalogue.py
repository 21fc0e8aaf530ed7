"""Every format of a table or a report, by its suffix. Dialogs and `--report` read these."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from core.document.report import Report
from core.document.table import Table
from core.errors import InputError
from core.saving import write_atomically
from core.text import listed
from core.writers.html import report_html
from core.writers.latex import table_latex
from core.writers.spreadsheets import table_csv, table_xlsx

Writer = TypeVar("Writer")
Content = TypeVar("Content")


@dataclass(frozen=True)
class Format(Generic[Writer]):
    label: str
    write: Writer
    # What every such file starts with, for the self-test.
    signature: bytes
    # Made to be read on a page, so not offered for a whole series.
    is_typeset: bool = False


class DrawnReport(NamedTuple):
    """A report with what only Qt can supply: its figures as PNG, and its PDF."""

    report: Report
    pictures: Callable[[], Sequence[bytes]]
    pdf: Callable[[], bytes]


def _docx(drawn: DrawnReport) -> bytes:
    from core.writers.word import report_docx  # Deferred: python-docx is slow to import.

    return report_docx(drawn.report, drawn.pictures())


REPORT_FORMATS: dict[str, Format[Callable[[DrawnReport], bytes]]] = {
    ".pdf": Format("PDF", lambda drawn: drawn.pdf(), b"%PDF"),
    ".docx": Format("Word", _docx, b"PK"),
    ".html": Format(
        "HTML", lambda drawn: report_html(drawn.report, drawn.pictures()).encode(), b"<!DOCTYPE"
    ),
}
TABLE_FORMATS: dict[str, Format[Callable[[Table], bytes]]] = {
    ".xlsx": Format("Excel", table_xlsx, b"PK"),
    ".csv": Format("CSV", table_csv, b"\xef\xbb\xbf"),
    ".tex": Format("LaTeX", lambda table: table_latex(table).encode(), b"%", is_typeset=True),
}


def format_of(path: Path, formats: Mapping[str, Format[Writer]]) -> Format[Writer]:
    if path.suffix.lower() not in formats:
        raise InputError(f"“{path.name}” names no known format; end it in {', '.join(formats)}.")
    return formats[path.suffix.lower()]


def save(
    content: Content, path: Path, formats: Mapping[str, Format[Callable[[Content], bytes]]]
) -> None:
    write_atomically(path, format_of(path, formats).write(content))


def offered(formats: Mapping[str, Format[Any]]) -> str:
    """For a tooltip: “As PDF, Word or HTML”."""
    return "As " + listed((own.label for own in formats.values()), "or")
