"""The manual's pages, and which of their sections explains a finding.

A comment under a heading lists the kinds of finding that the section explains, with * for any text.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase

from resources import ROOT

FOLDER = ROOT / "help"
PAGES = (
    "tour",
    "reading-the-result",
    "conclusions",
    "warnings",
    "model",
    "case-gdp",
    "case-oil",
    "choosing-a-test",
    "projects",
    "data-files",
    "glossary",
    "exercise",
    "answers",
)
_EXPLAINING = re.compile(r"^#+ (.+)\n<!-- ([^>]+) -->$", re.MULTILINE)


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
