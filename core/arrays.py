"""Names for array types, and a view of overlapping stretches."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
# datetime64[s], or row numbers where a series has no dates.
Times = NDArray[Any]


def sliding(values: Floats, width: int, step: int = 1) -> Floats:
    """A view of the stretches of `width` values along the last axis, `step` apart.

    It is NumPy's `sliding_window_view` without the checks, which took a tenth of an analysis.
    """
    values = np.ascontiguousarray(values)
    shape = (*values.shape[:-1], (values.shape[-1] - width) // step + 1, width)
    strides = (*values.strides[:-1], step * values.itemsize, values.itemsize)
    return np.ndarray(shape, values.dtype, values, strides=strides)
