"""A regressor: a formula that is used as it is written, on the dates of the series in hand."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any, TypeVar

import numpy as np

from core.arrays import Floats, Times
from core.data.periods import Frequency
from core.data.returns import are_returns
from core.data.sample import holes
from core.data.series import Series
from core.derived.deriving import as_used, inherited_notes
from core.derived.evaluation import evaluate, matching_rows
from core.derived.foresight import is_known_in_advance
from core.derived.scope import Scope
from core.derived.syntax import FormulaError, Name, has_a_lag, names_in, parse, spelt, with_names
from core.errors import InputError
from core.options import Choices, Kind, Several, options

Chosen = TypeVar("Chosen", bound=Choices)

_LONGEST_QUOTED = 60


@dataclass(frozen=True)
class Regressor:
    """Two are equal if they have the same formula, and their series the same values."""

    formula: str
    # The id behind each name in it, from left to right, once the names have been looked up.
    ids: tuple[str, ...] = field(default=(), compare=False)
    # Those series. There are none if any is gone.
    sources: tuple[Series, ...] = field(default=(), compare=False, repr=False)
    # Whether each date has the value before its own, as a forecast must if that is not yet known.
    is_delayed: bool = False
    # Whether it is carried over the days on which its own market was closed.
    is_carried: bool = field(default=True, compare=False)
    fingerprints: tuple[bytes, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "fingerprints", tuple(one.fingerprint for one in self.sources))

    @classmethod
    def of(cls, series: Series) -> Regressor:
        return cls(spelt(series.label), (series.id,), (series,))

    @cached_property
    def label(self) -> str:
        """The formula, or the name of a series without its brackets."""
        tree = parse(self.formula)
        return tree.text if isinstance(tree, Name) else " ".join(self.formula.split())

    def within(self, scope: Scope) -> Regressor:
        """With its series as they are there, and under their names there."""
        if self.ids:
            if not scope.series.keys() >= set(self.ids):
                return Regressor(self.formula, self.ids)
            sources = tuple(scope.series[source] for source in self.ids)
            formula = with_names(self.formula, [scope.name_of(one) for one in sources])
            return Regressor(formula, self.ids, sources)
        try:
            sources = tuple(map(scope.find, names_in(parse(self.formula))))
        except FormulaError as error:
            raise self._about_it(error) from None
        return Regressor(self.formula, tuple(one.id for one in sources), sources)

    def on(self, series: Series) -> Floats:
        """Its value at each of those dates, or NaN."""
        own = self._from_its_sources or self._evaluated((), series)
        if own.frequency is not series.frequency:
            raise self._unlike(own.frequency, series.frequency)
        if len(self.holidays(series)):
            own = self._evaluated(self._open_on_the_days_of(series), series)
        values = _on_dates(own, series.times, self.is_delayed)
        if not self.sources and np.isnan(values).any():
            raise InputError(
                f"The dummy “{self._quoted}” is undefined at some dates; "
                "write the dates that you mean, without a lag."
            )
        return values

    def holidays(self, series: Series) -> Times:
        """The dates of `series` over which it is carried."""
        none = series.times[:0]
        if not self.is_carried:
            return none
        return reduce(np.union1d, (_closed_days(one, series) for one in self._repaired), none)

    def _open_on_the_days_of(self, series: Series) -> tuple[Series, ...]:
        return tuple(_carried(one, _closed_days(one, series)) for one in self._repaired)

    @cached_property
    def as_foreseen(self) -> Regressor:
        """Itself if its value is known a step before, and else delayed by that step."""
        tree = parse(self.formula)
        sources = dict(zip(names_in(tree), self.sources, strict=False))
        is_known = self.is_delayed or is_known_in_advance(tree, sources)
        return self if is_known else replace(self, is_delayed=True)

    def lacks(self, series: Series) -> Times:
        """The dates at which it has no value, but for the first few if a lag has used them up."""
        is_missing = np.isnan(self.on(series))
        if has_a_lag(parse(self.formula)) and self.sources:
            is_covered = series.times >= max(source.times[0] for source in self.sources)
            is_missing &= ~(np.logical_and.accumulate(is_missing) & is_covered)
        return series.times[is_missing]

    def ahead(self, series: Series, future: Times) -> Floats:
        """At the times after the series: what its values up to then determine, or else NaN."""

        def so_far(source: Series) -> Series:
            past = source[: int(source.times.searchsorted(future[0]))]
            return _continued(past, future) if source.frequency is series.frequency else past

        sources = tuple(map(so_far, self._open_on_the_days_of(series)))
        own = self._evaluated(sources, _continued(series, future))
        if self.is_delayed:
            return _on_dates(own, np.append(series.times[-1], future[:-1]))
        return _on_dates(own, future)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """The oddities of its series, which are warnings."""
        return inherited_notes(self._repaired)

    @cached_property
    def _repaired(self) -> tuple[Series, ...]:
        if not self.sources:
            return ()
        if problem := next((one.problem for one in self.sources if one.problem), None):
            raise self._about_it(InputError(problem))
        tree = parse(self.formula)
        return tuple(as_used(tree, dict(zip(names_in(tree), self.sources, strict=True))).values())

    @cached_property
    def _from_its_sources(self) -> Series | None:
        return self._evaluated(self._repaired, self.sources[0]) if self.sources else None

    def _evaluated(self, sources: tuple[Series, ...], calendar: Series) -> Series:
        try:
            tree = parse(self.formula)
            names = list(names_in(tree))
            if len(names) != len(sources):
                raise InputError(
                    f"The regressor “{self._quoted}” needs a series that is not here; "
                    "remove the regressor, or bring the series back."
                )
            by_name = dict(zip(names, sources, strict=True))
            return evaluate(self.formula, tree, by_name, calendar).series
        except FormulaError as error:
            raise self._about_it(error) from None

    @property
    def _quoted(self) -> str:
        return " ".join(self.formula.split())[:_LONGEST_QUOTED]

    def _about_it(self, error: InputError) -> InputError:
        return InputError(f"In the regressor “{self._quoted}”: {error}")

    def _unlike(self, own: Frequency, wanted: Frequency) -> InputError:
        remedy = "bring both to the lower frequency, as with monthly(x, mean)"
        if Frequency.UNDATED in (own, wanted):
            remedy = "give both a column of dates, or neither"
        return InputError(
            f"The regressor “{self._quoted}” is {own}, and the series is {wanted}; {remedy}."
        )


def _closed_days(source: Series, series: Series) -> Times:
    """The dates of a daily `series` that `source` skips, though not for as long as a gap."""
    if not source.frequency is series.frequency is Frequency.DAILY:
        return series.times[:0]
    inside = series.times[(series.times > source.times[0]) & (series.times < source.times[-1])]
    following = source.times.searchsorted(inside)
    is_skipped = source.times[following] != inside
    return (
        inside[is_skipped & ~np.isin(following, holes(source))] if is_skipped.any() else inside[:0]
    )


def _carried(source: Series, days: Times) -> Series:
    """With values on these days too. A closed market keeps its level, and has no return."""
    if not len(days):
        return source
    places = source.times.searchsorted(days)
    values = 0.0 if are_returns(source) else source.values[places - 1]
    return replace(
        source,
        values=np.insert(source.values, places, values),
        times=np.insert(source.times, places, days),
    )


def _on_dates(series: Series, times: Times, is_delayed: bool = False) -> Floats:
    """A delay loses no date, as the very first keeps its own value."""
    rows, wanted = matching_rows(series.times, times, series.frequency)
    values = np.full(len(times), np.nan)
    values[wanted] = series.values[np.maximum(rows - is_delayed, 0)]
    return values


def _continued(series: Series, future: Times) -> Series:
    return series.followed_by(replace(series, values=np.full(len(future), np.nan), times=future))


class _Formula(Kind):
    metavar, needs_telling = "FORMULA", True
    wanted = "a series or a formula, such as during(2020-03, 2020-06)"

    def read(self, value: Any) -> Regressor:
        return value if isinstance(value, Regressor) else Regressor(super().read(value).strip())

    def typed(self, value: Regressor) -> list[str]:
        return [value.formula]


REGRESSORS = Several(_Formula())


def regressors_in(choices: Choices) -> list[Regressor]:
    return [one for name in _names(choices) for one in getattr(choices, name)]


def with_each_regressor(choices: Chosen, change: Callable[[Regressor], Regressor]) -> Chosen:
    """The same choices, if they have none."""
    changes = {name: tuple(map(change, getattr(choices, name))) for name in _names(choices)}
    return replace(choices, **changes) if any(changes.values()) else choices  # type: ignore[type-var]


def as_foreseen(choices: Chosen) -> Chosen:
    """With regressors that know nothing of the date that is forecast."""
    return with_each_regressor(choices, lambda regressor: regressor.as_foreseen)


def looked_up(choices: Chosen, scope: Scope) -> Chosen:
    """With the series that its regressors name."""
    return with_each_regressor(choices, lambda regressor: regressor.within(scope))


def _names(choices: Choices) -> list[str]:
    return [name for name, option in options(choices).items() if option.kind is REGRESSORS]
