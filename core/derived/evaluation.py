"""The values of a formula. Series are matched by date, and every date that is lost is counted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, Mask, Times, rows_with_lags
from core.data.conversion import (
    AGGREGATES,
    LOWER_FREQUENCIES,
    converted,
    usual_aggregate,
    usual_days,
)
from core.data.periods import Frequency, period_span, some_periods, weekday_numbers
from core.data.sample import steps_with_holes
from core.data.series import Series
from core.derived.syntax import FormulaError, Name, Node, Number, Operation, Rewrite, names_in
from core.errors import InputError

# The dates that are left out, by the frequency that they had.
Lost = dict[Frequency, Times]

_ARITHMETIC: dict[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "()": np.positive,
    "raw": np.positive,
    "log": np.log,
    "exp": np.exp,
    "abs": np.abs,
    "sqrt": np.sqrt,
}


@dataclass(frozen=True, eq=False)
class _Values:
    """A date without a value stays in its place as NaN, so that no lag reaches across it."""

    times: Times
    frequency: Frequency
    values: Floats
    # Where the only reason for a NaN is that a lag has used the date up.
    is_used_up: Mask

    @classmethod
    def on(cls, calendar: Series | _Values, values: Floats) -> _Values:
        finite = np.where(np.isfinite(values), values, np.nan)
        return cls(calendar.times, calendar.frequency, finite, np.zeros(len(values), bool))

    def __getitem__(self, rows: Ints) -> _Values:
        return _Values(self.times[rows], self.frequency, self.values[rows], self.is_used_up[rows])

    @property
    def series(self) -> Series:
        return Series("", self.values, self.times, self.frequency)


class Evaluated(NamedTuple):
    """The series has no name yet. The `notes` are warnings, and the `remarks` are not."""

    series: Series
    notes: tuple[str, ...]
    remarks: tuple[str, ...]


def evaluate(
    formula: str, tree: Node, sources: Mapping[Name, Series], calendar: Series
) -> Evaluated:
    """A formula without a series takes the dates of `calendar`. It raises `FormulaError`."""
    evaluation = _Evaluation(formula, sources)
    with np.errstate(all="ignore"):
        values = evaluation.of(tree, _Values.on(calendar, calendar.values))
    series = evaluation.defined(values, tree)
    notes = (*_on_undefined(evaluation.undefined), *evaluation.notes)
    remarks = (*_on_unmatched(evaluation.unmatched, series), *evaluation.remarks)
    return Evaluated(series, notes, tuple(dict.fromkeys(remarks)))


def _on_undefined(lost: Lost) -> Iterator[str]:
    for frequency, times in lost.items():
        if len(times):
            count, named = _counted(times, frequency), some_periods(times, frequency)
            yield f"The formula leaves out {count} where it is undefined: {named}."


def _on_unmatched(lost: Lost, made: Series) -> Iterator[str]:
    for frequency, times in lost.items():
        inside = times[(times > made.times[0]) & (times < made.times[-1])]
        count = _counted(times, frequency)
        cause = f"The formula leaves out {count} where one of its series has no value"
        if len(inside) == len(times) > 0:
            yield f"{cause}: {some_periods(times, frequency)}."
        elif len(inside):
            yield f"{cause}: {some_periods(inside, frequency)}, and the rest at the ends."
        elif len(times):
            yield f"The formula leaves out {count} at the ends, where a series has no value."


def _counted(times: Times, frequency: Frequency) -> str:
    unit = "row" if frequency is Frequency.UNDATED else "date"
    return f"1 {unit}" if len(times) == 1 else f"{len(times):,} {unit}s"


def _note(lost: Lost, frequency: Frequency, times: Times) -> None:
    lost[frequency] = np.union1d(lost.get(frequency, times), times)


class _Evaluation:
    def __init__(self, formula: str, sources: Mapping[Name, Series]) -> None:
        self._formula, self._sources = formula, sources
        self.undefined: Lost = {}
        self.unmatched: Lost = {}
        self.notes: list[str] = []
        self.remarks: list[str] = []

    def of(self, node: Node, calendar: _Values) -> _Values:
        if isinstance(node, Number):
            return _Values.on(calendar, np.full(len(calendar.times), float(node.value)))
        if isinstance(node, Name):
            return _Values.on(self._sources[node], self._sources[node].values)
        assert isinstance(node, Operation)
        if not node.operands:
            return self._dummy(node, calendar)
        if len(node.operands) == 2:
            return _calculated(node.name, *self._pair(node, calendar))
        operand = self.of(node.operands[0], calendar)
        if node.name in LOWER_FREQUENCIES:
            return self._converted(node, operand)
        if node.name in _ARITHMETIC:
            return _calculated(node.name, operand)
        lagged = _lagged(operand, int(node.settings[0]) if node.settings else 1)
        return lagged if node.name == "lag" else _calculated("-", operand, lagged)

    def defined(self, values: _Values, node: Node) -> Series:
        """Without the dates that have no value."""
        is_missing = np.isnan(values.values)
        if is_missing.all():
            cause = "Its lags use up every date; use a shorter lag."
            if not values.is_used_up.all():
                cause = (
                    "This is undefined at every date; check for a division by 0, "
                    "or the logarithm or root of a negative number."
                )
            raise FormulaError(cause, node.place)
        _note(self.undefined, values.frequency, values.times[is_missing & ~values.is_used_up])
        return values[np.flatnonzero(~is_missing)].series

    def _text(self, node: Node) -> str:
        return self._formula[slice(*node.place)]

    def _pair(self, node: Operation, calendar: _Values) -> tuple[_Values, _Values]:
        """On the same dates. A number or a dummy takes those of the other side."""
        left, right = node.operands
        if not any(names_in(left)):
            second = self.of(right, calendar)
            first = self.of(left, second)
        else:
            first = self.of(left, calendar)
            second = self.of(right, first)
        if first.frequency is not second.frequency:
            raise self._unlike_frequencies((left, first), (right, second))
        if np.array_equal(first.times, second.times):
            return first, second
        return self._matched(node, first, second)

    def _matched(self, node: Operation, first: _Values, second: _Values) -> tuple[_Values, _Values]:
        rows = matching_rows(first.times, second.times, first.frequency)
        if not len(rows[0]):
            raise FormulaError(
                f"The two sides have no date in common ({first.series.span}, and "
                f"{second.series.span}); choose series that overlap.",
                node.place,
            )
        for side, kept in zip((first, second), rows, strict=True):
            _note(self.unmatched, side.frequency, np.delete(side.times, kept))
        first, second = first[rows[0]], second[rows[1]]
        if not np.array_equal(first.times, second.times):
            self.remarks.append("Values of the same week are matched, though their days differ.")
        return first, second

    def _unlike_frequencies(self, *sides: tuple[Node, _Values]) -> FormulaError:
        for node, values in sides:
            if values.frequency is Frequency.UNDATED:
                message = (
                    f"{self._text(node)} has no dates to be matched by; "
                    "give its file a column of dates."
                )
                return FormulaError(message, node.place)
        (higher, frequent), (lower, rare) = sorted(sides, key=lambda s: usual_days(s[1].series))
        text = self._text(higher)
        cause = f"{text} is {frequent.frequency}, and {self._text(lower)} is {rare.frequency}"
        if rare.frequency not in LOWER_FREQUENCIES:
            remedy = "bring both to a lower frequency, as with monthly(x, mean)"
            return FormulaError(f"{cause}; {remedy}.", higher.place)
        call = f"{rare.frequency}({text}, mean)"
        rewrite = Rewrite(f"Make it {rare.frequency}", higher.place, call)
        return FormulaError(f"{cause}; convert it with {call}.", higher.place, rewrite)

    def _converted(self, node: Operation, operand: _Values) -> _Values:
        (inner,) = node.operands
        # A name says what a series is, but not what a formula makes of it.
        name = inner.text if isinstance(inner, Name) else ""
        series = replace(self.defined(operand, inner), name=name)
        aggregate = node.settings[0] if node.settings else usual_aggregate(series)
        if not node.settings and aggregate != "mean":
            self.remarks.append(f"{self._text(node)} takes the {AGGREGATES[aggregate]}.")
        try:
            series = converted(series, Frequency(node.name), aggregate)
        except InputError as error:
            raise FormulaError(str(error), node.place) from None
        self.notes += series.notes
        self.remarks += series.remarks
        return _Values.on(series, series.values)

    def _dummy(self, node: Operation, calendar: _Values) -> _Values:
        try:
            spans = [period_span(period, calendar.frequency) for period in node.settings]
        except InputError as error:
            raise FormulaError(str(error), node.place) from None
        if node.name == "after":
            is_on = calendar.times >= spans[0][1]
        elif np.less(spans[0][0], spans[1][1]):
            is_on = (calendar.times >= spans[0][0]) & (calendar.times < spans[1][1])
        else:
            raise FormulaError("This ends before it starts; swap the two periods.", node.place)
        if is_on.all() or not is_on.any():
            self.remarks.append(f"{self._text(node)} is {int(is_on[0])} at every date.")
        return _Values.on(calendar, is_on.astype(float))


def _calculated(operation: str, *operands: _Values) -> _Values:
    result = _Values.on(operands[0], _ARITHMETIC[operation](*(one.values for one in operands)))
    # NaN to the power of 0 is 1.
    result.values[np.any([np.isnan(one.values) for one in operands], axis=0)] = np.nan
    return replace(result, is_used_up=np.any([one.is_used_up for one in operands], axis=0))


def _lagged(values: _Values, lag: int) -> _Values:
    """By the calendar where there is one, and else by values, but never across a gap."""
    times, months = values.times, values.frequency.months
    if months or values.frequency is Frequency.UNDATED:
        clock = times.astype("datetime64[M]") if months else times
        wanted = clock - lag * (months or 1)
        now = np.flatnonzero(np.isin(wanted, clock))
        before = np.searchsorted(clock, wanted[now])
    else:
        now = rows_with_lags(len(times), steps_with_holes(times, values.frequency).tolist(), lag)
        before = now - lag
    lagged, is_used_up = np.full(len(times), np.nan), np.ones(len(times), bool)
    lagged[now], is_used_up[now] = values.values[before], values.is_used_up[before]
    return _Values(times, values.frequency, lagged, is_used_up)


def matching_rows(first: Times, second: Times, frequency: Frequency) -> tuple[Ints, Ints]:
    """Where each has the dates that both have. Weekly values need only be of the same week."""
    keys = first, second
    if frequency is Frequency.WEEKLY:
        weeks = _mondays(first), _mondays(second)
        keys = weeks if all(np.diff(mondays).all() for mondays in weeks) else keys
    _, of_first, of_second = np.intersect1d(*keys, assume_unique=True, return_indices=True)
    return of_first, of_second


def _mondays(times: Times) -> Times:
    return times.astype("datetime64[D]") - weekday_numbers(times)
