"""The packaged program, for the system that this runs on. `scripts/build` runs it."""

import shutil
import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)

from PyInstaller.utils.hooks import collect_submodules

from core.about import COMMAND, NAME, VERSION
from core.loops import building
from core.project.file import SUFFIX
from core.reading.formats.catalogue import INPUT_FORMATS
from scripts import freezing, packages

RESOURCES = freezing.ROOT / "resources"
ICON = None if sys.platform.startswith("linux") else str(RESOURCES / "icon.png")

building.build()
analysis = Analysis(
    [str(freezing.ROOT / "main.py")],
    binaries=[(str(path), freezing.LOOPS) for path in building.Target.here().libraries().values()],
    datas=[
        # The libraries are found by a digest of their sources.
        *((str(path), freezing.LOOPS) for path in building.sources()),
        *(
            (str(path), str(path.parent.relative_to(freezing.ROOT)))
            for path in RESOURCES.rglob("*")
            if path.is_file() and path.suffix not in (".py", ".pyc")
        ),
        # python-docx reaches its footer's template through this folder, so it must exist.
        (str(freezing.ROOT / "LICENSE"), "docx/parts"),
    ],
    hiddenimports=[
        "pyreadstat._readstat_writer",
        "pyreadstat.worker",
        # It imports a country only once that is asked for.
        *collect_submodules("holidays"),
    ],
    excludes=freezing.EXCLUDED_MODULES,
)
binaries, datas = freezing.without_orphans(
    freezing.trimmed(analysis.binaries), freezing.trimmed(analysis.datas)
)
modules = PYZ(analysis.pure)


def program(name, console):
    return EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=ICON,
        upx=False,
    )


# A windowed program on Windows has no console, so the command line gets a companion there.
programs = [program(COMMAND, console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program(NAME, console=False))
collected = COLLECT(*programs, binaries, datas, name=packages.FOLDER, upx=False)
folder = Path(DISTPATH) / packages.FOLDER

if sys.platform == "darwin":
    project_type = {
        "CFBundleTypeName": "TV-ARCH project",
        "CFBundleTypeExtensions": [SUFFIX.lstrip(".")],
        "CFBundleTypeRole": "Editor",
    }
    # So that they can be dropped on its icon, without its becoming their default.
    data_type = {
        "CFBundleTypeName": "Data",
        "CFBundleTypeExtensions": [one for own in INPUT_FORMATS for one in own.suffixes.split()],
        "CFBundleTypeRole": "Viewer",
        "LSHandlerRank": "Alternate",
    }
    BUNDLE(
        collected,
        name=f"{NAME}.app",
        icon=ICON,
        version=VERSION,
        bundle_identifier="org.tv-arch-tester.tvgui",
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [project_type, data_type],
            "LSMinimumSystemVersion": freezing.oldest_macos(),
        },
    )
    shutil.rmtree(folder)
    folder.mkdir()
    shutil.move(Path(DISTPATH) / f"{NAME}.app", folder)

freezing.strip_symbols(folder)
freezing.write_licences(folder / "licences", binaries)
shutil.copyfile(freezing.ROOT / "docs" / "install.md", folder / "README.txt")
for package in packages.packages(folder):
    print(f"Built {package.name}")
