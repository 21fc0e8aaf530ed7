"""From ranked selections to one fit: its error law, its limits, and the dates of its breaks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.fit import Fit
from core.model.fitting import fit_parts, with_break_ranges, with_likeliest_breaks
from core.model.observations import Observations
from core.model.selection import Selection
from core.model.soundness import held_fit, is_degenerate, is_sound
from core.options import AUTO
from core.parts.dynamics import Dynamics
from core.parts.error_law import ErrorLaw
from core.parts.level import Level, LevelForm
from core.parts.moving_level import HELD_MOVING, MOVING, windows_to_try
from core.parts.normal import NORMAL
from core.parts.parameters import ParametricPart
from core.parts.student_t import NU, STUDENT_T

# From these, a moving level competes.
_MANY_BREAKS, _MANY_CURVE_TERMS = 4, 8


def best_fit(
    data: Observations,
    ranked: Iterator[Selection],
    error_law: ErrorLaw | None,
    choice: ModelChoice,
    job: Job,
) -> tuple[Fit, bool]:
    """The fit, and whether the first selection had to be passed over."""
    fits = (_fit(data, selection, error_law, choice, job) for selection in ranked)
    fit = next(fits)
    is_next_best = choice.scale == choice.dynamics == AUTO and not is_sound(fit)
    if is_next_best:
        fit = _first_sound(fits)
    if is_degenerate(fit):
        if data.variance_regressors:
            raise InputError(
                "Its regressors drive this model’s variance to zero, from where it would turn "
                "negative; choose EGARCH, whose variance cannot, or other regressors."
            )
        raise InputError(
            "This model cannot be fitted, because equal or extreme values drive its variance to "
            "zero or without limit; choose a simpler one, such as a constant level with normal "
            "errors."
        )
    if not choice.break_after:
        fit = with_break_ranges(fit)
    if choice.scale == AUTO and _wanders(fit):
        fit = _moving_if_better(fit, job)
    return fit, is_next_best


def _wanders(fit: Fit) -> bool:
    """Whether its level needs so many terms that it may have no fixed shape at all."""
    can_move = windows_to_try(fit.data.series.frequency, len(fit.data))
    has_many = len(fit.level.breaks) >= _MANY_BREAKS or fit.level.curve_terms >= _MANY_CURVE_TERMS
    return bool(has_many and can_move and fit.has_arch and not fit.dynamics.is_integrated)


def _moving_if_better(fit: Fit, job: Job) -> Fit:
    moving = moving_fit(fit.data, fit.dynamics, fit.error_law, job, HELD_MOVING)
    is_better = moving.bic < fit.bic
    return moving if is_better and is_sound(moving) and moving.parameters["lambda1"].value else fit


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


def _fit(
    data: Observations,
    selection: Selection,
    error_law: ErrorLaw | None,
    choice: ModelChoice,
    job: Job,
) -> Fit:
    """Without an `error_law`, the data choose one."""

    def fit_with(dynamics: Dynamics, law: ErrorLaw) -> Fit:
        if choice.scale == LevelForm.MOVING:
            return moving_fit(data, dynamics, law, job)
        return fit_parts(data, selection.level, dynamics, law, job, selection.long_run)

    dynamics = selection.dynamics
    if error_law:
        fit = fit_with(dynamics, error_law)
    else:
        fit = _normal_or_t(fit_with(dynamics, NORMAL), fit_with(dynamics, STUDENT_T))
    may_move = choice.scale == LevelForm.BREAKS and not choice.break_after
    if may_move and fit.error_law == NORMAL and not is_degenerate(fit):
        fit = with_likeliest_breaks(fit, job)
        selection = selection._replace(level=fit.level)
    if choice.dynamics == AUTO and not (fit.level.window or is_sound(fit)):
        return held_fit(fit, error_law is None, fit_with) or fit
    return fit


def _first_sound(fits: Iterator[Fit]) -> Fit:
    with suppress(InputError):  # A later level may have too many terms for a short sample.
        for fit in filter(is_sound, fits):
            return fit
    raise InputError(
        "No model gives a volatility that these data bear out, as they have too many equal or "
        "extreme values; try another sample, transform or frequency."
    )


def _normal_or_t(normal: Fit, t: Fit) -> Fit:
    """Student's t must pay Schwarz's price for ν, which must be off its bounds."""
    if t.parameters[NU.key].standard_error is None or is_degenerate(t):
        return normal
    is_better = t.log_likelihood - normal.log_likelihood > math.log(len(t.data)) / 2
    return t if is_better or not normal.is_converged else normal
