"""Whether values are returns, of which kind, and what they do to a position."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.data.meanings import is_asset_return, is_in_logs
from core.data.periods import Frequency
from core.data.schedule import schedule_of
from core.data.series import Series

# Returns have a smaller first autocorrelation, and a smaller mean in standard deviations.
_LIKE_RETURNS = 0.25
# A yearly volatility below this is a fraction: assets over 200% are rare, as are those under 2%.
_LARGEST_YEARLY_FRACTION = 2.0
# Undated returns may be of days or of months, and this many a year tells the units of both.
_PERIODS_A_YEAR = {Frequency.WEEKLY: 52, Frequency.UNDATED: 64}
# The upper quartile of the size of a standard normal variable.
_NORMAL_QUARTILE = 1.15
# What is left of a position that is wiped out, so that its logarithm is finite.
_NOTHING = 1e-12


class Returns(NamedTuple):
    """A kind of returns."""

    are_logs: bool
    # The value that stands for 100%.
    whole: float

    def log_growth(self, values: Floats) -> Floats:
        """That of a position. It adds up over periods."""
        if self.are_logs:
            return values / self.whole
        return np.log(np.maximum(1 + values / self.whole, _NOTHING))

    def of_log_growth(self, growth: Floats) -> Floats:
        return self.whole * (growth if self.are_logs else np.expm1(growth))


LOG_PER_CENT, SIMPLE_PER_CENT = Returns(True, 100.0), Returns(False, 100.0)


def loss_in_per_cent(log_growth: Floats | float) -> Floats:
    """Of the position. It is below 0 for a gain."""
    with np.errstate(over="ignore"):
        return -100 * np.expm1(np.asarray(log_growth))


def are_returns(series: Series) -> bool:
    """As the values stand: by their name, or else by their frequency and their look."""
    if is_asset_return(series.name):
        return True
    values = series.values
    if (
        series.frequency.months
        or len(values) < 3
        or not (np.ptp(values[1:]) and np.ptp(values[:-1]))
    ):
        return False
    correlation = np.corrcoef(values[1:], values[:-1])[0, 1]
    return bool(max(abs(correlation), abs(values.mean()) / values.std()) < _LIKE_RETURNS)


def kind_of_returns(series: Series) -> Returns:
    """They are simple unless their name or formula has logarithms. Their size gives the unit."""
    words = f"{series.name} {series.derivation.formula if series.derivation else ''}"
    are_logs, values = is_in_logs(words), series.values
    volatility = np.quantile(np.abs(values), 0.75) / _NORMAL_QUARTILE or values.std()
    is_small = volatility * math.sqrt(_periods_a_year(series)) < _LARGEST_YEARLY_FRACTION
    # No simple return is below −100%.
    may_be_fractions = (are_logs or values.min() >= -1) and not re.search(r"%|per ?cent", words)
    return Returns(are_logs, 1.0 if is_small and may_be_fractions else 100.0)


def _periods_a_year(series: Series) -> float:
    frequency = series.frequency
    if frequency.months:
        return 12 / frequency.months
    if schedule := schedule_of(series.times, frequency):
        return schedule.periods_a_year
    return _PERIODS_A_YEAR.get(frequency, _PERIODS_A_YEAR[Frequency.UNDATED])
