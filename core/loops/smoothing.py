"""The leave-one-out Gaussian kernel mean. `smoothing.c` says how it stays quick and exact."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, Array, checked_status, loop

_means = loop(
    "kernel_means", Array, INDEX, INDEX, Array, INDEX, INDEX, Array, returns=checked_status
)


def kernel_means(squares: Floats, windows: Floats | float, neighbours: int = 0) -> Floats:
    """ĥ²_t = Σ K_ti û²_i / Σ K_ti over i ≠ t, along the last axis, as in section 4 of the paper.

    With `neighbours`, that many points on each side of t are left out as well. Several `windows`
    add a first axis.
    """
    windows = np.asarray(windows, float)
    if not all(window > 0 for window in windows.flat):
        raise ValueError("a window is not positive")
    n = squares.shape[-1]
    means = np.empty(windows.shape + squares.shape)
    _means(squares, squares.size // n, n, windows.ravel(), windows.size, neighbours, means)
    return means
