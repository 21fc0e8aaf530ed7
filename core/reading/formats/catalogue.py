"""Recognising a file by its content, and unpacking it into tables."""

from __future__ import annotations

import gzip
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from core.errors import Cancelled, InputError
from core.jobs import Job
from core.reading.dataset import ReadOptions
from core.reading.formats import delimited, markup, statistical, workbook
from core.reading.formats.encoding import decode
from core.reading.limits import MOST_BYTES, check_bytes
from core.reading.sheet import Sheet

# The tables of a file by name, the likeliest first. Each is read only when it is called.
Tables = dict[str, Callable[[], Sheet]]

_ZIP, _GZIP, _OLE = b"PK", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_OLD_STATA = re.compile(rb"[\x66-\x73][\x01\x02]\x01[\x00-\x01]")
_DEEPEST_NESTING = 3
_MOST_MEMBERS = 1_000
_ABOUT_THE_DATA = re.compile(r"meta|read.?me|licen[cs]e|caract|notes|citation", re.IGNORECASE)
_LOCKED = "The file is protected by a password; open it elsewhere and save a copy without one."


def tables_of(name: str, content: bytes, options: ReadOptions, job: Job, depth: int = 0) -> Tables:
    check_bytes(len(content))
    if depth > _DEEPEST_NESTING:
        raise InputError("The file is an archive within archives; unpack it and open the data.")
    if not content.strip():
        raise InputError("The file is empty; download or save it again.")
    if name.lower().endswith((".wf1", ".wf2")) or content.startswith(
        (b"New MicroTSP", b"EViews F")
    ):
        raise InputError(
            "This is an EViews workfile, which only EViews can read; there, use File > Save As, "
            "choose an Excel or text file, and open that."
        )
    if content.startswith(_GZIP):
        with _damage("gzip archive"), gzip.GzipFile(fileobj=io.BytesIO(content)) as packed:
            unpacked = packed.read(MOST_BYTES + 1)
        return tables_of(name.removesuffix(".gz"), unpacked, options, job, depth + 1)
    if content.startswith((_ZIP + b"\x03\x04", _ZIP + b"\x05\x06")):
        return _zip_tables(content, options, job, depth)
    if content.startswith(_OLE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(_LOCKED)
        return _workbook_tables(content, "Excel workbook", job)
    if content.startswith(b"<stata_dta>") or _OLD_STATA.match(content):
        return {"": _guarded("Stata file", partial(statistical.read_stata, content, job))}
    if content.startswith((b"$FL2", b"$FL3")):
        return {"": _guarded("SPSS file", partial(statistical.read_spss, content, job))}
    if content.lstrip(b"\xef\xbb\xbf \r\n")[:1] == b"<" and b"<gretldata" in content[:2_000]:
        return {"": _guarded("gretl file", partial(statistical.read_gretl, content, job))}
    decoded = decode(content, options.encoding)
    if markup.is_markup(decoded.text):
        return {"": partial(markup.read_markup, decoded, job)}
    return {"": partial(delimited.read_delimited, decoded, options, job)}


@contextmanager
def _damage(kind: str) -> Iterator[None]:
    """Parsers fail on damaged bytes in any way they like, a panic of Rust code included."""
    try:
        yield
    except (InputError, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:
        if type(error).__name__ == "PasswordError":
            raise InputError(_LOCKED) from error
        raise InputError(
            f"The file is a damaged or incomplete {kind}; download or save it again."
        ) from error


def _guarded(kind: str, read: Callable[[], Sheet]) -> Callable[[], Sheet]:
    def guarded() -> Sheet:
        with _damage(kind):
            return read()

    return guarded


def _workbook_tables(content: bytes, kind: str, job: Job) -> Tables:
    with _damage(kind):
        sheets = workbook.sheets_of(content, kind, job)
    return {name: _guarded(kind, read) for name, read in sheets.items()}


def _zip_tables(content: bytes, options: ReadOptions, job: Job, depth: int) -> Tables:
    with _damage("workbook or zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        members, names = archive.infolist(), set(archive.namelist())
        check_bytes(sum(member.file_size for member in members))
        if any(member.flag_bits & 1 for member in members) or "encrypted-package" in names:
            raise InputError(_LOCKED)
        if names & _WORKBOOK_PARTS:
            if "content.xml" in names and b"encryption-data" in archive.read(
                "META-INF/manifest.xml"
            ):
                raise InputError(_LOCKED)
            workbook.check_extent(archive, job)
            kind = "OpenDocument spreadsheet" if "content.xml" in names else "Excel workbook"
            return _workbook_tables(content, kind, job)
    if "[Content_Types].xml" in names:
        raise InputError("This is a document, not a workbook; copy its table and paste it here.")
    files = [m for m in members if m.file_size and not re.search(r"(^|/)(\.|__MACOSX)", m.filename)]
    if len(files) > _MOST_MEMBERS:
        raise InputError(f"The archive holds over {_MOST_MEMBERS:,} files; unpack it and open one.")
    files.sort(
        key=lambda m: (bool(_ABOUT_THE_DATA.search(m.filename.split("/")[-1])), -m.file_size)
    )
    return _member_tables(archive, files, options, job, depth)


def _member_tables(
    archive: zipfile.ZipFile,
    files: list[zipfile.ZipInfo],
    options: ReadOptions,
    job: Job,
    depth: int,
) -> Tables:
    def inside(member: zipfile.ZipInfo) -> Tables:
        with _damage("zip archive"):
            content = archive.read(member)
        return tables_of(member.filename, content, options, job, depth + 1)

    def first_table(member: zipfile.ZipInfo) -> Sheet:
        return next(iter(inside(member).values()))()

    tables: Tables = {}
    for member in files:
        job.check()
        tables[member.filename] = partial(first_table, member)
        # Only a workbook has to be opened to list its tables.
        if not depth and re.search(r"\.(xls.?|ods)$", member.filename, re.IGNORECASE):
            try:
                sheets = inside(member)
            except InputError:  # It is said again if this member is the one that is read.
                continue
            if len(sheets) > 1:
                del tables[member.filename]
                tables.update({f"{member.filename}/{name}": read for name, read in sheets.items()})
    if not tables:
        raise InputError("The archive holds no files; download it again.")
    return tables
