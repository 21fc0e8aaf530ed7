import json
from dataclasses import replace
from functools import reduce
from operator import getitem

import numpy as np
import pytest

from core.analysis.run import analyse
from core.cli.main import run
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.result import ModelSet
from core.model.run import fit_model
from core.presentation.analysis_figures import variance_figure
from core.presentation.analysis_json import analysis_document
from core.presentation.model import model_document, model_text
from core.project import edits
from core.project.file import open_project, project_bytes, save_project
from core.project.items import AnalysisItem, BatchItem
from core.project.project import Project
from core.reading.dataset import ReadOptions, Source
from core.reading.read import load, read, read_file
from tests.core.project.test_file import edited
from tests.helpers import VERSION_1, garch, noise, write_csv

VERSION_2 = VERSION_1.with_name("version-2.tvarch")


def odd():
    values = np.repeat([3, 1], 150) * garch(300, 0.3)
    values[40], values[200:230] = 60, values[199]
    return values


def reopened(project):
    return open_project(Source("a.tvarch", project_bytes(project, Job())), Job())


@pytest.mark.parametrize(
    ("values", "settings", "choice"),
    [
        (noise(), Settings(), ModelChoice()),
        (odd(), Settings(), ModelChoice()),
        (odd(), Settings(), ModelChoice(scale="constant")),
        (odd(), Settings(trend=True), ModelChoice(scale="constant", dynamics="none", errors="t")),
        (garch(300, 0.1, 0.6, 0.2), Settings(), ModelChoice(dynamics="gjr", errors="t")),
        (odd(), Settings(tests=("lb-cv-mc",)), ModelChoice(break_after=("2001-06",))),
        (
            odd(),
            Settings(replaced=("1993-05",), seasonal_variance=True),
            ModelChoice(scale="smooth"),
        ),
        (noise().cumsum(), Settings(start="1992", seasonal=True, ar_order=0), ModelChoice()),
        (np.round(0.4 * noise()), Settings(), ModelChoice()),
        (np.repeat(100 + noise(120).cumsum(), 3), Settings(), ModelChoice()),
        (np.where(np.arange(240) == 99, 0, 100 + noise().cumsum()), Settings(), ModelChoice()),
    ],
)
def test_an_analysis_and_its_model_come_back_without_any_search_or_formula(
    tmp_path, monkeypatch, values, settings, choice
):
    dataset = read_file(write_csv(tmp_path / "a.csv", a=values))
    series, settings = dataset.series[0], replace(settings, draws=99)
    analysis = analyse(series, settings)
    model = fit_model(series, settings, choice, Job(), analysis)
    item = AnalysisItem(
        dataset,
        series,
        settings=settings,
        analysis=analysis,
        choices=(choice,),
        models=ModelSet((model,)),
    )
    saved = Source("a.tvarch", project_bytes(Project.of(item), Job()))
    with monkeypatch.context() as later:
        for name in (
            "core.preparation.sample.choose_transform",
            "core.engine.engine.Engine.search",
            "core.engine.engine.Engine.fit",
            "core.stats.candidates.fit_candidate",
            "core.stats.likelihood.Likelihood.at",
            "core.stats.partitions.break_ranges",
            "core.parts.level._curves",
        ):
            later.setattr(name, None)
        (back,) = open_project(saved, Job()).selection
        assert analysis_document(back.current) == analysis_document(analysis)
        assert model_text(back.current_model) == model_text(model)
        assert model_document(back.current_model) == model_document(model)
        for ours, theirs in zip(
            *(variance_figure(a).panels for a in (back.current, analysis)), strict=True
        ):
            assert ours.layers[-1].y == pytest.approx(theirs.layers[-1].y, rel=1e-12)
    assert analyse(back.series, settings, earlier=back.current).results == analysis.results


def test_stale_results_are_not_stored(item):
    stale = item.with_settings(Settings())
    assert reopened(Project.of(stale)).selection[0].analysis is None


def test_the_command_line_runs_what_was_selected(tmp_path, capsys):
    def tested(project):
        (path := tmp_path / "a.tvarch").write_bytes(project_bytes(project, Job()))
        assert run(["test", str(path), "--json"], None) == 0
        return json.loads(capsys.readouterr().out)["analyses"]

    project = open_project(load(VERSION_2), Job())
    (found,) = tested(project)
    (item,) = project.selection
    assert (found["series"], found["n"]) == ("a", analyse(item.series, item.settings).n)
    assert len(tested(project.selecting(project.all(BatchItem)))) == 2


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, item in (
            value.items()
            if isinstance(value, dict)
            else enumerate(value[:2] if path[1:] else value)
        ):
            yield from leaves(item, (*path, key))
    else:
        yield path


