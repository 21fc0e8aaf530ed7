"""A fitted model, as plain data in the series' own units and dates."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.analysis.movement import FittedLevel, MeasuredResiduals, break_ratios
from core.arrays import Floats
from core.jobs import Job
from core.model.observations import Observations
from core.parts.dynamics import LEVERAGE, Dynamics
from core.parts.error_law import ErrorLaw
from core.parts.garch import ALPHA, NO_ARCH, OMEGA
from core.parts.level import Level
from core.parts.moving_level import MOVING
from core.parts.normal import NORMAL
from core.stats import checks
from core.stats.asymmetry import SignBias, leverage_score, sign_bias, two_sided
from core.stats.checks import Check
from core.stats.estimation import searched
from core.stats.likelihood import Extensions, Likelihood, Paths
from core.stats.shock_response import simulated_half_life

_LAGS_CHECKED = 10
# In standard errors.
_CLEAR_OF_A_BOUND = 3


class Role(StrEnum):
    """The part of a model that a parameter belongs to."""

    MEAN = "mean"
    LEVEL = "level"
    DYNAMICS = "dynamics"
    REGRESSORS = "regressors"
    ERRORS = "errors"


class Estimate(NamedTuple):
    """One parameter of a fit. Its label and symbol are those of its `Term`."""

    role: Role
    label: str
    symbol: str
    value: float
    # None where it would mean nothing.
    standard_error: float | None
    # At 95%, for the parameters that declare an `Interval`.
    interval: tuple[float, float] | None


class Break(NamedTuple):
    """At the last period of the old regime. One that the user gave has no range."""

    last_period: str
    earliest: str | None
    latest: str | None
    # Of the new regime's standard deviation to the old one's.
    ratio: float


@dataclass(frozen=True, eq=False)
class Fit:
    """The four parts, and all that estimating them gave. The mean is that of `data`."""

    data: Observations = field(repr=False)
    level: Level
    dynamics: Dynamics
    error_law: ErrorLaw
    # By key, in the order of the likelihood's parameters.
    parameters: Mapping[str, Estimate]
    # R, where RR′ is the sandwich covariance of the parameters. None without a strict maximum.
    covariance_root: Floats | None = field(repr=False)
    # The size of shocks for which the dynamics' bounds are set.
    shock_size: float
    log_likelihood: float
    persistence: float
    # Without the seasonal factors.
    paths: Paths = field(repr=False)
    # The first and last observation that may start each new regime. None if the user gave them.
    break_ranges: tuple[tuple[int, int], ...] | None
    # The value that g tends to. None if the dynamics have none.
    long_run_of_g: float | None
    # The long-run standard deviation in each regime.
    regime_deviations: tuple[float, ...] = ()
    # From a project file.
    stored_leverage: Check | None = None

    def values(self, role: Role | None = None) -> Floats:
        """The estimates of one part, or of all."""
        estimates = self.parameters.values()
        return np.array([one.value for one in estimates if role in (None, one.role)])

    def likelihood(self, data: Observations | None = None) -> Likelihood:
        """In the data's units. Other `data` go on after the fit's, at its last level."""
        data = data or self.data
        level_terms = self.level.regressors(len(self.data))
        level_terms = np.pad(level_terms, ((0, 0), (0, len(data) - len(self.data))), "edge")
        extensions = data.extensions._replace(window=self.level.window)
        return Likelihood(data.design, level_terms, self.dynamics, self.error_law, extensions)

    @property
    def recursion_values(self) -> Floats:
        """Those of the dynamics, with the regressors' mean effect added to ω."""
        values, terms = self.values(Role.DYNAMICS), self.data.extensions.variance_terms
        if terms is not None:
            values[0] += self.values(Role.REGRESSORS) @ terms.mean(axis=1)
        return values

    @property
    def is_converged(self) -> bool:
        return self.covariance_root is not None

    @property
    def has_arch(self) -> bool:
        return self.dynamics != NO_ARCH

    @property
    def reacts(self) -> bool:
        """Whether shocks have any effect on the variance."""
        return self.dynamics.reacts(self.values(Role.DYNAMICS))

    @property
    def is_regular(self) -> bool:
        """Whether its likelihood can be trusted in a choice between models."""
        with np.errstate(all="ignore"):
            return self.dynamics.is_regular(self.values(Role.DYNAMICS), self.standardised)

    @cached_property
    def half_life(self) -> float | None:
        """In observations, of a shock's effect on the variance; None if it has none, or no end."""
        if not (0 < self.persistence < 1 and self.reacts):
            return None
        exact = self.dynamics.half_life(self.values(Role.DYNAMICS), self.persistence)
        if exact and not self.level.window:
            return exact
        # The dynamics and any moving level alone, which is all that a shock works through.
        window = self.level.window
        shocks = self.paths.residuals if window else self.paths.shocks
        likelihood = Likelihood(
            shocks[None],
            np.empty((0, len(shocks))),
            self.dynamics,
            NORMAL,
            Extensions(window=window),
        )
        of_level = self.values(Role.LEVEL) if window else ()
        parameters = np.append(of_level, self.recursion_values)
        return simulated_half_life(likelihood, parameters, self.persistence)

    @property
    def parameter_count(self) -> int:
        """Each date, period or window that was searched for counts too."""
        searched = len(self.break_ranges or ()) + bool(self.level.period) + bool(self.level.window)
        return len(self.parameters) - len(self.implied) + searched

    @property
    def implied(self) -> list[str]:
        """The keys of parameters that follow from the others, as β does in IGARCH."""
        fixed = [one.key for one in self.dynamics.parameters if one.is_fixed]
        return [OMEGA.key, *fixed] if self.level.window else fixed

    @property
    def aic(self) -> float:
        return -2 * self.log_likelihood + 2 * self.parameter_count

    @property
    def bic(self) -> float:
        return -2 * self.log_likelihood + self.parameter_count * math.log(len(self.data))

    @property
    def residuals(self) -> Floats:
        return self.paths.residuals * self.data.factors

    @property
    def volatility(self) -> Floats:
        """Each residual's standard deviation, given the past."""
        return np.sqrt(self.paths.long_run * self.paths.short_run) * self.data.factors

    @property
    def long_run(self) -> Floats:
        """The standard deviation that volatility tends to, without any season; or else NaN."""
        return self._level_at(self.long_run_of_g or math.nan)

    def _level_at(self, g: float) -> Floats:
        return np.sqrt(self.paths.long_run * np.mean(self.data.factors**2) * g)

    @property
    def level_as_measured(self) -> MeasuredResiduals:
        """The level in the place of residuals, so that each size that is told is the model's own.

        Where g has no long-run value, it is taken at its mean.
        """
        g = self.long_run_of_g or float(self.paths.short_run.mean())
        return MeasuredResiduals(self.data.rows, self._level_at(g))

    @property
    def standardised(self) -> Floats:
        return self.residuals / self.volatility

    @property
    def break_steps(self) -> Floats:
        """The change in log s² at each break."""
        return self.values(Role.LEVEL)[: len(self.level.breaks)]

    @property
    def fitted_level(self) -> FittedLevel:
        steps = np.exp(self.break_steps / 2).tolist()
        rows = self.data.rows
        last_rows = [int(rows[first - 1]) for first in self.level.breaks]
        return FittedLevel(self.level, rows, last_rows, self.paths.long_run, steps)

    @property
    def breaks(self) -> tuple[Break, ...]:
        period = self.data.period
        breaks = []
        ratios = break_ratios(self.level, self.fitted_level.steps, self.regime_deviations)
        for k, (first, ratio) in enumerate(zip(self.level.breaks, ratios, strict=True)):
            earliest = latest = None
            if self.break_ranges:
                earliest, latest = (period(end - 1) for end in self.break_ranges[k])
            breaks.append(Break(period(first - 1), earliest, latest, ratio))
        return tuple(breaks)

    @cached_property
    def arch_left(self) -> Check:
        """Ljung-Box on the squares of the standardised residuals."""
        return checks.correlated(self.standardised**2, min(_LAGS_CHECKED, len(self.data) // 4))

    @cached_property
    def correlation_left(self) -> Check:
        """Ljung-Box on the standardised residuals."""
        seasons = self.data.series.frequency.seasons
        mean = self.data.mean
        return checks.adequacy(self.standardised, mean.order + len(mean.ma), seasons)

    @cached_property
    def sign_bias(self) -> SignBias:
        return sign_bias(self.standardised)

    @property
    def has_dynamics_on_a_bound(self) -> bool:
        keys = set(self.dynamics.keys) - set(self.implied)
        return not all(self.parameters[key].standard_error for key in keys)

    @property
    def suits_walds_test(self) -> bool:
        """Whether no parameter of the dynamics is on a bound, and α is well clear of its own."""
        if self.has_dynamics_on_a_bound:
            return False
        alpha = self.parameters[ALPHA.key]
        return alpha.value > _CLEAR_OF_A_BOUND * (alpha.standard_error or 0)

    @cached_property
    def leverage(self) -> Check | None:
        """The test of γ = 0, whose statistic is above 0 where falls matter more than rises.

        It is Wald's where that holds, and else a score test.
        """
        dynamics = self.dynamics
        if self.stored_leverage or not (
            dynamics.is_asymmetric and self.is_converged and self.reacts
        ):
            return self.stored_leverage
        gamma = self.parameters[LEVERAGE]
        if gamma.standard_error and self.suits_walds_test:
            z = gamma.value / gamma.standard_error
        else:
            z = leverage_score(
                searched(
                    self.data.design,
                    self.level.regressors(len(self.data)),
                    dynamics.made_symmetric(),
                    self.error_law,
                    Job(),
                    self.paths.long_run,
                    self.data.extensions._replace(window=self.level.window),
                )
            )
        return Check(dynamics.leverage_sign * z, two_sided(z))

    @cached_property
    def p_values(self) -> dict[str, float | None]:
        """Two-sided. None where no value is of interest, or the search has chosen the term."""
        parts = (self.dynamics, self.error_law, MOVING)
        nulls = {one.key: one.null for part in parts for one in part.parameters}
        if self.break_ranges:
            nulls |= {f"break{number + 1}": None for number in range(len(self.break_ranges))}
        if self.level.period:
            nulls |= {"wave_sin": None, "wave_cos": None}
        nulls |= {f"shift{number + 1}": None for number in range(len(self.data.mean.shifts))}
        p_values: dict[str, float | None] = {}
        for key, estimate in self.parameters.items():
            value, error, null = estimate.value, estimate.standard_error, nulls.get(key, 0.0)
            p_values[key] = (
                two_sided((value - null) / error) if error and null is not None else None
            )
        if self.leverage:
            p_values[LEVERAGE] = self.leverage.p_value
        return p_values
