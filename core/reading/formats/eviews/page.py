"""A page of a workfile, whichever way it was stored, as a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Floats, Times
from core.errors import InputError
from core.jobs import Job
from core.reading.dataset import quoted_names
from core.reading.formats.file import Tables, guarded
from core.reading.formats.statistical import sheet_of
from core.reading.sheet import Sheet, text

KIND = "EViews workfile"
# Every page has this series, for the residuals of whatever was last estimated.
RESIDUALS = "RESID"
REMEDY = "in EViews, use File > Save As to make an Excel or text file, and open that"


def page_tables(pages: Iterable[tuple[str, Callable[[], Sheet]]]) -> Tables:
    tables: Tables = {}
    for number, (name, read) in enumerate(pages, 1):
        name = name or f"Page {number}"
        tables[f"{name} ({number})" if name in tables else name] = guarded(KIND, read)
    return tables


def page_sheet(
    series: dict[str, Floats],
    times: Times | None,
    skipped: Sequence[str],
    job: Job,
    units: Floats | None = None,
) -> Sheet:
    """Times in months or years keep that frequency. `units` are those of a panel."""
    unread = f"Compressed or of an unknown kind, and not read: {quoted_names(skipped)}"
    if not series:
        raise InputError(
            f"{unread}; {REMEDY}." if skipped else "The page holds no series; choose another."
        )
    keys: dict[str, Iterable[object]] = {}
    if times is not None:
        keys["date"] = (label.removesuffix("T00:00:00") for label in times.astype(str).tolist())
    if units is not None:
        keys["entity"] = (f"Unit {text(unit)}" for unit in np.asarray(units).tolist())
    rows = zip(*keys.values(), *(values.tolist() for values in series.values()), strict=True)
    sheet = sheet_of(KIND, [*keys, *series], rows, job)
    return replace(sheet, notes=(f"{unread}.",) * bool(skipped))
