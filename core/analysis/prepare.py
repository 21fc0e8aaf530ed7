"""From a series and settings to a fitted engine, refusing what cannot be tested."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from core.analysis.catalogue import Rule
from core.analysis.engine import Engine
from core.analysis.settings import Settings
from core.arrays import Floats, Ints
from core.data import sample
from core.data.automatic import choose_transform
from core.data.periods import period_span, season_numbers
from core.data.series import Series
from core.data.transforms import (
    TRANSFORMS,
    Transform,
    apply_transform,
    rounding_noise,
)
from core.errors import InputError
from core.findings import Finding
from core.jobs import Job
from core.options import AUTO
from core.parts.mean import Mean
from core.stats import checks
from core.stats.autoregression import Autoregression

FEWEST_RESIDUALS = 30
_NEIGHBOURS_EACH_SIDE = 3
_LARGEST_MAGNITUDE = 1e100
LARGEST_SEARCHED_ORDER, _VALUES_PER_SEARCHED_LAG = 12, 10
_RESIDUALS_PER_COEFFICIENT, _RESIDUALS_PER_LAG_TESTED = 3, 4
FEWEST_YEARS_FOR_SEASONS = 5
# Multiples of the rounding noise: the range of a constant, and the residuals of an exact fit.
_CONSTANT_RANGE, _EXACT_FIT = 4, 10
# Relative sizes below which residuals, or their variation, are rounding; and a season's variance.
_NEGLIGIBLE, _NEGLIGIBLE_SEASON = 1e-9, 1e-12


@dataclass(frozen=True)
class Replacement:
    """A transformed value that the user has replaced by the median of its neighbours."""

    period: str
    original: float
    value: float


@dataclass(frozen=True, eq=False)
class Sample:
    """The data as they are tested."""

    # Cut to the range and to one unbroken stretch, before the transform.
    source: Series
    series: Series
    transform: Transform
    # Why `auto` chose the transform; None if the user did.
    reason: str | None
    # What was left out because of a hole in the data.
    gap: Finding | None
    replacements: tuple[Replacement, ...]

    @property
    def season(self) -> Ints | None:
        """The month or quarter of each transformed value, from 0; None at other frequencies."""
        seasons = self.series.frequency.seasons
        return season_numbers(self.series.times, seasons) if seasons else None


@dataclass(frozen=True, eq=False)
class Prepared:
    """A sample and the engine that holds it, centred and divided by `engine.unit`."""

    sample: Sample
    engine: Engine
    mean: Mean
    # By order from 0, where the order was chosen from the data.
    order_criterion: Floats | None


def without_lags(tested: Sample, settings: Settings) -> Prepared:
    """With the deterministic terms of the mean alone."""
    if settings.seasonal:
        _season(tested)
    mean = Mean(0, settings.intercept, settings.trend, settings.seasonal)
    values = tested.series.values
    # Values near 1 neither overflow in eighth powers nor swamp the intercept.
    centre = float(np.median(values)) if settings.intercept or settings.seasonal else 0.0
    unit = float(np.abs(values - centre).max())
    autoregression = Autoregression(0, mean.deterministic_regressors(tested.series))
    return Prepared(tested, Engine((values - centre) / unit, autoregression, unit), mean, None)


def with_lags(start: Prepared, order: int, factors: Floats | None) -> Prepared:
    """With that many lags in the mean, and these seasonal factors in the variance."""
    autoregression = replace(start.engine.autoregression, order=order, factors=factors)
    engine = Engine(start.engine.values, autoregression, start.engine.unit)
    return replace(start, engine=engine, mean=replace(start.mean, order=order))


def prepare(series: Series, settings: Settings, job: Job) -> Prepared:
    """Cut and transform the series, and choose the order of its autoregression."""
    tested, noise = _sample(series, settings)
    start = without_lags(tested, settings)
    length, terms, m = len(tested.series), start.engine.autoregression.size, max(settings.lags)
    _require_length(length, terms, settings.ar_order or 0, m)

    def fitted(order: int, factors: Floats | None) -> Prepared:
        prepared = with_lags(start, order, factors)
        _require_residuals(prepared.engine, noise / prepared.engine.unit)
        return prepared

    order = settings.ar_order
    if order is None:
        order = largest_order(start.engine.autoregression)
    factors = None
    if settings.seasonal_variance:
        factors = _seasonal_factors(fitted(order, None).engine, _season(tested), job)
    prepared = fitted(order, factors)
    if settings.ar_order is not None:
        return prepared
    criterion = order_criterion(prepared.engine, job)
    prepared = fitted(int(np.argmin(criterion)), factors)
    _require_length(length, terms, prepared.mean.order, m)
    return replace(prepared, order_criterion=criterion)


def largest_order(autoregression: Autoregression) -> int:
    """The largest order that the search tries: min(12, N/10), if the sample leaves room for it."""
    terms, length = autoregression.terms.shape
    # Each lag adds a coefficient, and takes a residual away.
    room = (length - _RESIDUALS_PER_COEFFICIENT * terms) // (_RESIDUALS_PER_COEFFICIENT + 1)
    usual = min(LARGEST_SEARCHED_ORDER, length // _VALUES_PER_SEARCHED_LAG)
    return max(0, min(usual, length - FEWEST_RESIDUALS, room))


def order_criterion(largest: Engine, job: Job) -> Floats:
    """The criterion for each order up to that of `largest`, with the variance estimated once."""
    variance = largest.fit(largest.search(Rule.LIKELIHOOD, job).best).variance
    return checks.order_criterion(largest.design, variance, len(largest.autoregression.terms))


def _sample(series: Series, settings: Settings) -> tuple[Sample, float]:
    """The sample, and how far rounding in the data can move one of its transformed values."""
    if series.problem:
        raise InputError(series.problem)
    source, gap = sample.longest_stretch(sample.cut(series, settings.start, settings.end))
    _require_ordinary_numbers(source)
    reason = None
    if settings.transform == AUTO:
        transform, reason = choose_transform(source)
    else:
        transform = TRANSFORMS[settings.transform]
    transformed = apply_transform(source, transform)
    if len(transformed) < FEWEST_RESIDUALS:
        where = "The longest stretch without a gap" if gap else "The sample"
        raise InputError(
            f"{where} ({source.span}) leaves {len(transformed)} values to test, and at least "
            f"{FEWEST_RESIDUALS} are needed; use a longer sample."
        )
    _require_ordinary_numbers(transformed)
    transformed, replacements = _replace_values(transformed, settings.replaced)
    noise = rounding_noise(source, transform)
    if np.ptp(transformed.values) <= _CONSTANT_RANGE * noise:
        what = "series" if transform.id == "none" else f"series’ {transform.label}"
        raise InputError(
            f"The {what} is constant over {source.span}, so it has no variance to test; "
            "choose another series, sample or transform."
        )
    return Sample(source, transformed, transform, reason, gap, replacements), noise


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


def _replace_values(
    series: Series, periods: tuple[str, ...]
) -> tuple[Series, tuple[Replacement, ...]]:
    if not periods:
        return series, ()
    indices = {index_to_replace(series, period) for period in periods}
    values, replacements = series.values.copy(), []
    kept = np.delete(np.arange(len(series)), list(indices))
    if len(kept) < FEWEST_RESIDUALS // 2:
        raise InputError("Too few original values would be left; replace fewer of them.")
    for index in sorted(indices):
        at = int(np.searchsorted(kept, index))
        near = kept[max(0, at - _NEIGHBOURS_EACH_SIDE) : at + _NEIGHBOURS_EACH_SIDE]
        values[index] = np.median(series.values[near])
        replacements.append(
            Replacement(series.period(index), float(series.values[index]), float(values[index]))
        )
    return replace(series, values=values), tuple(replacements)


def _season(tested: Sample) -> Ints:
    if tested.season is None:
        raise InputError(
            f"Seasons need monthly or quarterly dates, and this series is "
            f"{tested.series.frequency}; turn the seasonal settings off."
        )
    return tested.season


def _seasonal_factors(engine: Engine, season: Ints, job: Job) -> Floats:
    """Each observation's seasonal standard deviation, relative to the slowly moving one."""
    seasons = int(season.max()) + 1
    if engine.n < FEWEST_YEARS_FOR_SEASONS * seasons:
        raise InputError(
            "Standardising by season needs at least five years of residuals; "
            "use a longer sample, or turn it off."
        )
    # A window under a year would absorb part of the seasonal pattern itself.
    window = max(engine.search(Rule.LIKELIHOOD, job).best, seasons)
    factors = checks.seasonal_means(
        engine.fit(window).ratios, season[engine.autoregression.order :]
    )
    if factors.min() < _NEGLIGIBLE_SEASON * factors.mean():
        raise InputError(
            "In one season the residuals never vary, so they cannot be standardised by season; "
            "turn that setting off."
        )
    return np.sqrt(factors / factors.mean())[season]


