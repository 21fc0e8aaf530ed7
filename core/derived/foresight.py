"""Whether a formula's value for a date is known before that date."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from core.data.conversion import LOWER_FREQUENCIES
from core.data.periods import Frequency, month_numbers, weekday_numbers
from core.data.series import Series
from core.derived.syntax import Name, Node, Operation, names_in, parse


def is_known_in_advance(node: Node, sources: Mapping[Name, Series]) -> bool:
    """Whether each series in it is lagged or follows the calendar. One that is not given is not."""
    if isinstance(node, Name):
        return node in sources and _is_foreseeable(sources[node])
    if not isinstance(node, Operation) or node.name == "lag":
        return True
    if node.name in LOWER_FREQUENCIES:  # A day's lag leaves most of a month still to come.
        return all(is_known_in_advance(name, sources) for name in names_in(node))
    return all(is_known_in_advance(operand, sources) for operand in node.operands)


def _is_foreseeable(series: Series) -> bool:
    """Whether it was made so, is a straight line, or depends on the weekday or month alone."""
    if series.derivation and is_known_in_advance(parse(series.derivation.formula), {}):
        return True
    values, steps = series.values, np.diff(series.values)
    if np.allclose(steps, steps[:1], atol=0):
        return True
    if series.frequency is Frequency.UNDATED:
        return False
    seasons = (weekday_numbers(series.times), month_numbers(series.times) % 12)
    return any(
        all(not np.ptp(values[season == one]) for one in np.unique(season)) for season in seasons
    )
