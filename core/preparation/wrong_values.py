"""Wrong values and splits, which are put right before the transform.

Only what cannot be a real move counts. A crash is followed by turbulence, and is seldom undone at
once and in full. Whatever is less clear stays, and the diagnosis may set it aside.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Mask
from core.data.levels import is_a_level, less_seasonal_medians, without_marked_seasons
from core.data.lockdowns import may_be_locked_down
from core.data.meanings import is_a_rate
from core.data.periods import period_span, season_numbers
from core.data.sample import holes
from core.data.series import Series
from core.findings import Finding, change, fix, warning
from core.stats.disturbances import local_deviation

# The kinds of its findings.
CORRECTIONS = ("prepared.error", "prepared.split", "prepared.reverse-split", "prepared.redefined")

_FEWEST_VALUES = 20
# In local standard deviations: a move that may be wrong, one that is if a slipped decimal point
# explains it, and an ordinary one.
_SUSPECT, _SUSPECT_SLIP, _ORDINARY = 10.0, 6.0, 4.0
# The same for a value with its point put back, which is otherwise no better than a guess.
_LIKELY = 1.0
# The same for a return or a growth rate, which has no way back to tell a wrong value by.
_IMPOSSIBLE, _STARTLING = 50.0, 15.0
# The moves on each side that show whether the series was calm.
_NEAR = 5
# The years on each side that show a season's usual move, where that changes.
_YEARS_EACH_SIDE = 3
# A wrong value's moves are this many times any of those, and than the move across it.
_STANDS_OUT = 3.0
# A series with more spikes than this has them by nature, unless one is twice as large.
_MOST_SPIKES = 5
# A spike by this factor needs no calm around it.
_HUGE = 6
# A spike is credible if one lasting move in this many is as large.
_MOVES_PER_CRASH = 500
_POWERS_OF_TEN = 10.0 ** np.array([-6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6])
_SPLITS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 50, 100, 1e3, 1e4, 1e5, 1e6])
# In logs: how far a slip, and a split, can lie from its round ratio.
_FURTHEST_FROM_A_SLIP, _FURTHEST_FROM_A_SPLIT = 0.3, 0.12
# A month's or a quarter's own move is larger than a day's, and a crash within it less abrupt.
_ROOM_FOR_MONTHS = 1.5
# Many crashes are of about a third, so three for two must be nearer, and be followed by more calm.
_STRICTER = 0.6
# In local standard deviations: the root mean square of the moves after a split.
_CALM = 2.2
# A step by a power of ten beyond this needs no calm after it.
_BEYOND_A_CRASH = 50
# One beyond this counts even in a hyperinflation.
_BEYOND_NOISE = 5_000
# In logs: the typical move under a peg, and the most that leaves a round ratio any meaning.
_PEGGED, _NOISY = 2e-4, 0.2
# A stretch in other units, of at most this length, is a run of wrong values.
_LONGEST_RUN = 3
# A new definition multiplies a series by at least this.
_LEAST_LEAP = 2.2
# In logs, it is this many times any other move.
_DWARFS = 8


class Corrected(NamedTuple):
    series: Series
    changes: tuple[Finding, ...] = ()
    # What only the user can decide.
    doubts: tuple[Finding, ...] = ()


def corrected(series: Series, real_periods: tuple[str, ...]) -> Corrected:
    """The values in the `real_periods` stay as they are."""
    if len(series) < _FEWEST_VALUES or not np.ptp(series.values):
        return Corrected(series)
    may_change = np.ones(len(series), bool)
    for period in real_periods:
        span = np.array(period_span(period, series.frequency))
        may_change[slice(*series.times.searchsorted(span))] = False
    values, changes = _without_wrong_signs(series, may_change)
    series = replace(series, values=values) if changes else series
    is_level = is_a_level(series, despite_a_shift=True)
    others = (
        [_without_splits, _without_a_redefinition] if is_level else [_without_impossible_values]
    )
    moves = _Moves(series, is_level)
    for correct in (_without_spikes, *others):
        values, found = correct(moves, may_change)
        if found:
            moves = _Moves(replace(series, values=values), is_level)
            changes += found
    return Corrected(moves.series, tuple(changes), tuple(_doubts(moves, may_change, real_periods)))


class _Moves:
    """Entry t is the move from value t − 1 to value t, less its season's usual one."""

    def __init__(self, series: Series, is_level: bool) -> None:
        self.series, self.is_level = series, is_level
        self.is_in_logs = bool(series.values.min() > 0)
        self.levels = np.log(series.values) if self.is_in_logs else series.values
        self.steps = np.diff(self.levels, prepend=self.levels[0])
        self.moves = np.append(0, _less_usual_steps(series[1:], self.steps[1:]))
        deviation = _deviation(self.moves[1:], self.steps[1:])
        self.deviation = np.append(deviation[0], deviation)

    @property
    def is_a_rate(self) -> bool:
        return is_a_rate(f"{self.series.name} {self.series.description}")

    def is_administered(self, t: int) -> bool:
        """Whether it mostly stands still, there or throughout, as a peg or a policy rate does."""
        steps = np.abs(self.steps)
        there = steps[max(1, t - 4 * _NEAR) : t + 4 * _NEAR]
        return bool(min(np.median(there), np.median(steps)) <= _PEGGED * self.is_in_logs)

    def largest_near(self, first: int, last: int, is_suspect: Mask) -> float:
        """The largest ordinary move around those, or in the same seasons a year away."""
        year = self.series.frequency.seasons
        places = [*range(first - _NEAR, first), *range(last + 1, last + 1 + _NEAR)]
        places += [t + step for t in (first, last) for step in (-year, year)] if year else []
        inside = [t for t in places if 0 < t < len(self.moves) and not is_suspect[t]]
        return float(np.abs(self.moves[inside]).max(initial=0))


