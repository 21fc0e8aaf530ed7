"""A table described once, for the window, the terminal and every export format."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Cell:
    """`text` is always plain. `value` is the number behind it, for sorting and spreadsheets."""

    text: str
    value: float | None = None
    # A rejection, or whatever else the table's notes say that its stars mean.
    stars: int = 0
    # As rich text, so never made from a user's text.
    tooltip: str = ""
    # In grey, as a statistic is beside its p-value.
    is_quiet: bool = False
    # The number that decides.
    is_marked: bool = False

    @classmethod
    def number(cls, value: float, spec: str = ".4g") -> Cell:
        return cls(format(value, spec), value)

    @property
    def quiet(self) -> Cell:
        return replace(self, is_quiet=True)

    @property
    def shown(self) -> str:
        return f"{self.text} {'*' * self.stars}" if self.stars else self.text


# A number that is on its way.
PENDING = Cell("…")


@dataclass(frozen=True)
class Row:
    cells: tuple[Cell, ...]
    # A heading has one cell, which spans the table and names the rows below it.
    heading: bool = False
    # What the row stands for, such as a test's id. It is never shown.
    key: str = ""
    # The window shows it, and all but the first of the table's notes, only on request.
    is_folded: bool = False

    @classmethod
    def of(
        cls, *cells: Cell | str, heading: bool = False, key: str = "", is_folded: bool = False
    ) -> Row:
        made = tuple(Cell(cell) if isinstance(cell, str) else cell for cell in cells)
        return cls(made, heading, key, is_folded)


@dataclass(frozen=True)
class Table:
    """Spreadsheets get it whole. A column without a heading stays with the one after it."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    # The same for a reader: in the window, a report or a terminal.
    page_form: Table | None = None
    # Each row's key is the id of a series. The window sorts them, and opens any.
    lists_series: bool = False

    @property
    def for_a_page(self) -> Table:
        return self.page_form or self

    def headed_on_a_page(self, *columns: str) -> Table:
        """Programs read a spreadsheet's headings, so only a page's may be reworded."""
        return replace(self, page_form=replace(self, columns=columns))

    def is_numeric(self, column: int) -> bool:
        cells = (row.cells[column] for row in self.rows if not row.heading)
        return any(cell.value is not None or cell.text == PENDING.text for cell in cells)
