"""Excel and OpenDocument workbooks."""

from __future__ import annotations

import io
import re
import zipfile
from functools import partial
from itertools import chain

from core.errors import InputError
from core.jobs import Job
from core.reading.formats.file import LOCKED, File, Tables, damage, guarded
from core.reading.limits import check_shape
from core.reading.sheet import Sheet, as_cell, gather

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})([0-9]{1,9})"[^>/]*>')
_CHUNK = 500_000


def check_extent(archive: zipfile.ZipFile, job: Job) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell could exhaust the memory.

    Reading every part also proves that the archive is no larger than it claims.
    """
    for member in archive.infolist():
        rows = columns = 0
        with archive.open(member) as part:
            while chunk := part.read(_CHUNK):
                job.check()
                if found := _FILLED_CELL.findall(chunk):
                    letters = max({column for column, _ in found}, key=lambda c: (len(c), c))
                    number = sum((c - 64) * 26**i for i, c in enumerate(reversed(letters)))
                    rows, columns = max(rows, int(found[-1][1])), max(columns, number)
        check_shape(rows, columns)


def open_old_excel(file: File) -> Tables:
    if "EncryptedPackage".encode("utf-16-le") in file.content:
        raise InputError(LOCKED)
    return open_workbook(file, "Excel workbook")


def open_workbook(file: File, kind: str) -> Tables:
    with damage(kind):
        return _sheets(file.content, kind, file.job)


def _sheets(content: bytes, kind: str, job: Job) -> Tables:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def read(name: str) -> Sheet:
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None or sheet.end is None:
            return Sheet(gather([], 0, job)[0], kind)
        check_shape(sheet.end[0] + 1, sheet.end[1] + 1)
        # Rows start at the top of the sheet, but columns only at the first that is used.
        margin = [""] * sheet.start[1]
        rows = (list(chain(margin, map(as_cell, row))) for row in sheet.iter_rows())
        return Sheet(gather(rows, sheet.end[0] + 1, job)[0], kind)

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if not sheets:
        raise InputError("The workbook has no worksheet; open one that holds the data.")
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return {sheet.name: guarded(kind, partial(read, sheet.name)) for sheet in sheets}
