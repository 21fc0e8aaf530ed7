"""The works that some blocks cite."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Iterator
from functools import cache

from core.about import CITATION, PAPER
from core.document.figure import Figure
from core.document.report import Block, Text
from core.document.table import Table
from resources import ROOT


@cache
def works() -> dict[str, str]:
    """By the words that cite them."""
    return tomllib.loads((ROOT / "references.toml").read_text("utf-8")) | {PAPER: CITATION}


def references(blocks: Iterable[Block]) -> list[str]:
    """In alphabetical order."""
    text = "\n".join(words for block in blocks for words in _prose(block))
    cited_works = []
    # The longest first, since “Engle and Bollerslev (1986)” does not cite “Bollerslev (1986)”.
    for cited in sorted(works(), key=len, reverse=True):
        if cited in text:
            cited_works.append(works()[cited])
            text = text.replace(cited, "")
    return sorted(cited_works)


def _prose(block: Block) -> Iterator[str]:
    if isinstance(block, Text):
        yield block.words
    elif isinstance(block, Table):
        yield from block.for_a_page.notes
    elif isinstance(block, Figure):
        yield block.caption
