"""Every kind of dynamics and every error law. Flags, controls, tables and projects read these."""

from __future__ import annotations

from typing import TypeVar

from core.parts import aparch, egarch, garch, ged, normal, skewed_t, student_t
from core.parts.dynamics import Dynamics
from core.parts.error_law import ErrorLaw
from core.parts.parameters import ParametricPart

Listed = TypeVar("Listed", bound=ParametricPart)


def _by_key(*parts: Listed) -> dict[str, Listed]:
    return {part.key: part for part in parts}


DYNAMICS: dict[str, Dynamics] = _by_key(
    garch.NO_ARCH,
    garch.ARCH,
    garch.GARCH,
    garch.GJR,
    egarch.EGARCH,
    aparch.APARCH,
    garch.IGARCH,
)
ERROR_LAWS: dict[str, ErrorLaw] = _by_key(
    normal.NORMAL,
    student_t.STUDENT_T,
    skewed_t.SKEWED_T,
    ged.GED,
)
