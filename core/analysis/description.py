"""What the values of a sample are like, before any model: moments, correlations and unit roots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.data.levels import less_seasonal_medians
from core.data.sample import elapsed
from core.data.series import Series
from core.engine.settings import Settings
from core.jobs import Job
from core.preparation.patterns import adjusted_level, seasonal_pattern
from core.preparation.sample import Sample
from core.stats.checks import Check
from core.stats.description import Autocorrelations, Moments, autocorrelations, moments
from core.stats.unit_roots import dickey_fuller, kpss

# By the number of seasons in a year.
_TESTED_LAGS = {12: 12, 4: 8, None: 10}
_DRAWN_LAGS, _VALUES_PER_LAG = 24, 4


class UnitRoots(NamedTuple):
    """Each test is None where it cannot be run."""

    is_before_differencing: bool
    has_trend: bool
    adf: Check | None
    wild: Check | None
    kpss: Check | None


@dataclass(frozen=True, eq=False)
class Description:
    """Of the transformed series."""

    sample: Sample
    settings: Settings
    moments: Moments
    correlations: Autocorrelations
    ljung_box: Check
    robust_portmanteau: Check
    # Around a constant; the same before any differencing; and then the last around a trend.
    unit_roots: tuple[UnitRoots, ...]

    @property
    def correlations_of_squares(self) -> Autocorrelations | None:
        """Of the squared deviations from the mean. None if those are all alike."""
        squares = ((self.sample.series.values - self.moments.mean) / self.moments.deviation) ** 2
        if np.allclose(squares, squares[0]):
            return None
        return autocorrelations(squares, len(self.correlations.values), self.sample.after_gaps)


def describe(sample: Sample, settings: Settings, job: Job) -> Description:
    """Of the settings, only the draws and the seed matter here."""
    series = sample.series
    most = len(series) // _VALUES_PER_LAG
    correlations = autocorrelations(series.values, min(_DRAWN_LAGS, most), sample.after_gaps)
    lags = min(_TESTED_LAGS[series.frequency.seasons], most)
    is_differenced = bool(sample.source_rows[0])
    level, transformed = sample.source, series
    # Seasons would take so many lags that a unit root could hardly be rejected.
    if seasonal_pattern(sample) is not None:
        level = adjusted_level(sample) or level
        transformed = replace(series, values=less_seasonal_medians(series, series.values))

    def tested(case: tuple[bool, bool], job: Job) -> UnitRoots:
        is_before, has_trend = case
        of, after_gaps = (level, sample.holes) if is_before else (transformed, sample.after_gaps)
        values = np.log(of.values) if is_before and sample.transform.logs else of.values
        checks = _unit_root_tests(values, _terms(of, has_trend), after_gaps, settings, job)
        return UnitRoots(is_before, has_trend, *checks)

    cases = dict.fromkeys([(False, False), (is_differenced, False), (is_differenced, True)])
    return Description(
        sample,
        settings,
        moments(series.values),
        correlations,
        correlations.ljung_box(lags),
        correlations.robust_portmanteau(lags),
        tuple(job.map(tested, list(cases))),
    )


def _terms(series: Series, has_trend: bool) -> Floats:
    time, constant = elapsed(series), np.ones(len(series))
    return np.vstack([constant, time / time[-1] - 0.5] if has_trend else [constant])


def _unit_root_tests(
    values: Floats, terms: Floats, after_gaps: Sequence[int], settings: Settings, job: Job
) -> tuple[Check | None, Check | None, Check | None]:
    stationarity, fit = kpss(values, terms), dickey_fuller(values, terms, after_gaps)
    if fit is None:
        return None, None, stationarity
    return fit.classical, fit.wild_bootstrap(settings.draws, settings.seed, job), stationarity
