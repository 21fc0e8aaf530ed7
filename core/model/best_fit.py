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
from core.parts.level import LevelForm
from core.parts.normal import NORMAL
from core.parts.student_t import NU, STUDENT_T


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
        raise InputError(
            "This model cannot be fitted, because equal or extreme values drive its variance to "
            "zero or without limit; choose a simpler one, such as a constant level with normal "
            "errors."
        )
    return fit if choice.break_after else with_break_ranges(fit), is_next_best


def _fit(
    data: Observations,
    selection: Selection,
    error_law: ErrorLaw | None,
    choice: ModelChoice,
    job: Job,
) -> Fit:
    """Without an `error_law`, the data choose one."""

    def fit_with(dynamics: Dynamics, law: ErrorLaw) -> Fit:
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
    if choice.dynamics == AUTO and not is_sound(fit):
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
