"""The shapes that a schema is built from. Each writes a value as JSON, and checks it on reading.

Reading raises `TypeError`, `LookupError` or `ValueError` where the JSON has another shape.
"""

from __future__ import annotations

import base64
import math
from collections.abc import Callable, Container, Mapping
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from core.options import options


class Shape(NamedTuple):
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]
    # Whether a record may lack it, and so take its default.
    may_be_absent: bool = False


def only(kind: Any, value: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r:.40} is of the wrong type")
    return value


def _finite(value: Any) -> float:
    if not math.isfinite(only(int | float, value)):
        raise ValueError("a number is not finite")
    return float(value)


def _plain(value: Any) -> Any:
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


def optional(shape: Shape) -> Shape:
    return Shape(
        lambda value: None if value is None else shape.write(value),
        lambda stored: None if stored is None else shape.read(stored),
    )


def or_absent(shape: Shape) -> Shape:
    return shape._replace(may_be_absent=True)


def several(shape: Shape) -> Shape:
    return Shape(
        lambda values: [shape.write(value) for value in values],
        lambda stored: tuple(map(shape.read, only(list, stored))),
    )


def such_that(shape: Shape, holds: Callable[[Any], object]) -> Shape:
    def read(stored: Any) -> Any:
        if not holds(value := shape.read(stored)):
            raise ValueError(f"{stored!r:.40} is out of range")
        return value

    return shape._replace(read=read)


def among(names: Container[str]) -> Shape:
    return such_that(TEXT, names.__contains__)


def one_of(kind: type[StrEnum]) -> Shape:
    return Shape(str, kind)


def record(build: Callable[..., Any], **keys: Shape) -> Shape:
    """An object with these keys, which are attributes of the value and arguments of `build`."""

    def write(value: Any) -> dict[str, Any]:
        own = value.__getitem__ if isinstance(value, dict) else value.__getattribute__
        return {key: shape.write(own(key)) for key, shape in keys.items()}

    def read(stored: Any) -> Any:
        present = (k for k, shape in keys.items() if k in stored or not shape.may_be_absent)
        return build(**{key: keys[key].read(only(dict, stored)[key]) for key in present})

    return Shape(write, read)


def choices(kind: type, **more: Shape) -> Shape:
    """The declared options of a class, which checks them. Their names are public, so they stay."""
    free = Shape(_plain, _frozen, may_be_absent=True)
    return record(kind, **dict.fromkeys(options(kind), free) | more)


TEXT = Shape(str, lambda stored: only(str, stored))
WHOLE = such_that(Shape(int, lambda stored: only(int, stored)), lambda number: number >= 0)
COUNT = such_that(WHOLE, lambda number: number > 0)
SWITCH = Shape(bool, lambda stored: only(bool, stored))
NUMBER = Shape(float, _finite)
POSITIVE = such_that(NUMBER, lambda number: number > 0)
PROBABILITY = such_that(NUMBER, lambda number: 0 <= number <= 1)
NUMBERS = Shape(_plain, lambda stored: np.array(several(NUMBER).read(stored)))
# Long, or of any dimension.
ARRAY = Shape(_packed, _unpacked)
FACTS = Shape(_plain, lambda stored: {k: _frozen(v) for k, v in only(dict, stored).items()})
