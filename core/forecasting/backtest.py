"""How each method would have done, had it been fitted again and again to the data up to then."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, Mask
from core.data.periods import Frequency, period_span
from core.data.series import Series
from core.derived.regressors import as_foreseen
from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting import methods
from core.forecasting.choice import AVERAGE, CONSTANT, PLAIN, WEIGHTED, ForecastChoice, model_key
from core.forecasting.forecaster import Forecaster
from core.forecasting.methods import FEWEST_FOR_GARCH
from core.forecasting.origin import origin_within
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.forward import horizon_for
from core.preparation.sample import Sample
from core.stats import tails
from core.stats.checks import Check
from core.stats.forecast_tests import christoffersen, diebold_mariano, kupiec, qlike, squared_error

# The values before the first origin, unless that is over half of them.
_FIRST_ORIGINS = {
    Frequency.ANNUAL: 60,
    Frequency.QUARTERLY: 100,
    Frequency.MONTHLY: 240,
    Frequency.WEEKLY: 260,
}
_USUAL_FIRST_ORIGIN, _EARLIEST_ORIGIN = 1_000, 60
# All is fitted again once the sample has grown by this factor.
_GROWTH = 1.25
# The rows after which a tail is measured again.
_BETWEEN_QUANTILES = 20
# Forecasts over the horizon start at about this many dates, and need this many horizons of room.
_STARTS, _FEWEST_HORIZONS = 200, 8
FEWEST_TO_JUDGE = 20


class Score(NamedTuple):
    """How one method did. Its gains are tested against plain GARCH's QLIKE."""

    method: str
    qlike: float
    mse: float
    gain: Check | None
    # Of the mean variance over the horizon, if there is room for that.
    horizon_qlike: float | None
    horizon_gain: Check | None
    breaches: int
    coverage: Check | None
    independence: Check | None
    # With the tails of its own error law.
    law_breaches: int | None
    law_coverage: Check | None


class _Stretch(NamedTuple):
    """What one origin gave. The fields are those of `Backtest`."""

    rows: Ints
    means: Floats
    variances: Floats
    values_at_risk: Floats
    law_values_at_risk: Floats
    horizon_squares: Floats
    horizon_variances: Floats
    failures: Ints


@dataclass(frozen=True, eq=False)
class Backtest:
    """Arrays of two dimensions have a row for each method."""

    # The transformed series.
    series: Series = field(repr=False)
    methods: tuple[str, ...]
    level: float
    horizon: int
    # The number of later forecasts over the horizon that each shares periods with.
    overlap: int
    # The origins at which the methods were fitted, and those at which not even the mean could be.
    origins: int
    lost_origins: int
    # The index of each value that was forecast one step before.
    rows: Ints = field(repr=False)
    means: Floats = field(repr=False)
    variances: Floats = field(repr=False)
    # With the tails of the method's past errors, and with those of its own law. A project of format
    # 3 has only the first, in which plain GARCH has its law's.
    values_at_risk: Floats = field(repr=False)
    law_values_at_risk: Floats | None = field(default=None, repr=False, kw_only=True)
    # The means of u² and of its forecasts over the horizon, from each start.
    horizon_squares: Floats = field(repr=False)
    horizon_variances: Floats = field(repr=False)
    # For the average, the members that dropped out; for any other, the origins where it failed.
    failures: Ints

    @cached_property
    def observed(self) -> Series:
        return self.series[self.rows]

    @cached_property
    def losses(self) -> Floats:
        return qlike((self.observed.values - self.means) ** 2, self.variances)

    @cached_property
    def breaches(self) -> Mask:
        return self.observed.values < -self.values_at_risk

    def gain_over(self, method: str, other: str) -> Check | None:
        """Its statistic is above 0 where `method` has the lower loss."""
        losses, index = self.losses, self.methods.index
        is_enough = len(self.rows) >= FEWEST_TO_JUDGE
        return diebold_mariano(losses[index(other)] - losses[index(method)]) if is_enough else None

    @cached_property
    def scores(self) -> tuple[Score, ...]:
        return tuple(map(self._score, range(len(self.methods))))

    def _score(self, number: int) -> Score:
        method, breaches = self.methods[number], self.breaches[number]
        squares, is_enough = (
            (self.observed.values - self.means) ** 2,
            len(self.rows) >= FEWEST_TO_JUDGE,
        )
        over_the_horizon = horizon_gain = None
        if len(self.horizon_squares):
            losses = qlike(self.horizon_squares, self.horizon_variances)
            over_the_horizon = float(losses[number].mean())
            gains = losses[self.methods.index(PLAIN)] - losses[number]
            horizon_gain = diebold_mariano(gains, self.overlap)
        with np.errstate(over="ignore"):
            mse = min(
                float(squared_error(squares, self.variances[number]).mean()), np.finfo(float).max
            )
        law_breaches = law_coverage = None
        if self.law_values_at_risk is not None:
            by_its_law = self.observed.values < -self.law_values_at_risk[number]
            law_breaches = int(by_its_law.sum())
            law_coverage = kupiec(by_its_law, self.level) if is_enough else None
        return Score(
            method,
            float(self.losses[number].mean()),
            mse,
            self.gain_over(method, PLAIN),
            over_the_horizon,
            horizon_gain,
            int(breaches.sum()),
            kupiec(breaches, self.level) if is_enough else None,
            christoffersen(breaches) if is_enough else None,
            law_breaches,
            law_coverage,
        )


