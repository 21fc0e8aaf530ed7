"""A series from a Python object. Its index is read, refused or remarked on, never passed over."""

from __future__ import annotations

import datetime
from typing import Any

import numpy as np

from core.arrays import Ints, Times
from core.data.periods import Frequency, period_label, stamped
from core.data.series import Series
from core.errors import InputError
from core.jobs import Job
from core.reading.cells.date_forms import Grain
from core.reading.cells.dates import Dates, parse_dates
from core.reading.cells.frequency import infer_frequency
from core.reading.cells.numeric_dates import numeric_dates
from core.reading.sheet import quoted, text

# Outside these, whole numbers are more likely to be row numbers, unless the index has a name.
_LIKELY_YEARS = (1_600, 2_100)
_NOT_DATES = "The index holds no dates, so the values are taken in their order, as evenly spaced."

# The times that an index gives, and what the user should know about them.
Axis = tuple[Times, tuple[str, ...]]


def series_from(data: Any) -> Series:
    """NaN is a missing value, as in a file."""
    if isinstance(data, Series):
        return data
    index: Any
    if type(data) is np.ndarray and data.ndim == 1 and data.dtype == float:
        # It has no index, and pandas takes longer to say so than a short fit takes.
        values, label, index = data, None, None
    else:
        column = _column(data)
        values, label, index = column.to_numpy(), column.name, column.index
    present = np.flatnonzero(~np.isnan(values))
    if not len(present):
        raise InputError("The data hold no values; pass at least 30.")
    name = "Series" if label is None else str(label)
    times, notes = (None, ()) if index is None else _axis(index, present)
    if times is None:
        return Series(name, values[present], present + 1, Frequency.UNDATED, notes=notes)
    if np.isnat(times).any():
        stray = quoted(str(index[present[np.isnat(times).argmax()]]))
        raise InputError(f"The index has {stray} among its dates; drop that value, or date it.")
    frequency, order = infer_frequency(times, Grain.DAY), np.argsort(times, kind="stable")
    times = stamped(times[order], frequency)
    if len(again := times[1:][times[1:] == times[:-1]]):
        raise InputError(
            f"The index has {period_label(again[0], frequency)} twice; keep one of them, or "
            "pass one unit of a panel at a time."
        )
    return Series(name, values[present[order]], times, frequency, notes=notes)


def _column(data: Any) -> Any:
    import pandas as pd

    if isinstance(data, pd.DataFrame) and data.shape[1] == 1:
        data = data.iloc[:, 0]
    elif isinstance(data, np.ndarray) and data.shape[1:] == (1,):
        data = data[:, 0]
    try:
        column = data if isinstance(data, pd.Series) else pd.Series(data)
        if column.dtype.kind in "cmM":
            raise TypeError
        return pd.Series(column.to_numpy(float, na_value=np.nan), column.index, name=column.name)
    except (TypeError, ValueError):
        raise InputError(
            "The data must be one column of numbers; pass a Series or a list."
        ) from None


def _axis(index: Any, present: Ints) -> Axis | tuple[None, tuple[str, ...]]:
    """For the values at the positions `present`."""
    import pandas as pd

    if index.nlevels > 1:
        return _from_levels(index, present)
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return index[present].tz_localize(None).to_numpy().astype("datetime64[s]"), ()
    if isinstance(index, pd.RangeIndex) and (index.start, index.step) == (0, 1):
        return None, ()
    if index.dtype.kind in "iufm":
        steps = np.diff(index.to_numpy())
        is_plain = np.all(steps == steps[:1]) and index.is_monotonic_increasing and index.is_unique
        return _from_numbers(index[present]) or (None, () if is_plain else (_NOT_DATES,))
    labels = index[present].tolist()
    if any(isinstance(label, pd.Period | datetime.date | np.datetime64) for label in labels):
        return np.array(list(map(_moment, labels)), "datetime64[s]"), ()
    if pd.api.types.infer_dtype(labels) in ("integer", "floating", "mixed-integer-float"):
        return _axis(pd.Index(pd.to_numeric(index.tolist()), name=index.name), present)
    return _from_text([str(label).strip() for label in labels]) or (None, (_NOT_DATES,))


def _moment(label: Any) -> np.datetime64:
    import pandas as pd

    if isinstance(label, pd.Period):
        label = label.start_time
    if not isinstance(label, datetime.date | np.datetime64) or pd.isna(label):
        return np.datetime64("NaT")
    return pd.Timestamp(label).tz_localize(None).to_datetime64()


def _from_numbers(index: Any) -> Axis | None:
    """Years, fractions of years, or dates written like 199001 and 19900131."""
    low, high, name = index.min(), index.max(), str(index.name).lower()
    if index.dtype.kind == "m" or not low >= 1_000:
        return None
    numbers, positions = np.unique(index.to_numpy(float, na_value=np.nan), return_inverse=True)
    cells = list(map(text, numbers.tolist()))
    if low >= 100_000:
        dates = parse_dates(cells, None, Job())
        found = _usable(dates) if dates.valid.all() and not dates.rivals else None
    elif "year" in name or "date" in name or _LIKELY_YEARS[0] <= low <= high <= _LIKELY_YEARS[1]:
        found = _usable(numeric_dates(cells, called_date=False, called_time=False))
    else:
        return None
    return found and (found[0][positions], found[1])


def _from_text(cells: list[str]) -> Axis | None:
    dates = parse_dates(cells, None, Job())
    if dates.rivals:
        raise InputError("The index’s order of day and month is unclear; use pd.to_datetime.")
    return _usable(dates)


def _usable(dates: Dates | None) -> Axis | None:
    """Where most labels are dates, the rest are mistakes."""
    if dates is None or dates.valid.mean() <= 0.5:
        return None
    return np.where(dates.valid, dates.times, np.datetime64("NaT")), dates.notes


def _from_levels(index: Any, present: Ints) -> Axis | tuple[None, tuple[str, ...]]:
    """A MultiIndex is one series if only one level varies, or if two are a year and its part."""
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    varying = [level for level in levels if level.nunique(dropna=False) > 1] or levels[:1]
    if len(varying) == 1:
        return _axis(varying[0], present)
    years, parts, *more = varying
    for part, count in (("quarter", 4), ("month", 12)):
        # Grouping by the year and month of one index gives both levels its name.
        is_named = part.startswith(str(parts.name).lower()) or parts.name == years.name
        if is_named and not more and set(parts) == set(range(1, count + 1)):
            cells = [f"{y}{part[0].upper()}{int(p)}" for y, p in zip(years, parts, strict=True)]
            if found := _from_text([cells[t] for t in present]):
                note = f"The two levels of the index were read as a year and its {part}."
                return found[0], (note,) * (parts.name == years.name)
    raise InputError(
        "The index has several levels that vary, as a panel’s does; pass one unit at a time, "
        "such as data.xs(unit), or give the series a single index of dates."
    )
