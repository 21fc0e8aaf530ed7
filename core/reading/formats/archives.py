"""Zip and gzip archives, and the workbooks that are zip archives too."""

from __future__ import annotations

import gzip
import io
import re
import zipfile
from dataclasses import replace
from functools import partial

from core.errors import InputError
from core.reading.formats import workbook
from core.reading.formats.far_cells import screened
from core.reading.formats.file import LOCKED, File, Tables, damage
from core.reading.limits import check_bytes
from core.reading.sheet import Sheet

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MOST_MEMBERS, _CHUNK = 1_000, 1_000_000
_ABOUT_THE_DATA = re.compile(r"meta|read.?me|licen[cs]e|caract|notes|citation", re.IGNORECASE)


def open_gzip(file: File) -> Tables:
    with damage("gzip archive"), gzip.GzipFile(fileobj=io.BytesIO(file.content)) as packed:
        content = io.BytesIO()
        while chunk := packed.read(_CHUNK):
            file.job.check()
            content.write(chunk)
            check_bytes(content.tell())
    return file.unpacked(file.name.removesuffix(".gz"), content.getvalue())


def open_zip(file: File) -> Tables:
    with damage("workbook or zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(file.content))
        members, names = archive.infolist(), set(archive.namelist())
        check_bytes(sum(member.file_size for member in members))
        if any(member.flag_bits & 1 for member in members) or "encrypted-package" in names:
            raise InputError(LOCKED)
        if names & _WORKBOOK_PARTS:
            if "content.xml" in names and b"encryption-data" in archive.read(
                "META-INF/manifest.xml"
            ):
                raise InputError(LOCKED)
            content, remarks = screened(file.content, archive, file.job)
            kind = "OpenDocument spreadsheet" if "content.xml" in names else "Excel workbook"
            return workbook.open_workbook(replace(file, content=content), kind, remarks)
    if "[Content_Types].xml" in names:
        raise InputError("This is a document, not a workbook; copy its table and paste it here.")
    files = [m for m in members if m.file_size and not re.search(r"(^|/)(\.|__MACOSX)", m.filename)]
    if len(files) > _MOST_MEMBERS:
        raise InputError(f"The archive holds over {_MOST_MEMBERS:,} files; unpack it and open one.")
    files.sort(
        key=lambda m: (bool(_ABOUT_THE_DATA.search(m.filename.split("/")[-1])), -m.file_size)
    )
    return _member_tables(file, archive, files)


def _member_tables(file: File, archive: zipfile.ZipFile, files: list[zipfile.ZipInfo]) -> Tables:
    def inside(member: zipfile.ZipInfo) -> Tables:
        with damage("zip archive"):
            content = archive.read(member)
        return file.unpacked(member.filename, content)

    def first_table(member: zipfile.ZipInfo) -> Sheet:
        return next(iter(inside(member).values()))()

    tables: Tables = {}
    for member in files:
        file.job.check()
        tables[member.filename] = partial(first_table, member)
        # Only a workbook has to be opened to list its tables.
        if not file.depth and re.search(r"\.(xls.?|ods)$", member.filename, re.IGNORECASE):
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
