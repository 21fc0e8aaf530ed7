import subprocess
import sys

from resources import ROOT

SCRIPT = """
import sys
from pathlib import Path
from PySide6.QtGui import QFileOpenEvent
from core.examples import EXAMPLES
from tvgui import launch, self_test

class Watched(launch.Application):
    def shutdown(self):
        sys.setprofile(lambda frame, *_: print(frame.f_code.co_filename))
        super().shutdown()
        sys.setprofile(None)

application = Watched()
window = launch.MainWindow(application.pool, launch.Preferences(Path(sys.argv[1])))
window.show()
application.files_opened.connect(window.files.open_paths)
for example in EXAMPLES[-2:]:
    application.postEvent(application, QFileOpenEvent(str(example.path)))
assert self_test.wait(lambda: window.session.current and not window.is_busy)
assert len(window.session.project.items) == 4
window.exporter.copy_figure(window.pages.tests.variance.figure)
window.close_without_asking()
application.leave(0)
"""


def test_files_from_macos_open_and_no_plot_handles_an_event_while_qt_destroys_it(tmp_path):
    command = [sys.executable, "-c", SCRIPT, tmp_path / "preferences.ini"]
    done = subprocess.run(command, cwd=ROOT.parent, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    assert "<string>" in done.stdout
    assert "pyqtgraph" not in done.stdout
