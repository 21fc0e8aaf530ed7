"""Bytes as text."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass

from core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# For each East Asian code page, the first bytes of its punctuation and its everyday characters.
_EVERYDAY = {
    "cp932": {*range(0x81, 0x99)},
    "cp949": {0xA1, 0xA3, *range(0xB0, 0xC9)},
    "gb18030": {0xA1, 0xA3, *range(0xB0, 0xD8)},
    "cp950": {*range(0xA1, 0xC7)},
    "euc_jp": {0xA1, 0xA3, 0xA4, 0xA5, *range(0xB0, 0xD0)},
}
_TELLING = re.compile("日付|日期|[年时時][月间間份点度]|[0-9][年년]|날짜|일자|시점|[Дд]ата")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\x1a]")


@dataclass(frozen=True)
class Decoded:
    """Text whose lines all end in \\n."""

    text: str
    encoding: str
    notes: tuple[str, ...]


def decode(content: bytes, given: str | None) -> Decoded:
    encoding = given or _marked(content)
    notes: tuple[str, ...] = ()
    if encoding is None:
        _require_text(content[:4_000].rstrip(b"\0").decode("latin-1"))
        encoding = _unmarked(content)
        if encoding != "utf-8":
            notes = (
                f"The text was taken to be {encoding}; if names look wrong, set the encoding.",
            )
    try:
        # Windows lets five unassigned bytes of its Western code page pass.
        text = content.decode(encoding, "replace" if encoding == "cp1252" else "strict")
    except LookupError:
        raise InputError(
            f"There is no encoding called “{encoding}”; try utf-8 or cp1252."
        ) from None
    except ValueError:
        raise InputError(
            f"The file is not valid {encoding} text, or is cut short; save it again as UTF-8, or "
            "set another encoding."
        ) from None
    text = text.rstrip("\0")
    # The search holds the interpreter, so a long file of plain ASCII is spared it.
    text = text.replace("\x1a", "") if text.isascii() else _INVISIBLE.sub("", text)
    _require_text(text)
    for ending in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(ending, "\n")
    return Decoded(text, encoding, notes)


def _require_text(text: str) -> None:
    if "\0" in text or len(_CONTROL.findall(text[:4_000])) > 4 or text.startswith("%PDF"):
        raise InputError(
            "The file is neither text nor a spreadsheet, EViews, Stata, SPSS or gretl file; "
            "export the data as CSV or xlsx."
        )


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4_000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.02 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _unmarked(content: bytes) -> str:
    """A table has too few words for statistics alone, so the structure of the bytes comes first."""
    if _decodes(content, "utf-8"):
        return "utf-8"
    lines = [line for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(line[:2_000] for line in lines[:200])
    asian = [name for name in _EVERYDAY if _decodes(content, name) and _is_everyday(sample, name)]
    for name in (*asian, "cp1251"):
        if _TELLING.search(sample.decode(name, "ignore")):
            return name
    # Accents and currency signs stand alone or in pairs; other scripts come in runs.
    if not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){2}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=asian or ["cp1251", "cp1253", "cp1252"]).best()
    return best.encoding if best else (asian or ["cp1252"])[0]


def _is_everyday(sample: bytes, encoding: str) -> bool:
    letters = [c.encode(encoding) for c in sample.decode(encoding, "ignore") if not c.isascii()]
    return sum(letter[0] in _EVERYDAY[encoding] for letter in letters) >= 0.9 * len(letters)
