"""A fitted model, in the data's own units and dates."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.analysis.comparison import Comparison
from core.analysis.prepare import Sample
from core.analysis.result import Diagnosis
from core.arrays import Floats, Times
from core.data.meanings import is_asset_return
from core.data.periods import Frequency, following, period_label, skips_weekends
from core.data.series import Series
from core.errors import InputError
from core.findings import Finding
from core.model.choice import BREAKS, CONSTANT, SMOOTH, ModelChoice
from core.model.observations import Observations, Term
from core.stats import checks
from core.stats.accounts import Scale
from core.stats.checks import Check
from core.stats.estimation import OWN_NAMES, Estimate
from core.stats.forecast import Forecast, forecast
from core.stats.garch import Dynamics, Errors
from core.stats.partitions import break_ranges

_HORIZONS = {"annual": 5, "quarterly": 12, "monthly": 12, "weekly": 13}
_USUAL_HORIZON, _LAGS_CHECKED = 20, 10
_OWN_LABELS = {
    "omega": "ω, constant",
    "alpha": "α, reaction",
    "gamma": "γ, extra after a fall",
    "beta": "β, memory",
    "nu": "ν, degrees of freedom",
}


class Parameter(NamedTuple):
    # "mean", "scale" or "variance".
    part: str
    label: str
    value: float
    se: float | None


class Break(NamedTuple):
    """At the last period of the old regime. One that the user gave has no range."""

    last_period: str
    earliest: str | None
    latest: str | None
    # Of the standard deviation just after it to that just before.
    ratio: float


class Outlook(NamedTuple):
    times: Times
    # None where the data's dates give no clue to the next.
    periods: tuple[str | None, ...]
    variances: Forecast


@dataclass(frozen=True, eq=False)
class Fit:
    """One scale and one kind of dynamics, estimated on some observations."""

    data: Observations = field(repr=False)
    scale: Scale
    estimate: Estimate = field(repr=False)
    has_given_breaks: bool = False

    @property
    def form(self) -> str:
        return BREAKS if self.scale.breaks else SMOOTH if self.scale.changes else CONSTANT

    @property
    def dynamics(self) -> Dynamics:
        return self.estimate.likelihood.dynamics

    @property
    def errors(self) -> Errors:
        return Errors.T if self.estimate.point.nu else Errors.NORMAL

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        scale, own = self.scale, (*OWN_NAMES[self.dynamics], *["nu"] * (self.errors is Errors.T))
        place = self.data.sample.series.place
        level = [
            Term(f"break{k}", f"Break after {place(int(self.data.rows[t - 1]))}")
            for k, t in enumerate(scale.breaks, 1)
        ]
        level += [Term(f"curve{j}", f"Sine {j}" if j else "Slope") for j in range(scale.terms)]
        level += [Term(f"wave_{f}", f"Wave, {f}") for f in ("sin", "cos") if scale.period]
        terms = [
            *(("mean", term) for term in self.data.terms),
            *(("scale", term) for term in level),
            *(("variance", Term(name, _OWN_LABELS[name])) for name in own),
        ]
        numbers = zip(self.estimate.values.tolist(), self.estimate.standard_errors(), strict=True)
        return {
            term.key: Parameter(part, term.label, *pair)
            for (part, term), pair in zip(terms, numbers, strict=True)
        }

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """At 95%, for α and β, from the cautious standard errors.

        An estimate of α errs low, and then has a small error too. So its upper end is taken on a
        log scale, though with no more stretch than where the lower end reaches 0.
        """
        errors = dict(
            zip(self.parameters, self.estimate.standard_errors(cautious=True), strict=True)
        )
        found = {}
        for name in ("alpha", "beta"):
            if error := errors.get(name):
                value, margin = self.parameters[name].value, 1.96 * error
                found[name] = max(0.0, value - margin), value + margin
                if name == "alpha":
                    stretch = min(margin / value, 1) if value else 1
                    found[name] = found[name][0], value + margin * math.expm1(stretch) / stretch
        return found

    @property
    def log_likelihood(self) -> float:
        return self.estimate.log_likelihood - float(np.log(self.data.factors).sum())

    @property
    def criteria(self) -> dict[str, float]:
        """Each date or period that was searched for counts as a parameter."""
        searched = len(self.scale.breaks) * (not self.has_given_breaks) + bool(self.scale.period)
        count, deviance = len(self.parameters) + searched, -2 * self.log_likelihood
        return {"aic": deviance + 2 * count, "bic": deviance + count * math.log(len(self.data))}

    @property
    def persistence(self) -> float:
        return self.estimate.point.coefficients.persistence

    @property
    def half_life(self) -> float | None:
        """In observations, of a shock's effect on the variance; None if it has none, or no end."""
        has_one = 0 < self.persistence < 1 and self.estimate.point.reaction.any()
        return math.log(0.5, self.persistence) if has_one else None

    @property
    def residuals(self) -> Floats:
        return self.estimate.unit * self.estimate.point.residuals * self.data.factors

    @property
    def volatility(self) -> Floats:
        """Each shock's standard deviation, given the past."""
        point = self.estimate.point
        return self.estimate.unit * np.sqrt(point.scale * point.g) * self.data.factors

    @property
    def long_run(self) -> Floats:
        """The standard deviation with g at its mean over the sample, and without any season."""
        point = self.estimate.point
        level = np.sqrt(point.scale * np.mean(point.g * self.data.factors**2))
        return self.estimate.unit * level

    @property
    def standardised(self) -> Floats:
        return self.residuals / self.volatility

    @property
    def squares_across_breaks(self) -> Floats:
        """The squared shocks with only the scale's smooth terms divided out. None is quite 0."""
        regimes = np.searchsorted(self.scale.breaks, np.arange(len(self.data)), "right")
        squares = self.estimate.point.scaled * np.exp(np.cumsum([0, *self._steps]))[regimes]
        return np.maximum(squares, 1e-6 * np.median(squares) + 1e-12 * squares.mean())

    @property
    def _steps(self) -> list[float]:
        return [self.parameters[f"break{k + 1}"].value for k in range(len(self.scale.breaks))]

    @cached_property
    def break_ranges(self) -> list[tuple[int, int]]:
        """The first and last observation that may start each new regime."""
        has_memory = self.estimate.point.reaction.any()
        memory = 1 / max(1 - self.persistence, 1e-3) if has_memory else 1
        return break_ranges(np.sqrt(self.squares_across_breaks), self.scale.breaks, memory)

    @cached_property
    def breaks(self) -> tuple[Break, ...]:
        period, found = self.data.period, []
        for k, (t, step) in enumerate(zip(self.scale.breaks, self._steps, strict=True)):
            earliest = latest = None
            if not self.has_given_breaks:
                earliest, latest = (period(end - 1) for end in self.break_ranges[k])
            found.append(Break(period(t - 1), earliest, latest, math.exp(step / 2)))
        return tuple(found)

    @cached_property
    def arch_left(self) -> Check:
        return checks.correlated(self.standardised**2, min(_LAGS_CHECKED, len(self.data) // 4))

    @cached_property
    def correlation_left(self) -> Check:
        seasons = self.data.sample.series.frequency.seasons
        return checks.adequacy(self.standardised, self.data.order, seasons)


@dataclass(frozen=True, eq=False)
class Model:
    series: Series = field(repr=False)
    choice: ModelChoice
    fit: Fit
    # GARCH(1,1) with a constant scale, on the same observations. None if `fit` is that.
    plain: Fit | None
    # None where the choice leaves nothing to diagnose.
    comparison: Comparison | None = field(repr=False)
    # The diagnosis's, where one was made.
    rival: Diagnosis | None
    seed: int
    warnings: tuple[Finding, ...] = ()

    @property
    def sample(self) -> Sample:
        return self.fit.data.sample

    @property
    def periods_a_year(self) -> int | None:
        """Where volatility is quoted by the year, as that of returns is."""
        sample, frequency = self.sample, self.series.frequency
        is_named = sample.transform.id == "none" and is_asset_return(self.series.name)
        if frequency is Frequency.MONTHLY:
            return 12 if is_named else None
        if frequency not in (Frequency.DAILY, Frequency.WEEKLY):
            return None
        if not (is_named or sample.transform.id in ("logdiff", "pct")):
            return None
        if frequency is Frequency.WEEKLY:
            return 52
        return 252 if skips_weekends(sample.series.times) else 365

    @cached_property
    def outlook(self) -> Outlook:
        series = self.sample.series
        horizon = self.choice.horizon or _HORIZONS.get(series.frequency, _USUAL_HORIZON)
        times = following(series.times, series.frequency, horizon)
        is_known = series.frequency is not Frequency.IRREGULAR or not np.ptp(np.diff(series.times))
        periods = tuple(period_label(t, series.frequency) if is_known else None for t in times)
        found = np.array(forecast(self.fit.estimate, horizon, self.seed))
        if not np.all(found < 1e280):
            raise InputError("This model’s forecast explodes; choose a shorter horizon.")
        return Outlook(times, periods, Forecast(*found * self.fit.data.factors_at(times) ** 2))
