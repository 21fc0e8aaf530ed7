import os
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from core.analysis.run import analyse
from core.cli.main import run
from core.engine.settings import Settings
from core.presentation.provenance import command_blocks, program
from core.presentation.report import ReportPlan
from core.presentation.shell import printed_command, shell_line
from core.project.file import save_project
from core.project.items import AnalysisItem
from core.project.project import Project
from core.reading.dataset import ReadOptions
from core.reading.read import read_file
from core.text import printable
from core.wording.sentences import verdict_text
from tests.helpers import AWKWARD_NAMES, CHANGED, garch, noise, write_csv


def test_the_keys_of_inspect(tvgui, data):
    document = tvgui("inspect", data, "--json")
    expected = {
        "name": "flat",
        "count": 240,
        "frequency": "monthly",
        "first_period": "1990-01",
        "first_value": 1,
        "last_period": "2009-12",
        "last_value": 1,
    }
    assert expected.items() <= document["series"][2].items()
    assert document["notes"] == []


def test_the_keys_of_test(tvgui, data):
    (analysis,) = tvgui("test", data, "--series", "alp", "--ar", 2, "--json")["analyses"]
    assert {
        "series": "alpha",
        "transform": "none",
        "n": 238,
        "ar_order": 2,
    }.items() <= analysis.items()
    assert {"arch", "test", "m", "text", "diagnosis", "rival"} <= analysis["verdict"].keys()
    assert len(analysis["results"]) == 24
    assert analysis["verdict"]["decided"] in (True, False)
    assert list(analysis["break_test"]) == [
        *("statistic", "p_value", "last_period", "earliest", "latest", "sd_before", "sd_after")
    ]
    assert {"test", "m", "statistic", "p_value", "bandwidth"} <= analysis["results"][0].keys()
    assert analysis["results"][-1]["bandwidth"] is None
    assert isinstance(analysis["warnings"], list)


def test_a_batch_with_a_failure_exits_normally(tvgui, data):
    analyses = tvgui("test", data, "--all-series", "--draws", 19, "--json")["analyses"]
    assert ["error" in analysis for analysis in analyses] == [False, False, True]
    assert "1 could not be tested" in " ".join(
        tvgui("test", data, "--all-series", "--draws", 19).split()
    )


def test_the_keys_of_calibrate_and_simulate(tvgui, data):
    flags = (
        "--series",
        "beta",
        "--test",
        "lb-rule-mc",
        "--lags",
        1,
        "--replications",
        100,
        "--json",
    )
    (found,) = tvgui("calibrate", data, *flags)["calibrations"]
    assert (found["test"], found["m"]) == ("lb-rule-mc", 1)
    assert found["gamma"] in [point["gamma"] for point in found["curve"]]
    assert "rejections_pct" in found["curve"][0]
    cells = tvgui("simulate", "--paper-tables", "--replications", 1, "--draws", 19, "--json")[
        "cells"
    ]
    assert {"variance", "test", "gamma", "m", "n", "rejections_pct"} <= cells[0].keys()
    assert "Burst variance, α = 0.3" in tvgui(
        "simulate", "--variance", "burst", "--alpha", 0.3, "--replications", 2
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ((), "“alpha”, “beta”, “flat”"),
        (("--series", "a"), "part of 3"),
        (("--series", "flat"), "constant"),
        (("--series", "beta", "--lags", "x"), "--lags cannot be “x”"),
        (("--series", "beta", "--test", "nope"), "no test called"),
        (("--series", "beta", "--start", "May"), "not a period"),
        (("--series", "beta", "--level", "nan"), "level"),
        (("--series", "beta", "--report", "a.exe"), "no known format"),
        (("--series", "beta", "--level", "1e-320"), "raise the level"),
        (("--series", "beta", "--level", "0.001"), "at least 999 draws"),
        (("--nonsense",), "--help"),
    ],
)
def test_bad_input_is_one_line_and_status_2(capsys, data, flags, cause):
    assert run(["test", str(data), *flags], None) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert cause in printed.err


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_the_reproducing_command_reproduces(tvgui, tmp_path, monkeypatch, name):

    monkeypatch.chdir(tmp_path)
    path = write_csv(
        tmp_path / f"{name.replace('/', '')}.csv", other=noise(), **{name: noise(seed=1)}
    )
    dataset = read_file(path, ReadOptions(last_row=200, delimiter=","))
    settings = Settings(**CHANGED)
    _, text = command_blocks(dataset, dataset.series[1:], [("test", [settings])])
    command = text.words
    words = subprocess.check_output(["sh", "-c", f"printf '%s\\0' {command}"]).decode().split("\0")
    (found,) = tvgui(*words[len(program()) : -1], "--json")["analyses"]
    expected = analyse(dataset.series[1], settings)
    assert (found["series"], found["verdict"]["text"]) == (name, verdict_text(expected))
    assert [r["p_value"] for r in found["results"]] == [r.p_value for r in expected.results]


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
@pytest.mark.parametrize("name", ["a\xa0b", "\u202f-%s\t", "a   b", "\u200cx", "\udcff", ""])
def test_a_command_keeps_what_a_page_would_lose(name):
    line = shell_line([name])
    assert line == " ".join(printable(line).split())
    assert os.fsdecode(subprocess.check_output(["sh", "-c", f"printf %s {line}"])) == name


