"""The calendar's regressors for months and quarters: working days and moving holidays."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Times
from core.data.countries import days_off
from core.data.periods import Frequency, month_numbers, weekday_numbers
from core.data.series import Series
from core.data.transforms import Transform
from core.stats.seasonal import ForwardSelection

# Outside these years, the calendar has no effect.
_YEARS = range(1901, 2100)
_MONTHS = np.arange(f"{_YEARS.start}-01", f"{_YEARS.stop}-01", dtype="datetime64[M]")

WORKING_DAYS, PUBLIC_HOLIDAYS = "working-days", "public-holidays"
_EASTER, _ORTHODOX_EASTER = "easter", "orthodox-easter"
_FEASTS = (_EASTER, _ORTHODOX_EASTER, "chinese-new-year", "eid-al-fitr", "eid-al-adha", "diwali")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# The first and the last day on which a feast may act, counted from the feast itself.
_WINDOWS = ((-29, -1), (-14, -1), (-7, -1), (-3, 1), (0, 0), (0, 2), (0, 6), (0, 20))

# The squared t-ratio that a term needs. Each has one chance in 150, 1,000 and 20,000 of entering
# by luck: an effect that most seasonal series have, a common one, and one of a few countries.
_USUAL, _COMMON, _RARE = 7.3, 10.8, 16.4
# In the same units, what makes one cause clearly better than another.
_CLEAR_LEAD = 4.0
_MOST_TERMS, _VALUES_PER_TERM = 12, 12


class CalendarTerm(NamedTuple):
    """One regressor. It is a count or a share of each period's days, less its season's mean."""

    # The cause, by which it is named to the user.
    effect: str
    # Which of that cause's regressors it is.
    key: str
    # Whether it enters by its change, since the data were differenced before they were read.
    is_differenced: bool = False


def _feast_dates(feast: str) -> Iterable[date | None]:
    from dateutil.easter import EASTER_ORTHODOX, easter
    from holidays.calendars.chinese import _ChineseLunisolar
    from holidays.calendars.hindu import _HinduLunisolar
    from holidays.calendars.islamic import _IslamicLunar

    chinese, hindu, islamic = _ChineseLunisolar(), _HinduLunisolar(), _IslamicLunar()
    dates_in: dict[str, Callable[[int], Iterable[date | None]]] = {
        _EASTER: lambda year: [easter(year)],
        _ORTHODOX_EASTER: lambda year: [easter(year, EASTER_ORTHODOX)],
        "chinese-new-year": lambda year: chinese.lunar_new_year_date(year)[:1],
        "eid-al-fitr": lambda year: (day for day, _ in islamic.eid_al_fitr_dates(year)),
        "eid-al-adha": lambda year: (day for day, _ in islamic.eid_al_adha_dates(year)),
        # Its general dates are a month late in some years, so India's own come first.
        "diwali": lambda year: [hindu.diwali_india_date(year)[0] or hindu.diwali_date(year)[0]],
    }
    return {day for year in _YEARS for day in dates_in[feast](year)}


def _less_seasonal_means(counts: Floats, years: range = _YEARS) -> Floats:
    """It is 0 outside the `years` for which the monthly counts are known."""
    by_year, centred = counts.reshape(-1, 12), np.zeros((len(_YEARS), 12))
    known = slice(years.start - _YEARS.start, years.stop - _YEARS.start)
    centred[known] = by_year[known] - by_year[known].mean(axis=0)
    return centred.ravel()


def _monthly_counts(days: Times) -> Floats:
    months = month_numbers(days) - month_numbers(_MONTHS[:1])
    inside = months[(months >= 0) & (months < len(_MONTHS))]
    return np.bincount(inside, minlength=len(_MONTHS)).astype(float)


@cache
def _common_terms() -> dict[CalendarTerm, Floats]:
    """The value of each term in every month."""
    starts, ends = _MONTHS.astype("datetime64[D]"), (_MONTHS + 1).astype("datetime64[D]")
    lengths = (ends - starts).astype(int)
    counts = {"weekdays": np.busday_count(starts, ends), "leap-day": lengths}
    for number, weekday in enumerate(_WEEKDAYS):
        counts[weekday] = 4 + ((number - weekday_numbers(starts)) % 7 < lengths - 28)
    terms = {
        CalendarTerm(WORKING_DAYS, key): _less_seasonal_means(count.astype(float))
        for key, count in counts.items()
    }
    for feast in _FEASTS:
        known = sorted(day for day in _feast_dates(feast) if day)
        days, years = np.array(known, "datetime64[D]"), range(known[0].year + 1, _YEARS.stop)
        for first, last in _WINDOWS:
            window = np.add.outer(days, np.arange(first, last + 1))
            shares = _monthly_counts(window.ravel()) / window.shape[1]
            terms[CalendarTerm(feast, f"{first} to {last}")] = _less_seasonal_means(shares, years)
    return terms


@lru_cache(8)
def _terms(country: str | None) -> dict[CalendarTerm, Floats]:
    if country is None:
        return _common_terms()
    working_week, holidays, years = days_off(country, _YEARS)
    starts, ends = _MONTHS.astype("datetime64[D]"), (_MONTHS + 1).astype("datetime64[D]")
    working_days = np.busday_count(starts, ends, working_week).astype(float)
    lost_days = _monthly_counts(holidays[np.is_busday(holidays, working_week)])
    return _common_terms() | {
        CalendarTerm(WORKING_DAYS, "weekdays"): _less_seasonal_means(working_days),
        CalendarTerm(PUBLIC_HOLIDAYS, "on-weekdays"): _less_seasonal_means(lost_days, years),
    }


class Calendar(NamedTuple):
    """The calendar of one transformed series."""

    frequency: Frequency
    transform: Transform
    country: str | None

    def candidates(self, is_seasonal: bool) -> list[CalendarTerm]:
        """A series without seasons has been adjusted, and can hardly show a rare feast."""
        effects = (WORKING_DAYS, PUBLIC_HOLIDAYS, *(_FEASTS if is_seasonal else [_EASTER]))
        terms = [term for term in _terms(self.country) if term.effect in effects]
        if self.transform.id == "none":
            terms += [term._replace(is_differenced=True) for term in terms]
        return terms

    def regressors(self, terms: Sequence[CalendarTerm], times: Times) -> Floats:
        """A row for each term, which has been through the transform."""
        if not terms:
            return np.zeros((0, len(times)))
        months, seasons = self.frequency.months or 1, self.frequency.seasons or 1
        table = _terms(self.country)
        monthly = np.array([table[term._replace(is_differenced=False)] for term in terms])
        by_period = monthly.reshape(len(terms), -1, months).sum(axis=-1)
        periods = (month_numbers(times) - month_numbers(_MONTHS[:1])) // months

        def lagged(lag: int) -> Floats:
            is_known = (periods >= lag) & (periods < by_period.shape[1] + lag)
            return by_period.take(periods - lag, axis=1, mode="clip") * is_known

        footprint = self.transform.footprint(seasons)
        rows = np.sum(
            [footprint[lag] * lagged(lag) for lag in np.flatnonzero(footprint).tolist()], axis=0
        )
        return rows - np.array([[term.is_differenced] for term in terms]) * lagged(1)


def chosen_terms(
    candidates: Sequence[CalendarTerm],
    selection: ForwardSelection,
    is_seasonal: bool,
    is_wanted: bool,
    series: Series,
) -> Iterator[int]:
    """The places of the candidates that the data call for, the strongest first.

    If the calendar `is_wanted`, it has working days, Easter and any public holidays in any case.
    """
    effects: set[str] = set()
    is_monthly = series.frequency is Frequency.MONTHLY

    def bar(term: CalendarTerm) -> float:
        if term.effect in effects:
            return _USUAL
        if not is_seasonal:
            return _COMMON if term.key == "weekdays" and is_monthly else _RARE
        if term.key == "weekdays":
            return _USUAL
        return _COMMON if term.effect in (WORKING_DAYS, _EASTER) else _RARE

    def strongest(is_allowed: Callable[[CalendarTerm], bool]) -> tuple[int, float]:
        statistics = selection.statistics() * [is_allowed(term) for term in candidates]
        leads = statistics / [bar(term) for term in candidates]
        leads[[not is_allowed(term) for term in candidates]] = -1
        place = int(leads.argmax())
        # The two Easters often coincide, so the Western one can stand in for the true one.
        orthodox = statistics * [term.effect == _ORTHODOX_EASTER for term in candidates]
        if candidates[place].effect == _EASTER and orthodox.max() > statistics[place] + _CLEAR_LEAD:
            place = int(orthodox.argmax())
        return place, float(leads.max())

    def added(place: int) -> int:
        selection.add(place)
        effects.add(candidates[place].effect)
        return place

    if any(term.effect == PUBLIC_HOLIDAYS for term in candidates):
        yield added(strongest(lambda term: term.key == "weekdays")[0])
        yield added(strongest(lambda term: term.effect == PUBLIC_HOLIDAYS)[0])
    for _ in range(min(_MOST_TERMS, len(series) // _VALUES_PER_TERM)):
        place, lead = strongest(lambda _: True)
        if lead < 1:
            break
        yield added(place)
    if is_wanted and WORKING_DAYS not in effects:
        yield added(strongest(lambda term: term.key == "weekdays")[0])
    if is_wanted and not effects & {_EASTER, _ORTHODOX_EASTER}:
        yield added(strongest(lambda term: term.effect == _EASTER)[0])
