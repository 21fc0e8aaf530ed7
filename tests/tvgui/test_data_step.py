import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QApplication, QInputDialog, QPushButton

from core.document.page import Step
from tests.helpers import noise, write_csv
from tvgui.deriving.dialog import SeriesDialog
from tvgui.panels.values import ValuesDialog
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView

M1, CPI = (100 * np.exp(noise(seed=seed).cumsum() / 100) for seed in (0, 1))


@pytest.fixture
def two_files(user, tmp_path):
    user.open(write_csv(tmp_path / "m1.csv", M1=M1))
    user.open(write_csv(tmp_path / "cpi.csv", **{"CPI, 😀 all": CPI}))


def new_series(user):
    user.menu("New series…")
    return user.dialog(SeriesDialog)


def add(user, dialog):
    user.wait(lambda: dialog.series)
    dialog.add.click()
    user.settle()


def test_the_page_describes_the_series_and_follows_the_sample(user, two_files):
    page = user.go_to(Step.DATA)
    assert "The level may have one" in page.answer.replies[0].words
    user.type(user.setting("start"), "2000")
    user.settle()
    summary, tests = page.views(TableView)
    assert [row[:2] for row in user.cells(summary)] == [["As read", "120"], ["As tested", "119"]]
    returns = 100 * np.diff(np.log(CPI[120:]))
    assert summary.current.rows[1].cells[3].value == pytest.approx(returns.std(ddof=1))
    assert len(user.cells(tests)) == 5
    assert len(user.unfold("histogram").view(FigureView).current.panels) == 1
    assert len(user.unfold("correlograms").view(FigureView).current.panels) == 4


def test_a_series_that_cannot_be_tested_is_still_shown(user, data):
    user.open(data)
    user.select("flat")
    page = user.go_to(Step.DATA)
    assert "constant" in page.answer.error.text()
    assert page.plot.current and page.table.current


def test_a_series_too_short_to_test_still_has_its_first_table(user, tmp_path):
    user.open(write_csv(tmp_path / "short.csv", price=M1[:20]))
    page = user.go_to(Step.DATA)
    user.choose(user.setting("transform"), "logdiff")
    user.settle()
    assert "at least 30" in page.answer.error.text()
    assert [row[:2] for row in user.cells(page.table)] == [["As read", "20"], ["As tested", "19"]]


def test_the_values_are_in_a_grid_by_date(user, two_files):
    user.follow(user.go_to(Step.DATA).plot.links, "Values by date…")
    dialog = user.dialog(ValuesDialog)
    assert dialog.grid.model().rowCount() == 240
    user.type(dialog.period, "soon")
    assert "not a period" in dialog.error.text()
    user.type(dialog.period, "1991Q2")
    next(one for one in dialog.findChildren(QPushButton) if one.text() == "&Copy").click()
    user.wait(QApplication.clipboard().text)
    date, level, change = QApplication.clipboard().text().splitlines()[1].split("\t")
    # Python's exit would free what Qt still holds.
    QApplication.clipboard().clear()
    expected = CPI[15], 100 * np.log(CPI[15] / CPI[14])
    assert (date, (float(level), float(change))) == ("1991-04", pytest.approx(expected))


def test_a_ready_made_series_is_added_undone_and_follows_its_source(user, two_files):
    dialog = new_series(user)
    dialog.ready_made.kind.setCurrentText("Real value (deflated)")
    dialog.ready_made.kind.chosen.emit()
    assert dialog.formula.formula == "100 * M1 / [CPI, 😀 all]"
    add(user, dialog)
    assert user.rows() == ["m1.csv", " M1", " Real M1", "cpi.csv", " CPI, 😀 all"]
    np.testing.assert_allclose(user.session.series.values, 100 * M1 / CPI)
    assert user.session.step is Step.DATA and user.session.is_modified
    user.menu("Undo")
    assert " Real M1" not in user.rows()
    user.menu("Redo")
    user.select("M1")
    user.session.rename(user.window.project.renamable, "Money")
    user.select("Real M1")
    assert user.pages.data.answer.subject.words == "Real M1 = 100 * Money / [CPI, 😀 all]"
    user.follow(user.pages.data.plot.links, "Formula…")
    dialog = user.dialog(SeriesDialog)
    dialog.formula.write("2 * Money")
    add(user, dialog)
    np.testing.assert_allclose(user.session.current.sample.source.values, 2 * M1)


