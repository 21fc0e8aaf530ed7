"""A data file in a project: its series as they were read, and its own bytes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from core.data.periods import Frequency
from core.data.series import Series
from core.reading.dataset import Dataset, Source


def dataset_parts(dataset: Dataset) -> dict[str, Any]:
    return {
        # Without its folder, which is nobody else's business.
        "name": dataset.source.name,
        "reading": dataset.options,
        "summary": dataset.summary,
        "notes": dataset.notes,
        "sheets": dataset.sheets,
        "series": dataset.series,
        "lengths": [len(series) for series in dataset.series],
    }


def dataset_members(dataset: Dataset) -> dict[str, bytes]:
    return {
        "values.bin": b"".join(s.values.astype("<f8").tobytes() for s in dataset.series),
        "times.bin": b"".join(s.times.astype("<i8").tobytes() for s in dataset.series),
        "source.bin": dataset.source.content,
    }


def restored_dataset(parts: dict[str, Any], member: Callable[[str], bytes]) -> Dataset:
    lengths = parts["lengths"]
    values = np.frombuffer(member("values.bin"), "<f8").astype(float)
    times = np.frombuffer(member("times.bin"), "<i8").astype(np.int64)
    if min(lengths) < 1 or not sum(lengths) == len(values) == len(times) or np.isnan(values).any():
        raise ValueError("the arrays do not match the series")
    edges, series = np.cumsum(lengths)[:-1], []
    arrays = np.split(values, edges), np.split(times, edges)
    for about, own, when in zip(parts["series"], *arrays, strict=True):
        if np.any(np.diff(when) < 0):
            raise ValueError("the times are out of order")
        axis = when if about["frequency"] is Frequency.UNDATED else when.astype("datetime64[s]")
        series.append(Series(**about, values=own, times=axis))
    source, account = Source(parts["name"], member("source.bin")), parts["summary"]
    return Dataset(
        source, parts["reading"], tuple(series), account, parts["notes"], parts["sheets"]
    )
