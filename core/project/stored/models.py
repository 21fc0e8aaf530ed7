"""A model, taken apart for the schema and put together again.

Its estimates, paths and forecast are stored as they were shown, and no formula is evaluated again.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from core.analysis.comparison import Comparison
from core.analysis.result import Analysis
from core.data.series import Series
from core.errors import InputError
from core.findings import Finding
from core.model.choice import ModelChoice
from core.model.fit import Estimate, Fit, Role
from core.model.fitting import declared
from core.model.forward import Forecast
from core.model.observations import Observations, observations
from core.model.result import Model
from core.presentation.model import summary_text
from core.project.stored import schema
from core.project.stored.analyses import (
    Fields,
    comparison_fields,
    require_breaks_within,
    require_standardisable,
    restored_comparison,
    restored_rows,
)
from core.project.stored.codecs import several
from core.project.stored.conclusions import WORDING_ERRORS, as_written
from core.wording.sentences import say

_FINDINGS = several(schema.FINDING)


def model_fields(model: Model, analysis: Analysis) -> Fields:
    """For `schema.MODEL`."""
    comparison = None
    if model.comparison and model.comparison is not analysis.comparison:
        comparison = comparison_fields(model.comparison)
    held = model.stored_level_held or model.level_held
    return {
        "observations": model.fit.data,
        "fit": _fit_fields(model.fit),
        "plain": _fit_fields(held) if held else None,
        "textbook": None if model.plain is (held or model.fit) else _fit_fields(model.plain),
        "forecast": _own_forecast_fields(model),
        "comparison": comparison,
        "movement": model.movement,
        "findings": _FINDINGS.write(model.warnings),
        "words": [say(warning, model) for warning in model.warnings],
    }


def _fit_fields(fit: Fit) -> Fields:
    parameters = [{"key": key, **estimate._asdict()} for key, estimate in fit.parameters.items()]
    return vars(fit) | {
        "parameters": parameters,
        "lags": fit.dynamics.lags,
        "stored_leverage": fit.leverage,
    }


def _own_forecast_fields(model: Model) -> Fields | None:
    try:
        return forecast_fields(model.forecast)
    except InputError:
        return None


def forecast_fields(forecast: Forecast) -> Fields:
    return forecast._asdict() | {"times": forecast.times.astype(np.int64)}


def restored_model(fields: Fields, analysis: Analysis, choice: ModelChoice) -> Model:
    """From what `schema.MODEL` has read."""
    series = analysis.sample.series
    data = _restored_observations(fields["observations"], analysis).with_terms_of(choice)
    fit = _restored_fit(fields["fit"], data)
    plain = _restored_fit(fields["plain"], data) if fields["plain"] else None
    forecast = restored_forecast(fields["forecast"], series) if fields["forecast"] else None
    model = around_its_fits(fields, analysis, choice, fit, plain)
    if fields.get("textbook"):
        model = replace(model, stored_plain=_restored_fit(fields["textbook"], model.as_given))
    return replace(model, stored_forecast=forecast)


def comparison_behind(fields: Fields, analysis: Analysis) -> Comparison | None:
    """The model's own, or else that of its analysis."""
    if fields["comparison"]:
        return restored_comparison(fields["comparison"], analysis.engine)
    return analysis.comparison


def around_its_fits(
    fields: Fields, analysis: Analysis, choice: ModelChoice, fit: Fit, plain: Fit | None
) -> Model:
    """The model with these fits, and with its stored comparison and warnings."""
    model = Model(
        analysis.series,
        analysis.sample,
        observations(analysis.prepared, None),
        choice,
        fit,
        comparison_behind(fields, analysis),
        analysis.settings.seed,
        fields["movement"],
        stored_level_held=plain,
        # What format 2 showed under that name.
        stored_plain=plain or fit,
    )
    summary_text(model)  # It raises now, not on screen.
    return replace(model, warnings=_restored_warnings(fields, model))


def _restored_warnings(fields: Fields, model: Model) -> tuple[Finding, ...]:
    """As findings if this release can word them all, and else in their stored words."""
    try:
        warnings = _FINDINGS.read(fields["findings"])
        for warning in warnings:
            say(warning, model)
    except WORDING_ERRORS:
        return tuple(map(as_written, fields["words"]))
    return warnings


def _restored_observations(fields: Fields, analysis: Analysis) -> Observations:
    series = analysis.sample.adjusted
    rows = restored_rows(fields["rows"], fields["set_aside"], len(series))
    if rows.min() < fields["mean"].order or fields["factors"].shape != rows.shape:
        raise ValueError("the observations are not of the sample")
    fields["rows"] = rows
    fields["mean"] = replace(fields["mean"], regressors=analysis.settings.mean_regressor)
    return Observations(series, **fields)


def _restored_fit(fields: Fields, data: Observations) -> Fit:
    parameters = {}
    for estimate in fields["parameters"]:
        key = estimate.pop("key")
        parameters[key] = Estimate(**estimate)
    fields["parameters"] = parameters
    dynamics = fields["dynamics"]
    fields["dynamics"] = dynamics.with_lags(*fields.pop("lags", dynamics.lags))
    fit = Fit(data, **fields)
    require_sound(fit)
    return fit


def require_sound(fit: Fit) -> None:
    """What does not belong together must raise now, and not on screen."""
    n = len(fit.data)
    require_breaks_within(fit.level, n)
    roles = [
        (term.key, role)
        for role, term, _ in declared(fit.data, fit.level, fit.dynamics, fit.error_law)
    ]
    if [(key, estimate.role) for key, estimate in fit.parameters.items()] != roles:
        raise ValueError("the parameters are not those of the parts")
    if any(path.shape != (n,) for path in fit.paths):
        raise ValueError("a path is not of the sample")
    if fit.covariance_root is not None and fit.covariance_root.shape != (len(roles), len(roles)):
        raise ValueError("the covariance is not that of the parameters")
    if len(fit.regime_deviations) != len(fit.level.breaks) + 1:
        raise ValueError("the deviations are not those of the regimes")
    require_standardisable(fit.residuals, fit.volatility)
    errors = [one.standard_error or 0 for one in fit.parameters.values()]
    density = fit.error_law.log_likelihood(fit.values(Role.ERRORS), fit.standardised)
    if not np.isfinite([*fit.values(), *errors, density, fit.log_likelihood]).all():
        raise ValueError("the estimates have no likelihood")
    _ = fit.breaks


def restored_forecast(fields: Fields, series: Series) -> Forecast:
    times = np.array(fields["times"], np.int64).astype(series.times.dtype)
    lengths = {len(times), len(fields["periods"]), *map(len, fields["variances"])}
    if len(lengths) > 1 or np.min(fields["variances"]) < 0:
        raise ValueError("a forecast lacks a variance")
    assumptions = fields.get("assumptions", ())
    for assumption in assumptions:
        say(assumption, series)  # It raises now, not on screen.
    return Forecast(times, fields["periods"], fields["variances"], assumptions)
