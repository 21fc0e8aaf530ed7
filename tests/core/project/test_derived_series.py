import io
import json
import os
import shlex
import zipfile
from pathlib import Path

import numpy as np
import pytest

from core.cli.main import run
from core.derived.deriving import derive
from core.derived.syntax import FormulaError
from core.document.report import Style, Text
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.presentation.provenance import program
from core.presentation.report import ReportPlan, Section
from core.project import edits
from core.project.file import open_project, project_bytes, save_project
from core.project.items import AnalysisItem, BatchItem, FileItem
from core.project.project import Project
from core.project.report import report_on
from core.reading.dataset import ReadOptions, Source
from core.reading.read import read, read_file
from core.studies.batch import run_batch
from tests.helpers import noise, words_of, write_csv

QUICK = Settings(draws=39, ar_order=1)
M1, CPI = (100 * np.exp(noise(seed=seed).cumsum() / 100) for seed in (0, 1))


def with_formula(project, name, formula):
    home = project.scope.datasets[0]
    return edits.add_derived(project, home, derive(name, formula, project.scope, home))


def named(project, name):
    return next(series for series in project.series.values() if series.name == name)


def analysed(project):
    items = (item.with_settings(QUICK).completed(Job()) for item in project.all(AnalysisItem))
    return project.replacing(*items)


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = write_csv(tmp_path / "m1.csv", M1=M1), write_csv(tmp_path / "cpi.csv", CPI=CPI, M1=CPI)
    plan = ReportPlan(sections=frozenset({Section.DATA, Section.SETTINGS}))
    project = Project(tuple(FileItem(read_file(file)) for file in files), report_plan=plan)
    project = with_formula(project, "real = M1", "100 * [m1.csv: M1] / CPI")
    return analysed(with_formula(project, "gap", "log(CPI) - log([real = M1])"))


def test_it_is_kept_with_its_first_sources_file(project):
    names = [[series.name for series in file.series] for file in project.scope.datasets]
    assert names == [["M1", "real = M1"], ["CPI", "M1", "gap"]]
    np.testing.assert_allclose(named(project, "gap").values, np.log(CPI**2 / M1 / 100))


def test_a_renaming_rewrites_the_formula_and_keeps_the_results(project):
    renamed = edits.rename_series(project, named(project, "CPI"), "Prices, all")
    assert named(renamed, "gap").derivation.formula == "log([Prices, all]) - log([real = M1])"
    assert all(item.current for item in renamed.all(AnalysisItem))
    # Its old name passes to another series, which must not take its place in the formula.
    swapped = edits.rename_series(renamed, named(renamed, "M1"), "CPI")
    assert named(swapped, "real = M1").derivation.formula == "100 * CPI / [Prices, all]"


def reread(project, number, **options):
    old = project.scope.datasets[number]
    return edits.reread(project, old, read(old.source, ReadOptions(**options)))


def test_a_correction_reaches_all_that_is_derived_in_any_file(project):
    corrected = reread(project, 0, last_row=101)
    assert [len(named(corrected, name)) for name in ("real = M1", "gap", "CPI")] == [100, 100, 240]
    assert [item.current for item in corrected.all(AnalysisItem)] == [None, None]
    assert corrected.selection[0].series is named(corrected, "gap")


def test_a_formula_that_stops_working_says_so_and_recovers(project):
    undated = reread(project, 0, date_column=0)
    assert "no longer works" in named(undated, "real = M1").problem
    assert "no longer works" in named(undated, "gap").problem
    with pytest.raises(InputError, match="no longer works"):
        undated.all(AnalysisItem)[0].completed(Job())
    mended = named(reread(undated, 0), "gap")
    assert mended.fingerprint == named(project, "gap").fingerprint


def test_a_formula_can_be_changed_but_not_into_a_circle(project):
    real, home = named(project, "real = M1"), project.scope.datasets[0]
    changed = edits.change_series(project, derive("real", "2 * CPI", project.scope, home, real))
    assert named(changed, "gap").derivation.formula == "log(CPI) - log(real)"
    np.testing.assert_allclose(named(changed, "gap").values, -np.log(2))
    for formula in ("gap + 1", "[real = M1]"):
        with pytest.raises(FormulaError, match="circular"):
            derive("real", formula, project.scope, home, real)


