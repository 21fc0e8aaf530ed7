"""Arguments that cmd.exe has cut short at an ampersand, as in S&P500.csv.

PowerShell and Explorer quote a name only if it has a space. So a `.cmd` script gets the part before
the ampersand, and the rest is run as a command. But cmd.exe's own command line has them whole.

Run by itself, it ends with status 0 if they were cut.
"""

from __future__ import annotations

import os
import re
import sys

# `python.cmd` puts that command line there.
VARIABLE = "TVGUI_CMD_LINE"
# As Windows starts one of these scripts for a program other than cmd.exe.
_STARTED = re.compile(r'(?i).*? /c +""[^"]*\\scripts\\(?:run|test|build)\.cmd" +(.*)" *')


def whole_arguments() -> str | None:
    """As they were given, if they were cut. An ampersand that stands apart was meant to cut."""
    started = _STARTED.fullmatch(os.environ.get(VARIABLE, ""))
    if started and re.search(r"[^\s&>]&(?!&)", re.sub(r'"[^"]*"', " ", started[1])):
        return started[1]
    return None


if __name__ == "__main__":
    sys.exit(whole_arguments() is None)
