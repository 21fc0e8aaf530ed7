"""The residuals that the diagnosis sees: without outliers, flat spells, shifts and cycles."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from core.analysis.engine import Engine
from core.arrays import Floats, Ints
from core.jobs import Job
from core.stats import cycles, disturbances
from core.stats.checks import order_criterion
from core.stats.regression import least_squares

FEWEST_KEPT = 24
_MOST_ROUNDS = 8
# Relative to the largest value.
_ROUNDING = 1e-12


class SeriesContext(NamedTuple):
    """What is known of a series beyond its values."""

    # The season of each value, by the name of the calendar.
    calendars: Mapping[str, Ints] = {}
    # What an error in one value, as it was read, does to the transformed series.
    footprint: Floats = np.ones(1)
    # The largest AR order to try, or None if the user gave the order.
    largest_order: int | None = None


@dataclass(frozen=True)
class SetAside:
    """What the diagnosis allows for. Places are indices of the transformed series."""

    outliers: tuple[int, ...] = ()
    flat_spells: tuple[range, ...] = ()
    # The first value at each new mean.
    shifts: tuple[int, ...] = ()
    # Those that the variance follows.
    calendars: tuple[str, ...] = ()
    # Of a cycle in the variance that follows no calendar, in observations.
    period: float | None = None
    # Whether the cycle is sure and large enough to be a finding, and not only a safeguard.
    is_cycle_marked: bool = False

    @property
    def has_any(self) -> bool:
        return self != SetAside()

    @property
    def has_cycle(self) -> bool:
        return bool(self.calendars or self.period)


@dataclass(frozen=True, eq=False)
class CleanResiduals:
    """What is left once something has been set aside."""

    set_aside: SetAside
    # The index of each residual that is left, and its value, with any cycle divided out.
    kept: Ints = field(repr=False)
    residuals: Floats = field(repr=False)
    # The AR order that they are of, and the cycle's relative deviation at each.
    order: int
    factors: Floats | float = field(default=1.0, repr=False)


class _CleanRegression:
    """The autoregression on the rows that nothing has spoiled, with a term for each shift."""

    def __init__(self, engine: Engine, largest_order: int | None) -> None:
        self._values = engine.values
        self._autoregression = engine.autoregression
        self._largest_order = largest_order
        # An outlier is no use as a lag either, which a value in a flat spell is.
        self.is_outlier = np.zeros(len(engine.values), bool)
        self.is_flat = np.zeros(len(engine.values), bool)
        self.shifts: tuple[int, ...] = ()

    def rows(self, order: int) -> tuple[Ints, Floats]:
        """The indices of the usable rows, and their design."""
        length = len(self._values)
        steps = np.arange(length) >= np.array(self.shifts)[:, None]
        terms = np.concatenate([self._autoregression.terms, steps], dtype=float)
        autoregression = replace(self._autoregression, order=order, terms=terms)
        is_spoiled = self.is_flat.copy()
        for outlier in np.flatnonzero(self.is_outlier):
            is_spoiled[outlier : outlier + order + 1] = True
        # After a shift, the lags are at the old mean for a while.
        for shift in self.shifts:
            is_spoiled[shift : shift + order] = True
        is_kept = ~is_spoiled[autoregression.rows]
        return autoregression.rows[is_kept], autoregression.design(self._values)[:, is_kept]

    def best_order(self, deviation: Floats) -> int:
        if self._largest_order is None:
            return self._autoregression.order
        kept, design = self.rows(self._largest_order)
        if len(kept) < FEWEST_KEPT + 3 * len(design):
            return 0
        terms = len(design) - self._largest_order - 1
        return int(np.argmin(order_criterion(design, deviation[kept] ** 2, terms)))


def _cycles(residuals: Floats, kept: Ints, context: SeriesContext) -> tuple[SetAside, Floats]:
    """The calendars or the period that the variance follows, and its relative deviations."""
    followed, factors, is_marked = [], np.ones(len(kept)), False
    for name, labels in context.calendars.items():
        if seasonal := cycles.seasonal_cycle(residuals / factors, labels[kept]):
            followed.append(name)
            factors = factors * seasonal.factors
            is_marked = is_marked or seasonal.is_marked
    if not followed and (periodic := cycles.periodic_cycle(residuals, kept)):
        period, cycle = periodic
        return SetAside(period=period, is_cycle_marked=cycle.is_marked), cycle.factors
    return SetAside(calendars=tuple(followed), is_cycle_marked=is_marked), factors


def are_all_alike(residuals: Floats, engine: Engine) -> bool:
    """Whether their sizes differ by no more than rounding."""
    return bool(np.abs(residuals).std() <= _ROUNDING * np.abs(engine.values).max())


def clean_residuals(
    engine: Engine, residuals: Floats, context: SeriesContext, job: Job
) -> CleanResiduals:
    """Looks again after each finding, since one fault can hide another or feign it.

    `residuals` are those of `engine`. They come back as they are if nothing is set aside.
    """
    regression = _CleanRegression(engine, context.largest_order)
    t = np.arange(len(engine.values))
    order = engine.autoregression.order
    spells = tuple(disturbances.flat_spells(engine.values))
    for spell in spells:
        # The first move after a halt makes up for all of it.
        regression.is_flat[spell.start : spell.stop + 1] = True
    is_kept = ~regression.is_flat[engine.rows]
    kept, residuals = engine.rows[is_kept], residuals[is_kept]
    if len(kept) < FEWEST_KEPT or are_all_alike(residuals, engine):
        return CleanResiduals(SetAside(flat_spells=spells), kept, residuals, order)

    deviation = np.interp(t, kept, disturbances.local_deviation(residuals))
    outliers: list[int] = []
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        job.check()
        if spells or outliers or regression.shifts:
            order = regression.best_order(deviation)
        kept, design = regression.rows(order)
        if len(kept) < max(FEWEST_KEPT, 2 * len(design)):
            set_aside = SetAside(tuple(sorted(outliers)), spells)
            return CleanResiduals(set_aside, kept[:0], residuals[:0], order)
        fit = least_squares(design, deviation[kept] ** 2)
        if are_all_alike(fit.residuals, engine):
            cycle, factors = SetAside(), np.ones(len(kept))
            break
        cycle, factors = _cycles(fit.residuals, kept, context)
        if not rounds_left:
            break
        local = factors * disturbances.local_deviation(fit.residuals / factors)
        deviation = np.interp(t, kept, local)
        errors = np.zeros(len(t))
        errors[kept] = fit.residuals / local
        lag_coefficients = fit.coefficients[len(fit.coefficients) - order :]
        if new := disturbances.outliers(
            errors, lag_coefficients, context.footprint, has_some=bool(outliers)
        ):
            for outlier in new:
                outliers.append(outlier.first)
                regression.is_outlier[np.minimum(outlier.first + outlier.offsets, t[-1])] = True
        elif not regression.shifts and (shifts := disturbances.mean_shifts(design, local)):
            regression.shifts = tuple(kept[list(shifts)].tolist())
        else:
            break

    set_aside = replace(
        cycle, outliers=tuple(sorted(outliers)), flat_spells=spells, shifts=regression.shifts
    )
    if set_aside.has_any:
        residuals = fit.residuals / factors
    return CleanResiduals(set_aside, kept, residuals, order, factors if cycle.has_cycle else 1.0)
