"""Nothing that a user has done is lost, and nothing leaks from one analysis into another."""

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtWidgets import QInputDialog

from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.report import ReportPlan, Section
from core.project.items import BatchItem
from core.project.report import report_on
from core.reading.dataset import ReadOptions
from core.reading.read import read
from core.studies import batch as batch_module
from tests.helpers import noise, write_csv
from tvgui import scheduler
from tvgui.panels.tree_rows import WORD


@pytest.fixture
def broken(tmp_path):
    return write_csv(
        tmp_path / "broken.csv", x=np.repeat([4, 1], 120) * noise(240), y=noise(240, 3)
    )


def rename(user, name):
    user.menu("Rename…")
    dialog = user.dialog(QInputDialog)
    dialog.setTextValue(name)
    dialog.accept()


def forbid_computing(monkeypatch):
    for name in ("conclude", "fit_models", "run_batch", "analyse_as_asked"):
        monkeypatch.setattr(scheduler, name, lambda *_, **__: pytest.fail("it was recomputed"))


def test_settings_stay_with_their_series_and_out_of_test_all(user, data, monkeypatch):
    user.open(data)
    user.session.change(ar_order=13, transform="diff")
    user.wait(lambda: user.session.settings.calibrated)
    first = user.session.item
    user.select("<b>R&D</b>")
    assert user.session.item.asked == Settings()
    assert user.setting("ar_order").number is None
    user.select("a")
    user.menu("Test all series")
    user.settle()
    assert user.session.selected.settings == Settings()
    forbid_computing(monkeypatch)
    user.select("a")
    assert user.session.item is first
    assert first.calibration
    assert user.setting("ar_order").number == 13


def test_test_all_keeps_the_dates_that_are_in_view(user, data):
    user.open(data)
    user.session.change(ar_order=2, end="2005")
    user.menu("Test all series")
    user.settle()
    assert user.session.selected.settings == Settings(end="2005")
    assert user.setting("end").text() == "2005"


def test_a_run_fills_a_sortable_table_that_opens_each_row_on_its_sample(user, data):
    user.open(data)
    user.menu("Test all series")
    user.type(user.setting("start"), "1995M01")
    user.settle()
    page, run = user.pages.summary, user.session.selected
    assert "Of 2 series" in page.answer.headline.words
    page.table.grid.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    rows = user.cells(page.table)
    assert [row[0] for row in rows] == ["<b>R&D</b>", "a", "flat"]
    assert rows[2][1] == "not tested"
    assert "constant" in page.table.model.item(2, 1).toolTip()
    page.table.grid.activated.emit(page.table.model.index(0, 3))
    user.wait(lambda: user.session.current)
    assert user.session.current.sample.source.period(0) == "1995-01"
    assert user.session.current.results == run.entries[1].analysis.results
    user.select("All 3 series, from 1995M01")
    assert user.session.selected is run
    assert page.table.current


def test_a_stopped_run_can_be_exported_and_resumed(user, tmp_path, monkeypatch):
    tested, real = [], batch_module._entry

    def counted(series, settings, job):
        while series.name == "c" and not tested.count("resumed"):
            job.check()
        entry = real(series, settings, job)
        tested.append(series.name)
        return entry

    monkeypatch.setattr(batch_module, "_entry", counted)
    user.open(write_csv(tmp_path / "a.csv", a=noise(), b=noise(seed=1), c=noise(seed=2)))
    user.menu("Test all series")
    user.wait(lambda: len(user.session.selected.entries) == 2)
    user.menu("Cancel")
    user.settle()
    table = user.pages.summary.table.current
    assert len(table.rows) == 2
    assert "still to be tested" in table.notes[-1]
    tested.append("resumed")
    user.menu("Test all series")
    user.settle()
    assert sorted(tested) == ["a", "b", "c", "resumed"]
    (run,) = user.session.project.all(BatchItem)
    whole = batch_module.run_batch(run.series, Settings(), Job())
    assert [e.adjusted for e in run.entries] == [e.adjusted for e in whole.entries]
    user.menu("Test all series")
    assert user.session.selected is run


def test_splitting_at_a_break_sets_the_two_parts_side_by_side(user, broken):
    user.open(broken)
    assert user.window.project.tree.node_of(user.session.item).data(0, WORD) == "changing"
    (last,) = user.view.subsamples.breaks()
    user.menu("Subsample…")
    user.pick("Split at the break")
    before, after = (item.current.sample.source for item in user.session.project.selection)
    assert (before.period(-1), len(before) + len(after)) == (last, 240)
    table = user.pages.summary.table.current
    assert table.columns[1:] == (f"x, to {last}", f"x, from {after.period(0)}")
    row = next(row for row in table.rows if row.cells[0].text == "Engle, m = 5: p")
    expected = [i.current.result("lm-standard").p_value for i in user.session.project.selection]
    assert [cell.value for cell in row.cells[1:]] == expected


