"""One named series on its time axis."""

from __future__ import annotations

import hashlib
import uuid
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from core.arrays import Floats, Ints, Times
from core.data.periods import Frequency, period_label, place_name, span_name


def new_id() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True)
class Derivation:
    """How a series is made from others."""

    formula: str
    # The id behind each name in it, from left to right. So a renaming cannot change its meaning.
    sources: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Series:
    """The values that are present, oldest first. A missing value is an absent time.

    Annual, quarterly and monthly times are the first second of their period. Undated times are
    row numbers, counted from 1 at the first row of data.
    """

    name: str
    values: Floats
    times: Times
    frequency: Frequency
    # A transform that the file itself prescribes, as FRED-MD's codes do.
    suggested_transform: str | None = None
    # Oddities met in reading; every analysis of the series repeats them as warnings.
    notes: tuple[str, ...] = ()
    # Why the series cannot be analysed as it stands, in one sentence with the remedy.
    problem: str | None = None
    # Its title and units, where the file states them outside the name.
    description: str = ""
    # The user's name for it. `name` stays the file's, which commands and `auto` go by.
    alias: str = ""
    # Which series it is. It stays through renaming, a new reading and saving, and cuts and
    # transforms keep it too.
    id: str = field(default_factory=new_id)
    # That of its column, such as VALUE, if its name is the file's title. Scripts may go by it.
    heading: str = ""
    derivation: Derivation | None = None
    # What a formula or a conversion has left out, as is usual. These are no warnings.
    remarks: tuple[str, ...] = ()
    # All that Python's `read` gave with it, for a regressor's formula to name.
    siblings: tuple[Series, ...] = ()

    def __repr__(self) -> str:
        span = f", {self.span}" if len(self) else ""
        return f"<Series {self.name!r}: {len(self):,} {self.frequency} values{span}>"

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice | Ints) -> Series:
        return replace(self, values=self.values[rows], times=self.times[rows])

    def followed_by(self, later: Series) -> Series:
        values = np.concatenate([self.values, later.values])
        return replace(self, values=values, times=np.concatenate([self.times, later.times]))

    @cached_property
    def fingerprint(self) -> bytes:
        """A digest of all that its results depend on."""
        words = (self.name, self.description, self.suggested_transform, self.notes, self.problem)
        digest = hashlib.sha256(ascii((str(self.frequency), *words)).encode())
        digest.update(self.values.tobytes())
        digest.update(self.times.tobytes())
        return digest.digest()

    @property
    def label(self) -> str:
        return self.alias or self.name

    def period(self, index: int) -> str:
        return period_label(self.times[index], self.frequency)

    @property
    def span(self) -> str:
        return span_name(self.period(0), self.period(-1), self.frequency)

    def place(self, index: int) -> str:
        return place_name(self.period(index), self.frequency)
