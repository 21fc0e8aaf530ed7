import os
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from core.jobs import Job
from core.presentation.report import ReportPlan
from core.project.file import open_project, save_project
from core.reading.read import load
from resources import ROOT
from tests.helpers import VERSION_1
from tvgui import recovery

SCRIPT = """
import sys
from pathlib import Path
from tvgui import launch, self_test

application = launch.Application()
window = launch.MainWindow(application.pool, launch.Preferences(Path(sys.argv[1])))
window.show()
window.files.open_path(sys.argv[2])
self_test.wait(lambda: window.session.current)
window.files.save_to(Path(sys.argv[3]))
self_test.wait(lambda: window.session.path)
window.session.change(seed=77)
window.files.recovery.runner.succeeded.connect(lambda: print("kept", flush=True))
application.exec()
"""


@pytest.fixture
def other(data, tmp_path):
    """Another process, whose unsaved work has been copied."""
    files = (tmp_path / "preferences.ini", data, tmp_path / "work.tvarch")
    command = [sys.executable, "-c", SCRIPT, *files]
    with subprocess.Popen(command, cwd=ROOT.parent, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"kept"
        yield process
        process.kill()


def copies(user):
    return list(user.window.preferences.recovery_folder.glob("*.tvarch"))


def test_work_is_offered_back_once_its_process_is_killed(user, other, tmp_path):
    files = user.window.files
    assert files.recovery.abandoned() == []
    other.kill()
    other.wait()
    files.offer_recovery()
    assert "“work.tvarch”" in user.dialog().text()
    user.answer("Restore")
    user.settle()
    assert (user.session.settings.seed, user.session.is_modified) == (77, True)
    assert (user.session.path, len(copies(user))) == (tmp_path / "work.tvarch", 1)
    user.menu("Save project")
    user.settle()
    assert copies(user) == []


def test_an_old_copy_is_not_saved_over_later_work(user, other, tmp_path):
    other.kill()
    other.wait()
    os.utime(tmp_path / "work.tvarch", (time.time() + 5,) * 2)
    user.window.files.offer_recovery()
    assert "saved since" in user.dialog().text()
    user.answer("Restore")
    user.settle()
    assert (user.session.settings.seed, user.session.path) == (77, None)


@pytest.mark.parametrize(("answer", "left"), [("Cancel", 1), ("Discard", 0)])
def test_it_is_kept_until_it_is_discarded(user, other, answer, left):
    other.kill()
    other.wait()
    user.window.files.offer_recovery()
    user.answer(answer)
    user.window.close()
    assert len(copies(user)) == left


def test_quitting_without_saving_leaves_no_copy(user, data):
    user.open(data)
    user.session.change(seed=2)
    user.wait(lambda: copies(user))
    user.window.close()
    user.answer("Don’t save")
    assert list(user.window.preferences.recovery_folder.iterdir()) == []


ANOTHER_MACHINE = "4242\ntvgui\nlab-pc-17\n0123456789abcdef\nfedcba9876543210\n"


def aged(path, seconds):
    os.utime(path, (time.time() - seconds,) * 2)
    return path


def left_behind(user, name, lock=None, age=300, content=None):
    folder = user.window.preferences.recovery_folder
    folder.mkdir(exist_ok=True)
    (path := folder / f"{name}.tvarch").write_bytes(content or VERSION_1.read_bytes())
    if lock is not None:
        path.with_suffix(".lock").write_text(lock)
        aged(path.with_suffix(".lock"), age)
    return aged(path, age)


def kept(user):
    return [open_project(load(path), Job()) for path in copies(user)]


@pytest.mark.parametrize(
    ("lock", "age"), [(ANOTHER_MACHINE, 300), (ANOTHER_MACHINE, -3_600), ("", 0), ("\0" * 40, 300)]
)
def test_a_lock_that_cannot_be_checked_hides_no_work(user, lock, age):
    old = left_behind(user, "a", lock, age)
    user.window.files.offer_recovery()
    user.answer("Restore")
    assert user.session.settings.seed == 77
    assert len(copies(user)) == 1
    assert not list(old.parent.glob("a.*"))


def test_work_on_another_machine_is_offered_only_once_that_falls_silent(user):
    path = left_behind(user, "a", ANOTHER_MACHINE, age=0)
    assert user.window.files.recovery.abandoned() == []
    for file in (path, path.with_suffix(".lock")):
        aged(file, 70)
    user.window.files.recovery.look_again()
    assert "Bring it back?" in user.dialog().text()


def test_a_silent_process_of_this_machine_keeps_its_copy(user, other):
    for file in user.window.preferences.recovery_folder.iterdir():
        aged(file, 3_600)
    assert user.window.files.recovery.abandoned() == []


def test_a_window_shows_that_it_runs_and_remakes_a_copy_that_was_taken(user, data):
    keeper = user.window.files.recovery
    user.open(data)
    user.session.change(seed=2)
    user.settle()
    user.wait(lambda: copies(user) and not keeper.runner.busy)
    note = aged(copies(user)[0].with_suffix(".txt"), 3_600)
    keeper.show_life()
    assert note.stat().st_mtime > time.time() - 1_800
    copies(user)[0].unlink()
    keeper.show_life()
    user.wait(lambda: copies(user))


def test_a_damaged_copy_hides_no_older_one(user):
    left_behind(user, "sound", age=900)
    damaged = left_behind(user, "damaged", content=VERSION_1.read_bytes()[:500])
    user.window.files.offer_recovery()
    user.answer("Restore")
    assert user.session.settings.seed == 77
    user.window.files.offer_recovery()
    assert "cannot be brought back" in user.dialog().text()
    user.answer("Discard")
    assert not damaged.exists()


def test_what_a_kill_left_half_done_is_cleared_at_the_start(user):
    path = left_behind(user, "a", lock="")
    aged(path.rename(path.with_name(".0123456789ab.tmp")), 3_600)
    assert user.window.files.recovery.abandoned() == []
    assert list(path.parent.iterdir()) == []


def test_a_copy_that_failed_is_tried_again_without_another_edit(user, data, monkeypatch):
    monkeypatch.setattr(recovery, "_RETRY_MS", 50)
    user.open(data)
    (obstacle := user.window.preferences.recovery_folder).write_text("a file in its place")
    with user.qtbot.waitSignal(user.window.files.recovery.runner.failed, timeout=60_000):
        user.session.plan_reports(ReportPlan("Mine"))
    obstacle.unlink()
    user.wait(lambda: copies(user))


def test_an_edit_does_not_wait_for_the_rest_after_a_slow_copy(user, data, monkeypatch):
    monkeypatch.setattr(recovery, "_RESTS", 10**5)
    user.open(data)
    user.session.rename(user.session.item, "First")
    user.wait(lambda: copies(user) and not user.window.files.recovery.runner.busy)
    user.session.rename(user.session.item, "Second")
    user.wait(lambda: kept(user)[0].selection[0].name == "Second")
    user.session.plan_reports(ReportPlan("Mine"))
    user.wait(lambda: kept(user)[0].report_plan.title == "Mine")


def test_restored_work_is_not_saved_over_what_another_window_saved_before_it(user, other, tmp_path):
    other.kill()
    other.wait()
    theirs = open_project(load(path := tmp_path / "work.tvarch"), Job())
    save_project(replace(theirs, report_plan=ReportPlan("Theirs")), path)
    aged(path, 300)
    user.window.files.offer_recovery()
    user.answer("Restore")
    user.menu("Save project")
    assert "Keep both" in user.dialog().text()
