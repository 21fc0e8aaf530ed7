"""The forecast from the end of the sample, with its risk and whatever is known of its fate."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from core.analysis.result import Analysis
from core.arrays import Floats, Times
from core.data.series import Series
from core.derived.regressors import as_foreseen
from core.engine.settings import Settings
from core.errors import InputError
from core.findings import Finding
from core.forecasting import methods
from core.forecasting.explanations import two_explanations
from core.forecasting.forecaster import Forecaster
from core.forecasting.origin import origin_after
from core.forecasting.risk import Risk, risk_of
from core.jobs import Job
from core.model.forward import Forecast, ahead_of, future_of, future_terms, history_before
from core.model.observations import Observations
from core.model.result import Model
from core.model.run import fit_models
from core.preparation.sample import Sample, past_of, sample_of
from core.stats import tails
from core.stats.arch_statistics import centred
from core.stats.forecast import RANGE, STRATA, VarianceForecast, with_model_error

_RANDOM_STREAM = 4
# Simulated paths, and their steps in all, which a long horizon must share out among fewer.
_MOST_PATHS, _FEWEST_PATHS, _STEPS_IN_ALL = 10_000, 2_000, 200_000
_PATHS_FOR_THE_RANGE = 1_000
_FEW_IN_THE_TAIL = 2


@dataclass(frozen=True, eq=False)
class Outlook:
    """All is in the units of the transformed series."""

    forecast: Forecast
    # The volatility that leads up to it.
    past_times: Times = field(repr=False)
    past_volatility: Floats = field(repr=False)
    risk: Risk
    # The residuals that followed within the horizon, if the file goes on after the sample.
    later_times: Times = field(repr=False)
    later_residuals: Floats = field(repr=False)
    # Whether an undecided diagnosis matters to it.
    explanations: Finding | None
    warnings: tuple[Finding, ...]
    risk_warnings: tuple[Finding, ...]


def outlook(
    analysis: Analysis,
    horizon: int | None,
    level: float,
    model: Model | None,
    job: Job,
) -> Outlook:
    """By the `model`, or else by the average. It raises `InputError` if there can be none."""
    settings, sample = as_foreseen(analysis.settings), analysis.sample
    tested, has_its_own_mean = sample.series, settings != analysis.settings
    if has_its_own_mean:
        sample = past_of(sample, len(tested), settings)
    model = model and _with_foreseen_regressors(model, sample, settings, job)
    origin = origin_after(sample, tested[:0], settings, job)
    forecaster = (
        Forecaster.of_a_fit(model.fit, model.fit.data) if model else methods.average(origin, job)
    )
    if model and not np.isfinite(forecaster.errors).all():  # As in a project that was edited.
        raise InputError(
            "This model’s estimates give no variance to forecast from; press Run to fit it again."
        )
    data = forecaster.data
    ahead = ahead_of(data, horizon)
    steps, squared_factors = ahead.skipped + len(ahead.times), data.factors_at(ahead.times) ** 2

    count = int(np.clip(_STEPS_IN_ALL // steps, _FEWEST_PATHS, _MOST_PATHS))
    rng = np.random.default_rng([settings.seed, _RANDOM_STREAM])
    # Centred, or else the chance in their mean would add up over the horizon.
    errors = rng.choice(centred(tails.latest(forecaster.errors, level)), (count, steps))
    terms = future_terms(model.fit, steps)[0] if model else None
    paths = [
        np.fmax(forecaster.paths(member, len(data), errors, terms), 0)[:, ahead.skipped :]
        for member in forecaster.members
    ]
    if model:
        forecast = model.forecast
    else:
        expected = forecaster.expected(len(data), steps, count // STRATA)[ahead.skipped :]
        ranged = np.array(_with_its_range(expected, paths, forecaster, rng)) * squared_factors
        calendars = tuple(f"calendar.{name}" for name in data.calendars)
        follows = (Finding("forecast.calendar", {"calendars": calendars}),) if calendars else ()
        forecast = Forecast(ahead.times, ahead.periods, VarianceForecast(*ranged), follows)
    variances = forecaster.mean_of(paths, len(data)) * squared_factors
    if not ahead.skipped:
        variances[:, 0] = forecast.variances.variance[0]
    errors = errors[:, ahead.skipped :]
    risk = risk_of(forecaster, sample, ahead.times, variances, errors, level, rng)

    afterwards = _what_followed(analysis.series, sample, settings)[: len(ahead.times)]
    followed = replace(origin, later=sample.adjusted_later(afterwards))
    later, past = slice(len(origin.past), None), history_before(forecast)
    return Outlook(
        forecast,
        data.times[past],
        np.sqrt(forecaster.variances[past]),
        risk,
        followed.data.times[later],
        followed.residuals[later],
        None if has_its_own_mean else two_explanations(analysis, horizon, job),
        (*_on_delays(data), *(() if model else _about_the_average(forecaster, tested))),
        tuple(_about_the_risk(forecaster, risk, ahead.times)),
    )


def _with_foreseen_regressors(model: Model, sample: Sample, settings: Settings, job: Job) -> Model:
    """Chosen and fitted again, as in the backtest, if any regressor is not known a step before."""
    choice = as_foreseen(model.choice)
    if (choice, settings.mean_regressor) == (model.choice, model.fit.data.mean.regressors):
        return model
    return fit_models(model.series, settings, [choice], job, sample=sample).fitted[0]


def _on_delays(data: Observations) -> Iterator[Finding]:
    for regressor in (*data.mean.regressors, *data.variance_regressors):
        if regressor.is_delayed:
            period = data.series.frequency.unit
            yield Finding("outlook.delayed", {"name": regressor.label, "period": period})


def _what_followed(series: Series, sample: Sample, settings: Settings) -> Series:
    """Any transformed values that the file has past the sample's end."""
    tested = sample.series
    with suppress(InputError):
        if settings.end:
            whole = sample_of(
                series, replace(settings, end=None, transform=sample.transform.id)
            ).series
            if whole.frequency is tested.frequency:
                return whole[int(whole.times.searchsorted(tested.times[-1], "right")) :]
    return tested[:0]


