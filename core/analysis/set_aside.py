"""The residuals that the diagnosis sees: without one-off values, flat spells, shifts and cycles."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from core.analysis.engine import Engine
from core.arrays import Floats, Ints
from core.jobs import Job
from core.stats import cycles, disturbances
from core.stats.autoregression import Autoregression
from core.stats.checks import order_criterion
from core.stats.fit import least_squares

FEWEST_KEPT = 24
_MOST_ROUNDS = 8


class Context(NamedTuple):
    """What is known of a series beyond its values."""

    # The season of each value, by the name of the calendar.
    calendars: Mapping[str, Ints] = {}
    # What an error in one value, as it was read, does to the transformed series.
    footprint: Floats = np.ones(1)
    # The largest AR order to try, or None if the user gave the order.
    largest_order: int | None = None


@dataclass(frozen=True)
class SetAside:
    """Places are indices of the transformed series."""

    one_offs: tuple[int, ...] = ()
    flat_spells: tuple[range, ...] = ()
    # The first value at each new mean.
    shifts: tuple[int, ...] = ()
    calendars: tuple[str, ...] = ()
    # Of a cycle in the variance that follows no calendar, in observations.
    period: float | None = None

    @property
    def has_any(self) -> bool:
        return self != SetAside()

    @property
    def has_cycle(self) -> bool:
        return bool(self.calendars or self.period)


@dataclass(frozen=True, eq=False)
class Remainder:
    set_aside: SetAside
    # The index of each residual that is left, and its value, with any cycle divided out.
    kept: Ints = field(repr=False)
    residuals: Floats = field(repr=False)
    # The AR order that they are of, and the cycle's relative deviation at each.
    order: int
    factors: Floats | float = field(default=1.0, repr=False)


def with_shifts(model: Autoregression, order: int, shifts: tuple[int, ...]) -> Autoregression:
    """With a further term for each shift in the mean."""
    steps = np.arange(model.terms.shape[1]) >= np.array(shifts)[:, None]
    return replace(model, order=order, terms=np.concatenate([model.terms, steps]))


class _Mean:
    """The model of the mean, fitted to the rows that nothing has spoiled."""

    def __init__(self, engine: Engine, context: Context) -> None:
        self._values, self._model, self._context = engine.values, engine.model, context
        # A spoiled value is no use as a lag either, which an idle one is.
        self.spoiled, self.idle = np.zeros((2, len(engine.values)), bool)
        self.shifts: tuple[int, ...] = ()

    def rows(self, order: int) -> tuple[Ints, Floats]:
        """The indices of the usable rows, and their design."""
        t = np.arange(len(self._values))
        design = with_shifts(self._model, order, self.shifts).design(self._values)
        # After a shift, the lags are at the old mean for a while.
        marks = np.convolve(self.spoiled, np.ones(order + 1))[: len(t)] > 0
        for shift in self.shifts:
            marks[shift : shift + order] = True
        kept = np.flatnonzero(~(marks | self.idle)[order:])
        return kept + order, design[:, kept]

    def order(self, deviation: Floats) -> int:
        if (largest := self._context.largest_order) is None:
            return self._model.order
        kept, design = self.rows(largest)
        if len(kept) < FEWEST_KEPT + 3 * len(design):
            return 0
        return int(
            np.argmin(order_criterion(design, deviation[kept] ** 2, len(design) - largest - 1))
        )


def _cycles(residuals: Floats, kept: Ints, context: Context) -> tuple[SetAside, Floats]:
    found, factors = SetAside(), np.ones(len(kept))
    for name, labels in context.calendars.items():
        if (own := cycles.seasonal_factors(residuals / factors, labels[kept])) is not None:
            found, factors = replace(found, calendars=(*found.calendars, name)), factors * own
    if not found.calendars and (periodic := cycles.periodic_factors(residuals, kept)):
        found, factors = replace(found, period=periodic[0]), periodic[1]
    return found, factors


def vanish(residuals: Floats, engine: Engine) -> bool:
    """Whether their sizes differ by no more than rounding."""
    return bool(np.abs(residuals).std() <= 1e-12 * np.abs(engine.values).max())


def remainder(engine: Engine, residuals: Floats, context: Context, job: Job) -> Remainder:
    """Looks again after each finding, since one fault can hide another or feign it.

    `residuals` are those of `engine`. They come back as they are if nothing is found.
    """
    mean, t, order = _Mean(engine, context), np.arange(len(engine.values)), engine.model.order
    spells, one_offs = tuple(disturbances.flat_spells(engine.values)), list[int]()
    for spell in spells:
        # The first move after a halt makes up for all of it.
        mean.idle[spell.start : spell.stop + 1] = True
    kept = t[order:][~mean.idle[order:]]
    residuals = residuals[kept - order]
    if len(kept) < FEWEST_KEPT or vanish(residuals, engine):
        return Remainder(SetAside(flat_spells=spells), kept, residuals, order)
    deviation, as_given = np.interp(t, kept, disturbances.local_deviation(residuals)), residuals
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        job.check()
        if spells or one_offs or mean.shifts:
            order = mean.order(deviation)
        kept, design = mean.rows(order)
        if len(kept) < max(FEWEST_KEPT, 2 * len(design)):
            return Remainder(
                SetAside(tuple(sorted(one_offs)), spells), kept[:0], residuals[:0], order
            )
        fit = least_squares(design, deviation[kept] ** 2)
        if vanish(fit.residuals, engine):
            found, factors = SetAside(), np.ones(len(kept))
            break
        found, factors = _cycles(fit.residuals, kept, context)
        local = factors * disturbances.local_deviation(fit.residuals / factors)
        deviation, errors = np.interp(t, kept, local), np.zeros(len(t))
        errors[kept] = fit.residuals / local
        if not rounds_left:
            break
        if new := disturbances.one_offs(
            errors, fit.coefficients[len(design) - 1 - order :], context.footprint, bool(one_offs)
        ):
            for first, offsets in new:
                one_offs.append(first)
                mean.spoiled[np.minimum(first + offsets, t[-1])] = True
        elif not mean.shifts and (shifts := disturbances.mean_shifts(design, local)):
            mean.shifts = tuple(kept[list(shifts)].tolist())
        else:
            break
    found = replace(found, one_offs=tuple(sorted(one_offs)), flat_spells=spells, shifts=mean.shifts)
    residuals = fit.residuals / factors if found.has_any else as_given
    return Remainder(found, kept, residuals, order, factors if found.has_cycle else 1.0)
