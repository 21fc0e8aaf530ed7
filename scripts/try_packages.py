"""`python -m scripts.try_packages` has each package in `dist` test itself, as a user gets it.

On Windows it installs the program for the current user, and removes it again.
"""

from __future__ import annotations

import contextlib
import html
import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from core.about import COMMAND, NAME
from core.project.file import SUFFIX
from core.writers.catalogue import REPORT_FORMATS, TABLE_FORMATS, Format
from resources import ROOT as RESOURCES
from scripts.packages import FOLDER, SETUP, package_name

_BASE = Path(__file__).resolve().parents[1] / "dist" / package_name()
_FORMATS: dict[str, Format[Any]] = {**REPORT_FORMATS, **TABLE_FORMATS}
_GDP = RESOURCES / "examples" / "GDP.csv"
_MOST_PACKED = 90_000_000
_PATIENCE_SECONDS = 900


def _require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(complaint)


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True, timeout=_PATIENCE_SECONDS)


def _alone(home: Path) -> dict[str, str]:
    """An environment with the real screen, and with no Python on the path."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("QT_", "PYTHON"))}
    return kept | {"PATH": str(home / "nowhere"), "HOME": str(home)}


def _self_test(program: Path, home: Path) -> None:
    print(f"Trying {program.name}", flush=True)
    command: list[str | Path] = [program, "--self-test"]
    subprocess.run(command, env=_alone(home), check=True, timeout=_PATIENCE_SECONDS)


def _printed(home: Path, *command: str | Path) -> bytes:
    return subprocess.check_output(command, cwd=home, env=_alone(home), timeout=_PATIENCE_SECONDS)


def _command_line(program: Path, home: Path) -> None:
    """It imports modules that the window does not, and draws without a screen."""
    run = partial(_printed, home, program)
    for sample in sorted((RESOURCES / "formats").iterdir()):
        _require(b"2003-04" in run("describe", sample), f"{sample.name} was misread.")
        print(f"ok     describe {sample.name}", flush=True)
    for command, *flags in (["describe"], ["test"], ["model", "--compare"], ["forecast"]):
        for suffix, own in _FORMATS.items():
            path = home / f"{command}{suffix}"
            run(command, _GDP, *flags, "--report", path)
            _require(path.read_bytes().startswith(own.signature), f"{path.name} is not sound.")
            print(f"ok     {command} --report {path.name}", flush=True)
    _reproduces(program, home)


def _reproduces(program: Path, home: Path) -> None:
    """The command in a report's appendix, pasted into a shell, must give the same results."""
    data, report = shutil.copy(_GDP, home / "S&P's 500.csv"), home / "appendix.html"
    flags = ("--dynamics", "gjr", "--horizon", "7", "--appendix", "--report", report)
    first = _printed(home, program, "forecast", data, *flags)
    (command,) = re.findall("(?s)<pre>(.*?)</pre>", report.read_text("utf-8"))
    shell = shutil.which("powershell" if sys.platform == "win32" else "sh")
    again = _printed(home, str(shell), "-c", html.unescape(command))
    # Only the numbers are compared, as PowerShell may write the rest in another encoding.
    numbers, others = (re.findall(rb"\d+\.\d+", output) for output in (first, again))
    _require(numbers and numbers == others, "The appendix's command gives other results.")
    print("ok     run the appendix's command", flush=True)


def _archive(place: Path) -> None:
    archive = Path(f"{_BASE}.tar.xz")
    _require(archive.stat().st_size < _MOST_PACKED, "The archive has outgrown 90 MB.")
    _run("tar", "-xJf", archive, "-C", place)
    names = " ".join(path.name for path in place.rglob("*"))
    for library in ("xcb-cursor", "xcb-icccm", "xcb-keysyms", "xcb-shape", "xkbcommon-x11"):
        _require(f"lib{library}.so" in names, f"lib{library} is not bundled.")
    _require(not re.search("lib(readline|gtk|gdbm)", names), "An unwanted library is bundled.")
    _run("chmod", "-R", "a-w", place / FOLDER)
    _self_test(place / FOLDER / COMMAND, place)
    _command_line(place / FOLDER / COMMAND, place)


def _disk_image(place: Path) -> None:
    volume, app = place / "volume", place / f"{NAME}.app"
    _run("hdiutil", "attach", "-nobrowse", "-mountpoint", volume, f"{_BASE}.dmg")
    try:
        _run("ditto", volume / app.name, app)
    finally:
        _run("hdiutil", "detach", "-force", volume)
    _run("codesign", "--verify", "--deep", app)
    _self_test(app / "Contents" / "MacOS" / COMMAND, place)
    _command_line(app / "Contents" / "MacOS" / COMMAND, place)


def _portable_zip(place: Path) -> None:
    shutil.unpack_archive(f"{_BASE}.zip", place)
    for program in (COMMAND, NAME):
        _self_test(place / FOLDER / f"{program}.exe", place)
    _command_line(place / FOLDER / f"{COMMAND}.exe", place)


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
