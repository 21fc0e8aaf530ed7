"""The `simulate` subcommand."""

from __future__ import annotations

import argparse
from dataclasses import replace

from core.analysis.run import analyse
from core.cli.command import Command, Output
from core.cli.flags import add_flags, given
from core.cli.input import open_item
from core.engine.catalogue import DEFAULT_TESTS, KNOWN, all_tests, expanded
from core.engine.settings import SETTINGS
from core.errors import InputError
from core.jobs import Job
from core.options import options
from core.presentation import simulation as shown
from core.project.file import open_project
from core.project.items import AnalysisItem
from core.reading.read import load
from core.studies import experiments
from core.studies.designs import Design
from core.studies.simulation import RUN, Arm, Contender, Experiment, simulate
from core.writers.terminal import paragraph, table_text

_DESIGN = options(Design).values()
_TESTING = [
    *(SETTINGS[name] for name in ("tests", "gamma", "bandwidth", "level", "raw_units")),
    replace(SETTINGS["lags"], default=Experiment.lags),
]


def _add_flags(parser: argparse.ArgumentParser) -> None:
    ready = parser.add_argument_group("ready-made").add_mutually_exclusive_group().add_argument
    ready("--paper-tables", action="store_true", help="both of the paper's size tables")
    ready("--preset", choices=list(experiments.presets()), help="one of the lab's presets")
    ready("--like", metavar="PROJECT", help="false alarms and power on data like a saved analysis")
    add_flags(parser, [*_DESIGN, *_TESTING], "or a design of your own")
    add_flags(parser, RUN.values(), "run (a ready-made experiment has its own defaults)")


def _own_experiment(args: argparse.Namespace) -> Experiment:
    testing = given(args, _TESTING)
    gamma, bandwidth = testing.pop("gamma", None), testing.pop("bandwidth", None)
    everything = (*all_tests(bandwidth is not None), *KNOWN)
    tests = expanded(testing.pop("tests", DEFAULT_TESTS), everything)
    contenders = tuple(Contender.of(test, gamma, bandwidth) for test in tests)
    arm = Arm(Design(**given(args, _DESIGN)), contenders)
    return Experiment(title="Simulation", arms=(arm,), **testing)


def _ready_made(args: argparse.Namespace, job: Job) -> Experiment:
    if given(args, [*_DESIGN, *_TESTING]):
        raise InputError(
            "A ready-made experiment has its own design and tests; "
            "give it only --replications, --draws and --seed."
        )
    if args.like:
        item = open_item(open_project(load(args.like), job))
        if not isinstance(item, AnalysisItem):
            raise InputError("The project was saved with many series selected; save it with one.")
        return experiments.like(analyse(item.series, item.settings, job))
    return experiments.presets()[args.preset] if args.preset else experiments.paper_tables()


def _run(args: argparse.Namespace, job: Job) -> Output:
    is_ready_made = args.paper_tables or args.preset or args.like
    experiment = _ready_made(args, job) if is_ready_made else _own_experiment(args)
    simulation = simulate(replace(experiment, **given(args, RUN.values())), job)
    table, summary = shown.simulation_table(simulation), shown.simulation_summary(simulation)
    text = "\n\n".join((experiment.title, table_text(table), paragraph(summary)))
    document = shown.simulation_document(simulation)
    return Output(text, document, table, lambda _: shown.simulation_chapter(simulation))


SIMULATE = Command("simulate", "measure size and power", _add_flags, _run)
