"""The formulas that are wanted most often, each written from a few choices."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from core.data.returns import kind_of_returns
from core.data.series import Series
from core.derived.syntax import spelt


class ReadyMade(NamedTuple):
    """`formula` and `name` have a field for each thing that is asked."""

    label: str
    formula: str
    name: str
    # By each field, its label. a and b are series.
    asks: dict[str, str]
    # What the name of b is likely to have in it.
    hint: str = ""

    def guess(self, names: Sequence[str], in_view: str) -> dict[str, str]:
        """The series to start with: that in view, and another."""
        if "b" not in self.asks:
            return {"a": in_view}
        names = [in_view, *(name for name in names if name != in_view)]
        hinted = [name for name in names if self.hint and re.search(self.hint, name, re.IGNORECASE)]
        second = next(
            iter([name for name in hinted if name != in_view] or hinted or names[1:]), in_view
        )
        return {"a": next((name for name in names if name != second), in_view), "b": second}

    def written(self, answers: dict[str, str]) -> tuple[str, str]:
        """The name and the formula."""
        series = {key: spelt(answers[key]) for key in SERIES_FIELDS if key in self.asks}
        return self.name.format(**answers), self.formula.format(**answers | series)


SERIES_FIELDS = ("a", "b")
# By what turns them into fractions.
RETURN_UNITS = {"": "fractions, like 0.015", " / 100": "per cent, like 1.5"}
_EVENT = ReadyMade(
    "Event dummy",
    "during({first}, {last})",
    "Dummy {first} to {last}",
    {"first": "1 from", "last": "To"},
)
READY_MADE = (
    ReadyMade("Ratio", "{a} / {b}", "{a} / {b}", {"a": "Divide", "b": "By"}),
    ReadyMade("Difference or spread", "{a} - {b}", "{a} − {b}", {"a": "From", "b": "Subtract"}),
    ReadyMade(
        "Real value (deflated)",
        "100 * {a} / {b}",
        "Real {a}",
        {"a": "Nominal", "b": "Price index"},
        "cpi|deflator|price index|hicp",
    ),
    ReadyMade(
        "Log returns, from simple ones",
        "100 * log(1 + {a}{unit})",
        "{a}, log returns",
        {"a": "Simple returns", "unit": "Given in"},
    ),
    ReadyMade(
        "Lower frequency",
        "{frequency}({a}, {aggregate})",
        "{a}, {frequency}",
        {"a": "Series", "frequency": "Make it", "aggregate": "By its"},
    ),
    _EVENT,
)
FOR_REGRESSORS = (
    _EVENT,
    ReadyMade("A series", "{b}", "{b}", {"b": "Series"}),
    ReadyMade("A series, one period earlier", "lag({b}, 1)", "{b}", {"b": "Series"}),
    ReadyMade("The log change of a series, in %", "100 * diff(log({b}))", "{b}", {"b": "Series"}),
)


def likely_unit(returns: Series) -> str:
    fractions, per_cent = RETURN_UNITS
    return fractions if kind_of_returns(returns).whole == 1 else per_cent
