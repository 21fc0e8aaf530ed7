"""What a regressor must be like on the rows of a sample, and which rows it leaves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from core.arrays import Floats, Mask
from core.data.periods import some_periods
from core.data.series import Series
from core.derived.regressors import Regressor
from core.errors import InputError
from core.findings import AS_WRITTEN, Finding, warning
from core.parts.mean import Explanatory

MOST_REGRESSORS = 24
# A singular value of the normalised regressors below this is collinearity.
_COLLINEAR, _NEARLY_COLLINEAR = 1e-11, 1e-7
_LARGEST_MAGNITUDE = 1e100


def rows_with_all(regressors: Sequence[Regressor], series: Series) -> Mask:
    """It raises `InputError` if a regressor lacks most of the dates."""
    has_all = np.ones(len(series), bool)
    for regressor in regressors:
        is_there = ~np.isnan(regressor.on(series))
        has_all &= is_there
        if 2 * has_all.sum() < len(series):
            raise InputError(
                f"The regressor “{regressor.label}” leaves only {has_all.sum():,} of the "
                f"{len(series):,} dates of {series.span}; choose a sample that it covers."
            )
    return has_all


def on_regressors(regressors: Sequence[Regressor], series: Series) -> Iterator[Finding]:
    """The oddities of their series, and the dates at which they have no value."""
    for regressor in regressors:
        if not any(source.id == series.id for source in regressor.sources):
            yield from (Finding(AS_WRITTEN, {"text": note}) for note in regressor.notes)
        if len(times := regressor.holidays(series)):
            periods = some_periods(times, series.frequency)
            yield warning("regressor-carried", name=regressor.label, dates=periods)
        if len(times := regressor.lacks(series)):
            periods = some_periods(times, series.frequency)
            yield warning("regressor-dates", name=regressor.label, dates=periods)


def require_distinct(
    regressors: Sequence[Explanatory], series: Series, beside: Floats, part: str
) -> None:
    """Each must add something to the terms that are `beside` it, in the mean or the variance."""
    if len(regressors) > MOST_REGRESSORS:
        raise InputError(f"The {part} can have {MOST_REGRESSORS} regressors at most; remove some.")
    rows = beside
    for regressor in regressors:
        values, name = regressor.on(series), f"The regressor “{regressor.label}”"
        if not np.ptp(values):
            raise InputError(
                f"{name} is {values[0]:g} at every date that is fitted ({series.span}), so it "
                "explains nothing; remove it, or change it or the sample."
            )
        if not 1 / _LARGEST_MAGNITUDE < np.abs(values).max() < _LARGEST_MAGNITUDE:
            raise InputError(f"{name} is too large or too small to be squared; change its units.")
        rows = np.vstack([rows, values])
        if are_collinear(rows, _NEARLY_COLLINEAR):
            raise InputError(f"{name} only repeats the other terms of the {part}; remove it.")


def are_collinear(rows: Floats, tolerance: float = _COLLINEAR) -> bool:
    norms = np.sqrt(np.vecdot(rows, rows))
    if not norms.all():
        return True
    if len(rows) < 2:
        return False
    return bool(np.linalg.matrix_rank(rows / norms[:, None], tolerance) < len(rows))
