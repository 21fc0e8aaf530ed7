"""The rule behind the `auto` transform. The values decide, whatever their units.

A name counts only where it says what the values cannot: that they are changes, logs, per cent or
quotes of a market.
"""

from __future__ import annotations

import math

import numpy as np

from core.arrays import Floats
from core.data.levels import (
    POSSIBLE_LEVEL,
    SMALL_STEP,
    is_a_level,
    less_seasonal_medians,
    persistence,
    ranks,
    typical_step,
    without_marked_seasons,
)
from core.data.meanings import Meaning, is_a_market_price, meaning_of
from core.data.series import Series
from core.data.transforms import TRANSFORMS, Transform
from core.stats.disturbances import rounded

# Rates in percent are seldom above the first, and next to never mostly above the second.
_HIGH_RATE, _BEYOND_RATES = 30, 100
# In units of its last digit, a rate comes this near to 0, and typically moves by under this.
_RATES_LOW, _DAILY_RATES_STEP = 450, 7.5
# The rank correlation with time, and the factor, of steady growth.
_STEADY, _GROWN = 0.8, 1.5
# The log-likelihood by which plain differences must beat those of the logs.
_CLEARLY_LIKELIER = 5.0
# The parts of the sample that get a variance each, to see whether one variance is enough.
_PARTS = 6


def choose_transform(series: Series) -> tuple[Transform, str]:
    """The transform that `auto` stands for, and the kind of reason."""
    transform, reason = _choice(series)
    return TRANSFORMS[transform], f"auto.{reason}"


def _choice(series: Series) -> tuple[str, str]:
    if series.suggested_transform:
        return series.suggested_transform, "file-code"
    values = series.values
    if len(values) < 3 or not np.isfinite(values).all():
        return "none", "no-level"
    adjusted = without_marked_seasons(series)
    has_seasons = adjusted is not None
    values = values if adjusted is None else adjusted
    meaning, is_a_price = _meaning(series, values), is_a_market_price(series.name)
    if meaning is Meaning.CHANGE:
        return "none", "change"
    is_called_a_level = bool(meaning) or is_a_price
    if not (is_a_level(series) or (is_called_a_level and persistence(values) >= POSSIBLE_LEVEL)):
        return "none", "no-level"
    if meaning:
        return "diff", "logged" if meaning is Meaning.LOGGED else "rate"
    if series.values.min() <= 0:
        return "diff", "signed"
    if is_a_price:
        return "logdiff", "like-amount"
    if not has_seasons and _moves_like_a_rate(series):
        return "diff", "like-rate"
    return ("diff", "even-steps") if _has_even_steps(series) else ("logdiff", "like-amount")


def _meaning(series: Series, adjusted: Floats) -> Meaning | None:
    """What the words say, unless it is no news or the values are out of the question for it."""
    meaning, values = meaning_of(f"{series.name} {series.description}"), series.values
    # A "growth fund" has a price, and "unemployment" may be a number of people.
    is_a_price = values.min() > _HIGH_RATE and typical_step(adjusted) < SMALL_STEP
    if meaning is Meaning.CHANGE and (is_a_price or _grows(adjusted)):
        return None
    if meaning is Meaning.RATE and np.median(values) > _BEYOND_RATES:
        return None
    return None if meaning is Meaning.AMOUNT else meaning


def _grows(values: Floats) -> bool:
    """Whether positive values rise steadily and far."""
    first, _, last = map(np.median, np.array_split(values, 3))
    if values.min() <= 0 or last < _GROWN * first:
        return False
    return bool(np.corrcoef(ranks(values), np.arange(len(values)))[0, 1] > _STEADY)


def _moves_like_a_rate(series: Series) -> bool:
    """Whether a positive level is quoted in few digits, comes near to 0 and does not grow."""
    steps = np.abs(np.diff(series.values))
    # One value with more digits, such as one that was corrected, says nothing.
    digit = np.quantile(np.diff(np.unique(rounded(series.values))), 0.1)
    multiples = steps / digit
    is_coarse = np.mean(np.abs(multiples - multiples.round()) < 0.01) > 0.9
    # Cheap shares are quoted as rates are, but move by more.
    is_slow = series.frequency.months or np.median(multiples) < _DAILY_RATES_STEP
    is_low = series.values.min() < _RATES_LOW * digit
    return bool(is_coarse and is_slow and is_low and not _grows(series.values))


def _has_even_steps(series: Series) -> bool:
    """Whether the steps keep one size whatever the level, so that logs would distort them.

    The likelihoods are Laplace's, with the Jacobian. Where the variance changes either way they
    cannot tell, and logs are the custom. They are also for the daily prices of a market.
    """
    if not series.frequency.months:
        return False
    values = series.values
    plain = np.abs(less_seasonal_medians(series[1:], np.diff(values)))
    relative = np.abs(less_seasonal_medians(series[1:], np.diff(np.log(values))))
    jacobian = -float(np.log(values[1:] * values[:-1]).sum()) / 2

    def log_likelihood(sizes: Floats, parts: int) -> float:
        """With a variance for each part, less Akaike's price for those."""
        each = np.array_split(sizes, parts)
        return -sum(len(one) * math.log(one.mean() or math.inf) + 1 for one in each if len(one))

    even = log_likelihood(plain, 1)
    changing = max(log_likelihood(plain, _PARTS), log_likelihood(relative, _PARTS) + jacobian)
    return even > max(log_likelihood(relative, 1) + jacobian + _CLEARLY_LIKELIER, changing - 1)