def _less_usual_steps(series: Series, steps: Floats) -> Floats:
    """The steps less their season's median: of all years, or of the nearest if that fits."""
    fixed, seasons = less_seasonal_medians(series, steps), series.frequency.seasons
    if not seasons or len(steps) <= (2 * _YEARS_EACH_SIDE + 1) * seasons:
        return fixed
    season, local = season_numbers(series.times, seasons), fixed.copy()
    for rows in (np.flatnonzero(season == one) for one in range(seasons)):
        if len(rows) > 2 * _YEARS_EACH_SIDE:
            years = np.arange(len(rows))
            firsts = np.clip(years - _YEARS_EACH_SIDE, 0, len(rows) - 2 * _YEARS_EACH_SIDE - 1)
            near = firsts[:, None] + np.arange(2 * _YEARS_EACH_SIDE)
            near += near >= years[:, None]  # Each is judged by the others.
            local[rows] = steps[rows] - np.median(steps[rows][near], axis=1)
    return min(fixed, local, key=lambda left: np.quantile(np.abs(left), 0.75))


def _deviation(moves: Floats, steps: Floats) -> Floats:
    """The local one. Where a rate seldom moves, it is the size of a small move."""
    return np.maximum(local_deviation(moves), np.quantile(np.abs(steps[steps != 0]), 0.25))


def _wrong_value(series: Series, t: int, value: float) -> Finding:
    period, original = series.period(t), float(series.values[t])
    return change("error", first=period, last=period, original=original, value=float(value))


def _without_wrong_signs(series: Series, may_change: Mask) -> tuple[Floats, list[Finding]]:
    """A few negative values among positive ones, each of the size of its neighbours."""
    sizes, negative = np.abs(series.values), np.flatnonzero(series.values < 0)
    if not (0 < len(negative) <= _LONGEST_RUN and sizes.all() and may_change[negative].all()):
        return series.values, []
    of = _Moves(replace(series, values=sizes), is_level=True)
    around = np.minimum([negative, negative + 1], len(sizes) - 1)
    deviation = of.deviation[around]
    # Noisy values may be a rate that hovers around 0, but not if they have marked seasons.
    is_noisy = deviation.max() > _NOISY and without_marked_seasons(of.series) is None
    if is_noisy or np.any(np.abs(of.moves[around]) > _ORDINARY * deviation):
        return series.values, []
    return sizes, [_wrong_value(series, t, sizes[t]) for t in negative.tolist()]


