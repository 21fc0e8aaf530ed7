"""A way to forecast, with estimates from before an origin, run over the data on both sides."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, root_mean_square
from core.model.fit import Fit, Role
from core.model.observations import Observations
from core.parts.normal import NORMAL
from core.stats.forecast import balanced_errors, error_quantiles, under_the_ceiling
from core.stats.likelihood import Evaluation, Likelihood

# A member this many times both the median of all and the past's mean square has run away, and does
# not count at that date. Under a peg the median is near 0, and the larger members are right.
_RUNAWAY = 25
# Of `scale_for_floors`. No variance counts as less.
_LEAST_VARIANCE = 1e-8
# A mean square beyond this many times the median one is that of an episode, and sets no floor.
_BEYOND_THE_MEDIAN = 1e4


def scale_for_floors(shocks: Floats) -> float:
    """Their mean square, unless something like a hyperinflation has swollen that."""
    mean_square, median = root_mean_square(shocks) ** 2, float(np.median(shocks**2))
    return min(mean_square, _BEYOND_THE_MEDIAN * median) or mean_square


class Member(NamedTuple):
    """One recursion for the variance, without any seasonal factor."""

    likelihood: Likelihood
    evaluation: Evaluation

    @classmethod
    def of(cls, likelihood: Likelihood, values: Floats, known: int) -> Member:
        with np.errstate(all="ignore"):
            return cls(likelihood, likelihood.at(values, sample_size=known))

    @property
    def variances(self) -> Floats:
        with np.errstate(all="ignore"):
            return self.evaluation.run.deviations**2

    def paths(self, stop: int, errors: Floats, terms: Floats | None = None) -> Floats:
        """After the first `stop` rows. Without future `terms`, regressors keep the next row's."""
        likelihood = self.likelihood
        if terms is None:
            terms = likelihood.variance_terms[:, [min(stop, len(self.evaluation.errors) - 1)]]
        added = self.evaluation.parameters[likelihood.of_regressors] @ terms
        steps = errors.shape[1]
        return likelihood.loop.simulate(self.evaluation.run, errors, added * np.ones(steps), stop)


@dataclass(frozen=True, eq=False)
class Forecaster:
    """The weighted mean of its members. All that it says of a row follows from the rows before."""

    data: Observations
    # The number of rows before the origin.
    known: int
    # In the order of the mean's terms, and the mean that they give each row.
    coefficients: Floats
    means: Floats
    members: Sequence[Member]
    # Those that could not be fitted.
    dropped: int = 0
    # From `member_weights`. Without them, all count alike.
    weights: Floats | None = None

    @classmethod
    def of_a_fit(cls, fit: Fit, data: Observations) -> Forecaster:
        """`data` are those of the fit, and any that follow."""
        member = Member.of(fit.likelihood(data), fit.values(), len(fit.data))
        with np.errstate(all="ignore"):
            means = member.likelihood.means(member.evaluation) * data.factors
        return cls(data, len(fit.data), fit.values(Role.MEAN), means, [member])

    @cached_property
    def residuals(self) -> Floats:
        return self.data.observed.values - self.means

    @cached_property
    def variances(self) -> Floats:
        """NaN where no member has one."""
        each = [member.variances for member in self.members]
        return self.mean_of(each, slice(len(self.data))) * self.data.factors**2

    def law_quantile(self, level: float) -> float:
        """Of its own error law. Several members have none in common, and so get the normal."""
        if len(self.members) > 1:
            return float(NORMAL.quantiles(np.empty(0), np.array([level]))[0])
        likelihood, evaluation = self.members[0]
        shape = evaluation.parameters[likelihood.of_errors]
        return float(likelihood.error_law.quantiles(shape, np.array([level]))[0])

    @cached_property
    def errors(self) -> Floats:
        with np.errstate(all="ignore"):
            return self.residuals / np.sqrt(self.variances)

    def expected(self, stop: int, steps: int, repeats: int = 1) -> Floats:
        """The variance at each step after the first `stop` rows, without its seasonal factor."""
        with np.errstate(all="ignore"):
            each = [
                self.paths(member, stop, balanced_errors(quantiles, steps, repeats)).mean(axis=0)
                for member, quantiles in zip(self.members, self._quantiles, strict=True)
            ]
        return self.mean_of(each, stop)

    def paths(
        self, member: Member, stop: int, errors: Floats, terms: Floats | None = None
    ) -> Floats:
        """Those of a member after the first `stop` rows."""
        return under_the_ceiling(member.paths(stop, errors, terms), self._largest_so_far[stop - 1])

    @cached_property
    def _largest_so_far(self) -> Floats:
        return np.maximum.accumulate((self.residuals / self.data.factors) ** 2)

    def mean_of(self, variances: Sequence[Floats], rows: int | slice) -> Floats:
        """Of one array for each member, with the weights of `rows`."""
        each = np.array(variances)
        weights = self.weights_of(each, rows)
        with np.errstate(all="ignore"):
            mean = np.sum(np.where(weights, each, 0) * weights, axis=0) / weights.sum(axis=0)
        return np.maximum(mean, self._floor)

    def weights_of(self, variances: Floats, rows: int | slice) -> Floats:
        """One for each of the members' variances. It is 0 where one has failed or run away."""
        each = np.where(variances >= 0, variances, np.inf)
        median = np.sort(each, axis=0)[(len(each) - 1) // 2]
        counts = np.isfinite(each) & (each / _RUNAWAY <= np.maximum(median, self._mean_square))
        if isinstance(rows, int):  # These are steps ahead, and one that starts far off stays out.
            counts &= counts[..., :1]
        weights = np.ones(len(each)) if self.weights is None else self.weights[:, rows]
        return counts * weights.reshape(weights.shape + (1,) * (each.ndim - weights.ndim))

    @cached_property
    def _past_shocks(self) -> Floats:
        return (self.residuals / self.data.factors)[: self.known]

    @cached_property
    def _mean_square(self) -> float:
        return root_mean_square(self._past_shocks) ** 2

    @cached_property
    def _floor(self) -> float:
        return _LEAST_VARIANCE * scale_for_floors(self._past_shocks)

    @cached_property
    def _quantiles(self) -> list[Floats]:
        return [error_quantiles(one.evaluation.errors[: self.known]) for one in self.members]
