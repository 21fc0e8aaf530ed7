"""The manual's pages, and which of their sections explains a finding.

A comment under a heading lists the kinds of finding that the section explains, with * for any text.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import cache

from resources import ROOT

FOLDER = ROOT / "help"
PAGES = (
    "tour",
    "reading-the-result",
    "data",
    "preparation",
    "conclusions",
    "warnings",
    "model",
    "forecast",
    "report",
    "case-gdp",
    "case-oil",
    "case-risk",
    "case-moderation",
    "choosing-a-test",
    "projects",
    "data-files",
    "glossary",
    "exercise",
    "answers",
)
_EXPLAINING = re.compile(r"^#+ (.+)\n<!-- ([^>]+) -->$", re.MULTILINE)
# The glossary's terms that explain themselves wherever they stand, and how they are spelt there.
_IN_PLACE = {
    "ACF, PACF": r"P?ACF",
    "ARCH": r"ARCH",
    "Autocorrelation": r"[Aa]utocorrelat(?:ed|ion)|Ljung-Box",
    "AR(p)": r"AR\(\d+\)",
    "AIC, BIC": r"[AB]IC",
    "Diagnostic test": r"[Dd]iagnostic test",
    "GJR": r"GJR-GARCH",
    "EGARCH": r"EGARCH",
    "APARCH": r"APARCH",
    "IGARCH": r"IGARCH",
    "GED": r"GED",
    "News impact curve": r"[Nn]ews impact",
    "Regressor": r"[Rr]egressors?",
    "Sign bias": r"(?:[Ss]ign|size) bias",
    "Skewed t": r"skewed t",
    "GARCH": r"GARCH",
    "Backtest": r"[Bb]acktest",
    "Expected shortfall": r"[Ee]xpected shortfall",
    "QLIKE": r"QLIKE",
    "Value at risk": r"[Vv]alue at risk",
    "Half-life": r"Half-life",
    "Jarque-Bera": r"Jarque-Bera",
    "KPSS": r"KPSS",
    "Kurtosis": r"[Kk]urtosis",
    "Leverage": r"[Ll]everage",
    "LM, portmanteau": r"LM|[Pp]ortmanteau",
    "Long-run level": r"[Ll]ong-run level",
    "m": r"m(?=\s=)",
    "Outlier": r"[Oo]utliers?",
    "p-value": r"p-values?|p(?=\s[=<≤])",
    "Persistence": r"[Pp]ersistence",
    "Residual": r"(?:[Ss]tandardised )?[Rr]esiduals?",
    "Shock": r"[Ss]hocks?",
    "Skewness": r"[Ss]kewness",
    "Student’s t": r"Student’s t",
    "Unit root": r"unit root|ADF",
    "Volatility": r"[Vv]olatility",
    "Wild bootstrap": r"wild bootstrap",
    "Window": r"[Ww]indow",
}
_SPELLINGS = "|".join(f"({spelling})" for spelling in _IN_PLACE.values())
_TERM = re.compile(rf"(?<!\w)(?:{_SPELLINGS})(?!\w)")


def page_text(name: str) -> str:
    return (FOLDER / f"{name}.md").read_text(encoding="utf-8")


def page_title(name: str) -> str:
    return page_text(name).partition("\n")[0].lstrip("# ")


def anchor(heading: str) -> str:
    """As GitHub makes it, so that links work there too."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def explanations(kind: str) -> Iterator[str]:
    """Links to the sections that explain a kind of finding. There should be one."""
    for name in PAGES:
        for heading, kinds in _EXPLAINING.findall(page_text(name)):
            if any(fnmatchcase(kind, pattern) for pattern in kinds.split()):
                yield f"{name}.md#{anchor(heading)}"


@cache
def glossary() -> dict[str, str]:
    return dict(re.findall(r"(?m)^\| \*\*(.+?)\*\* \| (.+) \|$", page_text("glossary")))


def terms_in(text: str) -> Iterator[tuple[str, slice]]:
    """The glossary's term for the first mention of each, and where that stands."""
    names, seen = list(_IN_PLACE), set()
    for mention in _TERM.finditer(text):
        assert mention.lastindex
        if (term := names[mention.lastindex - 1]) not in seen:
            seen.add(term)
            yield term, slice(*mention.span())


def meaning(term: str) -> str:
    return f"{term}: {glossary()[term]}"
