"""The autoregression of the tests: its design, and its simulation and refitting for a bootstrap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Floats, Ints, rows_with_lags, runs, sliding
from core.loops.recursions import autoregressive_series
from core.loops.regression import regress_on_lags
from core.stats.regression import Regression


@dataclass(frozen=True, eq=False)
class Autoregression:
    """x_t = terms + a_1 x_(t−1) + … + a_p x_(t−p) + f_t u_t, for a series of N values.

    Without terms and factors, this is equation (2.1).
    `terms` has a row of N values for each deterministic regressor. `factors` holds the N known
    f_t, where the variance differs by season. Coefficients are ordered terms first.
    `after_gaps` has the index of the first value after each gap, which no lag reaches across.
    """

    order: int
    terms: Floats
    factors: Floats | None = None
    after_gaps: tuple[int, ...] = ()

    @classmethod
    def plain(cls, length: int, order: int = 0, intercept: bool = False) -> Autoregression:
        return cls(order, np.ones((1 if intercept else 0, length)))

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return len(self.terms) + self.order

    @cached_property
    def rows(self) -> Ints:
        """The index of each value that has all its lags, and so has a residual."""
        return rows_with_lags(self.terms.shape[1], self.after_gaps, self.order)

    def with_shifts(self, firsts: Sequence[int]) -> Autoregression:
        """With a step in the mean from each of those indices on."""
        steps = np.arange(self.terms.shape[1]) >= np.array(firsts)[:, None]
        return replace(self, terms=np.concatenate([self.terms, steps], dtype=float))

    def design(self, series: Floats) -> Floats:
        """One row for each regressor, then a last row for the dependent variable."""
        n = len(series) - self.order
        oldest_first = sliding(series, n)
        lags, present = oldest_first[:-1][::-1], oldest_first[-1:]
        design = np.concatenate([self.terms[:, self.order :], lags, present], dtype=float)
        if self.factors is not None:
            design /= self.factors[self.order :]
        return design.take(self.rows - self.order, axis=1) if self.after_gaps else design

    def lag_coefficients(self, coefficients: Floats) -> Floats:
        return coefficients[len(self.terms) :]

    def largest_root(self, coefficients: Floats) -> float:
        """The largest modulus among the inverse roots: above 1, the recursion explodes."""
        roots = np.roots([1, *-self.lag_coefficients(coefficients)])
        return float(np.abs(roots).max(initial=0))

    def simulate(self, coefficients: Floats, observed: Floats, shocks: Floats) -> Floats:
        """A series for each row of shocks u. Each stretch begins with its p observed values."""
        lag_coefficients = self.lag_coefficients(coefficients)
        drift = coefficients[: len(self.terms)] @ self.terms
        if self.factors is not None:
            shocks = shocks * self.factors[self.rows]
        if not self.after_gaps:
            start = observed[: self.order]
            return autoregressive_series(lag_coefficients, start, drift[self.order :], shocks)
        series = np.tile(observed, (len(shocks), 1))
        done = 0
        for run in runs(self.rows):
            first = run.start - self.order
            series[:, first : run.stop] = autoregressive_series(
                lag_coefficients,
                observed[first : run.start],
                drift[run.start : run.stop],
                shocks[:, done : done + len(run)],
            )
            done += len(run)
        return series

    def regress_many(
        self, series: Floats, targets: Floats, variances: Floats | None = None
    ) -> Regression:
        """`least_squares` for each row of `series`, with a row of `targets` as the last row."""
        if not self.size:
            return Regression(np.empty((len(targets), 0)), targets)
        if self.factors is None:
            return self._regress(series, targets, variances)
        # Dividing the regressors by the factors is the same as weighting by their squares.
        factors = self.factors[self.rows]
        variances = factors**2 * (np.ones_like(targets) if variances is None else variances)
        weighted = self._regress(series, targets * factors, variances)
        return Regression(weighted.coefficients, weighted.residuals / factors)

    def _regress(self, series: Floats, targets: Floats, variances: Floats | None) -> Regression:
        terms = self.terms[:, self.order :]
        if not self.after_gaps:
            return Regression(*regress_on_lags(terms, series, self.order, targets, variances))
        # A row whose lags span a gap gets an infinite variance, and so no weight.
        columns, shape = self.rows - self.order, (len(targets), terms.shape[1])
        all_targets, all_variances = np.zeros(shape), np.full(shape, np.inf)
        all_targets[:, columns] = targets
        all_variances[:, columns] = 1 if variances is None else variances
        coefficients, residuals = regress_on_lags(
            terms, series, self.order, all_targets, all_variances
        )
        return Regression(coefficients, residuals.take(columns, axis=1))