def _without_spikes(of: _Moves, may_change: Mask) -> tuple[Floats, list[Finding]]:
    """A value that leaps away, after which the series goes on as if nothing had happened."""
    series = of.series
    into, out = of.moves.copy(), np.append(of.moves[1:], 0)
    into[0], out[-1] = -out[0], -into[-1]
    sizes = np.where(into * out < 0, np.minimum(np.abs(into), np.abs(out)), 0)
    across = np.abs(into + out)
    is_spike = sizes > np.maximum(_SUSPECT_SLIP * of.deviation, _STANDS_OUT * across)
    # At either end, the way to or from a spike would make its neighbour look like one.
    is_spike[0] &= not is_spike[1]
    is_spike[-1] &= not is_spike[-2]
    values, found = series.values.copy(), list[Finding]()
    if not is_spike.any():
        return values, found
    is_of_a_spike = is_spike | np.append(False, is_spike[:-1])
    natural = _largest_by_nature(of, sizes, is_of_a_spike)
    is_tenfold = of.is_in_logs & (np.abs(of.moves) > math.log(10) - _FURTHEST_FROM_A_SLIP)
    is_locked_down = may_be_locked_down(series)
    for t in np.flatnonzero(is_spike & may_change).tolist():
        expected = of.levels[t] - (into[t] - out[t]) / 2
        slip = _without_its_slip(of, t, expected, _ORDINARY)
        near = of.largest_near(t, t + 1, is_tenfold & is_of_a_spike)
        is_clear = (
            of.is_level
            and sizes[t] > max(_SUSPECT * of.deviation[t], natural)
            and max(near, across[t]) < _SUSPECT_SLIP * of.deviation[t]
            and not (is_locked_down[t] or t == len(series) - 1 or of.is_administered(t))
        )
        is_huge = of.is_level and sizes[t] > max(math.log(_HUGE), natural) and t < len(series) - 1
        is_sure = of.is_in_logs and (slip or (is_huge and not is_locked_down[t]))
        if sizes[t] > _STANDS_OUT * near and (is_clear or is_sure):
            values[t] = math.exp(expected) if of.is_in_logs else expected
            # A digit that was dropped or doubled is near a factor of ten too, but not of a hundred.
            is_far = of.is_in_logs and sizes[t] > math.log(_BEYOND_A_CRASH)
            values[t] = (slip if is_far else _without_its_slip(of, t, expected, _LIKELY)) or values[
                t
            ]
            found.append(_wrong_value(series, t, values[t]))
    return values, found


def _largest_by_nature(of: _Moves, spike_sizes: Floats, is_of_a_spike: Mask) -> float:
    """The size of spike that the series' other spikes, or its lasting moves, make credible."""
    lasting = np.sort(np.where(is_of_a_spike, 0, np.abs(of.moves)))
    rank = 2 + len(lasting) // _MOVES_PER_CRASH
    return float(max(2 * np.sort(spike_sizes)[-_MOST_SPIKES - 1], lasting[-rank]))


def _without_its_slip(of: _Moves, t: int, expected: float, within: float) -> float | None:
    """The value with its decimal point moved, if that is `within` so many deviations."""
    shifted = of.series.values[t] * _POWERS_OF_TEN
    distances = np.abs((np.log(shifted) if of.is_in_logs else shifted) - expected)
    allowed = within * of.deviation[t]
    if distances.min() > (min(allowed, _FURTHEST_FROM_A_SLIP) if of.is_in_logs else allowed):
        return None
    return float(f"{shifted[distances.argmin()]:.15g}")


def _without_splits(of: _Moves, may_change: Mask) -> tuple[Floats, list[Finding]]:
    """A step by a round ratio between calm stretches. Earlier values get the latest units."""
    series = of.series
    is_suspect = (np.abs(of.moves) > _SUSPECT_SLIP * of.deviation) & may_change & of.is_in_logs
    is_suspect[[*holes(series), -1]] = False
    ratios = {t: _round_ratio(of, t) for t in np.flatnonzero(is_suspect).tolist()}
    rounds = {t: ratio for t, ratio in ratios.items() if ratio}
    # A step by a power of ten may be taken back a few values later, and that is no turbulence.
    left = of.moves.copy()
    for t, ratio in rounds.items():
        left[t] -= math.log(ratio) * _is_a_power_of_ten(ratio)
    splits = {t: ratio for t, ratio in rounds.items() if _is_a_split(of, left, t, ratio)}
    values, found = series.values.copy(), []
    places = list(splits)
    while places:
        t = places.pop(0)
        is_undone = places and math.isclose(splits[t] * splits[places[0]], 1)
        if is_undone and places[0] - t <= _LONGEST_RUN:
            run = range(t, places.pop(0))
            values[run] /= splits[t]
            found += [_wrong_value(series, one, values[one]) for one in run]
        else:
            values[:t] *= splits[t]
            period = series.period(t)
            kind = "split" if splits[t] < 1 else "reverse-split"
            ratio = max(splits[t], 1 / splits[t])
            found.append(change(kind, first=period, last=period, ratio=ratio))
    return values, found


def _round_ratio(of: _Moves, t: int) -> float | None:
    """That of value t to the one before, if it is round but for an ordinary move."""
    distances = np.abs(np.log(_SPLITS) - abs(of.moves[t]))
    ratio = float(_SPLITS[distances.argmin()])
    furthest = _FURTHEST_FROM_A_SPLIT
    if ratio > _BEYOND_A_CRASH:
        furthest = math.log(2)
    elif of.series.frequency.months and ratio != _SPLITS[0]:
        furthest *= _ROOM_FOR_MONTHS
    allowed = min(_ORDINARY * of.deviation[t], furthest)
    if ratio == _SPLITS[0]:
        allowed *= _STRICTER
    if distances.min() > allowed or (ratio == _SPLITS[0] and of.moves[t] > 0):
        return None
    return ratio if of.moves[t] > 0 else 1 / ratio


