"""Shape-preserving cubic interpolation through evenly spaced points.

It equals SciPy's `PchipInterpolator`, whose import would double the size of the packaged SciPy.
"""

import numpy as np

from core.arrays import Floats


def pchip(knots: Floats, positions: Floats) -> Floats:
    """The curve through (0, knots[0]), (1, knots[1]), … at `positions`."""
    steps = np.diff(knots)
    before, after = steps[:-1], steps[1:]
    # The harmonic mean of the neighbouring slopes, or flat at a turning point.
    inner = np.divide(
        2 * before * after, before + after, out=np.zeros_like(before), where=before * after > 0
    )
    slopes = np.r_[_end_slope(steps[0], steps[1]), inner, _end_slope(steps[-1], steps[-2])]
    piece = np.minimum(positions.astype(np.intp), len(steps) - 1)
    left, right, rise = slopes[piece], slopes[piece + 1], steps[piece]
    quadratic = 3 * rise - 2 * left - right
    cubic = left + right - 2 * rise
    s = positions - piece
    return knots[piece] + s * (left + s * (quadratic + s * cubic))


def _end_slope(nearest: float, next_nearest: float) -> float:
    """From the two nearest steps, but of the first one's sign and at most three times it."""
    slope = (3 * nearest - next_nearest) / 2
    return float(np.clip(slope, min(0, 3 * nearest), max(0, 3 * nearest)))