def _with_its_range(
    expected: Floats, paths: list[Floats], forecaster: Forecaster, rng: np.random.Generator
) -> VarianceForecast:
    """The members' paths together, by their weights, so that it shows how far those disagree."""
    first_steps = np.array([own[:, :1].mean(axis=0) for own in paths])
    weights = forecaster.weights_of(first_steps, forecaster.known)[:, 0]
    counts = np.rint(_PATHS_FOR_THE_RANGE * weights / weights.max()).astype(int)
    pooled = np.concatenate([own[:count] for own, count in zip(paths, counts, strict=True)])
    pooled = with_model_error(pooled, forecaster.errors, rng)
    lower, upper = np.quantile(pooled, RANGE, axis=0)
    return VarianceForecast(expected, np.minimum(lower, expected), np.maximum(upper, expected))


def _about_the_average(forecaster: Forecaster, tested: Series) -> Iterator[Finding]:
    if len(tested) < methods.FEWEST_FOR_GARCH:
        yield Finding("outlook.simple", {"n": len(tested)})
    if forecaster.dropped:
        total = len(forecaster.members) + forecaster.dropped
        yield Finding("outlook.dropped", {"count": forecaster.dropped, "total": total})


def _about_the_risk(forecaster: Forecaster, risk: Risk, times: Times) -> Iterator[Finding]:
    if risk.errors * risk.level < _FEW_IN_THE_TAIL:
        yield Finding("outlook.thin-tail", {"n": risk.errors, "level": risk.level})
    for regressor in forecaster.data.mean.regressors:
        if not regressor.is_delayed:
            yield future_of(regressor, forecaster.data.series, times)[1]
