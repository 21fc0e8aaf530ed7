"""The file, series and settings that a subcommand is to work on."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from core.cli.command import Output
from core.cli.flags import SETTINGS_WITH_FLAGS, add_flags, given, settings_from
from core.data.conversion import Conversion
from core.data.series import Series
from core.derived.definitions import Definitions, as_a_command_has_it, assembled, read_beside
from core.derived.regressors import Chosen, with_each_regressor
from core.derived.scope import Scope
from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting.choice import ForecastChoice
from core.jobs import Job
from core.model.choice import ModelChoice
from core.options import options
from core.presentation.report import ReportPlan
from core.project.file import is_project, open_project
from core.project.items import AnalysisItem, BatchItem, DataStudy, FileItem
from core.project.project import Project
from core.reading.dataset import Dataset, ReadOptions, quoted_names
from core.reading.prices import closing_price
from core.reading.read import DETECT, load, read
from core.studies.calibration import Calibration
from core.writers.terminal import paragraph

_READING, _DEFINING, _CONVERTING = (
    options(choices).values() for choices in (ReadOptions, Definitions, Conversion)
)


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the data file, or a project")
    add_flags(parser, (*_READING, *_DEFINING, *_CONVERTING))


def add_input_flags(parser: argparse.ArgumentParser) -> None:
    add_file_flags(parser)
    add_flags(parser, SETTINGS_WITH_FLAGS)
    which = parser.add_mutually_exclusive_group().add_argument
    which("--series", action="append", metavar="NAME", help="a name, or a part of one (repeatable)")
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
    # On a choice that was made for the user.
    notes: tuple[str, ...] = ()
    # A project's own, for its own series.
    choices: tuple[ModelChoice, ...] = (ModelChoice(),)
    shown: int = 0
    compares: bool = False
    forecast: ForecastChoice = field(default_factory=ForecastChoice)
    report_plan: ReportPlan = field(default_factory=ReportPlan)
    # A project's series, where no flag has changed them.
    scope: Scope | None = None

    def looked_up(self, choices: Chosen) -> Chosen:
        """With the series that its regressors name."""
        scope = self.scope or Scope([self.dataset])
        return with_each_regressor(choices, lambda one: one if one.ids else one.within(scope))

    def noted(self, output: Output) -> Output:
        remarks = (f"{series.name}: {text}" for series in self.series for text in series.remarks)
        notes = (*self.dataset.notes, *self.notes, *remarks)
        text = "\n".join([*(paragraph(note, "Note: ") for note in notes), output.text])
        document = {**output.document, "notes": list(notes)}
        return output._replace(text=text, document=document, report_plan=self.report_plan)


def open_file(args: argparse.Namespace, job: Job) -> Dataset | Project:
    source, reading = load(args.file), ReadOptions(**given(args, _READING))
    if not is_project(source):
        return read(source, reading, job)
    if reading != DETECT:
        raise InputError("A project keeps its data as they were read; leave the reading flags out.")
    return open_project(source, job)


def with_additions(dataset: Dataset, args: argparse.Namespace, job: Job) -> Dataset:
    """With the series of other files, converted, and with those that are defined."""
    definitions = Definitions(**given(args, _DEFINING))
    others = [_other_file(path, job) for path in definitions.with_files]
    conversion, repair = Conversion(**given(args, _CONVERTING)), getattr(args, "repair", None)
    return assembled(dataset, others, definitions, conversion, repair is not False)


def _other_file(path: str, job: Job) -> Dataset:
    if is_project(source := load(path)):
        raise InputError(f"--with takes data, and {source.name} is a project; give that first.")
    return read_beside(source, job)


def open_input(args: argparse.Namespace, job: Job) -> Input:
    """A project brings its own series and settings, which flags override."""
    opened = open_file(args, job)
    if isinstance(opened, Project):
        source = replace(_from_a_project(opened, args, job), report_plan=opened.report_plan)
    else:
        source = _from_a_file(opened, args, job)
    return replace(source, settings=source.looked_up(source.settings))


def _from_a_file(opened: Dataset, args: argparse.Namespace, job: Job) -> Input:
    dataset, settings = with_additions(opened, args, job), settings_from(args, Settings())
    if not (args.series or args.all_series) and len(dataset.series) > 1:
        if args.define:
            return _the_last_defined(dataset, settings)
        if close := closing_price(opened):
            note = f"This is a price file, so “{close.name}” was taken; --series chooses another."
            return Input(dataset, [dataset.by_id[close.id]], settings, False, notes=(note,))
    series = _chosen_series(dataset, args)
    return Input(dataset, series, settings, args.all_series or len(series) > 1)


def _the_last_defined(dataset: Dataset, settings: Settings) -> Input:
    last = dataset.series[-1]
    note = f"“{last.name}” was defined last, so it was taken; --series chooses another."
    return Input(dataset, [last], settings, is_batch=False, notes=(note,))


def _from_a_project(project: Project, args: argparse.Namespace, job: Job) -> Input:
    item = open_item(project)
    home = _file_with(args.series or (), item.dataset, project)
    dataset = with_additions(home, args, job)
    own = list(item.tested)
    if args.series or args.all_series:
        series = _chosen_series(dataset, args)
    elif args.define:
        series = [dataset.series[-1]]
    else:
        series = [dataset.by_id[one.id] for one in own]
    scope = project.scope if dataset is home else None
    if dataset is home:
        needed = [*series, *(source for one in item.regressors for source in one.sources)]
        dataset = as_a_command_has_it(dataset, needed, project.scope)
    else:
        dataset = replace(dataset, additions=replace(dataset.additions, needs_the_project=True))
    is_batch = args.all_series or len(series) > 1
    if not isinstance(item, AnalysisItem) or series != own:
        settings = settings_from(args, item.settings.for_other_series())
        return Input(dataset, series, settings, is_batch, scope=scope)
    settings = settings_from(args, item.settings)
    is_used = settings.calibrated and settings.gammas == item.settings.gammas
    calibration = item.calibration if is_used else None
    return Input(
        dataset,
        series,
        settings,
        is_batch,
        calibration,
        choices=item.choices,
        shown=item.shown,
        compares=item.compares,
        forecast=item.forecast_choice,
        scope=scope,
    )


def _file_with(names: Sequence[str], selected: Dataset, project: Project) -> Dataset:
    """The selected one, unless only another of the project's files has these series."""
    for dataset in (selected, *project.scope.datasets):
        if all(dataset.matches(name) for name in names):
            return dataset
    return selected


def open_item(project: Project) -> DataStudy:
    """What was selected on saving, if it has data, or else the first thing that has."""
    for item in (*project.selection, *project.all(AnalysisItem), *project.items):
        if isinstance(item, FileItem):
            return BatchItem(item.dataset, item.dataset.series)
        if isinstance(item, DataStudy):
            return item
    raise InputError("The project holds no data; open it in the window, or name a data file.")


def _chosen_series(dataset: Dataset, args: argparse.Namespace) -> list[Series]:
    if args.series:
        return list(dict.fromkeys(dataset.find(name) for name in args.series))
    if args.all_series or len(dataset.series) == 1:
        return list(dataset.series)
    names = quoted_names([series.name for series in dataset.series], most=20)
    raise InputError(
        f"The file holds {len(dataset.series):,} series ({names}); "
        "choose with --series NAME, or use --all-series."
    )
