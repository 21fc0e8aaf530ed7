"""Names for array types, and small functions of arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
# datetime64[s], or row numbers where a series has no dates.
Times = NDArray[Any]

# The second is of rows times the square of the columns, on which the time of a QR depends.
_ROWS_AT_ONCE, _WORK_AT_ONCE = 10_000, 3_000_000


def sliding(values: Floats, width: int, step: int = 1) -> Floats:
    """A view of the stretches of `width` values along the last axis, `step` apart.

    It is NumPy's `sliding_window_view` without the checks, which took a tenth of an analysis.
    """
    values = np.ascontiguousarray(values)
    shape = (*values.shape[:-1], (values.shape[-1] - width) // step + 1, width)
    strides = (*values.strides[:-1], step * values.itemsize, values.itemsize)
    return np.ndarray(shape, values.dtype, values, strides=strides)


def rows_with_lags(length: int, after_gaps: Sequence[int], lags: int) -> Ints:
    """The indices that have this many values before them, with no gap in between.

    `after_gaps` has the index of the first value after each gap.
    """
    has_lags = np.ones(length, bool)
    for first in (0, *after_gaps):
        has_lags[first : first + lags] = False
    return np.flatnonzero(has_lags)


def runs(indices: Ints) -> list[range]:
    """Ascending indices, as unbroken runs."""
    parts = np.split(indices, np.flatnonzero(np.diff(indices) != 1) + 1)
    return [range(int(part[0]), int(part[-1]) + 1) for part in parts if len(part)]


def running_sums(values: Floats) -> Floats:
    """Entry t is the sum of the values before t."""
    return np.concatenate([[0], np.cumsum(values)])


def root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def condensed(matrix: Floats) -> Floats:
    """A matrix with the same cross products, and few rows however many this one has.

    LAPACK keeps the interpreter while it works, so a long matrix would freeze the window.
    """
    if len(matrix) <= _ROWS_AT_ONCE:
        return matrix
    columns = matrix.shape[1]
    rows = max(10 * columns, min(_ROWS_AT_ONCE, _WORK_AT_ONCE // columns**2))
    while len(matrix) > rows:
        firsts = range(0, len(matrix), rows)
        matrix = np.vstack([np.linalg.qr(matrix[at : at + rows], mode="r") for at in firsts])
    return matrix


def group_medians(values: Floats, labels: Ints) -> Floats:
    """For each value, the median of those with its label. Labels are numbered from 0."""
    ordered, counts = values[np.lexsort((values, labels))], np.bincount(labels)
    firsts, sizes = (counts.cumsum() - counts)[labels], counts[labels]
    return (ordered[firsts + (sizes - 1) // 2] + ordered[firsts + sizes // 2]) / 2
