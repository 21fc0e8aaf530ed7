"""From a series and settings to the values that are tested."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Floats, Ints, Times
from core.data.meanings import is_a_market_price, is_asset_return
from core.data.periods import Frequency, period_span, season_numbers
from core.data.repairs import repaired
from core.data.returns import LOG_PER_CENT, SIMPLE_PER_CENT, Returns, are_returns, kind_of_returns
from core.data.sample import cut, gap_finding, holes
from core.data.schedule import schedule_of
from core.data.series import Series
from core.data.transforms import (
    TRANSFORMS,
    Transform,
    apply_transform,
    rounding_noise,
    transformed_rows,
)
from core.data.trends import is_a_rounded_trend
from core.engine.settings import Settings
from core.errors import InputError
from core.findings import Finding
from core.options import AUTO
from core.preparation.adjustment import Adjustment
from core.preparation.regressors import on_regressors, rows_with_all
from core.preparation.seasons import found_in
from core.preparation.transform_choice import choose_transform
from core.preparation.wrong_values import CORRECTIONS, corrected

FEWEST_RESIDUALS = 30
_NEIGHBOURS_EACH_SIDE = 3
_LARGEST_MAGNITUDE = 1e100
# The range of a constant, as a multiple of the rounding noise.
_CONSTANT_RANGE = 4
# Of the range. An adjustment that leaves less has left only its own rounding.
_NEGLIGIBLE_SHARE = 1e-7
_MONTHS, _WEEKS = 12, 52
_TO_RETURNS = {"logdiff": LOG_PER_CENT, "pct": SIMPLE_PER_CENT}


@dataclass(frozen=True)
class Replacement:
    """A transformed value that the user has replaced by the median of its neighbours."""

    period: str
    original: float
    value: float


@dataclass(frozen=True, eq=False)
class Sample:
    """The data as every step takes them."""

    # Cut to the range and repaired, before the transform. Its frequency may not be the file's.
    source: Series
    # Transformed, with its seasons and its calendar effects still in it.
    series: Series
    transform: Transform
    # Why `auto` chose the transform; None if the user did.
    reason: str | None
    gap: Finding | None
    replacements: tuple[Replacement, ...]
    # The index in `source` of the first value after each gap.
    holes: tuple[int, ...] = ()
    repairs: tuple[Finding, ...] = ()
    # The index among the transformed values of each that lacks a regressor, and so is left out.
    without_regressors: tuple[int, ...] = ()
    on_regressors: tuple[Finding, ...] = ()
    # None unless the series has seasons or calendar effects.
    adjustment: Adjustment | None = None
    # The transformed values that the lockdowns of 2020 took.
    lockdowns: range = range(0)
    # What only the user can decide about the values.
    doubts: tuple[Finding, ...] = ()
    # The periods whose values the user has declared real.
    real_periods: tuple[str, ...] = ()
    # Whether the user has asked for those in the mean, which then holds the fixed seasons.
    has_seasonal_dummies: bool = False

    @property
    def corrections(self) -> list[Finding]:
        """Those of the repairs that put a wrong value or a split right."""
        return [repair for repair in self.repairs if repair.kind in CORRECTIONS]

    @cached_property
    def adjusted(self) -> Series:
        """The transformed series without its seasons and calendar effects. Every fit is to it."""
        if not self.adjustment:
            return self.series
        return replace(self.series, values=self.series.values - self.adjustment.effects)

    def adjusted_later(self, later: Series) -> Series:
        """Transformed values that follow the sample, each adjusted by what came before it."""
        if not self.adjustment:
            return later
        return replace(later, values=self.adjustment.removed(later.times, later.values))

    def transformed_ahead(self, times: Times, adjusted: Floats) -> Floats:
        """Paths that follow the sample, with their seasons and calendar effects put back."""
        return self.adjustment.restored(times, adjusted) if self.adjustment else adjusted

    def in_the_files_units(self, times: Times, adjusted: Floats) -> Floats:
        """The same paths with the transform undone too."""
        paths, seasons = self.transformed_ahead(times, adjusted), self.source.frequency.seasons
        return self.transform.undone(self.source.values, paths, seasons or 1)

    @property
    def season(self) -> Ints | None:
        """The month or quarter of each transformed value, from 0; None at other frequencies."""
        seasons = self.series.frequency.seasons
        return season_numbers(self.series.times, seasons) if seasons else None

    @cached_property
    def source_rows(self) -> Ints:
        """The index in `source` of each transformed value."""
        rows = transformed_rows(self.source, self.transform, self.holes)
        return np.delete(rows, self.without_regressors) if self.without_regressors else rows

    @cached_property
    def after_gaps(self) -> tuple[int, ...]:
        """The index in `series` of the first value after each gap."""
        after_lacking = [row - count for count, row in enumerate(self.without_regressors)]
        firsts = np.union1d(np.searchsorted(self.source_rows, self.holes), after_lacking).astype(
            int
        )
        return tuple(first for first in firsts.tolist() if 0 < first < len(self.series))

    @cached_property
    def periods_a_year(self) -> int | None:
        """Where volatility is quoted by the year, as that of returns is."""
        transform, frequency = self.transform.id, self.series.frequency
        is_named_return = transform == "none" and is_asset_return(self.source.name)
        if frequency is Frequency.MONTHLY:
            return _MONTHS if self.returns else None
        if not (is_named_return or transform in _TO_RETURNS):
            return None
        if frequency is Frequency.WEEKLY:
            return _WEEKS
        schedule = schedule_of(self.series.times, frequency)
        return schedule.periods_a_year if schedule else None

    @cached_property
    def returns(self) -> Returns | None:
        """Their kind, if a fall in the transformed values is a loss."""
        transform = self.transform.id
        if transform == "none":
            return kind_of_returns(self.series) if are_returns(self.series) else None
        if self.series.frequency.months and not is_a_market_price(self.source.name):
            return None
        return _TO_RETURNS.get(transform)

    @property
    def to_per_cent(self) -> float | None:
        """What turns the transformed values into per cent, if they are rates of growth."""
        if self.returns:
            return 100 / self.returns.whole
        return 1 if self.transform.is_in_per_cent else None

    @cached_property
    def rounding_noise(self) -> float:
        """How far rounding in the data can move a transformed value."""
        return rounding_noise(self.source, self.transform)


def sample_of(series: Series, settings: Settings, fewest: int = FEWEST_RESIDUALS) -> Sample:
    """It raises `InputError` if that leaves nothing to test, or fewer values than the `fewest`."""
    if series.problem:
        raise InputError(series.problem)
    source = cut(series, settings.start, settings.end)
    _require_ordinary_numbers(source)
    repairs: tuple[Finding, ...] = ()
    if settings.repair:
        source, repairs = repaired(source)
    doubts: tuple[Finding, ...] = ()
    if settings.set_aside:
        source, corrections, doubts = corrected(source, settings.keep)
        repairs += corrections
    after_gaps = tuple(holes(source).tolist())
    reason = None
    if settings.transform == AUTO:
        transform, reason = choose_transform(source)
    else:
        transform = TRANSFORMS[settings.transform]
    every_date = apply_transform(source, transform, after_gaps)
    transformed, lacking, remarks = with_regressors(every_date, settings)
    if len(transformed) < fewest:
        what = "Without the values that were filled in, the sample" if repairs else "The sample"
        raise InputError(
            f"{what} ({source.span}) leaves {len(transformed)} values to test, and at least "
            f"{fewest} are needed; use a longer sample."
        )
    _require_ordinary_numbers(transformed)
    sample = Sample(
        source,
        transformed,
        transform,
        reason,
        gap_finding(source),
        (),
        after_gaps,
        repairs,
        lacking,
        remarks,
        doubts=doubts,
        real_periods=settings.keep,
        has_seasonal_dummies=bool(settings.seasonal),
    )
    if np.ptp(transformed.values) <= _CONSTANT_RANGE * sample.rounding_noise:
        what = "series" if transform.id == "none" else f"series’ {transform.label}"
        raise InputError(
            f"The {what} is constant over {source.span}, so it has no variance to test; "
            "choose another series, sample or transform."
        )
    if is_a_rounded_trend(source):
        raise InputError(
            f"Over {source.span} the series is a smooth trend and its rounding, so it has no "
            "variance to test; choose a series with a random part."
        )
    sample = _with_adjustment(sample, settings)
    if np.ptp(sample.adjusted.values) <= _NEGLIGIBLE_SHARE * np.ptp(transformed.values):
        raise InputError(
            "Its seasons and its calendar explain the series exactly, so it has no variance to "
            "test; choose a series with a random part."
        )
    return _with_replacements(sample, settings.replaced)


def past_of(sample: Sample, known: int, settings: Settings) -> Sample:
    """Its first `known` transformed values, adjusted by what they alone show."""
    stop = int(sample.source_rows[known - 1]) + 1
    lacking = sample.without_regressors
    past = replace(
        sample,
        source=sample.source[:stop],
        series=sample.series[:known],
        holes=tuple(first for first in sample.holes if first < stop),
        without_regressors=tuple(row for count, row in enumerate(lacking) if row - count < known),
    )
    return _with_adjustment(past, replace(settings, replaced=()))


def _with_adjustment(sample: Sample, settings: Settings) -> Sample:
    replaced = [index_to_replace(sample.series, period) for period in settings.replaced]
    found = found_in(sample.series, sample.transform, sample.after_gaps, replaced, settings)
    return replace(sample, adjustment=found.adjustment, lockdowns=found.lockdowns)


def with_regressors(
    series: Series, settings: Settings
) -> tuple[Series, tuple[int, ...], tuple[Finding, ...]]:
    """The values at which the mean has its regressors, the others' indices, and any warnings."""
    regressors = settings.mean_regressor
    if not (regressors and len(series)):
        return series, (), ()
    has_all = rows_with_all(regressors, series)
    lacking = tuple(np.flatnonzero(~has_all).tolist())
    return series[np.flatnonzero(has_all)], lacking, tuple(on_regressors(regressors, series))


