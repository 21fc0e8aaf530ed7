"""The series that open with one click. `resources/CREDITS.md` gives their origins."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from resources import ROOT

_PAPER_SAMPLE = {"start": "1959-01", "end": "2012-09", "transform": "diff"}


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    file: str
    # From the default settings.
    changes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def path(self) -> Path:
        return ROOT / "examples" / self.file


EXAMPLES = (
    Example(
        "US money stock M1", "Monthly changes, on the paper’s sample", "M1SL.csv", _PAPER_SAMPLE
    ),
    Example(
        "US producer prices", "Monthly changes, on the paper’s sample", "PPIACO.csv", _PAPER_SAMPLE
    ),
    Example("WTI oil price", "Daily returns, 1986 to 2019", "WTI.csv", {"transform": "logdiff"}),
    Example(
        "Changing variance, no ARCH",
        "Simulated: the standard tests raise a false alarm",
        "without-arch.csv",
    ),
    Example(
        "Changing variance with ARCH",
        "Simulated: the same variance, and real ARCH",
        "with-arch.csv",
    ),
    Example(
        "US real GDP", "Quarterly growth to 1999, with its break", "GDP.csv", {"end": "1999Q2"}
    ),
    Example(
        "US consumer prices",
        "Monthly changes for communication, as in the paper",
        "CPI.csv",
        {"transform": "diff"},
    ),
)
