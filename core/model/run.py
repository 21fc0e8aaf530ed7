"""From a series, its settings and a choice to the fitted model."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from core.analysis.catalogue import DECIDING
from core.analysis.diagnosis import diagnosed_account
from core.analysis.prepare import prepare
from core.analysis.result import Analysis
from core.analysis.run import analyse
from core.analysis.settings import UNCALIBRATED, Settings
from core.arrays import Floats
from core.data.series import Series
from core.errors import InputError
from core.jobs import Job, in_turn
from core.model.choice import BREAKS, CONSTANT, ModelChoice
from core.model.findings import troubles
from core.model.observations import Observations, observations
from core.model.result import Fit, Model
from core.model.selection import select
from core.options import AUTO
from core.stats.accounts import Account, Scale, shortest_regime
from core.stats.estimation import estimate
from core.stats.garch import Dynamics, Errors
from core.stats.partitions import sharpened

_FEWEST_PER_PARAMETER = 3


def fit_model(
    series: Series,
    settings: Settings,
    choice: ModelChoice,
    job: Job,
    analysis: Analysis | None = None,
) -> Model:
    """`analysis` is that of the series under the settings, if there is one already.

    A constant scale that the user asks for is the textbook model, so it sees the data as given.
    """
    keeps_oddities = choice.scale == CONSTANT and analysis and analysis.set_aside.has_any
    if choice.scale == CONSTANT and choice.dynamics != AUTO:
        data = observations(analysis.prepared if analysis else prepare(series, settings, job), None)
        account, dynamics = None, Dynamics(choice.dynamics)
        comparison = analysis.comparison if analysis else None
    else:
        if choice.scale == CONSTANT:
            settings = replace(settings, set_aside=False)
        analysis = _diagnosed(series, settings, job.part(0, 0.6), analysis)
        comparison = analysis.comparison
        assert comparison
        data = observations(analysis.prepared, comparison)
        with in_turn(len(data)):
            account = select(data, choice, comparison, diagnosed_account(analysis), job)
        dynamics = account.fit.dynamics
    is_coarse = comparison and comparison.obstacle == "coarse"
    errors = Errors.NORMAL if is_coarse and choice.errors == AUTO else choice.errors
    with in_turn(len(data)):
        fit, plain = _with_errors(data, account, dynamics, errors, job), None
        if choice.break_after:
            fit = replace(fit, has_given_breaks=True)
        elif choice.scale == BREAKS and fit.errors is Errors.NORMAL:
            fit = _sharpened(fit, job)
        if fit.scale.changes or dynamics is not Dynamics.GARCH:
            plain = _fit(data, Scale(), None, Dynamics.GARCH, fit.errors, job)
    if not np.isfinite([fit.log_likelihood, *fit.estimate.values]).all():
        raise InputError("The model cannot be fitted to these values; choose a simpler one.")
    rival = analysis.verdict.rival if analysis and analysis.verdict else None
    model = Model(series, choice, fit, plain, comparison, rival, settings.seed)
    return replace(model, warnings=tuple(troubles(model, bool(keeps_oddities))))


def _diagnosed(series: Series, settings: Settings, job: Job, given: Analysis | None) -> Analysis:
    if given and given.settings == settings and given.verdict and given.verdict.diagnosis:
        return given
    alone = {"tests": (DECIDING,), "decide_by": None, "calibrate": False, **UNCALIBRATED}
    return analyse(series, replace(settings, **alone), job, given)


def _with_errors(
    data: Observations, account: Account | None, dynamics: Dynamics, errors: str, job: Job
) -> Fit:
    """Left to `auto`, Student's t must pay Schwarz's price for ν, which must be off its bounds."""
    scale, guess = (account.scale, account.fit.scale) if account else (Scale(), None)
    if errors != AUTO:
        return _fit(data, scale, guess, dynamics, Errors(errors), job)
    normal, t = (_fit(data, scale, guess, dynamics, kind, job) for kind in Errors)
    is_better = t.log_likelihood - normal.log_likelihood > math.log(len(data)) / 2
    return (
        t if t.parameters["nu"].se and (is_better or not normal.estimate.is_converged) else normal
    )


def _sharpened(fit: Fit, job: Job) -> Fit:
    """The search for breaks withstands fat tails, and so wastes a little under normal ones."""
    shortest = shortest_regime(len(fit.data))
    breaks = sharpened(fit.squares_across_breaks, fit.scale.breaks, fit.break_ranges, shortest)
    return _fit(fit.data, Scale(0, breaks), fit.estimate.point.scale, fit.dynamics, fit.errors, job)


def _fit(
    data: Observations,
    scale: Scale,
    guess: Floats | None,
    dynamics: Dynamics,
    errors: Errors,
    job: Job,
) -> Fit:
    n, basis = len(data), scale.steps(len(data))
    if n < _FEWEST_PER_PARAMETER * (count := len(data.terms) + len(basis)):
        raise InputError(
            f"{n} values are too few for {count} terms in the mean and the scale; "
            "use a longer sample, a lower AR order or fewer breaks."
        )
    return Fit(data, scale, estimate(data.design, basis, dynamics, errors, job, guess))
