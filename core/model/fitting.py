"""Estimates given parts on some observations, and names what comes out."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from core.arrays import Floats, root_mean_square
from core.errors import InputError
from core.jobs import Job
from core.model.fit import Estimate, Fit, Role
from core.model.observations import Observations
from core.parts.dynamics import Dynamics
from core.parts.error_law import ErrorLaw
from core.parts.level import Level
from core.parts.mean import regressor_term
from core.parts.moving_level import MOVING, windows_to_try
from core.parts.parameters import Interval, ParametricPart, Term
from core.stats import partitions
from core.stats.candidate_search import shortest_regime
from core.stats.disturbances import rounded
from core.stats.estimation import Estimates, estimate, searched

_FEWEST_PER_PARAMETER = 3
# As a share of the least g in the sample.
_VANISHING = 0.01
NORMAL_95 = 1.96
# However persistent the dynamics, a break's range allows for no longer a memory than this.
_LONGEST_MEMORY = 1_000
# The least square, as shares of the median and of the mean.
_FLOOR_OF_MEDIAN, _FLOOR_OF_MEAN = 1e-6, 1e-12
# Degenerate: a volatility this many times the residuals, or this share of the data's last digit.
_FAR_TOO_LARGE, _COLLAPSED = 10, 1e-3


def fit_parts(
    data: Observations,
    level: Level,
    dynamics: Dynamics,
    error_law: ErrorLaw,
    job: Job,
    guess: Floats | None = None,
    moving_level: ParametricPart = MOVING,
) -> Fit:
    """`guess` is at s², in any units. Any breaks count as given, until `with_break_ranges`."""
    n = len(data)
    level_terms = level.regressors(n)
    count = len(data.design) - 1 + len(data.mean.ma) + len(level_terms)
    if n < _FEWEST_PER_PARAMETER * count:
        raise InputError(
            f"{n} values are too few for {count} terms in the mean and the long-run level; "
            "use a longer sample, a lower AR order or fewer breaks."
        )
    of_variance = sum(dynamics.lags) + len(data.variance_regressors)
    if n < _FEWEST_PER_PARAMETER * of_variance or n <= 2 * max(data.mean.ma, default=0):
        raise InputError(
            f"{n} values are too few for so many lags or regressors; use fewer, or a longer sample."
        )
    extensions = data.extensions._replace(window=level.window, moving_level=moving_level)
    search = searched(data.design, level_terms, dynamics, error_law, job, guess, extensions)
    return named_fit(data, level, dynamics, error_law, estimate(search))


def moving_fit(
    data: Observations,
    dynamics: Dynamics,
    error_law: ErrorLaw,
    job: Job,
    moving_level: ParametricPart = MOVING,
) -> Fit:
    """With the likeliest M."""
    windows = windows_to_try(data.series.frequency, len(data))
    if not windows:
        raise InputError(
            f"{len(data)} values are too few for a moving level; "
            "choose another level, or a longer sample."
        )
    fits = (
        fit_parts(data, Level(window=window), dynamics, error_law, job, None, moving_level)
        for window in windows
    )
    return max(fits, key=lambda fit: (not is_degenerate(fit), fit.is_converged, fit.log_likelihood))


def is_degenerate(fit: Fit) -> bool:
    """Whether the variance has run off to infinity, or collapsed onto values that are all equal."""
    with np.errstate(all="ignore"):
        volatility = fit.volatility
        if not np.isfinite([fit.log_likelihood, *fit.values(), volatility.max()]).all():
            return True
        if root_mean_square(volatility) > _FAR_TOO_LARGE * root_mean_square(fit.residuals):
            return True
    steps = np.diff(np.unique(rounded(fit.data.observed.values)))
    return not len(steps) or bool(volatility.min() < _COLLAPSED * steps.min())


def named_fit(
    data: Observations, level: Level, dynamics: Dynamics, error_law: ErrorLaw, estimates: Estimates
) -> Fit:
    """With each estimate under its name, and the seasonal factors in the likelihood."""
    parameters = {}
    for (role, term, interval), value, error, cautious_error in zip(
        declared(data, level, dynamics, error_law),
        estimates.values.tolist(),
        estimates.standard_errors,
        estimates.cautious_errors,
        strict=True,
    ):
        ends = _interval(interval, value, cautious_error) if interval and cautious_error else None
        parameters[term.key] = Estimate(role, term.label, term.symbol, value, error, ends)
    of_dynamics, shape = (
        np.array([parameters[one.key].value for one in part.parameters])
        for part in (dynamics, error_law)
    )
    fit = Fit(
        data,
        level,
        dynamics,
        error_law,
        parameters,
        estimates.covariance_root,
        estimates.shock_size,
        log_likelihood=estimates.log_likelihood - float(np.log(data.factors).sum()),
        persistence=dynamics.persistence(of_dynamics, partial(error_law.half_moments, shape)),
        paths=estimates.paths,
        break_ranges=None,
        long_run_of_g=None,
    )
    fit = replace(fit, long_run_of_g=_long_run_of_g(fit))
    return replace(fit, regime_deviations=fit.fitted_level.regime_deviations(fit.level_as_measured))


def _long_run_of_g(fit: Fit) -> float | None:
    """With ω on its bound, g dies away and has no level either."""
    if fit.level.window:
        return 1.0
    if not fit.persistence < 1:
        return None
    path, constant = fit.paths.short_run, float(fit.recursion_values[0])
    level = fit.dynamics.long_run_variance(constant, fit.persistence, path)
    return level if level > _VANISHING * path.min() else None


def declared(
    data: Observations, level: Level, dynamics: Dynamics, error_law: ErrorLaw
) -> Iterator[tuple[Role, Term, Interval | None]]:
    """Each parameter, in the likelihood's order."""
    for term in data.mean.terms(data.series):
        yield Role.MEAN, term, None
    for term in level.terms(data.observed):
        yield Role.LEVEL, term, None
    for parameter in MOVING.parameters if level.window else ():
        yield Role.LEVEL, parameter.term, None
    for parameter in dynamics.parameters:
        yield Role.DYNAMICS, parameter.term, parameter.interval
    for number, regressor in enumerate(data.variance_regressors, 1):
        yield Role.REGRESSORS, regressor_term("variance", "w", number, regressor), None
    for parameter in error_law.parameters:
        yield Role.ERRORS, parameter.term, parameter.interval


