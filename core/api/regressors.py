"""Regressors as Python gives them: formulas, series from `read`, pandas objects or arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import Any

from core.data.periods import Frequency
from core.data.series import Series
from core.derived.regressors import Regressor
from core.derived.scope import Scope
from core.errors import InputError
from core.reading.dataset import PASTED, Dataset, ReadOptions, Source
from core.reading.python_objects import series_from

_KEYWORDS = ("mean_regressor", "variance_regressor")


def with_regressors_read(keywords: dict[str, Any], series: Series) -> dict[str, Any]:
    """A formula can name the series itself, and any that `read` gave with it."""
    given = {name: keywords[name] for name in _KEYWORDS if name in keywords}
    if not given:
        return keywords
    dataset = Dataset(Source(PASTED, b""), ReadOptions(), series.siblings or (series,), "", ())

    def regressor(item: Any, number: int) -> Regressor:
        if isinstance(item, str):
            return Regressor(item.strip()).within(Scope([dataset]))
        return Regressor.of(_beside(item, number, series))

    return keywords | {
        name: tuple(regressor(item, number) for number, item in enumerate(_items(value), 1))
        for name, value in given.items()
    }


def _items(value: Any) -> Iterator[Any]:
    """A table has a regressor in each column, and a list of numbers is one."""
    if hasattr(value, "columns"):
        yield from (column for _, column in value.items())
    elif getattr(value, "ndim", 1) == 2:
        yield from value.T
    elif isinstance(value, list | tuple) and not (value and isinstance(value[0], Real)):
        yield from value
    elif value is not None:
        yield value


def _beside(item: Any, number: int, series: Series) -> Series:
    """Values without dates take those of the series."""
    own = series_from(item)
    if getattr(item, "name", None) is None:
        own = replace(own, name=f"Regressor {number}")
    if own.frequency is not Frequency.UNDATED:
        return own
    if series.frequency is Frequency.UNDATED:
        if isinstance(item, Series) or len(item) >= series.times[-1]:
            return own
    elif not isinstance(item, Series) and len(item) == len(series):
        return replace(own, times=series.times[own.times - 1], frequency=series.frequency)
    raise InputError(
        f"“{own.name}” has {len(item):,} values and no dates, so it cannot be matched with the "
        f"{len(series):,} of the series; give it one for each, or an index of dates."
    )
