"""Compiles the loops. It needs only the standard library, since it runs during installation."""

from __future__ import annotations

import hashlib
import os
import platform
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent
# The package that brings a compiler to a machine that has none.
ZIG = "ziglang"
ZIG_REQUIREMENT = f"{ZIG}==0.16.0"
PLAIN, AVX2 = "plain", "avx2"
OLDEST_MACOS = "13.0"
# Nothing that reorders arithmetic at will, or assumes that numbers are finite.
_FLAGS = ("-std=gnu11", "-O3", "-fno-math-errno", "-shared")
_UNIX_FLAGS = ("-fPIC", "-fvisibility=hidden")
_SUFFIXES = {"win32": ".dll", "darwin": ".dylib"}
_PROCESSOR_NAMES = {"amd64": "x86_64", "arm64": "aarch64"}


class BuildError(RuntimeError):
    """The message gives the cause and the remedy."""


class Target(NamedTuple):
    """`system` is as in `sys.platform`, and `processor` is x86_64 or aarch64."""

    system: str
    processor: str

    @classmethod
    def here(cls) -> Target:
        processor = platform.machine()
        if sys.platform == "win32":  # Windows on Arm runs the x64 Python.
            processor = sysconfig.get_platform().removeprefix("win-")
        return cls(sys.platform, _PROCESSOR_NAMES.get(processor, processor))

    @property
    def variants(self) -> dict[str, tuple[str, ...]]:
        """The flags of each build. Most x86 processors can run a faster one than the oldest."""
        if self.processor == "x86_64":
            return {PLAIN: (), AVX2: ("-mavx2", "-mfma")}
        return {PLAIN: ()}

    def libraries(self) -> dict[str, Path]:
        """Each variant's file. Its name has a digest of the sources, so it is never out of date."""
        stem = f"built-{source_digest()}-{self.system}-{self.processor}"
        suffix = _SUFFIXES.get(self.system, ".so")
        return {variant: FOLDER / f"{stem}-{variant}{suffix}" for variant in self.variants}


def sources() -> list[Path]:
    return sorted(FOLDER.glob("*.[ch]"))


def source_digest() -> str:
    content = b"".join(path.read_bytes() for path in sources())
    return hashlib.sha256(content + " ".join(_FLAGS).encode()).hexdigest()[:12]


def is_built() -> bool:
    """Whether this machine has the libraries for the sources as they stand."""
    return all(path.exists() for path in Target.here().libraries().values())


def system_compiler() -> list[str] | None:
    """The command for this machine's GCC or Clang, if it has one that works."""
    if sys.platform == "win32":  # MSVC takes other flags, and MinGW adds libraries of its own.
        return None
    command = shlex.split(os.environ.get("CC", "cc"))
    if sys.platform == "darwin":
        # Without the developer tools, `cc` is only a dialog that offers them.
        if not _succeeds(["xcode-select", "-p"]):
            return None
        command += ["-arch", platform.machine(), f"-mmacosx-version-min={OLDEST_MACOS}"]
    with tempfile.TemporaryDirectory() as folder:
        trial = [*_FLAGS, *_UNIX_FLAGS, str(FOLDER / "processor.c"), "-o", f"{folder}/trial", "-lm"]
        return command if _succeeds([*command, *trial]) else None


def zig_compiler(target: Target) -> list[str]:
    """The command for Zig's Clang. Without a target, it would build for this processor alone."""
    systems = {"win32": "windows-gnu", "darwin": f"macos.{OLDEST_MACOS}", "linux": "linux-gnu"}
    triple = f"{target.processor}-{systems[target.system]}"
    return [sys.executable, "-m", ZIG, "cc", "-target", triple, "-s"]


def compile_library(compiler: list[str], target: Target, variant: str, output: Path) -> None:
    flags = [*_FLAGS, *target.variants[variant]]
    if target.system != "win32":
        flags += _UNIX_FLAGS
    files = [str(path) for path in sources() if path.suffix == ".c"]
    command = [*compiler, *flags, *files, "-o", str(output), "-lm"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise BuildError(f"The loops in {FOLDER} did not compile:\n{done.stderr}")


def build() -> None:
    """Compile the loops for this machine, beside their sources, unless that has been done."""
    if is_built():
        return
    target = Target.here()
    compiler = system_compiler()
    if compiler is None and find_spec(ZIG):
        compiler = zig_compiler(target)
    if compiler is None:
        raise BuildError(
            "The program's loops are not compiled, and there is no C compiler; "
            "start it with scripts/run, or install it with pip."
        )
    libraries = target.libraries()
    # Each is moved into place whole, since another process may be about to load it.
    with tempfile.TemporaryDirectory(dir=FOLDER, prefix="building-") as folder:
        for variant, path in libraries.items():
            compile_library(compiler, target, variant, Path(folder, path.name))
            Path(folder, path.name).replace(path)
    for path in FOLDER.glob("built-*"):
        if source_digest() not in path.name:
            with suppress(OSError):  # Windows keeps a library that is in use.
                path.unlink()


def _succeeds(command: list[str]) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False
