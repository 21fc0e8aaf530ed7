from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt

from core.document.figure import Mark
from core.engine.catalogue import TESTS, Rule
from core.studies.calibration import calibrate
from tvgui.plotting.disposal import dismantle_plots
from tvgui.studies import calibration
from tvgui.studies.calibration import CalibrationDialog


def test_calibrating_marks_the_table_until_the_sample_changes(user, data, monkeypatch):
    monkeypatch.setattr(calibration, "calibrate", partial(calibrate, replications=100))
    user.open(data)
    user.window.settings.gamma.calibrate.click()
    dialog = user.dialog(CalibrationDialog)
    user.wait(dialog.apply.isEnabled)
    dialog.apply.click()
    user.settle()
    assert [row[1] for row in user.cells()].count("rule of thumb, calibrated") == 2
    assert user.session.item.calibration
    user.type(user.setting("end"), "2005")
    assert (user.session.settings.gammas, user.session.item.calibration) == ((), None)
    assert "dropped" in user.window.statusBar().currentMessage()


def test_closing_a_calibration_stops_it_and_changes_nothing(user, data):
    user.open(data)
    user.menu("Calibrate γ…")
    dialog = user.dialog(CalibrationDialog)
    dialog.reject()
    assert not dialog.runner.busy
    assert not user.session.is_modified


def test_the_lab_opens_on_its_lesson_and_its_runs_join_the_project(user):
    lab = user.window.open_lab()
    tests = lab.controls.tests
    listed = [tests.item(k).text() for k in range(tests.count()) if not tests.item(k).isHidden()]
    assert listed == ["Diagnostic test", "Portmanteau, cross-validated, Monte Carlo", "Engle’s LM"]
    lab.controls.form.widgets["replications"].setValue(3)
    lab.run()
    user.wait(lambda: not lab.runner.busy)
    user.settle()
    assert user.rows() == ["Simulations", " False alarms after a break in the variance"]
    assert user.pages.summary.table.current == lab.table.current
    assert user.session.is_modified


def test_data_like_mine_ticks_each_test_that_it_runs_at_a_fixed_window(user, data):
    user.open(data)
    user.choose(user.window.settings.rule, Rule.FIXED)
    user.settle()
    controls = user.window.open_lab().controls
    controls.choose_like(user.session.current)
    run = controls.experiment().arms[0].contenders
    shown = [controls.tests.item(k) for k in range(controls.tests.count())]
    ticked = [
        i.text() for i in shown if not i.isHidden() and i.checkState() == Qt.CheckState.Checked
    ]
    assert ticked == [TESTS[one.test].label for one in run]
    controls.process.sliders["alpha"].setValue(2)
    assert controls.experiment().arms[0].contenders == run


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
    assert "raises a false alarm" in lab.page.answer.remark.words
    assert lab.table.current.columns == ("Test", "No ARCH", "α = 0.2", "α = 0.4")


def test_a_test_keeps_its_colour_and_a_single_rate_is_a_named_bar(user):
    def run():
        lab.controls.form.widgets["replications"].setValue(3)
        lab.run()
        user.wait(lambda: not lab.runner.busy)
        assert "“Engle’s LM” raises a false alarm" in lab.page.answer.remark.words
        return lab.plot.current.panels[0].layers

    lab = user.window.open_lab()
    lesson = {layer.label: layer.colour for layer in run()}
    lab.controls.form.widgets["n"].setValue(150)
    bars = run()
    assert {layer.mark for layer in bars} == {Mark.NAMED_BAR}
    assert {layer.label.partition(":")[0]: layer.colour for layer in bars} == lesson
    assert len(set(lesson.values())) == 3


def test_a_window_that_goes_while_its_plot_is_half_drawn_draws_no_more(user, data):
    user.open(data)
    view = user.view.variance
    view.show_figure(replace(view.figure))
    view._take_step()
    dismantle_plots([view, view.canvas])
    user.wait(lambda: not view.is_drawing)
    assert view.canvas.plots == []
