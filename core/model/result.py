"""The model of a series: the fit that was chosen, plain GARCH beside it, and its forecast."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from core.analysis.comparison import Comparison
from core.analysis.prepare import Sample
from core.analysis.result import Diagnosis
from core.data.meanings import is_asset_return
from core.data.periods import Frequency, skips_weekends
from core.data.series import Series
from core.findings import Finding
from core.model.choice import ModelChoice
from core.model.fit import Fit
from core.model.forward import Forecast, forecast_of

_MONTHS, _WEEKS, _TRADING_DAYS, _DAYS = 12, 52, 252, 365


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
    warnings: tuple[Finding, ...] = ()
    # From a project file.
    stored_forecast: Forecast | None = field(default=None, repr=False)

    @cached_property
    def forecast(self) -> Forecast:
        """Made when it is first wanted. It raises `InputError` if it explodes."""
        return self.stored_forecast or forecast_of(self.fit, self.choice.horizon, self.seed)

    @property
    def periods_a_year(self) -> int | None:
        """Where volatility is quoted by the year, as that of returns is."""
        transform, frequency = self.sample.transform.id, self.series.frequency
        is_named_return = transform == "none" and is_asset_return(self.series.name)
        is_return = is_named_return or transform in ("logdiff", "pct")
        if frequency is Frequency.MONTHLY and is_named_return:
            return _MONTHS
        if frequency is Frequency.WEEKLY and is_return:
            return _WEEKS
        if frequency is Frequency.DAILY and is_return:
            return _TRADING_DAYS if skips_weekends(self.sample.series.times) else _DAYS
        return None
