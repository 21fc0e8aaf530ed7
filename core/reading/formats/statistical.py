"""The data files of Stata, SPSS and gretl."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from xml.etree import ElementTree

import numpy as np

from core.arrays import Floats, Ints, Times
from core.errors import InputError
from core.jobs import Job
from core.reading.limits import check_shape
from core.reading.sheet import Cell, Sheet, as_cell, gather

_WEEKDAYS = {5: "1111100", 6: "1111110", 7: "1111111"}
# In bytes, at most: all but the observations, and one value.
_GRETL_PREAMBLE, _GRETL_VALUE = 5_000_000, 32
_STATA_DATE = re.compile(r"%-?(?:t([cCdwmqhy])|d)")
_STATA_EPOCH, _SPSS_EPOCH = np.datetime64("1960"), np.datetime64("1582-10-14", "s")
# The months that start just after one.
_LEAP_JANUARIES = (*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)
_LEAP_JULYS = (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)
_LEAP_SECONDS = np.array(
    sorted([*map("{}-01".format, _LEAP_JANUARIES), *map("{}-07".format, _LEAP_JULYS)]),
    "datetime64[s]",
)


def sheet_of(kind: str, names: Sequence[str], rows: Iterable[Iterable[object]], job: Job) -> Sheet:
    body = (list(map(as_cell, row)) for row in rows)
    header: list[Cell] = list(map(str, names))
    return Sheet(gather(chain([header], body), 0, job)[0], kind)


def read_stata(content: bytes, job: Job) -> Sheet:
    import pandas as pd
    import pyreadstat

    _, about = pyreadstat.read_dta(io.BytesIO(content), metadataonly=True, output_format="dict")
    check_shape(about.number_rows or 0, about.number_columns)
    with warnings.catch_warnings(action="ignore"):
        frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False, convert_dates=False)
    for name, form in zip(frame.columns, about.original_variable_types.values(), strict=True):
        if frame[name].dtype.kind in "if" and (found := _STATA_DATE.match(form or "")):
            frame[name] = _stata_dates(frame[name].to_numpy(float), found[1] or "d")
    # Through its shortest text, a single-precision 0.1 stays 0.1 and not 0.10000000149.
    for name in frame.select_dtypes("float32"):
        frame[name] = frame[name].to_numpy().astype(str).astype(float)
    return sheet_of("Stata file", frame.columns, frame.itertuples(index=False, name=None), job)


def _labels(counts: Floats, time: Callable[[Ints], Times]) -> list[str]:
    is_known = np.abs(counts) < 1e15
    times = time(np.floor(np.where(is_known, counts, 0)).astype(np.int64)).astype(str)
    return [
        label.removesuffix("T00:00:00") if known else ""
        for label, known in zip(times.tolist(), is_known.tolist(), strict=True)
    ]


def _stata_dates(counts: Floats, unit: str) -> list[str]:
    """Stata counts from the start of 1960, and gives every year 52 weeks."""

    def time(count: Ints) -> Times:
        if unit in "cC":
            times = _STATA_EPOCH.astype("datetime64[s]") + (count + 500) // 1000
            # With a capital, the count includes leap seconds.
            leaps = _LEAP_SECONDS + np.arange(len(_LEAP_SECONDS))
            return times - (unit == "C") * leaps.searchsorted(times)
        if unit == "w":
            return (_STATA_EPOCH + count // 52).astype("datetime64[D]") + 7 * (count % 52)
        if unit == "d":
            return _STATA_EPOCH.astype("datetime64[D]") + count
        months = {"m": count, "q": 3 * count, "h": 6 * count, "y": 12 * (count - 1960)}[unit]
        return (_STATA_EPOCH.astype("datetime64[M]") + months).astype("datetime64[D]")

    return _labels(counts, time)


def read_spss(content: bytes, job: Job) -> Sheet:
    import pyreadstat

    _, about = pyreadstat.read_sav(io.BytesIO(content), metadataonly=True, output_format="dict")
    check_shape(about.number_rows or 0, about.number_columns)
    columns, _ = pyreadstat.read_sav(io.BytesIO(content), output_format="dict")
    for name, form in about.original_variable_types.items():
        if re.match("QYR|MOYR|WKYR", form or "") and not any(map(_is_date, columns[name])):
            seconds = np.array(list(columns[name]), float)
            columns[name] = _labels(seconds, lambda count: _SPSS_EPOCH + count)
    return sheet_of("SPSS file", list(columns), zip(*columns.values(), strict=True), job)


def _is_date(value: object) -> bool:
    return hasattr(value, "year")


def read_gretl(content: bytes, job: Job) -> Sheet:
    # Before any of it is parsed.
    count, columns = content.count(b"<obs"), content.count(b"<variable ")
    check_shape(count, columns)
    if len(content) > _GRETL_PREAMBLE + count * (columns + 2) * _GRETL_VALUE or (
        content.count(b"<") > _GRETL_PREAMBLE / 20 + 2 * count
    ):
        raise InputError("The file is far longer than its values need; save it again from gretl.")
    if b"<!ENTITY" in content:
        raise InputError("The file defines XML entities, as gretl’s never do; save it from gretl.")
    names, labels, rows = [], [], []
    for _, root in ElementTree.iterparse(io.BytesIO(content.lstrip())):
        if root.tag == "variable":
            names.append(root.attrib["name"])
        elif root.tag == "obs":
            job.check()
            labels.append(root.get("label", ""))
            rows.append([_gretl_value(word) for word in (root.text or "").split(None, columns)])
            root.clear()
    if any(len(row) != len(names) for row in rows):
        raise ValueError("an observation does not have a value for each variable")
    keys = _gretl_keys(root, labels)
    body = ([*(key[index] for key in keys.values()), *row] for index, row in enumerate(rows))
    return sheet_of("gretl file", [*keys, *names], body, job)


def _gretl_value(word: str) -> Cell:
    return "" if word == "NA" else float(word.replace(",", "."))


def _gretl_keys(root: ElementTree.Element, labels: list[str]) -> dict[str, list[str]]:
    """The columns that say when, and for whom, each observation was made."""
    start, count, kind = root.get("startobs", "1"), len(labels), root.get("type", "")
    frequency = int(root.get("frequency", "1").removeprefix("special:"))
    if kind.startswith("stacked"):
        raise InputError("The file is a gretl panel; in gretl, export one unit’s rows as CSV.")
    if all(labels):
        return {"date" if kind == "time-series" else "label": labels}
    if re.fullmatch(r"[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}", start):
        first, steps = np.datetime64(start.replace("/", "-")), np.arange(count)
        if frequency == 52:
            return {"date": (first + 7 * steps).astype(str).tolist()}
        if frequency in _WEEKDAYS:
            days = np.busday_offset(first, steps, "forward", _WEEKDAYS[frequency])
            return {"date": days.astype(str).tolist()}
    found = re.fullmatch(r"([0-9]{4})(?:[:.]([0-9]{1,2}))?", start)
    if found and frequency in (1, 4, 12) and kind != "cross-section":
        offset = frequency * int(found[1]) + int(found[2] or 1) - 1
        form = {1: "{0}", 4: "{0}Q{1}", 12: "{0}M{1:02d}"}[frequency]
        periods = (divmod(offset + step, frequency) for step in range(count))
        return {"date": [form.format(year, part + 1) for year, part in periods]}
    return {}
