"""Whether a fit says what the data show, and how an automatic one is held to that."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from core.arrays import root_mean_square
from core.model.fit import Fit, Role
from core.model.fitting import NORMAL_95, is_degenerate
from core.parts.catalogue import ERROR_LAWS
from core.parts.dynamics import Dynamics
from core.parts.error_law import ErrorLaw
from core.parts.normal import NORMAL
from core.parts.student_t import STUDENT_T, held_t

# Sound: a long-run level within this factor of each regime's residuals.
NEAR_THE_DATA = 1.5
# A curve is least sure at its end, which the forecast takes up. It is held against the largest of
# this many last residuals, and its 95% range may reach this factor above it.
_LAST_RESIDUALS, _ABOVE_THE_LAST, _WIDEST_RANGE = 24, 3, 2.5
# The limits to which an automatic model is held, in turn.
_LEAST_NU = (3, 4, 6)
MOST_PERSISTENCE = 0.999
_PERSISTENCES = (MOST_PERSISTENCE, 0.995, 0.99, 0.98, 0.95, 0.9, 0.8, 0.6)


def is_sound(fit: Fit) -> bool:
    """Whether it is stationary, with a long-run level and a last volatility that the data show."""
    if is_degenerate(fit) or not (fit.is_converged and fit.long_run_of_g and fit.is_regular):
        return False
    if fit.level.window:
        _, reaction, memory = fit.values(Role.LEVEL)
        if not (reaction and reaction + memory < 1):
            return False
    level, residuals = fit.long_run, fit.residuals
    for first, stop in pairwise((0, *fit.level.breaks, len(fit.data))):
        regime = slice(first, stop)
        if root_mean_square(level[regime]) > NEAR_THE_DATA * root_mean_square(residuals[regime]):
            return False
    if fit.level.curve_terms and not _has_a_sound_end(fit):
        return False
    return bool(max(level[-1], fit.volatility[-1]) <= np.abs(residuals).max())


def _has_a_sound_end(fit: Fit) -> bool:
    assert fit.covariance_root is not None
    is_of_the_level = [estimate.role is Role.LEVEL for estimate in fit.parameters.values()]
    last_terms = fit.level.regressors(len(fit.data))[:, -1]
    error_of_log_s = np.linalg.norm(last_terms @ fit.covariance_root[is_of_the_level]) / 2
    largest = np.abs(fit.residuals[-_LAST_RESIDUALS:]).max()
    is_known = NORMAL_95 * error_of_log_s <= math.log(_WIDEST_RANGE)
    return bool(is_known and fit.volatility[-1] <= _ABOVE_THE_LAST * largest)


def held_fit(
    free: Fit,
    may_change_the_law: bool,
    refit: Callable[[Dynamics, ErrorLaw], Fit],
    most_loss: float = math.inf,
) -> Fit | None:
    """The likeliest sound fit under limits on its tails and its persistence, if there is one.

    It may lose no more than `most_loss` in log-likelihood.
    """

    def under_each_limit(law: ErrorLaw) -> Iterator[Fit]:
        unheld = free if law == free.error_law else refit(free.dynamics, law)
        yield unheld
        can_be_held = free.has_arch and free.dynamics.held_to(1) is not free.dynamics
        for limit in _PERSISTENCES if can_be_held else ():
            if limit < unheld.persistence or not unheld.is_converged:
                yield refit(free.dynamics.held_to(limit), law)

    laws = [free.error_law]
    if may_change_the_law and free.error_law == STUDENT_T:
        laws = [*map(held_t, _LEAST_NU), NORMAL]
    best, least = None, free.log_likelihood - most_loss
    for law in laws:
        for fit in under_each_limit(law):
            # A tighter limit would only lose more.
            if fit.is_converged and fit.log_likelihood <= least:
                break
            if is_sound(fit):
                best, least = fit, fit.log_likelihood
                break
    if best is None:
        return None
    return replace(best, dynamics=free.dynamics, error_law=ERROR_LAWS[best.error_law.key])


def is_held(fit: Fit) -> bool:
    """Whether its persistence is on one of those limits."""
    return any(math.isclose(fit.persistence, limit, rel_tol=1e-9) for limit in _PERSISTENCES)
