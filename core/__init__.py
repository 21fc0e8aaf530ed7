"""The engine of TV-ARCH Tester. It imports no Qt.

The names in `__all__` are its public interface, which `tvgui` offers too and `docs/python.md`
describes. Everything in the modules below may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from core.errors import InputError

if TYPE_CHECKING:
    from core.api import analyse, describe, fit, forecast, read

__all__ = ["InputError", "analyse", "describe", "fit", "forecast", "read"]


def __getattr__(name: str) -> Any:
    """Loaded at first use, since the set-up script imports this package before NumPy exists."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("core.api"), name)


def __dir__() -> list[str]:
    return __all__
