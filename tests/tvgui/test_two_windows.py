import shutil
from dataclasses import replace
from types import SimpleNamespace

import pytest

from core.jobs import Job
from core.presentation.report import ReportPlan
from core.project.file import open_project, save_project
from core.reading.read import load
from tests.helpers import VERSION_1


@pytest.fixture
def path(user, tmp_path):
    """A project that is open, with a change."""
    user.open(shutil.copy(VERSION_1, tmp_path / "work.tvarch"))
    user.session.plan_reports(ReportPlan("Mine"))
    return tmp_path / "work.tvarch"


def save_elsewhere(path):
    save_project(replace(open_project(load(path), Job()), report_plan=ReportPlan("Theirs")), path)


def titles(folder):
    files = folder.glob("*.tvarch")
    return {path.stem: open_project(load(path), Job()).report_plan.title for path in files}


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("Keep both", {"work": "Theirs", "work (2)": "Mine"}),
        ("Replace it", {"work": "Mine"}),
        ("Cancel", {"work": "Theirs"}),
    ],
)
def test_closing_asks_before_it_saves_over_the_work_of_another(user, path, answer, expected):
    save_elsewhere(path)
    user.window.close()
    user.answer("Save")
    user.answer(answer)
    user.settle()
    assert titles(path.parent) == expected
    assert user.window.isVisible() == user.session.is_modified == (answer == "Cancel")


def test_after_keeping_both_each_has_its_own_file(user, path):
    save_elsewhere(path)
    user.menu("Save project")
    user.answer("Keep both")
    user.settle()
    user.session.plan_reports(ReportPlan("Later"))
    user.menu("Save project")
    user.settle()
    assert titles(path.parent) == {"work": "Theirs", "work (2)": "Later"}


def test_its_own_saves_and_a_file_that_was_touched_or_removed_raise_no_question(user, path):
    for meddle in (path.touch, path.unlink):
        meddle()
        user.session.plan_reports(ReportPlan(meddle.__name__))
        user.window.files.save()
        user.window.files.save()
        user.wait(lambda: not user.session.is_modified)
        user.settle()
        assert titles(path.parent) == {"work": meddle.__name__}


def test_a_save_that_waits_never_lands_on_top_of_a_later_one(user, path, monkeypatch):
    held = []
    timer = SimpleNamespace(singleShot=lambda _, __, call: held.append(call))
    with monkeypatch.context() as patch:
        patch.setattr("tvgui.export.exporter.QTimer", timer)
        user.window.files.save()
        user.window.files.save()
        user.wait(lambda: not user.session.is_modified)
    user.session.plan_reports(ReportPlan("Later"))
    user.window.files.save()
    # Only now does the second save look whether its turn has come.
    (look,) = held
    look()
    user.qtbot.wait(300)
    user.settle()
    assert titles(path.parent) == {"work": "Later"}
    assert not user.session.is_modified


def test_closing_twice_while_it_saves_closes(user, path):
    user.window.files.save()
    user.window.files.save()
    user.window.close()
    user.window.close()
    user.wait(lambda: not user.window.isVisible())
    assert titles(path.parent) == {"work": "Mine"}
