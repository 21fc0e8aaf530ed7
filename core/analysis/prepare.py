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
from core.data.periods import MONTHS, Frequency, period_span, season_numbers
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
from core.stats import checks
from core.stats.autoregression import Autoregression

FEWEST_RESIDUALS = 30
_NEIGHBOURS_EACH_SIDE = 3
_LARGEST_MAGNITUDE = 1e100


@dataclass(frozen=True)
class Replacement:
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
        seasons = self.series.frequency.seasons
        return season_numbers(self.series.times, seasons) if seasons else None


@dataclass(frozen=True, eq=False)
class Prepared:
    """A sample and the engine that holds it, centred and divided by `engine.unit`."""

    sample: Sample
    engine: Engine
    term_names: tuple[str, ...]
    # By order from 0, where the order was chosen from the data.
    order_criterion: Floats | None


def unfitted(tested: Sample, settings: Settings) -> Prepared:
    """With the terms of the mean, but no lags yet."""
    values, terms = tested.series.values, _terms(tested, settings)
    # Values near 1 neither overflow in eighth powers nor swamp the intercept.
    centre = float(np.median(values)) if settings.intercept or settings.seasonal else 0.0
    unit = float(np.abs(values - centre).max())
    model = Autoregression(0, np.reshape(list(terms.values()), (len(terms), len(values))))
    return Prepared(tested, Engine((values - centre) / unit, model, unit), tuple(terms), None)


def prepare(series: Series, settings: Settings, job: Job) -> Prepared:
    tested, noise = _sample(series, settings)
    start = unfitted(tested, settings)
    values, model, unit = start.engine.values, start.engine.model, start.engine.unit
    terms = start.term_names
    _require_length(len(values), len(terms), settings.ar_order or 0, max(settings.lags))

    def fitted(model: Autoregression) -> Engine:
        engine = Engine(values, model, unit)
        _require_residuals(engine, noise / unit)
        return engine

    order = largest_order(model) if settings.ar_order is None else settings.ar_order
    model = replace(model, order=order)
    if settings.seasonal_variance:
        model = replace(model, scales=_seasonal_scales(fitted(model), _season(tested), job))
    engine, criterion = fitted(model), None
    if settings.ar_order is None:
        criterion = order_criterion(engine, job)
        engine = fitted(replace(model, order=int(np.argmin(criterion))))
        _require_length(len(values), len(terms), engine.model.order, max(settings.lags))
    return Prepared(tested, engine, terms, criterion)


def largest_order(model: Autoregression) -> int:
    """The largest order that the search tries: min(12, N/10), if the sample leaves room for it."""
    count, length = model.terms.shape
    return max(0, min(12, length // 10, length - FEWEST_RESIDUALS, (length - 3 * count) // 4))


def order_criterion(largest: Engine, job: Job) -> Floats:
    """The criterion for each order up to that of `largest`, with the variance estimated once."""
    variance = largest.fit(largest.search(Rule.LIKELIHOOD, job).best).variance
    return checks.order_criterion(largest.design, variance, len(largest.model.terms))


def season_names(frequency: Frequency) -> list[str]:
    is_monthly = frequency is Frequency.MONTHLY
    return [name[:3] for name in MONTHS] if is_monthly else ["Q1", "Q2", "Q3", "Q4"]


def _sample(series: Series, settings: Settings) -> tuple[Sample, float]:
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
    if np.ptp(transformed.values) <= 4 * noise:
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


def _terms(tested: Sample, settings: Settings) -> dict[str, Floats]:
    length = len(tested.series)
    terms: dict[str, Floats] = {}
    if settings.intercept:
        terms["Intercept"] = np.ones(length)
    if settings.trend:
        terms["Trend"] = np.arange(1.0, length + 1)
    if settings.seasonal:
        season = _season(tested)
        for number, name in enumerate(season_names(tested.series.frequency)):
            if number or not settings.intercept:
                terms[name] = (season == number).astype(float)
    return terms


def _seasonal_scales(engine: Engine, season: Ints, job: Job) -> Floats:
    """Each observation's seasonal standard deviation, relative to the slowly moving one."""
    seasons = int(season.max()) + 1
    if engine.n < 5 * seasons:
        raise InputError(
            "Standardising by season needs at least five years of residuals; "
            "use a longer sample, or turn it off."
        )
    # A window under a year would absorb part of the seasonal pattern itself.
    window = max(engine.search(Rule.LIKELIHOOD, job).best, seasons)
    factors = checks.seasonal_means(engine.fit(window).ratios, season[engine.model.order :])
    if factors.min() < 1e-12 * factors.mean():
        raise InputError(
            "In one season the residuals never vary, so they cannot be standardised by season; "
            "turn that setting off."
        )
    return np.sqrt(factors / factors.mean())[season]


def _require_length(length: int, terms: int, order: int, m: int) -> None:
    n = length - order
    needed = max(FEWEST_RESIDUALS, 3 * (order + terms))
    if n < needed:
        remedy = "a lower AR order" if order else "fewer terms in the mean"
        raise InputError(
            f"An AR({order}) with {order + terms} coefficients needs at least {needed + order} "
            f"values, and the sample has {length}; use {remedy} or a longer sample."
        )
    require_room_for_lags(n, m)


def require_room_for_lags(n: int, m: int) -> None:
    if 4 * m > n:
        raise InputError(
            f"m = {m} needs at least {4 * m} residuals, and there are {n}; "
            f"use m up to {n // 4}, or a longer sample."
        )


def _require_residuals(engine: Engine, noise: float) -> None:
    size = np.sqrt(engine.squares.mean())
    if size <= max(10 * noise, 1e-9 * engine.values.std()):
        raise InputError(
            "The autoregression fits the series exactly, so no residuals are left to test; "
            "choose a series with a random part."
        )
    if engine.squares.std() <= 1e-9 * size**2:
        raise InputError(
            "All the residuals have the same size, so there is no variance to test; "
            "choose another series or transform."
        )