def test_names_are_completed_and_an_error_is_underlined(user, two_files):
    dialog = new_series(user)
    field = dialog.formula
    user.qtbot.keyClicks(field, "2 * [al")
    user.qtbot.keyClick(field.completer.popup(), Qt.Key.Key_Return)
    assert field.formula == "2 * [CPI, 😀 all]"
    field.insertPlainText(" / M2 + 1")
    user.wait(lambda: "M2" in dialog.error.text())
    (mark,) = field.extraSelections()
    assert mark.cursor.selectedText() == "M2"
    assert not dialog.add.isEnabled()
    field.write("M1")
    user.type(dialog.name, "M1")
    assert "choose another name" in dialog.error.text()
    assert dialog.isVisible()


def test_unlike_frequencies_are_converted_by_one_click(user, two_files, tmp_path):
    days = pd.bdate_range("1990-01-01", "1994-03-15", name="date")
    pd.Series(5 + noise(len(days)), days, name="rate").to_csv(tmp_path / "daily.csv")
    user.open(tmp_path / "daily.csv")
    dialog = new_series(user)
    dialog.formula.write("rate - M1")
    user.wait(dialog.error.text)
    user.follow(dialog.account, "Make it monthly")
    # Enter does not wait for the preview.
    user.qtbot.keyClick(dialog.formula, Qt.Key.Key_Return)
    user.wait(lambda: user.session.series.derivation)
    user.settle()
    assert "incomplete month: 1994-03" in user.pages.data.answer.remark.words


def test_removing_a_source_asks_first(user, two_files):
    dialog = new_series(user)
    dialog.formula.write("M1 / [CPI, 😀 all]")
    dialog.name.setText("<b>real")
    dialog.name.textEdited.emit("")
    add(user, dialog)
    user.select("cpi.csv")
    user.menu("Remove")
    assert "“<b>real” is derived" in user.dialog().text()
    user.answer("Cancel")
    assert len(user.rows()) == 5
    user.menu("Remove")
    user.answer("Remove it too")
    assert user.rows() == ["m1.csv", " M1"]


def test_a_click_on_the_map_or_on_a_name_opens_that_series(user, tmp_path):
    columns = {f"s{k}": np.repeat([1, 1 + 4 * (k == 7)], 60) * noise(120, k) for k in range(22)}
    user.open(write_csv(tmp_path / "many.csv", **columns))
    user.menu("Test all series")
    user.settle()
    run, page = user.session.selected, user.pages.summary
    canvas = page.plot.canvas
    plot = canvas.plots[-1]
    height = 21.5 - plot.shades.names.index("s7")
    point = canvas.mapFromScene(plot.vb.mapViewToScene(QPointF(1_000, height)))
    user.qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=point)
    user.wait(lambda: user.session.series)
    assert user.session.series.name == "s7"
    user.session.select(run)
    user.settle()
    _, breaks = page.views(TableView)
    breaks.grid.sortByColumn(6, Qt.SortOrder.AscendingOrder)
    user.wait(lambda: list(map(breaks.grid.isRowHidden, range(22))) == [False] * 10 + [True] * 12)
    user.follow(breaks.notes, "Show 12 more")
    assert not breaks.grid.isRowHidden(21)
    name = breaks.grid.visualRect(breaks.model.index(0, 0)).center()
    user.qtbot.mouseClick(breaks.grid.viewport(), Qt.MouseButton.LeftButton, pos=name)
    user.wait(lambda: user.session.series)
    assert user.session.series.name == "s7"


def test_a_sample_is_split_after_any_period(user, tmp_path):
    user.open(write_csv(tmp_path / "x.csv", x=np.repeat([3, 1], 120) * noise()))
    for period in ("2030", "1999"):
        user.menu("Subsample…")
        user.pick("Split after another")
        question = user.dialog(QInputDialog)
        question.setTextValue(period)
        question.accept()
        if period == "2030":
            assert "choose a period inside" in user.dialog().text()
            user.dialog().accept()
    user.settle()
    assert user.pages.summary.answer.remark.words.startswith("Volatility fell by 6")
    assert len(user.pages.summary.plot.current.panels[0].layers) == 2
