"""Value at risk and expected shortfall, from a sample of outcomes."""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats

# The latest errors that count: this many, or enough to have ten beyond the quantile.
_USUAL_ERRORS, _IN_THE_TAIL = 1_000, 10


def latest(errors: Floats, level: float) -> Floats:
    """Tails change slowly, so the oldest errors are left out."""
    return errors[-max(_USUAL_ERRORS, math.ceil(_IN_THE_TAIL / level)) :]


def quantile(outcomes: Floats, level: float) -> float:
    """At the rank (n + 1)·level, which the next outcome falls below with just that chance."""
    return float(np.quantile(outcomes, level, method="weibull"))


def tail_mean(outcomes: Floats, level: float) -> float:
    """Of the outcomes at or below the `quantile`."""
    return float(outcomes[outcomes <= quantile(outcomes, level)].mean())
