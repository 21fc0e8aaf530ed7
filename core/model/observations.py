"""The rows that a model is fitted to, and the regression for their mean."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.analysis.comparison import Comparison
from core.analysis.prepare import Prepared, Sample
from core.analysis.set_aside import SetAside, with_shifts
from core.arrays import Floats, Ints, Times
from core.data.periods import calendars
from core.errors import InputError


class Term(NamedTuple):
    """A parameter's key in JSON and Python, and its label in a table."""

    key: str
    label: str


@dataclass(frozen=True, eq=False)
class Observations:
    sample: Sample
    set_aside: SetAside
    # Indices of the transformed series.
    rows: Ints
    order: int
    terms: tuple[Term, ...]
    # The regressors and the values, each over its `factor`: the relative deviation of its season.
    design: Floats
    factors: Floats
    # The calendars that those follow.
    calendars: tuple[str, ...]
    # Whether they are those of the diagnosis's accounts, rather than the data as given.
    is_as_diagnosed: bool

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def times(self) -> Times:
        return self.sample.series.times[self.rows]

    def period(self, index: int) -> str:
        return self.sample.series.period(int(self.rows[index]))

    def factors_at(self, future: Times) -> Floats:
        """Each from the latest row that has its place in the cycle."""
        series, found = self.sample.series, np.ones(len(future))
        labels = calendars(np.concatenate([series.times, future]), series.frequency)
        for step, t in enumerate(range(len(series), len(series) + len(future))):
            distances = np.zeros(len(self))
            for name in self.calendars:
                distances += labels[name][self.rows] != labels[name][t]
            if period := self.set_aside.period:
                distances += np.abs(np.sin(np.pi * (t - self.rows) / period))
            found[step] = self.factors[::-1][np.argmin(distances[::-1])]
        return found


def observations(prepared: Prepared, comparison: Comparison | None) -> Observations:
    """Those that the accounts of `comparison` are of, or else all."""
    sample, mean = prepared.sample, prepared.engine.model
    series, set_aside, order = sample.series, SetAside(), mean.order
    rows, factors = np.arange(order, len(series)), np.ones(len(series) - order)
    is_as_diagnosed = bool(comparison and comparison.accounts)
    if comparison and is_as_diagnosed:
        set_aside, order, rows = comparison.set_aside, comparison.order, comparison.kept
        factors = np.ones(len(rows)) * comparison.factors
    design = with_shifts(mean, order, set_aside.shifts).design(series.values)
    design, names = design[:, rows - order] / factors, set_aside.calendars
    if mean.scales is not None:
        factors, names = factors * mean.scales[rows], (*names, series.frequency.unit)
    terms = [
        Term("mu" if name == "Intercept" else name.lower(), name) for name in prepared.term_names
    ]
    terms += [
        Term(f"shift{k}", f"Shift after {series.place(t - 1)}")
        for k, t in enumerate(set_aside.shifts, 1)
    ]
    terms += [Term(f"ar{lag}", f"AR({lag})") for lag in range(1, order + 1)]
    norms = np.linalg.norm(design[:-1], axis=1, keepdims=True)
    if terms and np.linalg.matrix_rank(design[:-1] / (norms + 1e-300), 1e-11) < len(terms):
        raise InputError(
            "The terms of the mean cannot be told apart in this sample; "
            "use a lower AR order or fewer terms."
        )
    return Observations(
        sample, set_aside, rows, order, tuple(terms), design, factors, names, is_as_diagnosed
    )
