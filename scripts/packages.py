"""What a teacher hands out, made from the folder that PyInstaller leaves."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from core.about import NAME, VERSION
from core.project.file import SUFFIX
from resources import ROOT as RESOURCES
from scripts.systems import this_system

FOLDER = "TV-ARCH-Tester"
SETUP = "-setup.exe"


def package_name() -> str:
    """Without a suffix."""
    kind, processor, _ = this_system()
    system = {"win32": "windows", "darwin": "macos"}.get(kind, kind)
    return f"{FOLDER}-{VERSION}-{system}-{processor}"


def packages(folder: Path) -> Iterator[Path]:
    base = str(folder.with_name(package_name()))
    if sys.platform == "darwin":
        yield disk_image(folder, Path(f"{base}.dmg"))
    elif sys.platform == "win32":
        yield Path(shutil.make_archive(base, "zip", folder.parent, folder.name))
        if makensis():
            yield installer(folder, Path(base + SETUP))
        else:
            print("No installer was made, as NSIS is missing; install it, and build again.")
    else:
        yield Path(shutil.make_archive(base, "xztar", folder.parent, folder.name))


def makensis() -> str | None:
    """Its own installer does not put it on the path."""
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    return shutil.which("makensis") or shutil.which("makensis", path=usual)


def installer(folder: Path, target: Path) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        Image.open(RESOURCES / "icon.png").save(icon := Path(scratch, "icon.ico"))
        names = {"NAME": NAME, "VERSION": VERSION, "SUFFIX": SUFFIX, "ICON": icon}
        names |= {"FILES": folder.resolve() / "*", "TARGET": target.resolve()}
        defined = (f"-D{name}={value}" for name, value in names.items())
        script = Path(__file__).with_name("installer.nsi")
        subprocess.run([str(makensis()), "-V2", "-WX", *defined, script], check=True)
    return target


def disk_image(folder: Path, target: Path) -> Path:
    (folder / "Applications").symlink_to("/Applications")
    command = ["hdiutil", "create", "-ov", "-format", "UDZO", "-fs", "HFS+", "-volname", NAME]
    command += ["-srcfolder", str(folder), str(target)]
    # The volume is sometimes busy for a moment, while the system scans it.
    for _ in range(4):
        if subprocess.call(command) == 0:
            return target
        time.sleep(15)
    raise SystemExit("The disk image was not made; see hdiutil's message above.")
