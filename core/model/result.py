"""The model of a series: the fit that was chosen, plain GARCH beside it, and its forecast."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from core.analysis.comparison import Comparison
from core.analysis.result import Diagnosis
from core.analysis.sample import Sample
from core.data.meanings import is_asset_return
from core.data.periods import Frequency
from core.data.schedule import schedule_of
from core.data.series import Series
from core.findings import Finding
from core.model.choice import ModelChoice
from core.model.fit import Fit
from core.model.forward import Forecast, forecast_of

_MONTHS, _WEEKS = 12, 52


@dataclass(frozen=True, eq=False)
class Model:
    """What a choice came to on one series."""

    series: Series = field(repr=False)
    sample: Sample = field(repr=False)
    choice: ModelChoice
    fit: Fit
    # GARCH(1,1) with a constant level, on the same observations. None if `fit` is that.
    plain: Fit | None
    # None where the choice leaves nothing to diagnose.
    comparison: Comparison | None = field(repr=False)
    # The diagnosis's, where one was made.
    rival: Diagnosis | None
    seed: int
    # How the long-run level moved.
    movement: tuple[Finding, ...]
    warnings: tuple[Finding, ...] = ()
    # From a project file.
    stored_forecast: Forecast | None = field(default=None, repr=False)

    @cached_property
    def forecast(self) -> Forecast:
        """Made when it is first wanted. It raises `InputError` if it explodes."""
        return self.stored_forecast or forecast_of(self.fit, self.choice.horizon, self.seed)

    @property
    def frequency(self) -> Frequency:
        """That of the values that are fitted."""
        return self.sample.series.frequency

    @property
    def periods_a_year(self) -> int | None:
        """Where volatility is quoted by the year, as that of returns is."""
        transform, frequency = self.sample.transform.id, self.frequency
        is_named_return = transform == "none" and is_asset_return(self.series.name)
        if frequency is Frequency.MONTHLY:
            return _MONTHS if is_named_return else None
        if not (is_named_return or transform in ("logdiff", "pct")):
            return None
        if frequency is Frequency.WEEKLY:
            return _WEEKS
        schedule = schedule_of(self.sample.series.times, frequency)
        return schedule.periods_a_year if schedule else None
