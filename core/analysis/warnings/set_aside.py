"""What the diagnostic test has set aside, by date."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from core.analysis.robustness import Robustness
from core.analysis.sample import Sample
from core.analysis.set_aside import SetAside
from core.findings import Finding, fix, warning

_MOST_NAMED, _NAMED_OF_MANY = 8, 3
_KEEP = fix("keep", set_aside=False)


def decisive(robustness: Robustness) -> Iterator[Finding]:
    """The conclusion depends on what is set aside."""
    if robustness.as_given:
        yield warning("depends", _KEEP, otherwise=f"otherwise.{robustness.as_given}")


def set_aside(what: SetAside, sample: Sample) -> Iterator[Finding]:
    """A warning for each kind of thing."""
    period = sample.series.period

    def spans(stretches: Iterable[range]) -> list[str]:
        return [f"{period(stretch[0])}/{period(stretch[-1])}" for stretch in stretches]

    if episodes := spans(what.episodes):
        yield warning("episode", _KEEP, periods=tuple(episodes))
    for kind, periods in (
        ("shock", [period(t) for t in what.one_offs if t in what.shocks]),
        ("one-off", [period(t) for t in what.one_offs if t not in what.shocks]),
        ("shift", [period(t - 1) for t in what.shifts]),
        ("flat-spell", spans(what.flat_spells)),
    ):
        # A report lists them all.
        if len(periods) > _MOST_NAMED:
            first_few = tuple(periods[:_NAMED_OF_MANY])
            yield warning(f"many-{kind}s", _KEEP, count=len(periods), periods=first_few)
        elif periods:
            yield warning(f"{kind}s" if len(periods) > 1 else kind, _KEEP, periods=tuple(periods))
    if what.calendars:
        calendars = tuple(f"calendar.{name}" for name in what.calendars)
        yield warning("calendar", _KEEP, calendars=calendars)
    if what.period:
        yield warning("cycle", _KEEP, window=what.period)
