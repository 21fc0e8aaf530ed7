"""Starts TV-ARCH Tester: a subcommand if one is named, otherwise the window."""

from __future__ import annotations

import io
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from core.document.report import Report


def main() -> int:
    _one_thread_for_each_worker()
    _print_any_character()
    arguments = sys.argv[1:]
    if _is_for_the_command_line(arguments):
        return _command_line(arguments)
    from tvgui.system import why_no_window

    if advice := why_no_window():
        print(advice, file=sys.stderr)
        return 1
    if arguments == ["--self-test"]:
        from tvgui.self_test import self_test

        self_test()
    from tvgui.launch import launch

    return launch(arguments)


def _is_for_the_command_line(arguments: list[str]) -> bool:
    if arguments in ([], ["--self-test"]):
        return False
    from core.cli.main import COMMANDS

    first, *others = arguments
    is_mistyped_command = bool(others) and not os.access(first, os.F_OK)
    return first in COMMANDS or is_mistyped_command or any(a.startswith("-") for a in arguments)


def _command_line(arguments: list[str]) -> int:
    from core.cli.main import run

    return run(arguments, _save_report)


def _save_report(report: Report, path: Path) -> None:
    from tvgui.system import start_without_a_screen

    start_without_a_screen()
    from tvgui.export.pdf_report import save_report_now

    save_report_now(report, path)


def _one_thread_for_each_worker() -> None:
    """The workers use every core already. This must come before NumPy is imported."""
    for library in ("OPENBLAS_NUM", "OMP_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
        os.environ[f"{library}_THREADS"] = "1"


def _print_any_character() -> None:
    """On Windows, redirected output has no γ or χ² by default, and a windowed program has none."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


if __name__ == "__main__":
    sys.exit(main())
