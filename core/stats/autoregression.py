"""The model of the mean: its regressors, and the recursion that turns shocks into a series."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, sliding


@dataclass(frozen=True, eq=False)
class Autoregression:
    """x_t = terms + a_1 x_{t−1} + … + a_p x_{t−p} + s_t u_t, for a series of N values.

    Without terms and scales, this is equation (2.1).
    `terms` has a row of N values for each deterministic regressor. `scales` holds the N known
    factors s_t, where the variance differs by season. Coefficients are ordered terms first.
    """

    order: int
    terms: Floats
    scales: Floats | None = None

    @classmethod
    def plain(cls, length: int, order: int = 0, intercept: bool = False) -> Autoregression:
        return cls(order, np.ones((int(intercept), length)))

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return len(self.terms) + self.order

    def design(self, series: Floats) -> Floats:
        """One row for each regressor, then a last row for the dependent variable."""
        count, n = len(self.terms), series.shape[-1] - self.order
        lagged = sliding(series, n)
        design = np.empty((*series.shape[:-1], self.size + 1, n))
        design[..., :count, :] = self.terms[:, self.order :]
        design[..., count:-1, :] = lagged[..., -2::-1, :]
        design[..., -1, :] = lagged[..., -1, :]
        if self.scales is not None:
            design /= self.scales[self.order :]
        return design

    def lag_coefficients(self, coefficients: Floats) -> Floats:
        return coefficients[..., len(self.terms) :]

    def largest_root(self, coefficients: Floats) -> float:
        """The largest modulus among the inverse roots: above 1, the recursion explodes."""
        roots = np.roots([1, *-self.lag_coefficients(coefficients)])
        return float(np.abs(roots).max(initial=0))


class Recursion:
    """Runs a fitted autoregression forward from given starting values, on many rows of shocks.

    It works by matrix products on blocks of time, since a loop over t would be slow in Python.
    """

    def __init__(self, model: Autoregression, coefficients: Floats, start: Floats) -> None:
        order = model.order
        self._start = start
        self._drift = coefficients[: len(model.terms)] @ model.terms[:, order:]
        self._scales = None if model.scales is None else model.scales[order:]
        self._block = max(32, order)
        # Row i: the path that follows from a unit starting value (i < p) or a unit shock.
        paths = np.eye(order + self._block)
        oldest_first = model.lag_coefficients(coefficients)[::-1]
        for t in range(self._block):
            paths[:, order + t] += paths[:, t : order + t] @ oldest_first
        self._from_state = paths[:order, order:].copy()
        self._from_shocks = paths[order:, order:].copy()

    def __call__(self, shocks: Floats) -> Floats:
        """The series, starting values included."""
        (count, n), order, block = shocks.shape, len(self._start), self._block
        if self._scales is not None:
            shocks = shocks * self._scales
        if not order:
            return shocks + self._drift
        inputs = np.zeros((count, -(-n // block), block))
        np.add(shocks, self._drift, out=inputs.reshape(count, -1)[:, :n])
        paths = inputs @ self._from_shocks
        paths += self._states(paths) @ self._from_state
        start = np.broadcast_to(self._start, (count, order))
        return np.concatenate([start, paths.reshape(count, -1)[:, :n]], axis=-1)

    def _states(self, paths: Floats) -> Floats:
        """The p values before each block, from each block's response to its own shocks."""
        count, blocks, _ = paths.shape
        order = len(self._start)
        states = np.empty((count, blocks, order))
        states[:, 0] = self._start
        states[:, 1:] = paths[:, :-1, -order:]
        # Each pass carries the states twice as far forward as the one before.
        carry, distance = self._from_state[:, -order:], 1
        while distance < blocks:
            states[:, distance:] += states[:, :-distance] @ carry
            carry, distance = carry @ carry, 2 * distance
            carry[np.abs(carry) < 1e-150] = 0  # Subnormal numbers are slow.
        return states
