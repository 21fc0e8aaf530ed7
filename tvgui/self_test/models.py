"""The steps Model and Forecast, in the window, on the oil price since 2012."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from core.derived.regressors import Regressor
from core.document.page import Step
from core.forecasting.choice import AVERAGE, CONSTANT, MODEL
from core.model.choice import ModelChoice
from tvgui.main_window import MainWindow
from tvgui.self_test.trials import Trial, wait
from tvgui.views.figure_view import FigureView
from tvgui.views.page_view import PageView
from tvgui.views.table_view import TableView

_SLUMP = Regressor("during(2014-11-28, 2016-03-31)")
_TEXTBOOK = partial(ModelChoice, scale="constant")
# Each with the peak of its log-likelihood, as a checkout finds it. Every error law is among them.
_MODELS = {
    "EGARCH": (_TEXTBOOK(dynamics="egarch", errors="t"), -3515.58),
    "APARCH": (_TEXTBOOK(dynamics="aparch", errors="skew-t"), -3510.42),
    "a moving level": (ModelChoice(scale="moving", dynamics="gjr", errors="normal"), -3555.24),
    "a regressor in the variance": (
        _TEXTBOOK(dynamics="garch", errors="ged", variance_regressor=(_SLUMP,)),
        -3530.19,
    ),
}


def model_trials(window: MainWindow) -> Iterator[Trial]:
    for name, (choice, peak) in _MODELS.items():
        yield f"fit {name}", partial(_fits, window, choice, peak)
    yield "compare the usual models", partial(_compares, window)
    yield "forecast by a model", partial(_forecasts, window, MODEL)
    yield "forecast by the average", partial(_forecasts, window, AVERAGE)
    yield "measure the risk", partial(_has_risk, window)
    yield "backtest the forecasts", partial(_backtests, window)


def _settles(window: MainWindow, step: Step) -> bool:
    window.session.go_to(step)
    return wait(lambda: not window.is_busy)


def _shows(page: PageView, title: str) -> bool:
    """Whether a figure or a table that is not stale has this in its title."""
    figures = [view.current for view in page.views(FigureView)]
    tables = [view.current for view in page.views(TableView)]
    return any(one and title in one.title for one in (*figures, *tables))


def _fits(window: MainWindow, choice: ModelChoice, peak: float) -> object:
    session = window.session
    session.add_model(choice)
    model = _settles(window, Step.MODEL) and session.item and session.item.current_model
    return (
        model
        and model.fit.is_converged
        and math.isclose(model.fit.log_likelihood, peak, abs_tol=0.05)
        and _shows(window.pages.model, "Fitted volatility")
    )


def _compares(window: MainWindow) -> object:
    session = window.session
    session.compare_models(True)
    models = _settles(window, Step.MODEL) and session.item and session.item.current_models
    return (
        models
        and models.ranking
        and not models.ranking.failed
        and len(models.ranking.ranked) > len(models.outcomes)
        and _shows(window.pages.model, "The usual models")
    )


def _forecasts(window: MainWindow, method: str) -> object:
    """The sample ends in a storm, so the volatility should stay above its usual 2% a day."""
    session = window.session
    session.choose_forecast(method=method)
    found = _settles(window, Step.FORECAST) and session.item and session.item.current_forecasts
    return (
        found
        and bool(found.basis.model) == (method == MODEL)
        and all(2**2 < one < 4**2 for one in found.outlook.forecast.variances.variance)
        and _shows(window.pages.forecast, "Forecast of the volatility")
    )


def _has_risk(window: MainWindow) -> object:
    item = window.session.item
    assert item and item.current_forecasts
    risk = item.current_forecasts.outlook.risk
    is_in_order = 7 < risk.var < risk.es < 11 and 30 < risk.horizon_var < risk.horizon_es < 55
    return is_in_order and _shows(window.pages.forecast, "Risk")


def _backtests(window: MainWindow) -> object:
    """Of its 880 days, about 9 should breach the value at risk."""
    item = window.session.item
    assert item and item.current_forecasts
    backtest = item.current_forecasts.backtest
    assert backtest
    scores = {score.method: score for score in backtest.scores}
    return (
        scores[AVERAGE].qlike < scores[CONSTANT].qlike - 0.3
        and 5 <= scores[AVERAGE].breaches <= 13
        and _shows(window.pages.forecast, "Gain over time")
    )
