"""The long-run level of the variance: constant, with breaks, a curve or a wave, or moving."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from itertools import pairwise

import numpy as np

from core.arrays import Floats
from core.data.series import Series
from core.parts.parameters import Term

MOST_CURVE_TERMS = 32


class LevelForm(StrEnum):
    """What a user can ask for. The values are those of the flag `--scale`."""

    CONSTANT = "constant"
    SMOOTH = "smooth"
    BREAKS = "breaks"
    MOVING = "moving"


@dataclass(frozen=True)
class Level:
    """log s²_t = a constant for each regime + a smooth curve + one wave.

    With r = t/n, the curve's terms are 2r − 1, sin(πr), sin(2πr) and so on. A level with a `window`
    has none of these, and follows the residuals as in `moving_level.py`.
    """

    curve_terms: int = 0
    # The index of the first observation of each regime but the first.
    breaks: tuple[int, ...] = ()
    # Of the wave, in observations; 0 if there is none.
    period: float = 0.0
    # M, if it moves.
    window: int = 0

    @property
    def changes(self) -> bool:
        return bool(self.curve_terms or self.breaks or self.period or self.window)

    @property
    def form(self) -> LevelForm:
        if self.window:
            return LevelForm.MOVING
        if self.breaks:
            return LevelForm.BREAKS
        return LevelForm.SMOOTH if self.changes else LevelForm.CONSTANT

    @property
    def size(self) -> int:
        """The number of its `terms`. The constant is not one: the dynamics have that."""
        return len(self.breaks) + self.curve_terms + (2 if self.period else 0)

    def terms(self, observed: Series) -> list[Term]:
        """One for each row of `regressors`. `observed` dates the observations."""
        terms = []
        for number, first in enumerate(self.breaks, 1):
            label = f"Break after {observed.place(first - 1)}"
            terms.append(Term(f"break{number}", label, f"[after {observed.period(first - 1)}]"))
        if self.curve_terms:
            terms.append(Term("curve0", "Slope", "(2r − 1)"))
        for j in range(1, self.curve_terms):
            terms.append(Term(f"curve{j}", f"Sine {j}", f"sin({j}πr)" if j > 1 else "sin(πr)"))
        if self.period:
            angle = f"2πt/{self.period:.4g}"
            terms.append(Term("wave_sin", "Wave, sin", f"sin({angle})"))
            terms.append(Term("wave_cos", "Wave, cos", f"cos({angle})"))
        return terms

    def regressors(self, n: int) -> Floats:
        """The terms of log s², each with a mean of 0. A break's coefficient is the change at it."""
        steps = np.arange(n) >= np.array(self.breaks)[:, None]
        rows = np.vstack([steps, *self._smooth_rows(n)], dtype=float)
        return rows - rows.sum(axis=1, keepdims=True) / n

    def regime_regressors(self, n: int) -> Floats:
        """The same level with a constant for each regime, as the diagnosis fits it."""
        regimes = np.zeros((len(self.breaks) + 1, n))
        for row, (first, stop) in zip(regimes, pairwise((0, *self.breaks, n)), strict=True):
            row[first:stop] = 1
        return np.concatenate([regimes, *self._smooth_rows(n)])

    def _smooth_rows(self, n: int) -> list[Floats]:
        blocks = []
        if self.curve_terms:
            blocks.append(_curves(n)[: self.curve_terms])
        if self.period:
            angles = 2 * np.pi * np.arange(n) / self.period
            blocks.append(np.array([np.sin(angles), np.cos(angles)]))
        return blocks


# A diagnosis asks for the same length forty times, and each worker has a length of its own.
@lru_cache(4)
def _curves(n: int) -> Floats:
    r = (np.arange(n) + 0.5) / n
    curves = np.sin(np.pi * np.arange(MOST_CURVE_TERMS)[:, None] * r)
    curves[0] = 2 * r - 1
    return curves
