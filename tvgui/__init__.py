"""TV-ARCH Tester: tests for ARCH effects that stay valid when the variance changes over time.

The names in `__all__` are the public interface, and load no Qt. The modules below are
the window, and may change between releases.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from core.api import analyse, describe, fit, forecast, read
    from core.errors import InputError

__all__ = ["InputError", "analyse", "describe", "fit", "forecast", "read"]

_HOME = Path(__file__).resolve().parents[1]
_SIBLINGS = ("core", "resources")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    api = import_module("core.api") if all(map(_is_ours, _SIBLINGS)) else _api_past_namesakes()
    globals().update({public: getattr(api, public) for public in __all__})
    return globals()[name]


def __dir__() -> list[str]:
    return __all__


def _is_ours(package: str) -> bool:
    try:
        spec = find_spec(package)
    except ValueError:  # A module that was made by hand has no spec.
        return False
    return bool(spec and spec.origin and Path(spec.origin).resolve().parent == _HOME / package)


def _api_past_namesakes() -> ModuleType:
    """Where the user has a `core` or `resources` of their own: load ours, and put theirs back."""

    def taken_out() -> dict[str, ModuleType]:
        names = [name for name in sys.modules if name.partition(".")[0] in _SIBLINGS]
        return {name: sys.modules.pop(name) for name in names}

    theirs = taken_out()
    sys.path.insert(0, str(_HOME))
    try:
        return import_module("core.api")
    finally:
        sys.path.remove(str(_HOME))
        taken_out()
        sys.modules.update(theirs)
