"""The `calibrate` and `simulate` subcommands."""

from __future__ import annotations

import argparse
from dataclasses import fields, replace
from functools import partial
from typing import Any

from core.analysis.catalogue import DEFAULT_TESTS, KNOWN, all_tests
from core.analysis.run import analyse
from core.analysis.settings import parse_lags
from core.cli.flags import add_settings_flags, settings_flags
from core.cli.input import Command, Output, add_series_flags, open_input
from core.cli.reports import Reporter, add_report_flag
from core.errors import InputError
from core.jobs import Job
from core.presentation.analysis_report import analysis_report
from core.presentation.calibration import (
    calibration_documents,
    calibration_summary,
    calibration_table,
)
from core.presentation.provenance import shell_line
from core.presentation.simulation import (
    simulation_document,
    simulation_report,
    simulation_summary,
    simulation_table,
)
from core.project.file import open_project
from core.project.project import Project
from core.reading.read import load
from core.studies import calibration, experiments
from core.studies.designs import ERRORS, SHAPES, Design
from core.studies.simulation import Arm, Contender, Experiment, simulate
from core.writers.terminal import paragraph, table_text

_DESIGN = tuple(field.name for field in fields(Design) if field.name != "estimate")
_RUN = ("replications", "draws", "level", "seed", "raw_units")


def _add_calibrate_flags(parser: argparse.ArgumentParser) -> None:
    add_series_flags(parser)
    add_settings_flags(parser)
    add = parser.add_argument_group("calibration").add_argument
    add(
        "--replications",
        type=int,
        default=calibration.REPLICATIONS,
        metavar="N",
        help="series to simulate (default: %(default)s)",
    )
    add(
        "--subsample",
        type=int,
        default=calibration.SUBSAMPLE,
        metavar="N",
        help="calibrate a longer series on this many evenly spaced values (default: %(default)s)",
    )
    add_report_flag(parser)


def _calibrate(args: argparse.Namespace, job: Job, reporter: Reporter | None) -> Output:
    given = open_input(args, job)
    calibration.calibrated_tests(given.settings)
    if reporter and len(given.series) > 1:
        raise InputError("A calibration report is for one series; choose it with --series NAME.")
    parts, documents = [], []
    for series in given.series:
        try:
            found = calibration.calibrate(
                series, given.settings, job, args.replications, args.subsample
            )
        except InputError as error:
            if not given.is_batch:
                raise
            parts.append(paragraph(f"{series.name}: {error}"))
            documents.append({"series": series.name, "error": str(error)})
            continue
        applied = found.applied_to(given.settings)
        parts += [
            paragraph(f"{series.name}: {calibration_summary(found)}"),
            table_text(calibration_table(found)),
            f"To use them, add to `test`: {shell_line(settings_flags(applied, given.settings))}",
        ]
        documents += calibration_documents(found, series.name)
        if reporter:
            project = Project(given.dataset, series, applied, analyse(series, applied, job), found)
            reporter.write(calibration_table(found), partial(analysis_report, project, job))
    return Output("\n\n".join(parts), {"calibrations": documents})


def _add_simulate_flags(parser: argparse.ArgumentParser) -> None:
    ready = parser.add_argument_group("ready-made").add_mutually_exclusive_group().add_argument
    ready("--paper-tables", action="store_true", help="both of the paper's size tables")
    ready("--preset", choices=list(experiments.presets()), help="one of the lab's presets")
    ready("--like", metavar="PROJECT", help="false alarms and power on data like a saved analysis")
    design = parser.add_argument_group("or a design of your own").add_argument
    design("--variance", dest="shape", choices=list(SHAPES), help="its shape (default: paper)")
    design("--strength", type=float, metavar="S", help="the power of the shape (default: 1)")
    design("--alpha", type=float, metavar="A", help="the ARCH coefficient (default: 0)")
    design("--beta", type=float, metavar="B", help="the GARCH coefficient (default: 0)")
    design(
        "--multiplied",
        action="store_true",
        default=None,
        help="multiply a GARCH process of variance 1 by the shape, instead of the paper's form",
    )
    design("--errors", choices=list(ERRORS), help="their distribution (default: normal)")
    design("--ar", type=float, metavar="A", help="the AR(1) coefficient (default: 0)")
    design("--n", type=int, metavar="N", help="the length of each series (default: 200)")
    design("--test", action="append", metavar="ID", help="a test's id, or all (repeatable)")
    design("--gamma", type=float, metavar="G", help="γ of the rule of thumb")
    design("--bandwidth", type=float, metavar="B", help="b for the fixed-window tests")
    design("--lags", metavar="M,M", help="values of m (default: 1,3,6)")
    design("--level", type=float, metavar="A", help="default: 0.05")
    design("--raw-units", action="store_true", default=None, help="the rule of thumb as printed")
    run = parser.add_argument_group("run").add_argument
    run("--replications", type=int, metavar="N", help="default: 1000, or the preset's")
    run("--draws", type=int, metavar="N", help="default: 499, or the preset's")
    run("--seed", type=int, metavar="N", help="default: 1")
    add_report_flag(parser)


def _given(args: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _own_experiment(args: argparse.Namespace) -> Experiment:
    tests: list[str] = []
    for name in args.test or DEFAULT_TESTS:
        everything = (*all_tests(args.bandwidth is not None), *KNOWN)
        tests.extend(everything if name == "all" else [name])
    contenders = (Contender.of(test, args.gamma, args.bandwidth) for test in dict.fromkeys(tests))
    arm = Arm(replace(Design(), **_given(args, _DESIGN)), tuple(contenders))
    return Experiment(title="Simulation", arms=(arm,), lags=parse_lags(args.lags or "1,3,6"))


def _ready_made(args: argparse.Namespace, job: Job) -> Experiment:
    if _given(args, (*_DESIGN, "test", "gamma", "bandwidth", "lags", "level", "raw_units")):
        raise InputError(
            "A ready-made experiment has its own design and tests; "
            "give it only --replications, --draws and --seed."
        )
    if args.like:
        project = open_project(load(args.like), job)
        return experiments.like(analyse(project.series, project.settings, job))
    return experiments.presets()[args.preset] if args.preset else experiments.paper_tables()


def _simulate(args: argparse.Namespace, job: Job, reporter: Reporter | None) -> Output:
    is_ready_made = args.paper_tables or args.preset or args.like
    experiment = _ready_made(args, job) if is_ready_made else _own_experiment(args)
    simulation = simulate(replace(experiment, **_given(args, _RUN)), job)
    if reporter:
        reporter.write(simulation_table(simulation), partial(simulation_report, simulation))
    parts = (
        experiment.title,
        table_text(simulation_table(simulation)),
        paragraph(simulation_summary(simulation)),
    )
    return Output("\n\n".join(parts), simulation_document(simulation))


CALIBRATE = Command("calibrate", "choose γ for the rule of thumb", _add_calibrate_flags, _calibrate)
SIMULATE = Command("simulate", "measure size and power", _add_simulate_flags, _simulate)
