"""The project file: a zip archive of JSON and plain arrays. `docs/projects.md` describes it."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from pathlib import Path

import numpy as np

from core.about import NAME, VERSION
from core.errors import InputError
from core.jobs import Job
from core.project.project import Project
from core.project.stored.codecs import WHOLE, UnknownName
from core.project.versions import version_1, version_2, version_3, version_4
from core.reading.dataset import Source
from core.reading.limits import MOST_BYTES, MOST_CELLS
from core.saving import digest, write_atomically

SUFFIX = ".tvarch"
FORMAT_VERSION = 4
_READERS = {
    1: version_1.restored,
    2: version_2.restored,
    3: version_3.restored,
    4: version_4.restored,
}
_FORMAT = "tv-arch-project"
_DOCUMENT = "project.json"
_ZIP_HEADER_BYTES = 30
_PIECES_AT_ONCE = 1_000
# A file and its results, and a value and a time of 8 bytes for each cell.
_MOST_UNPACKED = 2 * MOST_BYTES + 16 * MOST_CELLS


def is_project(source: Source) -> bool:
    """By its name, or by that of its first member."""
    has_the_document = source.content.startswith(_DOCUMENT.encode(), _ZIP_HEADER_BYTES)
    return source.name.lower().endswith(SUFFIX) or has_the_document


def project_bytes(project: Project, job: Job, is_urgent: bool = False) -> bytes:
    """The file's content, in the latest format. If it `is_urgent`, it is packed less tightly."""
    about = {"format": _FORMAT, "version": FORMAT_VERSION, "written_by": f"{NAME} {VERSION}"}
    # Piece by piece, since joining a million pieces at once would freeze the window.
    document = io.StringIO()
    encoder = json.JSONEncoder(indent=1, allow_nan=False)
    for number, piece in enumerate(encoder.iterencode(about | version_4.document(project, job))):
        document.write(piece)
        if not number % _PIECES_AT_ONCE:
            job.check()
    packed = io.BytesIO()
    level = zlib.Z_BEST_SPEED if is_urgent else zlib.Z_DEFAULT_COMPRESSION
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=level) as archive:
        for name, content in (
            (_DOCUMENT, document.getvalue().encode()),
            *version_4.members(project),
        ):
            archive.writestr(name, content)
        if _is_too_large(archive):
            raise InputError(
                "The project would be too large to open again; remove a data file from it."
            )
    return packed.getvalue()


def save_project(
    project: Project, path: Path, job: Job | None = None, replaces: str | None = None
) -> str:
    """As `write_atomically`. It returns the new file's digest."""
    content = project_bytes(project, job or Job())
    write_atomically(path, content, replaces)
    return digest(content)


def _is_too_large(archive: zipfile.ZipFile) -> bool:
    return sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED


def open_project(source: Source, job: Job) -> Project:
    """From any released format. It raises `InputError` for a damaged or a newer file."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.content))
        if _is_too_large(archive):
            raise ValueError("it unpacks to more than any project")
        document = json.loads(archive.read(_DOCUMENT), object_hook=_as_it_is)
        if document["format"] != _FORMAT:
            raise ValueError("it is another program’s")
        if (version := WHOLE.read(document["version"])) <= FORMAT_VERSION:
            with np.errstate(all="ignore"):  # What overflows is refused.
                return _READERS[version](document, archive.read, job)
    except UnknownName as unknown:
        raise _newer(source, f"it has {unknown}, which this one does not know") from unknown
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise _damaged(source, "its archive is broken or cut short") from error
    except (LookupError, TypeError, ValueError, ArithmeticError, MemoryError) as error:
        raise _damaged(source, "a part of it is missing or invalid") from error
    raise _newer(source, f"format {version}, and this one reads up to {FORMAT_VERSION}")


def _as_it_is(stored: dict[str, object]) -> dict[str, object]:
    """A call into Python lets the window's thread run while a long document is parsed."""
    return stored


def _newer(source: Source, sign: str) -> InputError:
    return InputError(
        f"{source.name} was saved by a newer {NAME} ({sign}); update the program to open it."
    )


def _damaged(source: Source, reason: str) -> InputError:
    return InputError(
        f"{source.name} is not a sound project, as {reason}; open another copy of it."
    )
