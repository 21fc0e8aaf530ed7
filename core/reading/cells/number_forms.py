"""The ways in which one number, or its absence, is written."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from core.reading.sheet import Cell

_MISSING = re.compile(
    r"""[-.:*?_/–—−…・x\s]* | :\s?\(?[a-z@]{1,4}\)? | [\[(](?:[a-z]{1,2}|n\.?a\.?|-|\.+)[\])]
    | \#?n[./]?[ad]\.?(?:\sn/a)? | <na> | -?nan | nat | null | none | missing | n\.?[cs]\.?
    | \.[a-z] | \#(?:value!|div/0!|ref!|num!|name\?|null!|nv|wert!)""",
    re.IGNORECASE | re.VERBOSE,
)
_CURRENCY = (
    r"(?:[A-Z]{0,2}[$€£¥₹₩₽₺₪฿¢]|[円元원]|kr\.?|zł|Kč|Fr\.|TL"
    r"|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|BRL|MXN|ZAR)"
)
_NUMBER = re.compile(
    rf"""(?:[rpe]\s)? (?P<open>\()? (?P<sign>[-+])?\s? (?:{_CURRENCY}\s?)? (?P<inner_sign>[-+(])?
    (?P<digits>[.,]?[0-9](?:[0-9.,'\s]*[0-9])?\.?) (?P<exponent>[eEdD][-+]?[0-9]{{1,3}})?
    (?P<size>[KMBT])? (?:\s?(?:%|‰|{_CURRENCY}))? (?P<close>\))? (?P<last_sign>-)?
    (?P<flag>\s?(?:[*†‡]+ | \((?:[A-Za-z]{{1,3}}|[1-9])\) | [a-z]\) | \[\w{{1,8}}\]
        | [abcdefprsu]{{1,3}} | [AEFPR])
        | \s(?![km]$|[bm]n$)[a-z]{{1,3}} | \s(?![KM])[A-Z])?""",
    re.VERBOSE,
)
# Japanese tables mark a negative number with a triangle.
_LOOK_ALIKES = str.maketrans("−–—‐‑▲△’", "-------'")
_GROUPED = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}' ])(?:[0-9]{{2,3}}\1)*[0-9]{{3}})"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
SIZES = {"K": 1e3, "M": 1e6, "B": 1e9, "T": 1e12}


class Written(NamedTuple):
    """A number's value under each decimal mark: NaN where that mark cannot be right."""

    with_point: float
    with_comma: float
    size: str
    flagged: bool


def is_missing(cell: Cell) -> bool:
    return _MISSING.fullmatch(cell) is not None if isinstance(cell, str) else math.isnan(cell)


def is_number(cell: Cell) -> bool:
    return written(cell) is not None if isinstance(cell, str) else not math.isnan(cell)


@lru_cache(maxsize=4096)
def written(cell: str) -> Written | None:
    if len(cell) > 400:
        return None
    if cell.endswith((")", "/")):
        cell = re.sub(r"(?<=[0-9]) +[1-9][)/]$", "*", cell) if "(" not in cell else cell
    if not cell.isascii():
        # Normalising would turn a raised footnote number into one more digit.
        cell = re.sub("[⁰¹²³⁴-⁹]+⁾?$", "*", cell).replace("∞", "inf")
        cell = unicodedata.normalize("NFKC", cell).translate(_LOOK_ALIKES)
    if cell.lower().lstrip("+-") in ("inf", "infinity"):
        value = -math.inf if cell[0] == "-" else math.inf
        return Written(value, value, "", False)
    found = _NUMBER.fullmatch(cell)
    if not found:
        return None
    signs = "".join(filter(None, found.group("open", "sign", "inner_sign", "last_sign")))
    if len(signs) > 1 or (signs == "(") != bool(found["close"]):
        return None
    sign = "" if signs in ("", "+") else "-"
    exponent = "e" + found["exponent"][1:] if found["exponent"] else ""
    point, comma = (
        float(sign + re.sub(f"[^0-9{mark}]", "", found["digits"]).replace(",", ".") + exponent)
        if _GROUPED[mark].fullmatch(found["digits"])
        else math.nan
        for mark in ".,"
    )
    if math.isnan(point) and math.isnan(comma):
        return None
    return Written(point, comma, found["size"] or "", bool(found["flag"]))
