"""What the items of a project are called, and a diagnosis in a word."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import lru_cache

from core.analysis.result import Analysis, Diagnosis
from core.analysis.settings import SETTINGS, UNCALIBRATED, Settings
from core.data.transforms import TRANSFORMS
from core.options import Switch
from core.project.items import AnalysisItem, BatchItem, FileItem, Item, Key
from core.project.project import Project

_WORDS = {**{one: one.value for one in Diagnosis}, Diagnosis.ARCH: "ARCH"}
_MOST_TOLD = 2


def diagnosis_word(analysis: Analysis) -> str:
    """With a question mark wherever the headline has a doubt."""
    verdict = analysis.verdict
    assert verdict
    if verdict.diagnosis:
        return _WORDS[verdict.diagnosis] + "?" * verdict.fragile
    return ("ARCH" if verdict.arch else "no ARCH") + "?" * is_in_doubt(analysis)


def is_in_doubt(analysis: Analysis) -> bool:
    """For a verdict that rests on one test alone."""
    verdict, settings = analysis.verdict, analysis.settings
    assert verdict
    is_suspect = settings.has_hand_picked_window or settings.deciding_test.is_standard
    return verdict.fragile or verdict.borderline or analysis.decided.unreliable or is_suspect


def names(project: Project) -> dict[Key, str]:
    """The user's, or else what tells each from its neighbours. No two neighbours share one."""
    found, seen = {}, Counter[object]()
    for item in project.items:
        name = _name(item)
        place = (type(item), getattr(item, "series", None), name)
        seen[place] += 1
        found[item.key] = name + f" ({seen[place]})" * (seen[place] > 1)
    return found


def full_names(project: Project) -> dict[Key, str]:
    """Those that stand on their own, outside the tree."""
    found, counts = names(project), Counter(item.series for item in project.all(AnalysisItem))
    for item in project.all(AnalysisItem):
        is_alone = counts[item.series] == 1 and item.is_untouched
        found[item.key] = item.series.label + f", {found[item.key]}" * (not is_alone)
    for batch in project.all(BatchItem):
        found[batch.key] = f"{batch.dataset.source.name}, {found[batch.key]}"
    return found


def _name(item: Item) -> str:
    if isinstance(item, FileItem):
        return item.dataset.source.name
    if item.name:
        return item.name
    if isinstance(item, AnalysisItem):
        return ", ".join(_differences(item.settings)) or "whole sample"
    if isinstance(item, BatchItem):
        count = f"{'All ' * (len(item.series) == len(item.dataset.series))}{len(item.series):,}"
        return ", ".join([f"{count} series", *_differences(item.settings)])
    return item.simulation.experiment.title


@lru_cache(256)
def _differences(settings: Settings) -> list[str]:
    """The first few from the defaults."""
    start, end = settings.start, settings.end
    span = f"{start} to {end}" if start and end else f"from {start}" if start else f"to {end}"
    found = [span] * bool(start or end) + ["hand-picked window"] * settings.has_hand_picked_window
    rest = replace(settings, start=None, end=None, **UNCALIBRATED)
    for name, option in SETTINGS.items():
        value = getattr(rest, name)
        if value == option.default:
            continue
        if name == "transform":
            found.append(TRANSFORMS[value].known_as or TRANSFORMS[value].label)
        elif name in ("tests", "decide_by"):
            found.append("other tests")
        elif isinstance(option.kind, Switch):
            found.append(f"{option.title}{' off' * option.default}")
        else:
            found.append(f"{option.title} {option.shown(value)}")
    return list(dict.fromkeys(found))[:_MOST_TOLD]
