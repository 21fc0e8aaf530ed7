"""Names in Arabic, Hebrew and their kin, within text that runs from left to right."""

import re

_MARK = "\u200e"
# The blocks of Unicode whose scripts run from right to left.
_LETTER = "[\u0590-\u08ff\ufb1d-\ufdcf\ufdf0-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
_WORDS = rf"{_LETTER}(?:[ 0-9_/-]*+{_LETTER})*+"
# With any units in brackets. The group lets `split` return the phrases too.
_PHRASE = re.compile(rf"({_WORDS}(?: ?\({_WORDS}\))?)")


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and bool(_PHRASE.search(text))


def by_direction(text: str) -> list[tuple[str, bool]]:
    """Its pieces, each with whether it runs from right to left."""
    return [(piece, place % 2 == 1) for place, piece in enumerate(_PHRASE.split(text)) if piece]


def left_to_right(text: str) -> str:
    """For display only, since it adds invisible marks.

    Without them, a name that comes first turns the whole line round, and any name takes the
    numbers after it to its other side.
    """
    if not has_right_to_left(text):
        return text
    return _MARK + _PHRASE.sub(rf"\1{_MARK}", text.replace(_MARK, ""))
