import os
import subprocess
import sys
from pathlib import Path

import pytest

from scripts import bootstrap, systems, wheels
from scripts.systems import PYTHONS, SYSTEMS, why_unsupported


@pytest.mark.parametrize(
    ("system", "advice"),
    [
        (("darwin", "arm64", (13, 0, 1)), None),
        (("darwin", "x86_64", (26, 1)), None),
        (("darwin", "x86_64", (12, 7, 6)), "macOS 13"),
        (("win32", "amd64", (10, 0, 26100)), None),
        (("win32", "amd64", (6, 3, 9600)), "Windows 10"),
        (("linux", "x86_64", (2, 31)), "glibc 2.34"),
        (("linux", "aarch64", (2, 36)), "glibc 2.39"),
        (("linux", "riscv64", (2, 41)), "no package"),
    ],
)
def test_which_systems_are_turned_away(system, advice):
    found = why_unsupported(*system)
    assert advice in found if advice else found is None


def test_an_old_system_stops_set_up_before_anything_runs(monkeypatch, tmp_path):
    monkeypatch.setattr(bootstrap, "VENV", tmp_path)
    monkeypatch.setattr(bootstrap, "this_system", lambda: ("darwin", "arm64", (12, 7)))
    monkeypatch.delattr(bootstrap, "subprocess")
    with pytest.raises(SystemExit, match="macOS 13"):
        bootstrap.set_up("")


@pytest.mark.parametrize(
    ("minor", "is_supported"), [(10, False), (11, True), (14, True), (15, False)]
)
def test_which_pythons_are_supported(monkeypatch, minor, is_supported):
    monkeypatch.setattr(sys, "version_info", (3, minor, 0))
    assert systems.is_supported_python() is is_supported


@pytest.mark.parametrize("name", ["python", "python.cmd"])
def test_the_launchers_name_the_supported_pythons(name):
    text = (bootstrap.ROOT / "scripts" / name).read_text()
    assert f"from {PYTHONS[0]} to {PYTHONS[-1]}" in text
    assert all(text.count(python) for python in PYTHONS)


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
def test_the_launcher_takes_the_first_python_that_is_supported(tmp_path):
    def launch():
        environment = {"PATH": str(tmp_path)}
        launcher = bootstrap.ROOT / "scripts" / "python"
        return subprocess.run([launcher], env=environment, capture_output=True, text=True)

    def add(name, status):
        Path(tmp_path, name).write_text(f'#!/bin/sh\n[ -n "$1" ] && exit {status}\necho {name}')
        Path(tmp_path, name).chmod(0o755)

    add("python3", 1)
    assert (launch().returncode, launch().stderr.count("\n")) == (1, 1)
    add("python3.13", 0)
    add("python3.11", 0)
    assert launch().stdout == "python3.13\n"


def test_wheels_are_asked_for_as_the_other_system_would():
    windows, mac, _, linux, _ = SYSTEMS
    lines = ['tzdata>1; sys_platform == "win32"', 'a; extra == "b"', 'c; python_version < "3.12"']
    assert list(wheels.needed_there(lines, windows, "3.14")) == ["tzdata>1"]
    assert list(wheels.needed_there(lines, mac, "3.11")) == ["c"]
    assert wheels.platforms(mac) == ["macosx_13_0_arm64"]
    assert "manylinux_2_27_x86_64" in wheels.platforms(linux)
