"""Where the names of lines and breaks stand in a plot: near them, and over as little as can be.

Lengths are in pixels, with y downwards.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats

# The plot is looked at in columns this wide.
_COLUMN = 6
_GAP = 2
_MOST_RINGS_TRIED = 12
# What it costs to cover all of a line, or another name, in pixels of distance from its own line.
_ON_A_LINE, _ON_A_NAME = 150, 1_000


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


class Trace(NamedTuple):
    """How far up and down a line reaches in each column; NaN where it is absent."""

    tops: Floats
    bottoms: Floats

    @classmethod
    def of(cls, x: Floats, y: Floats, width: float, is_joined: bool) -> Trace:
        count = max(1, int(width // _COLUMN) + 1)
        tops = np.full(count, np.nan)
        if is_joined and len(x):
            tops = np.interp((np.arange(count) + 0.5) * _COLUMN, x, y, left=np.nan, right=np.nan)
        bottoms, is_seen = tops.copy(), (x >= 0) & (x <= width)
        columns, firsts = np.unique((x[is_seen] // _COLUMN).astype(int), return_index=True)
        if len(columns):
            tops[columns] = np.fmin(tops[columns], np.minimum.reduceat(y[is_seen], firsts))
            bottoms[columns] = np.fmax(bottoms[columns], np.maximum.reduceat(y[is_seen], firsts))
        return cls(tops, bottoms)


def _overlaps(
    lefts: Floats | float, tops: Floats | float, size: Box, other: Box
) -> NDArray[np.bool_] | bool:
    across = (lefts < other.left + other.width) & (other.left < lefts + size.width)
    return across & (tops < other.top + other.height) & (other.top < tops + size.height)


def beside_a_line(
    name: Box, line: Trace, others: Sequence[Trace], taken: Sequence[Box], plot: Box
) -> Box | None:
    """Above or below it. None if the line is out of view."""
    span = min(int(name.width // _COLUMN) + 1, len(line.tops))

    def stretches(values: Floats) -> Floats:
        return np.lib.stride_tricks.sliding_window_view(values, span)

    highest = np.fmin.reduce(stretches(line.tops), axis=1)
    lowest = np.fmax.reduce(stretches(line.bottoms), axis=1)
    if np.isnan(highest).all():
        return None
    lefts = np.arange(0.0, len(highest) * _COLUMN, _COLUMN, dtype=np.float64)
    options = []
    for wanted in (highest - _GAP - name.height, lowest + _GAP):
        tops = np.clip(wanted, 0, max(0, plot.height - name.height))
        middles = tops[:, None] + name.height / 2

        def distances(trace: Trace, middles: Floats = middles) -> Floats:
            gaps = np.maximum(stretches(trace.tops) - middles, middles - stretches(trace.bottoms))
            return np.nan_to_num(gaps, nan=plot.height)

        own = distances(line)
        cost = np.minimum(own, 3 * name.height).mean(axis=1)
        cost += _ON_A_LINE * (own < name.height / 2).mean(axis=1)
        for other in map(distances, others):
            cost += _ON_A_LINE * (other < name.height / 2).mean(axis=1)
            # A name that is as near to another line may be taken for that one's.
            cost += 2 * name.height * (other < own + name.height / 2).mean(axis=1)
        for box in taken:
            cost += _ON_A_NAME * _overlaps(lefts, tops, name, box)
        # Of two places that are as good, the one nearer the line's middle.
        cost += 1e-2 * np.abs(lefts - lefts[~np.isnan(highest)].mean())
        best = int(np.argmin(np.where(np.isnan(highest), np.inf, cost)))
        options.append((cost[best], name._replace(left=lefts[best], top=tops[best])))
    return min(options)[1]


def _count_covered(name: Box, boxes: Sequence[Box]) -> int:
    return sum(bool(_overlaps(name.left, name.top, name, box)) for box in boxes)


def beside_a_break(
    name: Box, x: float, taken: Sequence[Box], rings: Sequence[Box], plot: Box
) -> Box | None:
    """At the top or the foot. None if there is no room, which zooming in makes."""
    if not 0 <= x <= plot.width:
        return None
    places = (
        name._replace(left=left, top=top)
        for top in (0, plot.height - name.height)
        for left in (x + _GAP, x - _GAP - name.width)
        if 0 <= left <= plot.width - name.width
    )
    free = (place for place in places if not _count_covered(place, taken))
    return min(free, key=lambda place: _count_covered(place, rings), default=None)


def beside_a_ring(
    name: Box, rings: Sequence[Box], lines: Sequence[Trace], taken: Sequence[Box], plot: Box
) -> Box | None:
    """To the left or right of one. None wherever it would hide a ring or another name."""
    in_view = [ring for ring in rings if _count_covered(ring, [plot])][:_MOST_RINGS_TRIED]
    places = (
        name._replace(left=left, top=min(max(ring.top, 0), plot.height - name.height))
        for ring in in_view
        for left in (ring.left + ring.width + _GAP, ring.left - _GAP - name.width)
        if 0 <= left <= plot.width - name.width
    )

    def columns_hidden(place: Box) -> int:
        under = slice(int(place.left // _COLUMN), int((place.left + place.width) // _COLUMN) + 1)
        reaches = (
            (line.tops[under] < place.top + place.height) & (line.bottoms[under] > place.top)
            for line in lines
        )
        return sum(int(reached.sum()) for reached in reaches)

    obstacles = [*taken, *rings]
    free = (place for place in places if not _count_covered(place, obstacles))
    return min(free, key=columns_hidden, default=None)
