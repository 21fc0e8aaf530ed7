import pytest
from PySide6.QtWidgets import QDialog, QMessageBox, QWidget

from tests.helpers import noise, write_csv
from tvgui.main_window import MainWindow
from tvgui.plotting.disposal import dismantle_plots
from tvgui.preferences import Preferences

PATIENCE_MS = 60_000


class Driver:
    """A user at the real window."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.session = qtbot, window, window.session

    def wait(self, done):
        self.qtbot.waitUntil(lambda: bool(done()), timeout=PATIENCE_MS)

    def settle(self):
        window = self.window
        busy = (
            window.files.runner,
            window.plots.runner,
            window.plots.model.runner,
            window.exporter,
        )
        self.wait(lambda: not (self.session.is_working or any(part.busy for part in busy)))

    def open(self, path):
        self.window.files.open_path(path)
        self.settle()

    def setting(self, name):
        return self.window.settings.form.widgets[name]

    def type(self, entry, text):
        entry.selectAll()
        self.qtbot.keyClicks(entry, text + "\r")

    def choose(self, choice, value):
        choice.set_value(value)
        choice.activated.emit(choice.currentIndex())

    def menu(self, text):
        self.window.menus.refresh()
        assert self.window.menus.actions[text].isEnabled()
        self.window.menus.actions[text].trigger()

    def dialog(self, kind=QMessageBox):
        def shown():
            return [dialog for dialog in self.window.findChildren(kind) if dialog.isVisible()]

        self.wait(shown)
        return shown()[0]

    def answer(self, text):
        next(b for b in self.dialog().buttons() if b.text().replace("&", "") == text).click()

    def cells(self, view=None):
        model = (view or self.window.results).model
        columns = range(model.columnCount())
        return [[model.index(r, c).data() or "" for c in columns] for r in range(model.rowCount())]


@pytest.fixture
def preferences(tmp_path):
    return Preferences(tmp_path / "preferences.ini")


@pytest.fixture
def user(qtbot, pool, preferences):
    window = MainWindow(pool, preferences)
    window.show()
    yield Driver(qtbot, window)
    for dialog in window.findChildren(QDialog):
        dialog.reject()
    window.close_without_asking()
    dismantle_plots(window.findChildren(QWidget))
    window.deleteLater()


@pytest.fixture
def data(tmp_path):
    columns = {"a": noise(), "<b>R&D</b>": noise(seed=1).cumsum(), "flat": 0 * noise()}
    return write_csv(tmp_path / "data.csv", **columns)