def test_removing_a_source_takes_what_is_derived_from_it(project):
    without_prices = edits.remove(project, project.all(FileItem)[1:])
    assert [series.name for series in without_prices.series.values()] == ["M1"]
    without_real = edits.remove(project, [], [named(project, "real = M1")])
    assert [one.name for one in project.derived_and_not_in(without_real)] == ["real = M1", "gap"]
    for left in (without_prices, without_real):
        assert not left.all(AnalysisItem)
        assert left.selection


def test_a_run_keeps_the_results_of_the_series_that_are_unchanged(project):
    prices = project.scope.datasets[1]
    entries = run_batch(prices.series, QUICK, Job()).entries
    item = BatchItem(prices, prices.series, settings=QUICK, entries=entries, is_finished=True)
    project = project.adding(item)
    (corrected,) = reread(project, 0, last_row=101).all(BatchItem)
    assert (len(corrected.entries), len(corrected.series), corrected.is_finished) == (2, 3, False)
    (smaller,) = edits.remove(project, [], [named(project, "gap")]).all(BatchItem)
    expected = run_batch(prices.as_read, QUICK, Job()).entries
    assert smaller.is_finished
    assert [e.adjusted for e in smaller.entries] == [e.adjusted for e in expected]


def reopened(content):
    return open_project(Source("a.tvarch", content), Job())


def test_it_is_saved_and_two_copies_keep_their_own_sources(project):
    again = reopened(project_bytes(project, Job()))
    assert [s.derivation for s in again.series.values()] == [
        s.derivation for s in project.series.values()
    ]
    assert all(item.current for item in again.all(AnalysisItem))
    both = reread(edits.merge(project, again), 2, last_row=101)
    assert [len(one) for one in both.series.values() if one.name == "gap"] == [240, 100]


@pytest.mark.parametrize("damage", ["missing", "circular", "fewer", "formula"])
def test_a_damaged_derivation_is_refused_on_opening(project, damage):
    old, new = zipfile.ZipFile(io.BytesIO(project_bytes(project, Job()))), io.BytesIO()
    document = json.loads(old.read("project.json"))
    derivation, gap = document["items"][0]["series"][1]["derivation"], named(project, "gap").id
    derivation |= {
        "missing": {"sources": ["no", "no"]},
        "circular": {"sources": [gap, gap]},
        "fewer": {"sources": []},
        "formula": {"formula": "a +"},
    }[damage]
    with zipfile.ZipFile(new, "w") as archive:
        for name in old.namelist():
            archive.writestr(
                name, json.dumps(document) if name == "project.json" else old.read(name)
            )
    with pytest.raises(InputError, match="not a sound project"):
        reopened(new.getvalue())


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
@pytest.mark.parametrize("is_corrected", [False, True])
def test_the_reproducing_command_makes_it_again(project, tmp_path, capsys, is_corrected):
    project = edits.rename_series(project, named(project, "CPI"), "Prices")
    project = analysed(reread(project, 0, last_row=101)) if is_corrected else project
    save_project(project, tmp_path / "data.tvarch")
    (item,) = project.selection
    blocks = report_on(project, [item], Job()).blocks
    assert "It is derived as log(Prices) - log([real = M1])." in words_of(blocks)
    command = next(b.words for b in blocks if isinstance(b, Text) and b.style is Style.CODE)
    arguments = shlex.split(command.replace("\\\n", ""))[len(program()) :]
    assert arguments[1] == ("data.tvarch" if is_corrected else "cpi.csv")
    assert run([*arguments, "--json"], None) == 0
    (found,) = json.loads(capsys.readouterr().out)["analyses"]
    assert [one["statistic"] for one in found["results"]] == [
        one.statistic for one in item.current.results
    ]


def test_a_command_finds_a_series_by_its_new_name_in_any_file_of_a_project(project, capsys):
    save_project(
        edits.rename_series(project, named(project, "real = M1"), "Money"), Path("a.tvarch")
    )
    assert run(["describe", "a.tvarch", "--series", "money", "--json"], None) == 0
    assert json.loads(capsys.readouterr().out)["descriptions"][0]["series"] == "real = M1"