def _interval(kind: Interval, value: float, error: float) -> tuple[float, float]:
    """The 95% range.

    An estimate of α errs low, and then has a small error too. So its upper end is taken on a log
    scale, though with no more stretch than where the lower end reaches 0.
    """
    margin = NORMAL_95 * error
    lower = value - margin if kind is Interval.PLAIN else max(0.0, value - margin)
    if kind is Interval.STRETCHED:
        stretch = min(margin / value, 1) if value else 1
        return lower, value + margin * math.expm1(stretch) / stretch
    return lower, value + margin


def with_break_ranges(fit: Fit) -> Fit:
    """For breaks that were searched for."""
    if not fit.level.breaks:
        return replace(fit, break_ranges=())
    memory = 1 / max(1 - fit.persistence, 1 / _LONGEST_MEMORY) if fit.reacts else 1
    sizes = np.sqrt(_squares_across_breaks(fit))
    return replace(fit, break_ranges=partitions.break_ranges(sizes, fit.level.breaks, memory))


def with_likeliest_breaks(fit: Fit, job: Job) -> Fit:
    """The search for breaks withstands fat tails, and so wastes a little under normal ones."""
    ranges = with_break_ranges(fit).break_ranges or ()
    breaks = partitions.likeliest_breaks(
        _squares_across_breaks(fit), fit.level.breaks, ranges, shortest_regime(len(fit.data))
    )
    level = Level(breaks=breaks)
    return fit_parts(fit.data, level, fit.dynamics, fit.error_law, job, fit.paths.long_run)


def _squares_across_breaks(fit: Fit) -> Floats:
    """The squared residuals with only the level's smooth terms divided out. None is quite 0."""
    regimes = np.searchsorted(fit.level.breaks, np.arange(len(fit.data)), "right")
    squares = fit.paths.shocks**2 * np.exp(np.cumsum([0, *fit.break_steps]))[regimes]
    # A shock that the diagnosis set aside, and its echo, say nothing about a break's date.
    echoes = np.add.outer(fit.data.set_aside.shocks, np.arange(fit.data.mean.order + 2))
    is_shock = np.isin(fit.data.rows, echoes)
    for regime in np.unique(regimes[is_shock]):
        if (ordinary := squares[(regimes == regime) & ~is_shock]).size:
            squares[(regimes == regime) & is_shock] = ordinary.mean()
    floor = _FLOOR_OF_MEDIAN * np.median(squares) + _FLOOR_OF_MEAN * squares.mean()
    return np.maximum(squares, floor)
