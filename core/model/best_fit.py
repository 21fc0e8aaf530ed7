"""From ranked selections to one fit: its error law, its limits, and the dates of its breaks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from core.errors import InputError
from core.jobs import Job
from core.loops.model import Family
from core.model.choice import ModelChoice
from core.model.contest import best_by_bic
from core.model.fit import Fit
from core.model.fitting import (
    fit_parts,
    is_degenerate,
    moving_fit,
    with_break_ranges,
    with_likeliest_breaks,
)
from core.model.observations import Observations
from core.model.result import BestFit
from core.model.selection import Selection
from core.model.soundness import held_fit, is_sound
from core.options import AUTO
from core.parts.dynamics import Dynamics
from core.parts.error_law import ErrorLaw
from core.parts.level import LevelForm
from core.parts.normal import NORMAL
from core.parts.student_t import NU, STUDENT_T


def best_fit(
    data: Observations,
    ranked: Iterator[Selection],
    error_law: ErrorLaw | None,
    choice: ModelChoice,
    job: Job,
    rivals_of: Callable[[Selection], Iterable[Selection]] | None = None,
) -> BestFit:
    """`rivals_of` gives the models that may beat that of the first selection."""
    first, is_automatic = next(ranked), choice.is_automatic
    fit = preferred = _fit(data, first, error_law, choice, job)
    if is_automatic and not is_sound(fit):
        fit = _first_sound(_fit(data, other, error_law, choice, job) for other in ranked) or fit
    is_passed_over = fit is not preferred
    if not is_degenerate(fit):
        if not choice.break_after:
            fit = with_break_ranges(fit)
        if rivals_of:
            fit = best_by_bic(fit, rivals_of(first), error_law, is_automatic, job)
    if is_automatic and not is_sound(fit):
        raise InputError(
            "No model gives a volatility that these data bear out, as they have too many equal or "
            "extreme values; try another sample, transform or frequency."
        )
    if is_degenerate(fit):
        if data.variance_regressors and fit.dynamics.family is not Family.LOGARITHMS:
            raise InputError(
                "Its regressors drive this model’s variance to zero, from where it would turn "
                "negative; choose EGARCH, whose variance cannot, or other regressors."
            )
        if data.variance_regressors:
            raise InputError(
                "Its regressors drive this model’s variance to zero or without limit; "
                "choose other regressors, or a sample in which they vary more."
            )
        raise InputError(
            "This model cannot be fitted, because equal or extreme values drive its variance to "
            "zero or without limit; choose a simpler one, such as a constant level with normal "
            "errors."
        )
    has_a_fixed_change = fit.level.changes and not fit.level.window
    return BestFit(fit, is_passed_over and has_a_fixed_change and fit.level != first.level)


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


def _first_sound(fits: Iterator[Fit]) -> Fit | None:
    with suppress(InputError):  # A later level may have too many terms for a short sample.
        return next(filter(is_sound, fits), None)
    return None


def _normal_or_t(normal: Fit, t: Fit) -> Fit:
    """Student's t must pay Schwarz's price for ν, which must be off its bounds."""
    if t.parameters[NU.key].standard_error is None or is_degenerate(t):
        return normal
    is_better = t.log_likelihood - normal.log_likelihood > math.log(len(t.data)) / 2
    return t if is_better or not normal.is_converged else normal
