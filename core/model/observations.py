"""The rows that a model is fitted to, and the regression for their mean."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from core.analysis.comparison import Comparison
from core.analysis.set_aside import SetAside
from core.arrays import Floats, Ints, Mask, Times, rows_with_lags
from core.data.periods import calendars
from core.data.sample import elapsed, holes
from core.data.series import Series
from core.derived.regressors import Regressor
from core.errors import InputError
from core.loops.model import MovingAverage
from core.model.choice import ModelChoice
from core.parts.mean import IN_MEAN, Mean
from core.preparation.prepare import Prepared
from core.preparation.regressors import are_collinear, require_distinct, rows_with_all
from core.stats.autoregression import Autoregression
from core.stats.likelihood import Extensions


@dataclass(frozen=True, eq=False)
class Observations:
    """Some rows of an adjusted series, each with its regressors and its seasonal factor."""

    series: Series
    rows: Ints = field(repr=False)
    mean: Mean
    # The relative deviation of each row's season, and the calendars that those follow.
    factors: Floats = field(repr=False)
    calendars: tuple[str, ...]
    # What the diagnosis has kept out of them.
    set_aside: SetAside
    variance_regressors: tuple[Regressor, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def observed(self) -> Series:
        """The values that are fitted, by date."""
        return self.series[self.rows]

    @property
    def times(self) -> Times:
        return self.observed.times

    def period(self, index: int) -> str:
        return self.observed.period(index)

    @property
    def has_factors(self) -> bool:
        return bool(self.calendars or self.set_aside.period)

    @cached_property
    def design(self) -> Floats:
        """The regressors and then the values, each over its row's factor."""
        order = self.mean.order
        autoregression = Autoregression(order, self.mean.deterministic_regressors(self.series))
        every_row = autoregression.design(self.series.values)
        return every_row.take(self.rows - order, axis=1) / self.factors

    @cached_property
    def extensions(self) -> Extensions:
        """What the likelihood needs for MA terms, volatility in the mean and the regressors."""
        terms = [regressor.on(self.observed) for regressor in self.variance_regressors]
        return Extensions(
            self._moving_average() if self.mean.ma else None,
            IN_MEAN[self.mean.in_mean][0] if self.mean.in_mean else 0,
            self.factors,
            np.array(terms) if terms else None,
        )

    def _moving_average(self) -> MovingAverage:
        """A residual that is not among the rows counts as 0, like those before the sample."""
        clock = elapsed(self.series)[self.rows]
        wanted = clock - np.array(self.mean.ma)[:, None]
        earlier = clock.searchsorted(wanted)
        is_there = clock[earlier] == wanted
        distances = np.where(is_there, np.arange(len(self)) - earlier, 0.0)
        return MovingAverage(distances, is_there * self.factors[earlier] / self.factors)

    def with_terms_of(self, choice: ModelChoice) -> Observations:
        """With its MA terms, its volatility in the mean and its regressors in the variance."""
        regressors = choice.variance_regressor
        if not (choice.ma or choice.in_mean or regressors):
            return self
        if not rows_with_all(regressors, self.observed).all():
            raise InputError(
                "Its regressors and those of the other models have too few dates in common; "
                "remove some, or choose a sample that they all cover."
            )
        require_distinct(regressors, self.observed, np.ones((1, len(self))), "variance")
        mean = replace(self.mean, ma=choice.ma, in_mean=choice.in_mean)
        return replace(self, mean=mean, variance_regressors=regressors)

    def only(self, is_kept: Mask) -> Observations:
        if is_kept.all():
            return self
        return replace(self, rows=self.rows[is_kept], factors=self.factors[is_kept])

    def is_like(self, other: Observations) -> bool:
        """Whether they are the same rows of one series, with the same terms."""
        return (self.mean, self.variance_regressors) == (
            other.mean,
            other.variance_regressors,
        ) and self.has_the_rows_of(other)

    def has_the_rows_of(self, other: Observations) -> bool:
        return np.array_equal(self.rows, other.rows) and np.array_equal(self.factors, other.factors)

    def factors_at(self, future: Times) -> Floats:
        """For the times that follow the series."""
        times = np.concatenate([self.series.times, future])
        return self._factors_like(np.arange(len(self.series), len(times)), times)

    def _factors_like(self, wanted: Ints, times: Times) -> Floats:
        """For some indices of `times`, each from the latest row that is like it in the cycle."""
        factors = np.full(len(wanted), self.factors[-1])
        if not self.has_factors:
            return factors
        labels = calendars(times, self.series.frequency)
        period, by_place = self.set_aside.period, dict[tuple[int, ...], float]()
        for number, t in enumerate(wanted):
            place = (*(labels[name][t] for name in self.calendars), t if period else 0)
            if place not in by_place:
                distances = np.zeros(len(self))
                for name in self.calendars:
                    distances[labels[name][self.rows] != labels[name][t]] += 1
                if period:
                    distances += np.abs(np.sin(np.pi * (t - self.rows) / period))
                by_place[place] = self.factors[::-1][np.argmin(distances[::-1])]
            factors[number] = by_place[place]
        return factors

    def with_rows(self, more: Ints) -> Observations:
        """With these rows of the series as well."""
        rows = np.concatenate([self.rows, more])
        factors = np.concatenate([self.factors, self._factors_like(more, self.series.times)])
        order = np.argsort(rows)
        return replace(self, rows=rows[order], factors=factors[order])

    def followed_by(self, later: Series) -> Observations:
        """With the adjusted values that come after the series, where they have their terms."""
        series = self.series.followed_by(later)
        more = rows_with_lags(len(series), holes(series).tolist(), self.mean.order)
        more = more[more >= len(self.series)]
        for regressor in self.variance_regressors:
            more = more[~np.isnan(regressor.on(series)[more])]
        return replace(
            self,
            series=series,
            rows=np.concatenate([self.rows, more]),
            factors=np.concatenate([self.factors, self._factors_like(more, series.times)]),
        )


def observations(prepared: Prepared, comparison: Comparison | None) -> Observations:
    """Those that the candidates of `comparison` were fitted to and its outliers, or else all."""
    series = prepared.sample.adjusted
    if comparison and comparison.candidates:
        set_aside, rows = comparison.set_aside, comparison.kept
        mean = replace(prepared.mean, order=comparison.order, shifts=set_aside.shifts)
        factors = np.full(len(rows), comparison.factors)
    else:
        set_aside, mean = SetAside(), prepared.mean
        rows = prepared.engine.rows
        factors = np.ones(len(rows))
    followed = set_aside.calendars
    if (by_season := prepared.engine.autoregression.factors) is not None:
        factors = factors * by_season[rows]
        followed = (*followed, series.frequency.unit)
    data = Observations(series, rows, mean, factors, followed, set_aside)
    if comparison and comparison.candidates and len(comparison.shock_rows):
        data = data.with_rows(comparison.shock_rows)
    if are_collinear(data.design[:-1]):
        raise InputError(
            "The terms of the mean cannot be told apart in this sample; "
            "use a lower AR order or fewer terms."
        )
    return data
