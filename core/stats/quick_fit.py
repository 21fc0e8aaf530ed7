"""Ours: the fit that the diagnosis makes of each account, to given residuals with t errors.

Here ω gives g a mean of 1, and the scale has a level of its own. That keeps every account
stationary, and its likelihood within a few hundredths of the maximum is close enough.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.stats.garch import Coefficients, Dynamics, Errors, Likelihood
from core.stats.scoring import Bounds, climb

# The bounds of 1/ν: from all but normal, to a variance that barely exists.
_TAILS = (0.004, 0.42)
_HIGHEST, _TOLERANCE = 0.999, 0.04
# The parameters of g are its reactions, then β as a share of what they leave. So each lies
# between 0 and 1, and g is positive anywhere in that box.
_STARTS = {
    Dynamics.NONE: (),
    Dynamics.ARCH: (0.1,),
    Dynamics.GARCH: (0.08, 0.95),
    Dynamics.GJR: (0.05, 0.11, 0.95),
}


@dataclass(frozen=True, eq=False)
class QuickFit:
    dynamics: Dynamics
    log_likelihood: float
    coefficients: Coefficients
    nu: float
    # The coefficients of log s², and s²_t.
    theta: Floats
    scale: Floats


class Targeted(Likelihood):
    def coefficients(self, own: Floats) -> Coefficients:
        values = own.tolist()
        share = values.pop() if len(values) > 1 else 0.0
        rise, fall = (values[0], values[-1]) if values else (0.0, 0.0)
        left = 1 - (rise + fall) / 2
        return Coefficients(left * (1 - share), rise, fall, left * share)

    def jacobian(self, own: Floats) -> Floats:
        _, rise, fall, _ = self.coefficients(own)
        share, left = float(own[-1]) if len(own) > 1 else 0.0, 1 - (rise + fall) / 2
        if self.dynamics is Dynamics.GJR:
            reactions = [[(share - 1) / 2, *which, -share / 2] for which in ((1, 0), (0, 1))]
        else:
            reactions = [[share - 1, 1, 1, -share]]
        return np.array([*reactions, [-left, 0, 0, left]][: len(own)])

    def presample(self, scaled: Floats) -> float:
        return 1.0

    def presample_slopes(self, slopes: Floats) -> float:
        return 0.0


def quick_fit(
    residuals: Floats, basis: Floats, dynamics: Dynamics, floor: float, near: QuickFit | None = None
) -> QuickFit:
    """`basis` must span a constant. `near` is any other fit to the residuals, to start from."""
    own = _STARTS[dynamics]
    if near is None:
        level = np.full(len(residuals), 2 * np.log(1.25 * np.sqrt(residuals**2 + floor).mean()))
    else:
        level, (_, alpha, _, beta) = np.log(near.scale), near.coefficients
        if near.dynamics is Dynamics.GARCH and dynamics is Dynamics.GJR and alpha > 0.01:
            own = (alpha, alpha, min(beta / (1 - alpha), _HIGHEST))
    theta = np.linalg.solve(basis @ basis.T + 1e-6 * np.eye(len(basis)), basis @ level)
    likelihood = Targeted(residuals[None], basis, dynamics, Errors.T, floor)
    start = likelihood.at(np.concatenate([theta, own, [1 / near.nu if near else 0.1]]))
    bounds = Bounds.of(len(basis), *[(0.0, _HIGHEST)] * len(own), _TAILS)
    best = climb(likelihood, start, bounds, _TOLERANCE)
    assert best.nu
    theta = best.parameters[: len(basis)]
    return QuickFit(dynamics, best.value, best.coefficients, best.nu, theta, best.scale)
