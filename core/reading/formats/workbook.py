"""Excel and OpenDocument workbooks."""

from __future__ import annotations

import io
from collections.abc import Mapping
from functools import partial
from itertools import chain

from core.errors import InputError
from core.reading.formats.delimited import split_if_lines
from core.reading.formats.file import LOCKED, File, Tables, damage, guarded
from core.reading.limits import check_shape
from core.reading.sheet import Sheet, as_cell, gather

Remarks = Mapping[str, str | InputError]


def open_old_excel(file: File) -> Tables:
    if "EncryptedPackage".encode("utf-16-le") in file.content:
        raise InputError(LOCKED)
    return open_workbook(file, "Excel workbook", {})


def open_workbook(file: File, kind: str, remarks: Remarks) -> Tables:
    with damage(kind):
        return _sheets(file, kind, remarks)


def _sheets(file: File, kind: str, remarks: Remarks) -> Tables:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, job = CalamineWorkbook.from_filelike(io.BytesIO(file.content)), file.job

    def read(name: str) -> Sheet:
        if isinstance(remark := remarks.get(name), InputError):
            raise remark
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None or sheet.end is None:
            return Sheet(gather([], 0, job)[0], kind)
        check_shape(sheet.end[0] + 1, sheet.end[1] + 1)
        # Rows start at the top of the sheet, but columns only at the first that is used.
        margin = [""] * sheet.start[1]
        rows = (list(chain(margin, map(as_cell, row))) for row in sheet.iter_rows())
        found = Sheet(
            gather(rows, sheet.end[0] + 1, job)[0], kind, notes=(remark,) if remark else ()
        )
        return split_if_lines(found, file.options, job)

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if not sheets:
        raise InputError("The workbook has no worksheet; open one that holds the data.")
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return {sheet.name: guarded(kind, partial(read, sheet.name)) for sheet in sheets}
