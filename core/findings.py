"""What was found, as data. `resources/sentences.toml` has the words for each kind."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

# The kind of a finding whose one fact, `text`, is a sentence already.
AS_WRITTEN = "as-written"


@dataclass(frozen=True)
class Fix:
    """A remedy for a warning: changes to the settings or, if there are none, a calibration."""

    kind: str
    changes: Mapping[str, Any] = field(default_factory=dict)
    facts: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Finding:
    """Each fact is a number, a period, a test's id, or a tuple of those."""

    kind: str
    facts: Mapping[str, Any] = field(default_factory=dict)
    fixes: tuple[Fix, ...] = ()


def warning(kind: str, *fixes: Fix, **facts: Any) -> Finding:
    return Finding(f"warning.{kind}", facts, fixes)


def change(kind: str, **facts: Any) -> Finding:
    """What the program has done to the data by itself. The user need not decide anything."""
    return Finding(f"prepared.{kind}", facts)


def trouble(kind: str, **facts: Any) -> Finding:
    """What is wrong with a fitted model."""
    return Finding(f"trouble.{kind}", facts)


def fix(kind: str, **changes: Any) -> Fix:
    return Fix(f"fix.{kind}", changes)
