"""All that a script can depend on, as this tree offers it. `test_contract.py` compares it.

After a release, `python -m tests.surface > tests/fixtures/contract-N.json` pins that release's.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import numpy as np
import openpyxl

import core
import tvgui
from core.analysis import exploration
from core.cli.main import COMMANDS, run
from core.engine.catalogue import TESTS
from core.engine.settings import Settings
from core.jobs import Job
from core.model.choice import ModelChoice
from core.options import OneOf, options
from core.presentation import analysis_tables, model_tables
from core.presentation.analysis_report import dated_table
from core.presentation.diagnosis import candidates_table
from core.presentation.side_by_side import side_by_side
from core.project.items import AnalysisItem, FileItem
from core.reading.dataset import ReadOptions
from core.reading.read import read_file
from core.studies.designs import Design
from core.writers.spreadsheets import table_csv, table_xlsx
from tests.helpers import garch, noise, write_csv

N = 240
WITH_A_BREAK = np.repeat([3, 1], N // 2) * garch(N, 0.3, 0.3)
COLUMNS = {
    "return": WITH_A_BREAK,
    "odd": noise(N) + np.repeat([0, 9], N // 2) + np.where(np.arange(N) == 40, 30, 0),
    "wave": np.exp(0.8 * np.sin(2 * np.pi * np.arange(N) / 40)) * noise(N, 4),
    "flat": np.zeros(N),
    "halted": np.where((np.arange(N) >= 60) & (np.arange(N) < 120), 0, noise(N, 5)),
}
_ONE = "FILE --series return --ar 1 --draws 39"
RUNS = {
    "inspect": "inspect FILE",
    "test": f"test {_ONE} --replace 1995-03 --decide-by lm-standard",
    "test many": "test FILE --all-series --transform none --draws 39",
    "model": f"model {_ONE} --trend --seasonal --breaks 1 --dynamics gjr --errors t",
    "model smooth": f"model {_ONE} --scale smooth --dynamics none",
    "model many": "model FILE --all-series --transform none --draws 39 --ar 0 --dynamics garch",
    "calibrate": f"calibrate {_ONE} --lags 1 --replications 100",
    "simulate": "simulate --n 60 --test lb-rule-mc --draws 19 --replications 3",
}


def printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        assert run([str(argument) for argument in arguments], None) == 0
    return output.getvalue()


def key_paths(value, path=""):
    if isinstance(value, dict):
        return {path} | {one for key in value for one in key_paths(value[key], f"{path}.{key}")}
    if isinstance(value, list):
        return {path} | {one for item in value for one in key_paths(item, f"{path}[]")}
    return {path}


def public(value):
    # `count` and `index` are a tuple's own.
    return {name for name in dir(value) if name[0] != "_"} - {"count", "index"}


def command_line_names():
    names = {"subcommands": COMMANDS, "test ids": TESTS}
    for command in ("", *COMMANDS):
        flags = re.findall(r"^ +(?:-h, )?(--[a-z-]+)", printed(*command.split(), "--help"), re.M)
        names[f"flags of {command or 'tvgui'}"] = flags
    for choices in (Settings, ModelChoice, ReadOptions, Design):
        for option in options(choices).values():
            if isinstance(kind := option.kind, OneOf):
                words = [word for value in kind.labels for word in (value, *kind.typed(value))]
                names[f"values of {choices.__name__}.{option.name}"] = words
    return names


def python_surface(path):
    analysis, model = tvgui.analyse(WITH_A_BREAK, draws=39), tvgui.fit(WITH_A_BREAK, breaks=1)
    names = {
        "tvgui": tvgui.__all__,
        "core": core.__all__,
        "analyse()": public(analysis),
        "analyse().verdict": public(analysis.verdict),
        "analyse().results[]": public(analysis.results[0]),
        "fit()": public(model),
        "fit().breaks[]": public(model.breaks[0]),
        "read()[]": public(tvgui.read(path)["return"]),
    }
    for function in (tvgui.analyse, tvgui.fit, tvgui.read):
        names[f"keywords of {function.__name__}"] = inspect.signature(function).parameters
    columns = {
        "analyse().to_frame()": analysis.to_frame().columns,
        "fit().to_frame()": model.to_frame().columns,
        "fit().forecast()": model.forecast().columns,
    }
    return names, columns


def tables_of_the_window(path):
    dataset = read_file(path)
    settings = Settings(draws=39, ar_order=1)
    item = AnalysisItem(dataset, dataset.series[0], settings=settings).completed(Job())
    analysis = item.analysis
    return {
        "checks": analysis_tables.checks_table(analysis.checks),
        "coefficients": analysis_tables.coefficients_table(exploration.coefficients(analysis)),
        "candidates": candidates_table(analysis.comparison),
        "regimes": model_tables.regimes_table(item.current_model),
        "forecast": model_tables.forecast_table(item.current_model),
        "adequacy": model_tables.adequacy_table(item.current_model),
        "by date": dated_table(item.analysed, Job()),
        "side by side": side_by_side([item.column("one"), item.column("other")]),
        "file": FileItem(dataset).page().cards[0][0],
    }


def headings(content, suffix):
    if suffix == ".csv":
        return next(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    return next(openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows(values_only=True))


def surface(folder):
    """Sets of names, to which a release may add; and lists of columns, to which it may append."""
    path = write_csv(folder / "data.csv", **COLUMNS)
    names, columns = python_surface(path)
    names |= command_line_names()
    for name, command in RUNS.items():
        arguments = [path if word == "FILE" else word for word in command.split()]
        names[f"JSON of {name}"] = key_paths(json.loads(printed(*arguments, "--json")))
        for suffix in () if name == "inspect" else (".csv", ".xlsx"):
            printed(*arguments, "--report", report := folder / f"report{suffix}")
            columns[name + suffix] = headings(report.read_bytes(), suffix)
    for name, table in tables_of_the_window(path).items():
        columns[f"{name}.csv"] = headings(table_csv(table), ".csv")
        columns[f"{name}.xlsx"] = headings(table_xlsx(table), ".xlsx")
    return {
        "names": {place: sorted(set(found)) for place, found in names.items()},
        "columns": {place: list(found) for place, found in columns.items()},
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        print(json.dumps(surface(Path(temporary)), indent=1))
