"""The leave-one-out Gaussian kernel mean, in time and memory proportional to n.

Each term has a small *relative* error, which keeps the quiet part of a series exact beside a part
1e12 times louder, where an FFT would drown it. The one subtraction takes a point out of its own
sum, and the sum is redone wherever that would cancel too many digits.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from core.arrays import Floats, sliding

# How far the kernel is followed, in windows. The first is checked against the data on every call;
# beyond the second a weight underflows.
_USUAL_REACH = 10.0
_FULL_REACH = 37.0
_TOLERATED_TAIL = 1e-9
# Taking a point out of a sum that it dominates by more than this would cost too many digits.
_MOST_CANCELLATION = 1e5
_NARROWEST_COARSE_WINDOW = 10.0
# Up to this length, n² products for all the windows together take less time than a smoother each.
_LONGEST_SUMMED_AT_ONCE = 1_200
# About this many values of t are taken at once, which keeps their weights in the cache.
_CACHED_BLOCK = 128
# Subnormal weights would change nothing and slow the products down a hundredfold.
_LEAST_EXPONENT = -690
# By this many times the length, the kernel is flat to the last digit.
_FLAT_WINDOW = 1e9
# In windows: the spacing of the coarse grid, and how far from the midpoint of two values the nodes
# that matter for them lie.
_NODE_SPACING, _NODE_REACH = 0.4, 3.2


def _kernel(distance: Floats, window: float) -> Floats:
    exponent = -0.5 * (distance / window) ** 2
    return np.exp(exponent, out=np.zeros_like(exponent), where=exponent > _LEAST_EXPONENT)


def _near_sum(rows: Floats, weights: Floats) -> Floats:
    """Each value plus its neighbours on both sides, with a weight for each distance from 1."""
    total = rows.copy() if len(weights) else rows
    for distance, weight in enumerate(weights, 1):
        total[:, distance:] += weight * rows[:, :-distance]
        total[:, :-distance] += weight * rows[:, distance:]
    return total


class Smoother:
    """Maps squares û² to ĥ²_t = Σ_{i≠t} K_ti û²_i / Σ_{i≠t} K_ti, as in section 4.

    With `neighbours`, that many points on each side of t are left out as well.
    """

    def __init__(self, length: int, window: float, neighbours: int = 0) -> None:
        self.length, self._neighbours = length, neighbours
        self._window = min(window, _FLAT_WINDOW * length)
        self._weights = _kernel(np.arange(length, dtype=float), self._window)
        self._weights[: neighbours + 1] = 0
        one_side = np.cumsum(self._weights)
        self._inverse_totals = 1 / (one_side + one_side[::-1])
        self._usual_sum = self._summation(_USUAL_REACH)

    def __call__(self, squares: Floats) -> Floats:
        rows = squares.reshape(-1, self.length)
        sums = self._usual_sum(rows)
        if rows.max() > _MOST_CANCELLATION * sums.min():
            self._mend(rows, sums)
        sums *= self._inverse_totals
        return sums.reshape(squares.shape)

    def _summation(self, reach: float) -> _DirectSum | _CoarseSum:
        kind = _DirectSum if self._window < _NARROWEST_COARSE_WINDOW else _CoarseSum
        return kind(self.length, self._window, reach, self._neighbours)

    @cached_property
    def _full_sum(self) -> _DirectSum | _CoarseSum:
        return self._summation(_FULL_REACH)

    def _mend(self, rows: Floats, sums: Floats) -> None:
        """Redo the sums that a very wide range of values may have spoiled."""
        tail = rows.sum(axis=-1) * math.exp(-0.5 * _USUAL_REACH**2)
        far_reaching = tail > _TOLERATED_TAIL * sums.min(axis=-1)
        if far_reaching.any():
            sums[far_reaching] = self._full_sum(rows[far_reaching])
        reach = math.ceil(_FULL_REACH * self._window)
        left_out = _near_sum(rows, np.ones(self._neighbours))
        for row, t in np.argwhere(left_out > _MOST_CANCELLATION * sums):
            before, after = rows[row, :t][::-1][:reach], rows[row, t + 1 :][:reach]
            sums[row, t] = sum(side @ self._weights[1 : len(side) + 1] for side in (before, after))


def at_each_window(squares: Floats, windows: Floats, neighbours: int = 0) -> Iterator[Floats]:
    """ĥ² of one series, as `Smoother` gives it, in a row for each window; some rows at a time."""
    n = len(squares)
    if n > _LONGEST_SUMMED_AT_ONCE:
        for window in windows.tolist():
            yield Smoother(n, window, neighbours)(squares[None])
        return
    # The two values at each distance from t share their weight, whatever the window.
    weights = _kernel(np.arange(n, dtype=float) / windows[:, None], 1)
    weights[:, : neighbours + 1] = 0
    padding = np.zeros(n - 1)
    after = sliding(np.concatenate([squares, padding]), n)
    before = sliding(np.concatenate([squares[::-1], padding]), n)[::-1]
    blocks = (slice(first, first + _CACHED_BLOCK) for first in range(0, n, _CACHED_BLOCK))
    sums = np.hstack([weights @ (after[block] + before[block]).T for block in blocks])
    one_side = np.cumsum(weights, axis=-1)
    yield sums / (one_side + one_side[:, ::-1])


class _DirectSum:
    """The sum as written, one block of the banded weight matrix at a time."""

    _BLOCK = 32

    def __init__(self, length: int, window: float, reach: float, neighbours: int) -> None:
        self._margin = min(math.ceil(reach * window), length)
        sources = np.arange(-self._margin, self._BLOCK + self._margin, dtype=float)
        distance = sources[:, None] - np.arange(self._BLOCK)
        self._weights = np.where(np.abs(distance) <= neighbours, 0, _kernel(distance, window))

    def __call__(self, rows: Floats) -> Floats:
        count, length = rows.shape
        blocks = math.ceil(length / self._BLOCK)
        padded = np.zeros((count, blocks * self._BLOCK + 2 * self._margin))
        padded[:, self._margin : self._margin + length] = rows
        near = sliding(padded, len(self._weights), self._BLOCK)
        sums = np.empty((count, blocks, self._BLOCK))
        np.matmul(near.swapaxes(0, 1), self._weights, out=sums.swapaxes(0, 1))
        return sums.reshape(count, -1)[:, :length]


class _CoarseSum:
    """The sum through a coarse grid, whose cost does not grow with the window.

    A Gaussian is the convolution of two narrower ones: K(t−i) ∝ ∫ G(t−s) G(s−i) ds. With nodes
    0.4 windows apart, the trapezoid rule gives that integral to a relative 1e-13 at any t−i.
    """

    def __init__(self, length: int, window: float, reach: float, neighbours: int) -> None:
        self._left_out = _kernel(np.arange(1.0, neighbours + 1), window)
        spacing = math.floor(_NODE_SPACING * window)
        self._nodes_per_block = max(4, _CACHED_BLOCK // spacing)
        self._block = min(self._nodes_per_block * spacing, length)
        margin = math.ceil((reach / 2 + _NODE_REACH) * window / spacing)
        nodes = np.arange(-margin, self._nodes_per_block + margin, dtype=float) * spacing
        scale = math.sqrt(spacing / window * math.sqrt(2 / math.pi))
        distance = np.arange(self._block, dtype=float)[:, None] - nodes
        self._down = scale * _kernel(distance, window / math.sqrt(2))
        self._up = np.ascontiguousarray(self._down.T)

    def __call__(self, rows: Floats) -> Floats:
        count, length = rows.shape
        blocks = math.ceil(length / self._block)
        step, width = self._nodes_per_block, len(self._up)
        padded = np.zeros((count, blocks * self._block))
        padded[:, :length] = rows
        shares = (padded.reshape(-1, self._block) @ self._down).reshape(count, blocks, width)
        # Each block's shares overlap those of its neighbours on the grid.
        grid = np.zeros((count, blocks + width // step, step))
        for offset, first in enumerate(range(0, width, step)):
            part = shares[..., first : first + step]
            grid[:, offset : offset + blocks, : part.shape[-1]] += part
        near = sliding(grid.reshape(count, -1), width, step)[:, :blocks]
        sums = np.ascontiguousarray(near).reshape(-1, width) @ self._up
        return sums.reshape(count, -1)[:, :length] - _near_sum(rows, self._left_out)
