"""The models of a series: each with its fit, its yardsticks and its forecast."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from core.analysis.comparison import Comparison
from core.analysis.result import Analysis
from core.data.periods import Frequency
from core.data.series import Series
from core.errors import InputError
from core.findings import Finding
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.fit import Fit
from core.model.fitting import fit_parts, is_degenerate
from core.model.forward import Forecast, forecast_of, widened_by
from core.model.observations import Observations
from core.model.soundness import MOST_PERSISTENCE, is_held
from core.options import AUTO
from core.parts.catalogue import ERROR_LAWS
from core.parts.dynamics import Dynamics
from core.parts.error_law import ErrorLaw
from core.parts.garch import GARCH
from core.parts.level import Level
from core.parts.normal import NORMAL
from core.preparation.sample import Sample

# In BIC. That criterion often takes persistent GARCH for a constant variance or a break, and then
# puts the true model up to about this far behind.
_RULED_OUT = 20.0


class BestFit(NamedTuple):
    """The fit that a choice came to."""

    fit: Fit
    # Whether its level is the diagnosis's second choice, as the first gave no sound fit.
    is_next_best: bool


@dataclass(frozen=True, eq=False)
class Concluded(Analysis):
    """An analysis that has kept the default model by which its verdict was worded."""

    # None in a batch, which has no room for it.
    default: BestFit | None = field(repr=False, kw_only=True)


@dataclass(frozen=True, eq=False)
class Model:
    """What a choice came to on one series."""

    series: Series = field(repr=False)
    sample: Sample = field(repr=False)
    # The sample with nothing set aside, and with the mean of the tests.
    as_given: Observations = field(repr=False)
    choice: ModelChoice
    fit: Fit
    # None where the choice leaves nothing to diagnose.
    comparison: Comparison | None = field(repr=False)
    seed: int
    # How the long-run level moved.
    movement: tuple[Finding, ...]
    warnings: tuple[Finding, ...] = ()
    # From a project file. Whatever that lacks is made when it is first wanted.
    stored_forecast: Forecast | None = field(default=None, repr=False)
    stored_plain: Fit | None = field(default=None, repr=False)
    stored_level_held: Fit | None = field(default=None, repr=False)

    @cached_property
    def forecast(self) -> Forecast:
        """It raises `InputError` if it explodes."""
        if self.stored_forecast:
            return self.stored_forecast
        is_chosen_by_the_data = AUTO in (self.choice.scale, self.choice.dynamics)
        terms = self.choice.horizon, self.seed, is_chosen_by_the_data
        own = forecast_of(self.fit, *terms)
        with suppress(InputError):
            if rival := self._plausible_garch():
                return widened_by(own, forecast_of(rival, *terms))
        return own

    def _plausible_garch(self) -> Fit | None:
        """GARCH on a constant level, if the data chose no lasting ARCH but cannot rule it out."""
        fit = self.fit
        if not self.choice.is_automatic or fit.dynamics.memory:
            return None
        rival = _on_a_constant_level(fit.data, GARCH.held_to(MOST_PERSISTENCE), fit.error_law)
        return rival if rival.is_converged and rival.bic < fit.bic + _RULED_OUT else None

    def is_plain_garch(self, fit: Fit, error_law: ErrorLaw = NORMAL) -> bool:
        """Whether it is the GARCH(1,1) that any other program would fit to the sample."""
        has_the_parts = (fit.level, fit.dynamics, fit.error_law) == (Level(), GARCH, error_law)
        return has_the_parts and not is_held(fit) and fit.data.is_like(self.as_given)

    @cached_property
    def plain(self) -> Fit:
        """Plain GARCH, on the data as given. Its errors are normal, unless the user names a law."""
        error_law = ERROR_LAWS.get(self.choice.errors, NORMAL)
        if self.is_plain_garch(self.fit, error_law):
            return self.fit
        return self.stored_plain or _on_a_constant_level(self.as_given, GARCH, error_law)

    @cached_property
    def level_held(self) -> Fit | None:
        """For a level that changes: the same on a constant one, with GARCH for no ARCH."""
        fit = self.fit
        if not fit.level.changes:
            return None
        dynamics = fit.dynamics if fit.has_arch else GARCH
        return self.stored_level_held or _on_a_constant_level(fit.data, dynamics, fit.error_law)

    @property
    def frequency(self) -> Frequency:
        """That of the values that are fitted."""
        return self.sample.series.frequency


def _on_a_constant_level(data: Observations, dynamics: Dynamics, error_law: ErrorLaw) -> Fit:
    fit = fit_parts(data, Level(), dynamics, error_law, Job())
    return replace(fit, covariance_root=None) if is_degenerate(fit) else fit


class Unfitted(NamedTuple):
    choice: ModelChoice
    error: str


class Ranked(NamedTuple):
    """One of the usual models, and the choice that asks for it."""

    choice: ModelChoice
    fit: Fit
    is_sound: bool


class Ranking(NamedTuple):
    """The best sound one, and then the others by BIC. Those with no clear maximum are apart."""

    ranked: tuple[Ranked, ...]
    failed: tuple[Fit, ...]


@dataclass(frozen=True, eq=False)
class ModelSet:
    """The models of one analysis, all on the same rows. At least one is fitted."""

    outcomes: tuple[Model | Unfitted, ...]
    # Of the usual models, if they were asked for.
    ranking: Ranking | None = None

    @property
    def choices(self) -> tuple[ModelChoice, ...]:
        return tuple(outcome.choice for outcome in self.outcomes)

    @property
    def fitted(self) -> list[Model]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Model)]

    def of(self, series: Series) -> ModelSet:
        """Results follow their series when it is renamed."""
        if all(model.series is series for model in self.fitted):
            return self
        outcomes = (
            replace(one, series=series) if isinstance(one, Model) else one for one in self.outcomes
        )
        return replace(self, outcomes=tuple(outcomes))
