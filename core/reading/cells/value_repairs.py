"""Cells that mean something else than they would alone, as the rest of their column shows."""

from __future__ import annotations

import math
import re

import numpy as np

from core.arrays import Floats, Ints
from core.reading.sheet import Cells, quoted, text

DASHES = frozenset("-–—−")
# A column that lacks this many of the zeros that its other values would suggest has hidden them.
_ZEROS_EXPECTED = 3


def dashes_as_zero(values: Floats, dashes: Ints, has_other_marks: bool) -> list[str]:
    """Statistical offices write a dash for exactly nothing. It sets those `values` to 0."""
    present = np.flatnonzero(~np.isnan(values))
    if not len(dashes) or len(present) < 8 or np.any(values == 0):
        return []
    sizes = np.abs(values[np.isfinite(values)])
    steps = (10.0**-digits for digits in range(7))
    step = next((s for s in steps if np.allclose(sizes / s, np.round(sizes / s), 0, 1e-6)), 0)
    expected = int(np.sum(sizes < 2.5 * step)) / (4 if np.nanmin(values) < 0 else 2)
    if has_other_marks:
        # Something else already means missing.
        is_zero = expected > 0
    else:
        dashes = dashes[(dashes > present[0]) & (dashes < present[-1] + 4)]
        is_zero = expected >= _ZEROS_EXPECTED and 0 < len(dashes) <= 5 * expected
    if not is_zero:
        return []
    values[dashes] = 0
    return [
        f"Dashes ({len(dashes):,}) were read as zero, since no zero is written though values "
        "beside it are; if they mean missing, set the missing code to a dash."
    ]


def percentages_alike(values: Floats, cells: Cells, marked: Ints) -> list[str]:
    """Where only some cells have a % sign, the rest may be shares. It rescales `values`."""
    rest = np.delete(values, marked)
    rest, own = np.abs(rest[np.isfinite(rest) & (rest != 0)]), np.abs(values[marked])
    if not (len(rest) and own.any()):
        return []
    if np.median(own[own > 0]) < 10 * np.median(rest):
        return []
    values[marked] = [float(f"{value / 100:.15g}") for value in values[marked].tolist()]
    return [
        f"Percentages typed as text ({len(marked):,}), such as {quoted(cells[marked[0]])}, were "
        f"read as shares like the rest: {text(float(values[marked[0]]))}."
    ]


def nearer(one: float, other: float, usual: float) -> float:
    """The reading whose size is more like the usual one."""
    return min(one, other, key=lambda x: abs(math.log(abs(x / usual))) if x and usual else 0)


def missing_codes(values: Floats, given: str | None) -> list[float]:
    """The user's code, or else runs of nines that lie outside all the other values."""
    if given:
        return [] if given in ("none", "-") else [float(given)]
    codes = []
    values = values[np.isfinite(values)]
    for sign, pattern in ((-1, r"-99+(\.9+)?"), (1, r"9{3,}(\.9+)?")):
        while len(values):
            extreme = float(sign * np.max(sign * values))
            if not re.fullmatch(pattern, text(extreme)):
                break
            others = values[values != extreme]
            repeated = len(values) - len(others) > 1
            apart = abs(extreme) > 3 * np.max(sign * others, initial=0)
            if not ((repeated or apart) if sign < 0 else (apart and len(others) > 3)):
                break
            codes.append(extreme)
            values = others
    return codes
