"""The series that open with one click. `resources/CREDITS.md` gives their origins."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from resources import ROOT

_AS_IN_THE_PAPER = {"transform": "diff", "seasonal": False, "calendar": False}
_PAPER_SAMPLE = {"start": "1959-01", "end": "2012-09", **_AS_IN_THE_PAPER}


@dataclass(frozen=True)
class Example:
    title: str
    # What it shows, in a few words.
    lesson: str
    file: str
    # From the default settings.
    changes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def path(self) -> Path:
        return ROOT / "examples" / self.file


EXAMPLES = (
    Example(
        "US money stock M1",
        "Patilea and Raïssi’s first series: shocks grow",
        "M1SL.csv",
        _PAPER_SAMPLE,
    ),
    Example(
        "US producer prices", "Their second series: the tests disagree", "PPIACO.csv", _PAPER_SAMPLE
    ),
    Example(
        "WTI oil price", "Daily returns: storms follow storms", "WTI.csv", {"transform": "logdiff"}
    ),
    Example(
        "Changing variance, no ARCH",
        "Simulated: Engle’s test raises a false alarm",
        "without-arch.csv",
    ),
    Example(
        "Changing variance with ARCH",
        "Simulated: the same variance, and real ARCH",
        "with-arch.csv",
    ),
    Example("US real GDP", "One break, which can pass for ARCH", "GDP.csv", {"end": "1999Q2"}),
    Example(
        "US consumer prices",
        "Their third series: few values, and less to go on",
        "CPI.csv",
        _AS_IN_THE_PAPER,
    ),
    Example("US economy", "Nine series: press Test all to see which grew calm", "US-economy.csv"),
)
