"""Parses the command line, runs a subcommand and prints what it found."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from typing import NoReturn

from core.about import COMMAND, NAME, VERSION
from core.cli.input import Command, Output, open_file
from core.cli.inspect import add_reading_flags, inspect_document, inspect_text
from core.cli.reports import Reporter, ReportSaver
from core.cli.simulate import CALIBRATE, SIMULATE
from core.cli.test import TEST
from core.errors import InputError
from core.jobs import Job, core_count
from core.project.project import Project
from core.text import printable

BAD_INPUT = 2
INTERRUPTED = 130


def _inspect(args: argparse.Namespace, job: Job, _: Reporter | None) -> Output:
    opened = open_file(args, job)
    dataset = opened.dataset if isinstance(opened, Project) else opened
    return Output(inspect_text(dataset), inspect_document(dataset))


COMMANDS = (
    Command("inspect", "show what a file holds, and how it was read", add_reading_flags, _inspect),
    TEST,
    CALIBRATE,
    SIMULATE,
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}; see `{self.prog} --help`.")


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: a flag added later must not break a script that shortened another.
    parser = _Parser(
        prog=COMMAND,
        description=f"{NAME} tests for ARCH effects when the variance changes over time. "
        f"`{COMMAND}` or `{COMMAND} FILE` opens the window.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    parser.add_argument("--self-test", action="store_true", help="check this installation")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        subparser = subparsers.add_parser(
            command.name, help=command.summary, description=command.summary, allow_abbrev=False
        )
        command.add_flags(subparser)
        subparser.add_argument("--json", action="store_true", help="print one JSON document")
        subparser.set_defaults(command=command)
    return parser


def run(arguments: Sequence[str], save_report: ReportSaver) -> int:
    """Run a subcommand, and return the exit status."""
    job = Job(workers=core_count())
    try:
        args = _parser().parse_args(arguments)
        output = args.command.run(args, job, Reporter.asked_for(args, save_report))
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        job.cancelled.set()
        return INTERRUPTED
    print(json.dumps(output.document, indent=2, allow_nan=False) if args.json else output.text)
    return 0