def _require_length(length: int, terms: int, order: int, m: int) -> None:
    n = length - order
    needed = max(FEWEST_RESIDUALS, _RESIDUALS_PER_COEFFICIENT * (order + terms))
    if n < needed:
        remedy = "a lower AR order" if order else "fewer terms in the mean"
        raise InputError(
            f"An AR({order}) with {order + terms} coefficients needs at least {needed + order} "
            f"values, and the sample has {length}; use {remedy} or a longer sample."
        )
    require_room_for_lags(n, m)


def require_room_for_lags(n: int, m: int) -> None:
    """Raise `InputError` unless n residuals can be tested at m lags."""
    needed = _RESIDUALS_PER_LAG_TESTED * m
    if needed > n:
        raise InputError(
            f"m = {m} needs at least {needed} residuals, and there are {n}; "
            f"use m up to {n // _RESIDUALS_PER_LAG_TESTED}, or a longer sample."
        )


def _require_residuals(engine: Engine, noise: float) -> None:
    size = np.sqrt(engine.squares.mean())
    if size <= max(_EXACT_FIT * noise, _NEGLIGIBLE * engine.values.std()):
        raise InputError(
            "The autoregression fits the series exactly, so no residuals are left to test; "
            "choose a series with a random part."
        )
    if engine.squares.std() <= _NEGLIGIBLE * size**2:
        raise InputError(
            "All the residuals have the same size, so there is no variance to test; "
            "choose another series or transform."
        )
