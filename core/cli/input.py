"""What the subcommands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from core.analysis.settings import Settings
from core.cli.flags import settings_from
from core.cli.inspect import add_reading_flags, read_options
from core.cli.reports import Reporter
from core.data.series import Series
from core.errors import InputError
from core.jobs import Job
from core.project.file import is_project, open_project
from core.project.project import Project
from core.reading.dataset import Dataset, ReadOptions
from core.reading.read import load, read
from core.studies.calibration import Calibration

_NAMES_LISTED = 20


@dataclass(frozen=True)
class Output:
    """What a subcommand prints: `text`, or `document` with --json."""

    text: str
    document: dict[str, Any]


@dataclass(frozen=True)
class Command:
    name: str
    summary: str
    add_flags: Callable[[argparse.ArgumentParser], None]
    run: Callable[[argparse.Namespace, Job, Reporter | None], Output]


def add_series_flags(parser: argparse.ArgumentParser) -> None:
    add_reading_flags(parser)
    which = parser.add_mutually_exclusive_group().add_argument
    which(
        "--series",
        action="append",
        default=[],
        metavar="NAME",
        help="an exact name, or a part of exactly one name (repeatable)",
    )
    which("--all-series", action="store_true", help="every series in the file")


@dataclass(frozen=True, eq=False)
class Input:
    """What a subcommand is to work on."""

    dataset: Dataset
    series: list[Series]
    settings: Settings
    # Where one series' failure does not stop the rest.
    is_batch: bool
    # A project's own, while the settings still use it.
    calibration: Calibration | None = None


def open_file(args: argparse.Namespace, job: Job) -> Dataset | Project:
    source, options = load(args.file), read_options(args)
    if not is_project(source):
        return read(source, options, job)
    if options != ReadOptions():
        raise InputError("A project keeps its data as they were read; leave the reading flags out.")
    return open_project(source, job)


def open_input(args: argparse.Namespace, job: Job) -> Input:
    """A project brings its own series and settings, which flags override."""
    opened = open_file(args, job)
    if isinstance(opened, Dataset):
        settings, series = settings_from(args), _chosen_series(opened, args)
        return Input(opened, series, settings, args.all_series or len(series) > 1)
    named = args.series or args.all_series
    series = _chosen_series(opened.dataset, args) if named else [opened.series]
    base = opened.settings if series == [opened.series] else opened.settings.for_other_series()
    settings = settings_from(args, base)
    calibration = (
        opened.calibration if settings.calibrated and settings.gammas == base.gammas else None
    )
    return Input(opened.dataset, series, settings, args.all_series or len(series) > 1, calibration)


def _chosen_series(dataset: Dataset, args: argparse.Namespace) -> list[Series]:
    if args.series:
        return list(dict.fromkeys(dataset.find(name) for name in args.series))
    if args.all_series or len(dataset.series) == 1:
        return list(dataset.series)
    names = ", ".join(f"“{series.name}”" for series in dataset.series[:_NAMES_LISTED])
    if len(dataset.series) > _NAMES_LISTED:
        names += " and others that `inspect` lists"
    raise InputError(
        f"The file holds {len(dataset.series):,} series ({names}); "
        "choose with --series NAME, or use --all-series."
    )
