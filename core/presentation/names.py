"""A diagnosis in a word, and settings in a few."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from core.analysis.result import Analysis, Diagnosis
from core.analysis.settings import SETTINGS, UNCALIBRATED, Settings
from core.data.transforms import TRANSFORMS
from core.options import Switch

_WORDS = {**{one: one.value for one in Diagnosis}, Diagnosis.ARCH: "ARCH"}
_MOST_TOLD = 2


def diagnosis_word(analysis: Analysis) -> str:
    """With a question mark wherever the headline has a doubt."""
    verdict = analysis.verdict
    assert verdict
    if not verdict.is_decided:
        return "undecided"
    if verdict.diagnosis:
        word, has_doubt = _WORDS[verdict.diagnosis], verdict.fragile
    else:
        word, has_doubt = "ARCH" if verdict.arch else "no ARCH", is_in_doubt(analysis)
    return f"{word}?" if has_doubt else word


def is_in_doubt(analysis: Analysis) -> bool:
    """For a verdict that rests on one test alone."""
    verdict, settings = analysis.verdict, analysis.settings
    assert verdict
    is_suspect = settings.has_hand_picked_window or settings.deciding_test.is_standard
    return verdict.fragile or verdict.borderline or analysis.decided.unreliable or is_suspect


@lru_cache(256)
def differences(settings: Settings) -> list[str]:
    """The first few from the defaults, in words."""
    told = []
    if settings.start and settings.end:
        told.append(f"{settings.start} to {settings.end}")
    elif settings.start or settings.end:
        told.append(f"from {settings.start}" if settings.start else f"to {settings.end}")
    if settings.has_hand_picked_window:
        told.append("hand-picked window")
    rest = replace(settings, start=None, end=None, **UNCALIBRATED)
    for name, option in SETTINGS.items():
        value = getattr(rest, name)
        if value == option.default:
            continue
        if name == "transform":
            told.append(TRANSFORMS[value].known_as or TRANSFORMS[value].label)
        elif name in ("tests", "decide_by"):
            told.append("other tests")
        elif isinstance(option.kind, Switch):
            told.append(option.title if value else f"{option.title} off")
        else:
            told.append(f"{option.title} {option.shown(value)}")
    return list(dict.fromkeys(told))[:_MOST_TOLD]
