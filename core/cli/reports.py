"""The --report flag."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from core.document.report import Report
from core.document.table import Table
from core.errors import InputError
from core.saving import format_of
from core.writers.catalogue import REPORT_FORMATS
from core.writers.spreadsheets import TABLE_FORMATS, save_table

# Draws a report's figures and writes it. Only this needs Qt, so the program hands it in.
ReportSaver = Callable[[Report, Path], None]

_FORMATS = (*REPORT_FORMATS, *TABLE_FORMATS)


def add_report_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--report",
        metavar="PATH",
        help=f"write a report ({', '.join(REPORT_FORMATS)}) or its main table "
        f"({', '.join(TABLE_FORMATS)})",
    )


@dataclass(frozen=True)
class Reporter:
    path: Path
    save: ReportSaver

    @classmethod
    def asked_for(cls, args: argparse.Namespace, save: ReportSaver) -> Reporter | None:
        """Checks the path now, rather than after minutes of work."""
        if getattr(args, "report", None) is None:
            return None
        path = Path(args.report)
        format_of(path, _FORMATS)
        if not path.parent.is_dir():
            raise InputError(f"There is no folder “{path.parent}” for the report; create it first.")
        if path.resolve() == Path(getattr(args, "file", "")).resolve():
            raise InputError("The report would replace the data file; give it another name.")
        return cls(path, save)

    def write(self, main_table: Table, report: Callable[[], Report]) -> None:
        if self.path.suffix.lower() in TABLE_FORMATS:
            save_table(main_table, self.path)
        else:
            self.save(report(), self.path)
