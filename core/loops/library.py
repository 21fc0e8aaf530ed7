"""Loads the compiled loops, and declares the types of their arguments."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from core.arrays import Floats
from core.loops import building

INDEX, NUMBER, SWITCH = ctypes.c_ssize_t, ctypes.c_double, ctypes.c_bool
_FLOAT = np.dtype(float)


class Array:
    """An argument that is an array of floats, or None. It is copied if it is not contiguous.

    It does the job of NumPy's `ndpointer` in a fifth of the time, which a short fit notices.
    """

    @staticmethod
    def from_param(array: Floats | None) -> object:
        if array is None or not array.size:
            return None
        if array.dtype != _FLOAT or not array.flags.carray:
            array = np.array(array, float, order="C")
        return ctypes.byref(NUMBER.from_buffer(array))  # type: ignore[arg-type, unused-ignore]


def checked_status(status: int) -> None:
    """The result of a loop that needs working memory."""
    if status:
        raise MemoryError


@cache
def _library(name: str) -> ctypes.CDLL:
    """In a checkout, it is compiled if need be."""
    building.build()
    return ctypes.CDLL(str(building.Target.here().libraries()[name]))


@cache
def variant() -> str:
    """The name of the fastest build that this processor can run."""
    has_avx2 = _library(building.PLAIN).has_avx2
    has_avx2.restype = SWITCH
    return building.AVX2 if has_avx2() else building.PLAIN


def loop(name: str, *arguments: Any, returns: Any = None) -> Callable[..., Any]:
    """The C function of this name, with the types of its arguments and of its result."""
    function = _library(variant())[name]
    function.argtypes = arguments
    function.restype = returns
    return function


def require_shape(array: Floats, *shape: int) -> None:
    """A loop would read past the end of an array that is too small."""
    if array.shape != shape:
        raise ValueError(f"an array has the shape {array.shape}, and should have {shape}")
