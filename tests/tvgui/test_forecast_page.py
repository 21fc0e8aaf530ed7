import pytest

from core.document.page import Step
from tests.helpers import garch, noise, write_csv
from tvgui.scheduler import Stage
from tvgui.views.figure_view import FigureView
from tvgui.views.table_view import TableView


@pytest.fixture
def opened(user, tmp_path):
    user.open(write_csv(tmp_path / "a.csv", returns=garch(400, 0.2, 0.6), output=noise(400)))


@pytest.fixture
def page(user, opened):
    return user.go_to(Step.FORECAST)


def titles(page, kind):
    return [view.current.title for view in page.views(kind)]


def test_it_is_worked_out_only_once_it_is_looked_at(user, opened):
    assert user.session.item.outlook is None
    page = user.go_to(Step.FORECAST)
    assert page.answer.headline.words.endswith("a year over the next 12 months")
    assert titles(page, FigureView) == [
        "Forecast of the volatility",
        "Gain over time",
        "Breaches over time",
    ]
    assert len(titles(page, TableView)) == 3
    assert "did best" in page.answer.replies[1].words
    assert not user.session.is_modified


def test_a_series_that_is_no_return_has_no_risk(user, page):
    user.select("output")
    assert titles(page, TableView) == [
        "Forecast of the volatility",
        "How well this would have worked",
    ]
    assert not user.setting("risk_level").isVisible()


def test_it_follows_its_settings_and_is_stale_meanwhile(user, page):
    model = user.session.item.current_model.fit
    user.setting("horizon").setValue(30)
    assert page.table.current is None
    user.type(user.setting("risk_level"), "5")
    user.type(user.setting("backtest_from"), "2015")
    user.settle()
    assert page.answer.headline.words.endswith("30 months")
    assert "5% chance" in page.answer.replies[0].words
    assert "last 100 months" in page.answer.replies[1].words
    assert user.session.item.current_model.fit is model
    user.type(user.setting("backtest_from"), "1990")
    assert "needs 60 values" in user.window.settings.error.text()


def test_any_model_can_forecast_in_place_of_the_average(user, page):
    backtest = user.session.item.backtest
    user.choose(user.setting("method"), 0)
    user.settle()
    item = user.session.item
    assert item.current_forecasts.outlook.forecast is item.current_model.forecast
    assert item.backtest is backtest
    user.menu("Undo")
    user.settle()
    assert page.answer.subject.words.endswith("the average of several methods")


def test_the_forecast_stays_when_its_backtest_is_cancelled(user, opened):
    scheduler, page = user.session.scheduler, user.pages.forecast

    def cancel():
        if scheduler.is_running(user.session.item, Stage.BACKTEST):
            scheduler.changed.disconnect(cancel)
            scheduler.cancel()

    scheduler.changed.connect(cancel)
    user.go_to(Step.FORECAST)
    assert page.plot.current
    assert page.answer.replies[1].words.endswith("Press Run to try it.")
    user.menu("Run")
    user.settle()
    assert "did best" in page.answer.replies[1].words
