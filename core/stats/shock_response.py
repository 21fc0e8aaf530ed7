"""Ours: how long a shock moves the variance, where no formula tells."""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats
from core.stats.forecast import STRATA, balanced_errors, error_quantiles
from core.stats.likelihood import Evaluation, Likelihood

# In standard deviations. Half of the paths start with such a fall, and half with such a rise.
_SHOCK = 2.0
# The dates from which paths start.
_STARTS = 10
# The first try follows this many half-lives of the persistence, and each further one as many times
# as far.
_REACH, _MOST_STEPS = 2, 5_000


def simulated_half_life(
    likelihood: Likelihood, parameters: Floats, persistence: float
) -> float | None:
    """The steps until a shock's effect on the expected variance stays below half of its first.

    None if it has no effect, or keeps half of it for longer than is followed.
    """
    steps = math.ceil(_REACH * math.log(0.5, persistence)) + 10
    with np.errstate(all="ignore"):
        fitted = likelihood.at(parameters)
        while True:
            effects = _response(likelihood, fitted, min(steps, _MOST_STEPS))
            effects /= effects[0]
            if not np.isfinite(effects).all():
                return None
            last = int(np.flatnonzero(effects >= 0.5)[-1])
            if last + 1 < len(effects):
                return last + float((effects[last] - 0.5) / (effects[last] - effects[last + 1]))
            if steps >= _MOST_STEPS:
                return None
            steps *= _REACH


def _response(likelihood: Likelihood, fitted: Evaluation, steps: int) -> Floats:
    """At each step after a shock, the share by which it raises the expected variance.

    The paths with and without it have the same later errors, so that little chance is left.
    """
    n, none_added = len(fitted.errors), np.zeros(steps + 1)
    errors = balanced_errors(error_quantiles(fitted.errors), steps + 1, _STARTS)
    shocked = errors.copy()
    shocked[:, 0] = np.resize([-_SHOCK, _SHOCK], len(errors))
    totals = np.zeros((2, steps + 1))
    for number, stop in enumerate(np.linspace(n // 2, n, _STARTS).astype(int).tolist()):
        own = slice(number * STRATA, (number + 1) * STRATA)
        for total, paths in zip(totals, (errors[own], shocked[own]), strict=True):
            variances = likelihood.loop.simulate(fitted.run, paths, none_added, stop)
            # Relative to where they start, or else one turbulent date would outweigh the rest.
            total += variances.sum(axis=0) / variances[0, 0]
    return (totals[1] / totals[0] - 1)[1:]
