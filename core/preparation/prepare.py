"""From a series and settings to a fitted engine, refusing what cannot be tested."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats, Ints
from core.data.series import Series
from core.engine.catalogue import Rule
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.engine.smoothing_windows import checking_fit
from core.errors import InputError
from core.jobs import Job
from core.parts.mean import Mean
from core.preparation.regressors import require_distinct
from core.preparation.sample import FEWEST_RESIDUALS, Sample, sample_of
from core.stats import checks
from core.stats.autoregression import Autoregression
from core.stats.description import autocorrelations

LARGEST_SEARCHED_ORDER, _VALUES_PER_SEARCHED_LAG = 12, 10
_RESIDUALS_PER_COEFFICIENT, _RESIDUALS_PER_LAG_TESTED = 3, 4
# Each lag loses a value after every gap. The search leaves at least this share of them.
_LEAST_SHARE_KEPT = 0.75
FEWEST_YEARS_FOR_SEASONS = 5
# Residuals that are autocorrelated at this level get more lags, if there are enough of them.
_AUTOCORRELATED = 0.005
# In standard deviations. No residual counts as larger than this in that test.
_LARGEST_ERROR = 4
_MOST_YEARS_OF_LAGS, _RESIDUALS_PER_LONG_LAG = 3, 7
# The residuals of an exact fit, as a multiple of the rounding noise.
_EXACT_FIT = 10
# Relative sizes below which residuals, or their variation, are rounding; and a season's variance.
_NEGLIGIBLE, _NEGLIGIBLE_SEASON = 1e-9, 1e-12
# In standard deviations. No residual counts as larger than this in the choice of the order.
_OUTLYING = 8


@dataclass(frozen=True, eq=False)
class Prepared:
    """A sample and the engine that holds it, centred and divided by `engine.unit`."""

    sample: Sample
    engine: Engine
    mean: Mean
    # By order from 0, where the order was chosen from the data.
    order_criterion: Floats | None

    @property
    def has_akaikes_order(self) -> bool:
        """False if the user gave the order, or if autocorrelation called for a higher one."""
        criterion = self.order_criterion
        return criterion is not None and int(np.argmin(criterion)) == self.mean.order


def without_lags(tested: Sample, settings: Settings) -> Prepared:
    """With the deterministic terms of the mean alone."""
    mean = Mean(0, settings.intercept, settings.trend, bool(settings.seasonal))
    if regressors := settings.mean_regressor:
        others = mean.deterministic_regressors(tested.series)
        require_distinct(regressors, tested.series, others, "mean")
        mean = replace(mean, regressors=regressors)
    values = tested.adjusted.values
    # Values near 1 neither overflow in eighth powers nor swamp the intercept.
    centre = float(np.median(values)) if settings.intercept or settings.seasonal else 0.0
    unit = float(np.abs(values - centre).max())
    terms = mean.deterministic_regressors(tested.series)
    autoregression = Autoregression(0, terms, after_gaps=tested.after_gaps)
    return Prepared(tested, Engine((values - centre) / unit, autoregression, unit), mean, None)


def with_lags(start: Prepared, order: int, factors: Floats | None) -> Prepared:
    """With that many lags in the mean, and these seasonal factors in the variance."""
    autoregression = replace(start.engine.autoregression, order=order, factors=factors)
    engine = Engine(start.engine.values, autoregression, start.engine.unit)
    return replace(start, engine=engine, mean=replace(start.mean, order=order))


def prepare(series: Series, settings: Settings, job: Job) -> Prepared:
    """Repair, transform and adjust the series, and choose the order of its autoregression."""
    return with_its_mean(sample_of(series, settings), settings, job)


def with_its_mean(tested: Sample, settings: Settings, job: Job) -> Prepared:
    """The sample with the terms and the lags that the settings give it."""
    start = without_lags(tested, settings)
    m = max(settings.lags)
    _require_length(replace(start.engine.autoregression, order=settings.ar_order or 0), m)

    def fitted(order: int, factors: Floats | None) -> Prepared:
        prepared = with_lags(start, order, factors)
        _require_residuals(prepared.engine, tested.rounding_noise / prepared.engine.unit)
        return prepared

    order = settings.ar_order
    if order is None:
        order = largest_order(start.engine.autoregression)
    factors = None
    if settings.seasonal_variance:
        factors = _seasonal_factors(fitted(order, None).engine, _season(tested), job)
    prepared = fitted(order, factors)
    if settings.ar_order is not None:
        return _with_distinct_lags(prepared)
    criterion = order_criterion(prepared.engine, job)
    prepared = fitted(int(np.argmin(criterion)), factors)
    _require_length(prepared.engine.autoregression, m)
    if settings.seasonal is not False and settings.intercept and is_autocorrelated(prepared, job):
        longer = (fitted(order, factors) for order in _longer_orders(prepared, m))
        prepared = next((one for one in longer if not is_autocorrelated(one, job)), prepared)
    return replace(_with_distinct_lags(prepared), order_criterion=criterion)


def is_autocorrelated(prepared: Prepared, job: Job) -> bool:
    """Whether its residuals fail a test over two years, which ARCH and outliers do not fool."""
    errors = checking_fit(prepared.engine, job).standardised.clip(-_LARGEST_ERROR, _LARGEST_ERROR)
    year = prepared.sample.series.frequency.seasons or LARGEST_SEARCHED_ORDER
    lags = min(2 * year, len(errors) // _RESIDUALS_PER_LAG_TESTED)
    return autocorrelations(errors, lags).robust_portmanteau(lags).p_value <= _AUTOCORRELATED


def _longer_orders(prepared: Prepared, m: int) -> Iterator[int]:
    """Each reaches just past another year. Akaike's criterion shuns the idle lags on the way."""
    autoregression = prepared.engine.autoregression
    terms, length = autoregression.terms.shape
    year = prepared.sample.series.frequency.seasons or LARGEST_SEARCHED_ORDER
    for order in range(year + 1, _MOST_YEARS_OF_LAGS * year + 2, year):
        n = len(replace(autoregression, order=order).rows)
        needed = max(_RESIDUALS_PER_LONG_LAG * (terms + order), _RESIDUALS_PER_LAG_TESTED * m)
        if order > autoregression.order and n >= max(needed, _LEAST_SHARE_KEPT * length):
            yield order


