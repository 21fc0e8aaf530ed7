"""What goes into the reader and what comes out. Plain data, so that a project can store it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from core.data.series import Series
from core.errors import InputError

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


@dataclass(frozen=True)
class ReadOptions:
    """The user's corrections; None leaves a choice to the reader.

    Rows and columns count from 1, as in a spreadsheet.
    """

    # A worksheet, or a file in an archive.
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    layout: str | None = None
    # 0 says that there is no header.
    header_row: int | None = None
    first_row: int | None = None
    last_row: int | None = None
    # 0 says that there are no dates.
    date_column: int | None = None
    # A number that stands for a missing value, such as -999; "none" says that no number does.
    missing_code: str | None = None

    def __post_init__(self) -> None:
        places = (self.header_row, self.first_row, self.last_row, self.date_column)
        if any(place is not None and place < 0 for place in places):
            raise InputError("Rows and columns are counted from 1; give a positive number.")
        if self.missing_code not in (None, "none") and not re.fullmatch(
            r"-?[0-9]+(\.[0-9]+)?", self.missing_code or ""
        ):
            raise InputError(
                "Give the code for a missing value as a number, such as -999, or none."
            )
        for value, known in (
            (self.delimiter, DELIMITERS),
            (self.decimal, DECIMAL_MARKS),
            (self.date_order, DATE_ORDERS),
            (self.layout, LAYOUTS),
        ):
            if value is not None and value not in known:
                raise InputError(
                    f"“{value}” is not an option; choose from {quoted_names(list(known))}."
                )


@dataclass(frozen=True, eq=False)
class Dataset:
    """The series of one table. There is at least one, none is empty, and their names differ."""

    source: Source
    options: ReadOptions
    series: tuple[Series, ...]
    summary: str
    notes: tuple[str, ...]
    sheets: tuple[str, ...] = ()

    def find(self, name: str) -> Series:
        """The series with exactly this name, or else the only one with it as a part of its name."""
        wanted = name.casefold()
        parts = [series for series in self.series if wanted in series.name.casefold()]
        matches = (
            [series for series in parts if series.name == name]
            or [series for series in parts if series.name.casefold() == wanted]
            or [series for series in parts if name in series.name]
            or parts
        )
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
