import os
import time

import pytest

from core import saving
from core.errors import InputError
from core.saving import free_name_beside, safe_file_name, write_atomically

DEVICES = ("aux.csv", "con.1", "NUL", "Com1.a.b", "lpt²", "prn .x", "CONIN$")


@pytest.mark.parametrize("name", DEVICES)
def test_the_name_of_a_device_is_neither_proposed_nor_written_on_windows(
    name, tmp_path, monkeypatch
):
    monkeypatch.setattr(saving, "_HAS_DEVICES", True)
    assert safe_file_name(name) == f"Series {name}"
    with pytest.raises(InputError, match="keeps that name for a device"):
        write_atomically(tmp_path / name, b"")


def test_other_names_stay():
    names = ["auxiliary.csv", "cons", "com10", "a.con"]
    assert list(map(safe_file_name, [*names, "?"])) == [*names, "Series"]


def test_a_save_clears_only_our_own_old_drafts(tmp_path):
    ages = {".tv-arch-old.tmp": 3_600, ".tv-arch-new.tmp": 0, ".theirs.tmp": 3_600}
    for name, age in ages.items():
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (time.time() - age,) * 2)
    write_atomically(tmp_path / "a", b"")
    assert {path.name for path in tmp_path.iterdir()} == {"a", ".tv-arch-new.tmp", ".theirs.tmp"}


def test_a_free_name_counts_on(tmp_path):
    (taken := tmp_path / "a (2).x").touch()
    assert free_name_beside(taken).name == free_name_beside(tmp_path / "a.x").name == "a (3).x"
    assert free_name_beside(tmp_path / "a (2024).x").name == "a (2024) (2).x"
