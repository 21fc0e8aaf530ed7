"""Every stretch of a series is used, and no change or lag reaches across a gap."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from core.analysis.exploration import coefficients
from core.analysis.run import analyse
from core.engine.settings import Settings
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model
from core.presentation.analysis_tables import series_table
from core.stats.autoregression import Autoregression
from core.stats.regression import least_squares
from tests.helpers import monthly, noise

N, MISSING = 300, [40, 41, 44, 200, 290]
WHOLE = monthly(50 + (0.3 + noise(N)).cumsum())
GAPPED = WHOLE[np.delete(np.arange(N), MISSING)]
SETTINGS = Settings(transform="diff", ar_order=2, trend=True, draws=19)


def test_the_regression_is_that_of_pandas_with_the_missing_rows_dropped():
    level = pd.Series(GAPPED.values, GAPPED.times).reindex(WHOLE.times)
    change = level.diff()
    frame = pd.DataFrame({"t": np.arange(N), 1: change.shift(1), 2: change.shift(2), "y": change})
    frame = frame.dropna()
    expected = sm.OLS(frame.y, sm.add_constant(frame.drop(columns="y"))).fit()
    analysis = analyse(GAPPED, SETTINGS)
    assert analysis.times.tolist() == frame.index.to_numpy("M8[s]").tolist()
    assert [one.ols for one in coefficients(analysis)[:-1]] == pytest.approx(
        expected.params.tolist()
    )


@pytest.mark.parametrize("factors", [None, 1 + noise(60, 3) ** 2])
def test_a_bootstrap_series_restarts_after_each_gap_and_is_refitted_on_the_same_rows(factors):
    model = Autoregression(2, np.ones((1, 60)), factors, after_gaps=(20, 21, 45))
    observed, truth = noise(60), np.array([0.2, 0.5, -0.3])
    shocks = noise((3, len(model.rows)), 1)
    variances = 1 + noise(shocks.shape, 2) ** 2
    series = model.simulate(truth, observed, shocks)
    refitted = model.regress_many(series, shocks, variances)
    for draw, values in enumerate(series):
        assert np.delete(values, model.rows) == pytest.approx(np.delete(observed, model.rows))
        design = model.design(values)
        assert design[-1] - truth @ design[:-1] == pytest.approx(shocks[draw])
        expected = least_squares(design, variances[draw]).residuals
        assert refitted.residuals[draw] == pytest.approx(expected)


def test_the_export_has_each_residual_at_its_date():
    analysis = analyse(GAPPED, SETTINGS)
    rows = {row.cells[0].text: row.cells for row in series_table(analysis).rows}
    present = {period: cells[3].value for period, cells in rows.items() if cells[3].text}
    assert list(present) == [str(time)[:7] for time in analysis.times]
    assert list(present.values()) == pytest.approx(analysis.fits[0].residuals)
    assert rows["2006-10"][2].text == ""
    assert rows["2006-11"][2].value == pytest.approx(WHOLE.values[202] - WHOLE.values[201])


@pytest.mark.parametrize("order", [2, 12])
def test_the_forecast_follows_the_newest_value(order):
    model = fit_model(GAPPED, replace(SETTINGS, ar_order=order), ModelChoice(), Job())
    assert model.forecast.periods[0] == "2015-01"


def test_many_gaps_leave_the_order_low_and_most_of_the_values_in():
    series = monthly(np.resize([3, 0, 0, 0, 0, 0, 0], 600) + noise(600))
    analysis = analyse(series[np.flatnonzero(np.arange(600) % 10)], Settings(draws=19))
    assert analysis.n >= 0.75 * 540
