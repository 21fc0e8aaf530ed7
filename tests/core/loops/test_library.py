import ctypes
import shutil
import sys
import threading

import numpy as np
import pytest

from core.loops import building
from core.loops.products import lagged_products
from core.loops.smoothing import kernel_means
from tests.helpers import noise


def test_another_thread_runs_while_a_loop_does():
    """With so long a switch interval, only a call that lets go of the interpreter lets it in."""
    squares, windows = np.ones(200_000), np.full(5, 9.0)
    may_run, has_run = threading.Event(), []
    other = threading.Thread(target=lambda: has_run.append(may_run.wait()))
    other.start()
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1_000)
    try:
        may_run.set()
        for _ in range(1_000):
            if not has_run:
                kernel_means(squares, windows)
        assert has_run
    finally:
        sys.setswitchinterval(usual)
        other.join()


def test_an_array_of_any_layout_is_read_rightly():
    values = np.round(10 * noise((6, 40)))
    expected = lagged_products(values, values, 3)
    read_only = values.copy()
    read_only.flags.writeable = False
    strided = np.repeat(values, 2, axis=1)[:, ::2]
    for same in (
        np.asfortranarray(values),
        strided,
        read_only,
        values.astype(int),
        values.astype(">f8"),
    ):
        assert np.array_equal(lagged_products(same, same, 3), expected)


def test_an_array_that_is_too_short_is_refused():
    with pytest.raises(ValueError, match="shape"):
        lagged_products(noise(10), noise(9), 1)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With one small source, in a folder whose name needs care."""
    (folder := tmp_path / "salle d’été").mkdir()
    for name in ("loops.h", "processor.c"):
        shutil.copy(building.FOLDER / name, folder)
    monkeypatch.setattr(building, "FOLDER", folder)
    return folder


def test_a_changed_source_is_compiled_again(folder):
    if building.system_compiler() is None:
        pytest.skip("this machine has no C compiler of its own")
    for answer in (41, 42):
        source = f'#include "loops.h"\nEXPORTED int answer(void) {{ return {answer}; }}\n'
        (folder / "answer.c").write_text(source)
        assert not building.is_built()
        building.build()
        libraries = building.Target.here().libraries()
        assert ctypes.CDLL(str(libraries[building.PLAIN])).answer() == answer
        assert set(folder.glob("buil*")) == set(libraries.values())


def test_without_a_compiler_it_says_what_to_do(folder, monkeypatch):
    monkeypatch.setenv("CC", str(folder / "no-such-compiler"))
    monkeypatch.setattr(building, "find_spec", lambda _: None)
    with pytest.raises(building.BuildError, match="start it with scripts/run"):
        building.build()
