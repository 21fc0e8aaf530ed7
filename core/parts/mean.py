"""The mean: an autoregression with deterministic terms, regressors, MA terms and volatility."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.arrays import Floats, Times
from core.data.periods import MONTHS, Frequency, season_numbers
from core.data.sample import elapsed
from core.data.series import Series
from core.parts.parameters import Term
from core.text import subscript

_MONTH_KEYS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# The key and the label of each season.
_SEASONS = {
    Frequency.MONTHLY: [(key, name[:3]) for key, name in zip(_MONTH_KEYS, MONTHS, strict=True)],
    Frequency.QUARTERLY: [(f"q{quarter}", f"Q{quarter}") for quarter in range(1, 5)],
}
# By the values of `--in-mean`: the power of σ, and its term.
IN_MEAN = {
    "sd": (1, Term("in_mean", "λ, volatility in the mean", "σ(t)")),
    "variance": (2, Term("in_mean", "λ, variance in the mean", "σ²(t)")),
}


class Explanatory(Protocol):
    """A regressor, as far as the parts know it."""

    @property
    def label(self) -> str: ...

    @property
    def is_delayed(self) -> bool: ...

    @property
    def as_foreseen(self) -> Explanatory: ...

    def on(self, series: Series) -> Floats: ...

    def ahead(self, series: Series, future: Times) -> Floats: ...


def regressor_term(part: str, letter: str, number: int, regressor: Explanatory) -> Term:
    """An equation has only its letter, since its name is a user's text."""
    symbol = letter + subscript(number)
    return Term(f"{part}{number}", f"{symbol}, {regressor.label}", f"{symbol}(t)")


@dataclass(frozen=True)
class Mean:
    """Its parameters are in the order of its `terms`. Regressors count as deterministic."""

    order: int = 0
    intercept: bool = True
    trend: bool = False
    # Whether each month or quarter has a dummy.
    seasonal: bool = False
    # The index of the first value at each new mean.
    shifts: tuple[int, ...] = ()
    regressors: tuple[Explanatory, ...] = ()
    # The lags of the MA terms, and a key of `IN_MEAN`. Only a model has these.
    ma: tuple[int, ...] = ()
    in_mean: str | None = None

    @property
    def name(self) -> str:
        if not self.ma:
            return f"AR({self.order})"
        lags = ", ".join(map(str, self.ma))
        is_full = self.ma[-1] == len(self.ma)
        return f"ARMA({self.order},{self.ma[-1]})" if is_full else f"AR({self.order}), MA at {lags}"

    def terms(self, series: Series) -> list[Term]:
        lags = [Term(f"ar{lag}", f"AR({lag})", f"y(t−{lag})") for lag in range(1, self.order + 1)]
        ma = [Term(f"ma{lag}", f"MA({lag})", f"u(t−{lag})") for lag in self.ma]
        in_mean = [IN_MEAN[self.in_mean][1]] if self.in_mean else []
        return [*self.deterministic_terms(series), *lags, *ma, *in_mean]

    def deterministic_terms(self, series: Series) -> list[Term]:
        return [term for term, _ in self._deterministic(series)]

    def deterministic_regressors(self, series: Series) -> Floats:
        """A row for each term, with a column for each value of the series."""
        rows = [values for _, values in self._deterministic(series)]
        return np.array(rows, float).reshape(len(rows), len(series))

    def _deterministic(self, series: Series) -> Iterator[tuple[Term, Floats]]:
        t = np.arange(len(series))
        if self.intercept:
            yield Term("mu", "Intercept", ""), np.ones(len(series))
        if self.trend:
            yield Term("trend", "Trend", "t"), (elapsed(series) + 1).astype(float)
        if self.seasonal:
            seasons = _SEASONS[series.frequency]
            season = season_numbers(series.times, len(seasons))
            # Beside an intercept, the first season is the base.
            for number in range(1 if self.intercept else 0, len(seasons)):
                key, label = seasons[number]
                yield Term(key, label, f"[{label}]"), (season == number).astype(float)
        for number, first in enumerate(self.shifts, 1):
            label = f"Shift after {series.place(first - 1)}"
            yield Term(f"shift{number}", label, f"[{label}]"), (t >= first).astype(float)
        for number, regressor in enumerate(self.regressors, 1):
            yield regressor_term("mean", "x", number, regressor), regressor.on(series)