def _with_distinct_lags(prepared: Prepared) -> Prepared:
    """A regressor may be a lag of the series itself."""
    regressors, series = prepared.mean.regressors, prepared.sample.series
    if regressors and prepared.mean.order:
        terms = prepared.engine.autoregression.terms
        design = Autoregression(
            prepared.mean.order, terms, None, prepared.sample.after_gaps
        ).design(prepared.sample.adjusted.values)
        own = range(len(terms) - len(regressors), len(terms))
        others = np.delete(design[:-1], own, axis=0)
        require_distinct(regressors, series[prepared.engine.rows], others, "mean")
    return prepared


def largest_order(autoregression: Autoregression) -> int:
    """The largest order that the search tries: min(12, N/10), if the sample leaves room for it."""
    terms, length = autoregression.terms.shape
    for order in range(min(LARGEST_SEARCHED_ORDER, length // _VALUES_PER_SEARCHED_LAG), 0, -1):
        n = len(replace(autoregression, order=order).rows)
        if n >= max(_fewest_residuals(terms + order), _LEAST_SHARE_KEPT * length):
            return order
    return 0


def order_criterion(largest: Engine, job: Job) -> Floats:
    """The criterion for each order up to that of `largest`, with the variance estimated once."""
    variance = largest.fit(largest.search(Rule.LIKELIHOOD, job).best).variance
    # An outlier has no part in its own variance, so lag after lag would be added to explain it.
    variance = np.maximum(variance, largest.squares / _OUTLYING**2)
    return checks.order_criterion(largest.design, variance, len(largest.autoregression.terms))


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
    factors = checks.seasonal_means(engine.fit(window).ratios, season[engine.rows])
    if factors.min() < _NEGLIGIBLE_SEASON * factors.mean():
        raise InputError(
            "In one season the residuals never vary, so they cannot be standardised by season; "
            "turn that setting off."
        )
    return np.sqrt(factors / factors.mean())[season]


def _fewest_residuals(coefficients: int) -> int:
    return max(FEWEST_RESIDUALS, _RESIDUALS_PER_COEFFICIENT * coefficients)


def _require_length(autoregression: Autoregression, m: int) -> None:
    order, length = autoregression.order, autoregression.terms.shape[1]
    n, needed = len(autoregression.rows), _fewest_residuals(autoregression.size)
    if n < needed:
        remedy = "a lower AR order" if order else "fewer terms in the mean"
        lost = length - n if autoregression.after_gaps else order
        raise InputError(
            f"An AR({order}) with {autoregression.size} coefficients needs at least "
            f"{needed + lost} values, and the sample has {length}; use {remedy} or a longer sample."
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
