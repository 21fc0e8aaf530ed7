"""A diagnosis in a word, and settings in a few."""

from __future__ import annotations

from dataclasses import replace
from enum import Enum
from functools import lru_cache

from core.analysis.result import Analysis, Diagnosis
from core.data.transforms import TRANSFORMS
from core.engine.settings import SETTINGS, UNCALIBRATED, Settings
from core.options import Switch
from core.text import listed

_WORDS = {**{one: one.value for one in Diagnosis}, Diagnosis.ARCH: "ARCH"}
# Without γ, which beside a model would be taken for its leverage.
_OF_THE_RULE = {"gamma": "rule of thumb at", "raw_units": "raw units"}


class Certainty(Enum):
    """The answer to one of the two questions, in a reply's words and in a table's."""

    YES = "Yes.", "yes"
    PROBABLY = "Probably.", "unclear"
    PERHAPS = "Perhaps.", "unclear"
    UNKNOWN = "Unclear.", "unclear"
    NOT_FOUND = "No clear sign.", "not found"

    def __init__(self, reply: str, word: str) -> None:
        self.reply, self.word = reply, word

    @classmethod
    def of(cls, is_found: bool, is_found_by_the_rival: bool) -> Certainty:
        if is_found:
            return cls.YES if is_found_by_the_rival else cls.PROBABLY
        return cls.PERHAPS if is_found_by_the_rival else cls.NOT_FOUND

    @property
    def is_found(self) -> bool:
        return self in (Certainty.YES, Certainty.PROBABLY)


# By the headline: the answers on a change and on ARCH, where the one may stand for the other.
_UNDECIDED = {
    "diagnosis.changing-or-arch": (Certainty.UNKNOWN, Certainty.UNKNOWN),
    "diagnosis.arch-simpler": (Certainty.PERHAPS, Certainty.PROBABLY),
    "diagnosis.change-simpler": (Certainty.PROBABLY, Certainty.PERHAPS),
    "diagnosis.steady-arch-simpler": (Certainty.NOT_FOUND, Certainty.PERHAPS),
}


def certainties(analysis: Analysis) -> tuple[Certainty | None, Certainty]:
    """Whether the variance changed, which only a diagnosis tells, and whether there is ARCH."""
    verdict = analysis.verdict
    assert verdict
    if not (diagnosis := verdict.diagnosis):
        return None, Certainty.of(verdict.arch, verdict.arch != _is_in_doubt(analysis))
    if undecided := _UNDECIDED.get(verdict.headline.kind):
        return undecided
    rival = verdict.rival or diagnosis
    arch = Certainty.of(diagnosis.has_arch, rival.has_arch)
    change = Certainty.of(diagnosis.changes, rival.changes)
    if diagnosis.changes and verdict.prefers_arch_alone:
        change = Certainty.PERHAPS
    if "-by-" in verdict.headline.kind:
        arch = Certainty.PERHAPS
    return change, arch if verdict.is_decided else Certainty.UNKNOWN


def certainty_words(analysis: Analysis) -> tuple[str, str]:
    change, arch = certainties(analysis)
    return change.word if change else "", arch.word


def diagnosis_word(analysis: Analysis) -> str:
    """With a question mark wherever the headline has a doubt."""
    verdict = analysis.verdict
    assert verdict
    if not verdict.is_decided:
        return "undecided"
    if verdict.diagnosis:
        word, has_doubt = _WORDS[verdict.diagnosis], verdict.fragile
    else:
        word, has_doubt = "ARCH" if verdict.arch else "no ARCH", _is_in_doubt(analysis)
    return f"{word}?" if has_doubt else word


def _is_in_doubt(analysis: Analysis) -> bool:
    """For a verdict that rests on one test alone."""
    verdict, settings = analysis.verdict, analysis.settings
    assert verdict
    is_suspect = settings.has_hand_picked_window or settings.deciding_test.is_standard
    return verdict.fragile or verdict.borderline or analysis.decided.unreliable or is_suspect


@lru_cache(256)
def differences(settings: Settings) -> list[str]:
    """From the defaults, in words."""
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
        elif name == "mean_regressor":
            told.append(f"on {listed(regressor.formula for regressor in value)}")
        elif name == "ar_order":
            told.append(f"AR({value})")
        elif name in _OF_THE_RULE:
            given = f" {value:g}" if name == "gamma" else ""
            told.append(_OF_THE_RULE[name] + given)
        elif name in ("tests", "decide_by"):
            told.append("other tests")
        elif isinstance(option.kind, Switch):
            told.append(option.title if value else f"{option.title} off")
        else:
            told.append(f"{option.title} {option.shown(value)}")
    return list(dict.fromkeys(told))
