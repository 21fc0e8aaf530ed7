import errno
import io
import json
import os
import zipfile

import numpy as np
import pytest

from core.analysis.run import analyse
from core.analysis.settings import Settings
from core.cli.main import run
from core.errors import InputError
from core.jobs import Job
from core.project.file import is_project, open_project, save_project
from core.project.project import Project
from core.reading.dataset import Source
from core.reading.read import load
from core.studies.calibration import calibrate
from core.wording.sentences import verdict_text, warning_texts
from tests.helpers import VERSION_1, noise, read_text


def edited(change, path=VERSION_1):
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(packed, "w") as new:
        document = json.loads(old.read("project.json"))
        change(document)
        for name in old.namelist():
            new.writestr(name, json.dumps(document) if name == "project.json" else old.read(name))
    return Source("edited.tvarch", packed.getvalue())


def test_everything_comes_back_and_runs_again_the_same(project, tmp_path):
    save_project(project, path := tmp_path / "renamed.bin")
    assert is_project(load(path))
    opened = open_project(load(path), Job())
    assert opened.settings == project.settings
    assert opened.dataset.source.content == project.dataset.source.content
    assert opened.calibration.curves == project.calibration.curves
    for ours, theirs in zip(opened.dataset.series, project.dataset.series, strict=True):
        assert (ours.name, ours.span, ours.values.tolist()) == (
            theirs.name,
            theirs.span,
            theirs.values.tolist(),
        )
    for analysis in (opened.analysis, analyse(opened.series, opened.settings)):
        assert analysis.results == project.analysis.results
        assert (analysis.verdict, analysis.warnings) == (
            project.analysis.verdict,
            project.analysis.warnings,
        )


def test_a_version_1_file_opens_whole():
    project = open_project(load(VERSION_1), Job())
    assert [series.name for series in project.dataset.series] == ["calm", "Şimdi 終値"]
    assert (project.series.span, project.dataset.options.last_row) == ("1990-01 to 2006-07", 200)
    assert (project.settings.seed, project.settings.replaced, project.settings.calibrated) == (
        77,
        ("1995-03",),
        True,
    )
    assert len(project.calibration.curves) == 6
    assert project.analysis.warnings[0].fixes[0].changes == {"replaced": ()}
    again = analyse(project.series, project.settings).results
    assert [r.p_value for r in again] == pytest.approx(
        [r.p_value for r in project.analysis.results]
    )


def stored(path):
    return json.loads(zipfile.ZipFile(path).read("project.json"))


def test_a_version_1_file_keeps_its_words_also_when_it_is_saved_again(tmp_path):
    project, before = open_project(load(VERSION_1), Job()), stored(VERSION_1)
    assert verdict_text(project.analysis) == before["analysis"]["verdict"]["text"]
    save_project(project, path := tmp_path / "again.tvarch")
    after = stored(path)
    del after["analysis"]["findings"], after["written_by"], before["written_by"]
    del after["descriptions"], after["auto_transform"], after["model"]
    added = [after["analysis"]["verdict"].pop(key) for key in ("diagnosis", "rival")]
    added += [result.pop("clustering_p") for result in after["analysis"]["results"]]
    assert set(added) == {None}
    assert after | {"settings": None} == before | {"settings": None}
    assert before["settings"].items() <= after["settings"].items()


@pytest.mark.parametrize("damage", [{"kind": "warning.retired"}, {"facts": {}}, {"facts": 7}])
def test_a_finding_without_words_falls_back_on_its_stored_sentence(project, tmp_path, damage):
    save_project(project, path := tmp_path / "work.tvarch")
    source = edited(lambda all: all["analysis"]["findings"]["warnings"][0].update(damage), path)
    assert warning_texts(open_project(source, Job()).analysis) == warning_texts(project.analysis)


def test_the_command_line_runs_a_project_and_flags_override_it(capsys):
    def results(*flags):
        assert run(["test", str(VERSION_1), "--json", *flags], None) == 0
        return [r["p_value"] for r in json.loads(capsys.readouterr().out)["analyses"][0]["results"]]

    stored = [r.p_value for r in open_project(load(VERSION_1), Job()).analysis.results]
    assert results() == pytest.approx(stored)
    assert results("--seed", "1") != pytest.approx(stored)


