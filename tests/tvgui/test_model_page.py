import csv

import numpy as np
import pytest

from core.document.page import Step
from core.model.choice import ModelChoice
from core.presentation.analysis_report import dated_table
from core.wording.equations import equations
from tests.helpers import garch, noise, report_of, write_csv
from tvgui.deriving.regressor_dialog import RegressorDialog
from tvgui.views.equation_view import EquationView
from tvgui.views.table_view import TableView


@pytest.fixture
def page(user, tmp_path):
    columns = {"<b>a</b>": np.repeat([3, 1], 150) * garch(300, 0.3), "b": noise(300)}
    user.open(write_csv(tmp_path / "a.csv", **columns))
    return user.go_to(Step.MODEL)


def estimates(page):
    return page.table.current


def test_it_shows_the_diagnosed_model_unasked(user, page):
    assert "a long-run level with breaks" in page.answer.headline.words
    assert "The size of shocks fell by" in page.answer.replies[0].words
    assert page.plot.current.title == "Fitted volatility"
    shown = [view.equation for view in page.findChildren(EquationView) if view.isVisible()]
    assert shown == equations(user.session.item.current_model.fit)
    for detail in page.page.details:
        assert all(view.current for view in user.unfold(detail.key).findChildren(TableView))
    assert page.details["news"].views[0].current.title == "News impact curve"


def test_a_choice_refits_and_the_old_fit_cannot_be_exported_meanwhile(user, page):
    user.choose(user.setting("dynamics"), "gjr")
    assert estimates(page) is None
    user.settle()
    assert "gamma" in [row.key for row in estimates(page).rows]
    user.session.change(start="1992")
    assert estimates(page) is None
    user.settle()
    assert estimates(page)


def test_each_word_on_the_level_replaces_the_last(user, page):
    user.setting("breaks").setValue(2)
    assert user.session.item.choice == ModelChoice(scale="breaks", breaks=2)
    user.type(user.setting("break_after"), "1999-06, 2005")
    user.settle()
    assert "after 2005-12" in page.answer.replies[0].words
    assert user.window.settings.form.value("breaks") is None
    user.choose(user.setting("scale"), "smooth")
    assert user.session.item.choice == ModelChoice(scale="smooth")
    assert user.window.settings.form.value("break_after") == ()


def test_a_bad_date_is_explained_and_can_be_taken_back(user, page):
    user.type(user.setting("break_after"), "2050")
    user.settle()
    assert "under 10 values" in page.answer.error.text()
    assert estimates(page) is None
    user.choose(user.setting("scale"), "auto")
    user.settle()
    assert estimates(page)
    assert page.answer.error.isHidden()


def test_a_calibration_does_not_refit_it(user, page):
    before = estimates(page)
    user.wait(lambda: user.session.settings.calibrated)
    user.settle()
    assert estimates(page) is before


def test_another_series_starts_afresh_and_this_one_keeps_its_model(user, page):
    user.choose(user.setting("errors"), "t")
    user.settle()
    before = estimates(page)
    user.session.select((user.session.dataset, user.session.dataset.series[1]))
    assert (page.answer.headline.words, user.session.item.choice) == ("", ModelChoice())
    user.select("<b>a</b>")
    assert estimates(page) == before


def test_the_choice_is_saved_and_reaches_reports_and_the_export_by_date(user, page, tmp_path):
    user.choose(user.setting("errors"), "t")
    assert user.session.is_modified
    user.window.files.save_to(tmp_path / "a.tvarch")
    user.settle()
    user.open(tmp_path / "a.tvarch")
    project = user.session.item
    assert (project.choice, user.session.is_modified) == (ModelChoice(errors="t"), False)
    assert user.pages.front is user.view
    assert estimates(user.go_to(Step.MODEL)) in report_of(project).tables
    user.window.exporter.write_table(
        lambda job: dated_table(project.analysed, job), tmp_path / "out.csv"
    )
    user.settle()
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        last = list(csv.DictReader(file))[-1]
    volatility = page.plot.current.panels[0].layers[0].y[-1]
    assert float(last["Model: variance"]) == pytest.approx(volatility**2)


def columns(page):
    return page.table.current.for_a_page.columns[1:]


def test_models_are_added_compared_and_removed(user, page):
    user.follow(page.links, "Add plain GARCH")
    user.settle()
    user.follow(page.links, "Add a model…")
    user.pick("EGARCH")
    assert columns(page)[1:] == ("Plain GARCH", "EGARCH(1,1), normal")
    assert page.answer.replies[1].words.startswith("Do falls matter more?")
    models = user.window.settings.models
    assert (models.isVisible(), models.currentText()) == (True, "EGARCH(1,1), normal")
    user.choose(models, 1)
    user.settle()
    assert page.answer.headline.words == "GARCH(1,1) with normal errors"
    user.follow(page.links, "Remove this model")
    user.settle()
    assert columns(page)[1:] == ("EGARCH(1,1), normal",)
    user.menu("Undo")
    user.settle()
    assert len(columns(page)) == 3


def test_one_click_ranks_the_usual_models_and_a_project_keeps_that(user, page, tmp_path):
    user.choose(user.setting("scale"), "constant")
    user.follow(page.links, "Compare the usual models")
    user.settle()
    ranking = estimates(page)
    assert ranking.rows[0].cells[0].text in page.answer.remark.words
    user.window.files.save_to(tmp_path / "a.tvarch")
    user.settle()
    user.open(tmp_path / "a.tvarch")
    assert estimates(user.go_to(Step.MODEL)) == ranking
    user.follow(page.links, "Add the best")
    user.settle()
    assert "with breaks" in page.answer.headline.words


def test_a_dummy_joins_every_model_and_is_taken_out_again(user, page):
    user.follow(page.links, "Add plain GARCH")
    user.follow(user.setting("variance_regressor"), "Add…")
    dialog = user.dialog(RegressorDialog)
    dialog.formula.write("during(1991, 1993)")
    dialog.formula.entered.emit()
    user.wait(lambda: user.session.item.regressors)
    user.settle()
    assert all("during(1991, 1993)" in name for name in columns(page))
    user.follow(user.setting("variance_regressor"), "Remove")
    user.settle()
    assert columns(page)[1] == "Plain GARCH"


def test_a_choice_that_makes_no_sense_is_disabled_with_its_reason(user, page):
    user.choose(user.setting("dynamics"), "igarch")
    moving = user.setting("scale").model().item(user.setting("scale").findText("Moving"))
    assert not moving.isEnabled()
    assert "never returns to a level" in moving.toolTip()
    assert not user.setting("arch_lags").isVisible()
    user.choose(user.setting("dynamics"), "arch")
    assert moving.isEnabled()
    assert (user.setting("arch_lags").isVisible(), user.setting("garch_lags").isVisible()) == (
        True,
        False,
    )
