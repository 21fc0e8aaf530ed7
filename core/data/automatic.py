"""The rule behind the `auto` transform: the words propose, and the values must bear them out."""

from __future__ import annotations

import numpy as np

from core.arrays import Floats
from core.data.meanings import Meaning, meaning_of
from core.data.periods import Frequency
from core.data.series import Series
from core.data.transforms import TRANSFORMS, Transform

# The persistence that makes a level: of any series, of one that moves by small shares of itself
# as a price does, and of one that is called a level.
_LEVEL, _SMOOTH_LEVEL, _NAMED_LEVEL = 0.9, 0.85, 0.6
# A random walk of n values hardly ever has n·(1 − persistence) above this.
_MOST_REVERSION = 40
# Typical steps, as a share of the value. Daily prices stay under the first, and growth rates that
# happen to be positive exceed the second.
_SMALL_STEP, _LARGE_STEP = 0.03, 0.1
# Rates in percent are seldom above the first, and next to never mostly above the second.
_HIGH_RATE, _BEYOND_RATES = 30, 100
# Cheap shares are quoted in hundredths as rates are, but a rate's typical step is under this.
_RATE_STEP = {Frequency.DAILY: 0.075, Frequency.UNDATED: 0.15}
_LEAPS_TRIED = 3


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
    meaning = _meaning(series)
    if meaning is Meaning.CHANGE:
        return "none", "change"
    if not (_is_level(values) or (meaning and _bears_out_level(series, meaning))):
        return "none", "no-level"
    if meaning is Meaning.LOGGED:
        return "diff", "logged"
    if meaning in (Meaning.RATE, Meaning.PERCENTAGE):
        return "diff", "rate"
    if values.min() <= 0:
        return "diff", "signed"
    if meaning is Meaning.AMOUNT:
        return "logdiff", "amount"
    return ("diff", "like-rate") if _moves_like_a_rate(series) else ("logdiff", "like-amount")


def _meaning(series: Series) -> Meaning | None:
    """What the words say, unless the values are out of the question for it."""
    meaning, values = meaning_of(f"{series.name} {series.description}"), series.values
    # A "growth fund" has a price.
    if meaning is Meaning.CHANGE and values.min() > _HIGH_RATE and _step(values) < _SMALL_STEP:
        return None
    if meaning is Meaning.RATE and np.median(values) > _BEYOND_RATES:
        return Meaning.AMOUNT
    return meaning


def _is_level(values: Floats) -> bool:
    """By the values alone."""
    persistence = _persistence(values)
    is_like_a_price = (
        persistence >= _SMOOTH_LEVEL
        and _step(values) < _SMALL_STEP
        and len(values) * (1 - persistence) < _MOST_REVERSION
    )
    return (persistence >= _LEVEL or is_like_a_price) and not _only_shifts(values)


def _bears_out_level(series: Series, meaning: Meaning) -> bool:
    values = series.values
    # A column called GDP may hold its growth.
    is_like_growth = _step(values) > _LARGE_STEP and np.median(values) < _HIGH_RATE
    if meaning is Meaning.AMOUNT and is_like_growth:
        return False
    # Strong seasons hide a level from its neighbours, but not from the year before.
    lags = {1, series.frequency.seasons or 1}
    return max(_persistence(values, lag) for lag in lags) >= _NAMED_LEVEL


def _only_shifts(values: Floats) -> bool:
    """Whether one shift in the mean is all that makes the values persistent."""
    # Any trend or random walk has two parts that differ, but it does not get there in one leap.
    leaps = np.abs(np.diff(values))
    # A price may leap, though, so one that moves like a price must be left with less.
    limit = _NAMED_LEVEL if _step(values) < _SMALL_STEP else _SMOOTH_LEVEL
    for at in np.argsort(leaps)[-_LEAPS_TRIED:] + 1:
        means = np.median(values[:at]), np.median(values[at:])
        rest = values - np.repeat(means, [at, len(values) - at])
        if leaps[at - 1] > np.ptp(means) / 2 and _persistence(rest) < limit:
            return True
    return False


def _moves_like_a_rate(series: Series) -> bool:
    """For a positive level: small numbers without steady growth, quoted or moving as rates do."""
    values, steps = series.values, np.diff(series.values)
    if values.max() > _HIGH_RATE or steps.sum() > np.abs(steps).sum() / 2:
        return False
    in_hundredths = bool(np.isclose(values, values.round(2), rtol=1e-6, atol=0).mean() > 0.9)
    if limit := _RATE_STEP.get(series.frequency):
        return in_hundredths and bool(np.median(np.abs(steps)) < limit)
    return in_hundredths or _step(values) > _SMALL_STEP


def _step(values: Floats) -> float:
    """The median change as a share of the value; infinite unless all values are positive."""
    return float(np.median(np.abs(np.diff(np.log(values))))) if values.min() > 0 else np.inf


def _persistence(values: Floats, lag: int = 1) -> float:
    """The correlation of ranks with those `lag` steps before, which outliers hardly move."""
    ranks = _ranks(values)
    if len(ranks) < lag + 2 or not np.ptp(ranks[lag:]) or not np.ptp(ranks[:-lag]):
        return 0.0
    return float(np.corrcoef(ranks[lag:], ranks[:-lag])[0, 1])


def _ranks(values: Floats) -> Floats:
    """Equal for equal values."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks: Floats = (np.cumsum(counts) - counts / 2)[position]
    return ranks
