"""Dates and times of day whose digits run together: 190502, 31122019, 0830."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.data.periods import Frequency
from core.jobs import Job
from core.reading.cells.dates import Dates, parse_dates
from core.reading.cells.frequency import disorder, infer_frequency
from core.reading.sheet import spread

_PACKED = re.compile(r"[0-9]{3,8}")


def packed_dates(cells: Sequence[str], order: str | None, job: Job) -> Iterator[Dates]:
    """Each reading that keeps to a calendar. A spreadsheet drops any leading zeros."""
    probe = [cell for at in spread(len(cells), 200) if _PACKED.fullmatch(cell := cells[at])]
    width = 2 * -(-max(map(len, probe), default=0) // 2)
    if width < 6 or len(probe) < 8:
        return

    def parted(own: Sequence[str]) -> list[str]:
        digits = (cell.zfill(width) if _PACKED.fullmatch(cell) else "" for cell in own)
        return [cell and f"{cell[:2]}/{cell[2:4]}/{cell[4:]}" for cell in digits]

    if parse_dates(parted(probe), order, job).valid.mean() < 0.9:
        return
    dates = parse_dates(parted(cells), order, job)
    times, grain = dates.main
    if infer_frequency(times, grain) is not Frequency.IRREGULAR:
        gaps, turns = disorder(times, grain)
        if gaps + turns <= len(times) / 10:
            yield replace(dates, notes=(*dates.notes, "The dates are digits without separators."))


def packed_clock(cells: Sequence[str]) -> list[str] | None:
    """As 08:30:00, if nearly all that are whole numbers are times of day."""
    numbers = [cell for cell in cells if cell.isascii() and cell.isdigit()]
    width = 2 * -(-max(map(len, numbers), default=0) // 2)
    if width not in (4, 6):
        return None

    def clock(cell: str) -> str:
        found = re.fullmatch(r"([01][0-9]|2[0-4])([0-5][0-9])([0-5][0-9])?", cell.zfill(width))
        return ":".join(filter(None, found.groups())) if cell and found else ""

    clocks = list(map(clock, cells))
    return clocks if sum(map(bool, clocks)) >= 0.98 * len(numbers) else None