def prices():
    values = 100 * np.exp(0.01 * noise().cumsum())
    rows = (f"{1700 + year},{value}" for year, value in enumerate(values))
    return read_text("\n".join(["Units:,Dollars", "year,x", *rows]))


@pytest.mark.parametrize("recorded", [{}, {"auto_transform": "diff"}])
def test_auto_keeps_the_transform_that_it_stood_for(tmp_path, capsys, recorded):
    def as_saved_under_another_rule(document):
        del document["auto_transform"], document["descriptions"]
        document.update(recorded)
        document["settings"]["transform"] = "auto"

    dataset, settings = prices(), Settings(transform="diff", draws=99, lags=(1,))
    series, path = dataset.series[0], tmp_path / "old.tvarch"
    calibration = calibrate(series, settings, Job(), replications=100)
    settings = calibration.applied_to(settings)
    analysis = analyse(series, settings)
    save_project(Project(dataset, series, settings, analysis, calibration), path)
    path.write_bytes(edited(as_saved_under_another_rule, path).content)
    opened = open_project(load(path), Job())
    assert (opened.settings, opened.analysis.results) == (settings, analysis.results)
    assert opened.calibration.curves == calibration.curves
    assert run(["test", str(path), "--json"], None) == 0
    again = json.loads(capsys.readouterr().out)["analyses"][0]["results"]
    assert [r["p_value"] for r in again] == [r.p_value for r in analysis.results]


@pytest.mark.parametrize(("start", "recorded"), [(None, "logdiff"), ("2100", None)])
def test_auto_stays_auto_while_it_means_the_same(tmp_path, start, recorded):
    dataset, settings = prices(), Settings(start=start)
    save_project(Project(dataset, dataset.series[0], settings), path := tmp_path / "new.tvarch")
    opened = open_project(load(path), Job())
    assert stored(path)["auto_transform"] == recorded
    assert (opened.settings, opened.series.description) == (settings, "Dollars")


def test_a_newer_file_is_refused_as_such():
    with pytest.raises(InputError, match="saved by a newer"):
        open_project(edited(lambda document: document.update(version=2)), Job())


@pytest.mark.parametrize(
    "change",
    [
        lambda document: document.pop("settings"),
        lambda document: document.update(lengths=[1, 2]),
        lambda document: document["settings"].update(draws="many"),
        lambda document: document.update(descriptions=["one too few"]),
        lambda document: document["analysis"]["results"].pop(),
        lambda document: document["series"][0].update(frequency="hourly"),
    ],
)
def test_an_invalid_part_is_refused(change):
    with pytest.raises(InputError, match="missing or invalid"):
        open_project(edited(change), Job())


def test_damage_never_gives_other_numbers():
    whole, rng = VERSION_1.read_bytes(), np.random.default_rng(0)
    expected, refusals = open_project(load(VERSION_1), Job()).series.values.tolist(), 0
    for at in (*rng.integers(len(whole), size=60), *range(len(whole) - 120, len(whole), 3)):
        for content in (whole[:at], whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :]):
            try:
                assert (
                    open_project(Source("a.tvarch", content), Job()).series.values.tolist()
                    == expected
                )
            except InputError:
                refusals += 1
    assert refusals > 150


@pytest.mark.parametrize(
    ("step", "failure", "message"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space"), "disk is full"),
        ("replace", PermissionError(errno.EACCES, "Locked"), "another program has it open"),
        ("fsync", KeyboardInterrupt(), None),
    ],
)
def test_an_interrupted_save_leaves_the_old_file(
    project, tmp_path, monkeypatch, step, failure, message
):
    def fail(*_):
        raise failure

    (path := tmp_path / "old.tvarch").write_bytes(b"old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError if message else KeyboardInterrupt, match=message):
        save_project(project, path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])
