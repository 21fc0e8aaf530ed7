"""What `forecast` returns."""

from __future__ import annotations

from typing import Any

from core.api.results import Summary
from core.forecasting.run import Forecasts
from core.presentation import backtest as tried
from core.presentation import forecast_report as shown
from core.presentation.forecast_steps import steps_document
from core.presentation.preparation import (
    preparation_entries,
)


class ForecastResults:
    """A forecast of the variance, in the units of the transformed series.

    Attributes
    ----------
    method : str
        ``"average"`` or ``"model"``.
    risk : tuple
        With its `level`, the `var` and `es` one step ahead, and `horizon_var` and `horizon_es` of
        the sum over the horizon, which are falls. For returns, `loss`, `shortfall`, `horizon_loss`
        and `horizon_shortfall` are the same in per cent of a position.
    periods_a_year : int or None
        For returns, what annualises a variance.
    preparation : tuple
        What was done to the series, each with its `kind` and `text`.
    warnings : tuple of str
        Whatever you should know before you use it.
    """

    def __init__(self, forecasts: Forecasts) -> None:
        basis, self._forecasts = forecasts.basis, forecasts
        self.method, self.risk = basis.method, forecasts.outlook.risk
        self.periods_a_year = basis.analysis.sample.periods_a_year
        self.preparation = preparation_entries(basis.analysis.sample)
        self.warnings = (*shown.warning_texts(forecasts), *basis.analysis.series.remarks)

    def __repr__(self) -> str:
        name, steps = self._forecasts.basis.analysis.series.name, len(self.to_frame())
        return f"<ForecastResults {name[:40]!r}: method={self.method} (steps={steps})>"

    def summary(self) -> Summary:
        """The forecast, its risk and its backtest, as text."""
        return Summary(shown.forecast_text(self._forecasts))

    def to_frame(self) -> Any:
        """The variance of the shocks to come.

        Returns
        -------
        pandas.DataFrame
            By step: the `period`, the `variance`, and its 95% range from `lower` to `upper`.
        """
        import pandas as pd

        return pd.DataFrame(steps_document(self._forecasts.outlook.forecast)).set_index("step")

    def backtest(self) -> Any:
        """How well each method would have done.

        Returns
        -------
        pandas.DataFrame or None
            By method: its losses, its breaches and their tests, under the keys of the JSON. None
            if the series is too short.
        """
        import pandas as pd

        basis, _, backtest = self._forecasts
        if not backtest:
            return None
        scores = tried.scores_document(backtest, tried.method_names(basis.models))
        return pd.DataFrame(scores).set_index("method")

    def backtest_rows(self) -> Any:
        """The backtest's forecasts, each made one step before its date.

        Returns
        -------
        pandas.DataFrame or None
            By date or row: the `value`, its `mean`, and for each method a column such as
            `variance.garch`, `var.garch` and `law_var.garch`.
        """
        import pandas as pd

        if not (backtest := self._forecasts.backtest):
            return None
        rows = pd.json_normalize(tried.rows_document(backtest)).drop(columns="period")
        return rows.set_index(backtest.observed.times)
