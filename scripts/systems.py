"""The Pythons and systems for which every pinned package has a wheel.

Run by itself, it ends with status 0 if the Python that runs it is one of them.
"""

from __future__ import annotations

import os
import platform
import subprocess
import sys
import sysconfig
from typing import NamedTuple

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
WHEELS_ONLY = "--only-binary=:all:"

Version = tuple[int, ...]


class System(NamedTuple):
    """`kind` is as in `sys.platform`. The version of a Linux is that of its glibc."""

    kind: str
    processor: str
    oldest: Version
    label: str


SYSTEMS = (
    System("win32", "amd64", (10, 0, 17763), "Windows 10 (version 1809)"),
    System("darwin", "arm64", (13, 0), "macOS 13"),
    System("darwin", "x86_64", (13, 0), "macOS 13"),
    System("linux", "x86_64", (2, 34), "a Linux with glibc 2.34 (Debian 12, Ubuntu 22.04)"),
    System("linux", "aarch64", (2, 39), "a Linux with glibc 2.39 (Debian 13, Ubuntu 24.04)"),
)


def is_supported_python() -> bool:
    return (
        platform.python_implementation() == "CPython"
        and "{}.{}".format(*sys.version_info) in PYTHONS
        and sys.maxsize > 2**32
        and not sysconfig.get_config_var("Py_GIL_DISABLED")
        # Windows on Arm runs the x64 Python, and only that has every wheel.
        and sysconfig.get_platform() != "win-arm64"
    )


def this_system() -> tuple[str, str, Version]:
    """Its kind, the processor that this Python is for, and its version."""
    processor = platform.machine()
    if sys.platform == "win32":
        processor, version = sysconfig.get_platform().removeprefix("win-"), platform.version()
    elif sys.platform == "darwin":
        # Without this variable, a Python built long ago is told 10.16.
        truly = {**os.environ, "SYSTEM_VERSION_COMPAT": "0"}
        command = ["/usr/bin/sw_vers", "-productVersion"]
        version = subprocess.check_output(command, env=truly, text=True)
    else:
        library, version = platform.libc_ver()
        version = version if library == "glibc" else "0"
    return sys.platform, processor, tuple(map(int, version.strip().split(".")))


def why_unsupported(kind: str, processor: str, version: Version) -> str | None:
    for system in SYSTEMS:
        if (system.kind, system.processor) == (kind, processor):
            if version >= system.oldest:
                return None
            return f"This program needs {system.label} or newer; update, or use another computer."
    return (
        f"Qt has no package for {kind} on {processor}; use a computer with 64-bit Windows, macOS "
        "or Linux."
    )


if __name__ == "__main__":
    sys.exit(not is_supported_python())
