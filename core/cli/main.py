"""Parses the command line, runs a subcommand and prints what it found."""

from __future__ import annotations

import argparse
import errno
import json
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from core.about import COMMAND, NAME, VERSION
from core.cli.calibrate import CALIBRATE
from core.cli.describe import DESCRIBE
from core.cli.forecast import FORECAST
from core.cli.inspect import INSPECT
from core.cli.model import MODEL
from core.cli.reports import ReportSaver, add_report_flag, report_path, write_report
from core.cli.simulate import SIMULATE
from core.cli.test import TEST
from core.errors import InputError
from core.jobs import Job, core_count
from core.presentation.shell import as_meant
from core.saving import advice
from core.text import printable

BAD_INPUT = 2
INTERRUPTED = 130


COMMANDS = {
    command.name: command
    for command in (INSPECT, DESCRIBE, TEST, MODEL, FORECAST, CALIBRATE, SIMULATE)
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}; see `{self.prog} --help`.")

    def _print_message(self, message: str, file: object = None) -> None:
        """Help and the version. argparse's own would hide a failure to write them."""
        _print(message.removesuffix("\n"))


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: a flag added later must not break a script that shortened another.
    parser = _Parser(
        prog=COMMAND,
        description=f"{NAME} tests for ARCH effects when the variance changes over time. "
        f"`{COMMAND}` or `{COMMAND} FILE…` opens the window.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    parser.add_argument("--self-test", action="store_true", help="check this installation")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS.values():
        subparser = subparsers.add_parser(
            command.name, help=command.summary, description=command.summary, allow_abbrev=False
        )
        command.add_flags(subparser)
        if command.has_report:
            add_report_flag(subparser)
        subparser.add_argument("--json", action="store_true", help="print one JSON document")
        subparser.set_defaults(command=command)
    return parser


def run(arguments: Sequence[str], save_report: ReportSaver) -> int:
    """Run a subcommand, and return the exit status."""
    job = Job(workers=core_count())
    try:
        args = _parser().parse_args([as_meant(word) for word in arguments])
        path = report_path(args)
        output = args.command.run(args, job)
        if path and output.table:
            write_report(output, path, args.appendix, save_report)
        _print(json.dumps(output.document, indent=2, allow_nan=False) if args.json else output.text)
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        job.cancelled.set()
        return INTERRUPTED
    return 0


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        # Or else Python fails again on leaving, with what is still in the buffer.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A reader such as `head` has seen enough. Windows calls that an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise InputError(f"The output was not written, because {advice(error)}.") from error
