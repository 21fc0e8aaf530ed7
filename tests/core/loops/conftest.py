import ctypes
import sys

import pytest

from core.loops import building, library


@pytest.fixture(params=building.Target.here().variants)
def variant(request, monkeypatch):
    """Every test runs on each build that this processor can run, and not only on the fastest."""
    if request.param not in (building.PLAIN, library.variant()):
        pytest.skip("this processor has no AVX2")
    built = ctypes.CDLL(str(building.Target.here().libraries()[request.param]))
    modules = [module for name, module in sys.modules.items() if name.startswith("core.loops.")]
    for module in modules:
        for name, loop in list(vars(module).items()):
            if isinstance(loop, ctypes._CFuncPtr):
                other = built[loop.__name__]
                other.argtypes, other.restype = loop.argtypes, loop.restype
                monkeypatch.setattr(module, name, other)
