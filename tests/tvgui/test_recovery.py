import os
import subprocess
import sys
import time

import pytest

from resources import ROOT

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
    assert files.recovery.abandoned() is None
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
