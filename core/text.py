"""Small helpers for any text that a user reads."""

from collections.abc import Iterable


def listed(items: Iterable[str], last_word: str = "and") -> str:
    """“a”, “a and b”, “a, b and c”."""
    *others, last = items
    return f"{', '.join(others)} {last_word} {last}" if others else last


def printable(text: str) -> str:
    """Without the control codes that a file's name may hold, and XML or a terminal may not."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
