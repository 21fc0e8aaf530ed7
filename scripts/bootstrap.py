"""Sets up `.venv` when needed, then runs, tests or builds. It needs only the standard library."""

import contextlib
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from core.loops import building  # noqa: E402
from scripts.cut_arguments import whole_arguments  # noqa: E402
from scripts.systems import WHEELS_ONLY, this_system, why_unsupported  # noqa: E402

VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_WITHOUT_QT = ("-p", "no:pytest-qt", "--ignore=tests/tvgui")


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _succeeds(*command: str | Path) -> bool:
    """Its output goes to standard error, since standard output may be JSON."""
    return subprocess.call(command, cwd=ROOT, stdout=sys.stderr) == 0


def _is_sound() -> bool:
    """Its Python may be gone, unsupported, or without pip after a set-up that was cut short."""
    checks = ([ROOT / "scripts" / "systems.py"], ["-c", "import pip"])
    return PYTHON.exists() and all(
        subprocess.call([PYTHON, *check], stderr=subprocess.DEVNULL) == 0 for check in checks
    )


def _made_afresh() -> bool:
    """`venv --clear` would take the lock away too."""
    for part in VENV.iterdir():
        if part.is_dir() and not part.is_symlink():
            shutil.rmtree(part)
        elif part.name != "lock":
            part.unlink()
    return _succeeds(sys.executable, "-m", "venv", VENV)


def set_up(extra: str) -> None:
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp = f"installed-{hashlib.sha256(recipe).hexdigest()[:12]}"
    VENV.mkdir(exist_ok=True)
    with (VENV / "lock").open("w") as lock:
        if sys.platform != "win32":  # A second command waits for the first one's set-up.
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        is_installed = any((VENV / f"{stamp}{own}").exists() for own in (extra, "[dev]"))
        # Installing compiles the loops, and fetches a compiler if the machine has none.
        if PYTHON.exists() and is_installed and building.is_built():
            return
        if advice := why_unsupported(*this_system()):
            sys.exit(advice)
        _say("Setting up .venv, which takes a minute or two, once.")
        if not (_is_sound() or _made_afresh()):
            sys.exit("Python cannot make a virtual environment; on Debian, install python3-venv.")
        install = (PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", WHEELS_ONLY)
        if not _succeeds(*install, "-c", "constraints.txt", "-e", f".{extra}"):
            sys.exit("The packages were not installed; see pip's message above, and try again.")
        (VENV / f"{stamp}{extra}").touch()


def _test_command() -> list[str]:
    from tvgui.system import why_no_window

    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    if advice := why_no_window():
        _say(f"{advice} Until then, the tests of the window and of reports are left out.")
    return ["-m", "pytest", *(_WITHOUT_QT if advice else ())]


def main(task: str, *arguments: str) -> int:
    set_up("" if task == "run" else "[dev]")
    if task == "run":
        command = [str(ROOT / "main.py")]
    else:
        os.chdir(ROOT)
        command = _test_command() if task == "test" else ["-m", "PyInstaller", "-y", "build.spec"]
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *command, *arguments])
    given = whole_arguments() or subprocess.list2cmdline(arguments)
    with contextlib.suppress(KeyboardInterrupt):
        return subprocess.call(f"{subprocess.list2cmdline([PYTHON, *command])} {given}")
    return 130


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
