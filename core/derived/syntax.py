"""The language of formulas: text to a tree, with every error at its place.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom ["^" signed]
atom    = number | name | "[" any name "]" | "(" sum ")" | function "(" arguments ")"
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from core.data.conversion import AGGREGATES, LOWER_FREQUENCIES
from core.errors import InputError
from core.text import listed

MOST_PARTS, DEEPEST = 400, 30
_LONGEST_LAG = 100_000

# How each is written, which also says what it takes.
FUNCTIONS = {
    **{name: f"{name}(x)" for name in ("log", "exp", "abs", "sqrt", "diff", "raw")},
    "lag": "lag(x, 1)",
    "after": "after(2020-02)",
    "during": "during(2020-03, 2020-06)",
    **{frequency.value: f"{frequency}(x, mean)" for frequency in LOWER_FREQUENCIES},
}
_PERIODS_TAKEN = {"after": 1, "during": 2}

BARE_NAME = re.compile(r"[^\W\d][\w.]*")
BRACKETED_NAME = re.compile(r"\[((?:[^\]]|\]\])*+)\]")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_WORDS, _SPACE = re.compile(r"[^,()]*"), re.compile(r"\s*")
_SYNONYMS = {"ln": "log", "d": "diff"}
_LAG_AS_IN_EVIEWS = re.compile(r"\(\s*-\s*([0-9]{1,6})\s*\)")
# As they come from a word processor.
_SIGNS = {"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/"}


class Place(NamedTuple):
    """A stretch of a formula's text."""

    start: int
    stop: int


class Rewrite(NamedTuple):
    """A remedy, which puts other text in a place."""

    label: str
    place: Place
    text: str

    def of(self, formula: str) -> str:
        return formula[: self.place.start] + self.text + formula[self.place.stop :]


class FormulaError(InputError):
    def __init__(self, message: str, place: Place, rewrite: Rewrite | None = None) -> None:
        super().__init__(message)
        self.place, self.rewrite = place, rewrite


@dataclass(frozen=True)
class Node:
    place: Place


@dataclass(frozen=True)
class Number(Node):
    value: float


@dataclass(frozen=True)
class Name(Node):
    text: str


@dataclass(frozen=True)
class Operation(Node):
    """An operator or a function. Its `settings` are lags, periods or an aggregate."""

    name: str
    operands: tuple[Node, ...]
    settings: tuple[str, ...] = ()


def parse(formula: str) -> Node:
    """It raises `FormulaError`."""
    return _Parser(formula).whole()


def names_in(node: Node) -> Iterator[Name]:
    """From left to right."""
    if isinstance(node, Name):
        yield node
    elif isinstance(node, Operation):
        for operand in node.operands:
            yield from names_in(operand)


def raw_names_in(node: Node) -> Iterator[Name]:
    """Those inside raw(…), which stand for the values just as they were read."""
    if isinstance(node, Operation) and node.name == "raw":
        yield from names_in(node)
    elif isinstance(node, Operation):
        for operand in node.operands:
            yield from raw_names_in(operand)


def has_a_lag(node: Node) -> bool:
    if not isinstance(node, Operation):
        return False
    return node.name in ("lag", "diff") or any(map(has_a_lag, node.operands))


def spelt(name: str) -> str:
    """As a formula must have it."""
    return name if BARE_NAME.fullmatch(name) else f"[{name.replace(']', ']]')}]"


