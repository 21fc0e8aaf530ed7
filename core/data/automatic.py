"""The rule behind the `auto` transform."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.data.series import Series
from core.data.transforms import TRANSFORMS, Transform


def choose_transform(series: Series) -> tuple[Transform, str]:
    """The transform that `auto` stands for, and the kind of reason."""
    if series.suggested_transform:
        return TRANSFORMS[series.suggested_transform], "auto.file-code"
    if _neighbour_correlation(series.values) >= 0.9:
        return TRANSFORMS["diff"], "auto.signed"
    return TRANSFORMS["none"], "auto.no-level"


def _neighbour_correlation(values: Floats) -> float:
    if len(values) < 3 or not np.ptp(values[1:]) or not np.ptp(values[:-1]):
        return 0.0
    values = values / np.abs(values).max()
    return float(np.corrcoef(values[1:], values[:-1])[0, 1])
