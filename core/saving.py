"""Writing a file so that a failure leaves the old one whole."""

from __future__ import annotations

import contextlib
import errno
import os
import re
import secrets
import shutil
from pathlib import Path

from core.errors import InputError

_ADVICE = {
    errno.ENOSPC: "the disk is full; free some space or choose another drive",
    errno.EDQUOT: "your share of the disk is full; free some space or choose another drive",
    errno.EROFS: "the folder is read-only; choose another",
    errno.ENOENT: "its folder does not exist; choose another",
    errno.EISDIR: "a folder has that name; choose another",
}


def write_atomically(path: Path, content: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        # Replacing a file needs no right to write to it, but read-only should mean read-only.
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            with contextlib.suppress(OSError):  # Memory sticks and shares may have no modes.
                shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"“{path.name}” was not saved, because {advice(error)}.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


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
    return name if name and not re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", name) else "Series"
