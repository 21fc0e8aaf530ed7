"""What a format's reader is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from core.errors import Cancelled, InputError
from core.jobs import Job
from core.reading.dataset import ReadOptions
from core.reading.sheet import Sheet

# The tables of a file by name, the likeliest first. Each is read only when it is called.
Tables = dict[str, Callable[[], Sheet]]

LOCKED = "The file is protected by a password; open it elsewhere and save a copy without one."


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    options: ReadOptions
    job: Job
    # Opens a file of any format.
    open: Callable[[File], Tables]
    # The number of archives around it.
    depth: int = 0

    def unpacked(self, name: str, content: bytes) -> Tables:
        """The tables of a file inside this one."""
        return self.open(replace(self, name=name, content=content, depth=self.depth + 1))


@contextmanager
def damage(kind: str) -> Iterator[None]:
    """Parsers fail on damaged bytes in any way they like, a panic of Rust code included."""
    try:
        yield
    except (InputError, Cancelled, KeyboardInterrupt):
        raise
    except ImportError as error:
        raise InputError(
            f"The part of this program that reads such a file ({error.name}) did not load; install "
            "the program again, or save the data as CSV."
        ) from error
    except BaseException as error:
        if type(error).__name__ == "PasswordError":
            raise InputError(LOCKED) from error
        raise InputError(
            f"The file is a damaged or incomplete {kind}; download or save it again."
        ) from error


def guarded(kind: str, read: Callable[[], Sheet]) -> Callable[[], Sheet]:
    def run() -> Sheet:
        with damage(kind):
            return read()

    return run
