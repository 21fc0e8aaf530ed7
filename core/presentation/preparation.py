"""What the program did to a series by itself: as a list with switches, a line, and JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from core.analysis.set_aside import SetAside
from core.analysis.warnings.data import about_the_data
from core.data.series import Series
from core.document.page import Answer, Notice, Treatment
from core.engine.settings import Settings
from core.findings import Finding, Fix, change, fix
from core.preparation.sample import Sample
from core.wording.sentences import Subject, say, sentence

_MOST_NAMED, _NAMED_OF_MANY = 8, 3
# The kind that scripts see, where it is not the finding's own.
_PUBLIC_KINDS = {
    "many-zeros": "zeros",
    "filled-weekends": "filled",
    "reverse-split": "split",
    "redefined": "split",
    "skipped-gap": "gap",
    "skipped-gaps": "gap",
    "fixed-seasons": "seasons",
    "evolving-seasons": "seasons",
    "seasonal-dummies": "seasons",
    "calendar-effects": "calendar",
}


class PreparationEntry(NamedTuple):
    """One thing that was done to a series. The periods are None unless it was done to a few."""

    kind: str
    text: str
    first_period: str | None = None
    last_period: str | None = None


def _name(finding: Finding) -> str:
    return finding.kind.removeprefix("prepared.")


def _done_to(sample: Sample) -> Iterator[Finding]:
    """The findings of what every step shares, in the order in which it was done."""
    yield from sample.repairs
    if sample.gap:
        yield sample.gap
    adjustment = sample.adjustment
    if sample.has_seasonal_dummies:
        yield change("seasonal-dummies")
    if adjustment and adjustment.seasons:
        kind = "fixed-seasons" if adjustment.seasons.theta == 1 else "evolving-seasons"
        yield change(kind)
    if adjustment and adjustment.terms:
        effects = tuple(f"effect.{effect}" for effect in adjustment.calendar_effects)
        yield change("calendar-effects", effects=effects)
    if rows := sample.lockdowns:
        first, last = map(sample.series.period, (rows[0], rows[-1]))
        yield change("lockdown", first=first, last=last, span=(first, last))
    for one in sample.replacements:
        values = {"original": one.original, "value": one.value}
        yield change("replacement", first=one.period, last=one.period, **values)


def _set_aside(what: SetAside, series: Series) -> Iterator[Finding]:
    """A finding for each kind of thing that the diagnosis allows for."""

    def spans(stretches: Iterable[range]) -> list[str]:
        return [f"{series.period(rows[0])}/{series.period(rows[-1])}" for rows in stretches]

    if episodes := spans(what.episodes):
        yield change("episode", periods=tuple(episodes))
    for kind, periods in (
        ("shock", [series.period(t) for t in what.one_offs if t in what.shocks]),
        ("one-off", [series.period(t) for t in what.one_offs if t not in what.shocks]),
        ("shift", [series.period(t - 1) for t in what.shifts]),
        ("flat-spell", spans(what.flat_spells)),
    ):
        # A report lists them all.
        if len(periods) > _MOST_NAMED:
            yield change(f"many-{kind}s", count=len(periods), periods=periods[:_NAMED_OF_MANY])
        elif periods:
            yield change(f"{kind}s" if len(periods) > 1 else kind, periods=tuple(periods))
    if what.calendars:
        yield change("calendar", calendars=tuple(f"calendar.{name}" for name in what.calendars))
    if what.period:
        yield change("cycle", window=what.period)


def preparation_entries(sample: Sample) -> tuple[PreparationEntry, ...]:
    return tuple(
        PreparationEntry(
            _PUBLIC_KINDS.get(_name(finding), _name(finding)),
            say(finding, sample.series),
            finding.facts.get("first"),
            finding.facts.get("last"),
        )
        for finding in _done_to(sample)
    )


def preparation_document(sample: Sample) -> list[dict[str, Any]]:
    entries = (entry._asdict().items() for entry in preparation_entries(sample))
    return [{key: value for key, value in entry if value is not None} for entry in entries]


def preparation_texts(sample: Sample) -> list[str]:
    return [say(finding, sample.series) for finding in _done_to(sample)]


def set_aside_texts(what: SetAside, sample: Sample) -> list[str]:
    return [say(finding, sample.series) for finding in _set_aside(what, sample.series)]


def _switch_off(finding: Finding, sample: Sample) -> Fix | None:
    name, period = _name(finding), finding.facts.get("first")
    if finding in sample.corrections:
        return Fix("fix.real-value", {"keep": (*sample.real_periods, period)}, {"period": period})
    if name == "replacement":
        others = tuple(one.period for one in sample.replacements if one.period != period)
        return Fix("fix.real-value", {"replaced": others}, {"period": period})
    switches = {
        "seasons": fix("no-seasons", seasonal=False),
        "calendar": fix("no-calendar", calendar=False),
        "lockdown": fix("no-lockdowns", lockdowns=False),
        "gap": None,
    }
    return switches.get(_PUBLIC_KINDS.get(name, name), fix("no-repair", repair=False))


def _treatment(finding: Finding, switch: Fix | None, series: Series, is_on: bool) -> Treatment:
    return Treatment(say(finding, series), is_on, (say(switch, series), switch) if switch else None)


def _switched_off(sample: Sample, settings: Settings) -> Iterator[tuple[Finding, Fix]]:
    """What the user has switched off, each with its way back."""
    if not settings.repair:
        yield Finding("unprepared.repair"), fix("automatic", repair=True)
    if not settings.set_aside:
        yield Finding("unprepared.outliers"), fix("automatic", set_aside=True)
    for period in settings.keep:
        others = tuple(one for one in settings.keep if one != period)
        yield Finding("unprepared.value", {"period": period}), fix("automatic", keep=others)
    if not sample.series.frequency.seasons:
        return
    if settings.seasonal is False:
        yield Finding("unprepared.seasons"), fix("automatic", seasonal=None)
    if settings.calendar is False:
        yield Finding("unprepared.calendar"), fix("automatic", calendar=None)
    if not settings.lockdowns:
        yield Finding("unprepared.lockdowns"), fix("automatic", lockdowns=True)


def treatments(sample: Sample, settings: Settings) -> tuple[Treatment, ...]:
    """The list of the step Data: what was done, and then what the user has switched off."""
    series = sample.series
    done = (_treatment(one, _switch_off(one, sample), series, True) for one in _done_to(sample))
    undone = (_treatment(*one, series, False) for one in _switched_off(sample, settings))
    return (*done, *undone)


def _briefly(findings: Sequence[Finding], series: Series) -> Iterator[str]:
    """A few words for each. The verdict names the lockdowns itself, and a model keeps them."""
    errors = [finding for finding in findings if _name(finding) == "error"]
    for finding in findings:
        if finding in errors and len(errors) > 1:
            yield sentence("briefly.errors", count=len(errors))
        elif _name(finding) == "calendar-effects":
            yield from map(sentence, finding.facts["effects"])
        elif _name(finding) != "lockdown":
            yield sentence(f"briefly.{_name(finding)}", series, **finding.facts)


def with_preparation(answer: Answer, sample: Sample, set_aside: SetAside | None = None) -> Answer:
    """The answer with one line on what was done to its sample, and the switches for that."""
    series, done = sample.series, list(_done_to(sample))
    aside = list(_set_aside(set_aside or SetAside(), series))
    switches = [_switch_off(finding, sample) for finding in done]
    switches += [fix("keep", set_aside=False)] * len(aside)
    phrases = list(_briefly([*done, *aside], series))
    return replace(
        answer,
        preparation=sentence("briefly.line", what=phrases) if phrases else "",
        treatments=tuple(
            _treatment(finding, switch, series, True)
            for finding, switch in zip((*done, *aside), switches, strict=True)
        ),
    )


def warning_notice(warning: Finding, subject: Subject) -> Notice:
    fixes = tuple((say(remedy, subject), remedy) for remedy in warning.fixes)
    return Notice(warning.kind, say(warning, subject), fixes=fixes)


def data_notices(sample: Sample) -> tuple[Notice, ...]:
    """The warnings on the data themselves, which every step shows."""
    return tuple(warning_notice(warning, sample.series) for warning in about_the_data(sample))
