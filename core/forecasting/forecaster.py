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
from core.stats.forecast import balanced_errors, error_quantiles, under_the_ceiling
from core.stats.likelihood import Evaluation, Likelihood

# A member this many times both the median of all and the past's mean square has run away, and does
# not count at that date. Under a peg the median is near 0, and the larger members are right.
_RUNAWAY = 25
# Of the past's mean square. No variance counts as less.
_LEAST_VARIANCE = 1e-8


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
    """The mean of its members. All that it says of a row follows from the rows before."""

    data: Observations
    # The number of rows before the origin.
    known: int
    # In the order of the mean's terms, and the mean that they give each row.
    coefficients: Floats
    means: Floats
    members: Sequence[Member]
    # Those that could not be fitted.
    dropped: int = 0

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
        return self.mean_of([member.variances for member in self.members]) * self.data.factors**2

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
        return self.mean_of(each)

    def paths(
        self, member: Member, stop: int, errors: Floats, terms: Floats | None = None
    ) -> Floats:
        """Those of a member after the first `stop` rows."""
        return under_the_ceiling(member.paths(stop, errors, terms), self._largest_so_far[stop - 1])

    @cached_property
    def _largest_so_far(self) -> Floats:
        return np.maximum.accumulate((self.residuals / self.data.factors) ** 2)

    def mean_of(self, variances: Sequence[Floats]) -> Floats:
        """Of one array for each member, without those that fail or run away."""
        each = np.array(variances)
        each[~(each >= 0)] = np.inf
        median = np.sort(each, axis=0)[(len(each) - 1) // 2]
        counts = np.isfinite(each) & (each / _RUNAWAY <= np.maximum(median, self._mean_square))
        with np.errstate(all="ignore"):
            mean = np.where(counts, each, 0).sum(axis=0) / counts.sum(axis=0)
        return np.maximum(mean, _LEAST_VARIANCE * self._mean_square)

    @cached_property
    def _mean_square(self) -> float:
        past = slice(self.known)
        return root_mean_square(self.residuals[past] / self.data.factors[past]) ** 2

    @cached_property
    def _quantiles(self) -> list[Floats]:
        return [error_quantiles(one.evaluation.errors[: self.known]) for one in self.members]
