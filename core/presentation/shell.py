"""A command line that survives being printed in a report, copied from it, and run."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterator, Sequence

# In characters: what a page holds.
_LONGEST_LINE = 88
# Windows PowerShell 5.1 drops a double quote on its way to a program, and garbles a final
# backslash. Any escape that it needs would come out wrong in PowerShell 7, so both get stand-ins
# that Unicode keeps for a program's own use.
_QUOTE, _BACKSLASH = "\ufdd0", "\ufdd1"


def shell_line(arguments: Sequence[str], windows: bool = os.name == "nt") -> str:
    """Quoted so that nothing in a name is run: for PowerShell, or else for a POSIX shell."""
    return " ".join(map(_for_powershell if windows else _for_posix, arguments))


def printed_command(arguments: Sequence[str], windows: bool = os.name == "nt") -> str:
    """Continued over several lines, since a line that a page wraps is copied as two commands."""
    first, *others = (shell_line([word], windows) for word in arguments)
    # PowerShell would take a quoted path for a string to print.
    lines = [f"& {first}" if windows and first != arguments[0] else first]
    for word in others:
        if len(lines[-1]) + len(word) < _LONGEST_LINE - 2:
            lines[-1] += f" {word}"
        else:
            lines.append(f"  {word}")
    return (" `\n" if windows else " \\\n").join(lines)


def as_meant(argument: str) -> str:
    """Without the stand-ins of a command for PowerShell."""
    return argument.replace(_QUOTE, '"').replace(_BACKSLASH, "\\")


def _pieces(word: str) -> Iterator[tuple[str, bool]]:
    """Each with whether it needs a code: a page keeps no odd space, and no run of spaces."""
    start = 0
    for place, character in enumerate(word):
        if not character.isprintable() or word[place : place + 2] == "  ":
            yield word[start:place], False
            yield character, True
            start = place + 1
    yield word[start:], False


def _for_posix(word: str) -> str:
    def coded(character: str) -> str:
        if character == "\n":  # `$( )` would drop it.
            return r"$'\n'"
        octal = "".join(f"\\{byte:03o}" for byte in character.encode(errors="surrogateescape"))
        return f"\"$(printf '{octal}')\""

    pieces = (piece for piece in _pieces(word) if piece[0])
    return "".join(coded(text) if is_odd else shlex.quote(text) for text, is_odd in pieces) or "''"


def _for_powershell(word: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9_./=-]+", word):
        return word
    word = re.sub(r"\\\Z", _BACKSLASH, word.replace('"', _QUOTE))
    pieces = [
        f"[char]::ConvertFromUtf32({ord(text):#x})"
        if is_odd
        # PowerShell takes curly quotes for straight ones.
        else "'" + re.sub("(['‘’‚‛])", r"\1\1", text) + "'"
        for text, is_odd in _pieces(word)
    ]
    return pieces[0] if len(pieces) == 1 else f"({' + '.join(pieces)})"
