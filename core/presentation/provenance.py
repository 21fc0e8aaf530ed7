"""What lets a reader repeat an analysis: its file, its settings and its command."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Sequence

from core.about import CITATION, COMMAND, NAME, VERSION
from core.analysis.settings import SETTINGS, Settings
from core.data.series import Series
from core.document.report import Style, Text, heading
from core.document.table import Row, Table
from core.options import Choices, flagged
from core.presentation.shell import shell_line
from core.reading.dataset import PASTED, SIMULATED, Dataset


def reproducing_command(
    dataset: Dataset, series: Sequence[Series], *choices: Choices, command: str = "test"
) -> tuple[str, str]:
    """A sentence on where to run it, and the command."""
    shell, name = "PowerShell" if os.name == "nt" else "a terminal", dataset.source.name
    if name in (PASTED, SIMULATED):
        where = (
            f"These data have no file. Save them as the project data.tvarch, then run in {shell}:"
        )
        arguments = ["data.tvarch"]
    else:
        where = f"In {shell}, in the folder that holds the data file:"
        arguments = [f"./{name}" if name.startswith("-") else name, *dataset.options.arguments()]
    if len(series) == len(dataset.series) > 1:
        arguments.append("--all-series")
    elif len(dataset.series) > 1:
        arguments += [word for one in series for word in flagged("--series", one.name)]
    arguments += [word for own in choices for word in own.arguments()]
    return where, shell_line([COMMAND, command, *arguments])


def facts(title: str, values: dict[str, str]) -> Table:
    return Table(title, ("Item", "Value"), tuple(Row.of(*item) for item in values.items()))


def origin(dataset: Dataset) -> dict[str, str]:
    return {
        "File": dataset.source.name,
        "SHA-256 (start)": hashlib.sha256(dataset.source.content).hexdigest()[:16],
        "Read as": " ".join((dataset.summary, *dataset.notes)),
    }


def settings_facts(settings: Settings) -> dict[str, str]:
    shown = {name: own.shown(getattr(settings, name)) for name, own in SETTINGS.items()}
    shown["tests"] = "; ".join(test.label for test in settings.chosen_tests)
    shown["decide_by"] = settings.deciding_test.label
    return {SETTINGS[name].title: shown[name] for name in shown} | {"Program": f"{NAME} {VERSION}"}


def reference() -> tuple[Text, ...]:
    return heading("Reference"), Text(CITATION)


def closing(
    dataset: Dataset, series: list[Series], *choices: Choices, command: str = "test"
) -> tuple[Text, ...]:
    where, line = reproducing_command(dataset, series, *choices, command=command)
    return heading("Reproducing it"), Text(where), Text(line, Style.CODE), *reference()