def test_a_report_never_replaces_the_data_under_another_name(capsys, data):
    """A second link stands for another spelling, on a disk that tells upper case from lower."""
    before, other = data.read_bytes(), data.with_name("DATA.csv")
    if not other.exists():
        other.hardlink_to(data)
    assert run(["test", str(data), "--series", "beta", "--report", str(other)], None) == 2
    assert "replace the data file" in capsys.readouterr().err
    assert other.read_bytes() == before


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
def test_the_command_of_a_packaged_install_runs_as_printed_without_the_path(data, monkeypatch):
    packaged = data.parent / "My programs" / "tvgui"
    packaged.parent.mkdir()
    packaged.write_text('#!/bin/sh\necho "$@"')
    packaged.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(packaged.with_name("TV-ARCH Tester")))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    dataset, settings = read_file(data), Settings(**CHANGED)
    _, text = command_blocks(dataset, dataset.series[:1], [("test", [settings])])
    said = subprocess.check_output(["/bin/sh", "-c", text.words], env={"PATH": ""}, text=True)
    assert said.split() == ["test", "data.csv", "--series", "alpha", *settings.arguments()]
    assert len(text.words.splitlines()) > 1


def test_an_appendix_is_added_on_request_and_needs_a_report(data, tmp_path, capsys):
    def headings(*flags):
        command = ["test", str(data), "--series", "beta", "--report", str(tmp_path / "a.pdf")]
        assert run([*command, *flags], lambda report, _: saved.append(report)) == 0
        return [text.words for text in saved[-1].blocks if getattr(text, "style", "") == "heading"]

    saved, paper = [], ["Data", "Tests", "Model", "Forecast", "Methods", "References"]
    assert headings() == paper
    assert headings("--appendix")[: len(paper) + 1] == [*paper, "Appendix: checks and details"]
    assert run(["test", str(data), "--series", "beta", "--appendix"], None) == 2
    assert "add --report" in capsys.readouterr().err


def test_the_report_on_a_project_has_its_title(data, tmp_path):
    dataset, saved = read_file(data), []
    project = Project.of(AnalysisItem(dataset, dataset.series[0]))
    save_project(replace(project, report_plan=ReportPlan("Mine")), path := tmp_path / "a.tvarch")
    command = ["model", str(path), "--report", str(tmp_path / "a.pdf")]
    assert run(command, lambda report, _: saved.append(report.title)) == 0
    assert saved == ["Mine"]


def test_quoting_for_powershell():
    long = printed_command([r"C:\Program Files\tvgui.exe", "x" * 70, "y"], windows=True)
    assert long == f"& 'C:\\Program Files\\tvgui.exe' `\n  {'x' * 70} y"
    assert shell_line(["a\xa0b"], windows=True) == "('a' + [char]::ConvertFromUtf32(0xa0) + 'b')"
    assert shell_line(["tvgui", "it’s $x", "1,3"], windows=True) == "tvgui 'it’’s $x' '1,3'"


def test_powershell_is_given_no_quote_or_final_backslash_to_lose(tvgui, tmp_path):
    name = '3" of "wet" snow\\'
    line = shell_line([name], windows=True)
    assert not {'"', "\\"} & set(line)
    pieces = re.findall(r"'([^']*)'|Utf32\((\w+)\)", line)
    passed = "".join(chr(int(code, 16)) if code else text for text, code in pieces)
    path = write_csv(tmp_path / "a.csv", other=noise(), **{name: noise(seed=1)})
    (found,) = tvgui("test", path, "--series", passed, "--draws", 19, "--json")["analyses"]
    assert found["series"] == name


def test_calibrate_fills_in_the_rule_of_thumb_rows_and_leaves_the_rest(tvgui, data):
    command = ("test", data, "--series", "alpha", "--lags", 2, "--draws", 39, "--json")
    plain, calibrated = (tvgui(*command, *flags)["analyses"][0] for flags in ((), ["--calibrate"]))
    for before, after in zip(plain["results"], calibrated["results"], strict=True):
        assert before == after or "rule" in before["test"]
    assert "rule of thumb, not calibrated" in tvgui(*command[:-1])
    assert "rule of thumb, calibrated" in tvgui(*command[:-1], "--calibrate")


def test_the_keys_of_model(tvgui, tmp_path):
    path = write_csv(tmp_path / "a.csv", a=np.repeat([3, 1], 300) * garch(600, 0.2, 0.5))
    flags = ("--breaks", 1, "--dynamics", "garch", "--errors", "normal", "--horizon", 3, "--ar", 0)
    (model,) = tvgui("model", path, *flags, "--json")["models"]
    expected = {"series": "a", "n": 600, "scale": "breaks", "dynamics": "garch", "errors": "normal"}
    assert expected.items() <= model.items()
    alpha, beta = (model["parameters"][name]["value"] for name in ("alpha", "beta"))
    assert model["persistence"] == pytest.approx(alpha + beta)
    assert list(model["parameters"]) == ["mu", "break1", "omega", "alpha", "beta"]
    assert model["loglik"] > model["plain_garch"]["loglik"]
    (found,) = model["breaks"]
    assert found["earliest"] <= found["last_period"] <= found["latest"]
    assert [(one["step"], one["variance"] > 0) for one in model["forecast"]][-1] == (3, True)
    assert f"after {found['last_period']}" in tvgui("model", path, *flags)


def test_many_models_survive_a_failure(tvgui, data, tmp_path):
    models = tvgui("model", data, "--all-series", "--json", "--report", tmp_path / "t.csv")[
        "models"
    ]
    assert ["error" in model for model in models] == [False, False, True]
    assert "not fitted" in (tmp_path / "t.csv").read_text("utf-8")
