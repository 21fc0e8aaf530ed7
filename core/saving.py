"""Writing a file so that a failure leaves the old one whole."""

from __future__ import annotations

import contextlib
import errno
import hashlib
import os
import re
import secrets
import shutil
import time
from itertools import count
from pathlib import Path

from core.errors import InputError

_ADVICE = {
    errno.ENOSPC: "the disk is full; free some space or choose another drive",
    errno.EDQUOT: "your share of the disk is full; free some space or choose another drive",
    errno.EROFS: "the folder is read-only; choose another",
    errno.ENOENT: "its folder does not exist; choose another",
    errno.EISDIR: "a folder has that name; choose another",
}
# Windows takes these for devices, also with any suffix.
_DEVICE = re.compile(r"(?i)(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?")
_HAS_DEVICES = os.name == "nt"
_DRAFTS = ".tv-arch-*.tmp"
# In seconds. A younger draft may be one that another window is still writing.
_OLDEST_DRAFT = 600


class ChangedElsewhere(InputError):
    """The file holds work that its writer has not seen."""


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write_atomically(path: Path, content: bytes, replaces: str | None = None) -> None:
    """With `replaces`, any file that is there must have that digest."""
    if _HAS_DEVICES and _DEVICE.fullmatch(path.name):
        raise InputError(
            f"“{path.name}” was not saved, because Windows keeps that name for a device; "
            "choose another."
        )
    target = Path(os.path.realpath(path))
    remove_old_drafts(target.parent)
    draft = target.with_name(_DRAFTS.replace("*", secrets.token_hex(6)))
    try:
        # Replacing a file needs no right to write to it, but read-only should mean read-only.
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            # As late as can be, so that hardly any time is left for another's save.
            if replaces is not None and digest(target.read_bytes()) != replaces:
                raise ChangedElsewhere(
                    f"“{path.name}” has been changed in another window or program, and saving "
                    "over it would lose that work."
                )
            with contextlib.suppress(OSError):  # Memory sticks and shares may have no modes.
                shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"“{path.name}” was not saved, because {advice(error)}.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def remove_old_drafts(folder: Path, pattern: str = _DRAFTS) -> None:
    """Those that were being written when their program was killed."""
    with contextlib.suppress(OSError):
        for draft in folder.glob(pattern):
            with contextlib.suppress(OSError):  # It may be another user's.
                if time.time() - draft.stat().st_mtime > _OLDEST_DRAFT:
                    draft.unlink()


def free_name_beside(path: Path) -> Path:
    """“work (2).tvarch”, or the next number that no file has."""
    stem = re.sub(r" \(\d{1,2}\)$", "", path.stem)
    names = (path.with_name(f"{stem} ({number}){path.suffix}") for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def advice(error: OSError) -> str:
    """The cause of a failure to write, and its remedy."""
    if isinstance(error, PermissionError):
        return (
            "it or its folder is read-only, or another program has it open; close it there, or "
            "choose another place"
        )
    return _ADVICE.get(
        error.errno or 0, f"of a system error ({error.strerror}); choose another place"
    )


def safe_file_name(title: str) -> str:
    """A name that every system accepts."""
    name = " ".join(re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", title).split())[:60].strip(". ")
    return f"Series {name}".strip() if not name or _DEVICE.fullmatch(name) else name