def test_a_drag_on_the_plot_makes_a_subsample(user, broken):
    user.open(broken)
    canvas, left = user.view.variance.canvas, Qt.MouseButton.LeftButton
    user.qtbot.wait(50)
    plot = canvas.plots[0]
    days = plot.x_scale.place(np.array(["1994-12-16", "2005-01-16"], "datetime64[s]"))
    first, last = (canvas.mapFromScene(plot.vb.mapViewToScene(QPoint(round(x), 0))) for x in days)
    user.qtbot.mousePress(canvas.viewport(), left, pos=first)
    user.qtbot.mouseRelease(canvas.viewport(), left, pos=last)
    user.pick("Analyse 1995-01 to 2005-01")
    assert user.rows()[1:4] == [" x", "  whole sample", "  1995-01 to 2005-01"]
    assert user.session.current.sample.source.span == "1995-01 to 2005-01"


def test_every_change_is_undone_and_redone(user, data, broken):
    user.open(data)
    session, states = user.session, []
    changes = (
        lambda: user.type(user.setting("lags"), "2"),
        lambda: user.choose(user.setting("errors"), "t"),
        lambda: user.menu("Duplicate"),
        lambda: rename(user, "Mine"),
        lambda: user.open(broken),
        lambda: rename(user, "Output"),
        lambda: user.menu("Test all series"),
        lambda: user.menu("Remove"),
    )

    def state():
        user.settle()
        return session.project.work, user.rows(), session.is_modified

    for change in changes:
        states.append(state())
        change()
    states.append(state())
    assert states[-1][1] == [
        *("data.csv", " a", "  Student’s t errors, Lags m 2", "  Mine", " <b>R&D</b>", " flat"),
        *("broken.csv", " Output", " y"),
    ]
    for expected in states[-2::-1]:
        user.menu("Undo")
        assert state() == expected
    for expected in states[1:]:
        user.menu("Redo")
        assert state() == expected


def test_one_drag_of_the_slider_is_one_step_and_its_key_works_in_a_field(user, data):
    user.open(data)
    user.window.activateWindow()
    user.wait(user.window.isActiveWindow)
    slider = user.window.settings.gamma.slider
    slider.setSliderDown(True)
    for step in (-30, -25, -20):
        slider.setValue(step)
    slider.setSliderDown(False)
    user.setting("lags").setFocus()
    user.qtbot.keyClick(user.setting("lags"), Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert user.session.item.asked == Settings()
    assert user.session.dataset


def test_a_whole_project_comes_back_without_being_recomputed(
    user, data, broken, tmp_path, monkeypatch
):
    def shown():
        tables = []
        for name in ("All 2 series", "to 1999", "from 2000"):
            user.select(name)
            tables.append([[c.shown for c in r.cells] for r in user.pages.front.table.current.rows])
        return user.rows(), tables, user.session.item.current_model.fit.log_likelihood

    user.open(data)
    user.open(broken)
    user.menu("Test all series")
    user.settle()
    for ends in (("", "1999"), ("2000", "")):
        user.select("x")
        user.session.subsample(*ends)
        user.wait(lambda: user.session.settings.calibrated)
    before = shown()
    user.window.files.save_to(path := tmp_path / "all.tvarch")
    user.settle()
    user.menu("New project")
    assert user.rows() == []
    forbid_computing(monkeypatch)
    user.open(path)
    assert shown() == before
    assert not user.session.is_modified


def test_a_renamed_series_has_its_name_in_reports_but_not_in_their_command(user, data):
    user.open(data)
    rename(user, "Output")
    user.menu("Duplicate")
    user.session.change(lags=(400,))
    user.select("flat")
    user.menu("Test all series")
    user.settle()
    user.session.plan_reports(ReportPlan(sections=frozenset(Section)))
    report = report_on(user.session.project, user.session.project.studies, Job())
    texts = [block.words for block in report.blocks if hasattr(block, "words")]
    parts = [b.words for b in report.blocks if getattr(b, "style", "") == "part"]
    assert parts[1:5] == [
        "data.csv, All 3 series",
        "Output, whole sample",
        "Output, Lags m 400",
        "flat",
    ]
    assert " test data.csv --series a" in " ".join(" ".join(texts).replace("\\\n", "").split())
    assert sum(text.endswith(": Not tested.") for text in texts) == 2
    assert report.tables[0].rows[0].cells[0].text == "Output"


def test_a_new_reading_keeps_the_analyses_and_can_be_undone(user, data):
    user.open(data)
    user.session.change(lags=(2,))
    user.settle()
    old, before = user.session.dataset, user.session.current
    user.session.reread(old, read(old.source, ReadOptions(last_row=101), Job()))
    assert user.session.analysis is None
    user.settle()
    assert (len(user.session.current.series), user.session.settings.lags) == (100, (2,))
    user.menu("Undo")
    assert user.session.current is before


def test_dropped_files_all_open_and_none_twice(user, data, broken):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(path) for path in (data, broken, data)])
    user.window.files.open_content(content)
    user.settle()
    assert [row for row in user.rows() if row.endswith(".csv")] == ["data.csv", "broken.csv"]
    assert not user.session.is_modified


