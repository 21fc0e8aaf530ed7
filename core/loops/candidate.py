"""The whole fit of one of the diagnosis's candidates. `candidate.c` describes its parameters."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.loops.library import INDEX, NUMBER, SWITCH, Array, checked_status, loop, require_shape

_fit = loop(
    "fit_candidate",
    *(Array, Array, INDEX, INDEX, INDEX, SWITCH, Array, Array, NUMBER, Array, Array, Array),
    returns=checked_status,
)
_COEFFICIENTS = 4
# By the number of the parameters of g: how many are reactions, and whether the last is for β.
_DYNAMICS = {0: (0, False), 1: (1, False), 2: (1, True), 3: (2, True)}


class CandidateMaximum(NamedTuple):
    """Where the climb ended, and log s² there."""

    parameters: Floats
    log_level: Floats
    # ω, α, γ and β.
    coefficients: list[float]
    log_likelihood: float


def fit_candidate(
    residuals: Floats,
    basis: Floats,
    log_level: Floats,
    start: Floats,
    lower: Floats,
    upper: Floats,
    tolerance: float,
) -> CandidateMaximum:
    """Climb from `start`, but with θ from `log_level`, until a step promises under `tolerance`."""
    terms, n = basis.shape
    reactions, has_beta = _DYNAMICS[len(start) - terms - 1]
    require_shape(residuals, n)
    require_shape(log_level, n)
    require_shape(lower, len(start))
    require_shape(upper, len(start))
    parameters = np.array(start, float)
    log_level = np.array(log_level, float)
    summary = np.empty(_COEFFICIENTS + 1)
    _fit(
        residuals,
        basis,
        terms,
        n,
        reactions,
        has_beta,
        lower,
        upper,
        tolerance,
        parameters,
        log_level,
        summary,
    )
    *coefficients, log_likelihood = summary.tolist()
    return CandidateMaximum(parameters, log_level, coefficients, log_likelihood)
