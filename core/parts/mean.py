"""The mean: an autoregression with deterministic terms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.data.periods import MONTHS, Frequency, season_numbers
from core.data.sample import elapsed
from core.data.series import Series
from core.parts.parameters import Term

_MONTH_KEYS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# The key and the label of each season.
_SEASONS = {
    Frequency.MONTHLY: [(key, name[:3]) for key, name in zip(_MONTH_KEYS, MONTHS, strict=True)],
    Frequency.QUARTERLY: [(f"q{quarter}", f"Q{quarter}") for quarter in range(1, 5)],
}


@dataclass(frozen=True)
class Mean:
    """Its parameters are those of the deterministic terms, and then those of the lags."""

    order: int = 0
    intercept: bool = True
    trend: bool = False
    # Whether each month or quarter has a dummy.
    seasonal: bool = False
    # The index of the first value at each new mean.
    shifts: tuple[int, ...] = ()

    def terms(self, series: Series) -> list[Term]:
        lags = [Term(f"ar{lag}", f"AR({lag})", f"y(t−{lag})") for lag in range(1, self.order + 1)]
        return [*self.deterministic_terms(series), *lags]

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
