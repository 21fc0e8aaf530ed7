"""What the diagnostic test has set aside, by date."""

from __future__ import annotations

from collections.abc import Iterator

from core.analysis.prepare import Sample
from core.analysis.set_aside import SetAside
from core.findings import Finding, fix, warning

_MOST_NAMED = 8


def set_aside(found: SetAside, sample: Sample) -> Iterator[Finding]:
    period = sample.series.period
    keep = fix("keep", set_aside=False)
    spells = [(period(spell[0]), period(spell[-1])) for spell in found.flat_spells]
    for kind, periods in (
        ("one-off", [period(t) for t in found.one_offs]),
        ("shift", [period(t - 1) for t in found.shifts]),
        ("flat-spell", [f"{first}/{last}" for first, last in spells]),
    ):
        # A report lists them all.
        if len(periods) > _MOST_NAMED:
            yield warning(f"many-{kind}s", keep, count=len(periods), periods=tuple(periods[:3]))
        elif periods:
            yield warning(kind + "s" * (len(periods) > 1), keep, periods=tuple(periods))
    if found.calendars:
        yield warning("calendar", keep, calendars=tuple(f"calendar.{c}" for c in found.calendars))
    if found.period:
        yield warning("cycle", keep, window=found.period)
