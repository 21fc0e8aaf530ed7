"""What a report is made of. All its text is plain."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from core.document.figure import Figure
from core.document.table import Table


class Style(StrEnum):
    # In a report on several things, the title of each.
    PART = "part"
    HEADING = "heading"
    # The conclusion, in bold.
    LEAD = "lead"
    BODY = "body"
    BULLET = "bullet"
    CODE = "code"


@dataclass(frozen=True)
class Text:
    words: str
    style: Style = Style.BODY


def heading(words: str) -> Text:
    return Text(words, Style.HEADING)


Block = Text | Table | Figure


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    subtitle: str
    blocks: tuple[Block, ...]

    @property
    def figures(self) -> list[Figure]:
        return [block for block in self.blocks if isinstance(block, Figure)]

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]

    @property
    def is_wide(self) -> bool:
        """Whether it needs its pages sideways."""
        return any(len(table.columns) > 9 for table in self.tables)

    def caption(self, block: Table | Figure) -> str:
        kind, among = (
            ("Table", self.tables) if isinstance(block, Table) else ("Figure", self.figures)
        )
        number = next(number for number, other in enumerate(among, 1) if other is block)
        return f"{kind} {number}. {block.title}"
