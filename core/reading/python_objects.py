"""A series from a Python object."""

from __future__ import annotations

from typing import Any

import numpy as np

from core.arrays import Times
from core.data.periods import Frequency, period_label
from core.data.series import Series
from core.errors import InputError
from core.jobs import Job
from core.reading.cells.date_forms import Grain
from core.reading.cells.dates import parse_dates
from core.reading.cells.frequency import infer_frequency, stamped


def series_from(data: Any) -> Series:
    """An index of dates or periods gives the times. NaN is a missing value, as in a file."""
    if isinstance(data, Series):
        return data
    import pandas as pd

    try:
        column = data if isinstance(data, pd.Series) else pd.Series(data)
        if column.dtype.kind in "cmM":
            raise TypeError
        values = column.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(
            "The data must be one column of numbers; pass a Series or a list."
        ) from None
    present = np.flatnonzero(~np.isnan(values))
    if not len(present):
        raise InputError("The data hold no values; pass at least 30.")
    name = "Series" if column.name is None else str(column.name)
    times = _times(column.index)
    if times is None:
        return Series(name, values[present], present + 1, Frequency.UNDATED)
    if np.isnat(times[present]).any():
        raise InputError("A value has no date in the index; drop it, or give it one.")
    frequency = infer_frequency(times[present], Grain.DAY)
    order = present[np.argsort(times[present], kind="stable")]
    times = stamped(times[order], frequency)
    if len(again := times[1:][times[1:] == times[:-1]]):
        raise InputError(
            f"The index has {period_label(again[0], frequency)} twice; keep one of them."
        )
    return Series(name, values[order], times, frequency)


def _times(index: Any) -> Times | None:
    import pandas as pd

    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return index.tz_localize(None).to_numpy().astype("datetime64[s]")
    if index.inferred_type in ("date", "string"):
        dates = parse_dates([str(label) for label in index], None, Job())
        if dates.rivals:
            raise InputError("The index’s order of day and month is unclear; use pd.to_datetime.")
        return dates.times if dates.valid.all() else None
    return None