@pytest.fixture(scope="module")
def version_3(tmp_path_factory):
    path = tmp_path_factory.mktemp("projects") / "again.tvarch"
    save_project(open_project(load(VERSION_2), Job()), path)
    return path


@pytest.mark.parametrize("version", [2, 3])
def test_a_value_of_the_wrong_type_is_refused_or_harmless(version, version_3):
    found, refusals, file = [], 0, {2: VERSION_2, 3: version_3}[version]
    edited(lambda document: found.extend(leaves(document)), file)
    for *path, last in found[::7]:

        def damage(document, path=path, last=last):
            reduce(getitem, path, document)[last] = {"a": []}

        try:
            open_project(edited(damage, file), Job())
        except InputError:
            refusals += 1
    assert refusals > 0.7 * len(found[::7])


@pytest.mark.parametrize("fixture", [VERSION_1, VERSION_2], ids=["1", "2"])
@pytest.mark.parametrize(
    ("key", "value"),
    [("draws", -1), ("draws", 0), ("m", 0), ("p_value", 2), ("window", -1), ("test", "other")],
)
def test_a_value_out_of_range_is_refused_wherever_it_stands(fixture, key, value):
    found = []
    edited(lambda document: found.extend(leaves(document)), fixture)
    places = {
        p[-4:-2]: p for p in found if p[-1] == key and p[-3:-2] in [("results",), ("curves",)]
    }
    assert places
    for *path, last in places.values():

        def damage(document, path=path, last=last):
            reduce(getitem, path, document)[last] = value

        with pytest.raises(InputError, match="not a sound project"):
            open_project(edited(damage, fixture), Job())


def changing(*path, **changes):
    """An edit of the first analysis."""
    return lambda document: reduce(getitem, path, document["items"][1]).update(changes)


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (changing("settings", frequency="monthly"), "setting “frequency”"),
        (changing("settings", transform="boxcox"), "setting “transform = boxcox”"),
        (changing("settings", tests=["diagnosis", "later"]), "test “later”"),
        (changing("settings", decide_by="later"), "test “later”"),
        (changing("choice", dynamics="later"), "setting “dynamics = later”"),
        (changing("choice", later_lags=[1]), "setting “later_lags”"),
        (changing("model", "fit", dynamics="later"), "dynamics “later”"),
        (changing(kind="later"), "kind of item “later”"),
        (lambda all: all["items"][0]["reading"].update(layout="later"), "setting “layout = later”"),
    ],
)
def test_what_only_a_later_release_knows_is_called_newer(version_3, change, name):
    with pytest.raises(InputError, match=f"saved by a newer .*{name}.*; update the program"):
        open_project(edited(change, version_3), Job())


@pytest.mark.parametrize(
    "change",
    [
        changing("settings", draws="many"),
        changing("choice", dynamics=7),
        changing(series="no such id"),
        changing("model", "fit", parameters=[]),
        changing("model", "fit", "level", breaks=[90, 50]),
        changing("model", "fit", "level", breaks=[9_000]),
        changing("model", "observations", rows=[[2, 50]]),
        changing("model", "forecast", periods=[]),
        lambda all: all["items"][0]["series"][1].update(id=all["items"][0]["series"][0]["id"]),
    ],
)
def test_what_no_release_could_write_is_called_damaged(version_3, change):
    with pytest.raises(InputError, match="not a sound project"):
        open_project(edited(change, version_3), Job())


def test_a_series_keeps_its_id_through_renaming_rereading_and_saving(item):
    project, series = Project.of(item), item.series
    project = edits.rename_series(project, series, "Mine")
    assert project.selection[0].series.fingerprint == series.fingerprint
    shorter = read(item.dataset.source, ReadOptions(last_row=200), Job())
    (back,) = reopened(edits.reread(project, project.selection[0].dataset, shorter)).selection
    assert (back.series.id, back.series.label, len(back.series)) == (series.id, "Mine", 199)
    assert back.series.fingerprint != series.fingerprint


def test_two_copies_of_a_project_keep_their_series_apart(version_3):
    one, other = (open_project(load(version_3), Job()) for _ in range(2))
    both = reopened(edits.merge(one, other))
    assert len(both.series) == 2 * len(one.series)
    assert [len(both.analyses_of(series)) for series in both.series.values()] == [1, 1, 1, 1]
    assert [len(batch.entries) for batch in both.all(BatchItem)] == [2, 2]
