from functools import partial

from PySide6.QtCore import Qt

from core.studies.calibration import calibrate
from tvgui.studies import calibration
from tvgui.studies.calibration import CalibrationDialog


def test_all_series_fill_a_sortable_table_that_opens_each(user, data):
    user.open(data)
    user.window.data.test_many.click()
    batch = user.window.batch
    user.wait(lambda: batch.batch)
    assert "of 2 series" in batch.summary.text()
    batch.table.grid.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    rows = user.cells(batch.table)
    assert [row[0] for row in rows] == ["<b>R&D</b>", "a", "flat"]
    assert "constant" in rows[2][-1]
    assert "…" not in rows[0][-3]
    batch.table.grid.activated.emit(batch.table.model.index(0, 3))
    user.settle()
    assert user.session.current.results == batch.batch.entries[1].analysis.results


def test_calibrating_marks_the_table_until_the_sample_changes(user, data, monkeypatch):
    monkeypatch.setattr(calibration, "calibrate", partial(calibrate, replications=100))
    user.open(data)
    user.window.settings.gamma.calibrate.click()
    dialog = user.dialog(CalibrationDialog)
    user.wait(dialog.apply.isEnabled)
    dialog.apply.click()
    user.settle()
    assert [row[-1] for row in user.cells()].count("γ calibrated") == 2
    assert user.session.project.calibration
    user.type(user.setting("end"), "2005")
    assert (user.session.settings.gammas, user.session.calibration) == ((), None)
    assert "dropped" in user.window.statusBar().currentMessage()


def test_closing_a_calibration_stops_it_and_changes_nothing(user, data):
    user.open(data)
    user.menu("Calibrate γ…")
    dialog = user.dialog(CalibrationDialog)
    dialog.reject()
    assert not dialog.runner.busy
    assert not user.session.is_modified


def test_the_lab_redraws_runs_and_sends_its_path(user):
    lab = user.window.open_lab()
    before = lab.path.figure.panels[0].layers[1].y
    lab.controls.process.sliders["alpha"].setValue(8)
    path = lab.path.figure.panels[0].layers[1].y
    assert path.tolist() != before.tolist()
    lab.controls.form.widgets["replications"].setValue(10)
    lab.run_button.click()
    user.wait(lambda: not lab.runner.busy)
    assert "α = 0.4" in user.cells(lab.table)[0][0]
    assert lab.plot.current
    lab.send.click()
    user.settle()
    assert user.session.series.values.tolist() == path.tolist()
    lab.controls.process.sliders["beta"].setValue(19)
    assert (lab.plot.current, lab.table.current, lab.send.isEnabled()) == (None, None, False)
    lab.run_button.click()
    assert "sum to less than 1" in lab.error.text()


def test_data_like_mine_takes_one_click_and_can_be_stopped(user, data):
    user.open(data)
    user.menu("How do the tests do on data like mine?")
    lab = user.window.lab
    user.wait(lambda: lab.simulation)
    lab.runner.cancel()
    assert "raises a false alarm" in lab.summary.text()
    assert lab.table.current.columns == ("Test", "No ARCH", "α = 0.2", "α = 0.4")
