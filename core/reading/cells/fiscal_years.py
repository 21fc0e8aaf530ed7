"""Months that stand beside a fiscal year, which is no calendar year."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Ints
from core.data.periods import MONTHS, month_numbers
from core.errors import InputError
from core.reading.cells.date_forms import Grain
from core.reading.cells.dates import Dates
from core.reading.dataset import AmbiguousInput, ReadOptions
from core.reading.sheet import quoted

_TWO_YEARS = re.compile(r"[0-9]{4} ?[-/–] ?[0-9]{2}")
_MONTH = r"[^\W\d_]{3,12}\.?"


def parted(label: str) -> str:
    """A month that shares its cell with a year such as 2012-13, beside the first of those years."""
    found = re.fullmatch(
        rf"({_MONTH},? )?([0-9]{{4}})[-/–](?:[0-9]{{2}}){{1,2}}(,? {_MONTH})?", label
    )
    month = found and (found[1] or found[3])
    return f"{found[2]} {month.strip(', ')}" if found and month else label


def in_calendar_years(dates: Dates, labels: Sequence[str], options: ReadOptions) -> Dates:
    """`dates` take each year, of which `labels` are the cells, for a calendar year.

    A fiscal year shows in the order of the rows: its label changes at some month but January.
    """
    times, grain = dates.main
    rows = np.flatnonzero(dates.grains == grain)
    example = next((labels[row] for row in rows.tolist() if labels[row]), "")
    is_span = bool(_TWO_YEARS.search(example))
    if grain is Grain.YEAR or len(times) < 3:
        return dates
    years, months = np.divmod(month_numbers(times), 12)
    start = _first_month(years, months)
    if not start and not is_span:
        return dates
    if not start and grain is Grain.QUARTER:
        said = f"The quarters of years such as {quoted(example)} are dated as those of its first."
        return replace(dates, doubts=(*dates.doubts, said))
    if not start:
        raise InputError(
            f"The rows do not show in which month the fiscal year {quoted(example)} starts; put "
            "them in order of time, or give calendar years."
        )
    month, named = MONTHS[start], options.fiscal_year or "start" * is_span
    if not named:
        year = int(years[0]) + 1970
        raise AmbiguousInput(
            f"The years run from {month}, so {quoted(example)} could start in {year} or end in it; "
            "add --fiscal-year start or --fiscal-year end.",
            f"The years run from {month}. When does the year {quoted(example)} start?",
            (
                (f"{month} {year}", replace(options, fiscal_year="start")),
                (f"{month} {year - 1}", replace(options, fiscal_year="end")),
            ),
        )
    shift, column = (months < start) * 1 - (named == "end" and not is_span), dates.times.copy()
    column[rows] = (12 * (years + shift) + months).astype("datetime64[M]") + (
        times - times.astype("datetime64[M]")
    )
    return replace(dates, times=column, notes=(*dates.notes, f"The years run from {month}."))


def _first_month(years: Ints, months: Ints) -> int:
    """From 0: the month at which the label always moves on by one, if the months run on there."""
    step, month_step = np.diff(years), np.diff(months) % 12
    forward = months[1:][(step == 1) & np.isin(month_step, (1, 3))]
    backward = months[:-1][(step == -1) & np.isin(month_step, (11, 9))]
    starts = np.concatenate([forward, backward])
    if len(starts):
        return int(starts[0]) if np.all(starts == starts[0]) else 0
    # Within one year, only a run through December shows it.
    wraps = np.any((step == 0) & (months[:-1] == 11) & (months[1:] == 0))
    return int(months[0]) if wraps and not step.any() else 0