def _require_ordinary_numbers(series: Series) -> None:
    if (bad := np.flatnonzero(~np.isfinite(series.values))).size:
        raise InputError(
            f"The value at {series.place(bad[0])} is infinite; correct it in the file, or choose "
            "a sample without it."
        )
    largest = np.abs(series.values).max()
    if largest and not 1 / _LARGEST_MAGNITUDE < largest < _LARGEST_MAGNITUDE:
        raise InputError(
            f"Values of about {largest:.0e} are beyond what can be squared safely; "
            "express the series in other units."
        )


def index_to_replace(series: Series, period: str) -> int:
    """The one observation in a period. It raises `InputError` if there are more or none."""
    first, stop = series.times.searchsorted(np.array(period_span(period, series.frequency)))
    if stop - first != 1:
        raise InputError(
            f"“{period}” is not one observation of the transformed series ({series.span}), "
            "so it cannot be replaced; name one that is, or undo the replacement."
        )
    return int(first)


def _with_replacements(sample: Sample, periods: tuple[str, ...]) -> Sample:
    """Each gets the median of its adjusted neighbours, and keeps its own season's effect."""
    if not periods:
        return sample
    series, adjusted = sample.series, sample.adjusted.values
    indices = {index_to_replace(series, period) for period in periods}
    values, replacements = series.values.copy(), []
    kept = np.delete(np.arange(len(series)), list(indices))
    if len(kept) < FEWEST_RESIDUALS // 2:
        raise InputError("Too few original values would be left; replace fewer of them.")
    for index in sorted(indices):
        at = int(np.searchsorted(kept, index))
        near = kept[max(0, at - _NEIGHBOURS_EACH_SIDE) : at + _NEIGHBOURS_EACH_SIDE]
        values[index] = np.median(adjusted[near]) + (series.values[index] - adjusted[index])
        replacements.append(
            Replacement(series.period(index), float(series.values[index]), float(values[index]))
        )
    return replace(sample, series=replace(series, values=values), replacements=tuple(replacements))
