"""The sums behind autocovariances."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, Array, loop, require_shape

_products = loop("lagged_products", Array, Array, INDEX, INDEX, INDEX, Array)


def lagged_products(now: Floats, before: Floats, lags: int) -> Floats:
    """Σ_t now_t before_(t−j) for j = 1 to `lags`, along the last axis."""
    require_shape(before, *now.shape)
    n = now.shape[-1]
    products = np.empty((*now.shape[:-1], lags))
    _products(now, before, now.size // n, n, lags, products)
    return products
