"""What goes into the reader and what comes out. Plain data, so that a project can store it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from core.data.series import Series
from core.errors import InputError
from core.options import Choices, Kind, OneOf, Whole, option, require

# The names of data that came from no file.
PASTED, SIMULATED = "Pasted cells", "Simulated path"

DATE_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
DECIMAL_MARKS = {".": "point", ",": "comma"}
DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space"}
LAYOUTS = {
    "down": "time down the rows",
    "across": "time across the columns",
    "grid": "a row for each year",
    "long": "series one below another",
}


@dataclass(frozen=True)
class Source:
    """The bytes of a file, or of pasted cells as UTF-8 text."""

    name: str
    content: bytes = field(repr=False)
    path: str | None = None


class _MissingCode(Kind):
    metavar, needs_telling = "X", True
    wanted = "a number, such as -999, a dash, or none"

    def read(self, value: Any) -> str:
        require(re.fullmatch(r"none|-|-?[0-9]+(\.[0-9]+)?", str(value)))
        return str(value)


def _detected(kind: Kind, label: str, help: str) -> Any:
    return option(None, kind, label, help, group="reading the file", blank="Detect")


@dataclass(frozen=True)
class ReadOptions(Choices):
    """The user's corrections; None leaves a choice to the reader.

    Rows and columns count from 1, as in a spreadsheet.
    """

    sheet: str | None = _detected(Kind(), "&Sheet", "The worksheet, or the file in an archive")
    encoding: str | None = _detected(
        Kind(), "&Encoding", "How the file stores letters, such as utf-8 or cp1252"
    )
    delimiter: str | None = _detected(
        OneOf(DELIMITERS, by_label=True), "De&limiter", "What separates the columns"
    )
    decimal: str | None = _detected(
        OneOf(DECIMAL_MARKS, by_label=True),
        "&Decimal mark",
        "Whether 1,234 or 1.234 is a little over one",
    )
    date_order: str | None = _detected(
        OneOf(DATE_ORDERS), "Date &order", "Whether 01/02/2024 is in January or February"
    )
    layout: str | None = _detected(
        OneOf(LAYOUTS),
        "La&yout",
        "Time down the rows, across, in a grid of years, or in a long table",
    )
    header_row: int | None = _detected(
        Whole(0), "&Header row", "The row of names, or of dates if time runs across; 0 for none"
    )
    first_row: int | None = _detected(Whole(0), "&First row", "The first row of data")
    last_row: int | None = _detected(Whole(0), "L&ast row", "The last row of data")
    date_column: int | None = _detected(Whole(0), "Date &column", "The column of dates; 0 for none")
    missing_code: str | None = _detected(
        _MissingCode(), "&Missing code", "The number or dash that stands for a missing value"
    )
    fiscal_year: str | None = _detected(
        OneOf({"start": "named by its start", "end": "named by its end"}),
        "F&iscal year",
        "Whether a year that runs from April 2012 is called 2012 or 2013",
    )


@dataclass(frozen=True)
class Additions:
    """What a command needs, beside the file and its options, to make all of a dataset's series."""

    flags: tuple[str, ...] = ()
    files: tuple[Source, ...] = ()
    # No flags can make them.
    needs_the_project: bool = False


@dataclass(frozen=True, eq=False)
class Dataset:
    """The series of one table, and any derived ones that are kept with it.

    There is at least one, none is empty, and their names differ.
    """

    source: Source
    options: ReadOptions
    series: tuple[Series, ...]
    summary: str
    notes: tuple[str, ...]
    sheets: tuple[str, ...] = ()
    additions: Additions = Additions()

    @property
    def as_read(self) -> tuple[Series, ...]:
        return tuple(series for series in self.series if not series.derivation)

    @property
    def has_a_file(self) -> bool:
        return self.source.name not in (PASTED, SIMULATED)

    @property
    def needs_no_flags(self) -> bool:
        """Whether the name of its file is all that a command needs to read it."""
        return self.has_a_file and self.options == ReadOptions()

    @cached_property
    def by_id(self) -> dict[str, Series]:
        return {series.id: series for series in self.series}

    def matches(self, name: str) -> list[Series]:
        """Those with exactly this name, or else with it as a part of theirs."""
        wanted = name.casefold()
        parts = [series for series in self.series if wanted in series.name.casefold()]
        return (
            [series for series in parts if series.name == name]
            or [series for series in parts if series.name.casefold() == wanted]
            or [series for series in self.series if series.heading.casefold() == wanted != ""]
            or [series for series in parts if name in series.name]
            or parts
            or [series for series in self.series if series.alias.casefold() == wanted]
            or [series for series in self.series if wanted in series.heading.casefold()]
        )

    def find(self, name: str) -> Series:
        """The only one that `matches`."""
        matches = self.matches(name)
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise InputError(
                f"“{name}” is part of {len(matches):,} series' names; "
                f"choose one of {quoted_names([series.name for series in matches])}."
            )
        raise InputError(
            f"{self.source.name} has no series called “{name}”; "
            f"choose one of {quoted_names([series.name for series in self.series])}."
        )


class AmbiguousInput(InputError):
    """The file can be read in several ways. The message names the flag that settles it.

    The window asks `question` instead, with a button for each of the `choices`.
    """

    def __init__(
        self, message: str, question: str, choices: tuple[tuple[str, ReadOptions], ...]
    ) -> None:
        super().__init__(message)
        self.question = question
        self.choices = choices


def quoted_names(names: Sequence[str], most: int = 12) -> str:
    """Quoted names for a sentence, cut short where there are many."""
    shown = ", ".join(f"“{name}”" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
