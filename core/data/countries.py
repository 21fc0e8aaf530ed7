"""The countries and exchanges whose public holidays the package `holidays` knows."""

from __future__ import annotations

import re
import warnings
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from core.arrays import Times
from core.options import Kind, require

# It warns of years for which it has only estimates, and those are good enough here.
warnings.filterwarnings("ignore", module="holidays")


class Country(Kind):
    """A country or an exchange, by a code or its name. It is stored as its main code."""

    metavar, needs_telling = "CODE", True
    wanted = "a country or an exchange, such as DE, Brazil or NYSE"

    def read(self, value: Any) -> str:
        code = _codes().get(re.sub(r"[\W_]", "", Kind().read(value)).casefold())
        require(code)
        return str(code)


@cache
def _names() -> dict[str, tuple[str, ...]]:
    """All the names of each, by its main code. The first is its name in full."""
    from holidays.registry import COUNTRIES, FINANCIAL

    return {names[1]: names for names in (*FINANCIAL.values(), *COUNTRIES.values())}


@cache
def _codes() -> dict[str, str]:
    return {name.casefold(): code for code, names in _names().items() for name in names}


class DaysOff(NamedTuple):
    # Whether each day from Monday is a working day.
    working_week: list[bool]
    holidays: Times
    # Those for which the holidays are known.
    years: range


def days_off(code: str, years: range) -> DaysOff:
    import holidays

    calendar = getattr(holidays, code)(years=years)
    known = range(max(years.start, calendar.start_year), min(years.stop, calendar.end_year + 1))
    working_week = [day not in calendar.weekend for day in range(7)]
    return DaysOff(working_week, np.array(sorted(calendar), "datetime64[D]"), known)
