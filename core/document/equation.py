"""An equation, written as plain text and read into the pieces that are typeset.

In the notation, σ²(t−1) is σ with a power and a subscript, and [after 1984Q1] is an indicator.
Any other power stands as ^{1.5}, and x₁(t) has the subscript 1,t.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple


class Face(Enum):
    VARIABLE = auto()
    NUMBER = auto()
    # A sign with space on both sides, such as = or +.
    OPERATOR = auto()
    # Upright: a function, a bracket, a date or a word.
    TEXT = auto()


class Atom(NamedTuple):
    text: str
    face: Face
    subscript: tuple[Atom, ...] = ()
    power: str = ""


Atoms = tuple[Atom, ...]

_TOKEN = re.compile(
    r"""
    (?:\[(?P<condition>[^\]]*)\]
    | (?P<function>log\ |sin|cos)
    | (?P<number>\d[\d,]*(?<!,)(?:\.\d+)?)(?:e(?P<exponent>[-+]\d+))?
    | (?P<letter>[^\W\d²₀-₉])(?P<index>[₀-₉]*)(?P<square>²)?(?:\((?P<time>t[^)]*)\))?
    | \ (?P<operator>[=+−<~])\ (?=.)
    | (?P<other>.)
    )(?:\^\{(?P<power>[^}]*)\})?
    """,
    re.VERBOSE,
)
# In characters: a longer line would not fit a page.
_LONGEST_LINE = 72


def _atoms(notation: str) -> Iterator[Atom]:
    for token in _TOKEN.finditer(notation):
        if (condition := token["condition"]) is not None:
            yield from (Atom("I", Face.VARIABLE), Atom("(", Face.TEXT))
            yield from _atoms(condition) if "<" in condition else [Atom(condition, Face.TEXT)]
            yield Atom(")", Face.TEXT)
        elif token["number"]:
            yield Atom(token["number"], Face.NUMBER)
            if token["exponent"]:
                power = str(int(token["exponent"])).replace("-", "−")
                yield from (Atom("×", Face.TEXT), Atom("10", Face.NUMBER, power=power))
        elif token["letter"]:
            indices = filter(None, (unicodedata.normalize("NFKC", token["index"]), token["time"]))
            subscript = tuple(_atoms(",".join(indices)))
            power = token["power"] or ("2" if token["square"] else "")
            yield Atom(token["letter"], Face.VARIABLE, subscript, power)
        elif token["operator"]:
            yield Atom(token["operator"].replace("~", "∼"), Face.OPERATOR)
        else:
            yield Atom(token["function"] or token["other"], Face.TEXT, power=token["power"] or "")


@dataclass(frozen=True)
class Equation:
    """It never holds a user's text."""

    notation: str

    @property
    def plain(self) -> str:
        """For a terminal, or a screen reader."""
        return self.notation.translate({ord("["): "I(", ord("]"): ")", ord("{"): "", ord("}"): ""})

    @property
    def terms(self) -> list[Atoms]:
        """A line may break between them: before a + or a −, outside any brackets."""
        terms: list[list[Atom]] = [[]]
        depth = 0
        for atom in _atoms(self.notation):
            depth += {"(": 1, ")": -1}.get(atom.text, 0)
            if atom.face is Face.OPERATOR and atom.text in "+−" and not depth:
                terms.append([])
            terms[-1].append(atom)
        return list(map(tuple, terms))

    @property
    def lines(self) -> list[Atoms]:
        """For a format that cannot measure its own text."""
        lines: list[Atoms] = [()]
        for term in self.terms:
            if sum(len(atom.text) for atom in (*lines[-1], *term)) > _LONGEST_LINE:
                lines.append(())
            lines[-1] += term
        return lines
