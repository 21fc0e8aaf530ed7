"""What the diagnostic test has set aside, by date."""

from __future__ import annotations

from collections.abc import Iterator

from core.analysis.sample import Sample
from core.analysis.set_aside import SetAside
from core.findings import Finding, fix, warning

_MOST_NAMED, _NAMED_OF_MANY = 8, 3


def set_aside(what: SetAside, sample: Sample) -> Iterator[Finding]:
    """A warning for each kind of thing."""
    period = sample.series.period
    keep = fix("keep", set_aside=False)
    spells = [(period(spell[0]), period(spell[-1])) for spell in what.flat_spells]
    for kind, periods in (
        ("one-off", [period(t) for t in what.outliers]),
        ("shift", [period(t - 1) for t in what.shifts]),
        ("flat-spell", [f"{first}/{last}" for first, last in spells]),
    ):
        # A report lists them all.
        if len(periods) > _MOST_NAMED:
            first_few = tuple(periods[:_NAMED_OF_MANY])
            yield warning(f"many-{kind}s", keep, count=len(periods), periods=first_few)
        elif periods:
            yield warning(f"{kind}s" if len(periods) > 1 else kind, keep, periods=tuple(periods))
    if what.calendars:
        calendars = tuple(f"calendar.{name}" for name in what.calendars)
        yield warning("calendar", keep, calendars=calendars)
    if what.period:
        yield warning("cycle", keep, window=what.period)
