"""The command that repeats an analysis."""

from __future__ import annotations

import hashlib
import os
import re
import shlex
from collections.abc import Sequence

from core.about import CITATION, COMMAND, NAME, VERSION
from core.analysis.catalogue import TESTS
from core.analysis.result import Analysis
from core.analysis.settings import Settings
from core.cli.flags import settings_flags
from core.cli.inspect import reading_flags
from core.data.series import Series
from core.document.report import Style, Text, heading
from core.document.table import Cell, Row, Table
from core.reading.dataset import PASTED, SIMULATED, Dataset
from core.wording.numbers import percent


def shell_line(arguments: Sequence[str], windows: bool = os.name == "nt") -> str:
    """Quoted so that nothing in a name is run: for PowerShell, or else for a POSIX shell."""
    if not windows:
        return shlex.join(arguments)
    # PowerShell takes curly quotes for straight ones.
    return " ".join(
        word
        if re.fullmatch(r"[A-Za-z0-9_./=-]+", word)
        else "'" + re.sub("(['‘’‚‛])", r"\1\1", word) + "'"
        for word in arguments
    )


def reproducing_command(
    dataset: Dataset, series: Sequence[Series], settings: Settings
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
        arguments = [f"./{name}" if name.startswith("-") else name, *reading_flags(dataset.options)]
    if len(series) == len(dataset.series) > 1:
        arguments.append("--all-series")
    elif len(dataset.series) > 1:
        for one in series:
            arguments += (
                [f"--series={one.name}"] if one.name.startswith("-") else ["--series", one.name]
            )
    return where, shell_line([COMMAND, "test", *arguments, *settings_flags(settings)])


def facts(title: str, values: dict[str, str]) -> Table:
    return Table(
        title, ("Item", "Value"), tuple(Row((Cell(k), Cell(v))) for k, v in values.items())
    )


def origin(dataset: Dataset) -> dict[str, str]:
    return {
        "File": dataset.source.name,
        "SHA-256 (start)": hashlib.sha256(dataset.source.content).hexdigest()[:16],
        "Read as": " ".join((dataset.summary, *dataset.notes)),
    }


def settings_facts(settings: Settings, analysis: Analysis | None = None) -> dict[str, str]:
    transform, order = settings.transform, "chosen from the data"
    gammas = [f"{settings.gamma:g}" if settings.gamma else "the paper’s values"]
    if analysis:
        reason = analysis.sample.reason
        transform = analysis.sample.transform.label + (f" (auto: {reason})" if reason else "")
        order = f"{analysis.ar_order}, {order}"
        gammas = [
            f"{TESTS[test].label}: "
            + ", ".join(f"{r.gamma:g}" for r in analysis.results if r.test == test)
            for test in dict.fromkeys(r.test for r in analysis.results if r.gamma)
        ]
    terms = {
        "intercept": settings.intercept,
        "trend": settings.trend,
        "seasonal dummies": settings.seasonal,
    }
    units = "in raw units" if settings.raw_units else "free of units"
    return {
        "Range asked for": f"{settings.start or 'first'} to {settings.end or 'last'}",
        "Transform": transform,
        "Replaced values": ", ".join(settings.replaced) or "none",
        "AR order": order if settings.ar_order is None else str(settings.ar_order),
        "Terms in the mean": ", ".join(name for name, used in terms.items() if used) or "none",
        "Standardised by season": "yes" if settings.seasonal_variance else "no",
        "Lags m": ", ".join(map(str, settings.lags)),
        "Deciding test": settings.deciding_test.label,
        "γ for each m": f"{'; '.join(gammas)} ({'calibrated, ' * settings.calibrated}{units})"
        if gammas
        else "not used",
        "Fixed bandwidth": f"{settings.bandwidth:g}" if settings.bandwidth else "not used",
        "Level": percent(settings.level),
        "Draws": f"{settings.draws:,}",
        "Seed": str(settings.seed),
        "Program": f"{NAME} {VERSION}",
    }


def reference() -> tuple[Text, ...]:
    return heading("Reference"), Text(CITATION)


def closing(dataset: Dataset, series: list[Series], settings: Settings) -> tuple[Text, ...]:
    where, command = reproducing_command(dataset, series, settings)
    return heading("Reproducing it"), Text(where), Text(command, Style.CODE), *reference()
