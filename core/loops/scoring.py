"""One step of Fisher's scoring, within bounds."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, Array, checked_status, loop, require_shape

_step = loop("bounded_step", Array, Array, Array, Array, INDEX, Array, returns=checked_status)


def bounded_step(score: Floats, information: Floats, least: Floats, most: Floats) -> Floats:
    """The scoring step, with any parameter that would cross a bound held on it.

    `least` and `most` bound the step itself. Where there is no solution, it is 0.
    """
    size = len(score)
    require_shape(information, size, size)
    require_shape(least, size)
    require_shape(most, size)
    step = np.empty(size)
    _step(score, information, least, most, size, step)
    return step