def first_origin(tested: Series, period: str | None) -> int | None:
    """The number of values before it. None if the series is too short for a backtest."""
    n = len(tested)
    if n < FEWEST_FOR_GARCH:
        return None
    if period is None:
        usual = _FIRST_ORIGINS.get(tested.frequency, _USUAL_FIRST_ORIGIN)
        return max(_EARLIEST_ORIGIN, min(usual, n // 2))
    first = int(tested.times.searchsorted(period_span(period, tested.frequency)[0]))
    if not _EARLIEST_ORIGIN <= first < n:
        raise InputError(
            f"A backtest cannot start at “{period}”, as it needs {_EARLIEST_ORIGIN} values before "
            f"that and one after; choose a start within {tested[_EARLIEST_ORIGIN:].span}."
        )
    return first


def backtest(
    sample: Sample,
    settings: Settings,
    choice: ForecastChoice,
    horizon: int | None,
    models: Sequence[ModelChoice],
    job: Job,
) -> Backtest | None:
    """None if the transformed series is too short, or no past of it could be forecast from."""
    tested = sample.series
    n, first = len(tested), first_origin(tested, choice.backtest_from)
    if first is None:
        return None
    settings, models = as_foreseen(settings), list(map(as_foreseen, models))
    origins = [first]
    while origins[-1] < n:
        origins.append(min(n, math.ceil(_GROWTH * origins[-1])))
    horizon = horizon_for(tested.frequency, horizon)
    stride = max(1, (n - first) // _STARTS, horizon // 8)
    has_room = horizon > 1 and n - first >= max(_FEWEST_HORIZONS * horizon, FEWEST_TO_JUDGE)
    starts = np.arange(first, n, stride) if has_room else np.zeros(0, np.intp)

    def from_an_origin(span: tuple[int, int], job: Job) -> _Stretch | None:
        plan = _Plan(*span, starts, horizon, choice.risk_level)
        return _stretch(sample, settings, models, plan, job)

    # The longest first, so that no worker is left with it at the end.
    stretches = job.map(from_an_origin, list(pairwise(origins))[::-1])[::-1]
    done = [stretch for stretch in stretches if stretch and len(stretch.rows)]
    if not done:
        return None
    *parts, failures = zip(*done, strict=True)
    arrays = dict(
        zip(_Stretch._fields, (np.concatenate(part, axis=-1) for part in parts), strict=False)
    )
    return Backtest(
        tested,
        (AVERAGE, PLAIN, WEIGHTED, CONSTANT, *map(model_key, range(len(models)))),
        choice.risk_level,
        horizon,
        overlap=(horizon - 1) // stride,
        origins=len(done),
        lost_origins=sum(stretch is None for stretch in stretches),
        failures=np.sum(failures, axis=0),
        **arrays,
    )


class _Plan(NamedTuple):
    """The values that one origin forecasts, and all the starts of a horizon, by their indices."""

    first: int
    stop: int
    starts: Ints
    horizon: int
    level: float


def _stretch(
    sample: Sample, settings: Settings, models: Sequence[ModelChoice], plan: _Plan, job: Job
) -> _Stretch | None:
    try:
        origin = origin_within(sample, plan.first, plan.stop + plan.horizon, settings, job)
    except InputError:
        return None
    every_row = origin.data.rows
    places = np.flatnonzero((every_row >= plan.first) & (every_row < plan.stop))
    has_its_horizon = np.isin(every_row[places], plan.starts) & (
        places + plan.horizon <= len(every_row)
    )
    rows, starts = every_row[places], places[has_its_horizon]
    squares = [np.mean(origin.residuals[at : at + plan.horizon] ** 2) for at in starts]

    average, weighted = methods.average(origin, job), methods.weighted_average(origin)
    plain = methods.plain_garch(origin, job)
    others = (methods.constant_variance(origin), *methods.users_models(origin, models, job))
    stand_in = _forecasts(weighted, rows, every_row[starts], plan)
    forecasts, failures = [], []
    for forecaster in (average, plain, weighted, *others):
        job.check()
        own = np.full_like(stand_in, np.nan)
        if forecaster:
            own = _forecasts(forecaster, rows, every_row[starts], plan)
        forecasts.append(np.where(np.isfinite(own), own, stand_in))
        failures.append(average.dropped if forecaster is average else not np.isfinite(own).all())
    variances, values_at_risk, by_the_law, over_the_horizon = np.split(
        np.array(forecasts), len(rows) * np.arange(1, 4), 1
    )
    # Those of the seasons and the calendar, as they were foreseen one step before.
    effects = sample.series.values[rows] - origin.data.series.values[rows]
    return _Stretch(
        rows,
        origin.means[places] + effects,
        variances,
        values_at_risk - effects,
        by_the_law - effects,
        np.array(squares),
        over_the_horizon,
        np.array(failures, np.intp),
    )


def _forecasts(forecaster: Forecaster, rows: Ints, starts: Ints, plan: _Plan) -> Floats:
    """In turn: each row's variance, its two values at risk, and the mean variance from each start.

    They are NaN where the forecaster has none.
    """
    data, horizon = forecaster.data, plan.horizon
    places = {
        row: place
        for place, row in enumerate(data.rows[forecaster.known :].tolist(), forecaster.known)
    }
    at_risk = [
        -(forecaster.means + np.sqrt(forecaster.variances) * quantile)
        for quantile in (
            _past_quantiles(forecaster, plan.level),
            forecaster.law_quantile(plan.level),
        )
    ]
    # The place −1 has the NaN.
    of_rows = [places.get(row, -1) for row in rows.tolist()]
    one_step = [np.append(values, np.nan)[of_rows] for values in (forecaster.variances, *at_risk)]
    over_the_horizon = np.full(len(starts), np.nan)
    for number, start in enumerate(starts.tolist()):
        if (place := places.get(start, len(data))) + horizon <= len(data):
            factors = data.factors[place : place + horizon]
            over_the_horizon[number] = np.mean(forecaster.expected(place, horizon) * factors**2)
    return np.concatenate([*one_step, over_the_horizon])


def _past_quantiles(forecaster: Forecaster, level: float) -> Floats:
    """For each row after the origin, from the errors before it."""
    errors = forecaster.errors
    quantiles = np.full(len(errors), np.nan)
    for first in range(forecaster.known, len(errors), _BETWEEN_QUANTILES):
        with np.errstate(all="ignore"):
            quantile = tails.quantile(tails.latest(errors[:first], level), level)
        quantiles[first : first + _BETWEEN_QUANTILES] = quantile
    return quantiles
