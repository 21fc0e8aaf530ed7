"""The residuals that the diagnosis sees: without outliers, lockdowns, flat spells and cycles."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, Mask
from core.engine.engine import Engine
from core.jobs import Job
from core.stats import cycles, disturbances
from core.stats.autoregression import Autoregression
from core.stats.checks import order_criterion
from core.stats.outliers import Outlier, find_outliers
from core.stats.regression import kernel_variance, least_squares, variance_floor

FEWEST_KEPT = 24
_MOST_ROUNDS = 8
# Outliers at most this far apart belong together, and this many of them make an episode.
_NEAR, _EPISODE = 3, 3
# The window for reweighting is a twentieth of the sample, and at least this.
_STRETCHES, _NARROWEST, _REWEIGHTINGS = 20, 2.0, 3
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
    # The values that the lockdowns of 2020 took.
    lockdowns: range = range(0)
    # The values before any adjustment, which would hide a flat spell.
    unadjusted: Floats | None = None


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
    # Those of the outliers that are shocks. The others are taken back at once.
    shocks: tuple[int, ...] = ()
    lockdowns: range = range(0)

    @property
    def has_any(self) -> bool:
        return self != SetAside()

    @property
    def has_cycle(self) -> bool:
        return bool(self.calendars or self.period)

    @property
    def episodes(self) -> list[range]:
        """The stretches in which real shocks come so thick that none of them is a one-off."""
        return _episodes(self.shocks)

    @property
    def is_a_change(self) -> bool:
        """Whether it is itself a change in the variance, whatever the candidates show."""
        return self.is_cycle_marked or bool(self.episodes)

    @property
    def one_offs(self) -> list[int]:
        """The outliers that are in no episode."""
        episodes = self.episodes
        return [t for t in self.outliers if not any(t in episode for episode in episodes)]


def _episodes(places: tuple[int, ...]) -> list[range]:
    if len(places) < _EPISODE:
        return []
    groups = np.split(places, np.flatnonzero(np.diff(places) > _NEAR) + 1)
    return [range(group[0], group[-1] + 1) for group in groups if len(group) >= _EPISODE]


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
    # The same rows' residuals, with any cycle, under weights that follow the variance closely.
    reweighted: Floats | None = field(default=None, repr=False)
    # The rows that are not kept only because of an outlier or the lockdowns.
    shock_rows: Ints = field(default_factory=lambda: np.zeros(0, np.intp), repr=False)


class _CleanRegression:
    """The autoregression on the rows that nothing has spoiled, with a term for each shift."""

    def __init__(self, engine: Engine, context: SeriesContext) -> None:
        self._values = engine.values
        self._autoregression = engine.autoregression
        self._largest_order, self._lockdowns = context.largest_order, context.lockdowns
        self.outliers: list[Outlier] = []
        self.is_flat = np.zeros(len(engine.values), bool)
        self.shifts: tuple[int, ...] = ()

    @property
    def places(self) -> tuple[int, ...]:
        """Of the outliers."""
        return tuple(sorted(outlier.first for outlier in self.outliers))

    def _with_shifts(self, order: int) -> Autoregression:
        return replace(self._autoregression.with_shifts(self.shifts), order=order)

    def rows(self, order: int) -> tuple[Ints, Floats]:
        """The indices of the usable rows, and their design."""
        autoregression = self._with_shifts(order)
        is_kept = ~(self._is_unusable(order) | self._is_shocked(order))[autoregression.rows]
        return autoregression.rows[is_kept], autoregression.design(self._values)[:, is_kept]

    def _is_unusable(self, order: int) -> Mask:
        is_unusable = self.is_flat.copy()
        # After a shift, the lags are at the old mean for a while.
        for shift in self.shifts:
            is_unusable[shift : shift + order] = True
        return is_unusable

    def _is_shocked(self, order: int) -> Mask:
        """An outlier is no use as a lag either, which a value in a flat spell is."""
        is_shocked = np.zeros(len(self._values), bool)
        of_outliers = (t for one in self.outliers for t in one.first + one.offsets)
        for t in (*of_outliers, *self._lockdowns):
            is_shocked[t : t + order + 1] = True
        return is_shocked

    def shock_rows(self, order: int) -> Ints:
        rows = self._with_shifts(order).rows
        return rows[(self._is_shocked(order) & ~self._is_unusable(order))[rows]]

    @property
    def shocks(self) -> tuple[int, ...]:
        lone = (outlier.first for outlier in self.outliers if outlier.is_lone)
        in_episodes = (t for t in self.places if any(t in one for one in _episodes(self.places)))
        return tuple(sorted({*lone, *in_episodes}))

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


def _reweighted(design: Floats, residuals: Floats) -> Floats:
    """In a short series the weights above are too smooth, and a loud part sets the whole mean.

    That is safe for the test, but would overstate the size of a calm part's shocks.
    """
    if not residuals.any():
        return residuals
    floor, window = variance_floor(residuals**2), max(_NARROWEST, len(residuals) / _STRETCHES)
    for _ in range(_REWEIGHTINGS):
        residuals = least_squares(design, kernel_variance(residuals, window, floor)).residuals
    return residuals


def are_all_alike(residuals: Floats, engine: Engine) -> bool:
    """Whether their sizes differ by no more than rounding."""
    return bool(np.abs(residuals).std() <= _ROUNDING * np.abs(engine.values).max())


def clean_residuals(
    engine: Engine, residuals: Floats, context: SeriesContext, job: Job
) -> CleanResiduals:
    """Looks again after each finding, since one fault can hide another or feign it.

    `residuals` are those of `engine`. They come back as they are if nothing is set aside.
    """
    regression = _CleanRegression(engine, context)
    t = np.arange(len(engine.values))
    order = engine.autoregression.order
    unadjusted = engine.values if context.unadjusted is None else context.unadjusted
    spells = tuple(disturbances.flat_spells(unadjusted))
    for spell in spells:
        # The first move after a halt makes up for all of it.
        regression.is_flat[spell.start : spell.stop + 1] = True
    is_kept = ~regression.is_flat[engine.rows]
    kept, residuals = engine.rows[is_kept], residuals[is_kept]
    # Among values that are mostly equal, every move would be an outlier.
    if (
        len(kept) < FEWEST_KEPT
        or are_all_alike(residuals, engine)
        or disturbances.are_mostly_equal(engine.values[kept])
    ):
        return CleanResiduals(SetAside(flat_spells=spells), kept, residuals, order)

    is_usual = ~np.isin(kept, context.lockdowns)
    deviation = np.interp(t, kept[is_usual], disturbances.local_deviation(residuals[is_usual]))
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        job.check()
        if spells or context.lockdowns or regression.outliers or regression.shifts:
            order = regression.best_order(deviation)
        kept, design = regression.rows(order)
        if len(kept) < max(FEWEST_KEPT, 2 * len(design)):
            set_aside = SetAside(regression.places, spells, lockdowns=context.lockdowns)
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
        adjusted, errors = np.zeros((2, len(t)))
        adjusted[kept], errors[kept] = fit.residuals / factors, fit.residuals / local
        lag_coefficients = fit.coefficients[len(fit.coefficients) - order :]
        if new := find_outliers(
            adjusted,
            errors,
            lag_coefficients,
            context.footprint,
            has_some=bool(regression.outliers),
        ):
            regression.outliers += new
        elif not regression.shifts and (shifts := disturbances.mean_shifts(design, local)):
            regression.shifts = tuple(kept[list(shifts)].tolist())
        else:
            break

    set_aside = replace(
        cycle,
        outliers=regression.places,
        flat_spells=spells,
        shifts=regression.shifts,
        shocks=regression.shocks,
        lockdowns=context.lockdowns,
    )
    reweighted = None
    if set_aside.has_any:
        residuals, reweighted = fit.residuals / factors, _reweighted(design, fit.residuals)
    cycle_factors = factors if cycle.has_cycle else 1.0
    shock_rows = regression.shock_rows(order)
    return CleanResiduals(set_aside, kept, residuals, order, cycle_factors, reweighted, shock_rows)
