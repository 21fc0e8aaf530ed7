"""What a schema is built from. A codec writes a value as JSON, and checks it on reading.

Reading raises `TypeError`, `LookupError` or `ValueError` where the JSON is damaged, and
`UnknownName` where it is sound but from a later release.
"""

from __future__ import annotations

import base64
import math
from collections.abc import Callable, Container, Mapping
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from core.arrays import runs
from core.options import options


class UnknownName(Exception):
    """A setting, a value of one or a kind of item that only a later release can have written."""

    def __init__(self, what: str, name: str) -> None:
        super().__init__(f"the {what} “{name[:40]}”")


class Codec(NamedTuple):
    """From a value to JSON, and back."""

    write: Callable[[Any], Any]
    read: Callable[[Any], Any]
    # Whether a record may lack it, and so take its default.
    may_be_absent: bool = False


def only(kind: Any, value: Any) -> Any:
    """The value, if it is of this type."""
    if not isinstance(value, kind):
        raise TypeError(f"{value!r:.40} is of the wrong type")
    return value


def _finite(value: Any) -> float:
    if not math.isfinite(only(int | float, value)):
        raise ValueError("a number is not finite")
    return float(value)


def _plain(value: Any) -> Any:
    """With lists and Python's own numbers in place of tuples and NumPy's."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _packed(array: Any) -> dict[str, Any]:
    content = np.asarray(array, "<f8").tobytes()
    return {"shape": list(np.shape(array)), "base64": base64.b64encode(content).decode()}


def _unpacked(stored: Any) -> Any:
    values = np.frombuffer(base64.b64decode(stored["base64"], validate=True), "<f8")
    return values.astype(float).reshape(several(WHOLE).read(stored["shape"]))


def optional(codec: Codec) -> Codec:
    """The same, or null for None."""
    return Codec(
        lambda value: None if value is None else codec.write(value),
        lambda stored: None if stored is None else codec.read(stored),
    )


def or_absent(codec: Codec) -> Codec:
    """For a key that older files lack."""
    return codec._replace(may_be_absent=True)


def several(codec: Codec) -> Codec:
    """A list, which is read as a tuple."""
    return Codec(
        lambda values: [codec.write(value) for value in values],
        lambda stored: tuple(map(codec.read, only(list, stored))),
    )


def such_that(codec: Codec, holds: Callable[[Any], object]) -> Codec:
    """The same, but only values for which the condition holds are read."""

    def read(stored: Any) -> Any:
        value = codec.read(stored)
        if not holds(value):
            raise ValueError(f"{stored!r:.40} is out of range")
        return value

    return codec._replace(read=read)


def among(names: Container[str]) -> Codec:
    """One of these names. Any other is damage."""
    return such_that(TEXT, lambda name: name in names)


def known(what: str, names: Container[str]) -> Codec:
    """One of these names, to which a later release may add."""

    def read(stored: Any) -> str:
        if (name := TEXT.read(stored)) not in names:
            raise UnknownName(what, name)
        return name

    return Codec(str, read)


def by_key(what: str, catalogue: Mapping[str, Any]) -> Codec:
    """An entry of a catalogue, which is stored as its `key`."""
    key = known(what, catalogue)
    return Codec(lambda entry: entry.key, lambda stored: catalogue[key.read(stored)])


def one_of(kind: type[StrEnum]) -> Codec:
    """A member of an enumeration, which is stored as its value."""
    return Codec(str, kind)


def record(build: Callable[..., Any], **keys: Codec) -> Codec:
    """An object with these keys, which are attributes or keys of the value. `build` takes them."""

    def write(value: Any) -> dict[str, Any]:
        if isinstance(value, dict):
            return {key: codec.write(value[key]) for key, codec in keys.items()}
        return {key: codec.write(getattr(value, key)) for key, codec in keys.items()}

    def read(stored: Any) -> Any:
        only(dict, stored)
        arguments = {
            key: codec.read(stored[key])
            for key, codec in keys.items()
            if key in stored or not codec.may_be_absent
        }
        return build(**arguments)

    return Codec(write, read)


def choices(kind: type, **more: Codec) -> Codec:
    """The declared options of a class, which checks them. Their names are public, so they stay."""
    declared = options(kind)
    as_it_is = Codec(_plain, _frozen, may_be_absent=True)
    keys = dict.fromkeys(declared, as_it_is) | more
    whole = record(kind, **keys)

    def read(stored: Any) -> Any:
        # To pass over either would show results under settings that they are not of.
        for name, value in only(dict, stored).items():
            if name not in keys:
                raise UnknownName("setting", name)
            if name in declared and (word := declared[name].kind.unknown_word(value)):
                raise UnknownName("setting", f"{name} = {word}")
        return whole.read(stored)

    return Codec(whole.write, read)


TEXT = Codec(str, lambda stored: only(str, stored))
INTEGER = Codec(int, lambda stored: only(int, stored))
WHOLE = such_that(INTEGER, lambda number: number >= 0)
COUNT = such_that(WHOLE, lambda number: number > 0)
SWITCH = Codec(bool, lambda stored: only(bool, stored))
NUMBER = Codec(float, _finite)
POSITIVE = such_that(NUMBER, lambda number: number > 0)
PROBABILITY = such_that(NUMBER, lambda number: 0 <= number <= 1)
NUMBERS = Codec(_plain, lambda stored: np.array(several(NUMBER).read(stored)))
# Long, or of any dimension.
ARRAY = Codec(_packed, _unpacked)
FINITE_ARRAY = such_that(ARRAY, lambda array: np.isfinite(array).all())
POSITIVE_ARRAY = such_that(FINITE_ARRAY, lambda array: np.all(array > 0))
# One value for each of several times.
PATH = such_that(FINITE_ARRAY, lambda array: array.ndim == 1)
POSITIVE_PATH = such_that(POSITIVE_ARRAY, lambda array: array.ndim == 1)
RANGE = Codec(
    lambda rows: [rows.start, rows.stop], lambda stored: range(*several(WHOLE).read(stored))
)
# Ascending indices, as the start and stop of each unbroken run. They are read as those ranges.
INDICES = Codec(lambda indices: several(RANGE).write(runs(indices)), several(RANGE).read)
FACTS = Codec(
    _plain, lambda stored: {name: _frozen(fact) for name, fact in only(dict, stored).items()}
)
# What is checked where it is read, since it may have to be read in another way.
UNCHECKED = Codec(lambda value: value, lambda stored: stored)
