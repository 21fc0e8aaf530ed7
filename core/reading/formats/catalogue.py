"""Every input format, declared once. The reader, the Open dialog and the welcome page read it."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from core.errors import InputError
from core.jobs import Job
from core.reading.formats import archives, delimited, markup, statistical, workbook
from core.reading.formats.encoding import decode
from core.reading.formats.eviews import wf1, wf2
from core.reading.formats.file import File, Tables, guarded
from core.reading.limits import check_bytes
from core.reading.sheet import Sheet

_DEEPEST_NESTING = 3


class InputFormat(NamedTuple):
    # As users know it, and the suffixes for the Open dialog. Content alone decides how it is read.
    names: tuple[str, ...]
    suffixes: str
    # A pattern for its first bytes.
    start: bytes
    open: Callable[[File], Tables]


def _one_table(
    name: str, suffixes: str, start: bytes, read: Callable[[bytes, Job], Sheet]
) -> InputFormat:
    def tables(file: File) -> Tables:
        return {"": guarded(f"{name} file", partial(read, file.content, file.job))}

    return InputFormat((name,), suffixes, start, tables)


def _open_text(file: File) -> Tables:
    decoded = decode(file.content, file.options.encoding)
    if markup.is_markup(decoded.text):
        return {"": partial(markup.read_markup, decoded, file.job)}
    return {"": partial(delimited.read_delimited, decoded, file.options, file.job)}


# A file is of the last format that matches it, so whatever is nothing else is text.
INPUT_FORMATS = (
    InputFormat(("CSV", "text"), "csv tsv txt dat prn", b"", _open_text),
    InputFormat(("Excel",), "xls", b"\xd0\xcf\x11\xe0", workbook.open_old_excel),
    InputFormat(
        ("Excel", "ODS", "zip"),
        "xlsx xlsm xlsb ods zip",
        b"PK(\x03\x04|\x05\x06)",
        archives.open_zip,
    ),
    InputFormat((), "gz", b"\x1f\x8b", archives.open_gzip),
    _one_table(
        "Stata", "dta", b"<stata_dta>|[f-s][\x01\x02]\x01[\x00\x01]", statistical.read_stata
    ),
    _one_table("SPSS", "sav zsav", rb"\$FL[23]", statistical.read_spss),
    _one_table(
        "gretl", "gdt", rb"[\xef\xbb\xbf \r\n]*(?=<).{0,1990}<gretldata", statistical.read_gretl
    ),
    InputFormat(("EViews",), "wf1", wf1.START, wf1.open_wf1),
    InputFormat(("EViews",), "wf2", wf2.START, wf2.open_wf2),
)


def tables_of(file: File) -> Tables:
    content = file.content
    check_bytes(len(content))
    if file.depth > _DEEPEST_NESTING:
        raise InputError("The file is an archive within archives; unpack it and open the data.")
    if not content or content.isspace():
        raise InputError("The file is empty; download or save it again.")
    matching = [known for known in INPUT_FORMATS if re.match(known.start, content, re.DOTALL)]
    return matching[-1].open(file)
