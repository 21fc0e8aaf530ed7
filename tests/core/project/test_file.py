import errno
import io
import json
import os
import zipfile

import numpy as np
import pytest

from core.analysis.run import analyse
from core.cli.main import run
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.project.file import FORMAT_VERSION, is_project, open_project, save_project
from core.project.project import Project
from core.reading.dataset import Source
from core.reading.read import load
from core.wording.sentences import verdict_text, warning_texts
from tests.helpers import VERSION_1, noise


def edited(change, path=VERSION_1):
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(packed, "w") as new:
        document = json.loads(old.read("project.json"))
        change(document)
        for name in old.namelist():
            new.writestr(name, json.dumps(document) if name == "project.json" else old.read(name))
    return Source("edited.tvarch", packed.getvalue())


def opened_item(source):
    return open_project(source, Job()).selection[0]


def test_everything_comes_back_and_runs_again_the_same(item, tmp_path):
    save_project(Project.of(item), path := tmp_path / "renamed.bin")
    assert is_project(load(path))
    opened = opened_item(load(path))
    assert opened.settings == item.settings
    assert opened.dataset.source.content == item.dataset.source.content
    assert opened.calibration.curves == item.calibration.curves
    for ours, theirs in zip(opened.dataset.series, item.dataset.series, strict=True):
        assert (ours.name, ours.span, ours.values.tolist()) == (
            theirs.name,
            theirs.span,
            theirs.values.tolist(),
        )
    for analysis in (opened.analysis, analyse(opened.series, opened.settings)):
        assert analysis.results == item.analysis.results
        assert (analysis.verdict, analysis.warnings) == (
            item.analysis.verdict,
            item.analysis.warnings,
        )


def test_a_version_1_file_opens_whole():
    item = opened_item(load(VERSION_1))
    assert [series.name for series in item.dataset.series] == ["calm", "Şimdi 終値"]
    assert (item.series.span, item.dataset.options.last_row) == ("1990-01 to 2006-07", 200)
    assert (item.settings.seed, item.settings.replaced, item.settings.calibrated) == (
        77,
        ("1995-03",),
        True,
    )
    assert len(item.calibration.curves) == 6
    assert item.analysis.warnings[0].fixes[0].changes == {"replaced": ()}
    again = analyse(item.series, item.settings).results
    assert [r.p_value for r in again] == pytest.approx([r.p_value for r in item.analysis.results])


def stored(path):
    return json.loads(zipfile.ZipFile(path).read("project.json"))


def test_a_version_1_file_keeps_its_words_also_when_it_is_saved_again(tmp_path):
    item, before = opened_item(load(VERSION_1)), stored(VERSION_1)
    assert verdict_text(item.analysis) == before["analysis"]["verdict"]["text"]
    save_project(Project.of(item), path := tmp_path / "again.tvarch")
    again = opened_item(load(path))
    assert stored(path)["version"] == FORMAT_VERSION
    assert verdict_text(again.analysis) == verdict_text(item.analysis)
    assert warning_texts(again.analysis) == [one["text"] for one in before["analysis"]["notices"]]
    assert (again.settings, again.analysis.results) == (item.settings, item.analysis.results)
    assert again.calibration.curves == item.calibration.curves


@pytest.mark.parametrize("damage", [{"kind": "warning.retired"}, {"facts": {}}, {"facts": 7}])
def test_a_finding_without_words_falls_back_on_its_stored_sentence(item, tmp_path, damage):
    item = item.with_settings(Settings(decide_by="lm-standard")).completed(Job())
    save_project(Project.of(item), path := tmp_path / "work.tvarch")
    source = edited(
        lambda all: all["items"][1]["analysis"]["conclusion"]["findings"]["warnings"][0].update(
            damage
        ),
        path,
    )
    assert warning_texts(opened_item(source).analysis) == warning_texts(item.analysis)


def test_the_command_line_runs_a_project_and_flags_override_it(capsys):
    def results(*flags):
        assert run(["test", str(VERSION_1), "--json", *flags], None) == 0
        return [r["p_value"] for r in json.loads(capsys.readouterr().out)["analyses"][0]["results"]]

    stored = [r.p_value for r in opened_item(load(VERSION_1)).analysis.results]
    assert results() == pytest.approx(stored)
    assert results("--seed", "1") != pytest.approx(stored)


def test_a_version_1_file_keeps_the_transform_that_auto_stood_for(tmp_path, capsys):
    def with_prices(document):
        document["series"][0].update(name="Close price")
        document["settings"].update(transform="auto", replaced=[])
        document.update(selected=0, analysis=None, calibration=None)

    source = edited(with_prices)
    with zipfile.ZipFile(io.BytesIO(source.content)) as old:
        members = {name: old.read(name) for name in old.namelist()}
    count = len(members["values.bin"]) // 8
    members["values.bin"] = (100 * np.exp(0.01 * noise(count).cumsum())).astype("<f8").tobytes()
    with zipfile.ZipFile(path := tmp_path / "old.tvarch", "w") as new:
        for name, content in members.items():
            new.writestr(name, content)
    opened = opened_item(load(path))
    assert analyse(opened.series, Settings()).transform == "logdiff"
    assert opened.settings.transform == "diff"
    assert run(["test", str(path), "--json"], None) == 0
    assert json.loads(capsys.readouterr().out)["analyses"][0]["transform"] == "diff"


def test_a_newer_file_is_refused_as_such():
    with pytest.raises(InputError, match="saved by a newer"):
        open_project(edited(lambda document: document.update(version=FORMAT_VERSION + 1)), Job())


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
    expected, refusals = opened_item(load(VERSION_1)).series.values.tolist(), 0
    for at in (*rng.integers(len(whole), size=60), *range(len(whole) - 120, len(whole), 3)):
        for content in (whole[:at], whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :]):
            try:
                assert opened_item(Source("a.tvarch", content)).series.values.tolist() == expected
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
    item, tmp_path, monkeypatch, step, failure, message
):
    def fail(*_):
        raise failure

    (path := tmp_path / "old.tvarch").write_bytes(b"old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError if message else KeyboardInterrupt, match=message):
        save_project(Project.of(item), path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])