def _is_a_power_of_ten(ratio: float) -> bool:
    return bool(np.isclose(ratio, _POWERS_OF_TEN, atol=0).any())


def _is_a_split(of: _Moves, left: Floats, t: int, ratio: float) -> bool:
    """`left` has the moves without any change of units."""
    size, deviation = abs(math.log(ratio)), of.deviation[t]
    largest_near = np.abs(np.delete(left, t)[max(1, t - _NEAR) : t + _NEAR]).max()
    if size <= _STANDS_OUT * largest_near or (
        deviation >= _NOISY and size < math.log(_BEYOND_NOISE)
    ):
        return False
    # No series falls to a hundredth in one step out of calm, though a rate may to a tenth.
    if _is_a_power_of_ten(ratio) and size > math.log(_BEYOND_A_CRASH):
        return True
    calm = _CALM * deviation * (_STRICTER if math.isclose(ratio, 1 / _SPLITS[0]) else 1)
    is_calm = np.mean(left[t + 1 : t + 1 + _NEAR] ** 2) < calm**2
    return bool(is_calm and not (of.is_administered(t) or of.is_a_rate))


def _without_a_redefinition(of: _Moves, may_change: Mask) -> tuple[Floats, list[Finding]]:
    """One leap upwards that dwarfs every other move. A fall like that may be a crash."""
    series, t = of.series, int(of.moves.argmax())
    values, others = series.values.copy(), np.abs(np.delete(of.moves, t))
    is_followed = t + _NEAR < len(series) and t not in holes(series)
    is_unique = of.moves[t] > max(math.log(_LEAST_LEAP), _DWARFS * others.max())
    is_of_an_amount = of.is_in_logs and not (of.is_administered(t) or of.is_a_rate)
    if not (is_unique and is_followed and is_of_an_amount and may_change[t]):
        return values, []
    ratio, period = math.exp(of.moves[t]), series.period(t)
    values[:t] *= ratio
    return values, [change("redefined", first=period, last=period, ratio=ratio)]


def _distances_from_the_middle(series: Series) -> tuple[Floats, Floats]:
    """Each value less its season's median, and the local standard deviation of that."""
    distances = less_seasonal_medians(series, series.values)
    return distances, _deviation(distances, np.diff(series.values))


def _without_impossible_values(of: _Moves, may_change: Mask) -> tuple[Floats, list[Finding]]:
    """Returns or growth rates far beyond any shock, with calm on both sides."""
    series = of.series
    distances, deviation = _distances_from_the_middle(series)
    is_impossible = np.abs(distances) > _IMPOSSIBLE * deviation
    others = np.where(is_impossible, 0, np.abs(distances))
    is_suspect = is_impossible & may_change & ~may_be_locked_down(series)
    values, found = series.values.copy(), []
    for t in np.flatnonzero(is_suspect[:-1]).tolist():
        near = slice(max(0, t - _NEAR), t + _NEAR + 1)
        # A wrong price gives two wrong returns. More are an episode.
        is_calm = (
            is_impossible[near].sum() <= 2 and others[near].max() < _SUSPECT_SLIP * deviation[t]
        )
        if is_calm and abs(distances[t]) > _STANDS_OUT * others.max():
            values[t] -= distances[t]
            found.append(_wrong_value(series, t, values[t]))
    return values, found


def _doubts(of: _Moves, may_change: Mask, real_periods: tuple[str, ...]) -> Iterator[Finding]:
    """A newest value that leaps, since only the next ones could show whether it is real."""
    series, t = of.series, len(of.series) - 1
    if of.is_level:
        size, usual = abs(of.moves[t]), _SUSPECT * of.deviation[t]
    else:
        distances, deviation = _distances_from_the_middle(series)
        size, usual = abs(distances[t]), _STARTLING * deviation[t]
    near = of.largest_near(t, t, np.zeros(len(series), bool)) if of.is_level else 0
    is_explained = not may_change[t] or may_be_locked_down(series)[t]
    if not is_explained and size > max(usual, _STANDS_OUT * near):
        yield warning(
            "newest",
            fix("wrong", end=series.period(t - 1)),
            fix("real", keep=(*real_periods, series.period(t))),
            period=series.period(t),
            value=float(series.values[t]),
            before=float(series.values[t - 1]),
        )
