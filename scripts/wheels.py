"""`python -m scripts.wheels` asks pip whether set-up finds wheels on each system and Python.

Run it after changing `constraints.txt`. It needs the network, and the `dev` packages.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

from packaging.requirements import Requirement

from core.loops.building import ZIG_REQUIREMENT
from scripts.systems import PYTHONS, SYSTEMS, WHEELS_ONLY, System

ROOT = Path(__file__).resolve().parents[1]


def platforms(system: System) -> list[str]:
    """The tags of the wheels that its oldest version takes. pip adds older ones only for macOS."""
    major, minor = system.oldest[:2]
    if system.kind == "linux":
        names = (f"manylinux_{major}_{older}" for older in range(minor, 4, -1))
        return [f"{name}_{system.processor}" for name in (*names, "manylinux2014")]
    start = f"macosx_{major}_{minor}" if system.kind == "darwin" else "win"
    return [f"{start}_{system.processor}"]


def needed_there(requirements: list[str], system: System, python: str) -> Iterator[str]:
    """pip reads a marker such as `sys_platform == "win32"` for this machine, not the other."""
    there = {
        "sys_platform": system.kind,
        "os_name": "nt" if system.kind == "win32" else "posix",
        "platform_system": {"win32": "Windows"}.get(system.kind, system.kind.title()),
        "platform_machine": system.processor.replace("amd", "AMD"),
        "python_version": python,
        "python_full_version": f"{python}.0",
        "extra": "",
    }
    for requirement in map(Requirement, requirements):
        if requirement.marker and requirement.marker.evaluate(there):
            yield f"{requirement.name}{requirement.specifier}"


def _resolved(wanted: set[str], system: System, python: str) -> list[str]:
    """What the packages that pip would install require in their turn."""
    command = [sys.executable, "-m", "pip", "install", "-q", "--dry-run", "--report=-", WHEELS_ONLY]
    command += [f"--python-version={python}", *(f"--platform={tag}" for tag in platforms(system))]
    with tempfile.TemporaryDirectory() as nowhere:
        command += ["--target", nowhere, "-c", "constraints.txt", *sorted(wanted)]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    packages = json.loads(done.stdout)["install"]
    return [line for one in packages for line in one["metadata"].get("requires_dist", [])]


def what_is_missing(system: System, python: str) -> str | None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    more = {*project["dependencies"], *project["optional-dependencies"]["dev"], ZIG_REQUIREMENT}
    wanted: set[str] = set()
    try:
        while not more <= wanted:
            wanted |= more
            more = set(needed_there(_resolved(wanted, system, python), system, python))
    except subprocess.CalledProcessError as error:
        lines = error.stderr.splitlines()
        return next((line for line in lines if line.startswith("ERROR")), error.stderr)[:200]
    return None


def main() -> int:
    failures = 0
    for system in SYSTEMS:
        for python in PYTHONS:
            missing = what_is_missing(system, python)
            failures += bool(missing)
            print(f"{platforms(system)[0]:24} Python {python}: {missing or 'ok'}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
