"""Small helpers for any text that a user reads."""

import re
from collections.abc import Iterable

NO_BREAK_SPACE = "\u00a0"


def listed(items: Iterable[str], last_word: str = "and") -> str:
    """“a”, “a and b”, “a, b and c”."""
    *others, last = items
    return f"{', '.join(others)} {last_word} {last}" if others else last


def printable(text: str) -> str:
    """Without the control codes that a file's name may hold, and XML or a terminal may not."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def unbroken(text: str) -> str:
    """For a paragraph, in which “m = 5” and “p < 0.001” must stay on one line."""
    return re.sub(" ([=<≤]) ", rf"{NO_BREAK_SPACE}\1{NO_BREAK_SPACE}", printable(text))


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves ARCH as it is."""
    return text[:1].upper() + text[1:]


def subscript(number: int) -> str:
    return str(number).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
