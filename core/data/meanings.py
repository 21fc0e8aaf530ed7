"""What the name, title and units of a series say that it is."""

from __future__ import annotations

import re
import unicodedata
from enum import Enum, auto


class Meaning(Enum):
    # A return, growth rate, inflation rate or residual.
    CHANGE = auto()
    LOGGED = auto()
    # In percent, or a ratio, by its units.
    PERCENTAGE = auto()
    # By its subject alone, which can mislead: unemployment may be a number of people.
    RATE = auto()
    # An exchange rate or a count, whose name might otherwise pass for a rate's.
    AMOUNT = auto()


_CURRENCY = "(?:usd|eur|gbp|jpy|chf|cad|aud|nzd|cny|inr|krw|brl|mxn|sek|nok|dkk|pln|try|zar|dem)"
# These are also found at the start of a code, as in GDPC1 and CPIAUCSL.
_AGGREGATE = r"(?:real|r|n|core)?(?:gdp|gnp|cpi|ppi|pce|hicp|price)[a-z]*|m[0-3]"
_MARKET_PRICE = (
    r"close|closing|adj|share price|stock price|s ?&? ?p ?500|nasdaq|nikkei|dow jones|ftse|dax"
)
_EXCHANGE_RATE = (
    rf"exchange rates?|fx|{_CURRENCY} ?{_CURRENCY}|(?:wechsel|referenz|devisen)kurs\w*"
    r"|tipo de cambio|(?:taxa|tasso) d[ei] cambio"
)
_RETURN = r"(?:log)?(?:returns?|rets?)|rtn|renditen?|rentabilidad|retornos?|mkt rf|smb|hml"
# Phrases whose words would mislead.
_IDIOMS = re.compile(
    r"\b(?:annual(?:i[sz]ed)? rates?|returns?(?= index)|ln equity|cum(?:ulative)? \w+"
    r"|inflation (?:adjusted|indexed|linked|protected)|adjusted for inflation)\b"
)
# The first that matches decides: "GDP growth" is a change, and "debt, % of GDP" a percentage.
_WORDS = (
    (
        Meaning.CHANGE,
        rf"{_RETURN}|growth|infl(?:ation)?|resid(?:uals?|s)?|shocks?"
        r"|innovations?|changes?|chg|diff|differences?|d ?(?:ln|log)[a-z]*|yoy|qoq|mom|pch|pc1"
        r"|\w*wachstum\w*|veranderung\w*|inflationsrate|croissance"
        r"|variation|crecimiento|crescimento|crescita|variacion|variacao"
        r"|variazione|inflacion|inflacao|inflazione",
    ),
    (Meaning.LOGGED, rf"ln|logs?|log10|logged|logarithm\w*|(?:l|ln|log)(?:{_AGGREGATE})"),
    (
        Meaning.PERCENTAGE,
        r"per ?cent(?:age)?|pct|prozent|pourcentage|porcentaje|basis points|bps|ratio|share of",
    ),
    (
        Meaning.AMOUNT,
        rf"{_EXCHANGE_RATE}|thousands?|[mb]illions?",
    ),
    (
        Meaning.RATE,
        r"rates?|(?:un|int|i)rate|yields?|spreads?|interest|unemp(?:loyment)?|fed ?funds"
        r"|t ?bill\w*|d?(?:gs|tb)[0-9]+\w*|libor|euribor|sofr|sonia|aaa|baa|\w*zins\w*"
        r"|arbeitslosen\w*|taux|chomage|tasa|tasso|taxa|desempleo|paro|juros|disoccupazione",
    ),
)
_PATTERNS = [(meaning, re.compile(rf"\b(?:{words})[0-9]*\b")) for meaning, words in _WORDS]


def meaning_of(text: str) -> Meaning | None:
    words = _IDIOMS.sub(" ", _plain_words(text))
    return next((meaning for meaning, pattern in _PATTERNS if pattern.search(words)), None)


def is_asset_return(text: str) -> bool:
    return bool(re.search(rf"\b(?:{_RETURN})\b", _IDIOMS.sub(" ", _plain_words(text))))


def is_in_logs(text: str) -> bool:
    """Whether returns of that name or formula are logarithmic."""
    words = r"d? ?(?:log|ln)(?:returns?|rets?|arithm\w*)?|continuous\w*|stetig\w*"
    return bool(re.search(rf"\b(?:{words})\b", _plain_words(text)))


def is_a_market_price(text: str) -> bool:
    return bool(re.search(rf"\b(?:{_MARKET_PRICE})\b", _plain_words(text)))


def is_a_rate(text: str) -> bool:
    """Whether it names a rate of exchange, of interest or of change, which cannot split."""
    is_of_exchange = re.search(rf"\b(?:{_EXCHANGE_RATE})\b", _plain_words(text))
    return bool(is_of_exchange) or meaning_of(text) not in (None, Meaning.AMOUNT)


def _plain_words(text: str) -> str:
    """Lower case without accents, and split at punctuation and inside camelCase."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:600])
    text = text.replace("%", " percent ").replace("Δ", " change ").lower()
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", " ", unicodedata.normalize("NFC", bare))
