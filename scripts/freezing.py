"""What `build.spec` does around PyInstaller: trimming, and collecting licences."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports

# Where a file goes, where it comes from, and its kind.
Entry = tuple[str, str, str]

ROOT = Path(__file__).resolve().parents[1]
LOOPS = "core/loops"

_SCIPY_UNUSED = "fft integrate interpolate linalg ndimage optimize signal sparse spatial stats"
_QT_UNUSED = "DBus Network PrintSupport Qml Quick Sql Test UiTools Xml"
EXCLUDED_MODULES = [
    # Under the GPL.
    *("readline", "_gdbm", "_dbm"),
    *("_curses", "_hashlib", "_ssl", "_sqlite3", "tkinter", "setuptools", "pkg_resources"),
    *("PIL", "hypothesis", "mypy", "openpyxl", "pygments", "pytest", "statsmodels"),
    *("lxml.html", "lxml.isoschematron", "lxml.objectify", "pyqtgraph.examples"),
    *(f"scipy.{name}" for name in _SCIPY_UNUSED.split()),
    *(f"PySide6.Qt{name}" for name in _QT_UNUSED.split()),
]
_USED_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|offscreen|windows|cocoa)|platforminputcontexts/lib(compose|ibus)"
    r"|platformthemes/libqxdgdesktopportal"
)
_UNUSED_FILES = re.compile(
    r"/translations/|opengl32sw|^pyqtgraph/(colors|icons/peegee)|^holidays/locale/"
)
_BUNDLED = (
    "numpy scipy pandas pyqtgraph charset-normalizer python-calamine pyreadstat python-docx "
    "XlsxWriter lxml python-dateutil narwhals typing_extensions tzdata "
    "colorama holidays packaging pyinstaller"
)


def trimmed(entries: list[Entry]) -> list[Entry]:
    def is_used(name: str) -> bool:
        is_plugin = name.startswith("PySide6/") and "/plugins/" in name
        return not _UNUSED_FILES.search(name) and (
            not is_plugin or bool(_USED_PLUGINS.search(name))
        )

    return [entry for entry in entries if is_used(Path(entry[0]).as_posix())]


def without_orphans(binaries: list[Entry], datas: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Drop the libraries, such as GTK, that only a dropped plugin needed."""
    if not sys.platform.startswith("linux"):
        return binaries, datas
    loaded_by_name = re.compile(f"/plugins/|libpython|abi3|^{LOOPS}/")
    pending = [e for e in binaries if e[2] == "EXTENSION" or loaded_by_name.search(e[0])]
    needed: set[Entry] = set()
    while pending:
        if (entry := pending.pop()) not in needed:
            needed.add(entry)
            imports = {Path(name).name for name, _ in get_imports(entry[1])}
            pending += [other for other in binaries if Path(other[0]).name in imports]
    kept = {entry[0] for entry in needed}
    return (
        [entry for entry in binaries if entry in needed],
        [entry for entry in datas if entry[2] != "SYMLINK" or entry[1] in kept],
    )


def strip_symbols(folder: Path) -> None:
    """pyreadstat and a Python built from source are mostly those. Stripping NumPy breaks it."""
    if sys.platform.startswith("linux"):
        patterns = ("libpython*", "**/lib-dynload/*.so", "pyreadstat/*.so")
        own = [path for pattern in patterns for path in folder.glob(f"_internal/{pattern}")]
        subprocess.run(["strip", "--strip-debug", *own], check=True)


def write_licences(folder: Path, binaries: list[Entry]) -> None:
    shutil.copytree(ROOT / "scripts" / "licences", folder, dirs_exist_ok=True)
    found = {Path("TV-ARCH Tester.txt"): ROOT / "LICENSE"}
    for place in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (Path(place) / "LICENSE.txt").exists():
            found[Path("Python", "LICENSE.txt")] = Path(place) / "LICENSE.txt"
    installed = {dist.name.lower().replace("_", "-"): dist for dist in metadata.distributions()}
    for name in _BUNDLED.lower().replace("_", "-").split():
        for file in (installed[name].files or []) if name in installed else []:
            if ".dist-info" in file.parts[0] and re.search(
                "(?i)licen[cs]e|copying|notice", str(file)
            ):
                found[Path(name, *(part for part in file.parts[1:] if part != "licenses"))] = Path(
                    file.locate()
                )
    for package in _debian_packages([source for _, source, _ in binaries]):
        found[Path(package, "copyright.txt")] = Path("/usr/share/doc", package, "copyright")
    for target, source in found.items():
        (folder / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / target)


def _debian_packages(paths: list[str]) -> set[str]:
    """Those that the bundled system libraries came from."""
    system = [f"*/{Path(path).resolve().name}" for path in paths if re.match("/(usr/)?lib/", path)]
    if not (system and shutil.which("dpkg")):
        return set()
    owners = subprocess.run(["dpkg", "-S", *system], capture_output=True, text=True).stdout
    packages = {line.partition(":")[0] for line in owners.splitlines()}
    return {
        package for package in packages if Path("/usr/share/doc", package, "copyright").exists()
    }


def oldest_macos() -> str:
    """pip takes the wheels for the Mac that it runs on, and those may shut older Macs out."""
    needs = [(10, 9)]
    for package in metadata.distributions():
        tags = re.findall(r"macosx_(\d+)_(\d+)", package.read_text("WHEEL") or "")
        needs += sorted((int(major), int(minor)) for major, minor in tags)[:1]
    return "{}.{}".format(*max(needs))
