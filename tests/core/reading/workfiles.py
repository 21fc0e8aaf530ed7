"""EViews workfiles for tests."""

import gzip
import json
import struct
from typing import NamedTuple

import numpy as np

ANNUAL, QUARTERLY, MONTHLY, WEEKLY, FIVE_DAY, SEVEN_DAY, UNDATED = range(7)
_HEADER = 196


def day_number(date):
    return (np.array(date, "datetime64[D]") - np.datetime64("0001-01-01")).astype(float)


class Page(NamedTuple):
    series: dict
    frequency: int = MONTHLY
    start: tuple = (2000, 1, 0)
    last_day: str = "2003-04-30"
    name: str = "Data"
    # 1 if it is dated by a series, and 2 for a panel.
    structure: int = -1
    dates: str = ""
    units: str = ""
    compressed: tuple = ()


def wf1(*pages):
    """Unused bytes hold rubbish, as in real files."""
    file = bytearray()

    def block(content):
        file.extend(content)
        return len(file) - len(content)

    def entry(tag, content):
        return struct.pack("<hI4sI4s", tag, len(content), b"junk", block(content), b"junk")

    for page in pages:
        n = len(next(iter(page.series.values())))
        series = {**page.series, "RESID": np.zeros(n)}
        at = block(b"New MicroTSP Workfile\0".ljust(_HEADER + 26 + 70 * (len(series) + 1), b"\xa5"))
        record = at + _HEADER + 26
        for name, values in series.items():
            data = np.where(np.isnan(values), 1e-37, values).astype("<f8").tobytes()
            pointer = block(struct.pack("<i18s", n, b"junk") + data)
            storage = 60 if name in page.compressed else 11
            struct.pack_into("<hIII", file, record + 4, storage, 8 * n + 22, 8 * n, pointer)
            struct.pack_into(f"<{len(name) + 1}s", file, record + 22, name.encode())
            struct.pack_into("<h", file, record + 62, 44)
            record += 70
        structure = struct.pack("<ddihh", 0, day_number(page.last_day) + 0.99, n, page.structure, 0)
        structure += entry(3, page.dates.encode() + b"\0") + b"junk"
        structure += entry(3, page.units.encode() + b"\0")
        entries = [(5, b""), (3, b"a.wf1\0"), (3, b"[History]\0"), (3, page.name.encode() + b"\0")]
        closing = b"".join(entry(*own) for own in (*entries, (65, b""), (61, structure)))
        struct.pack_into("<I", file, record + 14, block(struct.pack("<ii", 1, 1) + closing))
        struct.pack_into("<I", file, at + 80, at + _HEADER)
        struct.pack_into(
            "<i4xh4xih2xh", file, at + 114, len(series) + 1, page.frequency, *page.start
        )
        struct.pack_into("<iI", file, at + 140, n, 0 if page is pages[-1] else len(file))
    return bytes(file)


def wf2(series, frequency="M", start="2000-01-01", last_day="2003-04-30", dates=None):
    objects = [{"_type": "series_double", "_name": k, "data": list(v)} for k, v in series.items()]
    objects += [{"_type": "index", "_name": "@date", "data": dates}] if dates else []
    page = {
        "page name": "Data",
        "range": len(next(iter(series.values()))),
        "frequency": {"value": frequency, "start": f"{start} 00:00:00"},
        "structure": {"last max": f"{last_day} 23:59:59"},
        "_objects": [*objects, {"_type": "coefficient", "_name": "C", "data": [0.0]}],
    }
    return gzip.compress(json.dumps({"_pages": [page]}).encode(), mtime=0)
