"""Writing a report in the format that its file name asks for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from core.document.report import Report
from core.saving import format_of, write_atomically
from core.writers.html import report_html

# Takes a report and its figures as PNG.
Writer = Callable[[Report, Sequence[bytes]], bytes]

REPORT_FORMATS = {".pdf": "PDF", ".docx": "Word", ".html": "Web page"}


def save_report(report: Report, pictures: Sequence[bytes], path: Path, to_pdf: Writer) -> None:
    """`to_pdf` comes from outside, since it needs Qt."""
    suffix = format_of(path, REPORT_FORMATS)
    if suffix == ".pdf":
        content = to_pdf(report, pictures)
    elif suffix == ".docx":
        from core.writers.word import report_docx

        content = report_docx(report, pictures)
    else:
        content = report_html(report, pictures).encode()
    write_atomically(path, content)