def test_a_zoomed_plot_is_saved_as_zoomed_if_the_user_wants(user, broken, tmp_path):
    user.open(broken)
    user.view.variance.canvas.zoom_to(*np.array(["1991-06", "1996-06"], "datetime64[s]"))
    for answer, has_all in (("The part in view", False), ("The whole sample", True)):
        user.menu("Save plot…")
        user.answer(answer)
        user.save_as(path := tmp_path / f"{has_all}.svg")
        assert (">200" in path.read_text("utf-8")) == has_all


def press(user, widget, key):
    user.window.activateWindow()
    user.wait(user.window.isActiveWindow)
    widget.setFocus()
    user.qtbot.keySequence(widget, key)
    user.settle()


def test_the_keys_of_the_tree(user, data):
    user.open(data)
    tree = user.window.project.tree
    press(user, tree, "Ctrl+D")
    assert len(user.session.project.analyses_of(user.session.series)) == 2
    user.select("a")
    press(user, tree, "Del")
    assert [type(item).__name__ for item in user.session.project.items] == ["FileItem"]


def test_what_is_typed_counts_without_enter(user, data):
    user.open(data)
    user.window.settings.more.click()
    for field, text in (("lags", "7"), ("draws", "199")):
        user.setting(field).setFocus()
        user.setting(field).selectAll()
        user.qtbot.keyClicks(user.setting(field), text)
        user.menu("Duplicate")
    assert (user.session.settings.lags, user.session.settings.draws) == ((7,), 199)


def test_an_emptied_project_is_not_overwritten_by_what_comes_next(user, data, broken, tmp_path):
    user.open(data)
    user.window.files.save_to(tmp_path / "old.tvarch")
    user.settle()
    user.select("data.csv")
    user.menu("Remove")
    user.open(broken)
    assert user.session.path is None


def test_an_automatic_name_that_is_accepted_still_follows_the_sample(user, data):
    user.open(data)
    user.session.subsample("1995", "2005")
    rename(user, "1995 to 2005")
    user.session.change(start="2000")
    assert "  2000 to 2005" in user.rows()


def test_a_run_on_another_sample_gives_no_series_its_word(user, broken):
    user.open(broken)
    user.menu("Test all series")
    user.settle()
    node = user.window.project.tree.node_of((user.session.dataset, user.session.dataset.series[1]))
    assert node.data(0, WORD)
    user.session.change(start="2000")
    user.settle()
    assert not node.data(0, WORD)


def test_models_of_one_sample_are_named_after_what_they_are(user, broken):
    user.open(broken)
    user.session.change(ar_order=0)
    for name, value in (("dynamics", "gjr"), ("errors", "t")):
        user.menu("Duplicate")
        user.choose(user.setting(name), value)
    user.menu("Duplicate")
    both = "  GJR-GARCH(1,1), Student’s t errors, AR(0)"
    assert user.rows()[2:6] == ["  AR(0)", "  GJR-GARCH(1,1), AR(0)", both, f"{both} (copy)"]


def test_an_old_filter_does_not_hide_a_new_file(user, data, broken):
    user.open(data)
    user.window.project.filter.setText("r&d")
    user.open(broken)
    assert {" a", " x"} <= set(user.rows())


@pytest.mark.parametrize(("typed", "count"), [("a", 2), ("r&d", 3), ("nothing", 3)])
def test_test_all_follows_a_filter_that_leaves_several(user, data, typed, count):
    user.open(data)
    user.window.project.filter.setText(typed)
    user.menu("Test all series")
    assert len(user.session.selected.series) == count


def test_long_names_are_shortened_to_different_ones(user, tmp_path):
    names = [
        f"Index of consumer prices in {place} for all urban households without {kind} (monthly)"
        for place in ("North Macedonia", "North Korea")
        for kind in ("food", "fuel")
    ]
    user.open(write_csv(tmp_path / "a.csv", **{name: noise() for name in names}))
    tree = user.window.project.tree
    rows = [tree.node_of((user.session.dataset, one)) for one in user.session.dataset.series]
    for width in (150, 200, 320):
        shown = [tree.itemDelegate().shown_name(tree.indexFromItem(row), width) for row in rows]
        assert len(set(shown)) == 4
        assert max(map(tree.fontMetrics().horizontalAdvance, shown)) < width
    assert "Korea" in shown[3]
    assert "fuel" in shown[3]
