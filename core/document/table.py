"""A table described once, for the window, the terminal and every export format."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Cell:
    """`text` is always plain. `value` is the number behind it, for sorting and spreadsheets."""

    text: str
    value: float | None = None
    # A rejection, or whatever else the table's notes say that a star means.
    starred: bool = False
    # As rich text, so never made from a user's text.
    tooltip: str = ""

    @classmethod
    def number(cls, value: float, spec: str = ".4g") -> Cell:
        return cls(format(value, spec), value)

    @property
    def shown(self) -> str:
        return f"{self.text} *" if self.starred else self.text


# A number that is on its way.
PENDING = Cell("…")


@dataclass(frozen=True)
class Row:
    cells: tuple[Cell, ...]
    # A heading has one cell, which spans the table and names the rows below it.
    heading: bool = False
    # What the row stands for, such as a test's id. It is never shown.
    key: str = ""

    @classmethod
    def of(cls, *cells: Cell | str, heading: bool = False, key: str = "") -> Row:
        return cls(tuple(Cell(c) if isinstance(c, str) else c for c in cells), heading, key)


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    # The same in fewer columns, where these would not fit a page or a terminal.
    narrow: Table | None = None

    @property
    def for_a_page(self) -> Table:
        return self.narrow or self

    def is_numeric(self, column: int) -> bool:
        return any(not row.heading and row.cells[column].value is not None for row in self.rows)
