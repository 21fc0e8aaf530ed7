"""What lets a reader repeat an analysis: its file, its settings and its command."""

from __future__ import annotations

import hashlib
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from core.about import COMMAND, NAME, VERSION
from core.data.series import Series
from core.derived.regressors import Regressor, regressors_in
from core.derived.scope import Scope
from core.document.report import Style, Text
from core.document.table import Row, Table
from core.engine.catalogue import Rule
from core.engine.settings import SETTINGS, UNCALIBRATED, Settings
from core.errors import InputError
from core.options import Choices, flagged
from core.presentation.shell import printed_command
from core.reading.dataset import Dataset, Source
from resources import ROOT

# A subcommand, and what it is given. None where only the project can give it.
Run = tuple[str, Sequence[Choices] | None]


def program() -> list[str]:
    """The words that start this very installation's command line."""
    # A package has it beside the window's own program, and pip beside the interpreter.
    beside = shutil.which(COMMAND, path=str(Path(sys.executable).parent))
    if not beside:
        return [sys.executable, str(ROOT.parent / "main.py")]
    on_the_path = shutil.which(COMMAND)
    is_packaged = getattr(sys, "frozen", False)
    if on_the_path and not is_packaged and Path(on_the_path).samefile(beside):
        return [COMMAND]
    return [str(Path(beside).absolute())]


def command_blocks(
    dataset: Dataset, series: Sequence[Series], runs: Sequence[Run]
) -> Iterator[Text]:
    """A sentence on where to run them, and the commands."""
    shell, name = "PowerShell" if os.name == "nt" else "a terminal", dataset.source.name
    additions = dataset.additions
    if additions.needs_the_project or not (dataset.has_a_file and _are_spelt_out(runs, dataset)):
        where = (
            "These data need the project. Save it as data.tvarch while this is selected, "
            f"then run in {shell}:"
        )
        arguments = ["data.tvarch"]
        if len(runs) > len(dict(runs)) or not _are_spelt_out(runs, dataset):
            # It has the settings and every model, and any flag would leave just one of those.
            yield Text(where)
            for command in dict.fromkeys(command for command, _ in runs):
                yield Text(printed_command([*program(), command, *arguments]), Style.CODE)
            return
    else:
        files = "files" if additions.files else "file"
        where = f"To reproduce it, run this in {shell}, in the folder that holds the data {files}:"
        arguments = [f"./{name}" if name.startswith("-") else name, *dataset.options.arguments()]
    arguments += additions.flags
    if len(series) == len(dataset.series) > 1:
        arguments.append("--all-series")
    elif len(dataset.series) > 1:
        arguments += [word for one in series for word in flagged("--series", one.name)]
    yield Text(where)
    for command, choices in runs:
        flags = [word for chosen in choices or () for word in chosen.arguments()]
        yield Text(printed_command([*program(), command, *arguments, *flags]), Style.CODE)


def _are_spelt_out(runs: Sequence[Run], dataset: Dataset) -> bool:
    """Whether each has flags, in which each regressor names what it is made of."""
    if any(choices is None for _, choices in runs):
        return False
    used = [one for _, choices in runs for own in choices or () for one in regressors_in(own)]
    try:
        return all(Regressor(one.formula).within(Scope([dataset])) == one for one in used)
    except InputError:
        return False


def facts(title: str, values: dict[str, str]) -> Table:
    return Table(title, ("Item", "Value"), tuple(Row.of(*item) for item in values.items()))


def origin(dataset: Dataset) -> dict[str, str]:
    others = "; ".join(f"{one.name} ({_digest(one)})" for one in dataset.additions.files)
    return {
        "File": dataset.source.name,
        "SHA-256 (start)": _digest(dataset.source),
        "Read as": " ".join((dataset.summary, *dataset.notes)),
    } | ({"Other files": others} if others else {})


def _digest(source: Source) -> str:
    return hashlib.sha256(source.content).hexdigest()[:16]


def settings_facts(settings: Settings) -> dict[str, str]:
    """All that sets γ is one row."""
    shown = {name: option.shown(getattr(settings, name)) for name, option in SETTINGS.items()}
    shown["tests"] = "; ".join(test.label for test in settings.chosen_tests)
    shown["decide_by"] = settings.deciding_test.label
    shown["gamma"] = "; ".join(_gammas(settings)) or "not used"
    for name in ("calibrate", *UNCALIBRATED):
        del shown[name]
    return {SETTINGS[name].title: shown[name] for name in shown} | {"Program": f"{NAME} {VERSION}"}


def _gammas(settings: Settings) -> Iterator[str]:
    for test in settings.chosen_tests:
        if test.rule is not Rule.THUMB:
            continue
        if settings.calibrate and test.is_resampled:
            yield f"{test.label}: calibrated for each series"
            continue
        values = (
            f"{settings.gamma_for(test, m):g}"
            + (" (calibrated)" if settings.is_calibrated(test, m) else "")
            for m in settings.lags
        )
        yield f"{test.label}: {', '.join(values)}"