def with_names(formula: str, names: Sequence[str]) -> str:
    """With these in place of its own, from left to right."""
    for old, new in reversed(list(zip(names_in(parse(formula)), names, strict=True))):
        if old.text != new:
            formula = Rewrite("", old.place, spelt(new)).of(formula)
    return formula


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0
        self._parts = self._depth = 0

    def whole(self) -> Node:
        node = self._sum()
        if self._next == ")":
            raise self._error("This bracket closes nothing; remove it, or open one before it.")
        if self._next:
            raise self._stray()
        return node

    @property
    def _next(self) -> str:
        """The next character that is no space; empty at the end."""
        self._match(_SPACE)
        character = self._text[self._at : self._at + 1]
        return _SIGNS.get(character, character)

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._text, self._at):
            self._at = match.end()
        return match

    def _take(self, characters: str) -> str:
        character = self._next
        if not character or character not in characters:
            return ""
        self._count()
        self._at += 1
        return character

    def _count(self) -> None:
        self._parts += 1
        if self._parts > MOST_PARTS:
            raise self._error(
                f"The formula has more than {MOST_PARTS} parts; make some into a series first."
            )

    def _error(self, message: str, start: int | None = None) -> FormulaError:
        """From `start` to here, or else at the next character."""
        here = Place(self._at, min(self._at + 1, len(self._text)))
        return FormulaError(message, here if start is None else Place(start, self._at))

    def _stray(self) -> FormulaError:
        """Where an operator or the end was due."""
        if self._next == ",":
            return self._error("This comma separates nothing; write decimals with a point, as 1.5.")
        return self._error(
            "An operator such as * or + is missing here; "
            "put a name with spaces or signs in square brackets, as [Adj Close]."
        )

    def _sum(self) -> Node:
        return self._chain("+-", lambda: self._chain("*/", self._signed))

    def _chain(self, operators: str, operand: Callable[[], Node]) -> Node:
        node = operand()
        while operator := self._take(operators):
            right = operand()
            node = Operation(Place(node.place.start, self._end), operator, (node, right))
        return node

    @property
    def _end(self) -> int:
        """Of what has been read, without the spaces after it."""
        return len(self._text[: self._at].rstrip())

    def _signed(self) -> Node:
        self._depth += 1
        if self._depth > DEEPEST:
            raise self._error(
                f"The formula is nested more than {DEEPEST} deep; make a part into a series first."
            )
        self._match(_SPACE)
        start = self._at
        if sign := self._take("+-"):
            operands: tuple[Node, ...] = (Number(Place(start, start), 0), self._signed())
            node: Node = Operation(Place(start, self._end), sign, operands)
        else:
            node = self._atom()
            if self._take("^"):
                operands = (node, self._signed())
                node = Operation(Place(start, self._end), "^", operands)
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        start = self._at
        if self._take("("):
            inner = self._sum()
            self._close(start)
            return Operation(Place(start, self._at), "()", (inner,))
        self._count()
        if number := self._match(_NUMBER):
            if not math.isfinite(value := float(number[0])):
                raise self._error("This number is too large; use a smaller one.", start)
            return Number(Place(*number.span()), value)
        if name := self._match(BRACKETED_NAME):
            return Name(Place(*name.span()), name[1].replace("]]", "]"))
        if name := self._match(BARE_NAME):
            is_call = self._next == "("
            return self._call(name) if is_call else Name(Place(*name.span()), name[0])
        raise self._error(self._what_is_missing())

    def _what_is_missing(self) -> str:
        if self._next == "[":
            return (
                "This square bracket is never closed; end the name with ], and double any ] in it."
            )
        if self._next == "*" and self._text[: self._at].endswith("*"):
            return "A power is written with ^, as x^2."
        if not self._text.strip():
            return "The formula is empty; write one, such as 100 * a / b."
        return "A series or a number is missing here; write one."

    def _close(self, opened: int) -> None:
        if not self._next:
            message = "This bracket is never closed; add a ) where it ends."
            raise FormulaError(message, Place(opened, opened + 1))
        if not self._take(")"):
            raise self._stray()

    def _call(self, called: re.Match[str]) -> Node:
        name, opened = called[0].casefold(), self._at
        if name not in FUNCTIONS:
            raise self._unknown_function(called)
        self._take("(")
        operands = () if name in _PERIODS_TAKEN else (self._sum(),)
        settings = [] if operands else [self._words()]
        while self._take(","):
            settings.append(self._words())
        self._close(opened)
        if not _suit(name, settings):
            wanted = f"write it like {FUNCTIONS[name]}"
            if name in LOWER_FREQUENCIES:
                wanted += f", with {listed(AGGREGATES, 'or')}"
            raise self._error(f"{name} cannot take this; {wanted}.", called.start())
        return Operation(Place(called.start(), self._at), name, operands, tuple(settings))

    def _unknown_function(self, called: re.Match[str]) -> FormulaError:
        """With a rewrite where it is another program's way to say something."""
        place, cause = Place(*called.span()), f"There is no function “{called[0][:40]}”"
        meant = _SYNONYMS.get(called[0].casefold())
        if lag := self._match(_LAG_AS_IN_EVIEWS):
            place, meant = Place(place.start, self._at), f"lag({called[0]}, {lag[1]})"
        if meant:
            return FormulaError(
                f"{cause}; write {meant}.", place, Rewrite(f"Use {meant}", place, meant)
            )
        return FormulaError(f"{cause}; use {listed(FUNCTIONS, 'or')}.", place)

    def _words(self) -> str:
        words = self._match(_WORDS)
        assert words
        return words[0].strip().strip("\"'").casefold()


def _suit(function: str, settings: Sequence[str]) -> bool:
    if function in _PERIODS_TAKEN:
        return len(settings) == _PERIODS_TAKEN[function] and all(settings)
    if len(settings) != 1:
        return not settings
    if function in ("lag", "diff"):
        is_whole = re.fullmatch(r"[0-9]{1,6}", settings[0])
        return bool(is_whole) and int(settings[0]) <= _LONGEST_LAG
    return function in LOWER_FREQUENCIES and settings[0] in AGGREGATES
