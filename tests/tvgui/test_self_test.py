import ctypes
import re
import sys

import numpy as np
import pytest

from core.loops.building import sources
from tvgui.self_test.loops import loop_trials

LOOPS = {
    loop.__name__: (module, name)
    for path, module in sys.modules.items()
    if path.startswith("core.loops.")
    for name, loop in vars(module).items()
    if isinstance(loop, ctypes._CFuncPtr)
}


def failures():
    return [title for title, trial in loop_trials() if not trial()]


def test_sound_loops_pass():
    assert failures() == []


def test_no_loop_is_left_out():
    exported = {
        name
        for path in sources()
        for name in re.findall(r"^EXPORTED \w+ (\w+)", path.read_text("utf-8"), re.MULTILINE)
    }
    assert exported == {*LOOPS, "has_avx2"}


@pytest.mark.parametrize("broken", LOOPS)
def test_a_loop_that_is_slightly_wrong_fails(broken, monkeypatch):
    sound = getattr(*LOOPS[broken])

    def wrong(*arguments):
        arrays = [(one, one.tobytes()) for one in arguments if isinstance(one, np.ndarray)]
        sound(*arguments)
        for array, before in arrays:
            if array.tobytes() != before:
                array *= 0.999

    # Memory that is used again may hold the right answer already.
    monkeypatch.setattr(np, "empty", np.zeros)
    monkeypatch.setattr(*LOOPS[broken], wrong)
    assert failures()
