"""`python -m scripts.try_packages` has each package in `dist` test itself, as a user gets it.

On Windows it installs the program for the current user, and removes it again.
"""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from core.about import COMMAND, NAME
from core.project.file import SUFFIX
from scripts.packages import FOLDER, SETUP, package_name

_BASE = Path(__file__).resolve().parents[1] / "dist" / package_name()
_MOST_PACKED = 110_000_000
_PATIENCE_SECONDS = 900


def _require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(complaint)


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True, timeout=_PATIENCE_SECONDS)


def _self_test(program: Path, home: Path) -> None:
    """On the real screen, and with no Python on the path."""
    print(f"Trying {program.name}", flush=True)
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("QT_", "PYTHON"))}
    alone = kept | {"PATH": str(home / "nowhere"), "HOME": str(home)}
    subprocess.run([program, "--self-test"], env=alone, check=True, timeout=_PATIENCE_SECONDS)


def _archive(place: Path) -> None:
    archive = Path(f"{_BASE}.tar.gz")
    _require(archive.stat().st_size < _MOST_PACKED, "The archive has outgrown 110 MB.")
    _run("tar", "-xzf", archive, "-C", place)
    names = " ".join(path.name for path in place.rglob("*"))
    for library in ("xcb-cursor", "xcb-icccm", "xcb-keysyms", "xcb-shape", "xkbcommon-x11"):
        _require(f"lib{library}.so" in names, f"lib{library} is not bundled.")
    _require(not re.search("lib(readline|gtk|gdbm)", names), "An unwanted library is bundled.")
    _run("chmod", "-R", "a-w", place / FOLDER)
    _self_test(place / FOLDER / COMMAND, place)


def _disk_image(place: Path) -> None:
    volume, app = place / "volume", place / f"{NAME}.app"
    _run("hdiutil", "attach", "-nobrowse", "-mountpoint", volume, f"{_BASE}.dmg")
    try:
        _run("ditto", volume / app.name, app)
    finally:
        _run("hdiutil", "detach", "-force", volume)
    _run("codesign", "--verify", "--deep", app)
    _self_test(app / "Contents" / "MacOS" / COMMAND, place)


def _portable_zip(place: Path) -> None:
    shutil.unpack_archive(f"{_BASE}.zip", place)
    for program in (COMMAND, NAME):
        _self_test(place / FOLDER / f"{program}.exe", place)


def _command_for_projects() -> str | None:
    if sys.platform == "win32":
        import winreg

        def value(key: str) -> str:
            return winreg.QueryValue(winreg.HKEY_CURRENT_USER, rf"Software\Classes\{key}")

        with contextlib.suppress(FileNotFoundError):
            return value(rf"{value(SUFFIX)}\shell\open\command")
    return None


def _installer(place: Path) -> None:
    folder = Path(os.environ["LOCALAPPDATA"], "Programs", NAME)
    _require(not folder.exists(), f"{NAME} is installed already; remove it first.")
    program, uninstaller = folder / f"{NAME}.exe", folder / "Uninstall.exe"
    _run(f"{_BASE}{SETUP}", "/S")
    _require(_command_for_projects() == f'"{program}" "%1"', "Projects do not open with it.")
    _self_test(program, place)
    # `_?=` keeps the uninstaller from returning early. It must come last, and without quotes.
    subprocess.run(f'"{shutil.copy(uninstaller, place)}" /S _?={folder}', check=True)
    _require(not (folder.exists() or _command_for_projects()), "Uninstalling left something.")


def main() -> None:
    trials = {"win32": (_portable_zip, _installer), "darwin": (_disk_image,)}
    for trial in trials.get(sys.platform, (_archive,)):
        with tempfile.TemporaryDirectory(" salle d’été", ignore_cleanup_errors=True) as place:
            trial(Path(place))


if __name__ == "__main__":
    main()
