"""Rules that choose the window nb, in observations, from the squared OLS residuals."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.jobs import Job
from core.loops.smoothing import kernel_means
from core.stats.regression import variance_floor

_GRID_POINTS, _NARROWEST_WINDOW = 30, 3
# The best window grows as n^0.8. The grid ends at this multiple of that, and ours starts at this.
_RATE, _WIDE, _NARROW = 0.8, 3, 0.05
_NEIGHBOURS_LEFT_OUT = 1
# A long series is smoothed at a few windows at a time, so that the search can be cancelled.
_VALUES_AT_ONCE = 100_000
# About the mean variance of the paper's simulations, for which its values of γ were chosen.
_PAPER_SCALE = 30.0


@dataclass(frozen=True, eq=False)
class WindowSearch:
    """A criterion along a grid of windows; the least value wins."""

    windows: Floats
    criterion: Floats

    @property
    def best(self) -> float:
        return float(self.windows[np.argmin(self.criterion)])


def cross_validation(squares: Floats, job: Job) -> WindowSearch:
    """Σ(ĥ² − û²)², the criterion of section 6."""

    def squared_error(variances: Floats) -> Floats:
        return np.sum((variances - squares) ** 2, axis=-1)

    return _search(squares, _NARROWEST_WINDOW, squared_error, job)


def likelihood_cross_validation(squares: Floats, job: Job) -> WindowSearch:
    """Ours: Σ(log ĥ² + û²/ĥ²), which a few large residuals cannot dominate.

    ARCH makes a point's nearest neighbours good forecasts of it, and would draw the window in
    until it absorbed the ARCH. So they are left out with the point.
    """

    def deviance(variances: Floats) -> Floats:
        return np.sum(np.log(variances) + squares / variances, axis=-1)

    narrowest = max(_NARROWEST_WINDOW + _NEIGHBOURS_LEFT_OUT, _NARROW * len(squares) ** _RATE)
    return _search(squares, narrowest, deviance, job, _NEIGHBOURS_LEFT_OUT)


def _search(
    squares: Floats,
    narrowest: float,
    loss: Callable[[Floats], Floats],
    job: Job,
    neighbours: int = 0,
) -> WindowSearch:
    n = len(squares)
    windows = np.geomspace(narrowest, _WIDE * n**_RATE, _GRID_POINTS)
    floor = variance_floor(squares)
    losses = []
    at_once = max(1, _VALUES_AT_ONCE // n)
    for first in range(0, len(windows), at_once):
        job.check()
        variances = kernel_means(squares, windows[first : first + at_once], neighbours)
        losses.append(loss(np.maximum(variances, floor)))
    return WindowSearch(windows, np.concatenate(losses))


def rule_of_thumb(squares: Floats, gamma: float, unit: float | None = None) -> Floats:
    """nb for b = γ(σ̂²/n)^0.2, the rule of thumb of section 6.

    `unit` is the size of one residual unit in the data's own units, for the rule as printed.
    Without it the squares are rescaled to the paper's scale, which frees the rule of units.
    """
    n = squares.shape[-1]
    rescaling = _PAPER_SCALE / squares.mean(axis=-1) if unit is None else unit**2
    return n * gamma * (squares.var(axis=-1) / n) ** 0.2 * rescaling**0.4
