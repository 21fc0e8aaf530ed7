"""The autoregression of the tests: its design, and its simulation and refitting for a bootstrap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, sliding
from core.loops.recursions import autoregressive_series
from core.loops.regression import regress_on_lags
from core.stats.regression import Regression


@dataclass(frozen=True, eq=False)
class Autoregression:
    """x_t = terms + a_1 x_(t−1) + … + a_p x_(t−p) + f_t u_t, for a series of N values.

    Without terms and factors, this is equation (2.1).
    `terms` has a row of N values for each deterministic regressor. `factors` holds the N known
    f_t, where the variance differs by season. Coefficients are ordered terms first.
    """

    order: int
    terms: Floats
    factors: Floats | None = None

    @classmethod
    def plain(cls, length: int, order: int = 0, intercept: bool = False) -> Autoregression:
        return cls(order, np.ones((1 if intercept else 0, length)))

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return len(self.terms) + self.order

    def design(self, series: Floats) -> Floats:
        """One row for each regressor, then a last row for the dependent variable."""
        n = len(series) - self.order
        oldest_first = sliding(series, n)
        lags, present = oldest_first[:-1][::-1], oldest_first[-1:]
        design = np.concatenate([self.terms[:, self.order :], lags, present], dtype=float)
        if self.factors is not None:
            design /= self.factors[self.order :]
        return design

    def lag_coefficients(self, coefficients: Floats) -> Floats:
        return coefficients[len(self.terms) :]

    def largest_root(self, coefficients: Floats) -> float:
        """The largest modulus among the inverse roots: above 1, the recursion explodes."""
        roots = np.roots([1, *-self.lag_coefficients(coefficients)])
        return float(np.abs(roots).max(initial=0))

    def simulate(self, coefficients: Floats, start: Floats, shocks: Floats) -> Floats:
        """A series for each row of shocks u, which begins with the p values of `start`."""
        drift = coefficients[: len(self.terms)] @ self.terms[:, self.order :]
        if self.factors is not None:
            shocks = shocks * self.factors[self.order :]
        return autoregressive_series(self.lag_coefficients(coefficients), start, drift, shocks)

    def regress_many(
        self, series: Floats, targets: Floats, variances: Floats | None = None
    ) -> Regression:
        """`least_squares` for each row of `series`, with a row of `targets` as the last row."""
        terms = self.terms[:, self.order :]
        if not self.size:
            return Regression(np.empty((len(targets), 0)), targets)
        if self.factors is None:
            return Regression(*regress_on_lags(terms, series, self.order, targets, variances))
        # Dividing the regressors by the factors is the same as weighting by their squares.
        factors = self.factors[self.order :]
        variances = factors**2 * (np.ones_like(targets) if variances is None else variances)
        coefficients, residuals = regress_on_lags(
            terms, series, self.order, targets * factors, variances
        )
        return Regression(coefficients, residuals / factors)
