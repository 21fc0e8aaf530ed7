import csv

import numpy as np
import pytest

from core.jobs import Job
from core.model.choice import ModelChoice
from core.presentation.analysis_report import dated_table
from core.presentation.model import Side
from tests.helpers import garch, noise, write_csv


@pytest.fixture
def page(user, tmp_path):
    columns = {"<b>a</b>": np.repeat([3, 1], 150) * garch(300, 0.3), "b": noise(300)}
    user.open(write_csv(tmp_path / "a.csv", **columns))
    user.view.tabs.setCurrentWidget(user.view.model)
    user.settle()
    return user.view.model


def estimates(page):
    return page.views[Side.ESTIMATES].table.current


def test_it_shows_the_diagnosed_model_unasked(user, page):
    assert "a scale with breaks" in page.words.text()
    assert "Shocks fell by" in page.words.text()
    assert user.view.results.isHidden()
    for view in page.views.values():
        page.tabs.setCurrentWidget(view)
        assert view.table.current.rows
    assert page.plot.current is None
    page.tabs.setCurrentIndex(0)
    assert user.view.plot.current.title.startswith("Volatility")


def test_a_choice_refits_and_the_old_fit_cannot_be_exported_meanwhile(user, page):
    user.choose(page.editors["dynamics"].widget, "gjr")
    assert estimates(page) is None
    user.settle()
    assert "gamma" in [row.key for row in estimates(page).rows]
    user.session.change(start="1992")
    assert estimates(page) is None
    user.settle()
    assert estimates(page)


def test_each_word_on_the_level_replaces_the_last(user, page):
    page.editors["breaks"].widget.setValue(2)
    assert user.session.item.choice == ModelChoice(scale="breaks", breaks=2)
    user.type(page.editors["break_after"].widget, "1999-06, 2005")
    user.settle()
    assert "after 2005-12" in page.words.text()
    assert page.editors["breaks"].read() is None
    user.choose(page.editors["scale"].widget, "smooth")
    assert user.session.item.choice == ModelChoice(scale="smooth")
    assert page.editors["break_after"].read() == []


def test_a_bad_date_is_explained_and_can_be_taken_back(user, page):
    user.type(page.editors["break_after"].widget, "2050")
    user.settle()
    assert "under 10 values" in page.error.text()
    assert estimates(page) is None
    user.choose(page.editors["scale"].widget, "auto")
    user.settle()
    assert estimates(page)
    assert page.error.isHidden()


def test_a_calibration_does_not_refit_it(user, page):
    before = estimates(page)
    user.wait(lambda: user.session.settings.calibrated)
    user.settle()
    assert estimates(page) is before


def test_another_series_starts_afresh_and_this_one_keeps_its_model(user, page):
    user.choose(page.editors["errors"].widget, "t")
    user.settle()
    before = estimates(page)
    user.session.select((user.session.dataset, user.session.dataset.series[1]))
    assert (page.words.text(), user.session.item.choice) == ("", ModelChoice())
    user.select("<b>a</b>")
    assert estimates(page) is before


def test_the_choice_is_saved_and_reaches_reports_and_the_export_by_date(user, page, tmp_path):
    user.choose(page.editors["errors"].widget, "t")
    assert user.session.is_modified
    user.window.files.save_to(tmp_path / "a.tvarch")
    user.settle()
    user.open(tmp_path / "a.tvarch")
    project = user.session.item
    assert (project.choice, user.session.is_modified) == (ModelChoice(errors="t"), False)
    assert estimates(page) in project.report(Job()).tables
    user.window.exporter.write_table(
        lambda job: dated_table(project.analysed, job), tmp_path / "out.csv"
    )
    user.settle()
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        last = list(csv.DictReader(file))[-1]
    volatility = page.views[Side.ESTIMATES].figure.current.panels[0].layers[0].y[-1]
    assert float(last["Model: variance"]) == pytest.approx(volatility**2)
