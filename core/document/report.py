"""What a report is made of. All its text is plain."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

from core.document.equation import Equation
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
    # Its lines are kept as they are.
    CODE = "code"
    # Small, like those under a table.
    NOTE = "note"
    REFERENCE = "reference"


@dataclass(frozen=True)
class Text:
    words: str
    style: Style = Style.BODY


def heading(words: str) -> Text:
    return Text(words, Style.HEADING)


Block = Text | Equation | Table | Figure


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    subtitle: str
    blocks: tuple[Block, ...]
    author: str = ""

    @property
    def figures(self) -> list[Figure]:
        return [block for block in self.blocks if isinstance(block, Figure)]

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]

    @property
    def contents(self) -> list[Text]:
        """The titles of its parts. A report on one thing is short, and has none."""
        texts = (block for block in self.blocks if isinstance(block, Text))
        return [text for text in texts if text.style is Style.PART]

    def introduces_a_command(self, text: Text) -> bool:
        """Then no page may end with it."""
        following = (after for block, after in pairwise(self.blocks) if block is text)
        return text.style is Style.BODY and any(
            isinstance(after, Text) and after.style is Style.CODE for after in following
        )

    def caption(self, block: Table | Figure) -> str:
        kind, among = (
            ("Table", self.tables) if isinstance(block, Table) else ("Figure", self.figures)
        )
        number = next(number for number, other in enumerate(among, 1) if other is block)
        title = block.for_a_page.title if isinstance(block, Table) else block.title
        return f"{kind} {number}. {title}"
