"""Whether falls and rises move a model's variance alike."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.parts.dynamics import LEVERAGE
from core.stats.arch_statistics import chi2_p_value
from core.stats.checks import Check, standard_errors
from core.stats.estimation import Search
from core.stats.regression import least_squares

# An information matrix, scaled to a diagonal of 1, is singular in directions smaller than this.
_REDUNDANT = 1e-9


class SignBias(NamedTuple):
    """Engle and Ng's three t tests, and the joint one."""

    sign: Check
    negative_size: Check
    positive_size: Check
    joint: Check


def sign_bias(errors: Floats) -> SignBias:
    """The regression of z² on the last error's sign, and on its size after a fall and a rise.

    The joint statistic is nR², with 3 degrees of freedom.
    """
    last, squares = errors[:-1], errors[1:] ** 2
    has_fallen = last < 0
    design = np.array([np.ones(len(last)), has_fallen, has_fallen * last, ~has_fallen * last])
    design = np.vstack([design, squares])
    fit = least_squares(design)
    spread = standard_errors(design, fit, None, np.eye(4)[1:])
    ratios = np.divide(fit.coefficients[1:], spread, out=np.zeros(3), where=spread > 0)
    explained = 1 - fit.residuals.var() / squares.var() if squares.var() else 0.0
    joint = len(squares) * max(float(explained), 0)
    sign, negative, positive = (Check(ratio, two_sided(ratio)) for ratio in ratios.tolist())
    return SignBias(sign, negative, positive, Check(joint, float(chi2_p_value(joint, 3))))


def two_sided(z: float) -> float:
    """The p-value of a statistic that is standard normal."""
    return float(chi2_p_value(z * z, 1))


def leverage_score(symmetric: Search) -> float:
    """Neyman's C(α) statistic for γ = 0, from the search that holds it there. It is a z.

    It takes from γ's score all that the other parameters could explain, so it holds even where
    they lie on a bound. Its variance is that of the scores themselves, which suits any errors.
    """
    objective, trial = symmetric.objective, symmetric.maximum.trial
    likelihood = objective.likelihood
    tested = likelihood.of_dynamics.start + likelihood.dynamics.keys.index(LEVERAGE)
    with np.errstate(all="ignore"):  # A fit that has run away overflows, and tells nothing of γ.
        scores, (_, information) = objective.scores(trial), objective.score_and_information(trial)
        sizes = np.sqrt(information.diagonal())
        others = np.flatnonzero((objective.bounds.lower < objective.bounds.upper) & (sizes > 0))
        scaled = information[np.ix_(others, others)] / np.outer(sizes[others], sizes[others])
        if not (np.isfinite(scaled).all() and np.isfinite(scores**2).all()):
            return 0.0
    inverse = np.linalg.pinv(scaled, _REDUNDANT, hermitian=True)
    weights = inverse @ (information[others, tested] / sizes[others]) / sizes[others]
    effective = scores[tested] - weights @ scores[others]
    spread = float(np.linalg.norm(effective))
    return float(effective.sum()) / spread if spread > 0 else 0.0
