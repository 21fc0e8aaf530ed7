"""What a forecaster would have known at one date: the mean, and any calendar pattern."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Floats
from core.data.periods import calendars
from core.data.series import Series
from core.derived.regressors import Regressor
from core.engine.settings import UNCALIBRATED, Settings
from core.engine.smoothing_windows import checking_fit
from core.jobs import Job
from core.model.observations import Observations, observations
from core.preparation.prepare import Prepared, with_its_mean, with_lags
from core.preparation.sample import Sample, past_of
from core.stats.cycles import seasonal_cycle
from core.stats.regression import least_squares


@dataclass(frozen=True, eq=False)
class Origin:
    """All here is estimated from the `past` alone."""

    # The past as it was prepared then, and the settings without what was still to come.
    sample: Sample
    settings: Settings
    # With the tests' mean, and nothing more.
    as_given: Observations
    # The same, with the calendar pattern in its factors.
    past: Observations
    coefficients: Floats
    # The adjusted values that follow, which may be none.
    later: Series

    @cached_property
    def data(self) -> Observations:
        """The past, and then the later values."""
        return self.past.followed_by(self.later)

    @cached_property
    def without_the_calendar(self) -> Origin:
        return self if self.past is self.as_given else replace(self, past=self.as_given)

    @cached_property
    def means(self) -> Floats:
        return self.coefficients @ self.data.design[:-1] * self.data.factors

    @cached_property
    def residuals(self) -> Floats:
        return self.data.observed.values - self.means


def origin_within(sample: Sample, known: int, stop: int, settings: Settings, job: Job) -> Origin:
    """After the first `known` of the transformed values, and looking as far as `stop`."""
    regressors = seen_to_vary(settings.mean_regressor, sample.series[:known])
    settings = replace(settings, mean_regressor=regressors, calibrate=False, **UNCALIBRATED)
    return origin_after(past_of(sample, known, settings), sample.series[known:stop], settings, job)


def origin_after(sample: Sample, later: Series, settings: Settings, job: Job) -> Origin:
    """At the end of the sample. `later` are any transformed values that follow it."""
    past = sample.series
    prepared = _with_schwarzs_order(with_its_mean(sample, replace(settings, lags=(1,)), job))
    data = as_given = observations(prepared, None)
    fit = least_squares(data.design, checking_fit(prepared.engine, job).variance)
    for name, labels in calendars(data.times, past.frequency).items():
        residuals = fit.residuals * as_given.factors / data.factors
        if name not in data.calendars and (cycle := seasonal_cycle(residuals, labels)):
            factors = data.factors * cycle.factors
            data = replace(data, factors=factors, calendars=(*data.calendars, name))
    return Origin(sample, settings, as_given, data, fit.coefficients, sample.adjusted_later(later))


def seen_to_vary(regressors: Iterable[Regressor], past: Series) -> tuple[Regressor, ...]:
    """An event that lies ahead has no effect that could be estimated."""

    def varies(values: Floats) -> bool:
        return len(np.unique(values[~np.isnan(values)])) > 1

    return tuple(regressor for regressor in regressors if varies(regressor.on(past)))


def _with_schwarzs_order(prepared: Prepared) -> Prepared:
    """The tests have Akaike's order. Its spare lags do not harm them, as they do a forecast."""
    if (criterion := prepared.order_criterion) is None:
        return prepared
    price = math.log(prepared.engine.n) - 2
    order = int(np.argmin(criterion + price * np.arange(len(criterion))))
    if order == prepared.mean.order:
        return prepared
    return with_lags(prepared, order, prepared.engine.autoregression.factors)
