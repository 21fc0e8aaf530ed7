"""A page of the window: an answer, cards of blocks, and details. Reports print the same pages."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from core.document.figure import GREY
from core.document.report import Block, Text
from core.findings import Fix
from core.jobs import Job


class Step(StrEnum):
    """Of a study."""

    DATA = "data"
    TESTS = "tests"
    MODEL = "model"
    FORECAST = "forecast"

    @property
    def label(self) -> str:
        return self.value.capitalize()


class Reply(NamedTuple):
    question: str
    words: str
    # Grey, unless something was found.
    colour: int = GREY
    # The key of the detail that gives the reasons.
    reasons: str = ""


class Notice(NamedTuple):
    """A warning. Its advice and its fixes are for the user, and not for a report's reader."""

    kind: str
    words: str
    advice: str = ""
    fixes: tuple[tuple[str, Fix], ...] = ()


class Treatment(NamedTuple):
    """Something that the program does to a series by itself, unless it is switched off."""

    words: str
    is_on: bool
    # The label and the change of settings that reverse it.
    switch: tuple[str, Fix] | None


@dataclass(frozen=True)
class Answer:
    """What a page comes to. It stands first, and large."""

    # What it is about, in one line.
    subject: str
    headline: str
    replies: tuple[Reply, ...] = ()
    remark: str = ""
    notices: tuple[Notice, ...] = ()
    # That of the headline's finding, which the manual explains.
    kind: str = ""
    # The same as the paragraphs of a paper.
    prose: tuple[str, ...] = ()
    treatments: tuple[Treatment, ...] = ()
    # The treatments in one line. None where they are listed.
    preparation: str | None = None


@dataclass(frozen=True, eq=False)
class Detail:
    """A folded card. Its blocks are worked out only once it is opened."""

    key: str
    title: str
    blocks: Callable[[Job], Sequence[Block]]
    # All that they depend on.
    basis: Hashable


@dataclass(frozen=True, eq=False)
class Page:
    answer: Answer
    cards: tuple[tuple[Block, ...], ...] = ()
    details: tuple[Detail, ...] = ()
    # False while its numbers are still coming in.
    is_finished: bool = True
    # The first card that shows its titles. The answer says what those before it are.
    first_titled: int = 2

    def printed(self) -> Iterator[Block]:
        """As a section of a report, without the details."""
        yield from map(Text, self.answer.prose)
        if self.answer.notices:
            yield Text(" ".join(notice.words for notice in self.answer.notices))
        for card in self.cards:
            yield from card
